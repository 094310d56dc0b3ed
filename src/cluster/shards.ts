import type { Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { DataError, UsageError } from '../contract/errors';
import type { TableSummary } from '../contract/summary';
import type { Control } from '../engine/jobs/control';
import { allRows } from '../mds/passes/random';
import { realPath } from '../system/atomic-write';
import { countRows, listShards, readTable } from '../table';
import { Spool } from '../table/store/spool';
import type { ReadRequest, Table } from '../table/types';
import type { Plan } from './plan';

/** A shard as it was at one moment. Unlike an inode, size and time are the same from every node. */
export interface ShardStamp {
  path: string;
  bytes: number;
  modified: number;
}

function statOf(path: string): Promise<Stats> {
  return stat(path).catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === 'ENOENT' ? 'there is no such file or folder' : error.message;
    throw new DataError(`${path} cannot be read: ${cause}.`);
  });
}

export async function stampOf(path: string): Promise<ShardStamp> {
  const { size, mtimeMs } = await statOf(path);
  return { path, bytes: size, modified: mtimeMs };
}

export function sameStamp(a: ShardStamp, b: ShardStamp | undefined): boolean {
  return a.path === b?.path && a.bytes === b.bytes && a.modified === b.modified;
}

/** The shards behind files and folders, in the order given, under absolute paths. */
export async function findShards(inputs: string[]): Promise<ShardStamp[]> {
  const shards = new Map<string, ShardStamp>();
  for (const input of inputs) {
    const found = await statOf(input);
    for (const file of found.isDirectory() ? await listShards(input) : [input]) {
      const stamp = await stampOf(resolve(file));
      const real = realPath(file);
      if (shards.has(real)) throw new UsageError(`The shard ${file} is given twice.`);
      shards.set(real, stamp);
    }
  }
  if (shards.size === 0) throw new DataError(`There are no data files in ${inputs.join(', ')}.`);
  return [...shards.values()];
}

export async function withTable<Value>(
  request: Omit<ReadRequest, 'spool'>,
  use: (table: Table) => Promise<Value>,
): Promise<Value> {
  const spool = new Spool(request.options.memory);
  let table: Table | undefined;
  try {
    return await use((table = await readTable({ ...request, spool })));
  } finally {
    await table?.close();
    spool.close();
  }
}

export interface Count {
  shards: Plan['shards'];
  /** The beginning of the first shard that has rows. */
  first: TableSummary;
}

const PEEKED_ROWS = 100;

/**
 * The first shard with rows settles the dialect, so that no other's first row is taken for a header.
 * It also shows a wrong or absent column at once.
 */
export async function countShards(
  stamps: ShardStamp[],
  { options, like }: Pick<ReadRequest, 'options' | 'like'>,
  { signal, onProgress }: Control,
): Promise<Count> {
  const shards: Plan['shards'] = [];
  let first: TableSummary | undefined;
  let rowOffset = 0;
  for (const [index, stamp] of stamps.entries()) {
    signal?.throwIfAborted();
    onProgress?.({ phase: 'measuring', label: 'Counting', rows: rowOffset, fraction: index / stamps.length });
    const { delimiter, header } = first?.dialect ?? options;
    const rows = await countRows(stamp.path, { ...options, delimiter, header });
    if (rows > 0 && !first) {
      const keepRows = allRows(Math.min(rows, PEEKED_ROWS));
      const request = { path: stamp.path, options, like, signal, keepRows };
      first = await withTable(request, async (table) => (await table.chooseFeatures(options)).summary);
    }
    shards.push({ ...stamp, rows, rowOffset });
    rowOffset += rows;
  }
  if (!first) throw new DataError(`No shard has any rows, from ${stamps[0].path} on.`);
  return { shards, first };
}
