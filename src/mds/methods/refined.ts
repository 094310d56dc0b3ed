// Interpolation in which every row has a say in the axes. Rows are interpolated onto half as many axes as the
// sample has rows, those of negative eigenvalues included, and the map is the exact MDS of the result.
import { allEigen, topEigen } from '../../linalg/eigen';
import { copyOf, entry, matrixOf, transpose, type Matrix } from '../../linalg/matrix';
import { columnProducts, multiply } from '../../linalg/products';
import { centerColumns, columnMeans, doubleCenter, rowSums } from '../../linalg/rows';
import { withScratch } from '../../linalg/scratch';
import { chunkAt, chunksOf, type Chunks } from '../passes/chunks';
import type { Task } from '../passes/executor';
import { drawRows, shuffle } from '../passes/random';
import { openSpace } from '../space/open-space';
import { Smallest } from '../space/smallest';
import { forEachTile, type SpaceSpec } from '../space/space';
import { positiveAxes, scaleColumns } from './steps/block-mds';
import { AFFORDABLE_WORK, type Method, type MethodContext } from './steps/method';
import { placeAll } from './steps/place-all';
import { triangulation } from './steps/placer';
import { misfit } from './steps/procrustes';
import { searchAmong } from './steps/sampling';
import { scatterOf } from './steps/scatter';

const LARGEST_DEFAULT = 1000;
/** Rare rows are found by their distances from so many random ones. */
const SCOUTS = 16;
/** This share of the sample is kept for far rows, chosen among so many times as many. */
const FAR_SHARE = 0.05;
const CANDIDATES = 10;
/** Dividing by an eigenvalue below this share of the largest would magnify rounding. */
const SMALLEST_EIGENVALUE = 1e-7;

export const farRowsTask: Task<{ spec: SpaceSpec; chunks: Chunks; scouts: Matrix; count: number }, Pick<Smallest, 'ids' | 'scores'>> = {
  name: 'farRows',
  run(source, { spec, chunks, scouts, count }, index) {
    const space = openSpace(source, spec);
    const farthest = new Smallest(count);
    forEachTile(space, chunkAt(chunks, index), (block, { start }) =>
      rowSums(space.squaredDistances(block, scouts)).forEach((sum, i) => farthest.offer(start + i, -sum)),
    );
    return { ids: farthest.ids, scores: farthest.scores };
  },
};

/** Far rows, which a random sample would miss, and then random ones in random order. */
async function sampleWithFarRows(mds: MethodContext): Promise<{ sample: Uint32Array; farRows: number }> {
  const { space, random, size } = mds;
  const wanted = Math.ceil(FAR_SHARE * size);
  const count = CANDIDATES * wanted;
  const scouts = withScratch(() => copyOf(space.load(drawRows(random, space.size, SCOUTS))));
  const chunks = chunksOf(space.size, space.width, 16);
  const farthest = new Smallest(count);
  const advance = mds.step('Looking for rare rows', 0.18);
  await mds.executor.run({
    task: farRowsTask,
    context: { spec: space.spec, chunks, scouts, count },
    count: chunks.count,
    onResult({ ids, scores }, index) {
      ids.forEach((id, i) => farthest.offer(id, scores[i]));
      advance(index + 1, chunks.count);
    },
  });
  const far = searchAmong(mds, Uint32Array.from(farthest.ids).sort(), 'maxmin', wanted);
  const others = drawRows(random, space.size, size);
  shuffle(random, others);
  return { sample: Uint32Array.from(new Set([...far, ...others])).slice(0, size), farRows: far.length };
}

/**
 * The weights G of `triangulation`, from the squared distances among some rows of the sample and the scatter
 * of all rows' squared distances to those. With Y the interpolated rows and S the signs of their axes, the
 * eigenvectors of YSY' follow from those of R'SR, where RR' is Y'Y.
 */
function axesFrom(distances: Matrix, scatter: Matrix, dims: number): { g: Matrix; eigenvalues: Float64Array } {
  const q = copyOf(distances);
  doubleCenter(q, -0.5);
  const { values, vectors } = allEigen(q);
  const sizes = values.map(Math.abs);
  const bySize = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]);
  const kept = bySize.slice(0, Math.max(dims, q.rows >> 1)).filter((axis, rank) => rank === 0 || sizes[axis] > SMALLEST_EIGENVALUE * sizes[bySize[0]]);
  const onto = matrixOf(q.rows, kept.length, (i, j) => sizes[kept[j]] && entry(vectors, kept[j], i) / Math.sqrt(sizes[kept[j]]));
  centerColumns(onto);

  const spread = positiveAxes(allEigen(columnProducts(onto, multiply(scatter, onto))), kept.length);
  // A quarter, since Y is minus half of the distances times `onto`.
  const root = scaleColumns(spread.directions, spread.eigenvalues, (value) => Math.sqrt(value / 4));
  const signed = matrixOf(root.rows, root.columns, (i, j) => Math.sign(values[kept[i]]) * entry(root, i, j));
  const { eigenvalues, directions } = positiveAxes(topEigen(columnProducts(root, signed), dims), dims);
  const g = multiply(onto, multiply(signed, directions));
  return { g: scaleColumns(g, eigenvalues, (value) => 1 / Math.sqrt(value)), eigenvalues };
}

/** The misfit of the first two axes against those that a part of the sample gives. It needs no pass. */
function gapToPart(part: number[], distances: Matrix, scatter: Matrix, g: Matrix): number {
  const axes = Math.min(2, g.columns);
  const within = (of: Matrix): Matrix => matrixOf(part.length, part.length, (i, j) => entry(of, part[i], part[j]));
  const other = axesFrom(within(distances), within(scatter), axes).g;
  const both = matrixOf(g.rows, 2 * axes, (i, j) => (j < axes ? entry(g, i, j) : 0));
  part.forEach((row, i) => both.data.set(other.data.subarray(i * axes, (i + 1) * axes), (2 * row + 1) * axes));
  // A few rows with the same products as all rows have on both maps.
  const joint = positiveAxes(allEigen(columnProducts(both, multiply(scatter, both))), 2 * axes);
  const rows = transpose(scaleColumns(joint.directions, joint.eigenvalues, Math.sqrt));
  const [whole, partial] = [0, axes].map((first) => matrixOf(rows.rows, axes, (i, j) => entry(rows, i, first + j)));
  return misfit(partial, whole);
}

export const refined: Method = {
  size: { least: 250, perAxis: 10 },
  sizeFor(least, { size: rows, width }) {
    // Each row is measured against the sample twice, and adds to the scatter of those distances.
    const affordable = Math.sqrt(4 * width ** 2 + (2 * AFFORDABLE_WORK) / rows) - 2 * width;
    return Math.max(least, Math.min(LARGEST_DEFAULT, 50 * Math.floor(affordable / 50)));
  },
  async embed(mds) {
    const { space, dims } = mds;
    const { sample, farRows } = await sampleWithFarRows(mds);
    const rows = withScratch(() => copyOf(space.load(sample)));
    const distances = withScratch(() => copyOf(space.squaredDistances(rows, rows)));
    const { scatter, means } = await scatterOf(mds, { vantage: { sample: rows }, near: columnMeans(distances) });
    const { g, eigenvalues } = axesFrom(distances, scatter, dims);
    const half = [...sample.keys()].slice(0, Math.ceil((sample.length + farRows) / 2));
    const error = gapToPart(half, distances, scatter, g);

    if (mds.spread) centerColumns(rows);
    const placer = triangulation(space, rows, mds.spread?.mean ?? means, g);
    const usual = means.subarray(farRows);
    const total = mds.spread?.variance ?? usual.reduce((sum, mean) => sum + mean, 0) / usual.length / 2;
    const estimate = { eigenvalues: eigenvalues.map((value) => value / space.size), total };
    return { ...(await placeAll(mds, placer, estimate)), sample, error };
  },
};
