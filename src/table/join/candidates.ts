// The columns of a table that could hold ids.
import { cellsOf, holdsDocuments, sampleCells, scalar } from '../columns/cells-of';
import type { Column } from '../columns/column';
import { isScalar } from '../columns/column';
import { looseName } from '../columns/column-finder';
import type { TableData } from '../columns/table-data';
import { roleOf } from '../infer/roles';
import { exactly, loosely } from './ids';

const MOST_CANDIDATES = 16;
const LONG_ID = 100;

export interface Candidate {
  column: Column;
  sample: string[];
  /** Its name or its place says so. */
  isMarked: boolean;
  /** Marked, or a first column of numbers. */
  isLeading: boolean;
  isUnique: boolean;
  /** Any two such columns share values, whatever they mean. */
  isCount: boolean;
}

/** Going through documents is dear, so they are tried only against ids that are long too, such as genes' sequences. */
export const couldHold = (column: Column, ids: string[]): boolean =>
  !holdsDocuments(column) || ids.some((id) => id.length > LONG_ID);

function describe(table: TableData, column: Column): Candidate | undefined {
  const cells = sampleCells(column, table.rows).filter((cell) => cell !== null);
  const sample = cells.map(exactly);
  const isWhole = sample.every((cell) => /^-?\d+$/.test(cell));
  const isFirst = column === table.columns[0];
  const isMarked = roleOf(column) === 'id' || (isFirst && column.kind === 'text');
  if (sample.length === 0 || (column.kind === 'number' && !isWhole && !isMarked && !isFirst))
    return undefined;
  const isUnique = new Set(sample).size === sample.length;
  const isCount = isWhole && sample.every((cell) => Number(cell) <= table.seenRows);
  return {
    column,
    sample: cells,
    isMarked,
    isLeading: isMarked || isFirst,
    isUnique,
    isCount: isCount && isUnique,
  };
}

/** Marked columns come first. Of a wide table's numbers, only those at either end or with a namesake are tried. */
export function candidatesIn(table: TableData, other?: TableData): Candidate[] {
  const namesakes = new Set(other?.columns.map(({ name }) => looseName(name)));
  const scalars = table.columns.filter((column) => isScalar(column) && (column.numbers || column.texts));
  const isWorthTrying = (column: Column, i: number): boolean =>
    column.kind === 'text' ||
    !!roleOf(column) ||
    namesakes.has(looseName(column.name)) ||
    (!column.known && Math.min(i, scalars.length - 1 - i) < 10);
  return scalars
    .filter(isWorthTrying)
    .slice(0, 100)
    .flatMap((column) => describe(table, column) ?? [])
    .filter(
      ({ isMarked, isUnique, column }) =>
        isMarked || isUnique || column.kind === 'text' || namesakes.has(looseName(column.name)),
    )
    .sort((a, b) => Number(b.isMarked) - Number(a.isMarked) || Number(b.isUnique) - Number(a.isUnique))
    .slice(0, MOST_CANDIDATES);
}

/** Whether the metadata's ids are the names of these columns, and not of the table's rows. */
export function namesColumns(labels: TableData, data: TableData, samples: Column[], key?: Column): boolean {
  if (samples.length < 2 || labels.rows > 20 * samples.length + 10_000) return false;
  const names = new Set(samples.map(({ name }) => loosely(name)));
  const rowNames = new Set(key ? sampleCells(key, data.rows).map((cell) => loosely(cell ?? '')) : []);
  return candidatesIn(labels).some(({ column, isUnique, isCount }) => {
    if (!couldHold(column, [...names])) return false;
    // pandas numbers both its rows and its columns.
    if (!isUnique || (isCount && (labels.rows !== samples.length || labels.rows === data.seenRows)))
      return false;
    const ids = cellsOf(scalar(column), 0, labels.rows).map((cell) => loosely(cell ?? ''));
    const found = ids.filter((id) => names.has(id)).length;
    const isForRows = ids.filter((id) => rowNames.has(id)).length >= Math.min(found, rowNames.size / 2 || 1);
    return found >= Math.max(2, Math.min(samples.length, labels.rows) / 2) && !isForRows;
  });
}
