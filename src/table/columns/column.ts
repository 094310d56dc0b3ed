import { DataError } from '../../contract/errors';
import type { ColumnSummary } from '../../contract/summary';
import { counted, grouped, listed, quoted } from '../../contract/wording';
import { MAX_COLUMNS } from '../limits';
import type { NumberStore } from '../store/number-store';
import type { TextStore } from '../store/text-store';
import type { Notation } from './notation';

/** Words in a column of numbers: how many, and the first. */
export interface Strays {
  count: number;
  row: number;
  text: string;
}

/** A role that a format or a tool's header states. It overrules whatever the name and the values suggest. */
export type KnownRole = { role: 'measurement' } | { role: 'id' | 'label' | 'bookkeeping'; reason: string };

export interface Column {
  name: string;
  kind: ColumnSummary['kind'];
  /** Numbers per row: 1 unless it is a vector. */
  width: number;
  /** DuckDB's name for its type in a Parquet source, in which it is saved again. */
  sqlType?: string;
  known?: KnownRole;
  /** Why its values mark it as an id. */
  idReason?: string;
  /** Whether a double may not hold its numbers, so that their text is kept too. */
  isLong?: boolean;
  isBoolean?: boolean;
  isEmpty?: boolean;
  /** Whether one shard has only nulls in it, which fit any kind that the others have. */
  isAllNull?: boolean;
  /** A cell such as $2.50, if its numbers carry a currency or percent sign, and all such signs. */
  signed?: { example: string; signs: string[] };
  /** For text that is not embedded although it looks numeric: a cell, and how many numbers it holds. */
  numericText?: { example: string; width: number; isPlain: boolean };
  fromMetadata?: boolean;
  /** How its numbers are written, if it came from another file than the table. */
  notation?: Notation;
  /** Different values among the filled cells of a sample. */
  variety?: { distinct: number; filled: number };
  strays?: Strays;
  /** What keeps a vector column from being used, such as a row of another length. */
  flaw?: { row: number; text: string };
  numbers?: { store: NumberStore; offset: number };
  texts?: { store: TextStore; index: number };
}

/** One number of a row: a scalar column, or an element of a vector column. */
export interface Feature {
  column: Column;
  element: number;
}

export const isScalar = ({ kind }: Column): boolean => kind === 'number' || kind === 'text';

export function featuresOf(column: Column): Feature[] {
  return Array.from({ length: column.width }, (_, element) => ({ column, element }));
}

export const columnsOf = (features: Feature[]): Set<Column> => new Set(features.map(({ column }) => column));

export function featureName({ column, element }: Feature): string {
  return column.kind === 'vector' ? `${column.name}[${element}]` : column.name;
}

export function checkColumnCount(path: string, count: number, what = 'columns', most = MAX_COLUMNS): void {
  if (count > most) throw new DataError(`${path} has more ${what} than the limit of ${grouped(most)}.`);
}

/** `name`, or the first of `name_2`, `name_3` and so on that is free. */
export function freeName(name: string, isTaken: (name: string) => boolean, from = 2): string {
  let free = name;
  for (let number = from; isTaken(free); number++) free = `${name}_${number}`;
  return free;
}

export const UNNAMED_FIRST = 'The first column has no name';

/** Undefined stands for a file without a header. An empty first name is the index that pandas and R write. */
export function uniqueNames(given: (string | undefined)[], notes: string[] = []): string[] {
  const reserved = new Set(given);
  const uses = new Map<string, number>();
  const renamed: string[] = [];
  const names = given.map((original, i) => {
    const base = original || (i === 0 && original === '' ? 'id' : `column${i + 1}`);
    const count = uses.get(base) ?? 0;
    const name =
      original && count === 0 ? base : freeName(base, (other) => reserved.has(other), Math.max(2, count + 1));
    if (original) uses.set(base, count + 1);
    reserved.add(name);
    if (original === '' && i === 0) notes.push(`${UNNAMED_FIRST}, and is called ${quoted(name)}.`);
    else if (original !== undefined && name !== original) renamed.push(name);
    return name;
  });
  if (renamed.length > 0) {
    notes.push(
      `Named ${counted(renamed.length, 'column')} whose name was empty or repeated: ${listed(renamed)}.`,
    );
  }
  return names;
}

/** The table's columns in the order in which a later shard has them. */
export function matchColumns(columns: Column[], names: string[], firstPath: string, path: string): Column[] {
  const byName = new Map(columns.map((column) => [column.name, column]));
  const present = new Set(names);
  const extra = names.find((name) => !byName.has(name));
  const lacking = columns.find((column) => !present.has(column.name));
  if (!lacking && extra === undefined) return names.map((name) => byName.get(name)!);
  const difference = lacking
    ? `lacks the column ${quoted(lacking.name)} of`
    : `has a column ${quoted(extra!)} that is not in`;
  throw new DataError(`${path} ${difference} ${firstPath}, so they cannot be read as one table.`);
}

export function raggedVector(length: number, width: number): string {
  return `the vector has ${counted(length, 'number')}, but the others have ${grouped(width)}`;
}

export const looseName = (name: string): string => name.normalize('NFKC').trim().toLowerCase();

/** Finds a name as it is written or, failing that, whatever its case and accents' encoding. */
export class ColumnFinder {
  private readonly exact: Map<string, Column>;
  private loose: Map<string, Column | undefined> | undefined;

  constructor(private readonly columns: readonly Column[]) {
    this.exact = new Map(columns.map((column) => [column.name, column]));
  }

  column(name: string): Column | undefined {
    if (this.exact.has(name)) return this.exact.get(name);
    if (!this.loose) {
      this.loose = new Map();
      for (const column of this.columns) {
        const key = looseName(column.name);
        this.loose.set(key, this.loose.has(key) ? undefined : column);
      }
    }
    return this.loose.get(looseName(name));
  }

  /** All of a column, or one element such as `v[3]`. */
  features(name: string): Feature[] | undefined {
    const whole = this.column(name);
    if (whole) return featuresOf(whole);
    const [, stem, element] = /^([^]*)\[(\d+)\]$/.exec(name) ?? [];
    const column = stem === undefined ? undefined : this.column(stem);
    return column?.kind === 'vector' && Number(element) < column.width
      ? [{ column, element: Number(element) }]
      : undefined;
  }
}

// The types that typed files give their columns, by DuckDB's names.

const NUMBER = /^(?:U?(?:TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)|FLOAT|DOUBLE|DECIMAL\(\d+,\d+\))$/;
/** Types whose values survive a round trip through text. Only these names ever go back into SQL. */
const TEXT = /^(?:VARCHAR|JSON|BLOB|BOOLEAN|UUID|DATE|INTERVAL|TIME(?:STAMP)?(?:_[MN]?S| WITH TIME ZONE)?)$/;

export function kindOf(type: string): Column['kind'] {
  if (NUMBER.test(type)) return 'number';
  if (TEXT.test(type)) return 'text';
  return NUMBER.test(type.replace(/\[\d*\]$/, '')) ? 'vector' : 'other';
}

/** Stands for a column of counts that a model has and a file lacks. It is 0 in every row. */
export const ABSENT: Column = { name: '', kind: 'number', width: 1 };
