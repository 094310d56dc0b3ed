// Passes over a row-major block of m rows and k columns.
import { addLanes, addProduct, dot, get, put, rescale } from './vector';

/** Every row becomes (row - offset) * factor, column by column. */
export function shiftAndScale(block: usize, m: usize, k: usize, offset: usize, factor: usize): void {
  const step = k << 3;
  const end = block + m * step;
  // A band stays in the cache, and shares each load of the offsets and factors.
  for (let band = block; band < end; band += BAND_ROWS * step) {
    const last = min(end, band + BAND_ROWS * step);
    for (let column: usize = 0; column + 16 <= step; column += 16) {
      const offsets = v128.load(offset + column);
      const factors = v128.load(factor + column);
      for (let at = band + column; at < last; at += step)
        v128.store(at, f64x2.mul(f64x2.sub(v128.load(at), offsets), factors));
    }
    for (let at = band + step - 8; k & 1 && at < last; at += step)
      put(at, 0, (get(at, 0) - get(offset, k - 1)) * get(factor, k - 1));
  }
}

function sum(row: usize, k: usize): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  for (let at = row, end = row + ((k & ~3) << 3); at < end; at += 32) {
    even = f64x2.add(even, v128.load(at));
    odd = f64x2.add(odd, v128.load(at, 16));
  }
  let total = addLanes(f64x2.add(even, odd));
  for (let j = k & ~3; j < k; j++) total += get(row, j);
  return total;
}

export function rowSums(block: usize, m: usize, k: usize, out: usize): void {
  for (let i: usize = 0; i < m; i++) put(out, i, sum(block + ((i * k) << 3), k));
}

/** Gives every row length 1. A row that has no direction turns into NaN. */
export function normalizeRows(block: usize, m: usize, k: usize, center: bool): void {
  for (const end = block + ((m * k) << 3); block < end; block += k << 3) {
    if (center) {
      // Taking off the first value leaves a constant row exactly zero, which its rounded mean would not.
      rescale(block, get(block, 0), 1, k);
      rescale(block, sum(block, k) / <f64>k, 1, k);
    }
    const squared = dot(block, block, k);
    rescale(block, 0, squared > 0 ? 1 / sqrt(squared) : NaN, k);
  }
}

/**
 * Writes four rows of k + 1 to `out`: per column the sum and the sum of squares of the values less the first
 * row's, the minimum and the maximum. With an odd k, one value past the block is read and not used.
 */
export function columnMoments(block: usize, m: usize, k: usize, out: usize): void {
  const step = k << 3;
  const outStep = step + 8;
  memory.fill(out, 0, 2 * outStep);
  memory.copy(out + 2 * outStep, block, outStep);
  memory.copy(out + 3 * outStep, block, outStep);
  const end = block + m * step;
  // The first row adds nothing, so it may be left out to make the count even. Bands keep wide rows in the cache.
  for (let band = block + (m & 1) * step; band < end; band += BAND_ROWS * step) {
    addBand(block, band, min(end, band + BAND_ROWS * step), step, out);
  }
}

const BAND_ROWS: usize = 8;

function addBand(firstRow: usize, band: usize, end: usize, step: usize, out: usize): void {
  const outStep = step + 8;
  for (let column: usize = 0; column < step; column += 16, out += 16) {
    const first = v128.load(firstRow + column);
    let sums = v128.load(out);
    let squares = v128.load(out + outStep);
    let low = v128.load(out + 2 * outStep);
    let high = v128.load(out + 3 * outStep);
    for (let at = band + column; at < end; at += 2 * step) {
      const one = v128.load(at);
      const other = v128.load(at + step);
      const oneGap = f64x2.sub(one, first);
      const otherGap = f64x2.sub(other, first);
      sums = f64x2.add(sums, f64x2.add(oneGap, otherGap));
      squares = f64x2.add(squares, addProduct(f64x2.mul(oneGap, oneGap), otherGap, otherGap));
      low = f64x2.pmin(low, f64x2.pmin(one, other));
      high = f64x2.pmax(high, f64x2.pmax(one, other));
    }
    v128.store(out, sums);
    v128.store(out + outStep, squares);
    v128.store(out + 2 * outStep, low);
    v128.store(out + 3 * outStep, high);
  }
}

/** Adds each row to the row of `sums` that its label, a byte, names. */
export function addRowsByLabel(block: usize, m: usize, k: usize, labels: usize, sums: usize): void {
  const paired = (k & ~1) << 3;
  for (let i: usize = 0; i < m; i++, block += k << 3) {
    const to = sums + ((<usize>load<u8>(labels + i) * k) << 3);
    for (let at: usize = 0; at < paired; at += 16)
      v128.store(to + at, f64x2.add(v128.load(to + at), v128.load(block + at)));
    if (k & 1) put(to, k - 1, get(to, k - 1) + get(block, k - 1));
  }
}

// Squared distances from one row. Tiles of several against several are in pairwise.ts.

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

// Narrow numbers to doubles, four at a time. Each function converts `count` rounded down to a multiple of 4.

function storeIntegers(out: usize, four: v128): void {
  v128.store(out, f64x2.convert_low_i32x4_s(four));
  v128.store(out, f64x2.convert_low_i32x4_s(v128.shuffle<u64>(four, four, 1, 1)), 16);
}

export function widenUint8(values: usize, count: usize, out: usize): void {
  for (const end = out + ((count & ~3) << 3); out < end; out += 32, values += 4) {
    storeIntegers(out, i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(values))));
  }
}

export function widenInt16(values: usize, count: usize, out: usize): void {
  for (const end = out + ((count & ~3) << 3); out < end; out += 32, values += 8) {
    storeIntegers(out, v128.load16x4_s(values));
  }
}

export function widenInt32(values: usize, count: usize, out: usize): void {
  for (const end = out + ((count & ~3) << 3); out < end; out += 32, values += 16) {
    storeIntegers(out, v128.load(values));
  }
}

export function widenFloat32(values: usize, count: usize, out: usize): void {
  for (const end = out + ((count & ~3) << 3); out < end; out += 32, values += 16) {
    v128.store(out, f64x2.promote_low_f32x4(v128.load64_zero(values)));
    v128.store(out, f64x2.promote_low_f32x4(v128.load64_zero(values, 8)), 16);
  }
}

function mixBits(bits: u64): u64 {
  bits = (bits ^ (bits >> 32)) * ((u64(0x9e3779b9) << 32) | 0x7f4a7c15);
  return bits ^ (bits >> 29);
}

/** Writes 64 bits for each row that tell it from any other. With `rounds`, only single precision counts. */
export function fingerprintRows(block: usize, m: usize, k: usize, rounds: bool, out: usize): void {
  for (let i: usize = 0; i < m; i++, block += k << 3) {
    let print: u64 = 0;
    for (let j: usize = 0; j < k; j++) {
      const value = rounds ? f64(f32(get(block, j))) : get(block, j);
      print =
        rotl<u64>(print, 23) * 5 +
        mixBits(
          (value === 0 ? 0 : reinterpret<u64>(value)) + u64(j) * ((u64(0x632be59b) << 32) | u64(0xd9b4e019)),
        );
    }
    store<u64>(out + (i << 3), print);
  }
}
