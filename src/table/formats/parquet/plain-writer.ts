// Writes Parquet of numbers and text without DuckDB, ten times faster. Coordinates do not compress, so nothing is.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Cells } from '../../store/text-pack';
import { rowGroupRows, type OutputTable } from '../format';
import { CODECS, CONVERTED_TYPE, ENCODING, PAGE_TYPE, PHYSICAL, REPETITION } from './metadata';
import { FILE_META_DATA, PAGE_HEADER, type RowGroup, type SchemaElement } from './metadata';
import { encodeThrift, pushVarint, type Draft } from './thrift';

const MAGIC = Buffer.from('PAR1');
/** Long texts end a row group early. */
const MOST_TEXT_BYTES = 2 ** 23;

const [INT32, INT64, DOUBLE, BYTES] = (['int32', 'int64', 'double', 'bytes'] as const).map((type) =>
  PHYSICAL.indexOf(type),
);

const smallInteger = (bitWidth: 8 | 16, isSigned: boolean): Draft<SchemaElement> => ({
  type: INT32,
  convertedType: CONVERTED_TYPE[`${isSigned ? 'int' : 'uint'}${bitWidth}`],
  logicalType: { integer: { bitWidth, isSigned } },
});

/** The types that are written directly, annotated in Parquet's old form and in its new one. */
const WRITTEN_TYPES: Record<string, Draft<SchemaElement>> = {
  VARCHAR: { type: BYTES, convertedType: CONVERTED_TYPE.utf8, logicalType: { string: {} } },
  DOUBLE: { type: DOUBLE },
  BIGINT: { type: INT64 },
  INTEGER: { type: INT32 },
  SMALLINT: smallInteger(16, true),
  TINYINT: smallInteger(8, true),
  USMALLINT: smallInteger(16, false),
  UTINYINT: smallInteger(8, false),
};

export const isPlain = ({ columns }: OutputTable): boolean =>
  columns.every(({ sqlType }) => sqlType in WRITTEN_TYPES);

function footerOf({ columns, properties = {} }: OutputTable, rowGroups: Draft<RowGroup>[]): Buffer[] {
  const repetitionType = REPETITION.optional;
  const fields = columns.map(({ name, sqlType }) => ({ ...WRITTEN_TYPES[sqlType], name, repetitionType }));
  const footer = encodeThrift(FILE_META_DATA, {
    version: 1,
    schema: [{ name: 'schema', numChildren: fields.length }, ...fields],
    numRows: rowGroups.reduce((sum, { numRows }) => sum + numRows!, 0),
    rowGroups,
    keyValueMetadata: Object.entries(properties).map(([key, value]) => ({ key, value })),
    createdBy: 'big-mds',
  });
  return [footer, Buffer.from(Uint32Array.of(footer.length).buffer), MAGIC];
}

export async function writePlainParquet(path: string, output: OutputTable): Promise<void> {
  const { columns } = output;
  const groupRows = rowGroupRows(columns.length);
  const pages = columns.map(({ sqlType }) => new PlainPage(WRITTEN_TYPES[sqlType].type!, groupRows));
  const textPages = pages.filter((_, i) => columns[i].sqlType === 'VARCHAR');
  const groups: Draft<RowGroup>[] = [];
  const file = openSync(path, 'w');
  let [position, rows] = [0, 0];
  const write = (pieces: Buffer[]): void => {
    for (const piece of pieces) writeFileSync(file, piece);
    position += pieces.reduce((sum, piece) => sum + piece.length, 0);
  };
  const endGroup = (): void => {
    const groupStart = position;
    const chunks = pages.map((page, i) => {
      const start = position;
      write(page.take());
      const metaData = {
        type: page.physical,
        encodings: [ENCODING.plain, ENCODING.runs],
        pathInSchema: [columns[i].name],
        codec: CODECS.indexOf('none'),
        numValues: rows,
        totalUncompressedSize: position - start,
        totalCompressedSize: position - start,
        dataPageOffset: start,
      };
      return { fileOffset: 0, metaData };
    });
    groups.push({ columns: chunks, totalByteSize: position - groupStart, numRows: rows });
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
    write(footerOf(output, groups));
  } finally {
    closeSync(file);
  }
}

/** DuckDB spells infinity as inf. */
const doubleOf = (cell: string): number => Number(cell.replace('inf', 'Infinity'));

/** One column's values for one row group, in Parquet's plain encoding. */
class PlainPage {
  private data = Buffer.allocUnsafeSlow(0);
  private view = new DataView(this.data.buffer);
  length = 0;
  private rows = 0;
  private missing: number[] = [];

  constructor(
    readonly physical: number,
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
    const header = encodeThrift(PAGE_HEADER, {
      type: PAGE_TYPE.data,
      uncompressedPageSize: bytes,
      compressedPageSize: bytes,
      dataPageHeader: {
        numValues: this.rows,
        encoding: ENCODING.plain,
        definitionLevelEncoding: ENCODING.runs,
        repetitionLevelEncoding: ENCODING.runs,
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
