import type { Meaning } from '../meaning';

/** The start of a table that may be a list of pairs. */
export interface ListHead {
  /** Empty if the file has no header. */
  names: string[];
  /** The cells of the first row. */
  cells: string[];
}

/** Columns by their position. */
export interface KnownList {
  /** The column that names each of the two points, or the columns that do so together. */
  keys: [number[], number[]];
  value: number;
  /** For this column of values, which need not be `value`. */
  meaning(name: string): Meaning | undefined;
}

export interface PairTool {
  title: string;
  recognize(head: ListHead): KnownList | undefined;
}
