import { closeSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { tilesOf, type RowRange } from '../../mds/passes/chunks';
import type { Executor, Pass, RowLists, RowSource } from '../../mds/passes/executor';
import { sharedCopy } from '../../mds/passes/shared-arrays';
import type { WorkerPool } from '../../system/worker-pool';
import type { StoredRows } from '../../table/store/blocks';
import { commonType, countStretches, type Buckets } from '../../table/store/buckets';
import { RowReader } from '../../table/store/row-reader';
import { openTemporaryFile } from '../../table/store/temporary-file';
import { fillBucketsTask, sortBucketTask, type PassOrder } from './pass-order';
import { performInline, performOnThreads, type OnResult } from './threads';

/** Rows on disk are bucketed a share at a time, into the same file: reading again is cheaper than writing. */
const WAVES = 4;

/**
 * Runs passes over stored rows: on `threads` if there are any, and inline otherwise. `Compute` makes one for each
 * piece of work, whose `signal` ends its passes. It owns nothing, so it needs no closing.
 */
export class StoreExecutor implements Executor {
  readonly source: RowSource;

  constructor(
    private readonly stored: StoredRows,
    private readonly threads: WorkerPool | undefined,
    readonly room: number,
    public signal?: AbortSignal,
  ) {
    this.source = new RowReader(stored);
  }

  get lanes(): number {
    return this.threads?.size ?? 1;
  }

  readonly pause = async (): Promise<void> => {
    await nextTurn();
    this.signal?.throwIfAborted();
  };

  async run<Context, Result>(pass: Pass<Context, Result>): Promise<void> {
    const { task, context, count, onResult, gathers } = pass;
    const order = { task: task.name, context, first: 0, count };
    // A sparse row is long enough to be worth a read of its own.
    if (!gathers || this.stored.file === undefined || this.source.sparse)
      return this.perform(order, onResult as OnResult);
    await this.withFile(async (file) => {
      for (const wave of tilesOf(count, Math.ceil(count / WAVES))) {
        const buckets = await this.bucket(gathers, wave, file);
        await this.perform({ ...order, first: wave.start, count: wave.count, buckets }, (result, offset) =>
          onResult(result as Result, wave.start + offset),
        );
      }
    });
  }

  async withFile<Value>(use: (file: number) => Promise<Value>, bytes?: number): Promise<Value> {
    const file = openTemporaryFile(bytes);
    try {
      return await use(file);
    } finally {
      closeSync(file);
    }
  }

  private async bucket(lists: RowLists, { start, count }: RowRange, file: number): Promise<Buckets> {
    const bounds = lists.starts.subarray(start, start + count + 1);
    const rows = sharedCopy(lists.rows.subarray(bounds[0], bounds[count]));
    const context = { rows, starts: bounds.map((at) => at - bounds[0]), file, type: commonType(this.stored) };
    await this.perform({ task: sortBucketTask.name, context, first: 0, count });
    await this.perform({ task: fillBucketsTask.name, context, first: 0, count: countStretches(this.stored) });
    return context;
  }

  private perform(pass: Omit<PassOrder, 'stored'>, onResult: OnResult = () => {}): Promise<void> {
    const order = { ...pass, stored: this.stored };
    return this.threads
      ? performOnThreads(this.threads, order, onResult, this.signal)
      : performInline(order, onResult, this.signal);
  }
}
