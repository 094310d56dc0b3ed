// A column of texts as rows of weighted words: see docs/texts.md.
import { groups } from 'd3-array';
import { DataError } from '../../contract/errors';
import { counted, grouped, option, quoted } from '../../contract/wording';
import type { FeatureInfo } from '../../mds/space/features';
import type { Assembled } from '../assemble';
import { batches, batchRowsOf, cellsOf, scalar } from '../columns/cells';
import type { Column } from '../columns/column';
import type { Remarks, Scan } from '../scan';
import type { StoredRows } from '../store/blocks';
import { RowWriter } from '../store/row-writer';
import type { FeatureChoice } from '../types';
import { LONGEST_TEXT, wordsOf } from './split';

export const MOST_WORDS = 50_000;
/** A word in a larger share of the texts tells them apart too little. */
const COMMON = 0.5;
/** Among fewer texts, a word that most have may well be a topic. */
const FEWEST_FOR_COMMON = 20;
/** `auto` keeps the words of a single text if a larger share of the texts would have no word otherwise. */
const MOST_LOST = 0.1;
/** Beyond so many different words, the rarest so far are forgotten. */
const MOST_COUNTED = 2 ** 20;

type Vocabulary = Pick<FeatureInfo, 'names'> & { weights: number[] };

interface Census {
  /** How many texts have each word. */
  counts: Map<string, number>;
  /** Those with any word. */
  texts: number;
  cut: number;
}

async function* textsOf({ rows }: Scan, column: Column): AsyncGenerator<(string | null)[]> {
  for await (const [start, count] of batches(rows, Math.min(4096, batchRowsOf([column]))))
    yield cellsOf(scalar(column), start, count);
}

async function countWords(scan: Scan, column: Column): Promise<Census> {
  const census: Census = { counts: new Map(), texts: 0, cut: 0 };
  const { counts } = census;
  for await (const texts of textsOf(scan, column)) {
    for (const text of texts) {
      const words = new Set(wordsOf(text ?? ''));
      if (words.size > 0) census.texts++;
      if (text && text.length > LONGEST_TEXT) census.cut++;
      for (const word of words) {
        const count = counts.get(word);
        // A long match is a view of its text, which it would keep in memory.
        counts.set(count || word.length < 13 ? word : Buffer.from(word).toString(), (count ?? 0) + 1);
      }
    }
    if (counts.size <= MOST_COUNTED) continue;
    for (let rarest = 1; counts.size > MOST_COUNTED / 2; rarest++)
      for (const [word, count] of counts) if (count <= rarest) counts.delete(word);
  }
  return census;
}

/** In how many of the texts a word may be, and still tell them apart. */
const mostTexts = (texts: number): number => (texts < FEWEST_FOR_COMMON ? texts - 1 : COMMON * texts);

/** Whether any word of these texts could be weighed. */
export function haveTellingWord(cells: string[]): boolean {
  const texts = cells.map((cell) => [...new Set(wordsOf(cell))]).filter(({ length }) => length > 0);
  return groups(texts.flat(), (word) => word).some(([, { length }]) => length <= mostTexts(texts.length));
}

/** The commonest first. */
function vocabularyOf({ counts, texts }: Census, fewest: number): Vocabulary & { usable: number } {
  const most = mostTexts(texts);
  const usable = [...counts].filter(([, count]) => count >= fewest && count <= most);
  const kept = usable.sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1)).slice(0, MOST_WORDS);
  return {
    names: kept.map(([word]) => word),
    weights: kept.map(([, count]) => 1 + Math.log((1 + texts) / (1 + count))),
    usable: usable.length,
  };
}

async function weigh(
  scan: Scan,
  column: Column,
  { names, weights }: Vocabulary,
): Promise<{ stored: StoredRows; placed: number }> {
  const places = new Map(names.map((word, place) => [word, place]));
  const writer = new RowWriter(scan.spool, names.length);
  const counts = new Uint32Array(names.length);
  let placed = 0;
  for await (const texts of names.length > 0 ? textsOf(scan, column) : []) {
    const starts = new Uint32Array(texts.length + 1);
    const [indices, values]: number[][] = [[], []];
    texts.forEach((text, row) => {
      const own: number[] = [];
      for (const word of wordsOf(text ?? '')) {
        const place = places.get(word);
        if (place !== undefined && counts[place]++ === 0) own.push(place);
      }
      for (const place of own.sort((a, b) => a - b)) {
        indices.push(place);
        values.push((1 + Math.log(counts[place])) * weights[place]);
        counts[place] = 0;
      }
      if (own.length > 0) placed++;
      starts[row + 1] = indices.length;
    });
    writer.appendSparse({
      rows: texts.length,
      starts,
      indices: Int32Array.from(indices),
      values: Float32Array.from(values),
    });
  }
  return { stored: writer.stored(), placed };
}

function noWords({ path }: Scan, { name }: Column, { texts, counts }: Census): DataError {
  const cause =
    texts === 0
      ? 'has no words'
      : [...counts.values()].every((count) => count === texts)
        ? 'has the same words in every text, so nothing tells its rows apart'
        : `has no word that some of its texts share and others lack. To keep the words of single texts, set ${option('rareWords', true)}`;
  return new DataError(`${path}: the column ${quoted(name)} ${cause}.`);
}

/** By the model's vocabulary, if the table was read for one. */
export async function weighWords(scan: Scan, column: Column, choice: FeatureChoice): Promise<Assembled> {
  const assembled = (stored: StoredRows, { names, weights }: Vocabulary, remarks = {}): Assembled => ({
    stored,
    categories: [],
    strays: new Map(),
    ofWords: { names, words: { column: column.name, weights }, remarks },
  });
  if (scan.like?.words) {
    const known = { names: scan.like.names, weights: scan.like.words.weights };
    return assembled((await weigh(scan, column, known)).stored, known);
  }
  const census = await countWords(scan, column);
  const remarks: Remarks = { notes: [], warnings: [], choices: [], chosenOptions: {} };
  let vocabulary = vocabularyOf(census, choice.rareWords ? 1 : 2);
  let { stored, placed } = await weigh(scan, column, vocabulary);
  const lost = census.texts - placed;
  if (choice.auto && choice.rareWords === undefined && lost > MOST_LOST * census.texts) {
    vocabulary = vocabularyOf(census, 1);
    ({ stored, placed } = await weigh(scan, column, vocabulary));
    remarks.chosenOptions.rareWords = true;
    remarks.choices.push({
      message: `Rare words too, since ${counted(lost, 'text has', 'texts have')} no other`,
      undo: { title: 'Leave them out', options: { rareWords: false } },
    });
  }
  if (placed === 0) throw noWords(scan, column, census);
  if (vocabulary.usable > MOST_WORDS)
    remarks.notes.push(`Kept the ${grouped(MOST_WORDS)} commonest of ${grouped(vocabulary.usable)} words.`);
  if (census.cut > 0)
    remarks.notes.push(
      `Read only the first ${grouped(LONGEST_TEXT)} characters of ${counted(census.cut, 'text')}.`,
    );
  return assembled(stored, vocabulary, remarks);
}
