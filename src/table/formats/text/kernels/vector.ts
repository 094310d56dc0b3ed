import { numberEnd, parseNumber } from './number';

const POINT = 46;

function skipGaps(p: usize, stop: usize): usize {
  while (p < stop && (load<u8>(p) === 44 || load<u8>(p) <= 32)) p++;
  return p;
}

/** Parses a cell such as `[0.1, 0.2]`. False unless it holds exactly `width` plain numbers. */
export function parseVector(p: usize, stop: usize, out: usize, width: i32): bool {
  if (stop - p < 3 || load<u8>(p) !== 91 || load<u8>(--stop) !== 93) return false;
  p++;
  while (load<u8>(p) === 32) p++;
  for (let i = 0; i < width; i++) {
    const value = parseNumber(p, POINT);
    if (value !== value) return false;
    store<f64>(out + 8 * i, value);
    p = skipGaps(numberEnd, stop);
    if (p === numberEnd || p === stop) return p === stop && i === width - 1;
  }
  return false;
}
