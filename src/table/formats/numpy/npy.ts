import { DataError } from '../../../contract/errors';
import { counted, grouped } from '../../../contract/wording';
import { checkColumnCount } from '../../columns/column';
import { joinedSource, stretchOf, type ByteSource } from '../../files/byte-source';
import type { SourceFile } from '../../files/source-file';
import type { BlockValues } from '../../store/blocks';
import { decodeCell, type Cells } from '../../store/text-pack';
import { arrayContents, booleanArray, textArray, textsIn, type ColumnArray } from '../arrays/array-contents';
import {
  decodeBigIntegers,
  decodeColumn,
  decodeNumbers,
  fieldBytes,
  momentText,
  readNumbers,
  sqlTypeOf,
  type MakeValues,
} from '../arrays/binary-numbers';
import { columnMajor, product, rowMajor, type DenseMatrix, type NumberArray } from '../arrays/matrix';
import { BatchReader } from '../batch-reader';
import type { Contents } from '../contents';
import type { Opener } from '../format';
import { headerBytes, parseHeader, type Field, type Header } from './header';

const NOT_A_TIME = -(2n ** 63n);
/** Seconds in each long unit of time, and decimal digits of each short one. */
const SECONDS: Record<string, bigint | undefined> = { W: 604_800n, D: 86_400n, h: 3600n, m: 60n };
const DIGITS: Record<string, number | undefined> = { s: 0, ms: 3, us: 6, ns: 9 };

function momentOf(ticks: bigint, unit = ''): string | null {
  if (ticks === NOT_A_TIME) return null;
  if (unit === 'Y') return String(1970n + ticks);
  if (unit === 'M') return momentText(BigInt(Date.UTC(1970, Number(ticks)) || 0), 3)?.slice(0, 7) ?? null;
  if (SECONDS[unit] === undefined && DIGITS[unit] === undefined) return String(ticks);
  const text = momentText(ticks * (SECONDS[unit] ?? 1n), DIGITS[unit] ?? 0);
  return text && (unit === 'D' || unit === 'W') ? text.slice(0, -9) : text;
}

function textsOf(bytes: Buffer, { holds, type, unit }: Field, count: number): Cells {
  if (holds === 'moments')
    return Array.from(decodeBigIntegers(bytes, type), (ticks) => momentOf(ticks, unit));
  const size = holds === 'unicode' ? type.bytes / 4 : type.bytes;
  const codes = holds === 'unicode' ? decodeNumbers(bytes, { ...type, bytes: 4 }) : bytes;
  return Array.from({ length: count }, (_, i) => {
    let end = (i + 1) * size;
    while (end > i * size && codes[end - 1] === 0) end--;
    if (holds === 'bytes') return decodeCell(bytes.subarray(i * size, end)) || null;
    let text = '';
    for (let at = i * size; at < end; at++)
      text += codes[at] >>> 0 <= 0x10ffff ? String.fromCodePoint(codes[at]) : '\ufffd';
    return text || null;
  });
}

export const isNumeric = ({ hasRecords, fields }: Header): boolean =>
  !hasRecords && (fields[0].holds === 'numbers' || fields[0].holds === 'booleans');

const headerOf = (where: string, source: ByteSource): Header =>
  parseHeader(where, source.read(0, headerBytes(where, source.read(0, 12))));

/** One array in NumPy's format, or any that such a header describes. `where` names it in messages. */
export class NumpyArray implements NumberArray {
  readonly length: number;
  readonly rows: number;
  /** Its items. */
  readonly data: ByteSource;
  /** Every field of a record asks for the same items. */
  private latest?: { start: number; count: number; bytes: Buffer };

  constructor(
    private readonly where: string,
    source: ByteSource,
    readonly header: Header = headerOf(where, source),
  ) {
    const { shape, start, itemBytes } = header;
    [this.length, this.rows] = [product(shape), shape[0] ?? 1];
    this.data = stretchOf(source, start, this.length * itemBytes);
    if (start + this.data.size <= source.size) return;
    throw new DataError(
      `${where} is cut off: an array of ${this.shapeText} takes ${grouped(this.data.size)} bytes, but it has ${grouped(Math.max(0, source.size - start))}.`,
    );
  }

  numbers(start: number, count: number, make?: MakeValues): BlockValues {
    return readNumbers(this.data, this.header.fields[0].type, start, count, make);
  }

  /** Further axes are flattened into the row, the last one fastest, in whichever order they are stored. */
  matrix(): DenseMatrix {
    const { shape, isFortran, fields } = this.header;
    const columns = product(shape.slice(1));
    const size = { rows: this.rows, columns, sqlType: sqlTypeOf(fields[0].type) };
    if (isFortran) return columnMajor(size, this, (column) => this.fortranStart(column));
    return rowMajor(size, (start, count, make) => this.numbers(start * columns, count * columns, make));
  }

  /** The array as columns: its fields, or the only one under `name`, or those of a grid of texts. */
  columns(name: string): ColumnArray[] {
    const { shape, fields, hasRecords, isFortran, itemBytes } = this.header;
    const width = product(shape.slice(1));
    if (hasRecords && width !== 1)
      throw new DataError(`${this.where} holds records in a grid of ${this.shapeText}, which is no table.`);
    if (width === 1) {
      return fields.map((field) =>
        this.column(field.name || name, field, (start, count) =>
          fieldBytes(this.items(start, count), itemBytes, field.offset, field.count * field.type.bytes),
        ),
      );
    }
    checkColumnCount(this.where, width);
    return Array.from({ length: width }, (_, i) =>
      this.column(`${name}${i + 1}`, fields[0], (start, count) =>
        isFortran
          ? this.items(this.fortranStart(i) + start, count)
          : fieldBytes(this.items(start * width, count * width), width * itemBytes, i * itemBytes, itemBytes),
      ),
    );
  }

  /** The array as a table, after the columns in `before`. */
  contents(path: string, before: ColumnArray[] = [], names?: string[]): Contents {
    const { shape } = this.header;
    if (shape.length === 0) throw new DataError(`${this.where} holds a single value, not a table.`);
    if (this.length === 0) throw new DataError(`${this.where} is empty: its shape is ${this.shapeText}.`);
    if (!isNumeric(this.header))
      return arrayContents(path, this.rows, [
        ...before,
        ...this.columns(shape.length > 1 ? 'column' : 'label'),
      ]);
    const contents = arrayContents(path, this.rows, before, { matrix: this.matrix(), names });
    if (shape.length > 2)
      contents.notes!.push(
        `Flattened the array of ${this.shapeText} into rows of ${grouped(this.length / this.rows)} numbers.`,
      );
    return contents;
  }

  private get shapeText(): string {
    return this.header.shape.map(grouped).join(' × ');
  }

  private items(start: number, count: number): Buffer {
    const { itemBytes } = this.header;
    if (this.latest?.start === start && this.latest.count === count) return this.latest.bytes;
    const bytes = this.data.read(start * itemBytes, count * itemBytes);
    if (this.header.fields.length > 1) this.latest = { start, count, bytes };
    return bytes;
  }

  private fortranStart(column: number): number {
    const { shape } = this.header;
    let index = 0;
    for (let axis = shape.length - 1, rest = column; axis > 0; rest = Math.floor(rest / shape[axis--]))
      index = index * shape[axis] + (rest % shape[axis]);
    return index * this.rows;
  }

  private column(name: string, field: Field, bytesOf: (start: number, count: number) => Buffer): ColumnArray {
    const { holds, type, count: width } = field;
    const numbers = (start: number, count: number): BlockValues => decodeNumbers(bytesOf(start, count), type);
    const sqlType = sqlTypeOf(type);
    if (width !== 1) {
      const isVector = width > 1 && (holds === 'numbers' || holds === 'booleans');
      const column = isVector
        ? { kind: 'vector' as const, width, sqlType: `${sqlType}[]` }
        : { kind: 'other' as const, width: 1 };
      return { column: { name, ...column }, values: numbers };
    }
    if (holds === 'booleans') return booleanArray(name, numbers);
    if (holds !== 'numbers') {
      const texts = textArray(name, (start, count) => textsOf(bytesOf(start, count), field, count));
      return { ...texts, textBytes: type.bytes };
    }
    return {
      column: { name, kind: 'number', width, sqlType },
      values: (start, count) => decodeColumn(bytesOf(start, count), type),
    };
  }
}

/**
 * Each call of `numpy.save` on an open file adds an array. Those that go on as the first are joined: with `asRows`,
 * lists of numbers become one row each.
 */
function savedArrays(
  file: SourceFile,
  asRows: boolean,
): { array: NumpyArray; count: number; unread: number } {
  const arrays = [new NumpyArray(file.path, file)];
  const [{ header }] = arrays;
  const stacks = asRows && isNumeric(header) && header.shape.length === 1;
  const rowOf = ({ shape, fields, isFortran }: Header): string =>
    JSON.stringify([stacks ? shape : shape.slice(1), fields, isFortran]);
  let end = header.start + arrays[0].data.size;
  while (!header.isFortran && file.read(end, 6).toString('latin1') === '\x93NUMPY') {
    const where = `Array ${arrays.length + 1} of ${file.path}`;
    const next = new NumpyArray(where, stretchOf(file, end, file.size - end));
    if (rowOf(next.header) !== rowOf(header)) break;
    arrays.push(next);
    end += next.header.start + next.data.size;
  }
  const found = { count: arrays.length, unread: file.size - end };
  if (arrays.length === 1) return { array: arrays[0], ...found };
  let size = 0;
  const starts = arrays.map(({ data }) => (size += data.size) - data.size);
  const rows = arrays.reduce((sum, array) => sum + array.rows, 0);
  const shape = stacks ? [arrays.length, ...header.shape] : [rows, ...header.shape.slice(1)];
  const joined = joinedSource(starts, size, (index) => arrays[index].data);
  return { array: new NumpyArray(file.path, joined, { ...header, shape, start: 0 }), ...found };
}

export const openNpy: Opener = (files, options) =>
  BatchReader.open('npy', files, options, async (file) => {
    const { array, count, unread } = savedArrays(file, true);
    const contents = array.contents(file.path);
    if (count > 1)
      contents.notes!.push(`Joined the ${grouped(count)} arrays that were saved one after another.`);
    const message = `${file.path} goes on for ${counted(unread, 'byte')} that were not read. Save other arrays in files of their own, or in a .npz.`;
    return { ...contents, warnings: unread > 0 ? [{ message }] : [] };
  });

/** An array of one value a row is a list of labels. */
export function readLabels(file: SourceFile): string[] | undefined {
  const { array } = savedArrays(file, false);
  if (array.header.hasRecords || array.length !== array.rows) return undefined;
  return textsIn(array.columns('label')[0], array.rows);
}
