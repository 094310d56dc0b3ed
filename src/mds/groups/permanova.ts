// PERMANOVA (Anderson 2001) with its pairwise tests, and the test of dispersion (Anderson 2006).
import { DataError, UsageError } from '../../errors';
import { MOST_GROUPS, type GroupTest, type Permanova } from '../../group-test';
import { dot } from '../../linalg/matrix';
import { counted, grouped, quoted } from '../../wording';
import type { Executor } from '../passes/executor';
import type { Step } from '../passes/listener';
import { createRandom, randomBelow, STREAMS, type Random } from '../passes/random';
import { sharedDoubles, sharedIndices } from '../passes/shared-arrays';
import type { Prepared } from '../prepare/prepare';
import { openSpace } from '../space/open-space';
import type { Space } from '../space/space';
import { geometryByDistances, MOST_TESTED_ROWS } from './by-distances';
import { geometryByMeans } from './by-means';
import { designOf, sharedBytes, shuffleTask, squaresBetween, type Design } from './design';
import type { Geometry } from './geometry';

/** More groups than this have too many pairs to read. */
const MOST_PAIRED_GROUPS = 20;
/** Sums of squares this close, as a share of the total, count as equal. */
const TIE = 1e-11;

/** A column of categories, by the table's rows. A missing value has the code `names.length`. */
export interface Factor {
  title: string;
  names: string[];
  codes: ArrayLike<number>;
}

export interface TestRequest {
  by: Factor;
  strata?: Factor;
  permutations: number;
  seed: number;
}

interface Trial {
  executor: Executor;
  geometry: Geometry;
  permutations: number;
  random: Random;
}

function checkTestedRows(rows: number): void {
  if (rows <= MOST_TESTED_ROWS) return;
  throw new UsageError(
    `With these distances a test takes at most ${counted(MOST_TESTED_ROWS, 'row')}, and there are ${grouped(rows)}. ` +
      'The Euclidean, cosine, correlation, Hellinger and Aitchison metrics have no limit.',
  );
}

/** Null where the groups have no spread within them. */
function fRatio(between: number, within: number, { sizes, codes }: Design): number | null {
  return within > TIE * (between + within)
    ? between / (sizes.length - 1) / (within / (codes.length - sizes.length))
    : null;
}

/** With `residuals`, also gives their sum of squares between the groups in each permutation. */
async function permute(
  { executor, geometry, permutations, random }: Trial,
  design: Design,
  onProgress: (share: number) => void,
  residuals?: Float64Array,
): Promise<{ result: Permanova; residualSquares: number[] }> {
  const rows = design.codes.length;
  let total = 0;
  const seeds = [0, ...Array.from({ length: permutations }, () => 1 + randomBelow(random, 2 ** 31 - 1))];
  const batch = Math.min(seeds.length, geometry.batch(design));
  const held = sharedBytes(batch * rows);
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

/** The rows of the space that have a value in every factor. */
function labeledSpace({ source }: Executor, { spec }: Space, factors: Factor[]): Space {
  const rows = sharedIndices(spec.size);
  let size = 0;
  for (let position = 0; position < spec.size; position++) {
    const row = spec.rows ? spec.rows[position] : position;
    if (factors.every(({ codes, names }) => codes[row] < names.length)) rows[size++] = row;
  }
  return openSpace(source, { ...spec, size, rows: rows.subarray(0, size) });
}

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

function isFixed({ codes, order, blockStarts }: Design): boolean {
  return blockStarts
    .subarray(1)
    .every((end, block) =>
      order.subarray(blockStarts[block], end).every((place, _, own) => codes[place] === codes[own[0]]),
    );
}

export async function testGroups(
  executor: Executor,
  prepared: Pick<Prepared, 'space' | 'spread'>,
  { by, strata, permutations, seed }: TestRequest,
  step: Step,
): Promise<GroupTest> {
  const space = labeledSpace(executor, prepared.space, strata ? [by, strata] : [by]);
  const rows = space.spec.rows!;
  const groups = groupsIn(by, rows);
  const designFor = (chosen: number[]): Design => {
    const groupOf = new Int16Array(by.names.length).fill(-1);
    chosen.forEach((code, group) => (groupOf[code] = group));
    return designOf(
      space.size,
      chosen.length,
      (i) => groupOf[by.codes[rows[i]]],
      (i) => strata?.codes[rows[i]] ?? 0,
    );
  };
  const design = designFor(groups);
  if (strata && isFixed(design)) {
    throw new DataError(
      `Every block of ${quoted(strata.title)} lies within one group of ${quoted(by.title)}, so shuffling within blocks tests nothing.`,
    );
  }
  if (!space.shortcut) checkTestedRows(space.size);
  const geometry = prepared.spread
    ? geometryByMeans(executor, space, prepared.spread.mean)
    : await geometryByDistances(executor, space, step('Measuring distances', 0.3));
  const trial = { executor, geometry, permutations, random: createRandom(seed, STREAMS.permutations) };

  // As in vegan's permutest, it is the residuals of the distances that are shuffled.
  step('Finding medians', 0.35);
  const distances = await geometry.distancesToMedians(design);
  const spreads = design.sizes.map(() => 0);
  distances.forEach((distance, i) => (spreads[design.codes[i]] += distance / design.sizes[design.codes[i]]));
  const residuals = sharedDoubles(space.size);
  distances.forEach((distance, i) => (residuals[i] = distance - spreads[design.codes[i]]));
  const mean = dot(spreads, design.sizes) / space.size;
  const between = squaresBetween(
    distances.map((distance) => distance - mean),
    design.codes,
    design.sizes,
  );
  const left = dot(residuals, residuals);

  const isPaired = groups.length > 2 && groups.length <= MOST_PAIRED_GROUPS;
  const advance = step('Shuffling groups', isPaired ? 0.6 : 1);
  const { result, residualSquares } = await permute(trial, design, (share) => advance(share, 1), residuals);
  const dispersionF = left > TIE * dot(distances, distances) ? fRatio(between, left, design) : null;
  const asLarge = residualSquares.filter(
    (squares) => squares / left >= between / (between + left) - TIE,
  ).length;

  const pairs =
    groups.length > MOST_PAIRED_GROUPS
      ? []
      : groups.flatMap((a, i) => groups.slice(i + 1).map((b) => [a, b]));
  const advancePairs = step('Comparing pairs', 1);
  const tested: Omit<GroupTest['pairs'][number], 'adjustedP'>[] = [];
  for (const [index, pair] of pairs.entries()) {
    const own = isPaired ? designFor(pair) : design;
    if (own.codes.length === 2) continue;
    const found = isPaired
      ? (await permute(trial, own, (share) => advancePairs(index + share, pairs.length))).result
      : result;
    tested.push({ a: by.names[pair[0]], b: by.names[pair[1]], rows: own.codes.length, ...found });
  }
  const adjustedPs = adjusted(tested.map(({ p }) => p));
  return {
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
    dispersion: { f: dispersionF, p: dispersionF === null ? null : (1 + asLarge) / (1 + permutations) },
    pairs: tested.map((pair, index) => ({ ...pair, adjustedP: adjustedPs[index] })),
  };
}
