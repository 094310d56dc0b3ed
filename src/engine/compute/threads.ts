import { setImmediate } from 'node:timers/promises';
import type { WorkerPool } from '../../system/worker-pool';
import { performer, type PassOrder } from './pass-order';

export type OnResult = (result: unknown, index: number) => void;

/** Between indices the event loop gets a turn, for progress, queries and cancelling. */
export async function performInline(
  order: PassOrder,
  onResult: OnResult,
  signal?: AbortSignal,
): Promise<void> {
  const perform = performer(order);
  for (let index = 0; index < order.count; index++) {
    signal?.throwIfAborted();
    onResult(perform(index), index);
    await setImmediate();
  }
}

/** Results come in the order of their indices. It settles only when no worker is still at this work. */
export async function performOnThreads(
  pool: WorkerPool,
  order: PassOrder,
  onResult: OnResult,
  signal?: AbortSignal,
): Promise<void> {
  await pool.start();
  signal?.throwIfAborted();
  const next = new Int32Array(new SharedArrayBuffer(4));
  const early = new Map<number, unknown>();
  let delivered = 0;
  let failure: { error: unknown } | undefined;
  const stop = (error: unknown): void => {
    failure ??= { error };
    Atomics.store(next, 0, order.count);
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
    Array.from({ length: Math.min(pool.size, order.count) }, () =>
      pool.call('perform', [order, next], on).catch(stop),
    ),
  );
  signal?.removeEventListener('abort', abort);
  if (failure) throw failure.error;
}
