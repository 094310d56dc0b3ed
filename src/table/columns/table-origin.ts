import type { Options, ReadOptions } from '../../options';
import type { Choice, TableSummary, Warning } from '../../summary';
import type { SourceFile } from '../files/source-file';
import type { Notation } from './notation';

/** A line of a text file or a row of any other, from 1. */
export type Place =
  { path: string; line: number; row?: undefined } | { path: string; line?: undefined; row: number };

/** Where a table came from, and how it was understood. */
export interface TableOrigin {
  readonly format: TableSummary['format'];
  /** Whether the files state their columns' types. If not, every cell is text whose meaning is inferred. */
  readonly isTyped: boolean;
  readonly files: SourceFile[];
  readonly dialect: Partial<ReadOptions>;
  readonly notation: Notation;
  readonly notes: string[];
  readonly warnings: Warning[];
  /** What the numbers are, if the format says. */
  readonly content?: TableSummary['content'];
  /** Where the samples are, if the format says. With `rows`, the table is never thought to lie sideways. */
  readonly samplesIn?: 'rows' | 'columns';
  /** What `auto` chose, and the options that repeat it. */
  readonly choices?: Choice[];
  readonly chosenOptions?: Partial<Options>;
  /** `row` counts all rows of the source from 0, kept or not. */
  place(row: number): Place;
}

export function describePlace({ path, line, row }: Place): string {
  return line === undefined ? `${path}, row ${row}` : `${path}, line ${line}`;
}
