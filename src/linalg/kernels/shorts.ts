// Sums over pairs of vectors in 16-bit integers, eight terms to an instruction instead of two.
// A word holds two consecutive values of a vector. A panel interleaves the words of eight vectors.
import { addProduct, get, put } from './vector';

/** Words that are summed in registers. This and the next agree with ../shorts.ts. */
const BLOCK: usize = 256;
/** Panels lie a cache line more than their length apart, so that they fall into different sets of the cache. */
const GAP: usize = 64;
const WIDTH: usize = 256;
/** Adding this leaves the nearest integer in a double's low bits. */
const ROUNDER: f64 = 6755399441055744;

class Product {
  @inline add(sum: v128, a: v128, b: v128): v128 {
    return i32x4.add(sum, i32x4.dot_i16x8_s(a, b));
  }
  @inline total(sum: v128): v128 {
    return sum;
  }
}

class Minimum {
  @inline add(sum: v128, a: v128, b: v128): v128 {
    return i16x8.add(sum, i16x8.min_u(a, b));
  }
  @inline total(sum: v128): v128 {
    return i32x4.extadd_pairwise_i16x8_u(sum);
  }
}

/** Half a panel against a whole one. Leaves four rows of eight integers at `sums`. */
function tile<Term>(a: usize, b: usize, words: usize, sums: usize): void {
  const term = changetype<Term>(0);
  const zero = i32x4.splat(0);
  // prettier-ignore
  let l0 = zero, r0 = zero, l1 = zero, r1 = zero, l2 = zero, r2 = zero, l3 = zero, r3 = zero;
  const end = b + (words << 5);
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let word = v128.load32_splat(a);
    l0 = term.add(l0, word, left);
    r0 = term.add(r0, word, right);
    word = v128.load32_splat(a, 4);
    l1 = term.add(l1, word, left);
    r1 = term.add(r1, word, right);
    word = v128.load32_splat(a, 8);
    l2 = term.add(l2, word, left);
    r2 = term.add(r2, word, right);
    word = v128.load32_splat(a, 12);
    l3 = term.add(l3, word, left);
    r3 = term.add(r3, word, right);
    a += 32;
    b += 32;
  } while (b !== end);
  v128.store(sums, term.total(l0));
  v128.store(sums, term.total(r0), 16);
  v128.store(sums, term.total(l1), 32);
  v128.store(sums, term.total(r1), 48);
  v128.store(sums, term.total(l2), 64);
  v128.store(sums, term.total(r2), 80);
  v128.store(sums, term.total(l3), 96);
  v128.store(sums, term.total(r3), 112);
}

/** out[j] += sums[j] * step * steps[j] */
function addSums(out: usize, sums: usize, count: usize, step: f64, steps: usize): void {
  const own = f64x2.splat(step);
  for (let at: usize = 0, end = (count & ~1) << 3; at < end; at += 16) {
    const pair = f64x2.convert_low_i32x4_s(v128.load64_zero(sums + (at >> 1)));
    v128.store(out + at, addProduct(v128.load(out + at), pair, f64x2.mul(own, v128.load(steps + at))));
  }
  const last = count - 1;
  if (count & 1)
    put(out, last, get(out, last) + f64(load<i32>(sums + (last << 2))) * step * get(steps, last));
}

/** `steps` holds what a unit is worth in each vector, for a and b alike. If they are one, only j <= i is sure. */
// prettier-ignore
function sweep<Term>(a: usize, b: usize, out: usize, m: usize, n: usize, words: usize, steps: usize, sums: usize): void {
  const stride = (words << 5) + GAP;
  for (let word: usize = 0; word < words; word += BLOCK) {
    for (let first: usize = 0; first < n; first += WIDTH) {
      for (let i: usize = a === b ? first : 0; i < m; i += 4) {
        const half = a + (i >> 3) * stride + (word << 5) + ((i & 4) << 2);
        for (let j = first, end = min(first + WIDTH, a === b ? min(n, i + 4) : n); j < end; j += 8) {
          tile<Term>(half, b + (j >> 3) * stride + (word << 5), min(BLOCK, words - word), sums);
          for (let row = i, last = min(m, i + 4); row < last; row++)
            addSums(out + ((row * n + j) << 3), sums + ((row - i) << 5), min<usize>(8, n - j), get(steps, row), steps + (j << 3));
        }
      }
    }
  }
}

// prettier-ignore
export function sumShortProducts(a: usize, b: usize, out: usize, m: usize, n: usize, words: usize, steps: usize, sums: usize): void {
  sweep<Product>(a, b, out, m, n, words, steps, sums);
}

// prettier-ignore
export function sumShortMinima(a: usize, b: usize, out: usize, m: usize, n: usize, words: usize, steps: usize, sums: usize): void {
  sweep<Minimum>(a, b, out, m, n, words, steps, sums);
}

/** Packs m rows of k values. Fails unless they are whole, not negative, and cannot overflow a block's sums. */
export function packCounts(rows: usize, m: usize, k: usize, panels: usize): bool {
  const words = (k + 1) >> 1;
  const rounder = f64x2.splat(ROUNDER);
  const zero = f64x2.splat(0);
  for (let i: usize = 0; i < m; i++, rows += k << 3) {
    let to = panels + (i >> 3) * ((words << 5) + GAP) + ((i & 7) << 2);
    for (let block: usize = 0; block < words; block += BLOCK) {
      let sums = zero;
      let faults = zero;
      for (let p = block << 1, end = min(k, (block + BLOCK) << 1); p < end; p += 2, to += 32) {
        const pair = p + 1 < k ? v128.load(rows + (p << 3)) : v128.load64_zero(rows + (p << 3));
        const bits = f64x2.add(pair, rounder);
        faults = v128.or(faults, f64x2.ne(f64x2.abs(f64x2.sub(bits, rounder)), pair));
        sums = f64x2.add(sums, pair);
        v128.store32_lane(to, i16x8.shuffle(bits, bits, 0, 4, 0, 4, 0, 4, 0, 4), 0);
      }
      if (v128.any_true(v128.or(faults, f64x2.gt(sums, f64x2.splat(65535))))) return false;
    }
  }
  return true;
}

/** Adds each column's sum of squares to `out`, and tells whether all values are whole. */
export function columnSquares(block: usize, m: usize, k: usize, out: usize): bool {
  let faults = f64x2.splat(0);
  for (const end = block + ((m * k) << 3); block < end; block += k << 3) {
    for (let j: usize = 0; j < k; j += 2) {
      const pair = j + 1 < k ? v128.load(block + (j << 3)) : v128.load64_zero(block + (j << 3));
      faults = v128.or(faults, f64x2.ne(f64x2.nearest(pair), pair));
      v128.store(out + (j << 3), addProduct(v128.load(out + (j << 3)), pair, pair));
    }
  }
  return !v128.any_true(faults);
}

function roundFour(values: usize, factors: usize): v128 {
  const rounder = f64x2.splat(ROUNDER);
  const low = f64x2.add(f64x2.mul(v128.load(values), v128.load(factors)), rounder);
  const high = f64x2.add(f64x2.mul(v128.load(values, 16), v128.load(factors, 16)), rounder);
  return i32x4.shuffle(low, high, 0, 2, 4, 6);
}

const BAND_ROWS: usize = 8;

/** Packs the k columns of m rows, each times its factor and rounded. It reads up to three values past the block. */
export function packColumns(block: usize, m: usize, k: usize, factors: usize, panels: usize): void {
  const stride = (((m + 1) >> 1) << 5) + GAP;
  for (let band: usize = 0; band < m; band += BAND_ROWS) {
    for (let j: usize = 0; j < k; j += 4) {
      const own = factors + (j << 3);
      let to = panels + (j >> 3) * stride + (band << 4) + ((j & 4) << 2);
      for (let i = band, end = min(m, band + BAND_ROWS); i < end; i += 2, to += 32) {
        const from = block + ((i * k + j) << 3);
        const second = i + 1 < m ? i32x4.shl(roundFour(from + (k << 3), own), 16) : i32x4.splat(0);
        v128.store(to, v128.or(v128.and(roundFour(from, own), i32x4.splat(0xffff)), second));
      }
    }
  }
}
