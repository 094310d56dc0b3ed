// The commonest cells by far, numbers of up to 15 characters without an exponent, parsed with no branch on
// their shape. Their digits fit a double exactly, so one division rounds correctly.

/** For each length and place of the decimal mark: a shuffle that right-aligns the digits, and the divisor. */
const SHAPES = memory.data(16 * 16 * 32, 16);

export function prepareShapes(): void {
  for (let length = 0; length < 16; length++) {
    for (let point = 0; point <= length; point++) {
      const shape = SHAPES + 32 * (16 * length + point);
      let lane = 16;
      let divisor: f64 = 1;
      memory.fill(shape, 0x80, 16);
      for (let at = length - 1; at >= 0; at--) {
        if (at !== point) store<u8>(shape + --lane, at);
        if (at > point) divisor *= 10;
      }
      store<f64>(shape, divisor, 16);
      store<f64>(shape, -divisor, 24);
    }
  }
}

/** Where the first cell that was not parsed starts. */
export let shortNumbersEnd: usize = 0;

/** Parses up to `most` such cells that are each followed by the separator, and returns how many. */
export function parseShortNumbers(p: usize, out: usize, most: i32, separator: i32, mark: i32): i32 {
  const separators = i8x16.splat(<i8>separator);
  const marks = i8x16.splat(<i8>mark);
  const zeros = i8x16.splat(48);
  const nines = i8x16.splat(9);
  const tens = i16x8.splat(2561);
  const hundreds = i32x4.splat(0x00010064);
  const myriads = i32x4.splat(0x00012710);
  let count = 0;
  for (; count < most; count++) {
    const bytes = v128.load(p);
    const values = i8x16.sub(bytes, zeros);
    const isDigit = i8x16.eq(i8x16.min_u(values, nines), values);
    const length = ctz(i8x16.bitmask(i8x16.eq(bytes, separators)));
    if (length > 15) break;
    const cell = (1 << length) - 1;
    const digits = i8x16.bitmask(isDigit) & cell;
    const points = i8x16.bitmask(i8x16.eq(bytes, marks)) & cell;
    const negative = i32(load<u8>(p) === 45);
    if ((digits | (points & -points) | negative) !== cell || digits === 0) break;
    const shape = SHAPES + 32 * (16 * length + ctz(points | (cell + 1)));
    const aligned = i8x16.swizzle(v128.and(values, isDigit), v128.load(shape));
    const fours = i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(aligned, tens), 8), hundreds);
    const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), myriads);
    const whole = <i64>i32x4.extract_lane(eights, 0) * 100000000 + <i64>i32x4.extract_lane(eights, 1);
    store<f64>(out + 8 * count, <f64>whole / load<f64>(shape + 8 * negative, 16));
    p += length + 1;
  }
  shortNumbersEnd = p;
  return count;
}
