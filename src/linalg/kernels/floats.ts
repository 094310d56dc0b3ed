// Single precision, four values at a time. Positions on a map and searches need no more.

/** sum + a * b, in one instruction where the engine has it. */
export function addProducts(sum: v128, a: v128, b: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f32x4.relaxed_madd(a, b, sum);
  return f32x4.add(sum, f32x4.mul(a, b));
}

export function addFour(four: v128): f32 {
  const two = f32x4.add(four, f32x4.shuffle(four, four, 2, 3, 0, 1));
  return f32x4.extract_lane(two, 0) + f32x4.extract_lane(two, 1);
}

/** The sums of x, y and z in the first three lanes, and 0 in the last. */
export function addEach(x: v128, y: v128, z: v128): v128 {
  const zero = f32x4.splat(0);
  const xy = f32x4.add(f32x4.shuffle(x, y, 0, 4, 1, 5), f32x4.shuffle(x, y, 2, 6, 3, 7));
  const z0 = f32x4.add(f32x4.shuffle(z, zero, 0, 4, 1, 5), f32x4.shuffle(z, zero, 2, 6, 3, 7));
  return f32x4.add(f32x4.shuffle(xy, z0, 0, 1, 4, 5), f32x4.shuffle(xy, z0, 2, 3, 6, 7));
}

/** A point takes two floats in the plane, as a u64, and four in space, as a v128. One instruction moves it. */
export function isDeep<Point>(): bool {
  return sizeof<Point>() === 16;
}

export function loadPoint<Point>(points: usize, index: usize): v128 {
  if (sizeof<Point>() === 16) return v128.load(points + (index << 4));
  return v128.load64_zero(points + (index << 3));
}

export function storePoint<Point>(points: usize, index: usize, point: v128): void {
  if (sizeof<Point>() === 16) v128.store(points + (index << 4), point);
  else v128.store64_lane(points + (index << 3), point, 0);
}
