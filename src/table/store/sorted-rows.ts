/** How many of `length` ascending items come before the first for which `isBefore` is false. */
function countWhile(length: number, isBefore: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The index of the stretch that holds a row. */
export function lastAtOrBefore(stretches: { firstRow: number }[], row: number): number {
  return countWhile(stretches.length, (index) => stretches[index].firstRow <= row) - 1;
}

/** Those of the ascending rows that lie in a range. */
export function rowsWithin(rows: Uint32Array, start: number, count: number): Uint32Array {
  const below = (limit: number): number => countWhile(rows.length, (index) => rows[index] < limit);
  return rows.subarray(below(start), below(start + count));
}

/** The indices that sort up to 2²¹ rows. Each is sorted as the low digits of its row, which needs no comparator. */
export function ascendingOrder(rows: Int32Array): Uint32Array {
  const { length } = rows;
  const keys = new Float64Array(length);
  for (let index = 0; index < length; index++) keys[index] = (rows[index] + 1) * length + index;
  return new Uint32Array(keys.sort().map((key) => key - Math.floor(key / length) * length));
}
