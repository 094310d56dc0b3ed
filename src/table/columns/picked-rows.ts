// The values of some rows, without a pass over the table.
import type { NumberStore } from '../store/number-store';
import type { Cells } from '../store/text-pack';
import { BATCH_TEXT_BYTES, batchRowsOf, cellsOf, numbersOf } from './cells-of';
import type { Feature } from './column';
import type { Notation } from './notation';
import { isMissingCategory } from './notation';

/** However many rows are asked for, this much of each is given. */
const LEAST_LENGTH = 2000;

/** Long texts are cut, so that together they fit in a few batches. */
export function textsAt(feature: Feature, rows: Uint32Array, notation: Notation): Cells {
  const cells: Cells = [];
  const size = feature.column.texts ? batchRowsOf([feature.column]) : 1;
  const length = Math.max(LEAST_LENGTH, (4 * BATCH_TEXT_BYTES) / rows.length);
  // A slice would keep the whole text in memory.
  const cut = (cell: string): string =>
    cell.length > length ? structuredClone(cell.slice(0, length)) : cell;
  for (let from = 0, end = 1; from < rows.length; from = end++) {
    while (end - from < size && rows[end] === rows[end - 1] + 1) end++;
    for (const cell of cellsOf(feature, rows[from], end - from))
      cells.push(cell === null || isMissingCategory(cell, notation) ? null : cut(cell));
  }
  return cells;
}

/** Row by row, since the numbers of one row lie together. */
export function numbersAt(features: Feature[], rows: Uint32Array, notation: Notation): Float64Array[] {
  const columns = features.map(() => new Float64Array(rows.length));
  rows.forEach((row, at) => {
    let store: NumberStore | undefined;
    let values: Float64Array | undefined;
    features.forEach((feature, index) => {
      const { numbers } = feature.column;
      if (numbers && numbers.store !== store) values = (store = numbers.store).read(row, 1);
      columns[index][at] = numbers
        ? values![numbers.offset + feature.element]
        : numbersOf(feature, row, 1, notation)[0];
    });
  });
  return columns;
}
