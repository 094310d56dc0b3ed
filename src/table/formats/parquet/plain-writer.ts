// Writes Parquet of numbers and text without DuckDB, ten times faster. Coordinates do not compress, so nothing is.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { OutputTable } from '../output-table';
import { rowGroupRows } from '../output-table';
import { ENCODINGS, PlainPage, WRITTEN_TYPES } from './plain-page';
import type { ThriftItem } from './thrift';
import { encodeThrift } from './thrift';
import {
  CODECS,
  COLUMN_CHUNK,
  COLUMN_META_DATA,
  FILE_META_DATA,
  KEY_VALUE,
  REPETITION,
  ROW_GROUP,
  SCHEMA_ELEMENT,
} from './thrift-fields';

const MAGIC = Buffer.from('PAR1');
/** Long texts end a row group early. */
const MOST_TEXT_BYTES = 2 ** 23;

export const isPlain = ({ columns }: OutputTable): boolean =>
  columns.every(({ sqlType }) => WRITTEN_TYPES[sqlType]);

function footerOf({ columns, properties = {} }: OutputTable, groups: ThriftItem[], rows: number): Buffer[] {
  const fields = columns.map(({ name, sqlType }) => {
    const { physical, converted, logical } = WRITTEN_TYPES[sqlType]!;
    return {
      [SCHEMA_ELEMENT.type]: physical,
      [SCHEMA_ELEMENT.repetitionType]: REPETITION.optional,
      [SCHEMA_ELEMENT.name]: name,
      [SCHEMA_ELEMENT.convertedType]: converted,
      [SCHEMA_ELEMENT.logicalType]: logical,
    };
  });
  const pairs = Object.entries(properties).map(([key, value]) => ({
    [KEY_VALUE.key]: key,
    [KEY_VALUE.value]: value,
  }));
  const footer = encodeThrift({
    [FILE_META_DATA.version]: 1,
    [FILE_META_DATA.schema]: [
      { [SCHEMA_ELEMENT.name]: 'schema', [SCHEMA_ELEMENT.numChildren]: fields.length },
      ...fields,
    ],
    [FILE_META_DATA.numRows]: BigInt(rows),
    [FILE_META_DATA.rowGroups]: groups,
    [FILE_META_DATA.keyValueMetadata]: pairs,
    [FILE_META_DATA.createdBy]: 'big-mds',
  });
  return [footer, Buffer.from(Uint32Array.of(footer.length).buffer), MAGIC];
}

export async function writePlainParquet(path: string, output: OutputTable): Promise<void> {
  const { columns } = output;
  const groupRows = rowGroupRows(columns.length);
  const pages = columns.map(({ sqlType }) => new PlainPage(WRITTEN_TYPES[sqlType]!.physical, groupRows));
  const textPages = pages.filter((_, i) => columns[i].sqlType === 'VARCHAR');
  const groups: ThriftItem[] = [];
  const file = openSync(path, 'w');
  let [position, rows, totalRows] = [0, 0, 0];
  const write = (pieces: Buffer[]): void => {
    for (const piece of pieces) writeFileSync(file, piece);
    position += pieces.reduce((sum, piece) => sum + piece.length, 0);
  };
  const endGroup = (): void => {
    const groupStart = position;
    const chunks = columns.map(({ name, sqlType }, i) => {
      const start = BigInt(position);
      write(pages[i].take());
      const bytes = BigInt(position) - start;
      const type = WRITTEN_TYPES[sqlType]!.physical;
      return {
        [COLUMN_CHUNK.fileOffset]: 0n,
        [COLUMN_CHUNK.metaData]: {
          [COLUMN_META_DATA.type]: type,
          [COLUMN_META_DATA.encodings]: ENCODINGS,
          [COLUMN_META_DATA.pathInSchema]: [name],
          [COLUMN_META_DATA.codec]: CODECS.indexOf('none'),
          [COLUMN_META_DATA.numValues]: BigInt(rows),
          [COLUMN_META_DATA.totalUncompressedSize]: bytes,
          [COLUMN_META_DATA.totalCompressedSize]: bytes,
          [COLUMN_META_DATA.dataPageOffset]: start,
        },
      };
    });
    groups.push({
      [ROW_GROUP.columns]: chunks,
      [ROW_GROUP.totalByteSize]: BigInt(position - groupStart),
      [ROW_GROUP.numRows]: BigInt(rows),
    });
    totalRows += rows;
    rows = 0;
  };
  try {
    write([MAGIC]);
    for (const batch of output.batches) {
      batch.forEach((values, i) => pages[i].add(values));
      rows += batch[0].length;
      if (rows < groupRows && textPages.reduce((sum, page) => sum + page.length, 0) < MOST_TEXT_BYTES)
        continue;
      endGroup();
      await nextTurn();
    }
    if (rows > 0) endGroup();
    write(footerOf(output, groups, totalRows));
  } finally {
    closeSync(file);
  }
}
