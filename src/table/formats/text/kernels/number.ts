// Decimal text to the nearest double, after Clinger (1990) and Lemire (2021). Whatever these fast methods cannot
// round with certainty comes back as NaN, and JavaScript's own conversion decides.

/* eslint-disable no-loss-of-precision -- these literals are 64-bit integers here */
const MIN_POWER = -342;
const MAX_POWER = 308;
const MOST_DIGITS = 19;

const EXACT_POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
  1e20, 1e21, 1e22,
]);
const SHIFTS = memory.data<u64>([1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000]);

let powers: usize = 0;

/** Where the last number parsed ends. */
export let numberEnd: usize = 0;

/** `table` holds the leading 64 bits, rounded down, of each power of ten from MIN_POWER to MAX_POWER. */
export function setPowers(table: usize): void {
  powers = table;
}

function highProduct(a: u64, b: u64): u64 {
  const low: u64 = 0xffffffff;
  const middle = (a >> 32) * (b & low) + (((a & low) * (b & low)) >> 32);
  const carry = (a & low) * (b >> 32) + (middle & low);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (carry >> 32);
}

function scaleLong(digits: u64, power: i32): f64 {
  if (digits === 0) return 0;
  if (power < MIN_POWER || power > MAX_POWER) return NaN;
  const zeros = clz(digits);
  // The true product lies less than 2 above this one.
  const product = highProduct(digits << zeros, load<u64>(powers + 8 * (power - MIN_POWER)));
  const top = product >> 63;
  const half = (<u64>512) << top;
  const rest = product & (2 * half - 1);
  if (half - rest <= 2) return NaN;
  const exponent = <i64>((power * 217706) >> 16) + 1086 + <i64>top - <i64>zeros;
  if (exponent < 1 || exponent > 2045) return NaN;
  // Adding the leading bit to the exponent's field also carries a mantissa that rounds up to 2^53.
  return reinterpret<f64>(((<u64>exponent - 1) << 52) + (product >> (10 + top)) + u64(rest > half));
}

/** The value of eight digits, the first of them in the lowest byte. */
function eightDigits(word: u64): u64 {
  word = word * 10 + (word >> 8);
  const mask: u64 = 0x000000ff000000ff;
  return ((word & mask) * 0x000f424000000064 + ((word >> 16) & mask) * 0x0000271000000001) >> 32;
}

function leadingZeros(p: usize, mark: i32): i32 {
  let zeros = 0;
  for (let byte = <i32>load<u8>(p); byte === 48 || byte === mark; byte = load<u8>(++p))
    zeros += i32(byte === 48);
  return zeros;
}

export function parseNumber(p: usize, mark: i32): f64 {
  const negative = <u32>(load<u8>(p) === 45);
  p += negative;
  const first = p;
  let digits: u64 = 0;
  for (let digit = <u32>load<u8>(p) - 48; digit < 10; digit = <u32>load<u8>(++p) - 48) {
    digits = digits * 10 + digit;
  }
  let count = <i32>(p - first);
  let power = 0;
  if (<i32>load<u8>(p) === mark) {
    p++;
    let run: u64 = 8;
    while (run === 8) {
      const word = load<u64>(p) ^ 0x3030303030303030;
      run = ctz(((word + 0x7676767676767676) | word) & 0x8080808080808080) >> 3;
      if (run === 0) break;
      digits =
        digits * load<u64>(SHIFTS + 8 * <usize>run) + inline.always(eightDigits(word << (64 - 8 * run)));
      p += <usize>run;
      power -= <i32>run;
    }
    count -= power;
  }
  if (((<i32>load<u8>(p)) | 32) === 101) {
    const sign = <i32>load<u8>(++p);
    if (sign === 45 || sign === 43) p++;
    const start = p;
    let exponent = 0;
    for (let digit = <u32>load<u8>(p) - 48; digit < 10; digit = <u32>load<u8>(++p) - 48) {
      exponent = exponent * 10 + digit;
    }
    if (p === start || p - start > 4) count = 0;
    power += sign === 45 ? -exponent : exponent;
  }
  numberEnd = p;
  let value: f64;
  if (count === 0 || (count > MOST_DIGITS && count - leadingZeros(first, mark) > MOST_DIGITS)) value = NaN;
  else if (digits >> 53 || <u32>-power > 22) value = scaleLong(digits, power);
  else if (power === 0) value = <f64>(<i64>digits);
  else value = <f64>(<i64>digits) / load<f64>(EXACT_POWERS + 8 * -power);
  return reinterpret<f64>(reinterpret<u64>(value) | ((<u64>negative) << 63));
}
