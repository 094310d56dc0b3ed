// Joins columns into lines of delimited text.
import { LF } from './ascii';
import { printNumber } from './digits';

export { prepareDigits as prepare } from './digits';

/**
 * `columns` holds two addresses for each. For numbers they are that of the doubles, and 0. For text they are that of
 * the bytes, which is moved on, and that of each cell's length. Returns the end of the lines.
 */
export function printLines(columns: usize, count: usize, rows: usize, delimiter: u8, out: usize): usize {
  for (let row: usize = 0; row < rows; row++) {
    for (let column = columns, end = columns + (count << 3); column < end; column += 8) {
      const values = load<usize>(column);
      const lengths = load<usize>(column, 4);
      if (lengths === 0) out = printNumber(load<f64>(values + (row << 3)), out);
      else {
        const length = load<usize>(lengths + (row << 2));
        memory.copy(out, values, length);
        store<usize>(column, values + length);
        out += length;
      }
      store<u8>(out++, delimiter);
    }
    store<u8>(out - 1, LF);
  }
  return out;
}
