// What a format must provide. registry.ts lists them.
import type { ReadOptions } from '../../contract/options';
import type { Warning } from '../../contract/summary';
import type { FeatureInfo } from '../../mds/space/features';
import type { Column } from '../columns/column';
import type { SourceFile } from '../files/source-file';
import type { TableOrigin } from '../scan';
import type { Cells } from '../store/text-pack';
import type { Reading } from './reading';

/** Why the files must be read again: their later rows contradict the first. */
export interface Misread {
  betterOptions: Partial<ReadOptions>;
  /** What to tell the user of those options, which the next reader takes as given. */
  warning?: Warning;
}

/** Files whose columns are known, and whose rows are yet to be read. */
export interface TableReader extends TableOrigin {
  /** The caller gives each its place in the stores before the scan, and applies the reading's findings after it. */
  readonly columns: Readonly<Column>[];
  /** Fills the stores that the columns point to. */
  scan(reading: Reading): Promise<Misread | undefined>;
  close?(): Promise<void>;
}

export interface TableWriter {
  /** Whether the file keeps its columns' types. Programs that read such files often ignore the case of names. */
  isTyped: boolean;
  /** `path` is a temporary name, so `ending` tells what was asked for. */
  write(
    path: string,
    table: OutputTable,
    settings: { ending: string; neutralizes: boolean },
  ): Promise<Warning[]>;
}

/** The options of reading, and whether a judgement may be made. */
export type OpenOptions = ReadOptions & { auto?: boolean };

/** What the table is wanted for, which tells a file of several parts which to give. */
export interface Intent {
  /** The features of the model that will place its rows. */
  like?: FeatureInfo;
  isMetadata?: boolean;
  /** Ends an opening that takes long, as unpacking does. */
  signal?: AbortSignal;
}

export type Opener = (files: SourceFile[], options: OpenOptions, intent: Intent) => Promise<TableReader>;

export interface Format {
  /** `start` has the file's first bytes, one character each. It may refuse a file that belies its name. */
  recognizes(path: string, start: string): boolean;
  open: Opener;
  /** For a format that states the number. Without it, the rows are scanned. The file is open. */
  countRows?(file: SourceFile): Promise<number>;
  /** For metadata: the labels of a file that has one to a line, and is no table. The file is open. */
  readLabelLines?(file: SourceFile): Promise<string[] | undefined>;
  writer?: TableWriter;
}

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
