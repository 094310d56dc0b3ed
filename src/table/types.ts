import type { Options } from '../contract/options';
import type { ColumnValues, RowTexts } from '../contract/protocol';
import type { TableSummary } from '../contract/summary';
import type { FeatureInfo } from '../mds/space/features';
import type { Column } from './columns/column';
import type { Role } from './columns/roles';
import type { Genes } from './genes';
import type { Scan } from './scan';
import type { StoredRows } from './store/blocks';
import type { Spool } from './store/spool';

/** The numbers to embed: one stored row per row of the table, in the file's order. */
export interface Features extends FeatureInfo {
  stored: StoredRows;
}

/** The options that bear on what is decided of a table. */
export const CHOICE_NAMES = [
  'auto',
  'columns',
  'include',
  'exclude',
  'text',
  'rareWords',
  'missing',
  'metric',
  'transform',
  'total',
  'variable',
  'neighborAxes',
  'scale',
  'tree',
  'layoutFrom',
] as const;
export type FeatureChoice = Partial<Pick<Options, (typeof CHOICE_NAMES)[number]>>;

export interface FeatureSet {
  features: Features;
  /** Describes the table with these columns in use. */
  summary: TableSummary;
  /** What `auto` chose for the distances between the rows. */
  space?: Partial<Options>;
  genes?: Genes;
}

export interface ReadRequest {
  /** A file, or a folder of shards. */
  path: string;
  /** Files to read as one table, in place of a folder's listing. `path` then only names the table. */
  shards?: string[];
  options: Options;
  /** Takes the rows. The caller closes it, after the table. */
  spool: Spool;
  /** Read exactly these features, in this order and with these category codes, as a model needs. */
  like?: FeatureInfo;
  /** Keep only these rows (ascending), so that a sample of a large file needs little memory. */
  keepRows?: Uint32Array;
  signal?: AbortSignal;
  /** Called early and often. `snapshot` gives a table of the rows so far, which needs no closing. */
  onProgress?(progress: { rows: number; fraction?: number; snapshot(): Promise<Table> }): void;
}

/** A column that is computed for every row of the table, such as its group. NaN or a code of -1 is missing. */
export type ExtraColumn = {
  name: string;
  /** The table's column of this name is an earlier state of this one. It is left out, instead of renamed. */
  replaces?: boolean;
} & ({ values: Float64Array; isWhole?: boolean } | { codes: ArrayLike<number>; labels: string[] });

export interface WriteRequest {
  /** Its ending picks the format. Without a path, CSV goes to standard output. */
  path?: string;
  /** Carried columns are all scalar columns that are not among these features. */
  featureSet: FeatureSet;
  axes: Float64Array[];
  /** Only these rows (ascending). They keep their row numbers. */
  rows?: Uint32Array;
  /** Written after the axes. */
  extra?: ExtraColumn[];
  /** Written last as a column of this name, true where the value is 1. */
  flag?: { name: string; values: Uint8Array };
  /** Added to every row number, for a shard of a larger table. */
  rowOffset?: number;
  /** For a saved embedding that is saved again: its own `row` column stands in place of new numbers. */
  keepRowColumn?: boolean;
  /** With false, a text source's columns stay text in Parquet, so that all shards get the same types. */
  inferTypes?: boolean;
  formulas: Options['formulas'];
  signal?: AbortSignal;
  onProgress?(fraction: number): void;
}

/** A file that has been read once. Only genes that were left in it are read later. */
export interface Table {
  readonly scan: Scan;
  readonly rows: number;
  /** Every file that was read, metadata included. None of them may be overwritten. */
  readonly sources: string[];
  /** Cheap for the choice that the table was read with; another choice copies rows within the spool. */
  chooseFeatures(choice: FeatureChoice): Promise<FeatureSet>;
  /** The scalar columns that are not among the features. They are saved beside the axes. */
  carried(featureSet: FeatureSet): Column[];
  /** The scalar column or feature that this name means, whatever its case, and what it is. */
  describe(name: string): { name: string; kind: Column['kind']; role?: Role };
  /** Any scalar column or feature, for colouring. */
  columnValues(name: string, as?: 'categories' | 'numbers'): Promise<ColumnValues>;
  /** A numeric column at full precision. NaN is missing. */
  numbers(name: string): Promise<Float64Array>;
  /** A column's cells in some rows. Null is missing. Texts are cut where all together would pass 16 MB. */
  textsAt(name: string, rows: Uint32Array): (string | null)[];
  /** For each of these columns, its numbers in some rows. */
  numbersAt(names: string[], rows: Uint32Array): Float64Array[];
  rowTexts(featureSet: FeatureSet, rows: Uint32Array, maxColumns: number): Promise<RowTexts>;
  search(featureSet: FeatureSet, text: string): Promise<Uint32Array>;
  locate(row: number): Promise<{ path: string; line: number } | null>;
  /** Turns a RowError or a DataError from the mathematics into a DataError that names file and place. */
  explain(error: unknown, featureSet: FeatureSet): Promise<unknown>;
  /** Whether a source has changed or vanished since it was read. */
  isStale(): Promise<boolean>;
  close(): Promise<void>;
}
