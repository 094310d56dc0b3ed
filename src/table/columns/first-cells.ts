// A first opinion of each column, from its first cells. review.ts has the last word.
import { checkColumnCount, type Column } from './column';
import { cellBoolean, cellNumber, cellVector, isShortenedVector, splitSign, type Notation } from './notation';
import { roleOf } from './roles';

export const COUNTS_ROWS = 'counts the rows';

const WHOLE = /^-?\d+$/;

/** Whether a double cannot give this whole number back, as written or as its exact value. */
function isInexact(cell: string): boolean {
  if (cell.length < 16) return false;
  const value = Number(cell);
  return cell.length > 300 || (String(value) !== cell && BigInt(value) !== BigInt(cell));
}

/** Why the filled cells of a numeric column are codes and not amounts. */
export function codeReason(cells: string[]): string | undefined {
  if (!cells.every((cell) => WHOLE.test(cell))) return undefined;
  if (cells.some(isInexact)) return 'holds whole numbers too long to compute with';
  const padded = cells.filter((cell) => cell.length > 1 && cell[0] === '0').length;
  const isFixedWidth = cells.every((cell) => cell.length === cells[0].length);
  return padded > 0 && (isFixedWidth || padded > Math.max(1, cells.length / 10))
    ? 'has leading zeros'
    : undefined;
}

/** The currency and percent signs among the cells of a numeric column. */
export function signsAmong(cells: string[]): Column['signed'] {
  // One look at all of them spares a wide table of plain numbers a look at each.
  if (!/[^\d.,e -]/.test(cells.join(' '))) return undefined;
  const signed = cells.filter((cell) => splitSign(cell));
  if (signed.length === 0) return undefined;
  const example = signed.find((cell) => /\d/.test(cell)) ?? signed[0];
  return { example: example.trim(), signs: [...new Set(signed.map((cell) => splitSign(cell)!.sign))] };
}

export const stemOf = (name: string): string => name.replace(/\d+/g, '#');

/**
 * Marks a first column that counts 0, 1, 2… or 1, 2, 3… as an index. One of a series such as pixel1, pixel2 is
 * data, however it is sorted, and so is a coordinate. Without a header, only decimals beside it set it apart.
 */
export function markIndex(columns: Column[], cells: (string | null)[], hasDecimals: boolean): void {
  const [first] = columns;
  const others = columns.slice(1).filter((column) => column.kind === 'number');
  if (first.kind !== 'number' || roleOf(first) || others.length < 2 || /^[xyz]$/i.test(first.name)) return;
  const isOneOfSeries = others.some(({ name }) => stemOf(name) === stemOf(first.name));
  if (isOneOfSeries && !(first.name === 'column1' && hasDecimals)) return;
  const start = Number(cells[0] === '1');
  if (cells.every((cell, row) => cell === String(start + row))) first.idReason = COUNTS_ROWS;
}

const INTERVAL = /^[[(]\s*(-?[\d.e+]+|-inf)\s*,\s*(-?[\d.e+]+|inf)\s*[\])]$/i;

/** Intervals that do not overlap and that repeat, or of which some are half open. */
export function areBins(cells: string[]): boolean {
  if (!INTERVAL.test(cells[0] ?? '')) return false;
  const distinct = [...new Set(cells)];
  if (!distinct.every((cell) => INTERVAL.test(cell))) return false;
  const ends = distinct.map((cell) => cellVector(cell) ?? []).sort(([a], [b]) => a - b);
  const areApart = ends.every(([low, high], i) => low < high && !(low < ends[i - 1]?.[1]));
  return ends.some(({ length }) => length === 0) || (areApart && distinct.length <= cells.length / 2);
}

/** The commonest length among cells that are vectors, if most cells are. */
export function vectorWidth(words: string[], numbers: number = 0): number | undefined {
  const sample = words.slice(0, 20);
  if (areBins(words)) return undefined;
  const lengths = sample.flatMap((cell) => cellVector(cell)?.length ?? (isShortenedVector(cell) ? 7 : []));
  const counts = new Map<number, number>();
  for (const length of lengths) if (length > 0) counts.set(length, (counts.get(length) ?? 0) + 1);
  if (2 * lengths.length < sample.length || words.length < numbers) return undefined;
  const width = [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
  // Single numbers in brackets are references or footnotes.
  return width > 1 ? width : undefined;
}

function profile(name: string, cells: string[], notation: Notation): Column {
  const numbers: string[] = [];
  const words: string[] = [];
  for (const cell of cells) {
    const value = cellNumber(cell, notation);
    if (value === undefined) words.push(cell);
    else if (!Number.isNaN(value)) numbers.push(cell);
  }
  const width = words.length > 0 ? vectorWidth(words, numbers.length) : undefined;
  if (width) return { name, kind: 'vector', width };
  if (numbers.length > words.length) {
    const signed = signsAmong(numbers);
    return { name, kind: 'number', width: 1, idReason: codeReason(numbers), ...(signed && { signed }) };
  }
  const isBoolean =
    words.length > 0 && numbers.length === 0 && words.every((cell) => cellBoolean(cell) !== undefined);
  return { name, kind: 'text', width: 1, isBoolean };
}

export function profileColumns(
  path: string,
  names: string[],
  rows: string[][],
  notation: Notation,
): Column[] {
  const cellsOf = (field: number): string[] => rows.map((cells) => cells[field] ?? '');
  const columns = names.map((name, field) => profile(name, cellsOf(field), notation));
  for (const { width } of columns) checkColumnCount(path, width, 'numbers in a vector');
  const hasDecimals = rows.slice(0, 20).some((cells) => cells.some((cell) => /^-?\d+[.,]\d/.test(cell)));
  markIndex(columns, cellsOf(0), hasDecimals);
  return columns;
}

/** A column for labels that come from beside the table. */
export function labelColumn(name: string, cells: (string | null)[], notation: Notation): Column {
  const first = cells.slice(0, 1000).map((cell) => cell ?? '');
  const kind = profile(name, first, notation).kind === 'number' ? 'number' : 'text';
  return { name, kind, width: 1, fromMetadata: true };
}
