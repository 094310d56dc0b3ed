// Prose, whose words are the features.
import { greatest, mean, sum } from 'd3-array';
import { takesCategories } from '../../contract/options';
import { quoted } from '../../contract/wording';
import { looseName, type Column } from '../columns/column';
import { roleOf } from '../columns/roles';
import type { Profile } from '../profile';
import { areWorded, splitWords, withoutMarkup } from '../words/split';
import { haveTellingWord } from '../words/weigh';
import { embedInstead, shareWith, type Candidates, type Decision, type Kind } from './kind';

const MOST_JUDGED = { columns: 50, characters: 1000 };
/** Words in a cell. Fewer are a name or a tag, and more are prose whatever they look like. */
const LENGTH = { least: 3.5, title: 7, sure: 15 };
/** Beside short and beside long texts, this many numbers are only facts about them. Few of those are fractions. */
const FEW = { short: 3, long: 8, fractions: 2 };

const NO_PROSE =
  /addr|street|location|(?:^|[^a-z])(?:city|place|url|path|file|authors?)(?:[^a-z]|$)|names?$/i;
const PROSE = /text|title|headline|sentence|question|query|prompt|caption|subject|summary|comment|review/i;
/** Lists of numbers, JSON, encoded pictures and paths are mostly signs other than these. */
const LETTERS_AND_SPACES = /[\p{L}\p{M} ]/gu;

/** The mean number of words in a column of prose, and else 0. */
function proseLength(column: Column, profile: Profile): number {
  const all = profile.texts(column);
  const cells = all.flatMap((cell) =>
    cell?.trim() ? [withoutMarkup(cell.slice(0, MOST_JUDGED.characters))] : [],
  );
  // The names of classes come again and again. Copies of real texts are rarer.
  const distinct = new Set(cells).size;
  if (cells.length < all.length / 2 || distinct < Math.max(2, Math.min(100, cells.length / 2))) return 0;
  const whole = cells.join(' ').replace(/\s+/g, ' ');
  const letters = whole.match(LETTERS_AND_SPACES)?.length ?? 0;
  if (!areWorded(cells) || letters < 0.7 * whole.length || !haveTellingWord(cells)) return 0;
  const length = mean(cells, (cell) => splitWords(cell).length)!;
  if (length >= LENGTH.sure) return length;
  if (length < LENGTH.least || NO_PROSE.test(column.name)) return 0;
  if (PROSE.test(column.name)) return length;
  // An address has a number, and the words of a name begin with capitals.
  const capitals = sum(cells, (cell) => cell.match(/(?<!\p{L})\p{Lu}/gu)?.length) / (length * cells.length);
  const isNumbered = shareWith(cells, (cell) => /\d/.test(cell)) > 0.8;
  return isNumbered || (capitals > 0.6 && length < LENGTH.title) ? 0 : length;
}

/** The column with the most prose. */
export function proseOf({
  profile,
  given,
}: Pick<Candidates, 'profile' | 'given'>): { name: string; length: number } | undefined {
  if (given.columns || given.include || takesCategories(given.metric)) return undefined;
  const excluded = new Set(given.exclude?.map(looseName));
  const judged = profile.columns
    .filter((column) => column.kind === 'text' && !column.fromMetadata && !roleOf(column))
    .filter(({ name }) => !excluded.has(looseName(name)))
    .slice(0, MOST_JUDGED.columns)
    .map((column) => ({ name: column.name, length: proseLength(column, profile) }));
  const best = greatest(judged, ({ length }) => length);
  return best?.length ? best : undefined;
}

/** The prose, unless the numbers beside it are measurements. */
function substanceOf(candidates: Candidates): string | undefined {
  if (candidates.names.length > FEW.long) return undefined;
  const { features } = candidates;
  const prose = proseOf(candidates);
  const areFew =
    features.length <= (prose && prose.length >= LENGTH.sure ? FEW.long : FEW.short) &&
    features.filter(({ isWhole }) => !isWhole).length <= FEW.fractions;
  return areFew ? prose?.name : undefined;
}

/** For a table whose numbers are mapped. */
export function offerWords(candidates: Candidates): Decision[] {
  const text = proseOf(candidates)?.name;
  if (text === undefined) return [];
  const undo = { title: 'Map the words', options: { text } };
  return [{ message: `The numbers, not the words in ${quoted(text)}`, options: {}, undo }];
}

export const texts: Kind = {
  name: 'texts',
  recognize: (candidates) => substanceOf(candidates) !== undefined,
  columns(candidates) {
    const text = substanceOf(candidates);
    if (text === undefined) return [];
    const words = `words in ${quoted(text)}`;
    const undo = embedInstead(candidates.names);
    return [{ message: `The ${words}`, reason: `the ${words} are used instead`, options: { text }, undo }];
  },
  space: ({ given }) => [
    {
      message: 'Shared words, not meanings: an embedding column is better for short or informal texts',
      options: { metric: given.metric ?? 'cosine' },
    },
  ],
};
