// How far a map is from exact classical MDS, told from the exact MDS of weighted probe rows.
import { allEigen, roughEigen } from '../../linalg/eigen';
import { addScaled, copyOf, dot, entry, matrixOf, rowOf, transpose, type Matrix } from '../../linalg/matrix';
import { misfit } from '../../linalg/procrustes';
import { columnProducts, multiply, rowProducts } from '../../linalg/products';
import { withScratch } from '../../linalg/scratch';
import { LOADED_VALUES, positiveAxes, scaleColumns, squaresAmong } from '../classical';
import type { MethodContext } from '../methods/method';
import { runOnce, type Task } from '../passes/executor';
import { createRandom, STREAMS } from '../passes/random';
import { readAxes } from '../space/axes';
import { rowsAt } from '../space/members';
import { openSpace } from '../space/open-space';
import { drawProbes, weighted, weightedMeans, type Probes } from '../space/probes';
import type { Space, SpaceSpec } from '../space/space';
import type { Finish } from './finishing';

const JUDGED_AXES = 2;
/** The probes' own error must be small beside the method's, so they outnumber its sample. */
const PROBES_PER_SAMPLE_ROW = 16;
const PROBE_VALUES = 2 ** 21;
/** Without a shortcut all their pairs are measured, which may cost this share of what the method measured. */
const PAIR_SHARE = 0.07;
const PAIRED_PROBES = { fewest: 500, most: 3000 };
/** From this many probes to a column, it is quicker to judge a few rows that stand for them. */
const CONDENSED_FROM = 32;

export interface Verdict {
  error: number;
  /** Axes, from 0, along which rows lie closer together the farther apart the map shows them. */
  negativeAxes: number[];
}

function probeCount({ space, size }: MethodContext): number {
  const { fewest, most } = PAIRED_PROBES;
  const wanted = space.shortcut
    ? Math.max(most, PROBES_PER_SAMPLE_ROW * size)
    : Math.min(most, Math.max(fewest, size, Math.sqrt(2 * PAIR_SHARE * space.size * size)));
  return Math.floor(Math.min(wanted, Math.max(2 * size, PROBE_VALUES / space.width)));
}

interface Products {
  /** The weighted probes on the map, or a few rows that stand for them. */
  points: Matrix;
  /** Multiplies vectors, as rows, by the inner products of those same rows in the space. It holds scratch. */
  times(vectors: Matrix): Matrix;
}

/** As many rows as the two have columns together, with the same products within each and between them. */
function condensed(rows: Matrix, points: Matrix): [Matrix, Matrix] {
  const width = rows.columns + points.columns;
  const [own, between, others] = [
    columnProducts(rows, rows),
    columnProducts(points, rows),
    columnProducts(points, points),
  ];
  const product = (i: number, j: number): number => {
    if (i < j) return product(j, i);
    if (i < rows.columns) return entry(own, i, j);
    return j < rows.columns
      ? entry(between, i - rows.columns, j)
      : entry(others, i - rows.columns, j - rows.columns);
  };
  // Columns of length 1, so that a faint axis keeps its digits.
  const lengths = Array.from({ length: width }, (_, j) => Math.sqrt(product(j, j)));
  const { values, vectors } = allEigen(
    matrixOf(width, width, (i, j) => product(i, j) / (lengths[i] * lengths[j] || 1)),
  );
  const part = (first: number, count: number): Matrix =>
    matrixOf(
      width,
      count,
      (i, j) => Math.sqrt(Math.max(0, values[i])) * entry(vectors, i, first + j) * lengths[first + j],
    );
  return [part(0, rows.columns), part(rows.columns, points.columns)];
}

function innerProducts(space: Space, { positions, weights }: Probes, onMap: Matrix): Products {
  if (space.shortcut && positions.length * space.width <= 4 * LOADED_VALUES) {
    const all = space.load(positions);
    weighted(all, weights, all);
    const isTall = all.rows >= CONDENSED_FROM * (all.columns + onMap.columns);
    const [rows, points] = isTall ? condensed(all, onMap) : [all, onMap];
    return { points, times: (vectors) => transpose(rowProducts(rows, multiply(vectors, rows))) };
  }
  const q = squaresAmong(space, positions);
  const means = weightedMeans(q, weights);
  const grand = dot(means, weights);
  const roots = weights.map(Math.sqrt);
  for (let i = 0, at = 0; i < q.rows; i++) {
    for (let j = 0; j < q.rows; j++, at++)
      q.data[at] = -0.5 * roots[i] * roots[j] * (q.data[at] - means[i] - means[j] + grand);
  }
  return { points: onMap, times: (vectors) => transpose(rowProducts(q, vectors)) };
}

/**
 * Along the map's own axes the variances of all rows are known, and the probes' differ from them by chance.
 * That alone would turn the probes' axes. So the probes are stretched until they agree: vectors gain
 * `change` times their products with `basis`, which takes `points` to `fitted`.
 */
function calibration(points: Matrix, variances: number[]): { fitted: Matrix; basis: Matrix; change: Matrix } {
  const dims = points.columns;
  const lengths = Float64Array.from(variances, Math.sqrt);
  const standard = scaleColumns(copyOf(points), lengths, (length) => 1 / length);
  const { eigenvalues, directions } = positiveAxes(allEigen(columnProducts(standard, standard)), dims);
  const power = (exponent: number): Matrix =>
    rowProducts(
      scaleColumns(copyOf(directions), eigenvalues, (value) => value ** exponent),
      directions,
    );
  const whitened = multiply(standard, power(-0.5));
  const change = copyOf(whitened);
  addScaled(change.data, -1, standard.data);
  return {
    fitted: scaleColumns(whitened, lengths, (length) => length),
    basis: multiply(standard, power(-1)),
    change,
  };
}

type ProbeContext = Pick<MethodContext, 'axes' | 'eccentricity'> & {
  spec: SpaceSpec;
  count: number;
  seed: number;
};

/** Probes, with the coordinates that the method gave them. */
export interface PlacedProbes extends Probes {
  placed: Matrix;
}

export const probeTask: Task<ProbeContext, PlacedProbes> = {
  name: 'probe',
  run(_source, { spec, axes, eccentricity, count, seed }) {
    const probes = drawProbes(eccentricity, count, createRandom(seed, STREAMS.probes));
    return { ...probes, placed: withScratch(() => copyOf(readAxes(axes, rowsAt(spec, probes.positions)))) };
  },
};

/** Call it before the axes are finished. */
export function placeProbes(mds: MethodContext, seed: number): Promise<PlacedProbes> {
  const { executor, space, axes, eccentricity } = mds;
  return runOnce(executor, probeTask, { spec: space.spec, axes, eccentricity, count: probeCount(mds), seed });
}

export const judgeTask: Task<{ spec: SpaceSpec; probes: PlacedProbes; finish: Finish }, Verdict> = {
  name: 'judge',
  run: (source, { spec, probes, finish }) => judge(openSpace(source, spec), probes, finish),
};

function judge(space: Space, probes: PlacedProbes, { rotation, variances }: Finish): Verdict {
  const judged = Math.min(JUDGED_AXES, rotation.rows);
  return withScratch(() => {
    const onMap = weighted(multiply(probes.placed, rotation), probes.weights);
    const { points, times } = innerProducts(space, probes, onMap);
    const { fitted, basis, change } = calibration(points, variances);
    const stretched = (vectors: Matrix, from: Matrix, to: Matrix): Matrix => {
      const sum = rowProducts(multiply(vectors, from), to);
      addScaled(sum.data, 1, vectors.data);
      return sum;
    };
    const apply = (vectors: Matrix): Matrix =>
      stretched(times(stretched(vectors, change, basis)), basis, change);
    const { eigenvalues, directions } = positiveAxes(roughEigen(apply, transpose(fitted), judged), judged);
    const own = matrixOf(fitted.rows, judged, (i, j) => (j < fitted.columns ? entry(fitted, i, j) : 0));
    return {
      error: misfit(own, scaleColumns(directions, eigenvalues, Math.sqrt)),
      negativeAxes: space.shortcut ? [] : negativeAxes(transpose(points), times),
    };
  });
}

/** A true axis x has x'Qx = |x|^4. One that belongs to a negative eigenvalue has about minus that. */
function negativeAxes(axes: Matrix, times: (vectors: Matrix) => Matrix): number[] {
  const images = times(axes);
  return Array.from({ length: axes.rows }, (_, axis) => axis).filter((axis) => {
    const x = rowOf(axes, axis);
    return dot(x, rowOf(images, axis)) < -0.1 * dot(x, x) ** 2;
  });
}
