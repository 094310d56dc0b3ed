// A double as JavaScript prints it: the fewest digits that give it back, and of those the nearest.
// Powers of ten up to 1e22 are doubles, so from 1e-6 on a value times one of them is known exactly, as two doubles.

/** For the values that are not done here. Returns the end of the text. */
declare function printUnusual(value: f64, out: usize): usize;

const POWERS = memory.data(23 * 8, 8);
/** The four digits of each number below 10,000. */
const QUADS = memory.data(40000, 8);
/** Takes a write that is not wanted, which is quicker than a branch that cannot be foreseen. */
const NOWHERE = memory.data(16, 16);
/** Fractions of the last digit are counted in these. */
const ONE: i32 = 1 << 24;
/** A choice that is within so many of them of a tie is left to JavaScript. */
const MARGIN: i32 = 4;
const ZERO: u8 = 48;

export function prepareDigits(): void {
  for (let k = 0, power: f64 = 1; k < 23; k++, power *= 10) store<f64>(POWERS + (k << 3), power);
  for (let n: u32 = 0; n < 10000; n++) {
    const digits = (n / 1000) | (((n / 100) % 10) << 8) | (((n / 10) % 10) << 16) | ((n % 10) << 24);
    store<u32>(QUADS + (n << 2), digits | 0x30303030);
  }
}

function eightDigits(eight: u32): u64 {
  const high = u32((u64(eight) * 109951163) >> 40);
  return u64(load<u32>(QUADS + (high << 2))) | (u64(load<u32>(QUADS + ((eight - high * 10000) << 2))) << 32);
}

function isClose(a: i32, b: i32): bool {
  return u32(a - b + MARGIN) <= 2 * MARGIN;
}

/** The upper 26 bits, so that products of halves are exact. */
function upperHalf(value: f64): f64 {
  const spread = value * 134217729;
  return spread - (spread - value);
}

/** Writes seventeen digits with a point before the last `decimals`. It may spoil the 32 bytes after its end. */
function printDecimal(upper: u32, lower: u32, decimals: i32, out: usize): usize {
  const first = upper / 100000000;
  const others = i64x2(eightDigits(upper - first * 100000000), eightDigits(lower));
  const zeros = clz((i8x16.bitmask(i8x16.ne(others, i8x16.splat(ZERO))) << 16) | 0x8000);
  const isSmall = decimals > 16;
  const point = out + select(1, 17 - decimals, isSmall);
  const start = out + select(decimals - 15, 0, isSmall);
  v128.store64_lane(out, i8x16.splat(ZERO), 0);
  store<u8>(start, ZERO + u8(first));
  v128.store(start, others, 1);
  // prettier-ignore
  const afterPoint = i8x16.add(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(i8(16 - decimals)));
  v128.store(select(NOWHERE, point + 1, isSmall), i8x16.swizzle(others, afterPoint));
  store<u8>(point, 46);
  return point + select(1 + decimals - zeros, 0, decimals > zeros);
}

/** Nothing is printed for a value that is not finite. */
export function printNumber(value: f64, out: usize): usize {
  const size = abs(value);
  if (size === 0) {
    store<u8>(out, ZERO);
    return out + 1;
  }
  if (!(size >= 2e-6 && size < 1e15)) return isFinite(size) ? printUnusual(value, out) : out;

  // The decimals that bring it between 1e16 and 1e17. The binary exponent tells them to within one.
  const bits = reinterpret<u64>(size);
  let decimals = 16 - (((i32(bits >> 52) - 1023) * 1233) >> 12);
  decimals -= i32(size * load<f64>(POWERS + (decimals << 3)) >= 1e17);
  const power = load<f64>(POWERS + (decimals << 3));
  const rounded = size * power;
  if (rounded < 1e16 + 64 || rounded > 1e17 - 64) return printUnusual(value, out);
  const a = upperHalf(size);
  const b = upperHalf(power);
  const lost = a * b - rounded + a * (power - b) + (size - a) * b + (size - a) * (power - b);

  // The last two digits, with the fraction, decide. Whatever lies within `reach` reads back the same.
  const fine = i32(lost * ONE);
  const whole = i64(rounded) + i64(fine >> 24);
  let upper = u32(whole / 100000000);
  let lower = u32(whole - i64(upper) * 100000000);
  const two = i32(lower % 100);
  const rest = two * ONE + (fine & (ONE - 1));
  const reach = i32(reinterpret<f64>(((bits >> 52) - 29) << 52) * power);
  const hundred = select(100, 0, two >= 50);
  const ten = ((two + 5) / 10) * 10;
  const hundredGap = abs(hundred * ONE - rest);
  const tenGap = abs(ten * ONE - rest);
  const last = select(hundred, select(ten, (rest + ONE / 2) >> 24, tenGap < reach), hundredGap < reach);
  const gap = abs(last * ONE - rest);
  const isTie =
    isClose(gap, ONE / 2) | isClose(gap, 5 * ONE) | isClose(hundredGap, reach) | isClose(tenGap, reach);
  // Below a power of two the doubles lie twice as close.
  if (isTie || (bits << 12 === 0 && gap > 0)) return printUnusual(value, out);

  lower += last - two;
  if (lower === 100000000) {
    lower = 0;
    upper++;
  }
  store<u8>(out, 45);
  return printDecimal(upper, lower, decimals, out + usize(value < 0));
}
