// Which rows are compared, and how their groups are shuffled.
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { rowsWhere } from '../../contract/row-sets';
import { scratchMatrix, type Matrix } from '../../linalg/matrix';
import { groupByLabel, type Executor, type Task } from '../passes/executor';
import { sharedBytes, sharedCopy } from '../passes/shared-arrays';

/** Sums of squares this close, as a share of the total, count as equal. */
export const TIE = 1e-11;

/** Rows in two or more groups. Arrays are in shared memory. */
export interface Design {
  /** Positions in the space, ascending. */
  positions: Uint32Array;
  /** The group of each, from 0. */
  codes: Uint8Array;
  sizes: number[];
  /** Places in `positions`, block by block, and where each block starts. Rows change places only within one. */
  order: Uint32Array;
  blockStarts: Uint32Array;
}

/** `rows` are the table's, by position. `groupOf` gives a row's group, or -1 to leave it out, and `blockOf` its block. */
export function designOf(
  rows: Uint32Array,
  groups: number,
  groupOf: (row: number) => number,
  blockOf?: ArrayLike<number>,
): Design {
  const sizes = Array<number>(groups).fill(0);
  const positions = sharedCopy(rowsWhere(rows.length, (position) => groupOf(rows[position]) >= 0));
  const codes = sharedBytes(positions.length);
  positions.forEach((position, i) => sizes[(codes[i] = groupOf(rows[position]))]++);
  const blocks = positions.map((position) => blockOf?.[rows[position]] ?? 0);
  const count = blocks.reduce((most, block) => Math.max(most, block + 1), 0);
  const byBlock = groupByLabel(blocks, count);
  return {
    positions,
    codes,
    sizes,
    order: sharedCopy(byBlock.rows),
    blockStarts: sharedCopy(byBlock.starts),
  };
}

export interface ShuffleContext {
  design: Design;
  /** One per arrangement. 0 stands for the rows as they are. */
  seeds: number[];
  perIndex: number;
  /** Gets each arrangement's groups, one after another. */
  labels: Uint8Array;
  /** If given, the task also returns each arrangement's sum of squares of these between the groups. */
  values?: Float64Array;
}

/** In place, and within the design's blocks. */
function shuffleRows(labels: Uint8Array | Float64Array, { order, blockStarts }: Design, seed: number): void {
  if (seed === 0) return;
  const random = xoroshiro128plus(seed);
  // The first numbers of two seeds are alike.
  for (let i = 0; i < 16; i++) random.next();
  for (let block = 1; block < blockStarts.length; block++) {
    for (let first = blockStarts[block - 1], i = blockStarts[block] - 1; i > first; i--) {
      const here = order[i];
      const there = order[first + Math.floor(((random.next() >>> 0) / 2 ** 32) * (i - first + 1))];
      const label = labels[here];
      labels[here] = labels[there];
      labels[there] = label;
    }
  }
}

/** Null where the groups have no spread within them. */
export function fRatio(between: number, within: number, { sizes, codes }: Design): number | null {
  return within > TIE * (between + within)
    ? between / (sizes.length - 1) / (within / (codes.length - sizes.length))
    : null;
}

/** For values whose mean is zero. */
export function squaresBetween(values: Float64Array, labels: Uint8Array, sizes: number[]): number {
  const sums = new Float64Array(sizes.length);
  for (let i = 0; i < labels.length; i++) sums[labels[i]] += values[i];
  return sums.reduce((total, sum, group) => total + (sum * sum) / sizes[group], 0);
}

export const shuffleTask: Task<ShuffleContext, number[]> = {
  name: 'shuffle',
  run(_source, { design, seeds, perIndex, labels, values }, index) {
    const rows = design.codes.length;
    return seeds.slice(index * perIndex, (index + 1) * perIndex).flatMap((seed, offset) => {
      const start = (index * perIndex + offset) * rows;
      const own = labels.subarray(start, start + rows);
      own.set(design.codes);
      shuffleRows(own, design, seed);
      return values ? squaresBetween(values, own, design.sizes) : [];
    });
  },
};

export function logFactorial(count: number): number {
  let sum = 0;
  for (let factor = 2; factor <= count; factor++) sum += Math.log(factor);
  return sum;
}

/** The share of all shuffles that give the same groups again, under their own names or each other's. */
export function leastPOf({ codes, sizes, order, blockStarts }: Design): number {
  const profiles = sizes.map(() => '');
  let logShuffles = 0;
  for (let block = 1; block < blockStarts.length; block++) {
    const counts = new Map<number, number>();
    const places = order.subarray(blockStarts[block - 1], blockStarts[block]);
    for (const place of places) counts.set(codes[place], (counts.get(codes[place]) ?? 0) + 1);
    logShuffles += logFactorial(places.length);
    for (const [group, count] of counts) {
      logShuffles -= logFactorial(count);
      profiles[group] += `${block}:${count} `;
    }
  }
  // Groups with as many rows as each other in every block can trade names.
  const alike = new Map<string, number>();
  for (const profile of profiles) alike.set(profile, (alike.get(profile) ?? 0) + 1);
  const logTrades = [...alike.values()].reduce((sum, count) => sum + logFactorial(count), 0);
  return Number(Math.exp(logTrades - logShuffles).toPrecision(6));
}

/** A number for each row of the space, in several arrangements. Arrays are in shared memory. */
export interface Trend {
  design: Design;
  values: Float64Array;
  seeds: number[];
}

const arrangementsPerIndex = ({ values }: Trend): number =>
  Math.max(1, Math.min(64, Math.floor(2 ** 22 / values.length)));

/** Those of one index, as columns. The result is scratch. */
export function arrangementsAt(trend: Trend, index: number): Matrix {
  const count = arrangementsPerIndex(trend);
  const seeds = trend.seeds.slice(index * count, (index + 1) * count);
  const arranged = scratchMatrix(trend.values.length, seeds.length);
  const values = new Float64Array(trend.values.length);
  seeds.forEach((seed, column) => {
    values.set(trend.values);
    shuffleRows(values, trend.design, seed);
    for (let row = 0; row < values.length; row++) arranged.data[row * seeds.length + column] = values[row];
  });
  return arranged;
}

/** Runs a task that gives a sum for each of `arrangementsAt`. */
export async function sumsOverTrend<Context extends { trend: Trend }>(
  executor: Executor,
  task: Task<Context, number[]>,
  context: Context,
  onProgress: (share: number) => void,
): Promise<number[]> {
  const count = Math.ceil(context.trend.seeds.length / arrangementsPerIndex(context.trend));
  const sums: number[] = [];
  const onResult = (some: number[], index: number): void => {
    sums.push(...some);
    onProgress((index + 1) / count);
  };
  await executor.run({ task, context, count, onResult });
  return sums;
}

/** What the tests need to know of the distances, however that is had. */
export interface Geometry {
  /** How many arrangements `withinSquares` should be given at once. */
  batch(design: Design): number;
  /** For each arrangement in `labels`: the sum over groups of their squared distances, each over its size. `total` is the same for one group of all. */
  withinSquares(
    design: Design,
    labels: Uint8Array,
    onProgress: (share: number) => void,
  ): Promise<{ within: Float64Array; total: number }>;
  /** For each arrangement of centered numbers, the sum of squares that they explain times their own. */
  trendSquares(trend: Trend, onProgress: (share: number) => void): Promise<number[]>;
  /** Each row's distance from its group's spatial median. */
  distancesToMedians(design: Design): Promise<Float64Array>;
}

const MOST_STEPS = 1000;
const SETTLED = 1e-10;

/**
 * Weiszfeld's iteration, in terms of weights: a median is the mean of its rows, each weighted by one over its
 * distance. `squaresTo` gives each row's squared distance from its group's mean under weights that sum to 1.
 * `floor` is the share of the mean distance below which a row is weighted no further.
 */
export async function squaresToMedians(
  { codes, sizes }: Design,
  squaresTo: (weights: Float64Array) => Promise<Float64Array> | Float64Array,
  { floor = 1e-9, steps = MOST_STEPS } = {},
): Promise<Float64Array> {
  const weights = Float64Array.from(codes, (code) => 1 / sizes[code]);
  let before: Float64Array = new Float64Array(codes.length);
  for (let step = 1; ; step++) {
    const squares = await squaresTo(weights);
    const distances = squares.map((square) => Math.sqrt(Math.max(0, square)));
    const mean = distances.reduce((sum, distance) => sum + distance, 0) / codes.length;
    if (
      step === steps ||
      mean === 0 ||
      distances.every((distance, i) => Math.abs(distance - before[i]) <= SETTLED * mean)
    )
      return squares;
    const totals = new Float64Array(sizes.length);
    distances.forEach(
      (distance, i) => (totals[codes[i]] += weights[i] = 1 / Math.max(distance, floor * mean)),
    );
    weights.forEach((weight, i) => (weights[i] = weight / totals[codes[i]]));
    before = distances;
  }
}
