// The names that the user has given to selections, as a column.
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { fillRows } from '../../packed-rows';
import { isSameStamp, NAME_COLUMN, type AddedState, type Naming, type RowsStamp } from '../../protocol';
import type { AddedColumn } from '../../table/added-columns';
import type { FeatureSet, Table } from '../../table/types';

const BATCH = 8192;
const stamps = new WeakMap<Table, RowsStamp>();

/** Called when a table has been read whole. Joined metadata moves no row, so it does not count. */
export function stampTable(table: Table, metadata: string | undefined): void {
  if (stamps.has(table)) return;
  const hash = createHash('sha256');
  for (const path of table.sources.filter((source, at) => at === 0 || source !== metadata)) {
    const stats = statSync(path, { throwIfNoEntry: false });
    hash.update(`${stats?.size} ${stats?.mtimeMs}\n`);
  }
  stamps.set(table, { tableRows: table.rows, files: hash.digest('hex').slice(0, 16) });
}

/** Undefined for a snapshot. */
export function namingState(
  table: Table,
  namings: Naming[],
): Omit<AddedState, 'columns' | 'revision'> | undefined {
  const stamp = stamps.get(table);
  if (!stamp) return undefined;
  const others = namings.filter((naming) => !isSameStamp(naming, stamp));
  const setAside = {
    names: [...new Set(others.map(({ name }) => name))].filter(Boolean),
    couldFit: others.some(({ tableRows }) => tableRows === stamp.tableRows),
  };
  const lastName = namings.findLast((naming) => isSameStamp(naming, stamp))?.name;
  return { stamp, lastName, ...(setAside.names.length > 0 && { setAside }) };
}

/** A file that has this column already, as a saved embedding may, has it continued. */
export function nameColumnOf(
  table: Table,
  featureSet: FeatureSet,
  namings: Naming[],
): AddedColumn | undefined {
  const stamp = stamps.get(table);
  const own = namings.filter((naming) => stamp && isSameStamp(naming, stamp));
  if (own.length === 0) return undefined;
  const codes = new Int32Array(table.rows).fill(-1);
  const known = new Map<string, number>();
  const codeOf = (name: string | null): number =>
    name ? (known.get(name) ?? known.set(name, known.size).get(name)!) : -1;
  const isContinued = table.carried(featureSet).some(({ name }) => name === NAME_COLUMN);
  for (let start = 0; isContinued && start < table.rows; start += BATCH) {
    const rows = new Uint32Array(Math.min(BATCH, table.rows - start)).map((_, at) => start + at);
    codes.set(table.textsAt(NAME_COLUMN, rows).map(codeOf), start);
  }
  for (const { name, rows } of own) fillRows(codes, rows, codeOf(name));
  return { name: NAME_COLUMN, codes, labels: [...known.keys()] };
}
