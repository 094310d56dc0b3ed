// Sparse matrices, however a file stores them, as blocks of compressed rows.
import { DataError } from '../../../contract/errors';
import { counted, grouped } from '../../../contract/wording';
import type { SparseRows as RowsOf } from '../../../linalg/sparse';
import { bytesOf, TemporaryBytes } from '../../files/byte-source';
import { narrowestType, ReusedBuffer, type BlockValues } from '../../store/blocks';
import type { BatchRequest } from '../contents';
import { damagedMatrix, type MatrixShape, type NumberArray } from './matrix';

/** No column comes twice in a row, and no value is zero. */
export type SparseRows = RowsOf<BlockValues>;

export interface SparseMatrix extends MatrixShape {
  /**
   * At most `mostRows` rows and about a million entries at a time, each block valid until the next. A block without
   * rows is a pause in a long preparation.
   */
  sparseBlocks(mostRows: number): Iterable<SparseRows> | AsyncIterable<SparseRows>;
}

/** As in SciPy: `starts` has, for each row or column, where its entries begin in the other two. */
export interface Compressed {
  starts: NumberArray;
  indices: NumberArray;
  values: NumberArray;
}

/** Some of a matrix's entries, in any order. Those at the same cell add up. */
export interface Entries {
  rows: ArrayLike<number>;
  columns: ArrayLike<number>;
  values: BlockValues;
}

/** How many entries to give at a time. */
export const BLOCK_ENTRIES = 2 ** 20;

const PAUSE: SparseRows = {
  rows: 0,
  starts: Uint32Array.of(0),
  indices: new Int32Array(0),
  values: new Uint8Array(0),
};

/** `where` names the file and the part. Rows and columns count from 0. */
function outside(where: string, shape: MatrixShape, row: number, column: number): DataError {
  return damagedMatrix(
    where,
    `an entry at row ${grouped(row + 1)}, column ${grouped(column + 1)} lies outside the matrix of ` +
      `${grouped(shape.rows)} × ${grouped(shape.columns)}`,
  );
}

const isIndex = (index: number, length: number): boolean => index >>> 0 === index && index < length;

type LooseRows = Omit<SparseRows, 'indices'> & { indices: BlockValues };

function isCanonical({ rows, starts, indices, values }: LooseRows, columns: number): boolean {
  if (!(indices instanceof Int32Array)) return false;
  for (let row = 0, i = 0; row < rows; row++) {
    let last = -1;
    for (const end = starts[row + 1]; i < end; i++) {
      const index = indices[i];
      if (index <= last || values[i] === 0) return false;
      last = index;
    }
    if (last >= columns) return false;
  }
  return true;
}

/** Gives a function that brings each block in turn into the form that `SparseRows` promises. */
function canonicalizer(where: string, shape: MatrixShape): (block: LooseRows) => SparseRows {
  const [indexBuffer, valueBuffer] = [new ReusedBuffer(), new ReusedBuffer()];
  let sums: Float64Array | undefined;
  let firstRow = 0;
  return (block) => {
    const { rows, starts, indices, values } = block;
    firstRow += rows;
    if (isCanonical(block, shape.columns)) return block as SparseRows;
    const out = {
      rows,
      starts: new Uint32Array(rows + 1),
      indices: indexBuffer.view('int32', indices.length) as Int32Array,
      values: valueBuffer.view('float64', indices.length),
    };
    sums ??= new Float64Array(shape.columns);
    let count = 0;
    for (let row = 0; row < rows; row++) {
      const [from, length] = [starts[row], starts[row + 1] - starts[row]];
      const own = out.indices.subarray(count, count + length);
      // Cell Ranger lists a row's entries backwards, which needs no sorting either.
      const isBackwards = indices[from] > indices[from + length - 1];
      let isSorted = true;
      for (let i = 0; i < length; i++) {
        const at = isBackwards ? from + length - 1 - i : from + i;
        const index = indices[at];
        if (!isIndex(index, shape.columns)) throw outside(where, shape, firstRow - rows + row, index);
        if (i > 0 && index < own[i - 1]) isSorted = false;
        own[i] = index;
        sums[index] += values[at];
      }
      if (!isSorted) own.sort();
      for (let i = 0; i < length; i++) {
        const index = own[i];
        if (sums[index] === 0) continue;
        out.indices[count] = index;
        out.values[count++] = sums[index];
        sums[index] = 0;
      }
      out.starts[row + 1] = count;
    }
    return { ...out, indices: out.indices.subarray(0, count), values: out.values.subarray(0, count) };
  };
}

/** All of `starts`, for a matrix of `count` rows or columns, as `noun` says. */
export function checkedStarts(
  where: string,
  compressed: Compressed,
  count: number,
  noun: string,
): BlockValues {
  const { starts, indices, values } = compressed;
  const damaged = (cause: string): DataError => damagedMatrix(where, cause);
  if (starts.length !== count + 1)
    throw damaged(
      `its index lists ${counted(starts.length - 1, noun)}, but there should be ${grouped(count)}`,
    );
  if (indices.length !== values.length)
    throw damaged(
      `it has ${counted(values.length, 'value')} for ${counted(indices.length, 'index', 'indices')}`,
    );
  const all = starts.numbers(0, count + 1);
  const bad = all.findIndex(
    (start, i) => !(Number.isInteger(start) && start >= (i > 0 ? all[i - 1] : 0) && start <= values.length),
  );
  if (bad < 0) return all;
  throw damaged(`its index does not fit its entries at ${noun} ${grouped(Math.max(1, bad))}`);
}

/** Cuts rows, whose entries begin at `starts`, into stretches of at most `mostRows` and about `mostEntries`. */
function* stretchesOf(
  starts: ArrayLike<number>,
  mostRows: number,
  mostEntries: number,
): Generator<[first: number, end: number]> {
  for (let first = 0, end = 1; end < starts.length; first = end++) {
    while (end - first < mostRows && starts[end + 1] - starts[first] <= mostEntries) end++;
    yield [first, end];
  }
}

const rebased = (starts: BlockValues | Uint32Array, first: number, end: number): Uint32Array =>
  new Uint32Array(end - first + 1).map((_, i) => starts[first + i] - starts[first]);

/** Reads stretches of an array into one buffer. */
function stretchReader(array: NumberArray): (start: number, count: number) => BlockValues {
  const buffer = new ReusedBuffer();
  return (start, count) => array.numbers(start, count, (type, length) => buffer.view(type, length));
}

export function compressedRows(where: string, shape: MatrixShape, compressed: Compressed): SparseMatrix {
  const starts = checkedStarts(where, compressed, shape.rows, 'row');
  return {
    ...shape,
    *sparseBlocks(mostRows) {
      const canonical = canonicalizer(where, shape);
      const readers = [compressed.indices, compressed.values].map(stretchReader);
      for (const [first, end] of stretchesOf(starts, mostRows, BLOCK_ENTRIES)) {
        const [indices, values] = readers.map((read) => read(starts[first], starts[end] - starts[first]));
        yield canonical({ rows: end - first, starts: rebased(starts, first, end), indices, values });
      }
    },
  };
}

export function compressedColumns(where: string, shape: MatrixShape, compressed: Compressed): SparseMatrix {
  const starts = checkedStarts(where, compressed, shape.columns, 'column');
  return scattered(where, shape, function* () {
    const readers = [compressed.indices, compressed.values].map(stretchReader);
    const columns = new Int32Array(BLOCK_ENTRIES);
    for (let first = starts[0], column = 0; first < starts[shape.columns]; first += BLOCK_ENTRIES) {
      const count = Math.min(BLOCK_ENTRIES, starts[shape.columns] - first);
      for (; starts[column + 1] < first + count; column++)
        columns.fill(column, Math.max(0, starts[column] - first), starts[column + 1] - first);
      columns.fill(column, Math.max(0, starts[column] - first), count);
      const [rows, values] = readers.map((read) => read(first, count));
      yield { rows, columns, values };
    }
  });
}

/** Three arrays of one length: each entry's row, column and value. */
export function coordinates(where: string, shape: MatrixShape, arrays: NumberArray[]): SparseMatrix {
  const { length } = arrays[0];
  if (arrays.some((array) => array.length !== length))
    throw damagedMatrix(where, 'its arrays differ in length');
  return scattered(where, shape, function* () {
    const readers = arrays.map(stretchReader);
    for (let start = 0; start < length; start += BLOCK_ENTRIES) {
      const [rows, columns, values] = readers.map((read) =>
        read(start, Math.min(BLOCK_ENTRIES, length - start)),
      );
      yield { rows, columns, values };
    }
  });
}

/** Entries are sorted this many at a time. Fewer would make the reads that collect them short. */
const RUN_ENTRIES = 2 ** 22;
const MOST_BANDS = 2 ** 10;
/** Rows without entries take no room in the file, so a few bytes could claim enough of them to fill the memory. */
const MOST_EMPTY_ROWS = 2 ** 25;

/** The row, the column and the value of each of some entries. */
type Triples = [Int32Array, Int32Array, Float64Array];

/**
 * Orders entries by their rows less `first`, shifted right, and keeps the order among equal ones. Gives where each of
 * the `keys` begins.
 */
function countingSort(
  [rows, columns, values]: Triples,
  out: Triples,
  first: number,
  shift: number,
  keys: number,
): Uint32Array {
  const starts = new Uint32Array(keys + 1);
  for (let i = 0; i < rows.length; i++) starts[((rows[i] - first) >> shift) + 1]++;
  for (let key = 0; key < keys; key++) starts[key + 1] += starts[key];
  const [outRows, outColumns, outValues] = out;
  for (let i = 0, next = starts.slice(); i < rows.length; i++) {
    const at = next[(rows[i] - first) >> shift]++;
    outRows[at] = rows[i];
    outColumns[at] = columns[i];
    outValues[at] = values[i];
  }
  return starts;
}

/** Gives a function that lends triples, each time in the same memory. */
function tripleLender(): (length: number) => Triples {
  const buffers = [0, 1, 2].map(() => new ReusedBuffer());
  return (length) => buffers.map((buffer, i) => buffer.view(i < 2 ? 'int32' : 'float64', length)) as Triples;
}

/**
 * Entries in any order. Runs of them are sorted by bands of rows into a temporary file, of 16 bytes an entry. Then a
 * few bands at a time collect their share of each run, and are sorted by row.
 */
export function scattered(
  where: string,
  shape: MatrixShape,
  entries: () => Iterable<Entries> | AsyncIterable<Entries>,
): SparseMatrix {
  const shift = Math.max(0, Math.ceil(Math.log2(shape.rows / MOST_BANDS)));
  const bands = Math.ceil(shape.rows / 2 ** shift);

  async function* sparseBlocks(mostRows: number): AsyncGenerator<SparseRows> {
    const file = new TemporaryBytes(where);
    const [lendUnsorted, lendSorted] = [tripleLender(), tripleLender()];
    const runs: { starts: Uint32Array; positions: number[] }[] = [];
    const bandStarts = new Float64Array(bands + 1);
    const run = lendUnsorted(RUN_ENTRIES);
    let count = 0;
    const endRun = (): void => {
      const sorted = lendSorted(count);
      const unsorted = run.map((array) => array.subarray(0, count)) as Triples;
      const starts = countingSort(unsorted, sorted, 0, shift, bands);
      starts.forEach((start, band) => (bandStarts[band] += start));
      const positions = sorted.map((array) => file.append(array));
      runs.push({ starts, positions });
      count = 0;
    };
    const add = ({ rows, columns, values }: Entries): void => {
      const [runRows, runColumns, runValues] = run;
      for (let i = 0; i < values.length; i++) {
        if (!isIndex(rows[i], shape.rows) || !isIndex(columns[i], shape.columns))
          throw outside(where, shape, rows[i], columns[i]);
        if (values[i] === 0) continue;
        runRows[count] = rows[i];
        runColumns[count] = columns[i];
        runValues[count] = values[i];
        if (++count === RUN_ENTRIES) endRun();
      }
    };
    try {
      for await (const some of entries()) {
        add(some);
        yield PAUSE;
      }
      endRun();
      if (shape.rows - bandStarts[bands] > MOST_EMPTY_ROWS)
        throw new DataError(
          `${where} has ${counted(shape.rows, 'row')}, but only ${counted(bandStarts[bands], 'entry', 'entries')}. ` +
            'Save it without its empty rows.',
        );
      const canonical = canonicalizer(where, shape);
      for (const [firstBand, endBand] of stretchesOf(bandStarts, mostRows >> shift, BLOCK_ENTRIES)) {
        const length = bandStarts[endBand] - bandStarts[firstBand];
        const [unsorted, sorted] = [lendUnsorted(length), lendSorted(length)];
        let at = 0;
        for (const { starts, positions } of runs) {
          const [from, end] = [starts[firstBand], at + starts[endBand] - starts[firstBand]];
          unsorted.forEach((array, i) =>
            file.readInto(bytesOf(array.subarray(at, end)), positions[i] + from * array.BYTES_PER_ELEMENT),
          );
          at = end;
        }
        const firstRow = firstBand * 2 ** shift;
        const rows = Math.min(shape.rows, endBand * 2 ** shift) - firstRow;
        const starts = countingSort(unsorted, sorted, firstRow, 0, rows);
        for (const [first, end] of stretchesOf(starts, mostRows, BLOCK_ENTRIES)) {
          const [, indices, values] = sorted.map((array) => array.subarray(starts[first], starts[end]));
          yield canonical({ rows: end - first, starts: rebased(starts, first, end), indices, values });
        }
      }
    } finally {
      file.close();
    }
  }
  return { ...shape, sparseBlocks };
}

/** Only these columns, which ascend. */
export function someColumns(matrix: SparseMatrix, kept: number[]): SparseMatrix {
  if (kept.length === matrix.columns) return matrix;
  const places = new Int32Array(matrix.columns).fill(-1);
  kept.forEach((column, place) => (places[column] = place));
  async function* sparseBlocks(mostRows: number): AsyncGenerator<SparseRows> {
    const lend = tripleLender();
    for await (const block of matrix.sparseBlocks(mostRows)) {
      const [, indices, values] = lend(block.indices.length);
      const starts = new Uint32Array(block.rows + 1);
      let count = 0;
      for (let row = 0, i = 0; row < block.rows; starts[++row] = count) {
        for (; i < block.starts[row + 1]; i++) {
          indices[count] = places[block.indices[i]];
          values[count] = block.values[i];
          if (indices[count] >= 0) count++;
        }
      }
      yield { ...block, starts, indices: indices.subarray(0, count), values: values.subarray(0, count) };
    }
  }
  return { ...matrix, columns: kept.length, sparseBlocks };
}

/** For a matrix that is narrow, or is not kept in one piece: dense blocks of at most `blockRows`, or empty ones. */
export async function* filledOut(
  matrix: SparseMatrix,
  blockRows: number,
  request: BatchRequest,
): AsyncGenerator<BlockValues> {
  const { columns } = matrix;
  let hasRoom = false;
  for await (const { rows, starts, indices, values } of matrix.sparseBlocks(blockRows)) {
    if (rows > 0 && !hasRoom) request.checkRoom(matrix.rows, columns);
    hasRoom ||= rows > 0;
    const block = request.makeBlock(narrowestType(values), rows * columns);
    for (let row = 0, i = 0; row < rows; row++)
      for (const end = starts[row + 1]; i < end; i++) block[row * columns + indices[i]] = values[i];
    yield block;
  }
}
