import type { Metric } from './metric';
import { sumMinima } from './minima';

export const manhattan: Metric = {
  shortcut: false,
  geometric: true,
  squaredDistances(a, b, out) {
    const [aSums, bSums] = sumMinima(a, b, out);
    const { data } = out;
    for (let i = 0, at = 0; i < aSums.length; i++) {
      for (let j = 0, own = aSums[i]; j < bSums.length; j++, at++) {
        const distance = own + bSums[j] - 2 * data[at];
        data[at] = distance * distance;
      }
    }
  },
};
