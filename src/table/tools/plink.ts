// PLINK's and GCTA's .eigenvec and .mds: the ids of family and individual, which may be numbers, then the scores.
import { existsSync } from 'node:fs';
import type { KnownRole } from '../columns/column';
import { SourceFile } from '../files/source-file';
import { bookkeeping, NAMES_ROWS, type Meaning, type Tool, type ToolFacts } from './tool';

const FAMILY: KnownRole = { role: 'label', reason: 'the family id of PLINK' };
const ROLES = new Map([
  ['FID', FAMILY],
  ['IID', NAMES_ROWS],
  ...['SID', 'SOL', 'ALLELE_CT', 'NAMED_ALLELE_DOSAGE_SUM'].map(
    (name) => [name, bookkeeping('PLINK')] as const,
  ),
]);

// PLINK's matrices hold numbers only. FILE.id names their rows, and the ending says what the numbers are.

const DISTANCE: Meaning = { isSimilarity: false };
const IBS: Meaning = { isSimilarity: true, top: 1 };
const KINSHIP: Meaning = { isSimilarity: true, top: 0.5 };
const RELATIONSHIP: Meaning = { isSimilarity: true, top: null };

const ENDINGS: Record<string, Meaning> = {
  dist: DISTANCE,
  mdist: DISTANCE,
  mibs: IBS,
  king: KINSHIP,
  rel: RELATIONSHIP,
};
const LARGEST_ID_FILE = 2 ** 25;

interface IdColumn {
  name: string;
  cells: string[];
}

export interface PlinkMatrix {
  meaning?: Meaning;
  ids?: { file: SourceFile; labels: IdColumn[] };
}

/** Lines of FID and IID, or of the columns that PLINK 2's header names. */
function parseIds(text: string): IdColumn[] {
  const rows = text.split('\n').flatMap((line) => (line.trim() ? [line.trim().split(/\s+/)] : []));
  const header = /^#[FI]ID$/.test(rows[0]?.[0])
    ? rows.shift()!
    : rows[0]?.length > 1
      ? ['FID', 'IID']
      : ['IID'];
  const labels = header.map((name, i) => ({
    name: name.replace('#', ''),
    cells: rows.map((row) => row[i] ?? ''),
  }));
  labels.sort((a, b) => Number(b.name === 'IID') - Number(a.name === 'IID'));
  if (new Set(labels[0].cells).size === rows.length) return labels;
  // An IID need only be unique within its family.
  return [{ name: 'id', cells: rows.map((row) => row.join('_')) }, ...labels];
}

export async function plinkMatrix(path: string): Promise<PlinkMatrix> {
  const plain = path.replace(/\.gz$/i, '');
  const ending = plain.slice(plain.lastIndexOf('.') + 1);
  const meaning = Object.hasOwn(ENDINGS, ending) ? ENDINGS[ending] : undefined;
  if (!existsSync(`${plain}.id`)) return { meaning };
  const file = new SourceFile(`${plain}.id`);
  const text = await file.whileOpen(() => file.read(0, LARGEST_ID_FILE).toString());
  return { meaning, ids: { file, labels: parseIds(text) } };
}

const MEASURES = new Map([
  ['DST', IBS],
  ['KINSHIP', KINSHIP],
  ['PI_HAT', IBS],
]);

const SCORES: ToolFacts = { writer: 'PLINK', samplesIn: 'rows', content: 'coordinates' };

export const plink: Tool = {
  dialect(start, path) {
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
  // The lists of --genome and --make-king-table.
  pairs({ names }) {
    const at = (pattern: string): number =>
      names.findIndex((name) => new RegExp(`^#?${pattern}$`).test(name));
    const [first, second] = [1, 2].map((side) => [at(`FID${side}`), at(`I?ID${side}`)].filter((i) => i >= 0));
    const value = [...MEASURES.keys()].map(at).find((i) => i >= 0);
    if (first.length === 0 || second.length === 0 || value === undefined) return undefined;
    return { writer: 'PLINK', keys: [first, second], value, meaning: (name) => MEASURES.get(name) };
  },
};
