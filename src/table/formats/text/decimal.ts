// Which decimal mark a text file uses.
import { DataError } from '../../../contract/errors';
import type { Warning } from '../../../contract/summary';
import { option, quoted } from '../../../contract/wording';
import { splitSign, type Notation } from '../../columns/notation';
import { axesAmong } from '../../columns/roles';
import type { HeadRecord } from './header';
import type { Delimiter } from './tokenizer';

/** 1,234 and 1.234 can be read both ways. */
const EITHER = /^[+−(-]?[1-9]\d{0,2}[.,]\d{3}[)-]?$/;
const EVIDENCE = {
  point: /^[+−(-]?(?:[\d,'’\s]*\.\d+(?:e[+-]?\d+)?|[1-9]\d{0,2}(?:,\d{3}){2,})[)-]?$/i,
  comma: /^[+−(-]?(?:[\d.'’\s]*,\d+(?:e[+-]?\d+)?|[1-9]\d{0,2}(?:\.\d{3}){2,})[)-]?$/i,
};

/** Amounts of money seldom have three decimals, so $1,234 and 1.234 € are thousands. */
function voteWithSign(cell: string, votes: Record<Notation['decimal'], number>): void {
  const { sign, amount } = splitSign(cell) ?? {};
  if (amount === undefined) return;
  if (!EITHER.test(amount)) {
    if (EVIDENCE.point.test(amount)) votes.point++;
    else if (EVIDENCE.comma.test(amount)) votes.comma++;
  } else if (amount.includes(',')) votes[sign === '%' ? 'comma' : 'point']++;
  else if (cell.trim().endsWith('€')) votes.comma++;
}

export interface DecimalFinding {
  decimal: Notation['decimal'];
  /** False if no cell settled it, so that a later cell still may. */
  isCertain: boolean;
  warning?: Warning;
}

export function detectDecimal(path: string, records: HeadRecord[], delimiter: Delimiter): DecimalFinding {
  const votes = { point: 0, comma: 0 };
  const signedVotes = { point: 0, comma: 0 };
  let doubt: { cell: string; line: number; field: number } | undefined;
  // In a saved embedding only the axes count: the columns before them are as they came.
  const [firstAxis] = axesAmong(records[0].cells);
  const from = firstAxis ? records[0].cells.indexOf(firstAxis) : 0;
  for (const { cells, line } of records) {
    for (const cell of from > 0 ? cells.slice(from) : cells) {
      if (cell.length > 40 || !(cell.includes('.') || cell.includes(','))) continue;
      if (EITHER.test(cell)) {
        // The first such cell is quoted, but one with a comma before any other.
        if (!doubt || (cell.includes(',') && !doubt.cell.includes(',')))
          doubt = { cell, line: line + 1, field: cells.indexOf(cell) };
      } else if (EVIDENCE.point.test(cell)) votes.point++;
      else if (EVIDENCE.comma.test(cell)) votes.comma++;
      else voteWithSign(cell, signedVotes);
    }
    if (Math.abs(votes.point - votes.comma) > 2000) break;
  }
  for (const { point, comma } of [votes, signedVotes])
    if (point + comma > 0) return { decimal: comma > point ? 'comma' : 'point', isCertain: true };
  const hasComma = doubt?.cell.includes(',');
  // 2.029 among whole numbers below a thousand looks like 2029.
  const mayGroup =
    delimiter === 'semicolon' || records.some(({ cells }) => doubt && /^-?\d{1,3}$/.test(cells[doubt.field]));
  if (!doubt || (!hasComma && !mayGroup)) return { decimal: 'point', isCertain: false };
  const where = `${path}, line ${doubt.line}: ${quoted(doubt.cell)} can be read with a decimal point or comma`;
  if (hasComma && delimiter !== 'semicolon' && delimiter !== 'comma') {
    throw new DataError(
      `${where}, and no other cell tells which. Set ${option('decimal', 'point')} or set ${option('decimal', 'comma')}.`,
    );
  }
  const decimal = hasComma && delimiter === 'semicolon' ? 'comma' : 'point';
  const other = decimal === 'point' ? 'comma' : 'point';
  const fix = { title: `Use a decimal ${other}`, options: { decimal: other } } as const;
  return {
    decimal,
    isCertain: false,
    warning: { message: `${where}. A decimal ${decimal} was assumed.`, fix },
  };
}
