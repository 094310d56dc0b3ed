// The last word on each column, once all its cells are known.
import type { Warning } from '../../summary';
import { counted, quoted } from '../../wording';
import { batches, batchRowsOf, numbersOf, sampleCells, scalar } from '../columns/cells-of';
import type { Column } from '../columns/column';
import { cellNumber, isMissing } from '../columns/notation';
import type { TableData } from '../columns/table-data';
import { whereIs } from '../columns/table-data';
import { COUNTS_ROWS } from './profile';
import { roleOf } from './roles';

/** Fewer rows can count up by chance. */
const LEAST_INDEX_ROWS = 10;
const WITH_UNIT = /^[-+]?[$€£¥]\s?-?\d[\d.,]*$|^[-+]?\d[\d.,]*\s?[%$€£]$|^[-+]?\d*[.,]\d+$/;

/** A few words are slips in a column of numbers. More make it a column of text. */
export function areSlips(words: number, rows: number): boolean {
  return words <= Math.max(1, Math.min(3, rows / 10), rows / 100);
}

async function countsUp(data: TableData, column: Column): Promise<boolean> {
  let previous = -1;
  for await (const [start, count] of batches(data.rows, batchRowsOf([column]))) {
    for (const value of numbersOf(scalar(column), start, count, data.origin.notation)) {
      if (!(value > previous)) return false;
      previous = value;
    }
  }
  return true;
}

function mixedWarning(data: TableData, column: Column, isOneWord: boolean): Warning {
  const { count, row, text } = column.strays!;
  const missingValues = [...data.origin.notation.missingValues, text];
  return {
    message:
      `${whereIs(data, row, true)}: the column ${quoted(column.name)} holds numbers, but also ${counted(count, 'word')} ` +
      `such as ${quoted(text)}, so it counts as text. To embed its numbers, name it in the columns option.`,
    ...(isOneWord && { fix: { title: `Read ${quoted(text)} as missing`, options: { missingValues } } }),
  };
}

/** Goes through a column that was kept as text, but that may hold numbers or nothing. */
async function recount(data: TableData, column: Column): Promise<void> {
  let numbers = 0;
  let isOneWord = true;
  column.strays = undefined;
  const onWord = (row: number, text: string): void => {
    column.strays ??= { count: 0, row, text };
    column.strays.count++;
    isOneWord &&= text === column.strays.text;
  };
  for await (const [start, count] of batches(data.rows, batchRowsOf([column]))) {
    const values = numbersOf(scalar(column), start, count, data.origin.notation, onWord);
    numbers += values.reduce((sum, value) => sum + Number(Number.isFinite(value)), 0);
  }
  const words = (column as Column).strays?.count ?? 0;
  column.isEmpty = numbers + words === 0;
  if (numbers > words && areSlips(words, data.rows)) column.kind = 'number';
  else if (words > 0 && numbers >= words / 4) data.warnings.push(mixedWarning(data, column, isOneWord));
  column.strays = undefined; // Whoever turns these cells into features counts them again.
}

async function reviewText(data: TableData, column: Column): Promise<void> {
  const { notation, isTyped } = data.origin;
  const filled = sampleCells(column, data.rows).filter(
    (cell) => cell !== null && !isMissing(cell, notation),
  ) as string[];
  column.variety = { distinct: new Set(filled).size, filled: filled.length };
  if (column.kind !== 'text' || roleOf(column) || column.isBoolean || column.fromMetadata) return;
  if (isTyped) return;
  const numbers = filled.filter((cell) => cellNumber(cell, notation) !== undefined).length;
  if (numbers >= filled.length / 8) return recount(data, column);
  if (!filled.every((cell) => WITH_UNIT.test(cell))) return;
  data.warnings.push({
    message:
      `${data.path}: the column ${quoted(column.name)} holds values such as ${quoted(filled[0])}, which count as text. ` +
      'To embed it, save it as plain numbers with the same decimal mark as the other columns.',
  });
}

/** Nearly every column shows a value in its first row, so this seldom reads further. */
function markEmpty(data: TableData, columns: Column[]): void {
  let empty = columns;
  for (let start = 0; start < data.rows && empty.length > 0;) {
    const count = start === 0 ? 1 : Math.min(data.rows - start, batchRowsOf(empty));
    const isWord = new Set<Column>();
    const numbers = (column: Column): Float64Array =>
      numbersOf(scalar(column), start, count, data.origin.notation, () => isWord.add(column));
    empty = empty.filter((column) => !numbers(column).some(Number.isFinite) && !isWord.has(column));
    start += count;
  }
  for (const column of empty) column.isEmpty = true;
}

export async function reviewColumns(data: TableData): Promise<void> {
  for (const column of data.columns) {
    if (
      column.idReason === COUNTS_ROWS &&
      (data.seenRows < LEAST_INDEX_ROWS || !(await countsUp(data, column)))
    ) {
      column.idReason = undefined;
    }
    if (column.kind === 'text' || (column.kind === 'number' && (column.fromMetadata || roleOf(column)))) {
      await reviewText(data, column);
    }
  }
  markEmpty(
    data,
    data.columns.filter((column) => column.kind === 'number'),
  );
}
