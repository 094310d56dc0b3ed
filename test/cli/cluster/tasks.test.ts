// A plan and its tasks, run in this process without Slurm.
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { beforeAll, expect, it, vi } from 'vitest';
import { makePlan } from '../../../src/cluster/make-plan';
import { OutputFolder } from '../../../src/cluster/output-folder';
import { placeShard } from '../../../src/cluster/place-shard';
import type { ClusterRequest } from '../../../src/cluster/request';
import { findShards } from '../../../src/cluster/shards';
import { resolveOptions } from '../../../src/contract/options';
import { npy } from '../../table/arrays';
import { file, scratch } from '../../table/support';

beforeAll(() => vi.spyOn(process.stderr, 'write').mockReturnValue(true).mockRestore);

/** The first axis of a shard's output, as distances from its first row. */
async function placed(shard: string, given: object) {
  const { signal } = new AbortController();
  const folder = new OutputFolder(scratch('map'));
  const options = resolveOptions({ input: 'table', ...given });
  const request = { options, format: 'csv', far: false, sampleRows: 100 } as ClusterRequest;
  const stamps = await findShards([shard]);
  const plan = await makePlan({ request, folder, stamps, earlier: { outputs: new Set() } }, signal);
  await mkdir(folder.receipts);
  await placeShard(folder.path, plan.id, 0, signal);
  const text = await readFile(join(folder.path, 'part-00001.csv'), 'utf8');
  const [header, ...rows] = text.match(/.+/g).map((line) => line.split(','));
  const axis = rows.map((cells) => Number(cells[header.indexOf('mds1')]));
  return axis.map((value) => Number(Math.abs(value - axis[0]).toFixed(4)));
}

it('places the part that was fitted', async () => {
  const array = (...values: number[]) => npy('<f8', [3, 2], Float64Array.from(values));
  const arrays = { 'a.npy': array(9, 9, 1, 1, 5, 2), 'b.npy': array(0, 0, 3, 4, 9, 12) };
  expect(await placed(file(zipSync(arrays), 'shard.npz'), { part: 'b' })).toEqual([0, 5, 15]);
});

it('skips the rows that the count skipped', async () => {
  const shard = file('a,b\n0,0\n3,4\n9,12\n7,7\n');
  expect(await placed(shard, { totalsRow: true })).toEqual([0, 5, 15]);
});
