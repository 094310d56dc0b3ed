// HUMAnN's joined tables: each gene family or pathway for the whole community, and again for each species.
import type { Tool } from './tool';
import { NAMES_ROWS } from './tool';

const BY_SPECIES = /^(?![a-z]__)[^|]+\|(?:g__|unclassified$)/;

export const humann: Tool = {
  recognize(columns) {
    if (!/^(?:# ?)?(?:Gene Family|Pathway)$/.test(columns[0].name)) return undefined;
    if (!columns.some(({ name }) => /_(?:Abundance|Coverage)/.test(name))) return undefined;
    const roleOf = (_: unknown, field: number): typeof NAMES_ROWS | undefined =>
      field === 0 ? NAMES_ROWS : undefined;
    return { writer: 'HUMAnN', samplesIn: 'columns', content: 'abundances', roleOf };
  },
  isTally: (rowName) => /^(?:UNMAPPED|UNINTEGRATED|UNGROUPED)$/.test(rowName),
  levels(rowNames) {
    const ofRows = rowNames.map((name) => (BY_SPECIES.test(name) ? 'species' : 'community'));
    return new Set(ofRows).size > 1 ? { ofRows, usual: 'community' } : undefined;
  },
};
