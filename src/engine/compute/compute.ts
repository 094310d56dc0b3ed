import { availableParallelism } from 'node:os';
import { collectGarbage } from '../../garbage';
import { embed } from '../../mds/embed';
import type { EmbedListener } from '../../mds/passes/listener';
import type { Embedding } from '../../mds/result/embedding';
import type { Model, Projection } from '../../mds/result/model/model';
import { project } from '../../mds/result/model/project';
import type { EmbedOptions, ResourceOptions } from '../../options';
import type { Features } from '../../table/types';
import { StoreExecutor } from './store-executor';
import { Threads } from './threads';

/** A table within both limits is done before workers would have started. */
const INLINE_ROWS = 3000;
const INLINE_VALUES = 1_000_000;

export interface EmbedControl {
  /** Embed only these rows (ascending). */
  rows?: Uint32Array;
  listener?: EmbedListener;
  signal?: AbortSignal;
}

/** Joins the mathematics to stored rows and to the worker pool. Calls may overlap. */
export class Compute {
  private readonly threads: Threads | undefined;

  constructor({ threads = availableParallelism() }: ResourceOptions) {
    this.threads = threads > 1 ? new Threads(threads) : undefined;
  }

  /** Starts the workers in the background. If that fails, so will the first work given to them. */
  warmUp(): void {
    this.threads?.warmUp().catch(() => {});
  }

  async embed(
    features: Features,
    options: EmbedOptions,
    { rows, listener, signal }: EmbedControl = {},
  ): Promise<Embedding> {
    const executor = this.executorFor(features, rows?.length ?? features.stored.rows, signal);
    const embedding = await embed(executor, { features, options, rows, listener });
    signal?.throwIfAborted();
    // The embedding answers questions long after its job has ended.
    executor.signal = undefined;
    return embedding;
  }

  project(
    model: Model,
    features: Features,
    { signal, onProgress }: { signal?: AbortSignal; onProgress?(fraction: number): void } = {},
  ): Promise<Projection> {
    return project(this.executorFor(features, features.stored.rows, signal), model, onProgress);
  }

  /** Shared arrays live until every thread that saw them has collected, and nothing else prompts that. */
  async freeMemory(): Promise<void> {
    const workers = this.threads?.collectGarbage().catch(() => {});
    collectGarbage();
    await workers;
  }

  async close(): Promise<void> {
    await this.threads?.close();
  }

  private executorFor({ stored }: Features, rows: number, signal?: AbortSignal): StoreExecutor {
    const small = rows <= INLINE_ROWS && rows * stored.columns <= INLINE_VALUES;
    return new StoreExecutor(stored, small ? undefined : this.threads, signal);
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
