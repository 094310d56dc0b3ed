// PLINK's matrices hold numbers only. FILE.id names their rows, and the ending says what the numbers are.
import { existsSync } from 'node:fs';
import { SourceFile } from '../../files/source-file';
import type { Meaning } from '../meaning';
import type { Points } from '../points-table';
import type { PairTool } from './tool';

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

export interface PlinkMatrix {
  meaning?: Meaning;
  ids?: { file: SourceFile; labels: Points['labels'] };
}

/** Lines of FID and IID, or of the columns that PLINK 2's header names. */
function parseIds(text: string): Points['labels'] {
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

/** The lists of --genome and --make-king-table. */
export const plink: PairTool = {
  title: 'PLINK',
  recognize({ names }) {
    const at = (pattern: string): number =>
      names.findIndex((name) => new RegExp(`^#?${pattern}$`).test(name));
    const [first, second] = [1, 2].map((side) => [at(`FID${side}`), at(`I?ID${side}`)].filter((i) => i >= 0));
    const value = [...MEASURES.keys()].map(at).find((i) => i >= 0);
    if (first.length === 0 || second.length === 0 || value === undefined) return undefined;
    return { keys: [first, second], value, meaning: (name) => MEASURES.get(name) };
  },
};
