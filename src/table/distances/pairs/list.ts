// A list of pairs, with its names turned into numbers.
import { DataError } from '../../../contract/errors';
import { grouped, quoted } from '../../../contract/wording';
import { batches, batchRowsOf, cellsOf, numbersOf, scalar } from '../../columns/cells';
import type { Column } from '../../columns/column';
import { MAX_COLUMNS } from '../../limits';
import { whereIs, type Scan } from '../../scan';
import type { StoredRows } from '../../store/blocks';
import { NumberStore } from '../../store/number-store';
import { RowWriter } from '../../store/row-writer';
import { RowReader } from '../../store/row-reader';
import type { Spool } from '../../store/spool';
import type { Conversion, Extent, Filling } from '../meaning';
import type { PairColumns } from './columns';

export interface PairList extends Extent {
  /** In the order in which they are first seen, with the row on which that is. */
  names: string[];
  firstRows: number[];
  /** For each name, 1 if it is ever the first of a pair, plus 2 if it is ever the second. */
  sides: number[];
  /** Rows of two names' numbers and a value, for the pairs of two points that have one. */
  pairs: StoredRows;
  /** The first rows with the smallest and the largest value. */
  smallestRow: number;
  largestRow: number;
}

/** Joins the parts of a name, and is no part of any. */
export const PART_MARK = '\0';

export function namesAt(columns: Column[], start: number, count: number): (string | null)[] {
  const [first, ...rest] = columns.map((column) => cellsOf(scalar(column), start, count));
  return rest.length === 0
    ? first
    : first.map((cell, i) => [cell, ...rest.map((cells) => cells[i])].join(PART_MARK));
}

export async function indexPairs(
  scan: Scan,
  { keys, value }: PairColumns,
  scratch: Spool,
  signal?: AbortSignal,
): Promise<PairList> {
  const numbers = new Map<string, number>();
  const [firstRows, sides, selves]: number[][] = [[], [], []];
  const extent = { smallest: Infinity, largest: -Infinity, smallestRow: 0, largestRow: 0 };
  const numberOf = (name: string | null, row: number, side: 0 | 1): number => {
    if (name === null || name === '')
      throw new DataError(
        `${whereIs(scan, row)}, column ${quoted(keys[side][0].name)}: the pair lacks a name.`,
      );
    let number = numbers.get(name);
    if (number === undefined) {
      if (numbers.size === MAX_COLUMNS)
        throw new DataError(`${scan.path} pairs more names than the limit of ${grouped(MAX_COLUMNS)}.`);
      // A slice of a string would keep its whole batch alive.
      numbers.set(Buffer.from(name).toString(), (number = numbers.size));
      firstRows.push(row);
      selves.push(NaN);
      sides.push(0);
    }
    sides[number] |= 1 << side;
    return number;
  };
  const onWord = (row: number, text: string): never => {
    throw new DataError(
      `${whereIs(scan, row)}, column ${quoted(value.name)}: ${quoted(text)} is not a number.`,
    );
  };
  if (value.strays) onWord(value.strays.row, value.strays.text);
  const writer = new RowWriter(scratch, 3);
  const size = batchRowsOf([...keys.flat(), value]);
  const block = new Float64Array(3 * size);
  for await (const [start, count] of batches(scan.rows, size)) {
    signal?.throwIfAborted();
    const [firsts, seconds] = keys.map((columns) => namesAt(columns, start, count));
    const values = numbersOf(scalar(value), start, count, scan.origin.notation, onWord);
    // A lower triangle starts with the second point: (b, a), (c, a).
    if (start === 0 && seconds[0] === seconds[1]) numberOf(seconds[0], 0, 1);
    let at = 0;
    for (let i = 0, row = start; i < count; i++, row++) {
      const first = numberOf(firsts[i], row, 0);
      const second = numberOf(seconds[i], row, 1);
      const amount = values[i];
      if (!Number.isFinite(amount)) continue;
      if (first === second) {
        if (!(selves[first] >= amount)) selves[first] = amount;
        continue;
      }
      if (amount < extent.smallest) Object.assign(extent, { smallest: amount, smallestRow: row });
      if (amount > extent.largest) Object.assign(extent, { largest: amount, largestRow: row });
      block[at++] = first;
      block[at++] = second;
      block[at++] = amount;
    }
    writer.append(block.subarray(0, at));
  }
  return {
    ...extent,
    names: [...numbers.keys()],
    firstRows,
    sides,
    selves: Float64Array.from(selves),
    pairs: writer.stored(),
  };
}

// Deals a list of pairs out to the rows of a matrix, a band of rows at a time.

/** Each band costs a pass over the list. */
const BAND_NUMBERS = 2 ** 22;
const BLOCK_NUMBERS = 2 ** 19;
const BATCH_PAIRS = 2 ** 15;

/** The number of the name of each row and of each column. -1 is a column whose name is in no pair. */
export type Grid = Record<'rows' | 'columns', number[]>;

function positionsOf(numbers: number[], size: number): Int32Array {
  const positions = new Int32Array(size).fill(-1);
  numbers.forEach((number, position) => number >= 0 && (positions[number] = position));
  return positions;
}

export async function eachPair(
  { pairs }: PairList,
  visit: (first: number, second: number, value: number) => void,
  signal?: AbortSignal,
): Promise<void> {
  const reader = new RowReader(pairs);
  const triples = new Float64Array(3 * BATCH_PAIRS);
  for await (const [start, count] of batches(pairs.rows, BATCH_PAIRS)) {
    signal?.throwIfAborted();
    reader.readRows(start, count, triples);
    for (let at = 0; at < 3 * count; at += 3) visit(triples[at], triples[at + 1], triples[at + 2]);
  }
}

/** A pair's value is the mean of those listed, in either direction. The filling counts cells, not pairs. */
export async function gatherPairs(
  list: PairList,
  grid: Grid,
  conversion: Conversion,
  { spool, signal }: { spool: Spool; signal?: AbortSignal },
): Promise<{ store: NumberStore; filling: Filling }> {
  const width = grid.columns.length;
  const [rowOf, columnOf] = [grid.rows, grid.columns].map((numbers) =>
    positionsOf(numbers, list.names.length),
  );
  const height = Math.min(grid.rows.length, Math.ceil(BAND_NUMBERS / width));
  const means = new Float64Array(height * width);
  const counts = new Uint32Array(height * width);
  const store = new NumberStore(spool, width);
  const filling = { pairs: 0, absent: 0, largestGap: 0 };
  for (let start = 0; start < grid.rows.length; start += height) {
    const end = Math.min(grid.rows.length, start + height);
    const add = (row: number, column: number, value: number): void => {
      if (row < start || row >= end || column < 0) return;
      const at = (row - start) * width + column;
      const gap = value - means[at];
      if (counts[at] > 0 && Math.abs(gap) > filling.largestGap) filling.largestGap = Math.abs(gap);
      means[at] += gap / ++counts[at];
    };
    means.fill(0);
    counts.fill(0);
    const addBothWays = (first: number, second: number, value: number): void => {
      add(rowOf[first], columnOf[second], value);
      add(rowOf[second], columnOf[first], value);
    };
    await eachPair(list, addBothWays, signal);
    for (let row = start, at = 0; row < end; row++) {
      const own = grid.rows[row];
      for (let column = 0; column < width; column++, at++) {
        const other = grid.columns[column];
        if (other === own) continue;
        filling.pairs++;
        if (counts[at] === 0) filling.absent++;
        means[at] =
          counts[at] === 0 ? conversion.absent : Math.max(0, conversion.distance(means[at], own, other));
      }
    }
    const [length, step] = [(end - start) * width, Math.ceil(BLOCK_NUMBERS / width) * width];
    for (let at = 0; at < length; at += step) store.append(means.subarray(at, Math.min(length, at + step)));
  }
  return { store, filling };
}
