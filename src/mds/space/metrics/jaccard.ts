import { rowProducts } from '../../../linalg/products';
import { rowSums } from '../../../linalg/rows';
import { APART_FROM_ALL, type Metric } from './metric';

/** Of the columns present in either row, the share that is not in both. Two empty rows are 0 apart. */
export const jaccard: Metric = {
  shortcut: false,
  geometric: false,
  fixedZero: true,
  zeroRows: APART_FROM_ALL,
  presence: true,
  prepare({ data }) {
    for (let i = 0; i < data.length; i++) data[i] = +(data[i] !== 0);
  },
  squaredDistances(a, b, out) {
    const { data } = rowProducts(a, b, out);
    const [aCounts, bCounts] = [rowSums(a), rowSums(b)];
    for (let i = 0, at = 0; i < aCounts.length; i++) {
      for (let j = 0, own = aCounts[i]; j < bCounts.length; j++, at++) {
        const either = own + bCounts[j] - data[at];
        const distance = either > 0 ? (either - data[at]) / either : 0;
        data[at] = distance * distance;
      }
    }
  },
};
