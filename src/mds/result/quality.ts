import type { Quality } from '../../contract/summary';
import { rowOf, scratchMatrix, type Matrix } from '../../linalg/matrix';
import { pairwise } from '../../linalg/products';
import { withScratch } from '../../linalg/scratch';
import { squaresAmong } from '../classical';
import { nearestInTiles, neighborsTask, searchAll, searchFor, type Search } from '../graph/exact';
import { chunkAt, chunksOf, tilesOf, type Chunks, type RowRange } from '../passes/chunks';
import { runChunks, type Executor, type Task } from '../passes/executor';
import { createRandom, drawRows, STREAMS } from '../passes/random';
import { pointsAt } from '../space/axes';
import { rowAt } from '../space/members';
import { openSpace } from '../space/open-space';
import { forEachMeasured, rowCost, rulerTo } from '../space/ruler';
import { Smallest, type Found } from '../space/smallest';
import type { Space, SpaceSpec } from '../space/space';

export const QUALITY_ROWS = 1000;
export const NEIGHBORS = 10;
const SHEPARD_PAIRS = 5000;
/** Distances this close count as a tie. */
export const TIE = 1e-9;

export interface MeasuredQuality {
  quality: Quality;
  /** Some of the pairs' distances, for a Shepard diagram. */
  original: Float64Array;
  embedded: Float64Array;
}

const squaredGaps = (a: Matrix, b: Matrix): Matrix =>
  pairwise('sumSquaredGaps', a, b, scratchMatrix(a.rows, b.rows));

/** Among few rows, half of the others count as a row's neighbors. */
const neighborsAmong = (rows: number): number => Math.min(NEIGHBORS, Math.ceil((rows - 1) / 2));

/** Compares distances before and after, among a sample that depends on the seed and not on the method. */
export function measureQuality(space: Space, axes: Float64Array[], seed: number): MeasuredQuality {
  const random = createRandom(seed, STREAMS.quality);
  const positions = drawRows(random, space.size, QUALITY_ROWS);
  const { unit } = space.spec;
  return withScratch(() => {
    const points = pointsAt(space.spec, axes, positions);
    const before = squaresAmong(space, positions);
    const after = squaredGaps(points, points);
    const [original, embedded] = [distinctPairs(before), distinctPairs(after)];
    const neighbors = neighborsAmong(positions.length);
    const shown = drawRows(random, original.length, SHEPARD_PAIRS);
    return {
      quality: {
        ...compareDistances(original, embedded),
        neighborhoodPreservation: preservation(before, after, neighbors),
        pairs: original.length,
        neighbors,
        sampledRows: positions.length,
      },
      original: Float64Array.from(shown, (pair) => original[pair] * unit),
      embedded: Float64Array.from(shown, (pair) => embedded[pair] * unit),
    };
  });
}

function distinctPairs({ rows, data }: Matrix): Float64Array {
  const distances = new Float64Array((rows * (rows - 1)) / 2);
  for (let i = 0, at = 0; i < rows; i++)
    for (let j = 0; j < i; j++) distances[at++] = Math.sqrt(data[i * rows + j]);
  return distances;
}

function mean(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

function compareDistances(
  original: Float64Array,
  embedded: Float64Array,
): Pick<Quality, 'stress' | 'distanceCorrelation'> {
  const [originalMean, embeddedMean] = [mean(original), mean(embedded)];
  let errors = 0;
  let sizes = 0;
  let joint = 0;
  let originalSpread = 0;
  let embeddedSpread = 0;
  for (let i = 0; i < original.length; i++) {
    const a = original[i] - originalMean;
    const b = embedded[i] - embeddedMean;
    errors += (original[i] - embedded[i]) ** 2;
    sizes += original[i] ** 2;
    joint += a * b;
    originalSpread += a * a;
    embeddedSpread += b * b;
  }
  const varies = Math.min(originalSpread, embeddedSpread) > TIE * TIE * sizes;
  return {
    stress: sizes > 0 ? Math.sqrt(errors / sizes) : 0,
    distanceCorrelation: varies ? Math.min(1, joint / Math.sqrt(originalSpread * embeddedSpread)) : null,
  };
}

function nearest(distances: Float64Array, self: number, count: number): Smallest {
  const found = new Smallest(count);
  for (let j = 0; j < distances.length; j++) if (j !== self) found.offer(j, distances[j]);
  return found;
}

/** A neighbor on the map counts if it was no farther than the last of the original neighbors. */
function preservation(before: Matrix, after: Matrix, count: number): number {
  if (count === 0) return 1;
  let kept = 0;
  for (let i = 0; i < before.rows; i++) {
    const original = rowOf(before, i);
    const bar = nearest(original, i, count).scores[count - 1] * (1 + TIE);
    kept += nearest(rowOf(after, i), i, count).ids.filter((j) => original[j] <= bar).length;
  }
  return kept / count / before.rows;
}

// How well a picture of a few axes shows the rows, judged against all rows and not among a sample.

/** Each judged row costs a search of all rows, so large tables have fewer. */
const JUDGED = { most: 1000, fewest: 30, work: 1e10, values: 2 ** 22 };
/** A row's error is measured against this many others. */
const WITNESSES = 64;

export const mapNeighborsTask: Task<Search & { axes: Float64Array[] }, Found[]> = {
  name: 'mapNeighbors',
  run: (_source, { spec, chunks, axes, targets, count }, index) =>
    withScratch(() => {
      const queries = pointsAt(spec, axes, targets);
      const squaresOf = (tile: RowRange): Matrix => squaredGaps(pointsAt(spec, axes, tile), queries);
      return nearestInTiles(tilesOf(chunkAt(chunks, index), 256), squaresOf, targets, count);
    }),
};

interface ErrorContext {
  spec: SpaceSpec;
  chunks: Chunks;
  axes: Float64Array[];
  witnesses: Uint32Array;
}

export const rowErrorsTask: Task<ErrorContext, Float32Array> = {
  name: 'rowErrors',
  run(source, { spec, chunks, axes, witnesses }, index) {
    const space = openSpace(source, spec);
    const chunk = chunkAt(chunks, index);
    const errors = new Float32Array(chunk.count);
    const measure = (original: Matrix, points: Matrix, tile: RowRange): void => {
      const shown = squaredGaps(pointsAt(spec, axes, tile), points).data;
      for (let i = 0, at = 0; i < tile.count; i++) {
        let [gaps, sizes] = [0, 0];
        for (let j = 0; j < original.columns; j++, at++) {
          gaps += (Math.sqrt(original.data[at]) - Math.sqrt(shown[at])) ** 2;
          sizes += original.data[at];
        }
        errors[tile.start - chunk.start + i] = sizes > 0 ? Math.sqrt(gaps / sizes) : 0;
      }
    };
    withScratch(() => {
      const [ruler, points] = [rulerTo(space, witnesses), pointsAt(spec, axes, witnesses)];
      forEachMeasured(ruler, chunk, (original, tile) => measure(original, points, tile));
    });
    return errors;
  },
};

/**
 * Judges any coordinates of a space's rows, which are one shared array per axis, by the table's rows. Each
 * embedding has one. Its first judgment finds some rows' true neighbors, and later ones reuse them.
 */
export class ViewJudge {
  private original?: Promise<{ search: Search; nearest: Found[] }>;

  constructor(
    private readonly executor: Executor,
    private readonly space: Space,
    private readonly seed: number,
  ) {}

  /** As `measureQuality`, but the neighbors are those among all rows, of `sampledRows` rows. */
  async quality(axes: Float64Array[]): Promise<MeasuredQuality> {
    const { executor, space } = this;
    const { search, nearest } = await (this.original ??= this.findOriginalNeighbors());
    const onMap = await searchAll(executor, mapNeighborsTask, { ...search, axes });
    // A neighbor on the map counts if it was no farther than the last of the original neighbors.
    const kept = onMap.map(({ ids }, i) =>
      withScratch(() => {
        const { data } = rulerTo(space, search.targets.subarray(i, i + 1)).from(Uint32Array.from(ids));
        return data.filter((square) => square <= nearest[i].scores.at(-1)! * (1 + TIE)).length;
      }),
    );
    const asked = search.count * kept.length;
    const measured = measureQuality(space, axes, this.seed);
    const neighborhoodPreservation = space.size > 1 ? kept.reduce((sum, count) => sum + count) / asked : 1;
    const amongAll = { neighborhoodPreservation, neighbors: search.count, sampledRows: kept.length };
    return { ...measured, quality: { ...measured.quality, ...amongAll } };
  }

  /** By the table's rows: the stress of each row's distances to some random rows. NaN where there is no point. */
  async rowErrors(axes: Float64Array[]): Promise<Float32Array> {
    const { spec, size, width } = this.space;
    const witnesses = drawRows(createRandom(this.seed, STREAMS.quality), size, WITNESSES);
    const chunks = chunksOf(size, width, 32);
    const errors = new Float32Array(axes[0].length).fill(NaN);
    await runChunks(this.executor, rowErrorsTask, { spec, chunks, axes, witnesses }, (part, index) => {
      const { start } = chunkAt(chunks, index);
      part.forEach((error, i) => (errors[rowAt(spec, start + i)] = error));
    });
    return errors;
  }

  private async findOriginalNeighbors(): Promise<{ search: Search; nearest: Found[] }> {
    const [{ size }, width] = [this.space, rowCost(this.space)];
    const affordable = Math.min(JUDGED.work / size / (width + 20), JUDGED.values / width);
    const count = Math.floor(Math.min(JUDGED.most, Math.max(JUDGED.fewest, affordable)));
    const targets = drawRows(createRandom(this.seed, STREAMS.quality), size, count);
    const search = searchFor(this.space, targets, Math.max(1, neighborsAmong(size)));
    return { search, nearest: await searchAll(this.executor, neighborsTask, search) };
  }
}
