const GOLDEN = 0.6180339887;

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** Up to `most` positions below `length`, scattered so that no period in the data lines up with them. */
export function scatteredSample(length: number, most: number): Uint32Array {
  const count = Math.min(length, Math.floor(most));
  const step = length / count;
  const positions = new Uint32Array(count);
  for (let i = 0; i < count; i++) positions[i] = step === 1 ? i : (i + ((i * GOLDEN) % 1)) * step;
  return positions;
}

/** Sorts rows in a fixed order that favors no part of the file. */
export function byScatter(a: number, b: number): number {
  return ((a * GOLDEN) % 1) - ((b * GOLDEN) % 1);
}
