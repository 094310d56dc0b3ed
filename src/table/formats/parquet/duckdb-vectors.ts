// DuckDB's vectors, read as raw bytes: a call for each value would cost more than all the rest of a read.
import type * as Bindings from '@duckdb/node-bindings';
import type { Vector } from '@duckdb/node-bindings';
import { decodeCells, type Cells } from '../../store/text-pack';

export type Api = typeof Bindings;

/** A string takes 16 bytes: its length, then either its bytes or a prefix and a pointer. */
export const INLINE_BYTES = 12;
const PACK_BYTES = 2 ** 22;

/** The bindings copy into a buffer of its own, which is therefore aligned. */
function dataOf(api: Api, vector: Vector, bytes: number): { buffer: ArrayBuffer; byteOffset: number } {
  return api.vector_get_data(vector, bytes) as Uint8Array<ArrayBuffer>;
}

function nullTest(api: Api, vector: Vector, rows: number): ((row: number) => boolean) | undefined {
  const validity = api.vector_get_validity(vector, Math.ceil(rows / 64) * 8) as Uint8Array | null;
  return validity ? (row) => (validity[row >> 3] & (1 << (row & 7))) === 0 : undefined;
}

/** A vector of DOUBLE, with NaN for null. */
export function doublesOf(api: Api, vector: Vector, rows: number): Float64Array {
  if (rows === 0) return new Float64Array(0);
  const { buffer, byteOffset } = dataOf(api, vector, 8 * rows);
  const values = new Float64Array(buffer, byteOffset, rows);
  const isNull = nullTest(api, vector, rows);
  for (let row = 0; isNull && row < rows; row++) if (isNull(row)) values[row] = NaN;
  return values;
}

/** A vector of DOUBLE[]. A null list is empty. */
export function listsOf(api: Api, vector: Vector, rows: number): Float64Array[] {
  const items = doublesOf(api, api.list_vector_get_child(vector), api.list_vector_get_size(vector));
  const { buffer, byteOffset } = dataOf(api, vector, 16 * rows);
  const entries = new Uint32Array(buffer, byteOffset, 4 * rows);
  const isNull = nullTest(api, vector, rows);
  return Array.from({ length: rows }, (_, row) =>
    items.subarray(entries[4 * row], isNull?.(row) ? 0 : entries[4 * row] + entries[4 * row + 2]),
  );
}

/** A vector of VARCHAR: four words for each row, of which the first is its length. */
interface Strings {
  words: Uint32Array<ArrayBuffer>;
  isNull?(row: number): boolean;
}

function stringsIn(api: Api, vector: Vector, rows: number): Strings {
  const { buffer, byteOffset } = dataOf(api, vector, 16 * rows);
  const words = new Uint32Array(buffer, byteOffset, 4 * rows);
  const isNull = nullTest(api, vector, rows);
  for (let row = 0; isNull && row < rows; row++) if (isNull(row)) words[4 * row] = 0;
  return { words, isNull };
}

function packOf(api: Api, columns: Strings[], first: number, rows: number): Buffer<ArrayBuffer> {
  const ends = new Int32Array(columns.length * rows + 1);
  let end = 0;
  columns.forEach(({ words, isNull }, column) => {
    for (let row = 0; row < rows; row++) {
      end += words[4 * (first + row)];
      ends[column * rows + row + 1] = isNull?.(first + row) ? ~end : end;
    }
  });
  const pack = Buffer.allocUnsafeSlow(ends.byteLength + end);
  pack.set(new Uint8Array(ends.buffer));
  let at = ends.byteLength;
  for (const { words } of columns)
    at = copyStrings(api, words.subarray(4 * first, 4 * (first + rows)), pack, at);
  return pack;
}

/** Vectors of VARCHAR in the form of text-pack.ts, a few megabytes at a time. */
export function* packsOf(
  api: Api,
  vectors: Vector[],
  rows: number,
): Generator<{ pack: Buffer; rows: number }> {
  const columns = vectors.map((vector) => stringsIn(api, vector, rows));
  const rowBytes = new Float64Array(rows);
  for (const { words } of columns) for (let row = 0; row < rows; row++) rowBytes[row] += words[4 * row];
  for (let first = 0, end = 0; first < rows; first = end) {
    for (let bytes = 0; end < rows && bytes < PACK_BYTES; end++) bytes += rowBytes[end];
    yield { pack: packOf(api, columns, first, end - first), rows: end - first };
  }
}

function copyStrings(api: Api, words: Uint32Array<ArrayBuffer>, pack: Buffer, at: number): number {
  const bytes = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
  for (let i = 0; i < words.length; i += 4) {
    let length = words[i];
    if (length <= INLINE_BYTES) {
      for (let from = 4 * i + 4, stop = from + length; from < stop; from++) pack[at++] = bytes[from];
      continue;
    }
    // Long strings mostly lie end to end, and then one call fetches them all.
    const first = i;
    while (
      words[i + 4] > INLINE_BYTES &&
      words[i + 6] === words[first + 2] + length &&
      words[i + 7] === words[first + 3]
    ) {
      length += words[(i += 4)];
    }
    pack.set(api.get_data_from_pointer(words.buffer, words.byteOffset + 4 * first + 8, length), at);
    at += length;
  }
  return at;
}

export function stringsOf(api: Api, vector: Vector, rows: number): Cells {
  const pack = packOf(api, [stringsIn(api, vector, rows)], 0, rows);
  const cells: Cells = [];
  decodeCells(new Int32Array(pack.buffer, 0, rows + 1), pack.subarray(4 * (rows + 1)), cells);
  return cells;
}
