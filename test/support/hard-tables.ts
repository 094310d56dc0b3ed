// Tables on which a small sample gives a wrong map, and the literal definition of that error.
import { randomLcg, randomNormal } from 'd3-random';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';

function normalTable(
  rows: number,
  columns: number,
  cell: (noise: number, row: number, column: number) => number,
) {
  const normal = randomNormal.source(randomLcg(0.25))();
  const values = new Float64Array(rows * columns).map((_, at) =>
    cell(normal(), Math.floor(at / columns), at % columns),
  );
  return { columns, values };
}

/** A slowly falling spectrum, like that of text embeddings. */
export const embeddingLike = (rows: number, columns: number) =>
  normalTable(rows, columns, (noise, _, j) => noise / (1 + j) ** 0.35);

/** One row in a thousand lies 200 away from the others. */
export const rareCluster = (rows: number) =>
  normalTable(rows, 20, (noise, i, j) => noise * (j < 3 ? 4 - j : 1) + (i % 1000 === 7 && j >= 16 ? 100 : 0));

export const threeOutliers = (rows: number) =>
  normalTable(
    rows,
    20,
    (noise, i, j) => noise * (j < 12 ? 3 - j / 10 : 1) + (j === 19 && [11, 222, 1333].includes(i) ? 1e4 : 0),
  );

export const paperSimulation = (rows: number, columns: number, dominant: number) =>
  normalTable(rows, columns, (noise, _, j) => noise * (j < dominant ? Math.sqrt(15) : 1));

/** |aligned - exact| / |exact| on the first axes. */
export function trueError(axes: ArrayLike<number>[], exact: ArrayLike<number>[], dims = 2) {
  const [x, y] = [axes, exact].map((some) =>
    new Matrix(some.slice(0, dims).map((axis) => Array.from(axis))).center('row'),
  );
  const { leftSingularVectors: u, rightSingularVectors: v } = new SingularValueDecomposition(
    y.mmul(x.transpose()),
  );
  return u.mmul(v.transpose()).mmul(x).sub(y).norm() / y.norm();
}

export const listsOf = ({ values, columns }) =>
  Array.from({ length: values.length / columns }, (_, i) =>
    Array.from<number>(values.subarray(i * columns, (i + 1) * columns)),
  );
