import type { Cells } from '../store/text-pack';

/** A saved Parquet embedding holds its format's version under this key. */
export const EMBEDDING_VERSION_KEY = 'big-mds.embedding.version';
export const EMBEDDING_VERSION = '1';

/** The most rows in a batch, which is what one of DuckDB's vectors holds. */
export const BATCH_ROWS = 2048;

export interface OutputColumn {
  name: string;
  /** Whether its batches hold numbers, with NaN for a missing one, or text. */
  holds: 'numbers' | 'text';
  /** Its type in Parquet, by DuckDB's name. */
  sqlType: string;
}

/** The same rows of every column. */
export type OutputBatch = (Float64Array | Cells)[];

export interface OutputTable {
  columns: OutputColumn[];
  batches: Iterable<OutputBatch>;
  properties?: Record<string, string>;
}

/** A writer that stores columns apart holds this many rows in memory at a time. */
export function rowGroupRows(columns: number): number {
  return Math.max(256, Math.min(2 ** 16, Math.floor(2 ** 21 / columns)));
}
