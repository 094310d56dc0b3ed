// Delta Lake, Iceberg and Hudi keep files that are no longer part of their table. Only a log tells which are.
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { unescape } from 'node:querystring';
import { DataError } from '../../contract/errors';
import { inNaturalOrder, jsonIn, namesIn } from './folders';

interface DeltaFile {
  path: string;
  deletionVector?: unknown;
  partitionValues?: Record<string, string | null>;
}

interface DeltaAction {
  add?: DeltaFile;
  remove?: { path: string };
  metaData?: { configuration?: Record<string, string> };
}

const EXPORT = 'Export the table as plain Parquet first.';

/** The table's own folder, if `folder` is one of its partitions. */
function rootOf(folder: string): string {
  return basename(folder).includes('=') && !existsSync(join(folder, '_delta_log'))
    ? rootOf(dirname(folder))
    : folder;
}

/** Replays the commits, and gives the files that remain by their full paths. */
export async function deltaFiles(root: string): Promise<Map<string, DeltaFile>> {
  const log = join(root, '_delta_log');
  const refusal = (cause: string): DataError =>
    new DataError(`${root} is a Delta Lake table ${cause}. ${EXPORT}`);
  const names = await namesIn(log);
  const commits = names.filter((name) => /^\d{20}\.json$/.test(name)).sort();
  if (commits.length === 0 || commits.some((name, version) => parseInt(name) !== version))
    throw refusal('whose log lacks some of its commits, so its removed files cannot be told from the others');
  const live = new Map<string, DeltaFile>();
  for (const name of commits) {
    const actions = await jsonIn<DeltaAction>(join(log, name), true);
    const fullPath = ({ path }: { path: string }): string => resolve(root, unescape(String(path)));
    // A commit's actions have no order, and it may remove a file only to add it again with other deletions.
    for (const { remove } of actions) if (remove) live.delete(fullPath(remove));
    for (const { add, metaData } of actions) {
      if (add) live.set(fullPath(add), add);
      if ((metaData?.configuration?.['delta.columnMapping.mode'] ?? 'none') !== 'none')
        throw refusal('with column mapping, so its files do not have the names of its columns');
    }
  }
  if ([...live.values()].some(({ deletionVector }) => deletionVector))
    throw refusal('with deletion vectors, so its files hold deleted rows');
  return live;
}

/** The files in a folder that belong to its table, if that has a log. */
export async function liveFiles(folder: string): Promise<string[] | undefined> {
  const full = resolve(folder);
  const root = rootOf(full);
  const isIceberg = async (table: string): Promise<boolean> =>
    existsSync(join(table, 'data')) &&
    (await readdir(join(table, 'metadata')).catch(() => [])).some((name) => name.endsWith('.metadata.json'));
  const other = existsSync(join(root, '.hoodie'))
    ? 'a Hudi'
    : (await isIceberg(basename(root) === 'data' ? dirname(root) : root)) && 'an Iceberg';
  if (other)
    throw new DataError(
      `${folder} belongs to ${other} table, which keeps files of rows that were replaced or deleted. ${EXPORT}`,
    );
  if (!existsSync(join(root, '_delta_log'))) return undefined;
  const live = [...(await deltaFiles(root)).keys()].filter(
    (path) => root === full || path.startsWith(full + sep),
  );
  const lacking = live.find((path) => !path.startsWith(full + sep) || !existsSync(path));
  const found = inNaturalOrder(live.map((path) => join(folder, path.slice(full.length))));
  if (lacking)
    throw new DataError(
      `${folder} is a Delta Lake table, but lacks a file that its log lists: ${lacking}. ${EXPORT}`,
    );
  if (found.length === 0)
    throw new DataError(`${folder} is a Delta Lake table whose rows have all been removed.`);
  return found;
}
