import { UsageError } from '../../../contract/errors';
import type { SourceColumn } from '../source-columns';

export const DIALECT_NAMES = ['duckdb', 'postgresql', 'spark'] as const;
export type DialectName = (typeof DIALECT_NAMES)[number];

/** An expression over one element of an array. `at` gives a list's constant for the same position. */
export type ElementBody = (element: string, at: (constants: number[]) => string) => string;

/** Values that are computed once for each row, and that later steps use by name. */
export interface SqlStep {
  values: [name: string, expression: string][];
  from?: string;
}

export interface Statement {
  /** Quoted. The first step, and no other, knows it as `source`. */
  table: string;
  steps: SqlStep[];
  /** Quoted columns of the table to pass through. Default: all. */
  kept?: string[];
  outputs: [name: string, expression: string][];
}

/**
 * A row is handled as one array of doubles. Spelling out a term for each feature and axis would nest
 * too deeply for the parsers, and needs more columns and memory than the engines allow.
 */
export interface Dialect {
  title: string;
  /** The most columns that a table and a result can have. */
  limits?: { table: number; result: number };
  quote(name: string): string;
  /** Names with the same key are one column to this engine. */
  nameKey(name: string): string;
  number(value: number): string;
  double(column: string, isBoolean: boolean): string;
  array(doubles: string[]): string;
  /** An array column as doubles. NULL stands for `width` missing values. */
  vector(column: string, width: number): string;
  length(array: string): string;
  /** `index` counts from 0. */
  element(array: string, index: number): string;
  concat(arrays: string[]): string;
  map(array: string, body: ElementBody): string;
  reduce(aggregate: 'sum' | 'max', array: string, body: ElementBody): string;
  /** The array's dot product with each named list. */
  dotProducts(array: string, lists: [name: string, constants: number[]][]): SqlStep;
  /** Zero if it underflows. The divisor is positive. */
  product(a: string, b: string): string;
  quotient(a: string, b: string): string;
  /** `value` as a share of `largest`, in a form that can safely be squared. */
  share(value: string, largest: string): string;
  /** A condition that stops the query with a fixed message. `witness` is any expression that depends on the row. */
  fail(message: string, witness: string): string;
  statement(statement: Statement): string;
}

/** For an engine whose doubles underflow to zero, as IEEE 754 has it. */
export const PLAIN_ARITHMETIC: Pick<Dialect, 'product' | 'quotient' | 'share'> = {
  product: (a, b) => `${a} * ${b}`,
  quotient: (a, b) => `${a} / ${b}`,
  share: (value, largest) => `${value} / ${largest}`,
};

/** With an exponent, DuckDB and Spark read a double and not a decimal. Every digit survives. */
export function doubleLiteral(value: number): string {
  if (!Number.isFinite(value)) return `CAST('${value}' AS DOUBLE)`;
  return value < 0 ? `(${value.toExponential()})` : value.toExponential();
}

export function doubleQuote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function selectList(items: (string | [name: string, expression: string])[]): string {
  return items.map((item) => `\n  ${typeof item === 'string' ? item : `${item[1]} AS ${item[0]}`}`).join(',');
}

/** Names of the query's own values begin with this. */
export const STEP_PREFIX = 'big_mds_';

export function quoteName(dialect: Dialect, name: string): string {
  if (name === '' || name.includes('\0')) {
    throw new UsageError(`${dialect.title} cannot have the name ${JSON.stringify(name)}.`);
  }
  return dialect.quote(name);
}

/** Refuses names that the engine would mistake for one another, since it would then read a wrong column. */
export function checkDistinct(dialect: Dialect, columns: SourceColumn[]): void {
  const seen = new Map<string, string>();
  for (const { name } of columns) {
    const key = dialect.nameKey(name);
    const rename = 'Rename it, and fit the model again.';
    if (key.startsWith(STEP_PREFIX)) {
      throw new UsageError(`The column ${JSON.stringify(name)} begins like the query's own names. ${rename}`);
    }
    if (seen.has(key)) {
      const [first, second] = [seen.get(key), name].map((text) => JSON.stringify(text));
      throw new UsageError(`${dialect.title} cannot tell the column ${second} from ${first}. ${rename}`);
    }
    seen.set(key, name);
  }
}

/** Dots part a catalog, a schema and a table, except within double quotes and in a data file's name. */
export function quoteTable(dialect: Dialect, table: string): string {
  if (/\.(csv|tsv|parquet)(\.gz)?$/i.test(table)) return quoteName(dialect, table);
  const parts = [...table.matchAll(/(?:^|(?<=\.))(?:"((?:[^"]|"")*)"|([^.]*))(?=\.|$)/g)];
  return parts
    .map(([, quoted, plain]) => quoteName(dialect, quoted?.replaceAll('""', '"') ?? plain))
    .join('.');
}
