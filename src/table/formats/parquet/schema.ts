// The columns of a Parquet file: names from its footer, and types as DuckDB understands them.
import { DataError } from '../../../contract/errors';
import { checkColumnCount, kindOf } from '../../columns/column';
import type { Constants } from '../../files/shards';
import type { SourceFile } from '../../files/source-file';
import { HEAD_VECTORS, uniquelyNamed } from '../contents';
import { isSparkVector, sparkVector } from '../spark-vector';
import { literal, parquetScan, type Database } from './duckdb';
import { readFooter, type Footer, type Leaf } from './footer';

/** A column as one file has it. */
export interface ShardColumn {
  name: string;
  /** DuckDB's name for the type of `expression`, which gives the column in SQL. */
  type: string;
  expression: string;
  /** For Spark's vectors, the SQL for their length. `expression` then gives what `unpackSpark` takes. */
  sparkLength?: string;
  /** The field of the file that it comes from. */
  origin?: Footer['fields'][number];
  /** Where its values lie, if it is such a field just as it is stored. */
  leaf?: Leaf;
}

export interface ParquetShard {
  file: SourceFile;
  footer: Footer;
  /** Those of the file come first, then those of its folder. */
  columns: ShardColumn[];
}

export async function openShard(
  database: Database,
  file: SourceFile,
  constants: Constants = [],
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
  const columns: ShardColumn[] = [];
  for (const [i, origin] of fields.entries()) {
    const field = { name: origin.name, type: types[i]!, expression: `#${i + 1}`, leaf: origin.leaves[0] };
    for (const column of await flattened(database, file.path, field)) columns.push({ ...column, origin });
  }
  checkColumnCount(file.path, columns.length);
  for (const [name, value] of constants) {
    if (fields.some((field) => field.name === name)) continue;
    columns.push({ name, type: 'VARCHAR', expression: value === null ? 'NULL' : literal(value) });
  }
  return { file, footer, columns: uniquelyNamed(columns, notes) };
}

// Nested fields as a table's columns: a struct's members side by side, and vectors out of their wrappings.

const DEEPEST = 32;

/** The names and types in a type such as STRUCT(a INTEGER, "b c" DOUBLE[]). */
function membersOf(type: string): [name: string, type: string][] | undefined {
  const inner = /^STRUCT\((.*)\)$/s.exec(type)?.[1];
  if (inner === undefined) return undefined;
  const members = [''];
  let depth = 0;
  for (const [token] of inner.matchAll(/"[^"]*"|'[^']*'|[^"'(),]+|./gs)) {
    depth += token === '(' ? 1 : token === ')' ? -1 : 0;
    if (token === ',' && depth === 0) members.push('');
    else members[members.length - 1] += token;
  }
  return members.map((member) => {
    const [, quoted, plain, own = ''] = /^\s*(?:"((?:[^"]|"")*)"|(\S+)) (.*)$/s.exec(member) ?? [];
    return [quoted?.replaceAll('""', '"') ?? plain, own];
  });
}

function spark(name: string, member: (name: string) => string): ShardColumn {
  const [type, size, indices, values] = ['type', 'size', 'indices', 'values'].map(member);
  const head = `CASE WHEN ${type} = 1 THEN [-1] ELSE [${size}] || ${indices} END`;
  return {
    name,
    type: 'DOUBLE[]',
    expression: `CAST(${head} AS DOUBLE[]) || ${values}`,
    sparkLength: `CASE WHEN ${type} = 1 THEN len(${values}) ELSE ${size} END`,
  };
}

/** A dense vector comes after a -1, and a sparse one as its size, its indices and its values. */
export function unpackSpark(packed: Float64Array): ArrayLike<number> | undefined {
  if (packed.length === 0 || packed[0] < 0) return packed.subarray(1);
  const [size, ...rest] = packed;
  const half = rest.length / 2;
  return sparkVector({ type: 0, size, indices: rest.slice(0, half), values: rest.slice(half) });
}

/** The columns that a field gives. Lists of lists are vectors only if their shape is 1 × d or d × 1. */
async function flattened(
  database: Database,
  path: string,
  field: ShardColumn,
  depth = 0,
): Promise<ShardColumn[]> {
  const { name, type, expression } = field;
  const members = membersOf(type);
  if (depth > DEEPEST)
    throw new DataError(`${path} has columns that nest deeper than the limit of ${DEEPEST} levels.`);
  if (members) {
    const names = members.map(([own]) => own);
    const at = (index: number): string => `struct_extract_at(${expression}, ${index + 1})`;
    const isSpark =
      names.length === 4 && isSparkVector(names) && kindOf(members[names.indexOf('values')][1]) === 'vector';
    if (isSpark) return [spark(name, (own) => at(names.indexOf(own)))];
    const columns: ShardColumn[] = [];
    for (const [i, [own, type]] of members.entries()) {
      const member = { name: `${name}.${own}`, type, expression: at(i) };
      columns.push(...(await flattened(database, path, member, depth + 1)));
    }
    return columns;
  }
  const item = /^(.*?)(?:\[\d*\]){2,}$/s.exec(type)?.[1];
  if (item === undefined || kindOf(item) !== 'number') return [field];
  const flat = `flatten(${expression})`;
  const shapes = `SELECT len(${expression}) AS n, len(${flat}) AS m FROM ${parquetScan(path)} WHERE n > 0 LIMIT ${HEAD_VECTORS}`;
  const isThin = `SELECT CAST(bool_and(n = 1 OR n = m) AS VARCHAR) FROM (${shapes})`;
  if ((await database.texts(isThin))[0][0] === 'false') return [field];
  const flatter = { name, type: type.replace(/\[\d*\]\[\d*\]$/, '[]'), expression: flat };
  return flattened(database, path, flatter, depth + 1);
}
