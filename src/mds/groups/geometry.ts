import type { Design } from './design';

/** What the tests need to know of the distances, however that is had. */
export interface Geometry {
  /** How many arrangements `withinSquares` should be given at once. */
  batch(design: Design): number;
  /** For each arrangement in `labels`: the sum over groups of their squared distances, each over its size. `total` is the same for one group of all. */
  withinSquares(
    design: Design,
    labels: Uint8Array,
    onProgress: (share: number) => void,
  ): Promise<{ within: Float64Array; total: number }>;
  /** Each row's distance from its group's spatial median. */
  distancesToMedians(design: Design): Promise<Float64Array>;
}

const MOST_STEPS = 1000;
const SETTLED = 1e-10;

/**
 * Weiszfeld's iteration, in terms of weights: a median is the mean of its rows, each weighted by one over its
 * distance. `squaresTo` gives each row's squared distance from its group's mean under weights that sum to 1.
 * `floor` is the share of the mean distance below which a row is weighted no further.
 */
export async function squaresToMedians(
  { codes, sizes }: Design,
  squaresTo: (weights: Float64Array) => Promise<Float64Array> | Float64Array,
  { floor = 1e-9, steps = MOST_STEPS } = {},
): Promise<Float64Array> {
  const weights = Float64Array.from(codes, (code) => 1 / sizes[code]);
  let before: Float64Array = new Float64Array(codes.length);
  for (let step = 1; ; step++) {
    const squares = await squaresTo(weights);
    const distances = squares.map((square) => Math.sqrt(Math.max(0, square)));
    const mean = distances.reduce((sum, distance) => sum + distance, 0) / codes.length;
    if (
      step === steps ||
      mean === 0 ||
      distances.every((distance, i) => Math.abs(distance - before[i]) <= SETTLED * mean)
    )
      return squares;
    const totals = new Float64Array(sizes.length);
    distances.forEach(
      (distance, i) => (totals[codes[i]] += weights[i] = 1 / Math.max(distance, floor * mean)),
    );
    weights.forEach((weight, i) => (weights[i] = weight / totals[codes[i]]));
    before = distances;
  }
}
