// `sourmash scripts pairwise` and `multisearch`. Every measure is a similarity from 0 to 1.
import type { Meaning } from '../meaning';
import { ANI } from './fastani';
import type { PairTool } from './tool';

/** Jaccard is what `sourmash compare` gives, and is the same in both directions. */
const MEASURES = ['jaccard', 'max_containment', 'containment'];

const OVERLAP: Meaning = {
  isSimilarity: true,
  gaps: { reason: 'sourmash leaves out those that share next to nothing', distance: 1, isExact: true },
};

export const sourmash: PairTool = {
  title: 'sourmash',
  recognize({ names }) {
    const [query, match] = ['query_name', 'match_name'].map((name) => names.indexOf(name));
    const value = names.indexOf(MEASURES.find((name) => names.includes(name)) ?? '');
    if (query < 0 || match < 0 || value < 0) return undefined;
    return { keys: [[query], [match]], value, meaning: (name) => (name.endsWith('ani') ? ANI : OVERLAP) };
  },
};
