// `skani dist`, `search` and `triangle -E`. Its triangle is PHYLIP's, with 0 for a pair that was not estimated.
import { ANI } from './fastani';
import type { PairTool } from './tool';

export const skani: PairTool = {
  title: 'skani',
  recognize: ({ names }) =>
    names.slice(0, 3).join() === 'Ref_file,Query_file,ANI'
      ? { keys: [[0], [1]], value: 2, meaning: (name) => (name === 'ANI' ? ANI : { isSimilarity: true }) }
      : undefined,
};
