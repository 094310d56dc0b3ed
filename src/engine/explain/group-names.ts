// Names found groups by what sets them apart.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { GROUP_COLUMN } from '../../contract/follow-ups';
import type { Trait } from '../../contract/protocol';
import { rowsWhere } from '../../contract/row-sets';
import { groupByLabel, listAt } from '../../mds/passes/executor';
import type { AddedColumn } from '../../table/table';
import { unlessAborted } from '../jobs/control';
import { columnKinds, type ColumnKinds } from './columns';
import { openGenes, type OpenGenes } from './markers';
import { sampleSize, someOf, type ShownTable } from './shown-table';
import { categoryTraits, geneTraits, numberTraits, wordTraits, worthOf, type Sides } from './traits';

/** Of each side. */
const SAMPLE = { numbers: 1e5, least: 100, most: 400 };
/** With fewer, a marker could not stand out among tens of thousands of genes. */
const GENE_SAMPLE = 250;
/** The smaller groups after these go by their numbers alone. */
const MOST_NAMED = 100;
/** A name must hold for much of its group, which a merely convincing trait need not. */
const LEAST_EFFECT = { word: 0.25, category: 0.1, number: 0.3, type: 0.4 };
/** The share of a group that up to three categories must cover. */
const LEAST_COVERED = 0.6;
const LONGEST_PART = 40;
const LONGEST_TYPE = 28;
/** A third word is added only if the three fit this many letters. */
const SHORT_NAME = 26;
/** A group that nothing convincing names gets the words with this χ², which chance gives to one in a thousand. */
const SOME_EVIDENCE = 10.8;

function byWords(traits: Trait[], leastEffect: number): string[] {
  const words = traits.filter(({ effect }) => effect >= leastEffect).map(({ name }) => name);
  const isAlike = (a: string, b: string): boolean => a.startsWith(b) || b.startsWith(a);
  const best = words
    .filter((word, at) => !words.slice(0, at).some((other) => isAlike(word, other)))
    .slice(0, 3);
  return best.join(', ').length > SHORT_NAME ? best.slice(0, 2) : best;
}

/** "3" or "yes" says nothing without its column. */
const isPlain = ({ name }: Trait): boolean =>
  /\p{L}{2}/u.test(name) && !/^(?:yes|no|true|false)$/i.test(name);

function byCategory(traits: Trait[], leastCovered: number): string[] {
  const strong = traits.filter(({ effect }) => effect >= LEAST_EFFECT.category);
  for (const { column } of strong) {
    const own = strong.filter((trait) => trait.column === column).slice(0, 3);
    const covered = (count: number): number =>
      own.slice(0, count).reduce((sum, { inside }) => sum + inside, 0);
    if (covered(3) < leastCovered) continue;
    if (covered(2) >= LEAST_COVERED) own.splice(2);
    return own.map(({ name }, at) => (own.every(isPlain) || at > 0 ? name : `${column} ${name}`));
  }
  return [];
}

function byNumbers(traits: Trait[]): string[] {
  const best = traits
    .filter(({ effect }) => Math.abs(effect) >= LEAST_EFFECT.number)
    .sort((a, b) => worthOf(b) - worthOf(a))
    .slice(0, 2);
  const [first, second] = best.map(
    ({ kind, effect }) => (kind === 'time' ? ['early', 'late'] : ['low', 'high'])[Number(effect > 0)],
  );
  return best.map(({ name }, at) =>
    at === 0 ? `${first} ${name}` : second === first ? name : `${second} ${name}`,
  );
}

/** The markers, after the cell type if a column has one that fits. A cluster's number is no cell type. */
function byGenes(genes: Trait[], categories: Trait[]): string[] {
  // A gene that the other cells lack marks better than one of which they merely have less.
  const worth = ({ effect, found: [own, others] = [1, 1] }: Trait): number => effect + (own - others) / 2;
  const markers = genes.filter(({ effect }) => effect > 0).sort((a, b) => worth(b) - worth(a));
  const type = categories.find(
    (trait) => isPlain(trait) && trait.inside >= LEAST_COVERED && trait.effect >= LEAST_EFFECT.type,
  );
  const names = markers.slice(0, type ? 2 : 3).map(({ name }) => name);
  return type && names.length > 0 ? names.with(0, `${type.name.slice(0, LONGEST_TYPE)}: ${names[0]}`) : names;
}

async function describe(
  shown: ShownTable,
  kinds: ColumnKinds,
  genes: OpenGenes | undefined,
  sides: Sides,
): Promise<string[]> {
  if (sides[0].length < 2 || sides[1].length === 0) return [];
  const ofCategories = categoryTraits(shown, kinds, sides);
  const markers = byGenes(await geneTraits(genes, sides), ofCategories);
  if (markers.length > 0) return markers;
  const words = byWords(wordTraits(shown, sides), LEAST_EFFECT.word);
  if (words.length > 0) return words;
  const categories = byCategory(ofCategories, LEAST_COVERED);
  if (categories.length > 0) return categories;
  const numbers = byNumbers(await numberTraits(shown, kinds, sides));
  if (numbers.length > 0) return numbers;
  // What holds for only a part of a group still says more than its number.
  const partial = byCategory(ofCategories, 0);
  return partial.length > 0 ? partial : byWords(wordTraits(shown, sides, SOME_EVIDENCE), 0);
}

/** A label starts with the number that its group is saved as. `codes` count from 0, with -1 for no group. */
export async function describeGroups(
  shown: ShownTable,
  codes: Int32Array,
  signal: AbortSignal,
): Promise<AddedColumn> {
  const all = columnKinds(shown);
  const isOther = (name: string): boolean => name !== GROUP_COLUMN;
  const kinds = { ...all, numbers: all.numbers.filter(isOther), categories: all.categories.filter(isOther) };
  const genes = await unlessAborted(openGenes(shown), signal);
  const most = genes ? GENE_SAMPLE : sampleSize(SAMPLE, kinds.numbers.length);
  const some = (rows: Uint32Array): Uint32Array => someOf(rows, most);
  const count = codes.reduce((last, code) => Math.max(last, code), -1) + 1;
  const members = groupByLabel(codes, count);
  const placed = rowsWhere(codes.length, (row) => codes[row] >= 0);
  const pool = someOf(placed, 20 * most);
  const labels = Array.from({ length: count }, (_, code) => `${code + 1}`);
  for (let code = 0; code < Math.min(count, MOST_NAMED); code++) {
    await nextTurn();
    signal.throwIfAborted();
    const sides = [listAt(members, code), pool.filter((row) => codes[row] !== code)];
    const parts = await describe(shown, kinds, genes, sides.map(some));
    if (parts.length > 0) labels[code] += ` · ${parts.map((part) => part.slice(0, LONGEST_PART)).join(', ')}`;
  }
  return { name: GROUP_COLUMN, codes, labels };
}
