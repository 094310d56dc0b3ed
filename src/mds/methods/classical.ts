// Exact classical MDS. With a shortcut it is PCA and affordable at any number of rows.
import { copyOf, type Matrix } from '../../linalg/matrix';
import { withScratch } from '../../linalg/scratch';
import { positiveAxes, scaleColumns, triangulation, type Placer } from '../classical';
import { chunksOf } from '../passes/chunks';
import { allRows } from '../passes/random';
import { writeAxes } from '../space/axes';
import { rowsAt } from '../space/members';
import { interpolateFrom } from './interpolation';
import type { Method, MethodContext, RawEmbedding } from './method';
import { withInnerProducts } from './steps/all-distances';
import { placeAll } from './steps/place-all';
import { FEW_ROWS, principalAxes } from './steps/principal-axes';
import { iterate } from './steps/scatter';

/** Few rows are decomposed as one block, up to this many values. */
const BLOCK_VALUES = 2 ** 24;
/** The exact rule for new rows holds every row, so beyond this many a model makes do with a sample. */
const RULE_ROWS = 10_000;

async function principalComponents(mds: MethodContext): Promise<Omit<RawEmbedding, 'sample'>> {
  const { space, dims } = mds;
  const { mean: center, variance } = mds.spread!;
  const { eigenvalues, directions } = positiveAxes(await principalAxes(mds, center), dims);
  const placer = { center, weights: directions, shift: new Float64Array(dims) };
  const estimate = { eigenvalues: eigenvalues.map((value) => value / space.size), total: variance };
  // An exact map is not judged, so no probes are drawn by eccentricity.
  return placeAll({ ...mds, eccentricity: undefined }, placer, estimate);
}

async function principalCoordinates(mds: MethodContext): Promise<Omit<RawEmbedding, 'sample'>> {
  const { space, dims } = mds;
  const everyRow = { start: 0, count: space.size };
  const { eigenvalues, directions, means } = await withInnerProducts(mds, async (apply, means) => ({
    ...positiveAxes(await iterate(mds, apply, space.size), dims),
    means,
  }));
  const scaled = (power: number): Matrix =>
    scaleColumns(copyOf(directions), eigenvalues, (value) => value ** power);
  const total = means.reduce((sum, mean) => sum + mean, 0) / space.size / 2;
  const estimate = { eigenvalues: eigenvalues.map((value) => value / space.size), total };
  mds.estimated(estimate);
  writeAxes(mds.axes, rowsAt(space.spec, everyRow), scaled(0.5));
  mds.placed(everyRow);
  const placer = (): Placer =>
    withScratch(() => triangulation(space, space.load(everyRow), means, scaled(-0.5)));
  return {
    ...estimate,
    ...(space.size <= RULE_ROWS && { placer }),
    partitions: chunksOf(space.size, space.width, 64).count,
  };
}

export const classical: Method = {
  keepsDistances: true,
  usesScatter: true,
  async embed(mds) {
    const { size, width, shortcut } = mds.space;
    const asBlock = size <= FEW_ROWS && (!shortcut || (size < width && size * width <= BLOCK_VALUES));
    const raw = asBlock
      ? await interpolateFrom(mds, allRows(size))
      : await (shortcut ? principalComponents : principalCoordinates)(mds);
    return {
      ...raw,
      sample: new Uint32Array(0),
      anchors: shortcut ? undefined : allRows(size),
      exact: true,
    };
  },
};
