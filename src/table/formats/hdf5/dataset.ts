import { DataError } from '../../../contract/errors';
import { quoted } from '../../../contract/wording';
import type { ByteSource } from '../../files/byte-source';
import type { BlockValues } from '../../store/blocks';
import { booleanArray, textArray, type ColumnArray } from '../arrays/array-contents';
import {
  decodeColumn,
  decodeNumbers,
  fieldBytes,
  isReadable,
  readNumbers,
  sqlTypeOf,
} from '../arrays/binary-numbers';
import type { MakeValues } from '../arrays/binary-numbers';
import { product, rowMajor, type DenseMatrix, type NumberArray } from '../arrays/matrix';
import type { Compressed } from '../arrays/sparse';
import { directBytes } from './direct';
import { CLASS, numberTypeOf, type Hdf5File, type Metadata } from './hdf5-file';

/** The most that is read ahead to reach the end of a chunk. */
const MOST_AHEAD_BYTES = 2 ** 27;

/** Reads rows of a dataset as bytes. A chunk is unpacked whole, so the rest of it is kept for the next read. */
function rowReader(
  file: Hdf5File,
  path: string,
  { shape, size, chunks, vlen, compound_type }: Metadata,
): (start: number, count: number) => Buffer {
  const [rows, ...others] = shape!;
  const rowBytes = size * product(others);
  const hasAddresses = vlen || compound_type?.members.some((member) => member.vlen);
  const step = hasAddresses
    ? 1
    : Math.max(1, Math.min(chunks?.[0] ?? 1, Math.floor(MOST_AHEAD_BYTES / rowBytes)));
  const read = (start: number, end: number): Buffer =>
    file.readBytes((end - start) * rowBytes, (module, id, into) => {
      const count = [end - start, ...others].map(BigInt);
      const offset = [start, ...others.map(() => 0)].map(BigInt);
      const strides = count.map(() => 1n);
      module.get_dataset_data(id, path, count, offset, strides, into);
    });
  let kept: { start: number; end: number; bytes: Buffer } | undefined;
  return (start, count) => {
    const end = start + count;
    if (count * rowBytes === 0) return Buffer.alloc(0);
    if (step === 1) return read(start, end);
    const known =
      kept && start >= kept.start && start < kept.end
        ? kept.bytes.subarray((start - kept.start) * rowBytes, (end - kept.start) * rowBytes)
        : Buffer.alloc(0);
    const from = start + known.length / rowBytes;
    if (from === end) return known;
    const to = Math.min(rows, Math.ceil(end / step) * step);
    kept = { start: from, end: to, bytes: read(from, to) };
    const rest = kept.bytes.subarray(0, (end - from) * rowBytes);
    return known.length > 0 ? Buffer.concat([known, rest]) : rest;
  };
}

/** A dataset, or a field of one that holds records. Its `length` and positions count along its first axis. */
export class Hdf5Dataset implements NumberArray {
  readonly length: number;
  /** Null once it is known that only the library can read it. */
  private direct?: ByteSource | null;

  private constructor(
    private readonly file: Hdf5File,
    readonly path: string,
    readonly shape: number[],
    private readonly type: Metadata,
    private readonly bytes: (start: number, count: number) => Buffer,
    private readonly isWhole = false,
  ) {
    this.length = shape[0] ?? 0;
  }

  static at(file: Hdf5File, path: string): Hdf5Dataset {
    if (file.kind(path) !== 'dataset')
      throw new DataError(`${file.path} is damaged or incomplete: it lacks ${quoted(path)}.`);
    const metadata = file.call((module, id) => module.get_dataset_metadata(id, path));
    const shape = metadata.shape ?? [];
    return new Hdf5Dataset(file, path, shape, metadata, rowReader(file, path, { ...metadata, shape }), true);
  }

  get holds(): 'numbers' | 'booleans' | 'texts' | 'other' {
    const { type, enum_type } = this.type;
    if (type === CLASS.string) return 'texts';
    // This is how h5py stores NumPy's booleans.
    if (type === CLASS.enum)
      return Object.keys(enum_type!.members).sort().join() === 'FALSE,TRUE' ? 'booleans' : 'other';
    return (type === CLASS.integer || type === CLASS.float) && isReadable(numberTypeOf(this.type))
      ? 'numbers'
      : 'other';
  }

  get isNumeric(): boolean {
    return this.holds === 'numbers' || this.holds === 'booleans';
  }

  get sqlType(): string {
    return sqlTypeOf(numberTypeOf(this.type));
  }

  /** Empty unless it holds records. */
  fields(): Map<string, Hdf5Dataset> {
    const members = this.shape.length === 1 ? (this.type.compound_type?.members ?? []) : [];
    return new Map(
      members.map((member) => {
        const item = member.array_type ?? member;
        const shape = [this.length, ...(member.array_type?.shape ?? [])];
        const bytes = (start: number, count: number): Buffer =>
          fieldBytes(this.bytes(start, count), this.type.size, member.offset, member.size);
        return [member.name, new Hdf5Dataset(this.file, `${this.path}/${member.name}`, shape, item, bytes)];
      }),
    );
  }

  numbers(start: number, count: number, make?: MakeValues): BlockValues {
    if (!this.isNumeric)
      throw new DataError(`${this.file.path}: ${quoted(this.path)} should hold numbers, but does not.`);
    if (this.direct === undefined)
      this.direct = (this.isWhole && directBytes(this.file, this.path, this.type)) || null;
    if (!this.direct) return decodeNumbers(this.bytes(start, count), numberTypeOf(this.type));
    const width = product(this.shape.slice(1));
    return readNumbers(this.direct, numberTypeOf(this.type), start * width, count * width, make);
  }

  texts(start = 0, count = this.length): string[] {
    if (this.holds === 'texts') return this.file.takeTexts(this.bytes(start, count), this.type);
    const values = this.numbers(start, count);
    return Array.from(values, (value) => (this.holds === 'booleans' ? String(value !== 0) : String(value)));
  }

  /** Further axes are flattened into the row. */
  matrix(): DenseMatrix {
    const shape = { rows: this.length, columns: product(this.shape.slice(1)), sqlType: this.sqlType };
    return rowMajor(shape, (start, count, make) => this.numbers(start, count, make));
  }

  /** Undefined unless it has one plain value a row. */
  column(name: string): ColumnArray | undefined {
    if (this.shape.length !== 1 || this.holds === 'other') return undefined;
    if (this.holds === 'texts')
      return textArray(name, (start, count) => this.texts(start, count).map((text) => text || null));
    if (this.holds === 'booleans') return booleanArray(name, (start, count) => this.numbers(start, count));
    return {
      column: { name, kind: 'number', width: 1, sqlType: this.sqlType },
      values: (start, count) => decodeColumn(this.bytes(start, count), numberTypeOf(this.type)),
    };
  }
}

/** The three arrays of a sparse matrix, under the names that SciPy gives them. */
export function compressedAt(file: Hdf5File, group: string): Compressed & { values: Hdf5Dataset } {
  const [starts, indices, values] = ['indptr', 'indices', 'data'].map((name) =>
    Hdf5Dataset.at(file, `${group}/${name}`),
  );
  return { starts, indices, values };
}
