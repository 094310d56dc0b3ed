// Writes Parquet of numbers and text without DuckDB, ten times faster. Coordinates do not compress, so nothing is.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Cells } from '../../store/text-pack';
import { rowGroupRows, type OutputTable } from '../format';
import {
  CODECS,
  COLUMN_CHUNK,
  COLUMN_META_DATA,
  CONVERTED_TYPE,
  DATA_PAGE_HEADER,
  encodeThrift,
  ENCODING,
  FILE_META_DATA,
  INT_TYPE,
  KEY_VALUE,
  LOGICAL_TYPE,
  PAGE_HEADER,
  PAGE_TYPE,
  PHYSICAL,
  pushVarint,
  REPETITION,
  ROW_GROUP,
  SCHEMA_ELEMENT,
  type ThriftItem,
} from './thrift';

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

// One column's values for one row group, in Parquet's plain encoding.

const [INT32, INT64, DOUBLE, BYTES] = (['int32', 'int64', 'double', 'bytes'] as const).map((type) =>
  PHYSICAL.indexOf(type),
);
const ENCODINGS = [ENCODING.plain, ENCODING.runs];

/** Parquet's physical type, and its annotation in the old form and in the new. */
interface WrittenType {
  physical: number;
  converted?: number;
  logical?: ThriftItem;
}

const smallInteger = (bits: 8 | 16, isSigned: boolean): WrittenType => ({
  physical: INT32,
  converted: CONVERTED_TYPE[`${isSigned ? 'int' : 'uint'}${bits}`],
  logical: {
    [LOGICAL_TYPE.integer]: { [INT_TYPE.bitWidth]: Int8Array.of(bits), [INT_TYPE.isSigned]: isSigned },
  },
});

/** The types that are written directly. */
const WRITTEN_TYPES: Record<string, WrittenType | undefined> = {
  VARCHAR: { physical: BYTES, converted: CONVERTED_TYPE.utf8, logical: { [LOGICAL_TYPE.string]: {} } },
  DOUBLE: { physical: DOUBLE },
  BIGINT: { physical: INT64 },
  INTEGER: { physical: INT32 },
  SMALLINT: smallInteger(16, true),
  TINYINT: smallInteger(8, true),
  USMALLINT: smallInteger(16, false),
  UTINYINT: smallInteger(8, false),
};

/** DuckDB spells infinity as inf. */
const doubleOf = (cell: string): number => Number(cell.replace('inf', 'Infinity'));

class PlainPage {
  private data = Buffer.allocUnsafeSlow(0);
  private view = new DataView(this.data.buffer);
  length = 0;
  private rows = 0;
  private missing: number[] = [];

  constructor(
    private readonly physical: number,
    private readonly expectedRows: number,
  ) {}

  add(values: Float64Array | Cells): void {
    this.reserve(8 * values.length);
    if (Array.isArray(values))
      values.forEach((cell, i) => (cell === null ? this.missing.push(this.rows + i) : this.addCell(cell)));
    else this.addNumbers(values);
    this.rows += values.length;
  }

  /** The page's header, levels and values. They are valid until more is added. */
  take(): Buffer[] {
    const levels = this.levels();
    const bytes = levels.length + this.length;
    const header = encodeThrift({
      [PAGE_HEADER.type]: PAGE_TYPE.data,
      [PAGE_HEADER.uncompressedPageSize]: bytes,
      [PAGE_HEADER.compressedPageSize]: bytes,
      [PAGE_HEADER.dataPageHeader]: {
        [DATA_PAGE_HEADER.numValues]: this.rows,
        [DATA_PAGE_HEADER.encoding]: ENCODING.plain,
        [DATA_PAGE_HEADER.definitionLevelEncoding]: ENCODING.runs,
        [DATA_PAGE_HEADER.repetitionLevelEncoding]: ENCODING.runs,
      },
    });
    const pieces = [header, levels, this.data.subarray(0, this.length)];
    [this.length, this.rows, this.missing] = [0, 0, []];
    return pieces;
  }

  private addNumbers(values: Float64Array): void {
    const out = new Float64Array(this.data.buffer, this.length, values.length);
    const isDouble = this.physical === DOUBLE;
    let count = 0;
    for (let i = 0; i < values.length; i++) {
      if (Number.isNaN(values[i])) this.missing.push(this.rows + i);
      else if (isDouble) out[count++] = values[i];
      else this.setInteger(this.length + 8 * count++, values[i]);
    }
    this.length += 8 * count;
  }

  private setInteger(at: number, value: number): void {
    this.view.setInt32(at, value | 0, true);
    this.view.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
  }

  private addCell(cell: string): void {
    const at = this.length;
    if (this.physical === BYTES) {
      this.reserve(4 + 3 * cell.length);
      const bytes = this.data.write(cell, at + 4);
      this.view.setInt32(at, bytes, true);
      this.length += 4 + bytes;
      return;
    }
    if (this.physical === INT32) this.view.setInt32(at, Number(cell), true);
    else if (this.physical === DOUBLE) this.view.setFloat64(at, doubleOf(cell), true);
    else if (cell.length < 16) this.setInteger(at, Number(cell));
    else this.view.setBigInt64(at, BigInt(cell), true);
    this.length += this.physical === INT32 ? 4 : 8;
  }

  private reserve(bytes: number): void {
    if (this.length + bytes <= this.data.length) return;
    const data = Buffer.allocUnsafeSlow(Math.max(8 * this.expectedRows, 2 * (this.length + bytes)));
    this.data.copy(data, 0, 0, this.length);
    this.data = data;
    this.view = new DataView(data.buffer);
  }

  /** Which rows have a value, after its own length: one run if all have, and otherwise a bit for each. */
  private levels(): Buffer {
    const isFull = this.missing.length === 0;
    const bits = Buffer.alloc(isFull ? 1 : Math.ceil(this.rows / 8), isFull ? 1 : 255);
    for (const row of this.missing) bits[row >> 3] &= ~(1 << (row & 7));
    const head = [0, 0, 0, 0];
    pushVarint(head, isFull ? 2 * this.rows : 2 * bits.length + 1);
    const levels = Buffer.concat([Buffer.from(head), bits]);
    levels.writeUInt32LE(levels.length - 4);
    return levels;
  }
}
