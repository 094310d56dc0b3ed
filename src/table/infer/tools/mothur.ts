// mothur's .shared and .relabund files, with one table for each distance cutoff, and its .count_table.
import type { Tool } from './tool';
import { bookkeeping, NAMES_ROWS } from './tool';

const SHARED = /^label\tgroup\tnum\w+[\t\r\n]/i;

export const mothur: Tool = {
  layout: (start) =>
    SHARED.test(start)
      ? {
          options: { delimiter: 'tab', header: 'yes', skipLines: 0 },
          sections: { noun: 'cutoff', usual: '0.03' },
        }
      : undefined,
  recognize(columns) {
    const start = `${columns
      .slice(0, 3)
      .map(({ name }) => name)
      .join('\t')}\t`;
    const isShared = SHARED.test(start);
    if (!isShared && !/^Representative_Sequence\ttotal\t/.test(start)) return undefined;
    const roles = isShared
      ? [bookkeeping('mothur'), NAMES_ROWS, bookkeeping('mothur')]
      : [NAMES_ROWS, bookkeeping('mothur')];
    return {
      writer: 'mothur',
      samplesIn: isShared ? 'rows' : 'columns',
      content: 'abundances',
      roleOf: (_, field) => roles[field],
    };
  },
};
