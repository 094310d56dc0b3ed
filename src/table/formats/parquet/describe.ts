// What a Parquet file's columns hold, from their types and a look at their first values.
import { checkColumnCount, kindOf, type Column } from '../../columns/column';
import { areBins, codeReason, markIndex } from '../../columns/first-cells';
import { roleOf } from '../../columns/roles';
import type { Cells } from '../../store/text-pack';
import { commonest, HEAD_ROWS, HEAD_VECTORS, MAY_BE_LONG } from '../contents';
import { parquetScan, type Database } from './duckdb';
import type { Footer } from './footer';
import type { ParquetShard, ShardColumn } from './schema';

/** Of the text columns that start with nulls, this many are searched for their first values. */
const MOST_SEARCHES = 20;

/** The values of some expressions as text, in the first rows of the file that meet a condition. */
type Head = (expressions: string[], rows: number, condition?: string) => Promise<Cells[]>;

/** The usual length of a list column's first lists. In a large file the footer tells, which saves decoding a page. */
async function listWidth(head: Head, footer: Footer, column: ShardColumn): Promise<number> {
  const { leaf, expression, sparkLength: length = `len(${expression})` } = column;
  const widths = new Set(leaf && footer.groups.map(({ rows, chunks }) => chunks[leaf.index].values / rows));
  const [width] = widths;
  // A null counts as one value, so some of them could make a whole number by chance.
  const hasNulls = footer.groups.some(({ chunks }) => leaf && chunks[leaf.index].nulls);
  if (footer.rows > 10_000 && !hasNulls && widths.size === 1 && Number.isInteger(width) && width > 1)
    return width;
  const [lengths] = await head([length], HEAD_VECTORS, `${length} > 0`);
  return lengths ? commonest(lengths.map(Number)) : 0;
}

/** Finds text columns that hold vectors such as "[0.1, 0.2]". `sql` has each column's expression. */
async function markTextVectors(head: Head, sql: string[], columns: Column[]): Promise<void> {
  const fields = [...columns.keys()].filter((field) => /^(?:VARCHAR|JSON)$/.test(columns[field].sqlType!));
  if (fields.length === 0 || columns.some(({ kind }) => kind === 'vector')) return;
  const lengthOf = (field: number): string =>
    `CASE WHEN ${sql[field]} IS NOT NULL THEN coalesce(list_count(TRY_CAST(${sql[field]} AS DOUBLE[])), 0) END`;
  const search = async (expression: string, field: number, rows: number): Promise<string[]> =>
    ((await head([expression], rows, `${sql[field]} IS NOT NULL`))[0] ?? []) as string[];
  let searches = 0;
  for (const [i, lengths] of (await head(fields.map(lengthOf), HEAD_VECTORS)).entries()) {
    const field = fields[i];
    let filled = lengths.filter((length) => length !== null);
    if (filled.length === 0 && searches++ < MOST_SEARCHES)
      filled = await search(lengthOf(field), field, HEAD_VECTORS);
    const widths = filled.map(Number).filter((width) => width > 1);
    if (widths.length <= filled.length / 2) continue;
    if (widths[0] === 2 && areBins(await search(sql[field], field, HEAD_ROWS))) continue;
    Object.assign(columns[field], { kind: 'vector', width: widths[0] });
  }
}

/** Looks at the first values of those whole numbers that could be ids. */
async function markIds(head: Head, sql: string[], columns: Column[]): Promise<void> {
  const [first] = columns;
  const couldCount = first.kind === 'number' && !roleOf(first) && first.sqlType!.includes('INT');
  const fields = columns.flatMap(({ isLong }, field) => (isLong || (field === 0 && couldCount) ? field : []));
  if (fields.length === 0) return;
  const expressions = fields.map((field) => sql[field]);
  const heads = await head(expressions, HEAD_ROWS);
  for (const [i, cells] of heads.entries())
    columns[fields[i]].idReason = codeReason(cells.filter((cell) => cell !== null));
  const hasDecimals = columns.some(({ sqlType }) => sqlType === 'DOUBLE' || sqlType === 'FLOAT');
  if (couldCount && heads[0]) markIndex(columns, heads[0], hasDecimals);
}

function isLong({ groups }: Footer, { type, leaf }: ShardColumn): boolean {
  if (!MAY_BE_LONG.test(type)) return false;
  if (!leaf || type.startsWith('DECIMAL')) return true;
  return groups.some(({ chunks }) => (chunks[leaf.index].magnitude ?? Infinity) >= 2 ** 53);
}

export async function describeColumns(database: Database, shard: ParquetShard): Promise<Column[]> {
  const { file, footer } = shard;
  const head: Head = (expressions, rows, condition = 'true') => {
    const casts = expressions.map((expression) => `CAST(${expression} AS VARCHAR)`);
    return database.texts(
      `SELECT ${casts.join()} FROM ${parquetScan(file.path)} WHERE ${condition} LIMIT ${rows}`,
    );
  };
  const columns: Column[] = [];
  for (const own of shard.columns) {
    const [kind, sqlType] = [kindOf(own.type), own.type];
    const width = kind === 'vector' ? await listWidth(head, footer, own) : 1;
    const traits = { sqlType, isBoolean: sqlType === 'BOOLEAN', isLong: isLong(footer, own) };
    columns.push({ name: own.name, kind: width > 0 ? kind : 'other', width: width || 1, ...traits });
  }
  const sql = shard.columns.map(({ expression }) => expression);
  await markTextVectors(head, sql, columns);
  await markIds(head, sql, columns);
  for (const { width } of columns) checkColumnCount(file.path, width, 'numbers in a vector');
  return columns;
}
