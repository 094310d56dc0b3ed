// Headers made of words, and the lines that stand under them.
import type { Notation } from '../../columns/notation';
import { cellNumber, cellVector } from '../../columns/notation';
import type { HeadRecord } from './records';

/** Tells names from values by the fields in which most rows have numbers. */
export class NumericFields {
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

export const filled = (cells: string[]): string[] => cells.filter((cell) => cell !== '');

/** The record's cells as names for `width` fields, if it can be their header. */
export function namesIn(
  { cells, isComment }: HeadRecord,
  width: number,
  endsEmpty: boolean,
): string[] | undefined {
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
export function findHeader(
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
    if (
      !best ||
      rank > best.rank ||
      (best.record.isComment && rank >= best.rank - 1 && numeric.fields.length > 0)
    ) {
      best = { record, rank };
    }
  }
  return best?.record;
}

/** Lines of units or types under the header: no numbers, and not just the usual markers of missing ones. */
export function isSubheader({ cells, isComment }: HeadRecord, numeric: NumericFields): boolean {
  if (isComment && cells[0].startsWith('#q2:')) return true;
  if (numeric.shareOf(cells, 'number') > 0 || numeric.fields.length === 0) return false;
  if (numeric.fields.length > 1 && numeric.shareOf(cells, 'word') > 0.5) return true;
  // With a label of its own, a row of dashes is a row of missing values.
  const fields = new Set(numeric.fields);
  const isBare = cells.every((cell, field) => fields.has(field) || cell === '' || cell === '-');
  return isBare && numeric.share(cells, (cell) => cell === '-' || /^[[(].*[\])]$/.test(cell)) > 0.5;
}
