// Where in a text file the titles, the header and the rows are.
import type { ReadOptions } from '../../../contract/options';
import type { Warning } from '../../../contract/summary';
import { counted, quoted } from '../../../contract/wording';
import { cellNumber, cellVector, type Notation } from '../../columns/notation';
import type { Annotation } from '../../scan';
import { judgeFirstRow } from './numeric-header';

export interface TableOutline {
  /** One per field: '' for a field without a name, and undefined for all if there is no header. */
  names: (string | undefined)[];
  /** The table's first line, from 0. */
  firstLine: number;
  /** The head's records from the first row on. */
  body: HeadRecord[];
  annotations: Annotation[];
  notes: string[];
  warnings: Warning[];
}

interface OutlineOptions extends Pick<ReadOptions, 'header' | 'skipLines' | 'unitsRow' | 'transpose'> {
  /** How many lines under the header describe the columns, if the file says. */
  annotationRows?: number;
}

/** How far under the header a line of words may lie, and still describe the samples. */
const MOST_ANNOTATIONS = 60;

/** How many of the records under the header are not rows. */
function countSubheaders(body: HeadRecord[], numeric: NumericFields, options: OutlineOptions): number {
  if (options.annotationRows !== undefined) return options.annotationRows;
  if (options.unitsRow === false) return Number(!!body[0]?.cells[0].startsWith('#q2:'));
  let count = options.unitsRow ? 1 : 0;
  const candidates = body.slice(0, -1);
  if (options.transpose) {
    // Among the lines of words there may be some of numbers, such as the samples' ages.
    const isWordy = ({ cells }: HeadRecord): boolean => numeric.shareOf(cells, 'word') > 0.5;
    for (let i = 0; i < Math.min(candidates.length, MOST_ANNOTATIONS, count + 4); i++)
      if (i === count ? isWordy(body[i]) || isSubheader(body[i], numeric) : isWordy(body[i])) count = i + 1;
  }
  while (count < Math.min(2, candidates.length) && isSubheader(body[count], numeric)) count++;
  return count;
}

const MOST_LEVELS = 6;

/** No column is named so, unless by a survey's question. */
const isSentence = (cell: string): boolean =>
  cell.split(/\s+\p{L}/u, 7).length === 7 && !/[?:]$/.test(cell.trimEnd());

/**
 * A header of several lines, as pandas writes for columns with levels: no line names the columns, but all together do.
 * A last line may name the row labels alone.
 */
function stackedHeader(
  rows: HeadRecord[],
  numeric: NumericFields,
): { lines: HeadRecord[]; levels: HeadRecord[]; names: string[] } | undefined {
  const titles = rows.findIndex(({ cells }) => filled(cells).length > 1);
  const top = rows.slice(Math.max(0, titles));
  if (top.length < 4 || numeric.fields.length < 3) return undefined;
  const width = top[0].cells.length;
  const isLabelLine = ({ cells }: HeadRecord): boolean =>
    numeric.kindOf(cells[0]) === 'word' && filled(cells.slice(Math.min(3, width - 3))).length === 0;
  const labelsAt = top.slice(0, Math.min(MOST_LEVELS + 1, top.length - 1)).findIndex(isLabelLine);
  const labels = labelsAt > 1 ? filled(top[labelsAt].cells) : [];
  const from = Math.max(1, labels.length);
  const isUnique = (names: string[]): boolean => new Set(filled(names.slice(from))).size === width - from;
  const lastLabel = numeric.kindOf(top.at(-1)!.cells[0]);
  const isLevel = ({ cells }: HeadRecord, i: number): boolean => {
    if (numeric.shareOf(cells, 'number') < 0.5 * numeric.share(cells, (cell) => cell !== '')) return true;
    // Numbers must repeat or be whole, and have a line of labels below them, or a label unlike the rows'.
    if (isUnique(cells) && cells.some((cell) => /\d[.,]\d/.test(cell))) return false;
    if (i < labelsAt && !isUnique(top[0].cells)) return true;
    return cells[0] === ''
      ? lastLabel !== 'missing'
      : lastLabel === 'number' && numeric.kindOf(cells[0]) === 'word';
  };
  let names = new Array<string>(width).fill('');
  for (const [i, record] of top.slice(0, MOST_LEVELS).entries()) {
    if (!isLevel(record, i) || isLabelLine(record) || (labels.length === 0 && isUnique(record.cells)))
      return undefined;
    // Where cells were merged, a group's name stands above its first column alone.
    let group = '';
    const isSparse = i === 0 || i < labelsAt - 1;
    names = names.map((above, field) => {
      group = record.cells[field] || (isSparse && field > labels.length ? group : '');
      // A name that was merged down the lines stands once.
      return above === group && numeric.kindOf(group) === 'word' ? above : filled([above, group]).join('_');
    });
    if (i === 0 || !isUnique(names) || i < labelsAt - 1) continue;
    const lines = top.slice(0, i + 1 + Number(labels.length > 0));
    const levels = lines.slice(0, i + 1);
    // Above row labels that have no name, pandas writes the names of the levels.
    const [corner, next] = top[0].cells;
    const namesLevels =
      new Set(filled(levels.map(({ cells }) => cells[0]))).size > i && ![corner, ''].includes(next);
    const first = labels.length > 0 ? labels : [namesLevels ? '' : names[0]];
    return { lines, levels, names: [...first, ...names.slice(from)] };
  }
  return undefined;
}

export function findOutline(
  path: string,
  all: HeadRecord[],
  options: OutlineOptions,
  notation: Notation,
): TableOutline {
  const isGiven = options.skipLines !== undefined;
  const records = all.length > 1 && /^sep=/i.test(all[0].cells[0]) ? all.slice(1) : all;
  const plain = withoutComments(records);
  const width = usualWidth(plain);
  const rows = plain.filter(({ cells }) => cells.length === width);
  const numeric = new NumericFields(rows, width, notation);
  const endsEmpty = width > 1 && rows.every(({ cells }) => cells[width - 1] === '');
  const stacked =
    !endsEmpty &&
    options.header !== 'no' &&
    options.unitsRow === undefined &&
    !options.annotationRows &&
    stackedHeader(rows, numeric);
  if (stacked) {
    const { lines, levels, names } = stacked;
    const [firstLine, last] = [lines[0].line, lines.at(-1)!];
    const notes = [`Lines ${firstLine + 1} to ${last.line + 1} are one header, whose names were joined.`];
    const annotations = levels.map((level) => annotationOf(level, width));
    const body = records.slice(records.indexOf(last) + 1);
    return { names, firstLine, body, annotations, notes, warnings: [] };
  }
  const namesOf = (record: HeadRecord): string[] | undefined => namesIn(record, width, endsEmpty);
  const isFull = ({ cells }: HeadRecord): boolean =>
    numeric.fields.length > 0
      ? numeric.shareOf(cells, 'number') > 0.5
      : filled(cells).length > Math.min(1, width - 1);
  const firstFull = records.indexOf(rows.find(isFull) ?? rows[Math.min(rows.length - 1, 3)]);
  // In a table of text alone, the first full row is itself the likeliest header.
  const lead = records.slice(0, numeric.fields.length > 0 ? firstFull : firstFull + 1);
  const warnings: Warning[] = [];
  const notes: string[] = [];

  const isProse =
    !options.header && width === 1 && numeric.fields.length === 0 && isSentence(rows[0].cells[0]);
  if (isProse) {
    const fix = { title: 'Read it as a name', options: { header: 'yes' as const } };
    warnings.push({
      message: `${path}, line ${rows[0].line + 1} is a sentence, and was read as a row.`,
      fix,
    });
  }

  let header: HeadRecord | undefined;
  if (options.header !== 'no' && !isProse) {
    const commented = numeric.fields.length === 0 && lead.find((record) => /^#[^ #q]/.test(record.cells[0]));
    header =
      commented && namesOf(commented)
        ? commented
        : findHeader(isGiven ? lead.slice(0, 1) : lead, namesOf, numeric);
  }
  // The word # starts a row, and no comment.
  const isRow = records[0].cells.length === width && numeric.shareOf(records[0].cells, 'number') === 1;
  let first = header ?? (isGiven ? (isRow ? records : plain)[0] : rows[0]);
  if (!header && !isGiven) {
    // A line of several fields right above the rows is no title: it is a short header, or a fault to report.
    const above = plain[plain.indexOf(first) - 1];
    const isWord2vec = above?.cells.length === 2 && above.cells[1] === String(width - 1) && width > 3;
    if (above?.line === first.line - 1 && filled(above.cells).length > Math.max(1, width / 2) && !isWord2vec)
      first = above;
  }
  if (!header && options.header !== 'no' && !isProse) {
    const rest = rows.filter(({ line }) => line > first.line).map(({ cells }) => cells);
    const verdict = judgeFirstRow(namesOf(first) ?? first.cells, rest, numeric.fields, notation);
    if (verdict.isHeader || options.header === 'yes') header = first;
    const isShort = first.cells.length < width && !endsEmpty;
    if ((verdict.isDoubtful || (header && isShort)) && options.header === undefined) {
      const [taken, other] = header ? ['column names', 'a row'] : ['a row', 'column names'];
      warnings.push({
        message: `${path}, line ${first.line + 1} was read as ${taken}, but could be ${other}.`,
        fix: { title: `Read it as ${other}`, options: { header: header ? 'no' : 'yes' } },
      });
    }
  }

  let body = records.slice(records.indexOf(first) + (header ? 1 : 0));
  const subheaders = header ? body.slice(0, countSubheaders(body, numeric, options)) : [];
  body = body.slice(subheaders.length);
  for (const { line, cells, isComment } of options.transpose ? [] : subheaders) {
    const message = `line ${line + 1} (${quoted(filled(cells).join(' '))}) holds units or types, and was skipped.`;
    const fix = { title: 'Read it as a row', options: { unitsRow: false } };
    if (isComment || options.unitsRow || options.annotationRows) notes.push(`L${message.slice(1)}`);
    else warnings.push({ message: `${path}, ${message}`, fix });
  }
  if (first.line > 0) notes.push(`Skipped ${counted(first.line, 'line')} above the table.`);
  const names: TableOutline['names'] = header
    ? [...(namesOf(header) ?? header.cells)]
    : first.cells.map(() => undefined);
  if (header && header.cells.length === width - 1 && !endsEmpty) {
    notes.push('The header is one name short, as R writes it: the first column holds row names.');
  }
  if (!header) notes.push('There is no header: columns are named by their position.');
  // A separator at the end of each line makes no column.
  while (names.length > 1 && !names.at(-1) && body.every(({ cells }) => !cells[names.length - 1]))
    names.pop();
  const annotations = subheaders
    .filter(({ cells }) => !cells[0].startsWith('#q2:'))
    .map((record) => annotationOf(record, names.length));
  return { names, firstLine: first.line, body, annotations, notes, warnings };
}

// The first records of a file, in which its header is sought.

export interface HeadRecord {
  cells: string[];
  /** Byte offset and line, from 0. */
  offset: number;
  line: number;
  isComment: boolean;
}

/** The records that speak for the table: comments do only if there is little else, as with colors like #fff. */
export function withoutComments(records: HeadRecord[]): HeadRecord[] {
  const plain = records.filter((record) => !record.isComment);
  const lastIsComment = records.length > 2 && records.slice(-2).every((record) => record.isComment);
  return plain.length === 0 || (plain.length === 1 && lastIsComment) ? records : plain;
}

/** The commonest number of cells. Later records win a tie, because titles come first. */
export function usualWidth(records: HeadRecord[]): number {
  const counts = new Map<number, number>();
  let width = 0;
  for (const { cells } of records) {
    counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
    if (counts.get(cells.length)! >= (counts.get(width) ?? 0)) width = cells.length;
  }
  return width;
}

// Headers made of words, and the lines that stand under them.

/** Tells names from values by the fields in which most rows have numbers. */
class NumericFields {
  readonly fields: number[] = [];

  constructor(
    rows: HeadRecord[],
    width: number,
    private readonly notation: Notation,
  ) {
    const sample = rows.length === 1 ? rows : rows.slice(Math.max(1, rows.length - 12));
    for (let field = 0; field < width; field++) {
      const kinds = sample.map(({ cells }) => this.kindOf(cells[field]));
      const numbers = kinds.filter((kind) => kind === 'number').length;
      const words = kinds.filter((kind) => kind === 'word').length;
      if (numbers > 0 && numbers >= words) this.fields.push(field);
    }
  }

  kindOf(cell = ''): 'number' | 'missing' | 'word' {
    const value = cellNumber(cell, this.notation);
    if (value === undefined) return cellVector(cell) ? 'number' : 'word';
    return Number.isNaN(value) ? 'missing' : 'number';
  }

  share(cells: string[], test: (cell: string) => boolean): number {
    return this.fields.filter((field) => test(cells[field] ?? '')).length / Math.max(1, this.fields.length);
  }

  shareOf(cells: string[], kind: 'number' | 'word'): number {
    return this.share(cells, (cell) => this.kindOf(cell) === kind);
  }
}

const filled = (cells: string[]): string[] => cells.filter((cell) => cell !== '');

/** The record's cells as names for `width` fields, if it can be their header. */
function namesIn({ cells, isComment }: HeadRecord, width: number, endsEmpty: boolean): string[] | undefined {
  let names = cells;
  if (isComment && cells[0].startsWith('```')) return undefined;
  // NumPy writes its header as a comment.
  if (isComment && cells[0] === '#' && cells.length > width) names = cells.slice(1);
  else if (isComment && cells[0].startsWith('# ')) names = cells.with(0, cells[0].slice(2).trim());
  if (names.length >= width)
    return filled(names.slice(width)).length === 0 ? names.slice(0, width) : undefined;
  if (names.length < width - 1 || isComment) return undefined;
  // R leaves out the name above its row names.
  return endsEmpty ? [...names, ''] : ['', ...names];
}

/** Among the records above the first row of numbers, the one with the most different names. */
function findHeader(
  lead: HeadRecord[],
  namesOf: (record: HeadRecord) => string[] | undefined,
  numeric: NumericFields,
): HeadRecord | undefined {
  let best: { record: HeadRecord; rank: number } | undefined;
  for (const record of lead) {
    const names = namesOf(record);
    if (!names || names[0].startsWith('#q2:')) continue;
    if (numeric.fields.length > 0 && numeric.shareOf(names, 'word') < 0.5) continue;
    // Above text, the empty name that R and pandas give their row names counts as one.
    const corner =
      numeric.fields.length === 0 && record.cells[0] === '' && filled(names).length === names.length - 1;
    const rank =
      new Set(filled(names)).size + Number(corner) + (record.cells.length >= names.length ? 0.5 : 0);
    // A line that is nearly as good as a comment above it is the likelier header.
    const isBelowComment = best?.record.isComment && numeric.fields.length > 0;
    if (!best || rank > best.rank || (isBelowComment && rank >= best.rank - 1)) best = { record, rank };
  }
  return best?.record;
}

/** Lines of units or types under the header: no numbers, and not just the usual markers of missing ones. */
function isSubheader({ cells, isComment }: HeadRecord, numeric: NumericFields): boolean {
  if (isComment && cells[0].startsWith('#q2:')) return true;
  if (numeric.shareOf(cells, 'number') > 0 || numeric.fields.length === 0) return false;
  if (numeric.fields.length > 1 && numeric.shareOf(cells, 'word') > 0.5) return true;
  // With a label of its own, a row of dashes is a row of missing values.
  const fields = new Set(numeric.fields);
  const isBare = cells.every((cell, field) => fields.has(field) || cell === '' || cell === '-');
  return isBare && numeric.share(cells, (cell) => cell === '-' || /^[[(].*[\])]$/.test(cell)) > 0.5;
}

// Lines beside the header that describe the columns. They become labels when the columns are the samples.

function annotationOf({ cells, line }: HeadRecord, width: number): Annotation {
  // R leaves out the first cell here too.
  const whole = cells.length === width - 1 ? ['', ...cells] : cells;
  return { name: whole[0].replace(/^#\s*/, '') || `line${line + 1}`, cells: whole };
}

/** Those above the header that are as wide as the table, and not titles padded to its width. */
export function annotationsAbove(records: HeadRecord[], headerLine: number, width: number): Annotation[] {
  return records
    .filter(({ line, cells }) => line < headerLine && cells.length >= width && width > 2)
    .filter(
      ({ cells }) => filled(cells.slice(width)).length === 0 && filled(cells.slice(1)).length >= width / 2,
    )
    .map((record) => annotationOf(record, width));
}
