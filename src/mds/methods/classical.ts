// Exact classical MDS. With a shortcut it is PCA and affordable at any number of rows.
import { topEigen } from '../../linalg/eigen';
import { withScratch } from '../../linalg/scratch';
import { allRows } from '../passes/random';
import { interpolateFrom } from './interpolation';
import { positiveAxes, scaleColumns } from './steps/block-mds';
import type { Method, MethodContext, RawEmbedding } from './steps/method';
import { innerProductOperator, iterate, scatterOperator } from './steps/operators';
import { placeAll } from './steps/place-all';
import { triangulation } from './steps/placer';
import { scatterOf } from './steps/scatter';

/** Up to here all rows are decomposed as one block. */
const BLOCK_ROWS = 1200;
const BLOCK_VALUES = 2 ** 26;
/** Beyond this many columns, passes over the rows cost less than forming their scatter matrix. */
const SCATTER_COLUMNS = 2048;

async function principalComponents(mds: MethodContext): Promise<Omit<RawEmbedding, 'sample'>> {
  const { space, dims } = mds;
  const { mean: center, variance } = mds.spread!;
  const eigen =
    space.width <= SCATTER_COLUMNS
      ? topEigen((await scatterOf(mds, { vantage: { center } })).scatter, dims)
      : await iterate(mds, scatterOperator(mds, center), space.width);
  const { eigenvalues, directions } = positiveAxes(eigen, dims);
  const placer = { center, weights: directions, shift: new Float64Array(dims) };
  return placeAll(mds, placer, {
    eigenvalues: eigenvalues.map((value) => value / space.size),
    total: variance,
  });
}

async function principalCoordinates(mds: MethodContext): Promise<Omit<RawEmbedding, 'sample'>> {
  const { space, dims } = mds;
  const { apply, means } = await innerProductOperator(mds);
  const { eigenvalues, directions } = positiveAxes(await iterate(mds, apply, space.size), dims);
  const g = scaleColumns(directions, eigenvalues, (value) => 1 / Math.sqrt(value));
  const placer = withScratch(() => triangulation(space, space.load(allRows(space.size)), means, g));
  const total = means.reduce((sum, mean) => sum + mean, 0) / space.size / 2;
  return placeAll(mds, placer, { eigenvalues: eigenvalues.map((value) => value / space.size), total });
}

export const classical: Method = {
  async embed(mds) {
    const { size, width, shortcut } = mds.space;
    const asBlock = size <= BLOCK_ROWS && (!shortcut || (size < width && size * width <= BLOCK_VALUES));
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
