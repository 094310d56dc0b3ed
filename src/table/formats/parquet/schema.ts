// The columns of a Parquet file: names from its footer, and types as DuckDB understands them.
import { basename, dirname } from 'node:path';
import { unescape } from 'node:querystring';
import { DataError } from '../../../errors';
import { checkColumnCount, uniqueNames } from '../../columns/column';
import type { SourceFile } from '../../files/source-file';
import type { Database } from './duckdb';
import { literal, parquetScan } from './duckdb';
import type { Footer } from './footer';
import { readFooter } from './footer';

/** One file's own view of the table's columns. */
export interface ParquetShard {
  file: SourceFile;
  footer: Footer;
  names: string[];
  types: string[];
  /** Each column in SQL. Those of the file come first, then those in the names of its folders. */
  expressions: string[];
}

/** Spark and Arrow take a column out of a table's files, and put its values in folders named key=value. */
function partitionsOf(path: string): [key: string, value: string | undefined][] {
  const folder = dirname(path);
  const [, key, value] = /^([^=]+)=(.*)$/.exec(basename(folder)) ?? [];
  if (!key) return [];
  const isNull = value === '__HIVE_DEFAULT_PARTITION__' || value === 'NULL';
  return [...partitionsOf(folder), [unescape(key), isNull ? undefined : unescape(value)]];
}

export async function openShard(
  database: Database,
  file: SourceFile,
  isOneOfMany: boolean,
  notes?: string[],
): Promise<ParquetShard> {
  const footer = readFooter(file);
  const { fields } = footer;
  checkColumnCount(file.path, fields.length);
  if (fields.length === 0) throw new DataError(`${file.path} has no columns.`);
  const known = fields.map(({ type }) => type);
  const describe = `SELECT column_type FROM (DESCRIBE FROM ${parquetScan(file.path)})`;
  const [types] = known.includes(undefined) ? await database.texts(describe) : [known];
  if (types?.length !== fields.length)
    throw new DataError(`${file.path} is damaged: its schema contradicts itself.`);
  const names = fields.map(({ name }) => name);
  const partitions = isOneOfMany ? partitionsOf(file.path).filter(([key]) => !names.includes(key)) : [];
  return {
    file,
    footer,
    names: uniqueNames([...names, ...partitions.map(([key]) => key)], notes),
    types: [...(types as string[]), ...partitions.map(() => 'VARCHAR')],
    expressions: [
      ...fields.map((_, i) => `#${i + 1}`),
      ...partitions.map(([, value]) => (value === undefined ? 'NULL' : literal(value))),
    ],
  };
}
