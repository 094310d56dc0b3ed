// A table made of arrays: some that are one column each, and perhaps a matrix with as many rows.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { DataError } from '../../../contract/errors';
import { grouped } from '../../../contract/wording';
import { AWAITED_TURN_MS, BATCH_TEXT_BYTES } from '../../columns/cells';
import { checkColumnCount, type Column } from '../../columns/column';
import { MAX_ROWS } from '../../limits';
import { ReusedBuffer, type BlockValues, type StoredRows } from '../../store/blocks';
import { RowWriter } from '../../store/row-writer';
import type { Spool } from '../../store/spool';
import type { Cells } from '../../store/text-pack';
import { cellsIn, judgeFirstValues, uniquelyNamed } from '../contents';
import type { BatchRequest, BatchValues, ColumnBatch, Contents } from '../contents';
import type { DenseMatrix } from './matrix';
import { filledOut, type SparseMatrix } from './sparse';

export interface ColumnArray {
  column: Column;
  values(start: number, count: number): BatchValues;
  /** For text of a fixed length: what each row takes. */
  textBytes?: number;
}

export type FileMatrix = DenseMatrix | SparseMatrix;

/** A matrix's columns are named measurements, or one vector. With neither, they are numbered. */
export interface MatrixPart {
  matrix: FileMatrix;
  names?: string[];
  vector?: string;
}

const BLOCK_NUMBERS = 2 ** 21;
const BLOCK_CELLS = 2 ** 17;

/** Marks a column that says something about the rows of a matrix, and is no feature beside it. */
export const asAnnotation = (array: ColumnArray): ColumnArray => ({
  ...array,
  column: { ...array.column, fromMetadata: true },
});

export const asIds = (array: ColumnArray): ColumnArray => ({
  ...array,
  column: { ...array.column, known: { role: 'id', reason: 'names the rows' } },
});

export const textArray = (name: string, values: (start: number, count: number) => Cells): ColumnArray => ({
  column: { name, kind: 'text', width: 1, sqlType: 'VARCHAR' },
  values,
});

export const booleanArray = (
  name: string,
  flags: (start: number, count: number) => BlockValues,
): ColumnArray => ({
  column: { name, kind: 'text', width: 1, sqlType: 'BOOLEAN', isBoolean: true },
  values: (start, count) => Array.from(flags(start, count), (flag) => String(flag !== 0)),
});

/** All its values as text, in which a missing one is empty. */
export const textsIn = ({ column, values }: ColumnArray, rows: number): string[] =>
  cellsIn(values(0, rows), column).map((cell) => cell ?? '');

function matrixColumns({ matrix: { columns, sqlType }, names, vector }: MatrixPart): Column[] {
  if (vector !== undefined)
    return [{ name: vector, kind: 'vector', width: columns, sqlType: `${sqlType}[]` }];
  return Array.from({ length: columns }, (_, i) => ({
    name: names?.[i] || `column${i + 1}`,
    kind: 'number',
    width: 1,
    sqlType,
    ...(names && { known: { role: 'measurement' } }),
  }));
}

export function arrayContents(
  path: string,
  rows: number,
  arrays: ColumnArray[],
  part?: MatrixPart,
): Contents {
  const width = part?.matrix.columns ?? 0;
  if (rows > MAX_ROWS) throw new DataError(`${path} has more rows than the limit of ${grouped(MAX_ROWS)}.`);
  if (part && width === 0) throw new DataError(`${path} has no columns.`);
  checkColumnCount(path, Math.max(width, arrays.length));
  const notes: string[] = [];
  const described = arrays.map(({ column }) => ({ ...column }));
  judgeFirstValues(described, (index, count) => arrays[index].values(0, Math.min(rows, count)));
  const features = part ? matrixColumns(part) : [];
  // The features are named first, since a model finds them by name.
  const named = uniquelyNamed([...features, ...described], notes);
  const columns = [...named.slice(features.length), ...named.slice(0, features.length)];
  const numbers = arrays.reduce((sum, { column }) => sum + column.width, width);
  const textBytes = arrays.reduce((sum, array) => sum + (array.textBytes ?? 0), 0);
  const mostRows = Math.min(BLOCK_CELLS / (arrays.length + 1), BATCH_TEXT_BYTES / textBytes);
  const labelRows = Math.max(1, Math.floor(mostRows));
  const blockRows = Math.min(labelRows, Math.max(1, Math.floor(BLOCK_NUMBERS / numbers)));

  async function* batches(request: BatchRequest): AsyncGenerator<ColumnBatch> {
    let start = 0;
    const next = (count: number, matrix?: BlockValues): ColumnBatch => {
      const values = arrays.map((array, i) =>
        count > 0 && request.isWanted(i) ? array.values(start, count) : [],
      );
      return { rows: count, values, matrix, fraction: (start += count) / rows };
    };
    if (part && features.some((_, i) => request.isWanted(arrays.length + i))) {
      const { matrix } = part;
      if ('sparseBlocks' in matrix && request.takesSparse(arrays.length)) {
        for await (const sparse of matrix.sparseBlocks(labelRows)) yield { ...next(sparse.rows), sparse };
        return;
      }
      if ('blocks' in matrix) request.checkRoom(rows, width);
      const blocks =
        'blocks' in matrix ? matrix.blocks(blockRows, request) : filledOut(matrix, blockRows, request);
      for await (const block of blocks) yield next(block.length / width, block);
    } else while (start < rows) yield next(Math.min(blockRows, rows - start));
  }
  return { columns, notes, batches, ...(part && { samplesIn: 'rows' }) };
}

/** A matrix alone, outside any table. */
export async function storedMatrix(
  matrix: FileMatrix,
  spool: Spool,
  signal: AbortSignal,
): Promise<StoredRows> {
  const writer = new RowWriter(spool, matrix.columns);
  const reused = new ReusedBuffer();
  const blocks =
    'blocks' in matrix
      ? matrix.blocks(Math.ceil(BLOCK_NUMBERS / matrix.columns), {
          makeBlock: (type, length) => reused.view(type, length),
        })
      : matrix.sparseBlocks(BLOCK_CELLS);
  let lastTurn = Date.now();
  for await (const block of blocks) {
    if ('starts' in block) writer.appendSparse(block);
    else writer.append(block);
    if (Date.now() - lastTurn < AWAITED_TURN_MS) continue;
    await nextTurn();
    lastTurn = Date.now();
    signal.throwIfAborted();
  }
  return writer.stored();
}
