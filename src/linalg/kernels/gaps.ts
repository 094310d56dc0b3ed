// Squared distances from one row. Tiles of several against several are in pairwise.ts.
import { addLanes, addProduct, get, put } from './vector';

function squaredGap(row: usize, other: usize, width: usize): f64 {
  // prettier-ignore
  let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0;
  for (let p = row, q = other, end = row + ((width & ~7) << 3); p < end; p += 64, q += 64) {
    let gap = f64x2.sub(v128.load(p), v128.load(q));
    s0 = addProduct(s0, gap, gap);
    gap = f64x2.sub(v128.load(p, 16), v128.load(q, 16));
    s1 = addProduct(s1, gap, gap);
    gap = f64x2.sub(v128.load(p, 32), v128.load(q, 32));
    s2 = addProduct(s2, gap, gap);
    gap = f64x2.sub(v128.load(p, 48), v128.load(q, 48));
    s3 = addProduct(s3, gap, gap);
  }
  let sum = addLanes(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
  for (let j = width & ~7; j < width; j++) {
    const gap = get(row, j) - get(other, j);
    sum += gap * gap;
  }
  return sum;
}

/** To each of the first `count` rows of `a`. */
export function rowGaps(row: usize, a: usize, width: usize, count: usize, out: usize): void {
  for (let i: usize = 0; i < count; i++) put(out, i, squaredGap(row, a + ((i * width) << 3), width));
}

/** To each of the rows of `a` that `picks` lists. */
export function pickedGaps(row: usize, a: usize, width: usize, picks: usize, count: usize, out: usize): void {
  for (let i: usize = 0; i < count; i++)
    put(out, i, squaredGap(row, a + ((usize(load<u32>(picks + (i << 2))) * width) << 3), width));
}
