// out[i][j] += the sum over p of term(a[i][p], b[j][p]). With products that is matrix multiplication, and
// with other terms a block of distances. One tiling serves them all.
import { addProduct, get, put } from './vector';

const DEPTH: usize = 256;
const WIDTH: usize = 256;

class Product {
  @inline add(sum: v128, a: v128, b: v128): v128 {
    return addProduct(sum, a, b);
  }
}

class SquaredGap {
  @inline add(sum: v128, a: v128, b: v128): v128 {
    const gap = f64x2.sub(a, b);
    return addProduct(sum, gap, gap);
  }
}

class Minimum {
  @inline add(sum: v128, a: v128, b: v128): v128 {
    return f64x2.add(sum, f64x2.pmin(a, b));
  }
}

/** The gap, but at most 1. A NaN on either side also gives 1. */
class Clipped {
  @inline add(sum: v128, a: v128, b: v128): v128 {
    return f64x2.add(sum, f64x2.pmin(f64x2.splat(1), f64x2.abs(f64x2.sub(a, b))));
  }
}

function addRow(out: usize, left: v128, right: v128, columns: usize): void {
  if (columns === 1) return put(out, 0, get(out, 0) + f64x2.extract_lane(left, 0));
  v128.store(out, f64x2.add(v128.load(out), left));
  if (columns === 3) put(out, 2, get(out, 2) + f64x2.extract_lane(right, 0));
  else if (columns > 3) v128.store(out, f64x2.add(v128.load(out, 16), right), 16);
}

/** Four vectors that are interleaved as `packPanel` leaves them. */
class Packed {}
/** Four rows, `aStep` apart. */
class InPlace {}

/** Four vectors of a against one panel of b, with the eight sums in registers. */
// prettier-ignore
function tile<Term, Layout>(a: usize, aStep: usize, rows: usize, panel: usize, depth: usize, out: usize, outStep: usize, columns: usize): void {
  const term = changetype<Term>(0);
  // Known as the kernel is compiled, which saves a packed tile a fifth of its instructions.
  const isPacked = idof<Layout>() === idof<Packed>();
  // Past the edge the last row is read again, and its sums are dropped.
  const to1 = rows > 1 ? aStep : 0;
  const to2 = rows > 2 ? 2 * aStep : to1;
  const to3 = rows > 3 ? 3 * aStep : to2;
  const zero = f64x2.splat(0);
  let l0 = zero, r0 = zero, l1 = zero, r1 = zero, l2 = zero, r2 = zero, l3 = zero, r3 = zero;
  const end = panel + (depth << 5);
  if (isPacked || columns > 2) {
    do {
      const left = v128.load(panel);
      const right = v128.load(panel, 16);
      let value = v128.load64_splat(a);
      l0 = term.add(l0, value, left);
      r0 = term.add(r0, value, right);
      value = isPacked ? v128.load64_splat(a, 8) : v128.load64_splat(a + to1);
      l1 = term.add(l1, value, left);
      r1 = term.add(r1, value, right);
      value = isPacked ? v128.load64_splat(a, 16) : v128.load64_splat(a + to2);
      l2 = term.add(l2, value, left);
      r2 = term.add(r2, value, right);
      value = isPacked ? v128.load64_splat(a, 24) : v128.load64_splat(a + to3);
      l3 = term.add(l3, value, left);
      r3 = term.add(r3, value, right);
      a += isPacked ? 32 : 8;
      panel += 32;
    } while (panel !== end);
  } else {
    do {
      const left = v128.load(panel);
      l0 = term.add(l0, v128.load64_splat(a), left);
      l1 = term.add(l1, v128.load64_splat(a + to1), left);
      l2 = term.add(l2, v128.load64_splat(a + to2), left);
      l3 = term.add(l3, v128.load64_splat(a + to3), left);
      a += 8;
      panel += 32;
    } while (panel !== end);
  }
  addRow(out, l0, r0, columns);
  if (rows > 1) addRow(out + outStep, l1, r1, columns);
  if (rows > 2) addRow(out + 2 * outStep, l2, r2, columns);
  if (rows > 3) addRow(out + 3 * outStep, l3, r3, columns);
}

/** Interleaves up to four vectors, so that a tile reads them as one stream. */
function packPanel(panel: usize, b: usize, step: usize, depthStep: usize, count: usize, depth: usize): void {
  const end = panel + (depth << 5);
  if (count >= 4 && step === 8) {
    for (; panel < end; panel += 32, b += depthStep) {
      v128.store(panel, v128.load(b));
      v128.store(panel, v128.load(b, 16), 16);
    }
    return;
  }
  for (; panel < end; panel += 32, b += depthStep) {
    store<f64>(panel, load<f64>(b));
    store<f64>(panel, count > 1 ? load<f64>(b + step) : 0, 8);
    store<f64>(panel, count > 2 ? load<f64>(b + 2 * step) : 0, 16);
    store<f64>(panel, count > 3 ? load<f64>(b + 3 * step) : 0, 24);
  }
}

const A_BY_COLUMN = 1;
const B_BY_COLUMN = 2;
const LOWER_ONLY = 4;
const FROM_ZERO = 8;

/** a holds m vectors and b holds n, each of k values. `work` holds (WIDTH + 4) * DEPTH doubles. */
function sweep<Term>(
  a: usize,
  b: usize,
  out: usize,
  m: usize,
  n: usize,
  k: usize,
  flags: i32,
  work: usize,
): void {
  const bStep = flags & B_BY_COLUMN ? 8 : k << 3;
  const bDepthStep = flags & B_BY_COLUMN ? n << 3 : 8;
  const spare = work + ((WIDTH * DEPTH) << 3);
  if (flags & FROM_ZERO) memory.fill(out, 0, (m * n) << 3);
  for (let p: usize = 0; p < k; p += DEPTH) {
    const depth = min(DEPTH, k - p);
    for (let first: usize = 0; first < n; first += WIDTH) {
      const last = min(n, first + WIDTH);
      for (let j = first; j < last; j += 4) {
        const panel = work + (((j - first) * depth) << 3);
        packPanel(panel, b + j * bStep + p * bDepthStep, bStep, bDepthStep, n - j, depth);
      }
      for (let i: usize = flags & LOWER_ONLY ? first : 0; i < m; i += 4) {
        let packed: usize = 0;
        // If a is b, these four vectors are a panel already.
        if (flags & LOWER_ONLY && i < last) packed = work + (((i - first) * depth) << 3);
        else if (flags & A_BY_COLUMN)
          packPanel((packed = spare), a + ((p * m + i) << 3), 8, m << 3, m - i, depth);
        for (let j = first, end = flags & LOWER_ONLY ? min(last, i + 4) : last; j < end; j += 4) {
          const panel = work + (((j - first) * depth) << 3);
          const sums = out + ((i * n + j) << 3);
          if (packed) tile<Term, Packed>(packed, 0, m - i, panel, depth, sums, n << 3, n - j);
          else tile<Term, InPlace>(a + ((i * k + p) << 3), k << 3, m - i, panel, depth, sums, n << 3, n - j);
        }
      }
    }
  }
}

// prettier-ignore
export function sumProducts(a: usize, b: usize, out: usize, m: usize, n: usize, k: usize, flags: i32, work: usize): void {
  sweep<Product>(a, b, out, m, n, k, flags, work);
}

// prettier-ignore
export function sumSquaredGaps(a: usize, b: usize, out: usize, m: usize, n: usize, k: usize, flags: i32, work: usize): void {
  sweep<SquaredGap>(a, b, out, m, n, k, flags, work);
}

// prettier-ignore
export function sumMinima(a: usize, b: usize, out: usize, m: usize, n: usize, k: usize, flags: i32, work: usize): void {
  sweep<Minimum>(a, b, out, m, n, k, flags, work);
}

// prettier-ignore
export function sumClipped(a: usize, b: usize, out: usize, m: usize, n: usize, k: usize, flags: i32, work: usize): void {
  sweep<Clipped>(a, b, out, m, n, k, flags, work);
}
