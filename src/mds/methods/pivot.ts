// Brandes and Pich (2007). C holds the squared distances from all rows to the pivots, centered both ways and
// times -1/2. Its singular vectors come from C'C in one pass, and the rows are placed in another.
import { topEigen } from '../../linalg/eigen';
import { copyOf, transpose, type Matrix } from '../../linalg/matrix';
import { multiply, rowProducts } from '../../linalg/products';
import { centerColumns, columnMeans, doubleCenter } from '../../linalg/rows';
import { withScratch } from '../../linalg/scratch';
import { positiveAxes, scaleColumns, triangulation } from '../classical';
import type { Method, MethodContext } from './method';
import { placeAll } from './steps/place-all';
import { sampleRows } from './steps/sampling';
import { scatterOf } from './steps/scatter';

interface Products {
  /** C'C */
  products: Matrix;
  /** As `triangulation` takes it. */
  base: Float64Array;
  total: number;
}

/** With a shortcut, C is the centered rows times the centered pivots. This centers `pivots`. */
async function productsFromRows(mds: MethodContext, pivots: Matrix): Promise<Products> {
  const { mean, variance } = mds.spread!;
  centerColumns(pivots);
  const { rows, columns } = pivots;
  const cheaperFromC = !mds.scatter && columns ** 2 > 2 * columns * rows + rows ** 2;
  const request = { reference: { center: mean }, weights: cheaperFromC ? transpose(pivots) : undefined };
  const scatter = mds.scatter ?? (await scatterOf(mds, request)).scatter;
  const products = cheaperFromC ? scatter : rowProducts(multiply(pivots, scatter), pivots);
  return { products, base: mean, total: variance };
}

async function productsFromDistances(mds: MethodContext, pivots: Matrix): Promise<Products> {
  const near = withScratch(() => columnMeans(mds.space.squaredDistances(pivots, pivots)));
  const { scatter, means } = await scatterOf(mds, { reference: { sample: pivots }, near });
  doubleCenter(scatter, 0.25);
  return {
    products: scatter,
    base: means,
    total: means.reduce((sum, mean) => sum + mean, 0) / means.length / 2,
  };
}

export const pivot: Method = {
  size: { least: 200, perAxis: 10 },
  selection: 'random',
  usesScatter: true,
  async embed(mds) {
    const { space, dims, size } = mds;
    const sample = sampleRows(mds, size);
    const pivots = withScratch(() => copyOf(space.load(sample)));
    const { products, base, total } = await (space.shortcut ? productsFromRows : productsFromDistances)(
      mds,
      pivots,
    );

    // With C = U S W', the coordinates U sqrt(n eigenvalue) are C W sqrt(n eigenvalue) / S.
    const { eigenvalues: squares, directions } = positiveAxes(topEigen(products, dims), dims);
    const eigenvalueOf = (square: number): number => Math.sqrt(square / space.size / size);
    const g = scaleColumns(directions, squares, (square) =>
      Math.sqrt((space.size * eigenvalueOf(square)) / square),
    );
    const placer = triangulation(space, pivots, base, g);
    return { ...(await placeAll(mds, placer, { eigenvalues: squares.map(eigenvalueOf), total })), sample };
  },
};
