// What the columns beside the features hold, judged from a sample of their cells.
import type { Answer } from '../../contract/queries';
import type { ColumnSummary } from '../../contract/summary';
import { embeddingAxes } from '../../table';
import type { FeatureSet } from '../../table/types';
import { areWorded } from '../../table/words/split';
import { pictureColumns } from './pictures';
import { someRows, type ShownTable } from './shown-table';
import { timeReader, type TimeReader } from './times';

const ROWS = 500;
const MOST_COLUMNS = 200;

export interface TextSample extends ColumnSummary {
  /** The sampled cells that are not missing. */
  cells: string[];
  /** Their share of the sampled rows. */
  filled: number;
  /** Different values, as a share of the cells. */
  variety: number;
}

export function mostly({ cells }: TextSample, pattern: RegExp): boolean {
  return cells.filter((cell) => pattern.test(cell)).length > cells.length / 2;
}

/** Titles, sentences and lists of tags: several words, which seldom come again as a whole. */
export const isProse = ({ variety, cells }: TextSample): boolean => variety > 0.5 && areWorded(cells);

const samples = new WeakMap<FeatureSet, TextSample[]>();

export function textColumns(shown: ShownTable): TextSample[] {
  const { table, featureSet } = shown;
  if (!samples.has(featureSet)) {
    const rows = someRows(table.rows, ROWS);
    const others = new Set([...pictureColumns(shown), ...(shown.added ?? []).map(({ name }) => name)]);
    const texts = featureSet.summary.columns
      .filter(({ name, kind }) => kind === 'text' && !others.has(name))
      .slice(0, MOST_COLUMNS);
    const sampled = texts.map((column): TextSample => {
      const cells = table.textsAt(column.name, rows).filter((cell) => cell !== null);
      const variety = new Set(cells).size / cells.length;
      return { ...column, cells, filled: cells.length / rows.length, variety };
    });
    samples.set(
      featureSet,
      sampled.filter(({ filled }) => filled > 0),
    );
  }
  return samples.get(featureSet)!;
}

// The columns that can say something about a set of rows.

export interface ColumnKinds {
  numbers: string[];
  categories: string[];
  times: { name: string; read: TimeReader }[];
}

/** Ids, pixels, the elements of a vector, the distances of a matrix and saved or given coordinates mean nothing to a reader. */
export function columnKinds(shown: ShownTable): ColumnKinds {
  const { summary, genes } = shown.featureSet;
  const isSaved = embeddingAxes(summary).length > 0;
  const pictures = pictureColumns(shown);
  const numeric = summary.columns.filter(
    ({ name, kind, used, role }) =>
      kind === 'number' &&
      role !== 'id' &&
      !pictures.has(name) &&
      !summary.maps?.some(({ from }) => from.includes(name)) &&
      genes?.indexOf(name) === undefined &&
      !(used && summary.input === 'distances') &&
      !(isSaved && /^(?:row|mds\d+|layout\d)$/.test(name)),
  );
  const times = textColumns(shown).flatMap(({ name, cells }) => {
    const read = timeReader(cells);
    return read ? [{ name, read }] : [];
  });
  const texts = textColumns(shown).filter((text) => !times.some(({ name }) => name === text.name));
  const classes = [
    ...(shown.added ?? []).filter((column) => 'codes' in column),
    ...numeric.filter(({ role }) => role),
    ...texts.filter(({ role, variety }) => role === 'label' || variety <= 0.5),
  ];
  return {
    numbers: numeric.filter(({ role }) => !role).map(({ name }) => name),
    times,
    categories: classes.map(({ name }) => name),
  };
}

// Which column a person would call a row by.

/** Last words of a column's name, the most promising first. */
const HEADINGS = [
  /^(?:title|headline)s?$/,
  /^(?:names?|word|token|term|symbol|gene)$/,
  /^(?:text|sentence|question|query|caption|prompt)$/,
];
const ADDRESS = /^\w+:\/\/|^\/\S+$/;
const DATE_OR_NUMBER = /^[\d\s.,:/+TZ-]+$/;
/** One word with a digit, or without a small letter. */
const CODE = /^(?=\S+$)(?:.*\d|[A-Z_.-]+$)/;

function headingOf({ name }: TextSample): number {
  const words = name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase();
  const last = words.split(/[\s_.-]+/).at(-1)!;
  return HEADINGS.findIndex((heading) => heading.test(last));
}

/** Lower is better. A column that cannot name rows has no rank. */
function rankOf(column: TextSample): number | undefined {
  const heading = headingOf(column);
  if (column.filled < 0.5 || column.variety <= (heading < 0 ? 0.9 : 0.5)) return undefined;
  if (mostly(column, DATE_OR_NUMBER) && column.role !== 'id') return undefined;
  if (mostly(column, ADDRESS)) return 7;
  if (heading >= 0) return heading;
  // A sample's id is what its owner knows it by, whatever descriptions are joined to it.
  if (column.fromMetadata) return 6;
  if (isProse(column)) return 3;
  return column.role === 'id' ? 4 : 5;
}

export function nameColumn(columns: TextSample[]): Answer<'nameColumn'> {
  const [best] = columns
    .filter((column) => rankOf(column) !== undefined)
    .sort((a, b) => rankOf(a)! - rankOf(b)!);
  return best ? { name: best.name, isCode: mostly(best, ADDRESS) || mostly(best, CODE) } : null;
}
