import type { ResourceOptions } from '../../contract/options';
import type { Progress } from '../../contract/protocol';
import { embed, type EmbedPlan } from '../../mds/embed';
import { METHOD_TABLE } from '../../mds/methods';
import type { Embedding } from '../../mds/result/embedding';
import type { Model, Projection } from '../../mds/result/model/model';
import { project } from '../../mds/result/model/project';
import { usableMemory, usableThreads } from '../../system/memory';
import { collectGarbage } from '../../system/v8';
import { WorkerPool } from '../../system/worker-pool';
import { heldBytes } from '../../table/store/blocks';
import { defaultMemory } from '../../table/store/spool';
import type { Features } from '../../table/types';
import { stepReporter } from '../time-left';
import { StoreExecutor } from './store-executor';

/** A table within both limits is done before workers would have started. */
const INLINE_ROWS = 3000;
const INLINE_VALUES = 1_000_000;

export interface EmbedControl extends Pick<EmbedPlan, 'rows' | 'listener' | 'isPreview'> {
  signal?: AbortSignal;
}

/**
 * Joins the mathematics to stored rows and to the worker pool. A command has one for its job, and a panel's
 * session has one for all of its jobs. Workers start at `warmUp` or with the first large pass, and serve calls
 * that may overlap. `close` ends them, and must come before the rows are closed.
 */
export class Compute {
  private readonly threads: WorkerPool | undefined;
  private readonly budget: number;

  constructor({ threads: wanted, memory = defaultMemory() }: ResourceOptions) {
    const threads = usableThreads(wanted);
    this.budget = usableMemory(memory) * 2 ** 20;
    this.threads = threads > 1 ? new WorkerPool('compute-worker', threads) : undefined;
  }

  /** Starts the workers in the background. If that fails, so will the first work given to them. */
  warmUp(): void {
    const { threads } = this;
    for (let i = 0; threads && i < threads.size; i++) threads.call('warmUp').catch(() => {});
  }

  async embed(
    features: Features,
    options: EmbedPlan['options'],
    { signal, ...control }: EmbedControl = {},
  ): Promise<Embedding> {
    const executor = this.executorFor(features, control.rows?.length ?? features.stored.rows, signal);
    const embedding = await embed(executor, { features, options, ...control });
    signal?.throwIfAborted();
    // The embedding answers questions long after its job has ended.
    executor.signal = undefined;
    const { size, shortcut } = embedding.space;
    const { keepsDistances } = METHOD_TABLE[embedding.summary.options.method];
    if (keepsDistances && !shortcut && size > INLINE_ROWS) await this.freeMemory();
    return embedding;
  }

  project(
    model: Model,
    features: Features,
    { signal, onProgress }: { signal?: AbortSignal; onProgress?(progress: Progress): void } = {},
  ): Promise<Projection> {
    const { rows } = features.stored;
    const report = stepReporter(onProgress, rows);
    return project(this.executorFor(features, rows, signal), model, (done) => report('Placing rows', done));
  }

  /** Shared arrays live until every thread that saw them has collected, and nothing else prompts that. */
  async freeMemory(): Promise<void> {
    const workers = this.threads?.callIdle('collectGarbage').catch(() => {});
    collectGarbage();
    await workers;
  }

  async close(): Promise<void> {
    await this.threads?.close();
  }

  /** For work on `rows` of these features, which ends when `signal` aborts. */
  executorFor({ stored }: Pick<Features, 'stored'>, rows: number, signal?: AbortSignal): StoreExecutor {
    const small = rows <= INLINE_ROWS && rows * stored.columns <= INLINE_VALUES;
    const room = this.budget - heldBytes(stored);
    return new StoreExecutor(stored, small ? undefined : this.threads, room, signal);
  }
}

/** Runs a job with workers of its own, and ends them afterwards. */
export async function withCompute<Value>(
  options: ResourceOptions,
  job: (compute: Compute) => Promise<Value>,
): Promise<Value> {
  const compute = new Compute(options);
  try {
    return await job(compute);
  } finally {
    await compute.close();
  }
}
