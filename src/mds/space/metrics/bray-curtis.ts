import { APART_FROM_ALL, type Metric } from './metric';
import { sumMinima } from './minima';

/** sum|a - b| / sum(a + b). Two empty rows are 0 apart. */
export const brayCurtis: Metric = {
  shortcut: false,
  geometric: false,
  fixedZero: true,
  zeroRows: APART_FROM_ALL,
  nonNegative: true,
  squaredDistances(a, b, out) {
    const [aSums, bSums] = sumMinima(a, b, out);
    const { data } = out;
    for (let i = 0, at = 0; i < aSums.length; i++) {
      for (let j = 0, own = aSums[i]; j < bSums.length; j++, at++) {
        const total = own + bSums[j];
        const distance = total > 0 ? (total - 2 * data[at]) / total : 0;
        data[at] = distance * distance;
      }
    }
  },
};
