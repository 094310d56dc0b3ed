// Without a shortcut, the tests hold the squared distance between every two rows.
import { allEigen } from '../../linalg/eigen';
import {
  addScaled,
  matrixOf,
  rowOf,
  rowsOf,
  scratchMatrix,
  transpose,
  type Matrix,
} from '../../linalg/matrix';
import { multiply } from '../../linalg/products';
import { doubleCenter } from '../../linalg/rows';
import { withScratch } from '../../linalg/scratch';
import { SUBSET_VALUES, SubsetSums } from '../../linalg/subsets';
import { tileRows, tilesOf } from '../passes/chunks';
import type { Executor, Task } from '../passes/executor';
import { sharedBytes, sharedDoubles } from '../passes/shared-arrays';
import { openSpace } from '../space/open-space';
import { measurerFrom, rowCost } from '../space/ruler';
import type { Space, SpaceSpec } from '../space/space';
import {
  arrangementsAt,
  squaresToMedians,
  sumsOverTrend,
  type Design,
  type Geometry,
  type Trend,
} from './design';

/** Their triangle of distances fills one buffer of 900 MB. */
export const MOST_TESTED_ROWS = 15_000;
/** Up to this many rows, all axes are computed for the medians. */
const DECOMPOSED_ROWS = 1000;
const BAND_ROWS = 256;
const BATCH = 1024;

/** The triangle holds row after row, each with its distances to the rows before it. */
const rowStart = (row: number): number => (row * (row - 1)) / 2;

export const triangleTask: Task<{ spec: SpaceSpec; triangle: Float64Array; bands: number }, void> = {
  name: 'triangle',
  run(source, { spec, triangle, bands }, index) {
    const space = openSpace(source, spec);
    // The longest bands go first, so that no worker is left alone with one.
    const first = (bands - 1 - index) * BAND_ROWS;
    const end = Math.min(space.size, first + BAND_ROWS);
    withScratch(() => {
      const band = { start: first, count: end - first };
      const squaresTo = measurerFrom(space, band);
      const length = space.width === 1 ? end : tileRows(rowCost(space));
      for (const tile of tilesOf(end, length)) {
        withScratch(() => {
          const { data } = squaresTo(tile);
          for (let row = Math.max(first, tile.start + 1); row < end; row++) {
            const from = (row - first) * tile.count;
            triangle.set(
              data.subarray(from, from + Math.min(tile.count, row - tile.start)),
              rowStart(row) + tile.start,
            );
          }
        });
      }
    });
  },
};

interface WithinContext {
  triangle: Float64Array;
  design: Design;
  /** The groups of each row in all arrangements, row after row. */
  byRow: Uint8Array;
}

/** For one strip of columns: the sums of squares within groups, and the plain sum of all its squares. */
export const withinTask: Task<WithinContext, { within: Float64Array; squares: number }> = {
  name: 'within',
  run: (_source, { triangle, design: { positions, sizes }, byRow }, strip) =>
    withScratch(() => {
      const count = byRow.length / positions.length;
      const first = strip * SUBSET_VALUES;
      const end = Math.min(positions.length, first + SUBSET_VALUES);
      const subsets = new SubsetSums(
        byRow.subarray(first * count, end * count),
        count,
        Float64Array.from(sizes, (size) => 1 / size),
      );
      const { values } = subsets;
      let squares = 0;
      for (let i = first + 1; i < positions.length; i++) {
        const start = rowStart(positions[i]);
        for (let j = first, last = Math.min(end, i); j < last; j++)
          squares += values[j - first] = triangle[start + positions[j]];
        subsets.add(byRow.subarray(i * count, (i + 1) * count));
      }
      return { within: subsets.sums.slice(), squares };
    }),
};

/** For centered x, x'Qx is minus the sum over pairs of both rows' x times their squared distance. */
export const trendPairsTask: Task<{ triangle: Float64Array; trend: Trend }, number[]> = {
  name: 'trendPairs',
  run: (_source, { triangle, trend }, index) =>
    withScratch(() => {
      const arranged = arrangementsAt(trend, index);
      const sums = new Array<number>(arranged.columns).fill(0);
      for (const { start, count } of tilesOf(arranged.rows, BAND_ROWS)) {
        withScratch(() => {
          const band = scratchMatrix(count, start + count);
          band.data.fill(0);
          for (let i = 0; i < count; i++)
            rowOf(band, i).set(triangle.subarray(rowStart(start + i), rowStart(start + i + 1)));
          const own = rowsOf(arranged, start, start + count).data;
          multiply(band, rowsOf(arranged, 0, band.columns)).data.forEach(
            (sum, at) => (sums[at % sums.length] -= sum * own[at]),
          );
        });
      }
      return sums;
    }),
};

/** From coordinates, with one row per row of the design. */
function squaresFromPoints(
  { codes, sizes }: Design,
  { columns, data }: Matrix,
  weights: Float64Array,
): Float64Array {
  const means = new Float64Array(sizes.length * columns);
  for (let i = 0, at = 0; i < codes.length; i++)
    for (let j = 0; j < columns; j++) means[codes[i] * columns + j] += weights[i] * data[at++];
  const squares = new Float64Array(codes.length);
  for (let i = 0, at = 0; i < codes.length; i++)
    for (let j = 0; j < columns; j++) squares[i] += (data[at++] - means[codes[i] * columns + j]) ** 2;
  return squares;
}

/** Anderson (2006): the real and the imaginary axes each have their median, and the second's part is subtracted. */
async function squaresOnAllAxes(design: Design, triangle: Float64Array): Promise<Float64Array> {
  const { positions } = design;
  const q = matrixOf(positions.length, positions.length, (i, j) =>
    i === j ? 0 : triangle[rowStart(positions[Math.max(i, j)]) + positions[Math.min(i, j)]],
  );
  doubleCenter(q, -0.5);
  const { values, vectors } = allEigen(q);
  const byRow = transpose(vectors);
  const squares = new Float64Array(positions.length);
  for (const sign of [1, -1]) {
    const axes = [...values.keys()].filter((axis) => sign * values[axis] > 1e-12 * values[0]);
    const points = matrixOf(
      q.rows,
      axes.length,
      (i, j) => byRow.data[i * q.rows + axes[j]] * Math.sqrt(sign * values[axes[j]]),
    );
    const part = await squaresToMedians(design, (weights) => squaresFromPoints(design, points, weights));
    addScaled(squares, sign, part);
  }
  return squares;
}

/** The same from the distances within each group, with one median for the axes of both kinds. */
function squaresFromDistances(
  { positions, codes, sizes }: Design,
  triangle: Float64Array,
): (weights: Float64Array) => Float64Array {
  const places = sizes.map((_, group) => Uint32Array.from(codes.keys()).filter((i) => codes[i] === group));
  return (weights) => {
    const squares = new Float64Array(codes.length);
    for (const own of places) {
      const [columns, shares] = [own.map((i) => positions[i]), Float64Array.from(own, (i) => weights[i])];
      const means = new Float64Array(own.length);
      for (let i = 1; i < own.length; i++) {
        let sum = 0;
        for (let j = 0, start = rowStart(columns[i]); j < i; j++) {
          const square = triangle[start + columns[j]];
          sum += shares[j] * square;
          means[j] += shares[i] * square;
        }
        means[i] += sum;
      }
      const spread = means.reduce((sum, mean, i) => sum + shares[i] * mean, 0) / 2;
      own.forEach((place, i) => (squares[place] = means[i] - spread));
    }
    return squares;
  };
}

export async function geometryByDistances(
  executor: Executor,
  space: Space,
  onProgress: (done: number, total: number) => void,
): Promise<Geometry> {
  const triangle = sharedDoubles(rowStart(space.size));
  const bands = Math.ceil(space.size / BAND_ROWS);
  await executor.run({
    task: triangleTask,
    context: { spec: space.spec, triangle, bands },
    count: bands,
    onResult: (_, index) => onProgress(index + 1, bands),
  });
  // One buffer serves every pair of groups, since shared memory is freed late.
  const held = sharedBytes(BATCH * space.size);
  return {
    batch: () => BATCH,

    trendSquares: (trend, onProgress) =>
      sumsOverTrend(executor, trendPairsTask, { triangle, trend }, onProgress),

    async withinSquares(design, labels, onProgress) {
      const rows = design.codes.length;
      const within = new Float64Array(labels.length / rows);
      const byRow = held.subarray(0, labels.length);
      for (let p = 0, count = within.length; p < count; p++)
        for (let i = 0; i < rows; i++) byRow[i * count + p] = labels[p * rows + i];
      let total = 0;
      const strips = Math.ceil(rows / SUBSET_VALUES);
      await executor.run({
        task: withinTask,
        context: { triangle, design, byRow },
        count: strips,
        onResult(part, strip) {
          addScaled(within, 1, part.within);
          total += part.squares / rows;
          onProgress(1 - (1 - (strip + 1) / strips) ** 2);
        },
      });
      return { within, total };
    },

    async distancesToMedians(design) {
      const squares = await (design.codes.length <= DECOMPOSED_ROWS
        ? squaresOnAllAxes(design, triangle)
        : squaresToMedians(design, squaresFromDistances(design, triangle), { floor: 0.01, steps: 12 }));
      return squares.map((square) => Math.sqrt(Math.max(0, square)));
    },
  };
}
