import { euclidean } from './euclidean';
import type { Metric } from './metric';

export const DEFAULT_PSEUDOCOUNT = 1;

/** Euclidean between log(x + pseudocount) less its mean over the row. The side data is the pseudocount. */
export const aitchison: Metric = {
  ...euclidean,
  geometric: false,
  fixedZero: true,
  nonNegative: true,
  keepsSize: true,
  undefinedRows: 'zero somewhere, and so without logarithms under a pseudocount of 0',
  zeroRows: 'count as having equal shares of everything, given a pseudocount',
  firstStep: 'logRatios',
  side: {
    make: (_, { pseudocount = DEFAULT_PSEUDOCOUNT }) => ({ side: pseudocount, warnings: [] }),
    fits: (side) => typeof side === 'number' && side >= 0 && side < Infinity,
  },
  prepare({ columns, data }, { side }) {
    const pseudocount = side as number;
    // Most counts are zero.
    const ofZero = pseudocount > 0 ? Math.log(pseudocount) : NaN;
    for (let start = 0; start < data.length; start += columns) {
      let sum = 0;
      for (let at = start; at < start + columns; at++)
        sum += data[at] = data[at] === 0 ? ofZero : Math.log(data[at] + pseudocount);
      for (let at = start, mean = sum / columns; at < start + columns; at++) data[at] -= mean;
    }
  },
};
