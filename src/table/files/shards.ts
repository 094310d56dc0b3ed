import { existsSync } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { unescape } from 'node:querystring';
import { DataError } from '../../contract/errors';
import { CELL_MATRIX, formatByEnding, hasShardEnding } from '../../contract/formats';
import { readFailure, statSource, type SourceFile } from './source-file';

const NOT_DATA = /^[._]|^(?:readme|license)\b/i;

/** Numbers compare as numbers, and no locale has a say: the order of shards is the order of rows. */
function naturalKey(name: string): string {
  return name.replace(/\d+/g, (digits) => digits.padStart(24, '0')) + `\0${name}`;
}

/** Spark and Arrow partition a table into folders named key=value. */
const isPartitionName = (name: string): boolean => !NOT_DATA.test(name) && name.includes('=');

/** The folders that would have a file at this path among their shards. */
export function foldersThatWouldRead(path: string): string[] {
  if (NOT_DATA.test(basename(path)) || !hasShardEnding(path)) return [];
  const folders = [dirname(path)];
  while (isPartitionName(basename(folders[0]))) folders.unshift(dirname(folders[0]));
  return folders;
}

const inNaturalOrder = (paths: string[]): string[] =>
  paths.sort((a, b) => (naturalKey(a) < naturalKey(b) ? -1 : 1));
const namesIn = (folder: string): Promise<string[]> =>
  readdir(folder).then(inNaturalOrder, (error: unknown) => Promise.reject(readFailure(folder, error)));

async function dataFiles(folder: string): Promise<string[]> {
  const files: string[] = [];
  for (const name of await namesIn(folder)) {
    if (NOT_DATA.test(name)) continue;
    const path = join(folder, name);
    const isData = formatByEnding(name) !== undefined;
    if (!isData && !isPartitionName(name)) continue;
    const stats = await stat(path).catch((error) => Promise.reject(readFailure(path, error)));
    if (stats.isDirectory()) files.push(...(await dataFiles(path)));
    else if (isData) files.push(path);
  }
  return files;
}

/** The values of a file of JSON, or with `isLines` of each of its lines. */
async function jsonIn<Value>(path: string, isLines = false): Promise<Value[]> {
  const text = await readFile(path, 'utf8').catch((error: unknown) =>
    Promise.reject(readFailure(path, error)),
  );
  try {
    return (isLines ? text.split('\n') : [text]).flatMap((line) =>
      line.trim() ? { ...JSON.parse(line) } : [],
    );
  } catch {
    throw new DataError(`${path} is damaged or still being written: it is not valid JSON.`);
  }
}

const SPLITS = 'dataset_dict.json';

/** What Hugging Face's `save_to_disk` lists. Caches of other rows lie beside those files. */
async function datasetFiles(folder: string): Promise<string[] | undefined> {
  const listIn = async <Item>(name: string, key: string): Promise<Item[] | undefined> => {
    const list =
      existsSync(join(folder, name)) && (await jsonIn<Record<string, unknown>>(join(folder, name)))[0]?.[key];
    return Array.isArray(list) ? list : undefined;
  };
  const splits = await listIn<string>(SPLITS, 'splits');
  if (splits)
    return (
      await Promise.all(splits.map((split) => listShards(join(folder, basename(String(split))))))
    ).flat();
  if (!existsSync(join(folder, 'dataset_info.json'))) return undefined;
  const listed = await listIn<{ filename?: string } | null>('state.json', '_data_files');
  if (listed) return listed.map((file) => join(folder, basename(String(file?.filename))));
  return (await dataFiles(folder)).filter((path) => !basename(path).startsWith('cache-'));
}

/** Cell Ranger's matrices, also from the folder of a whole run, or one that version 2 gave a folder for its genome. */
async function cellMatrices(folder: string): Promise<string[] | undefined> {
  const names = (await namesIn(folder)).filter((name) => !NOT_DATA.test(name));
  const matrices = names.filter((name) => CELL_MATRIX.test(name) && !names.includes(`${name}.gz`));
  if (matrices.length > 0) return matrices.map((name) => join(folder, name));
  const isCounts = (name: string): boolean => /^(?:sample_)?filtered_\w+_bc_matri\w+(?:\.h5)?$/.test(name);
  const inner = isCounts(basename(folder)) && names.length === 1 ? names[0] : names.findLast(isCounts);
  if (inner !== undefined) return filesAt(join(folder, inner));
  return names.includes('outs') ? cellMatrices(join(folder, 'outs')).catch(() => undefined) : undefined;
}

/** Endings of files that often lie beside a table, and are none of its shards. */
const LAST_RESORT = /\.(?:json|h5|mtx|safetensors)(?:\.gz)?$/i;

const isEmptyPart = (path: string): boolean =>
  /^part-0+\b/.test(basename(path)) && statSource(path).size === 0;

/** The data files of a folder, in natural order. Beside CSV or Parquet, files of other formats are no shards. */
export async function listShards(folder: string): Promise<string[]> {
  const stated = (await liveFiles(folder)) ?? (await cellMatrices(folder));
  const files = stated ?? (await datasetFiles(folder)) ?? (await dataFiles(folder));
  const shards = [files.filter(hasShardEnding), files.filter((path) => !LAST_RESORT.test(path)), files];
  const found = stated ?? shards.find(({ length }) => length > 0);
  // Spark writes its first part even if that has no rows. Any other empty file may be a download that failed.
  if (found) return found.length > 1 && isEmptyPart(found[0]) ? found.slice(1) : found;
  throw new DataError(`The folder ${folder} holds no CSV, TSV or Parquet files, and no other tables.`);
}

/** Columns that a file lacks, since they have one value in all of it. */
export type Constants = [name: string, value: string | null][];

/** Spark and Arrow take a column out of a table's files, and put its values in folders named key=value. */
function partitionsOf(path: string): Constants {
  const folder = dirname(path);
  const [, key, value] = /^([^=]+)=(.*)$/.exec(basename(folder)) ?? [];
  if (!key) return [];
  const isNull = value === '__HIVE_DEFAULT_PARTITION__' || value === 'NULL';
  return [...partitionsOf(folder), [unescape(key), isNull ? null : unescape(value)]];
}

/** Hugging Face gives a split a folder, or starts the names of its files with it. */
const splitOf = (path: string): string | undefined =>
  existsSync(join(dirname(dirname(path)), SPLITS))
    ? basename(dirname(path))
    : /(?:^|-)(train|test|validation|valid|dev)(?:-\d{5}-of-\d{5}[^.]*)?\.\w+$/.exec(basename(path))?.[1];

/** What sets the files of one table apart: their partitions, by Delta Lake's log or their folders, and their splits. */
export async function folderColumns(files: SourceFile[]): Promise<Map<SourceFile, Constants>> {
  if (files.length < 2) return new Map();
  const paths = files.map(({ path }) => resolve(path));
  let root = dirname(paths[0]);
  while (!existsSync(join(root, '_delta_log')) && dirname(root) !== root) root = dirname(root);
  const logged = existsSync(join(root, '_delta_log')) ? await deltaFiles(root) : undefined;
  const splits = paths.map(splitOf);
  const hasSplits = !splits.includes(undefined) && new Set(splits).size > 1;
  return new Map(
    files.map((file, i) => {
      const values = logged?.get(paths[i])?.partitionValues;
      const own: Constants = values
        ? Object.entries(values).map(([name, value]) => [name, String(value ?? '') || null])
        : partitionsOf(file.path);
      return [
        file,
        hasSplits && own.every(([name]) => name !== 'split') ? [...own, ['split', splits[i]!]] : own,
      ];
    }),
  );
}

export async function filesAt(path: string): Promise<string[]> {
  return statSource(path).isDirectory() ? listShards(path) : [path];
}

// Delta Lake, Iceberg and Hudi keep files that are no longer part of their table. Only a log tells which are.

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
async function deltaFiles(root: string): Promise<Map<string, DeltaFile>> {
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
async function liveFiles(folder: string): Promise<string[] | undefined> {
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
