// What can be known of one tool's output. index.ts lists the tools.
import type { ReadOptions } from '../../contract/options';
import type { Column, KnownRole } from '../columns/column';
import type { Annotation, TableOrigin } from '../scan';

export interface ToolFacts extends Pick<TableOrigin, 'content' | 'samplesIn'> {
  writer: string;
  roleOf?(column: Column, field: number): KnownRole | undefined;
}

/** Where the table lies in a text file, if that cannot be seen from the table itself. */
export interface ToolDialect {
  /** They stand in for those that the user leaves open. */
  options: Partial<ReadOptions>;
  facts?: ToolFacts;
  /** Starts lines that are never rows. */
  commentMark?: string;
  /** Lines under the header that describe the columns. */
  annotationRows?: number;
  tidyAnnotations?(above: Annotation[]): Annotation[];
  /** For several tables in a file, each named by the first field of its rows. */
  sections?: { noun: string; usual: string };
}

/** Rows that count the same thing at several levels, of which one should be embedded. */
export interface Levels {
  /** For each row, or undefined for one that belongs to every level. */
  ofRows: (string | undefined)[];
  usual: string;
}

export interface Tool {
  /** `start` is the beginning of the text, one character per byte. */
  dialect?(start: string, path: string): ToolDialect | undefined;
  /** Goes by the columns alone, so that it also knows the table when it was saved again in another format. */
  recognize?(columns: Column[]): ToolFacts | undefined;
  /** Whether a row of this name is the tool's own tally, and no feature. */
  isTally?(rowName: string): boolean;
  levels?(rowNames: string[]): Levels | undefined;
  /** For a list that the general search would misread. mothur's columns and melted matrices need none. */
  pairs?(head: ListHead): KnownList | undefined;
}

export const bookkeeping = (writer: string): KnownRole => ({
  role: 'bookkeeping',
  reason: `bookkeeping of ${writer}`,
});

export const NAMES_ROWS: KnownRole = { role: 'id', reason: 'names the rows' };

/** A table with its features' names in the first column, and samples in all others but the tool's own. */
export const samplesInColumns = (
  writer: string,
  content?: ToolFacts['content'],
  ownColumns?: RegExp,
): ToolFacts => ({
  writer,
  content,
  samplesIn: 'columns',
  roleOf: ({ name }, field) =>
    field === 0 ? NAMES_ROWS : ownColumns?.test(name) ? bookkeeping(writer) : undefined,
});

/** The number of the first line that matches, from 0. */
export function lineOf(start: string, pattern: RegExp): number | undefined {
  const index = start.search(pattern);
  return index < 0 ? undefined : start.slice(0, index).split(/\r\n?|\n/).length - 1;
}

/** What the numbers of a matrix or of a list of pairs are. */
export interface Meaning {
  isSimilarity: boolean;
  /** The similarity of a point to itself. With null each point has its own, as in a covariance matrix. */
  top?: number | null;
  /** Why the tool leaves pairs out. They are at least `distance` apart and, if `isExact`, no farther. */
  gaps?: { reason: string; distance?: number; isExact?: boolean };
}

/** The start of a table that may be a list of pairs. */
export interface ListHead {
  /** Empty if the file has no header. */
  names: string[];
  /** The cells of the first row. */
  cells: string[];
}

/** Columns by their position. */
export interface KnownList {
  writer: string;
  /** The column that names each of the two points, or the columns that do so together. */
  keys: [number[], number[]];
  value: number;
  /** For this column of values, which need not be `value`. */
  meaning(name: string): Meaning | undefined;
}
