// Bracken's combined table: each taxon's id and level, then every sample twice, as reads and as fractions.
import type { Tool } from './tool';
import { bookkeeping, NAMES_ROWS } from './tool';

const REPEATS_OR_DESCRIBES = /^taxonomy_(?:id|lvl)$|_frac$/;

export const bracken: Tool = {
  recognize(columns) {
    if (columns[2]?.name !== 'taxonomy_lvl' || !columns[3]?.name.endsWith('_num')) return undefined;
    return {
      writer: 'Bracken',
      samplesIn: 'columns',
      content: 'abundances',
      roleOf: ({ name }, field) =>
        field === 0 ? NAMES_ROWS : REPEATS_OR_DESCRIBES.test(name) ? bookkeeping('Bracken') : undefined,
    };
  },
};
