// Kruskal's monotone regression of lengths on the map against distances, with weak ties.

/** In place: the closest values that never fall. Pools adjacent violators. */
export function makeMonotone(values: Float32Array | Float64Array): void {
  const sums = new Float64Array(values.length);
  const counts = new Uint32Array(values.length);
  let pools = 0;
  for (let i = 0; i < values.length; i++) {
    let sum = values[i];
    let count = 1;
    while (pools > 0 && sums[pools - 1] * count > sum * counts[pools - 1]) {
      sum += sums[--pools];
      count += counts[pools];
    }
    sums[pools] = sum;
    counts[pools++] = count;
  }
  for (let pool = 0, at = 0; pool < pools; pool++) {
    const mean = sums[pool] / counts[pool];
    for (const end = at + counts[pool]; at < end; at++) values[at] = mean;
  }
}

export interface MonotoneFit {
  /** Ascending. */
  distances: Float32Array;
  fitted: Float32Array;
  /** Stress-1: the root of the squared misfit over the squared lengths. */
  stress: number;
}

/** Equal distances may have any lengths, so among them the pairs are ordered by length. */
export function fitMonotone(distances: ArrayLike<number>, lengths: ArrayLike<number>): MonotoneFit {
  // Floats that are not negative sort as their bits do, so one sort of 64-bit words orders by both.
  const pairs = new Float32Array(2 * distances.length);
  for (let i = 0; i < distances.length; i++) {
    pairs[2 * i] = lengths[i];
    pairs[2 * i + 1] = distances[i];
  }
  new BigUint64Array(pairs.buffer).sort();
  const fit = { distances: new Float32Array(distances.length), fitted: new Float32Array(distances.length) };
  for (let i = 0; i < distances.length; i++) {
    fit.fitted[i] = pairs[2 * i];
    fit.distances[i] = pairs[2 * i + 1];
  }
  makeMonotone(fit.fitted);
  let misfit = 0;
  let squares = 0;
  for (let i = 0; i < distances.length; i++) {
    misfit += (pairs[2 * i] - fit.fitted[i]) ** 2;
    squares += pairs[2 * i] ** 2;
  }
  return { ...fit, stress: squares > 0 ? Math.sqrt(misfit / squares) : 0 };
}
