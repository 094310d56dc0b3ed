// `mash dist` and `mash triangle -E` write no header: two names, the distance, a p-value and "shared/all" hashes.
import type { PairTool } from './tool';

const gaps = { reason: 'Mash leaves out those beyond -d or -v' };

export const mash: PairTool = {
  title: 'Mash',
  recognize: ({ cells }) =>
    cells.length === 5 && /^\d+\/\d+$/.test(cells[4])
      ? { keys: [[0], [1]], value: 2, meaning: () => ({ isSimilarity: false, gaps }) }
      : undefined,
};
