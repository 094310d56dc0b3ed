// What sets some rows apart from others.
import type { AxisEnd, Trait, Traits } from '../../contract/protocol';
import { rowsWhere } from '../../contract/row-sets';
import { batches } from '../../table/columns/cells';
import { wordsOf } from '../../table/words/split';
import { columnKinds, type ColumnKinds } from './columns';
import { contrastNumbers, contrastShares, type Contrast } from './contrast';
import { contrastGenes, openGenes, type OpenGenes } from './markers';
import { sampleSize, someOf, type ShownTable } from './shown-table';
import { timesAt } from './times';
import { proseAt } from './words';

/** Of each side. */
const SAMPLE = { numbers: 1e6, least: 200, most: 2000 };
const LEAST_EFFECT = 0.1;
/** The share of the rows that make an end of an axis. */
const END = 0.2;
const EXAMPLES = 6;
/** The segmenter cuts Japanese endings and particles off as words. */
const ENDING = /^\p{sc=Hiragana}{1,3}$/u;

type Candidate = Pick<Trait, 'kind' | 'name' | 'column' | 'found'> & Contrast;

function tally(lists: string[][]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const list of lists) for (const item of list) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

/** Every item that at least two of the rows inside have. */
function contrastItems(inside: string[][], outside: string[][]): (Contrast & { name: string })[] {
  const others = tally(outside);
  return [...tally(inside)]
    .filter(([, count]) => count > 1)
    .map(([name, count]) => ({
      name,
      ...contrastShares(count, inside.length, others.get(name) ?? 0, outside.length),
    }));
}

/** The more candidates are tried, the more evidence one needs: chance alone gives the best about 2 ln of their number. */
const neededAmong = (tried: number): number => 2 * Math.log(tried) + 5;

function convincing(candidates: Candidate[], needed: number = neededAmong(candidates.length)): Candidate[] {
  return candidates
    .filter(
      ({ kind, effect, evidence }) =>
        evidence >= needed &&
        (kind === 'number' || kind === 'time' ? Math.abs(effect) : effect) >= LEAST_EFFECT,
    )
    .sort(byEffect);
}

const byEffect = (a: Candidate, b: Candidate): number => Math.abs(b.effect) - Math.abs(a.effect);

/** What rows have much of says more than what they lack. */
export const worthOf = ({ effect }: Pick<Trait, 'effect'>): number => (effect > 0 ? effect : -0.7 * effect);

function asTrait({ kind, name, column, effect, inside, outside, found }: Candidate): Trait {
  return { kind, name, column, effect, inside, outside, found };
}

/** The strongest, but a hundred genes must not push out the one label: each kind has its turn. */
function strongest(kinds: Candidate[][], count: number): Trait[] {
  return kinds
    .flatMap((own) =>
      own
        .slice(0, count)
        .map((candidate, turn) => ({ candidate, worth: Math.abs(candidate.effect) * 0.85 ** turn })),
    )
    .sort((a, b) => b.worth - a.worth)
    .slice(0, count)
    .map(({ candidate }) => candidate)
    .sort(byEffect)
    .map(asTrait);
}

/** Some of the rows inside, and some of those outside. */
export type Sides = Uint32Array[];

/** Each of these four gives the convincing traits of its kind, the strongest first. */
export async function numberTraits(
  { table }: ShownTable,
  kinds: ColumnKinds,
  sides: Sides,
): Promise<Candidate[]> {
  const numbers: Candidate[] = [];
  const [own, others] = sides.map((rows) => table.numbersAt(kinds.numbers, rows));
  for await (const [at] of batches(kinds.numbers.length, 1)) {
    const contrast = contrastNumbers(own[at], others[at]);
    if (contrast) numbers.push({ kind: 'number', name: kinds.numbers[at], ...contrast });
  }
  for (const { name, read } of kinds.times) {
    const [a, b] = sides.map((rows) => timesAt(table, name, read, rows));
    const contrast = contrastNumbers(a, b);
    if (contrast) numbers.push({ kind: 'time', name, ...contrast });
  }
  return convincing(numbers);
}

export async function geneTraits(genes: OpenGenes | undefined, sides: Sides): Promise<Candidate[]> {
  if (!genes) return [];
  const markers = await contrastGenes(genes, sides, LEAST_EFFECT);
  const candidates = markers.map((marker): Candidate => ({ kind: 'number', ...marker }));
  return convincing(candidates, neededAmong(genes.names.length));
}

/** What a row costs, in numbers of ordinary columns. A gene's values are read and sorted more cheaply. */
function costOfRow({ numbers }: ColumnKinds, genes: OpenGenes | undefined): number {
  return Math.max(numbers.length, (genes?.expression.entriesPerRow ?? 0) / 1.5);
}

export function categoryTraits({ table, added }: ShownTable, kinds: ColumnKinds, sides: Sides): Candidate[] {
  const categories = kinds.categories.flatMap((column) => {
    const [a, b] = sides.map((rows) =>
      table.textsAt(column, rows).map((cell) => (cell === null ? [] : [cell])),
    );
    // That a found or named group is itself goes without saying.
    const isAdded = added?.some(({ name }) => name === column);
    return contrastItems(a, b)
      .filter(({ effect }) => !isAdded || effect < 1)
      .map((item): Candidate => ({ kind: 'category', column, ...item }));
  });
  return convincing(categories);
}

export function wordTraits(shown: ShownTable, sides: Sides, needed?: number): Candidate[] {
  const [a, b] = sides.map((rows) =>
    proseAt(shown, rows).map((text) => [...new Set(wordsOf(text))].filter((word) => !ENDING.test(word))),
  );
  const candidates = contrastItems(a, b).map((item): Candidate => ({ kind: 'word', ...item }));
  return convincing(candidates, needed);
}

export async function traitsOf(
  shown: ShownTable,
  inside: Uint32Array,
  outside: Uint32Array,
  count: number,
): Promise<Traits> {
  if (inside.length < 2 || outside.length === 0) return { traits: [] };
  const kinds = columnKinds(shown);
  const genes = await openGenes(shown);
  const most = sampleSize(SAMPLE, costOfRow(kinds, genes));
  const sides = [inside, outside].map((rows) => someOf(rows, most));
  const numbers = await numberTraits(shown, kinds, sides);
  const markers = (await geneTraits(genes, sides)).sort((a, b) => worthOf(b) - worthOf(a));
  const traits = strongest(
    [categoryTraits(shown, kinds, sides), wordTraits(shown, sides), numbers, markers],
    count,
  );
  return { traits, ...(Math.max(inside.length, outside.length) > most && { sampled: most }) };
}

/** The rows that have a place on an axis and pass a test. */
export function placedRows(axis: Float64Array, keep: (row: number) => boolean = () => true): Uint32Array {
  return rowsWhere(axis.length, (row) => !Number.isNaN(axis[row]) && keep(row));
}

/** Evenly spread, and of the leading category if there is one, since their pictures stand right above its name. */
function examplesOf({ table }: ShownTable, rows: Uint32Array, leading: Trait | undefined): number[] {
  const cells = leading?.column === undefined ? undefined : table.textsAt(leading.column, rows);
  const fitting = cells ? rows.filter((_, at) => cells[at] === leading!.name) : rows;
  const length = Math.min(EXAMPLES, fitting.length);
  return Array.from({ length }, (_, at) => fitting[Math.floor(((at + 0.5) * fitting.length) / length)]);
}

/** The rows at each end of an axis, against all others. */
export async function traitsOfEnds(
  shown: ShownTable,
  axis: Float64Array,
  count: number,
): Promise<{ low: AxisEnd; high: AxisEnd }> {
  const placed = placedRows(axis);
  if (placed.length === 0) return { low: { traits: [], examples: [] }, high: { traits: [], examples: [] } };
  const sorted = someOf(placed, 10_000).sort((a, b) => axis[a] - axis[b]);
  const ofEnd = async (inward: Uint32Array, sign: number): Promise<AxisEnd> => {
    const end = inward.subarray(0, Math.ceil(END * inward.length));
    const edge = sign * axis[end[end.length - 1]];
    const [inside, outside] = [true, false].map((side) =>
      placedRows(axis, (row) => sign * axis[row] >= edge === side),
    );
    const found = await traitsOf(shown, inside, outside, count);
    return { ...found, examples: examplesOf(shown, end, found.traits[0]) };
  };
  return { low: await ofEnd(sorted, -1), high: await ofEnd(sorted.toReversed(), 1) };
}

/** The row whose distances to the others sum least. It needs some rows, and takes time with their square. */
export function medoid(axes: Float64Array[], rows: number[]): number {
  const distance = (a: number, b: number): number => Math.hypot(...axes.map((axis) => axis[a] - axis[b]));
  const sums = rows.map((row) => rows.reduce((sum, other) => sum + distance(row, other), 0));
  return rows[Math.max(0, sums.indexOf(Math.min(...sums)))];
}
