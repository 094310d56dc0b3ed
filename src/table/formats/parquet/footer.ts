// The little of a Parquet footer that is needed to count rows and to find the pages of plain numeric columns.
import { DataError } from '../../../contract/errors';
import type { SourceFile } from '../../files/source-file';
import { CODECS, CONVERTED_TYPE, FILE_META_DATA, PHYSICAL, REPETITION } from './metadata';
import type { ColumnMetaData, SchemaElement } from './metadata';
import { ThriftReader } from './thrift';

/** A column of values, of which a top-level field has one unless it is nested. */
export interface Leaf {
  index: number;
  physical: (typeof PHYSICAL)[number];
  /** The highest definition and repetition levels. */
  definition: number;
  repetition: number;
}

export interface ColumnChunk {
  start: number;
  bytes: number;
  values: number;
  codec: (typeof CODECS)[number] | undefined;
  /** For integers, the larger size of the least and the greatest value, if the writer recorded them. */
  magnitude?: number;
  /** If the writer counted them. */
  nulls?: number;
}

export interface Footer {
  rows: number;
  /** `type` is DuckDB's name for it, and known here only for plain numbers and text. */
  fields: { name: string; type?: string; leaves: Leaf[] }[];
  /** Chunks are in the order of the leaves. */
  groups: { rows: number; chunks: ColumnChunk[] }[];
  properties: Map<string, string>;
}

const MOST_FOOTER_BYTES = 2 ** 29;

/** By physical type and, after a space, the number of its annotation. */
const PLAIN_TYPES: Record<string, string | undefined> = {
  double: 'DOUBLE',
  float: 'FLOAT',
  int32: 'INTEGER',
  int64: 'BIGINT',
  [`bytes ${CONVERTED_TYPE.utf8}`]: 'VARCHAR',
  [`int32 ${CONVERTED_TYPE.uint8}`]: 'UTINYINT',
  [`int32 ${CONVERTED_TYPE.uint16}`]: 'USMALLINT',
  [`int32 ${CONVERTED_TYPE.uint32}`]: 'UINTEGER',
  [`int64 ${CONVERTED_TYPE.uint64}`]: 'UBIGINT',
  [`int32 ${CONVERTED_TYPE.int8}`]: 'TINYINT',
  [`int32 ${CONVERTED_TYPE.int16}`]: 'SMALLINT',
  [`int32 ${CONVERTED_TYPE.int32}`]: 'INTEGER',
  [`int64 ${CONVERTED_TYPE.int64}`]: 'BIGINT',
};

function plainType(element: SchemaElement): string | undefined {
  const { type, repetitionType, numChildren, convertedType: converted, logicalType } = element;
  if (numChildren || repetitionType === REPETITION.repeated) return undefined;
  if (converted !== undefined) return PLAIN_TYPES[`${PHYSICAL[type]} ${converted}`];
  return logicalType ? undefined : PLAIN_TYPES[PHYSICAL[type]];
}

function fieldsOf(schema: SchemaElement[]): Footer['fields'] {
  let next = 1;
  let index = 0;
  const leavesOf = (definition: number, repetition: number): Leaf[] => {
    const { type, repetitionType: occurs, numChildren: children } = schema[next++];
    definition += Number(occurs > REPETITION.required);
    repetition += Number(occurs === REPETITION.repeated);
    if (!children)
      return type === undefined ? [] : [{ index: index++, physical: PHYSICAL[type], definition, repetition }];
    const leaves: Leaf[] = [];
    for (let child = 0; child < children; child++)
      for (const leaf of leavesOf(definition, repetition)) leaves.push(leaf);
    return leaves;
  };
  const fields: Footer['fields'] = [];
  while (fields.length < schema[0].numChildren)
    fields.push({ name: String(schema[next].name), type: plainType(schema[next]), leaves: leavesOf(0, 0) });
  return fields;
}

function magnitudeOf({ type, statistics }: ColumnMetaData): number | undefined {
  const bounds = [statistics?.maxValue ?? statistics?.max, statistics?.minValue ?? statistics?.min];
  const bytes = PHYSICAL[type] === 'int32' ? 4 : PHYSICAL[type] === 'int64' ? 8 : -1;
  if (bounds.some((bound) => bound?.length !== bytes)) return undefined;
  const [most, least] = bounds.map((bound) =>
    bytes === 4 ? bound.readInt32LE() : Number(bound.readBigInt64LE()),
  );
  // Bounds out of order are unsigned ones with the top bit set.
  return most < least ? Infinity : Math.max(most, least < 0 ? 256 - least : 0);
}

function chunkOf(meta = {} as ColumnMetaData): ColumnChunk {
  const { dataPageOffset: data, dictionaryPageOffset: dictionary } = meta;
  return {
    start: dictionary >= 4 && dictionary < data ? dictionary : data,
    bytes: meta.totalCompressedSize,
    values: meta.numValues,
    codec: CODECS[meta.codec],
    magnitude: magnitudeOf(meta),
    nulls: meta.statistics?.nullCount,
  };
}

function parse(bytes: Buffer): Footer {
  const { schema, rowGroups, keyValueMetadata: pairs = [] } = new ThriftReader(bytes).struct(FILE_META_DATA);
  const groups = rowGroups.map(({ numRows, columns }) => ({
    rows: numRows,
    chunks: columns.map(({ metaData }) => chunkOf(metaData)),
  }));
  const fields = fieldsOf(schema);
  const leaves = fields.reduce((sum, field) => sum + field.leaves.length, 0);
  if (groups.some(({ rows, chunks }) => !(rows >= 0) || chunks.length !== leaves))
    throw new RangeError('Bad row group.');
  return {
    rows: groups.reduce((sum, group) => sum + group.rows, 0),
    fields,
    groups,
    properties: new Map(pairs.map(({ key, value }) => [String(key), String(value)])),
  };
}

export function readFooter(file: SourceFile): Footer {
  const { path, size } = file;
  const tail = file.read(Math.max(0, size - 8), 8);
  const magic = tail.toString('latin1', 4);
  if (magic === 'PARE') throw new DataError(`${path} is encrypted Parquet, which cannot be read.`);
  if (magic !== 'PAR1' || size < 12) {
    throw new DataError(`${path} is cut off, still being written or not Parquet: it lacks Parquet's footer.`);
  }
  const length = tail.readUInt32LE();
  const bytes =
    length <= Math.min(size - 12, MOST_FOOTER_BYTES) ? file.read(size - 8 - length, length) : Buffer.alloc(0);
  try {
    return parse(bytes);
  } catch {
    throw new DataError(`${path} is damaged: its Parquet footer cannot be read.`);
  }
}
