// The definitions, written literally on dense matrices with ml-matrix. Nothing here comes from src/.
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from 'ml-matrix';

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const mean = (values: number[]) => sum(values) / values.length;
const cos = (a, b) => sum(a.map((x, j) => x * b[j])) / Math.hypot(...a) / Math.hypot(...b);
const centered = (a) => a.map((x) => x - mean(a));
const gaps = (a, b) => a.map((x, j) => Math.abs(x - b[j]));
const chord = (a, b) => (a === b ? 0 : Math.sqrt(Math.max(0, 2 - 2 * cos(a, b))));

const shares = (a) => a.map((x) => x / sum(a));
const logRatios = (a) => centered(a.map((x) => Math.log(x + 1)));

/** A tree over the columns x1, x2, ... that halves them again and again: its branches, and the same in Newick. */
export function halvingTree(columns: number[]) {
  if (columns.length === 1) return { branches: [], text: `x${columns[0] + 1}` };
  const sides = [columns.slice(0, columns.length >> 1), columns.slice(columns.length >> 1)].map((below) => ({
    below,
    length: 0.5 + ((below[0] + below.length) % 5) / 4,
    ...halvingTree(below),
  }));
  return {
    branches: sides.flatMap((side) => [side, ...side.branches]),
    text: `(${sides.map(({ text, length }) => `${text}:${length}`)})`,
  };
}

export function distanceFunction(metric: string, rows: number[][]) {
  const ranges = rows[0].map(
    (_, j) => Math.max(...rows.map((row) => row[j])) - Math.min(...rows.map((row) => row[j])),
  );
  const { branches } = halvingTree(upTo(rows[0].length));
  const onBranches = (a, b, term) =>
    sum(
      branches.map(
        ({ below, length }) => length * term(sum(below.map((j) => a[j])), sum(below.map((j) => b[j]))),
      ),
    );
  return {
    hellinger: (a, b) => Math.hypot(...gaps(shares(a).map(Math.sqrt), shares(b).map(Math.sqrt))),
    aitchison: (a, b) => Math.hypot(...gaps(logRatios(a), logRatios(b))),
    unifrac: (a, b) =>
      onBranches(a, b, (x, y) => +(x > 0 !== y > 0)) / onBranches(a, b, (x, y) => +(x > 0 || y > 0)),
    'weighted-unifrac': (a, b) => onBranches(shares(a), shares(b), (x, y) => Math.abs(x - y)),
    euclidean: (a, b) => Math.hypot(...gaps(a, b)),
    cosine: chord,
    correlation: (a, b) => (a === b ? 0 : chord(centered(a), centered(b))),
    manhattan: (a, b) => sum(gaps(a, b)),
    'bray-curtis': (a, b) => sum(gaps(a, b)) / (sum(a) + sum(b)),
    jaccard: (a, b) => 1 - a.filter((x, j) => x && b[j]).length / a.filter((x, j) => x || b[j]).length,
    gower: (a, b) => mean(gaps(a, b).map((gap, j) => gap / ranges[j])),
  }[metric];
}

/** Gives the squared distances between two lists of row numbers. */
export function squaresFunction(metric: string, rows: number[][]) {
  const distance = distanceFunction(metric, rows);
  return (from: number[], to: number[]) =>
    new Matrix(from.map((i) => to.map((j) => distance(rows[i], rows[j]) ** 2)));
}

export const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);
const centering = (n: number) => Matrix.eye(n).sub(1 / n);
const repeated = (row: number[], times: number) => Matrix.ones(times, 1).mmul(Matrix.rowVector(row));

export function largestEigen(symmetric: Matrix, count: number) {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(symmetric, {
    assumeSymmetric: true,
  });
  const order = upTo(symmetric.rows)
    .sort((a, b) => realEigenvalues[b] - realEigenvalues[a])
    .slice(0, count);
  return { values: order.map((i) => realEigenvalues[i]), vectors: eigenvectorMatrix.subMatrixColumn(order) };
}

export function classical(squares: Matrix, dims: number) {
  const p = centering(squares.rows);
  const q = p.mmul(squares).mmul(p).mul(-0.5);
  const { values, vectors } = largestEigen(q, dims);
  const points = vectors.mmul(Matrix.diag(values.map(Math.sqrt)));
  return { q, values, vectors, points, eigenvalues: values.map((value) => value / squares.rows) };
}

/** X2 = (1q' - A) X1 S^-1 / 2l */
export function gowerInterpolation(sample: Matrix, toSample: Matrix, dims: number) {
  const { q, points, eigenvalues } = classical(sample, dims);
  const inverse = Matrix.diag(eigenvalues.map((value) => 1 / value));
  const placed = repeated(q.diag(), toSample.rows)
    .sub(toSample)
    .mmul(points)
    .mmul(inverse)
    .div(2 * sample.rows);
  return { points: placed, eigenvalues };
}

/** X2 = (1d' - A) V1 L1^-1/2 / 2 */
export function landmarkTriangulation(sample: Matrix, toSample: Matrix, dims: number) {
  const { values, vectors, eigenvalues } = classical(sample, dims);
  const roots = Matrix.diag(values.map((value) => value ** -0.5));
  return {
    points: repeated(sample.mean('row'), toSample.rows).sub(toSample).mmul(vectors).mmul(roots).div(2),
    eigenvalues,
  };
}

export function pivotMds(toPivots: Matrix, dims: number) {
  const { rows: n, columns: size } = toPivots;
  const c = centering(n).mmul(toPivots).mmul(centering(size)).mul(-0.5);
  const { diagonal, leftSingularVectors } = new SingularValueDecomposition(c);
  const eigenvalues = diagonal.slice(0, dims).map((sigma) => sigma / Math.sqrt(n * size));
  const roots = Matrix.diag(eigenvalues.map((value) => Math.sqrt(n * value)));
  return { points: leftSingularVectors.subMatrixColumn(upTo(dims)).mmul(roots), eigenvalues };
}

/** The top eigenvectors of YSY', for all rows Y interpolated onto the sample's `kept` axes that are largest by size. */
export function refinedInterpolation(sample: Matrix, toSample: Matrix, kept: number, dims: number) {
  const { values, vectors } = largestEigen(classical(sample, 1).q, sample.rows);
  const axes = upTo(sample.rows)
    .sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]))
    .slice(0, kept)
    .filter((axis) => Math.abs(values[axis]) > 1e-7 * values[0]);
  const y = centering(toSample.rows)
    .mmul(toSample)
    .mmul(vectors.subMatrixColumn(axes))
    .mmul(Matrix.diag(axes.map((axis) => Math.abs(values[axis]) ** -0.5)))
    .div(-2);
  const top = largestEigen(
    y.mmul(Matrix.diag(axes.map((axis) => Math.sign(values[axis])))).mmul(y.transpose()),
    dims,
  );
  return {
    points: top.vectors.mmul(Matrix.diag(top.values.map(Math.sqrt))),
    eigenvalues: top.values.map((value) => value / toSample.rows),
  };
}

/** Moves `points` by the rigid motion that brings `from` closest to `to`. */
export function alignBy(points: Matrix, from: Matrix, to: Matrix) {
  const [x, y] = [from, to].map((set) => set.clone().center('column'));
  const { leftSingularVectors: u, rightSingularVectors: v } = new SingularValueDecomposition(
    x.transpose().mmul(y),
  );
  return points
    .clone()
    .subRowVector(from.mean('column'))
    .mmul(u.mmul(v.transpose()))
    .addRowVector(to.mean('column'));
}

/** Centered, on principal axes, each with a positive sum of cubes. */
export function finished(points: Matrix) {
  const x = points.clone().center('column');
  const turned = x.mmul(largestEigen(x.transpose().mmul(x), x.columns).vectors);
  return turned.mulRowVector(turned.clone().pow(3).sum('column').map(Math.sign)).to2DArray();
}
