// featureCounts: each gene's place and length, then a column of counts for each library.
import type { Tool } from './tool';
import { bookkeeping, NAMES_ROWS } from './tool';

const PLACE = new Set(['Chr', 'Start', 'End', 'Strand', 'Length']);

export const featureCounts: Tool = {
  recognize(columns) {
    if (columns[0].name !== 'Geneid' || !PLACE.has(columns[1]?.name)) return undefined;
    return {
      writer: 'featureCounts',
      samplesIn: 'columns',
      roleOf: ({ name }, field) =>
        field === 0 ? NAMES_ROWS : PLACE.has(name) ? bookkeeping('featureCounts') : undefined,
    };
  },
};
