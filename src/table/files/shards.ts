import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { DataError } from '../../contract/errors';
import { CELL_MATRIX, formatByEnding, hasShardEnding } from '../../contract/formats';
import { jsonIn, namesIn } from './folders';
import { readFailure, statSource, type SourceFile } from './source-file';
import { deltaFiles, liveFiles } from './table-logs';

const NOT_DATA = /^[._]|^(?:readme|license)\b/i;

/** Spark and Arrow partition a table into folders named key=value. */
const isPartitionName = (name: string): boolean => !NOT_DATA.test(name) && name.includes('=');

/** The folders that would have a file at this path among their shards. */
export function foldersThatWouldRead(path: string): string[] {
  if (NOT_DATA.test(basename(path)) || !hasShardEnding(path)) return [];
  const folders = [dirname(path)];
  while (isPartitionName(basename(folders[0]))) folders.unshift(dirname(folders[0]));
  return folders;
}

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

const SPLITS = 'dataset_dict.json';

/** What Hugging Face's `save_to_disk` lists. Caches of other rows lie beside those files. */
async function datasetFiles(folder: string): Promise<string[] | undefined> {
  const listIn = async <Item>(name: string, key: string): Promise<Item[] | undefined> => {
    const list =
      existsSync(join(folder, name)) && (await jsonIn<Record<string, unknown>>(join(folder, name)))[0]?.[key];
    return Array.isArray(list) ? list : undefined;
  };
  const splits = await listIn<string>(SPLITS, 'splits');
  const folders = splits?.map((split) => join(folder, basename(String(split))));
  if (folders) return (await Promise.all(folders.map(listShards))).flat();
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
      if (hasSplits && own.every(([name]) => name !== 'split')) own.push(['split', splits[i]!]);
      return [file, own];
    }),
  );
}

export async function filesAt(path: string): Promise<string[]> {
  return statSource(path).isDirectory() ? listShards(path) : [path];
}
