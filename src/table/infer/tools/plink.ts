// PLINK's and GCTA's .eigenvec and .mds: the ids of family and individual, which may be numbers, then the scores.
import type { KnownRole } from '../../columns/column';
import type { Tool, ToolFacts } from './tool';
import { bookkeeping, NAMES_ROWS } from './tool';

const FAMILY: KnownRole = { role: 'label', reason: 'the family id of PLINK' };
const ROLES = new Map([
  ['FID', FAMILY],
  ['IID', NAMES_ROWS],
  ...['SID', 'SOL', 'ALLELE_CT', 'NAMED_ALLELE_DOSAGE_SUM'].map(
    (name) => [name, bookkeeping('PLINK')] as const,
  ),
]);
const SCORES: ToolFacts = { writer: 'PLINK', samplesIn: 'rows', content: 'coordinates' };

export const plink: Tool = {
  layout(start, path) {
    if (!/\.eigenvec(?:\.gz)?$/i.test(path) || /^.*\b(?:[FI]ID|PC1)\b/.test(start)) return undefined;
    // Without a header there are two ids, unless someone has cut one off.
    const hasFamily = !/^\s*\S+\s+-?\d*\.\d/.test(start);
    const roles = hasFamily ? [FAMILY, NAMES_ROWS] : [NAMES_ROWS];
    return { options: { header: 'no' }, facts: { ...SCORES, roleOf: (_, field) => roles[field] } };
  },
  recognize(columns) {
    const bare = (name: string): string => name.replace(/^#/, '');
    if (!columns.slice(0, 2).some(({ name }) => bare(name) === 'IID')) return undefined;
    const hasScores = columns.some(({ name }) => /^(?:P?C1|PC1_AVG)$/.test(name));
    return {
      ...SCORES,
      ...(!hasScores && { content: undefined }),
      roleOf: ({ name }) => ROLES.get(bare(name)),
    };
  },
};
