// Tells a quote that is part of a word, in a file that has no quoting, from one that opens a cell of several lines.
import type { Delimiter } from './tokenizer';
import { DELIMITERS } from './tokenizer';

const LINES_SEEN = 12;
const BYTES_SEEN = 2 ** 22;
const NUMBER = /^\s*[+-]?(?:\d+[.,]?\d*|\.\d+)(?:e[+-]?\d+)?\s*$/i;

function cellsIn(line: string, delimiter: Delimiter, fields: number): string[] {
  const cells = delimiter === 'space' ? line.trim().split(/[ \t]+/) : line.split(DELIMITERS[delimiter]);
  while (cells.length > fields && cells.at(-1) === '') cells.pop();
  return cells;
}

/** Whether the lines that a quote in the first line of `bytes` would join are each a row of `fields` cells. */
export function swallowsRows(bytes: Buffer, delimiter: Delimiter, fields: number): boolean {
  const lines = bytes.toString('latin1', 0, BYTES_SEEN).split(/[\r\n]+/, LINES_SEEN + 1);
  // The last may be cut.
  if (lines.length > 1) lines.pop();
  if (fields < 2 || lines[0].split('"').length === 1) return false;
  const closing = lines.findIndex((line, i) => i > 0 && line.includes('"'));
  const rows = lines
    .slice(0, closing < 0 ? undefined : closing + 1)
    .map((line) => cellsIn(line, delimiter, fields));
  if (rows.some((cells) => cells.length !== fields)) return false;
  // In the last column, a cell of several lines or a file that is cut off can look the same.
  const opensLast = !rows[0].slice(0, -1).some((cell) => cell.trimStart().startsWith('"'));
  const isCsv = delimiter === 'comma' || delimiter === 'semicolon';
  if (opensLast && (isCsv || (closing < 0 && rows.length < 3))) return false;
  const hasNumbers = rows[0].some((_, field) => rows.every((cells) => NUMBER.test(cells[field])));
  return hasNumbers || (delimiter === 'tab' && rows.length > 1);
}
