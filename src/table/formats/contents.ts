// What a format hands to `BatchReader`: a file's typed columns, and its rows in batches.
import type { SparseRows } from '../../linalg/sparse';
import { numberText } from '../columns/cells';
import { uniqueNames, type Column } from '../columns/column';
import { codeReason, markIndex, vectorWidth } from '../columns/first-cells';
import type { Constants } from '../files/shards';
import type { SourceFile } from '../files/source-file';
import type { TableOrigin } from '../scan';
import type { BlockType, BlockValues } from '../store/blocks';
import type { Cells } from '../store/text-pack';

/** Numbers with NaN for a missing one (row-major for a vector), or text. Text in a numeric column is parsed. */
export type BatchValues = BlockValues | Cells;

export interface ColumnBatch {
  /** May be 0, to let a long preparation be cancelled. */
  rows: number;
  /** One entry per column, up to the matrix. */
  values: BatchValues[];
  /** The remaining columns, row-major. */
  matrix?: BlockValues;
  /** In place of `matrix`, if the request takes that. */
  sparse?: SparseRows<BlockValues>;
  /** The share of the file that is read with this batch. */
  fraction: number;
}

export interface BatchRequest {
  /** Whether anything is kept of the column at this index. If not, its values may be left empty. */
  isWanted(column: number): boolean;
  /** Whether the columns from this index on may come as sparse rows. */
  takesSparse(first: number): boolean;
  /** Zeros, to be filled and given as the next batch's matrix. The type must be the narrowest that fits. */
  makeBlock(type: BlockType, length: number): BlockValues;
  /** A vector column's values for the next batch, from each row's list or text. One that does not fit is a flaw. */
  vectors(column: number, lists: (ArrayLike<number> | string | null)[]): Float64Array;
  /** Refuses a table that would take at least this many bytes a row, if there is no room for them. */
  checkRoom(rows: number, rowBytes: number): void;
}

export interface Contents extends Partial<
  Pick<TableOrigin, 'notes' | 'warnings' | 'content' | 'samplesIn' | 'genes' | 'choices' | 'chosenOptions'>
> {
  /** Names must be unique: see `uniquelyNamed`. A file that has no rows to describe them by gives none. */
  columns: Column[];
  /** Which table of the file this is. */
  part?: string;
  /** Other files that were read with this one. */
  companions?: SourceFile[];
  /** A batch is copied before the next is asked for, so its arrays may be used again. */
  batches(request: BatchRequest): AsyncIterable<ColumnBatch> | Iterable<ColumnBatch>;
  /** Whether later rows showed `columns` to be wrong, so that the files must be decoded once more. */
  isOutdated?(): boolean;
  close?(): void;
}

/** The file is open for this call and for `batches`, but not between them. A later shard is told the first's part. */
export type Decoder = (file: SourceFile, part: string | undefined) => Promise<Contents>;

export function uniquelyNamed<Named extends { name: string }>(columns: Named[], notes?: string[]): Named[] {
  const given = columns.map(({ name }) => name);
  return uniqueNames(given, notes).map((name, i) => ({ ...columns[i], name }));
}

export const cellsIn = (values: BatchValues, column: Column): Cells =>
  Array.isArray(values) ? values : Array.from(values, (value) => numberText(value, column));

// What the first values of typed columns say beyond their types, as the same table in a text file would.

export const HEAD_ROWS = 1000;
export const HEAD_VECTORS = 20;

/** A double holds any decimal of up to 15 digits. Longer numbers come as text: see `decodeColumn`. */
export const MAY_BE_LONG = /^(?:U?(?:BIGINT|HUGEINT)|DECIMAL\((?:1[6-9]|[23]\d),\d+\))$/;

/** Marks text that spells vectors, numbers too long for a double, and a first column that counts the rows. */
export function judgeFirstValues(
  columns: Column[],
  headOf: (column: number, rows: number) => BatchValues,
): void {
  const cellsOf = (index: number, rows: number): Cells => cellsIn(headOf(index, rows), columns[index]);
  const filled = (index: number, rows: number): string[] =>
    cellsOf(index, rows).filter((cell) => cell !== null);
  const hasVectors = columns.some(({ kind }) => kind === 'vector');
  columns.forEach((column, index) => {
    if (MAY_BE_LONG.test(column.sqlType ?? '') && Array.isArray(headOf(index, HEAD_ROWS)))
      column.isLong = true;
    if (column.isLong) column.idReason = codeReason(filled(index, HEAD_ROWS));
    if (column.kind !== 'text' || column.isBoolean || column.fromMetadata || hasVectors) return;
    // Only text that starts like vectors is worth a longer look, which tells them from bins.
    const width = vectorWidth(filled(index, HEAD_VECTORS)) && vectorWidth(filled(index, HEAD_ROWS));
    if (width) Object.assign(column, { kind: 'vector', width });
  });
  if (columns[0]?.kind === 'number') markIndex(columns, cellsOf(0, HEAD_ROWS), true);
}

/** The width of a vector column, from the lengths of its first vectors. */
export function commonest(lengths: number[]): number {
  const counts = new Map<number, number>();
  for (const length of lengths) counts.set(length, (counts.get(length) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

/** With columns of text that have one value in the whole file, unless it has them itself. It must have no matrix. */
export function withConstants(contents: Contents, constants: Constants = []): Contents {
  const { columns } = contents;
  const added = constants.filter(
    ([name]) => columns.length > 0 && columns.every((column) => column.name !== name),
  );
  return {
    ...contents,
    columns: [
      ...columns,
      ...added.map(([name]): Column => ({ name, kind: 'text', width: 1, sqlType: 'VARCHAR' })),
    ],
    async *batches(request) {
      for await (const batch of contents.batches(request)) {
        const values = added.map(([, value]) => new Array<string | null>(batch.rows).fill(value));
        yield { ...batch, values: [...batch.values, ...values] };
      }
    },
  };
}
