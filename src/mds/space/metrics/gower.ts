import { scratchMatrix, type Matrix } from '../../../linalg/matrix';
import { pairwise, rowProducts } from '../../../linalg/products';
import { rowSums } from '../../../linalg/rows';
import type { Metric } from './metric';

/**
 * The mean difference over the columns that both rows have, or 1 if there are none. Numbers are scaled to a
 * range of 1 and categories are whole codes, so min(|a - b|, 1) is the difference for both kinds.
 */
export const gower: Metric = {
  shortcut: false,
  geometric: false,
  mixed: true,
  squaredDistances(a, b, out) {
    const { data } = pairwise('sumClipped', a, b, out);
    const incomplete = rowSums(a).some(Number.isNaN) || rowSums(b).some(Number.isNaN);
    const shared = incomplete
      ? rowProducts(presence(a), presence(b), scratchMatrix(a.rows, b.rows)).data
      : null;
    for (let at = 0; at < data.length; at++) {
      const count = shared ? shared[at] : a.columns;
      // The kernel counted 1 for each column that the two rows do not share.
      const distance = count > 0 ? (data[at] - (a.columns - count)) / count : 1;
      data[at] = distance * distance;
    }
  },
};

function presence({ rows, columns, data }: Matrix): Matrix {
  const present = scratchMatrix(rows, columns);
  for (let i = 0; i < data.length; i++) present.data[i] = +!Number.isNaN(data[i]);
  return present;
}
