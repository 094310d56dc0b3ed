// GCT: a version, the table's size, then genes in rows. Version 1.3 also counts the annotations of rows and columns.
import type { Tool } from './tool';
import { bookkeeping, NAMES_ROWS } from './tool';

const START = /^#1\.([23])[\t ,]*[\r\n]+\d+[\t ,]+\d+(?:[\t ,]+(\d+)[\t ,]+(\d+))?[\t ,]*[\r\n]/;

export const gct: Tool = {
  layout(start) {
    const match = START.exec(start);
    if (!match) return undefined;
    const [, version, ofRows = '0', ofColumns = '0'] = match;
    const described = version === '2' ? 1 : Number(ofRows);
    return {
      options: { skipLines: 2, header: 'yes' },
      annotationRows: Number(ofColumns),
      tidyAnnotations: () => [],
      facts: {
        writer: 'GCT',
        samplesIn: 'columns',
        roleOf: (_, field) =>
          field === 0 ? NAMES_ROWS : field <= described ? bookkeeping('GCT') : { role: 'measurement' },
      },
    };
  },
};
