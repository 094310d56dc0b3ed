// Tells a square matrix of distances from a table of features.
import { DataError } from '../../errors';
import type { Options } from '../../options';
import { counted, quoted } from '../../wording';
import { cellsOf, scalar } from '../columns/cells-of';
import type { TableData } from '../columns/table-data';
import { whereIs } from '../columns/table-data';
import { assemble } from '../features/assemble';
import { addColumns } from '../infer/add-columns';
import { roleOf } from '../infer/roles';
import type { Square } from './square';
import { findSquare, hasZeroDiagonal, startsLikeDistances } from './square';
import type { DistanceFault } from './square-matrix';
import { SquareMatrix } from './square-matrix';

function faultMessage(data: TableData, { columns, key }: Square, fault: DistanceFault): string {
  const rowName = (row: number): string => {
    const label = key && cellsOf(scalar(key), row, 1)[0];
    return label ? quoted(label) : String(row + 1);
  };
  const cell = (row: number, column: number): string =>
    `row ${rowName(row)}, column ${quoted(columns[column].name)}`;
  const { row, column, value, mirror } = fault;
  const text = cellsOf(scalar(columns[column]), row, 1)[0];
  const causes = {
    missing: text ? `is ${quoted(text)}, but must be a number` : 'is missing',
    negative: `is negative (${value})`,
    diagonal: `is ${value}, but a row's distance to itself must be 0`,
    asymmetric: `is ${value}, but at ${cell(column, row)} it is ${mirror}, so the matrix is not symmetric`,
  };
  return `${whereIs(data, row, true)}: the distance at ${cell(row, column)} ${causes[fault.kind]}.`;
}

/** A table that only resembles distances stays a table. Unless it is plainly none, the user is told. */
function passOver(data: TableData, resemblance: string): void {
  data.warnings.push({ message: `${data.path} was read as a table of features, although ${resemblance}` });
}

async function accept(
  data: TableData,
  square: Square,
  matrix: SquareMatrix,
  largestGap: number,
): Promise<void> {
  const stored = largestGap > 0 ? await matrix.symmetrized(data.spool) : matrix.stored;
  data.distances = { columns: square.columns, stored };
  data.notes.push(`Read as a matrix of distances between ${counted(data.rows, 'row')}.`);
  if (largestGap > 0)
    data.notes.push(
      `Averaged away asymmetry from rounding, of at most ${Number(largestGap.toPrecision(2))}.`,
    );
  if (square.key || data.origin.dialect.header !== 'yes') return;
  // Only the header names the rows.
  const names = square.columns.map(({ name }) => name);
  await addColumns(data, [{ name: 'id', kind: 'text', width: 1 }], (start, count) => [
    names.slice(start, start + count),
  ]);
}

export async function recognizeDistances(
  data: TableData,
  options: Pick<Options, 'input' | 'columns'>,
): Promise<void> {
  const isCertain = options.input === 'distances';
  if (options.input === 'table' || (!isCertain && (options.columns || data.keepRows || data.rows < 2)))
    return;
  const square = findSquare(data, isCertain);
  if (!square) {
    const numeric = data.columns.filter((column) => column.kind === 'number' && !roleOf(column)).length;
    const shape = `it has ${counted(data.rows, 'row')} and ${counted(numeric, 'numeric column')}.`;
    if (isCertain) throw new DataError(`${data.path} is not a square matrix of distances: ${shape}`);
    if (startsLikeDistances(data))
      passOver(data, `it starts like a matrix of distances. It may be cut off: ${shape}`);
    return;
  }
  if (!isCertain && !hasZeroDiagonal(data, square)) {
    if (!square.isLabeled) return;
    return passOver(
      data,
      'its rows and columns have the same labels: its diagonal is not zero. Similarities must be turned into distances first.',
    );
  }
  const matrix = new SquareMatrix((await assemble(data, square.columns.map(scalar))).stored);
  const { fault, largestGap, symmetricShare, largest } = await matrix.inspect();
  const isGuess = !isCertain && !square.isLabeled;
  if (isGuess && (largest === 0 || (fault && data.rows < 3))) return;
  if (!fault) return accept(data, square, matrix, largestGap);
  const message = faultMessage(data, square, fault);
  if (isGuess && symmetricShare < 0.5)
    return passOver(data, `it is square with zeros on its diagonal. ${message}`);
  throw new DataError(
    isCertain ? message : `${message} If the file is a table of features, set the input option to table.`,
  );
}
