// The bounds of one cell: in quotes as RFC 4180 has them, or bare and trimmed.
import { BACKSLASH, CR, LF, QUOTE, SPACE, TAB } from './ascii';

export let cellStart: usize = 0;
export let cellEnd: usize = 0;
export let cellQuoted = false;
/** Line breaks inside the cell. */
export let innerLines = 0;

let delimiter = 0;
let opener = QUOTE;
let end: usize = 0;

export function setDialect(separator: i32, hasQuotes: bool, inputEnd: usize): void {
  opener = hasQuotes ? QUOTE : -1;
  delimiter = separator;
  end = inputEnd;
}

function isPadding(byte: i32): bool {
  return byte === SPACE || (byte === TAB && delimiter !== TAB);
}

function skipPadding(p: usize): usize {
  while (isPadding(load<u8>(p))) p++;
  return p;
}

/** The first line end, `a` or `b` from `p` on. */
function find(p: usize, a: i32, b: i32): usize {
  while (true) {
    const bytes = v128.load(p);
    const ends = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>LF)), i8x16.eq(bytes, i8x16.splat(<i8>CR)));
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>a)), i8x16.eq(bytes, i8x16.splat(<i8>b)));
    const found = i8x16.bitmask(v128.or(ends, marks));
    if (found) return p + ctz(found);
    p += 16;
  }
}

/** The delimiter or line end that follows a cell ending at `p`, or 0 if something else does. */
function terminator(p: usize): usize {
  const next = skipPadding(p);
  const byte = <i32>load<u8>(next);
  if (byte === LF || byte === CR || byte === delimiter) return next;
  return delimiter === SPACE && next > p ? next - 1 : 0;
}

/** Like `readCell`, or 0 if the opening quote turns out to be part of a bare cell, as in `"Hi" she said`. */
function readQuoted(p: usize): usize {
  while (true) {
    p = find(p + 1, QUOTE, QUOTE);
    if (p >= end) {
      cellEnd = end;
      return end + 1;
    }
    if (load<u8>(p) !== QUOTE) {
      if (load<u16>(p) !== 0x0a0d) innerLines++;
      continue;
    }
    const escaped = load<u8>(p - 1) === BACKSLASH;
    if (load<u8>(p, 1) === QUOTE) {
      p++;
      continue;
    }
    cellEnd = p;
    const next = terminator(p + 1);
    if (next || !escaped) return next;
  }
}

/** Returns the position of the delimiter or line end after the cell: beyond the input for an open quote. */
export function readCell(p: usize): usize {
  p = skipPadding(p);
  innerLines = 0;
  if (<i32>load<u8>(p) === opener) {
    const next = readQuoted(p);
    cellStart = p + 1;
    cellQuoted = true;
    if (next) return next;
    innerLines = 0;
  }
  let stop = find(p, delimiter, delimiter === SPACE ? TAB : delimiter);
  const next = delimiter === SPACE ? terminator(stop) : stop;
  while (stop > p && isPadding(load<u8>(stop - 1))) stop--;
  cellStart = p;
  cellEnd = stop;
  cellQuoted = false;
  return next;
}
