import { setImmediate } from 'node:timers/promises';
import type { Pool } from 'workerpool';
import { bundlePath } from '../../bundles';
import { DataError } from '../../errors';
import { performer, type PassOrder } from './pass-order';

export type OnResult = (result: unknown, index: number) => void;

/** Between indices the event loop gets a turn, for progress, queries and cancelling. */
export async function performInline(
  work: PassOrder,
  onResult: OnResult,
  signal?: AbortSignal,
): Promise<void> {
  const perform = performer(work);
  for (let index = 0; index < work.count; index++) {
    signal?.throwIfAborted();
    onResult(perform(index), index);
    await setImmediate();
  }
}

/** Worker threads, started when they are first needed. */
export class Threads {
  private pool: Promise<Pool> | undefined;

  constructor(readonly count: number) {}

  private start(): Promise<Pool> {
    return (this.pool ??= import('workerpool').then(({ pool }) =>
      pool(bundlePath('compute-worker'), {
        workerType: 'thread',
        maxWorkers: this.count,
        // Workers do not print, and inherited flags such as --inspect would apply to each of them.
        workerThreadOpts: { execArgv: [] },
      }),
    ));
  }

  async warmUp(): Promise<void> {
    const pool = await this.start();
    await Promise.all(Array.from({ length: this.count }, () => pool.exec('warmUp')));
  }

  /** Idle workers take one call each. */
  async collectGarbage(): Promise<void> {
    const pool = await this.pool;
    await Promise.all(
      Array.from({ length: pool?.stats().idleWorkers ?? 0 }, () => pool?.exec('collectGarbage')),
    );
  }

  /** Results come in the order of their indices. It settles only when no worker is still at this work. */
  async perform(work: PassOrder, onResult: OnResult, signal?: AbortSignal): Promise<void> {
    const pool = await this.start();
    signal?.throwIfAborted();
    const next = new Int32Array(new SharedArrayBuffer(4));
    const early = new Map<number, unknown>();
    let delivered = 0;
    let failure: { error: unknown } | undefined;
    const stop = (error: unknown): void => {
      failure ??= { error };
      Atomics.store(next, 0, work.count);
    };
    const on = ({ index, result }: { index: number; result: unknown }): void => {
      early.set(index, result);
      try {
        for (; !failure && early.has(delivered); early.delete(delivered++))
          onResult(early.get(delivered), delivered);
      } catch (error) {
        stop(error);
      }
    };
    const abort = (): void => stop(signal?.reason);
    signal?.addEventListener('abort', abort);
    await Promise.all(
      Array.from({ length: Math.min(this.count, work.count) }, () =>
        // An error keeps its name and message across threads, but not its class.
        pool
          .exec('perform', [work, next], { on })
          .catch((error: Error) => stop(error.name === 'DataError' ? new DataError(error.message) : error)),
      ),
    );
    signal?.removeEventListener('abort', abort);
    if (failure) throw failure.error;
  }

  async close(): Promise<void> {
    const pool = this.pool;
    this.pool = undefined;
    await (await pool)?.terminate(true);
  }
}
