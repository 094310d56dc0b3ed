import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { UsageError } from '../contract/errors';
import { realPath } from '../system/atomic-write';
import { listShards } from '../table';
import { digest, outputName, type OutputFolder } from './output-folder';
import { loadPlan, type Plan } from './plan';
import type { OutputFormat } from './request';
import { sameStamp, type ShardStamp } from './shards';

/** What the output folder already holds. */
export interface EarlierRun {
  plan?: Plan;
  outputs: Set<string>;
  /** A digest of the model file that is there. */
  model?: string;
}

export async function inspectFolder(
  folder: OutputFolder,
  stamps: ShardStamp[],
  overwrite: boolean,
): Promise<EarlierRun> {
  if (!existsSync(folder.path)) return { outputs: new Set() };
  if (!(await stat(folder.path)).isDirectory())
    throw new UsageError(`--out is ${folder.path}, which is not a folder.`);
  const real = realPath(folder.path);
  for (const { path } of stamps) {
    if (dirname(realPath(path)) === real)
      throw new UsageError(`--out holds the shard ${path}. Choose another folder.`);
  }
  const outputs = await folder.outputs();
  const plan = await loadPlan(folder).catch((error) => (overwrite ? undefined : Promise.reject(error)));
  // Without a plan, files with names like ours are somebody else's. They are never deleted.
  const planned = plan ? new Set(plan.shards.map((_, index) => outputName(index, plan.format))) : outputs;
  const isOurs = (path: string): boolean => existsSync(folder.plan) && planned.has(basename(path));
  // Our own plan and model are JSON, which is no shard once the outputs lie beside it.
  const shards = await listShards(folder.path).catch(() => []);
  const foreign = shards.find((path) => !isOurs(path) && !path.endsWith('.json'));
  if (foreign) {
    throw new UsageError(
      `--out holds ${foreign}, which big-mds cluster did not write. Choose another folder.`,
    );
  }
  const model = await readFile(folder.model, 'utf8').then(digest, () => undefined);
  return { plan, outputs, model };
}

/** Refuses, before any work, to lose what is there. `model` is a digest of the one that was given. */
export function checkNothingIsLost(
  folder: OutputFolder,
  { plan, outputs, model: present }: EarlierRun,
  stamps: ShardStamp[],
  { model, format }: { model?: string; format: OutputFormat },
): void {
  const refuse = (cause: string, advice = 'Choose another --out, or pass'): never => {
    throw new UsageError(`${folder.path} holds ${cause}. ${advice} --overwrite to replace what is there.`);
  };
  if (present && present !== model && present !== plan?.model) refuse('another model.json');
  if (!plan && existsSync(folder.report)) refuse('another report.json');
  if (!plan || outputs.size === 0) return;
  const dropped = plan.shards.find(
    ({ path }, index) => outputs.has(outputName(index, plan.format)) && stamps[index]?.path !== path,
  );
  if (dropped) refuse(`outputs of another list of shards, where ${dropped.path} came at another place`);
  if (format !== plan.format) refuse(`outputs in ${plan.format} format`);
  if (model === plan.model) return;
  if (model) refuse('outputs of another model');
  const changed = stamps.find((stamp, index) => !sameStamp(stamp, plan.shards[index]));
  refuse(
    `outputs of an earlier fit, and ${changed ? `${changed.path} is new or has changed` : 'the options differ'}`,
    `Pass --model ${folder.model} to keep that map and place only what needs it, or`,
  );
}

/** The earlier outputs that the new plan would write again exactly as they are. */
export function outputsStillValid({ plan: earlier, outputs }: EarlierRun, plan: Plan): Set<string> {
  const shared = ['model', 'format', 'far', 'options', 'columns'] as const;
  if (!earlier || !shared.every((field) => isDeepStrictEqual(earlier[field], plan[field]))) return new Set();
  const same = [...plan.shards.keys()].filter((index) =>
    isDeepStrictEqual(plan.shards[index], earlier.shards[index]),
  );
  return new Set(same.map((index) => outputName(index, plan.format)).filter((name) => outputs.has(name)));
}
