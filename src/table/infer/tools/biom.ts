// `biom convert --to-tsv` and QIIME's OTU tables: features in rows under "#OTU ID", and at the end their taxonomy.
import type { Tool } from './tool';
import { bookkeeping, lineOf, NAMES_ROWS } from './tool';

const KEY = /^#\s?(?:OTU|ASV|Feature)[ _]?ID$/i;
const HEADER = /^"?#\s?(?:OTU|ASV|Feature)[ _]?ID"?[\t,;]/im;
const TAXONOMY = /^(?:taxonomy|taxon|consensus ?lineage|confidence)$/i;

export const biom: Tool = {
  layout(start) {
    const skipLines = lineOf(start, HEADER);
    return skipLines === undefined || skipLines > 5 ? undefined : { options: { skipLines, header: 'yes' } };
  },
  recognize(columns) {
    if (!KEY.test(columns[0].name)) return undefined;
    return {
      writer: 'BIOM',
      samplesIn: 'columns',
      content: 'abundances',
      roleOf: ({ name }, field) =>
        field === 0 ? NAMES_ROWS : TAXONOMY.test(name) ? bookkeeping('BIOM') : undefined,
    };
  },
};
