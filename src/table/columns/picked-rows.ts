// The values of some rows, without a pass over the table.
import type { NumberStore } from '../store/number-store';
import type { Cells } from '../store/text-pack';
import { cellsOf, numbersOf } from './cells-of';
import type { Feature } from './column';
import type { Notation } from './notation';
import { isMissingCategory } from './notation';

export function textsAt(feature: Feature, rows: Uint32Array, notation: Notation): Cells {
  const cells: Cells = [];
  for (let from = 0, end = 1; from < rows.length; from = end++) {
    while (feature.column.texts && rows[end] === rows[end - 1] + 1) end++;
    for (const cell of cellsOf(feature, rows[from], end - from))
      cells.push(cell === null || isMissingCategory(cell, notation) ? null : cell);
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
