// PERMANOVA (Anderson 2001) with its pairwise tests, and the test of dispersion beside it.
import { max, mean, min, pairs as neighboring, rollup, sum } from 'd3-array';
import { DataError, UsageError } from '../../contract/errors';
import { MOST_GROUPS, SIGNIFICANT, type GroupTest, type Permanova } from '../../contract/group-test';
import { counted, grouped, listed, quoted } from '../../contract/wording';
import { dot } from '../../linalg/matrix';
import type { Executor } from '../passes/executor';
import type { Step } from '../passes/listener';
import { allRows, createRandom, randomBelow, STREAMS, type Random } from '../passes/random';
import { sharedBytes, sharedCopy, sharedDoubles } from '../passes/shared-arrays';
import type { Prepared } from '../prepare/prepare';
import { groupDepthCautions } from '../result/depth';
import { rowsAt } from '../space/members';
import { openSpace } from '../space/open-space';
import type { Space } from '../space/space';
import { geometryByDistances, MOST_TESTED_ROWS } from './by-distances';
import { geometryByMeans } from './by-means';
import {
  designOf,
  fRatio,
  leastPOf,
  logFactorial,
  shuffleTask,
  squaresBetween,
  TIE,
  type Design,
  type Geometry,
} from './design';

/** More groups than this have too many pairs to read. */
const MOST_PAIRED_GROUPS = 20;

/** A column of categories, by the table's rows. A missing value has the code `names.length`. */
export interface Factor {
  title: string;
  names: string[];
  codes: ArrayLike<number>;
}

export interface TestRequest<By = Factor> {
  by: By;
  strata?: Factor;
  permutations: number;
  seed: number;
}

interface Trial {
  executor: Executor;
  geometry: Geometry;
  permutations: number;
  random: Random;
  /** One buffer for the arrangements of every pair of groups, since shared memory is freed late. */
  held: Uint8Array;
}

const seedsFor = (permutations: number, random: Random): number[] => [
  0,
  ...Array.from({ length: permutations }, () => 1 + randomBelow(random, 2 ** 31 - 1)),
];

/** With `residuals`, also gives their sum of squares between the groups in each permutation. */
async function permute(
  { executor, geometry, permutations, random, held }: Trial,
  design: Design,
  onProgress: (share: number) => void,
  residuals?: Float64Array,
): Promise<{ result: Permanova; residualSquares: number[] }> {
  const rows = design.codes.length;
  let total = 0;
  const seeds = seedsFor(permutations, random);
  const batch = Math.min(geometry.batch(design), Math.floor(held.length / rows));
  const within: number[] = [];
  const residualSquares: number[] = [];
  for (let done = 0; done < seeds.length; done += batch) {
    const some = seeds.slice(done, done + batch);
    const labels = held.subarray(0, some.length * rows);
    const perIndex = Math.ceil(some.length / 16);
    await executor.run({
      task: shuffleTask,
      context: { design, seeds: some, perIndex, labels, values: residuals },
      count: Math.ceil(some.length / perIndex),
      onResult: (squares) => squares.forEach((sum) => residualSquares.push(sum)),
    });
    const sums = await geometry.withinSquares(design, labels, (share) =>
      onProgress((done + share * some.length) / seeds.length),
    );
    sums.within.forEach((sum) => within.push(sum));
    total = sums.total;
  }
  const between = total - within[0];
  // The rows as they are count as one permutation.
  const p = within.filter((sum) => sum <= within[0] + TIE * total).length / seeds.length;
  return {
    result: { f: fRatio(between, within[0], design), r2: total > 0 ? between / total : 0, p },
    residualSquares: residualSquares.slice(1),
  };
}

/** Benjamini and Hochberg's adjustment. */
export function adjusted(values: number[]): number[] {
  const descending = [...values.keys()].sort((a, b) => values[b] - values[a]);
  const results = [...values];
  let least = 1;
  descending.forEach(
    (index, passed) =>
      (results[index] = least = Math.min(least, (values[index] * values.length) / (values.length - passed))),
  );
  return results;
}

/** The rows of the space that pass `hasValue`, and have a block if there are blocks. */
function labeledSpace(
  { source }: Executor,
  { spec }: Space,
  hasValue: (row: number) => boolean,
  strata?: Factor,
): Space {
  const rows = rowsAt(spec, allRows(spec.size)).filter(
    (row) => hasValue(row) && (!strata || isLabeled(strata, row)),
  );
  return openSpace(source, { ...spec, size: rows.length, rows: sharedCopy(rows) });
}

const isLabeled = ({ codes, names }: Factor, row: number): boolean => codes[row] < names.length;

/** The codes that occur, in the order of their names. */
function groupsIn({ title, names, codes }: Factor, rows: Uint32Array): number[] {
  const present = new Set<number>();
  for (const row of rows) present.add(codes[row]);
  if (present.size < 2 || present.size > MOST_GROUPS || present.size === rows.length) {
    throw new DataError(
      `Column ${quoted(title)} puts ${counted(rows.length, 'row')} in ${counted(present.size, 'group')}. ` +
        `A test needs from 2 to ${MOST_GROUPS} groups, and more rows than groups.`,
    );
  }
  return [...present].sort((a, b) => Number(names[a]) - Number(names[b]) || (names[a] < names[b] ? -1 : 1));
}

function geometryOf(
  executor: Executor,
  space: Space,
  spread: Prepared['spread'],
  step: Step,
): Promise<Geometry> | Geometry {
  if (spread) return geometryByMeans(executor, space, spread.mean);
  if (space.size > MOST_TESTED_ROWS)
    throw new UsageError(
      `With these distances a test takes at most ${counted(MOST_TESTED_ROWS, 'row')}, and there are ${grouped(space.size)}. ` +
        'The Euclidean, cosine, correlation, Hellinger and Aitchison metrics have no limit.',
    );
  return geometryByDistances(executor, space, step('Measuring distances', 0.3));
}

/** As adonis2 with a numeric term: the share of the squares that a straight line in these numbers explains. */
export async function testTrend(
  executor: Executor,
  prepared: Pick<Prepared, 'space' | 'spread'>,
  { by, strata, permutations, seed }: TestRequest<{ title: string; values: Float64Array }>,
  step: Step,
): Promise<GroupTest> {
  const space = labeledSpace(executor, prepared.space, (row) => Number.isFinite(by.values[row]), strata);
  const rows = space.spec.rows!;
  const values = sharedDoubles(rows.length);
  rows.forEach((row, i) => (values[i] = by.values[row]));
  const design = designOf(rows, 1, () => 0, strata?.codes);
  // Rows of one block that have the same number can trade places unnoticed.
  let logShuffles = 0;
  for (const [start, end] of neighboring(design.blockStarts)) {
    const ties = rollup(
      design.order.subarray(start, end),
      ({ length }) => length,
      (place) => values[place],
    );
    logShuffles += logFactorial(end - start) - sum(ties.values(), logFactorial);
  }
  if (rows.length < 3 || logShuffles < 0.5) {
    const within = strata ? ` within a block of ${quoted(strata.title)}` : '';
    throw new DataError(
      `Column ${quoted(by.title)} has a number in ${counted(rows.length, 'row')}. A test needs three, and two different numbers${within}.`,
    );
  }
  const [center, range] = [mean(values)!, max(values)! - min(values)!];
  values.forEach((value, i) => (values[i] = (value - center) / range));

  const geometry = await geometryOf(executor, space, prepared.spread, step);
  const advance = step('Shuffling numbers', 1);
  const seeds = seedsFor(permutations, createRandom(seed, STREAMS.permutations));
  const { total } = await geometry.withinSquares(design, design.codes, () => {});
  const own = dot(values, values);
  const explained = (
    await geometry.trendSquares({ design, values, seeds }, (share) => advance(share, 1))
  ).map((squares) => squares / own);
  const left = total - explained[0];
  return {
    by: by.title,
    byType: 'number',
    strata: strata?.title ?? null,
    permutations,
    testedRows: space.size,
    unlabeledRows: prepared.space.size - space.size,
    groups: [],
    permanova: {
      f: left > TIE * total ? explained[0] / (left / (space.size - 2)) : null,
      r2: total > 0 ? explained[0] / total : 0,
      p: explained.filter((squares) => squares >= explained[0] - TIE * total).length / seeds.length,
    },
    leastP: Number(Math.exp(-logShuffles).toPrecision(6)),
    dispersion: { f: null, p: null },
    pairs: [],
    cautions: [],
  };
}

export async function testGroups(
  executor: Executor,
  prepared: Pick<Prepared, 'space' | 'spread'>,
  { by, strata, permutations, seed }: TestRequest,
  step: Step,
): Promise<GroupTest> {
  const space = labeledSpace(executor, prepared.space, (row) => isLabeled(by, row), strata);
  const rows = space.spec.rows!;
  const groups = groupsIn(by, rows);
  const designFor = (chosen: number[]): Design => {
    const groupOf = new Int16Array(by.names.length).fill(-1);
    chosen.forEach((code, group) => (groupOf[code] = group));
    return designOf(rows, chosen.length, (row) => groupOf[by.codes[row]], strata?.codes);
  };
  const design = designFor(groups);
  const leastP = leastPOf(design);
  if (strata && leastP === 1) {
    throw new DataError(
      `Every block of ${quoted(strata.title)} lies within one group of ${quoted(by.title)}, so shuffling within blocks tests nothing.`,
    );
  }
  const geometry = await geometryOf(executor, space, prepared.spread, step);
  const held = sharedBytes(Math.min(permutations + 1, geometry.batch(design)) * space.size);
  const trial = { executor, geometry, permutations, held, random: createRandom(seed, STREAMS.permutations) };

  step('Finding medians', 0.35);
  const distances = await geometry.distancesToMedians(design);
  const spreads = groupMeans(distances, design);
  const isPaired = groups.length > 2 && groups.length <= MOST_PAIRED_GROUPS;
  const advance = step('Shuffling groups', isPaired ? 0.6 : 1);
  // A lone row is its own median, and would pass for a very tight group.
  const withSpread = groups.filter((_, group) => design.sizes[group] > 1);
  const spreadDesign = withSpread.length < groups.length ? designFor(withSpread) : design;
  const { residuals, result: dispersionOf } = dispersionTest(
    distances.filter((_, i) => design.sizes[design.codes[i]] > 1),
    spreadDesign,
  );
  const isSameDesign = spreadDesign === design;
  const whole = await permute(
    trial,
    design,
    (share) => advance(share, 1),
    isSameDesign ? residuals : undefined,
  );
  const { result } = whole;
  let dispersion: GroupTest['dispersion'] = { f: null, p: null };
  if (withSpread.length >= 2) {
    const shuffled = isSameDesign ? whole : await permute(trial, spreadDesign, () => {}, residuals);
    dispersion = dispersionOf(shuffled.residualSquares);
  }

  const pairs =
    groups.length > MOST_PAIRED_GROUPS
      ? []
      : groups.flatMap((a, i) => groups.slice(i + 1).map((b) => [a, b]));
  const advancePairs = step('Comparing pairs', 1);
  const tested: Omit<GroupTest['pairs'][number], 'adjustedP'>[] = [];
  let small = 0;
  for (const [index, pair] of pairs.entries()) {
    const own = isPaired ? designFor(pair) : design;
    const least = leastPOf(own);
    if (least === 1) continue;
    if (least > SIGNIFICANT) small++;
    const found = isPaired
      ? (await permute(trial, own, (share) => advancePairs(index + share, pairs.length))).result
      : result;
    tested.push({ a: by.names[pair[0]], b: by.names[pair[1]], rows: own.codes.length, ...found });
  }
  const adjustedPs = adjusted(tested.map(({ p }) => p));
  const test = {
    by: by.title,
    strata: strata?.title ?? null,
    permutations,
    testedRows: space.size,
    unlabeledRows: prepared.space.size - space.size,
    groups: groups.map((code, group) => ({
      name: by.names[code],
      rows: design.sizes[group],
      dispersion: spreads[group] * space.spec.unit,
    })),
    permanova: result,
    leastP,
    dispersion,
    pairs: tested.map((pair, index) => ({ ...pair, adjustedP: adjustedPs[index] })),
  };
  const cautions = cautionsFor(test, { fixed: pairs.length - tested.length, small });
  return { ...test, cautions: [...cautions, ...groupDepthCautions(executor.source, space, by, seed)] };
}

// The test of dispersion (Anderson 2006): an ANOVA of the rows' distances to their groups' medians.

function groupMeans(values: Float64Array, { codes, sizes }: Design): number[] {
  const means = sizes.map(() => 0);
  values.forEach((value, i) => (means[codes[i]] += value / sizes[codes[i]]));
  return means;
}

interface DispersionTest {
  /** As in vegan's permutest, it is the residuals of the distances that are shuffled. */
  residuals: Float64Array;
  /** From their sum of squares between the groups in each permutation. */
  result(shuffledSquares: number[]): GroupTest['dispersion'];
}

function dispersionTest(distances: Float64Array, design: Design): DispersionTest {
  const means = groupMeans(distances, design);
  const residuals = sharedDoubles(distances.length);
  distances.forEach((distance, i) => (residuals[i] = distance - means[design.codes[i]]));
  const mean = dot(means, design.sizes) / distances.length;
  const centered = distances.map((distance) => distance - mean);
  const between = squaresBetween(centered, design.codes, design.sizes);
  const left = dot(residuals, residuals);
  const f = left > TIE * dot(distances, distances) ? fRatio(between, left, design) : null;
  return {
    residuals,
    result(shuffledSquares) {
      const asLarge = shuffledSquares.filter((squares) => squares / left >= between / (between + left) - TIE);
      return { f, p: f === null ? null : (1 + asLarge.length) / (1 + shuffledSquares.length) };
    },
  };
}

/** A group of up to so many rows lies clearly closer to its own median than to the true one. */
const SMALL_GROUP = 5;

interface PairCounts {
  /** Pairs that no shuffle changes. They are left out. */
  fixed: number;
  /** Pairs whose p cannot be significant. */
  small: number;
}

function cautionsFor(
  { groups, dispersion, pairs }: Omit<GroupTest, 'cautions'>,
  { fixed, small }: PairCounts,
): string[] {
  const lone = groups.filter(({ rows }) => rows === 1).map(({ name }) => name);
  const sizes = groups.map(({ rows }) => rows).filter((rows) => rows > 1);
  const smallest = Math.min(...sizes);
  const isBiased =
    smallest <= SMALL_GROUP && Math.max(...sizes) > smallest && (dispersion.p ?? 1) <= SIGNIFICANT;
  return [
    lone.length > 0 && `The test of dispersion leaves out groups of one row: ${listed(lone)}.`,
    isBiased &&
      `A group of ${smallest} rows seems tighter than it is, so unequal sizes may be why the spreads differ.`,
    fixed > 0 && `Left out ${counted(fixed, 'pair')} of groups that no shuffle can mix.`,
    small > 0 &&
      groups.length > 2 &&
      `For ${grouped(small)} of ${counted(pairs.length, 'pair')}, there are too few rows for a p of ${SIGNIFICANT} or less.`,
  ].filter((caution) => caution !== false);
}
