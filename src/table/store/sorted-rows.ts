/** The first index from `low` up to `high` whose value is not below `value`. */
export function lowerBound(sorted: Uint32Array, low: number, high: number, value: number): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Those of the ascending rows that lie in a range. */
export function rowsWithin(rows: Uint32Array, start: number, count: number): Uint32Array {
  const first = lowerBound(rows, 0, rows.length, start);
  return rows.subarray(first, lowerBound(rows, first, rows.length, start + count));
}

/** The index of the stretch that holds a row. */
export function lastAtOrBefore(stretches: { firstRow: number }[], row: number): number {
  let low = 0;
  for (let high = stretches.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (stretches[middle].firstRow <= row) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The indices that sort up to 2²¹ rows. Each is sorted as the low digits of its row, which needs no comparator. */
export function ascendingOrder(rows: Int32Array): Uint32Array {
  const { length } = rows;
  const keys = new Float64Array(length);
  for (let index = 0; index < length; index++) keys[index] = (rows[index] + 1) * length + index;
  return new Uint32Array(keys.sort().map((key) => key - Math.floor(key / length) * length));
}
