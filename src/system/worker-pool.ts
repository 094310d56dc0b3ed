import type { Pool } from 'workerpool';
import { DataError } from '../contract/errors';
import { bundlePath } from './bundles';

/** Worker threads that run one bundle. The library and the threads are loaded when they are first needed. */
export class WorkerPool {
  private pool: Promise<Pool> | undefined;
  /** Why a pool was given up, which every call that was in it reports. */
  private readonly deaths = new WeakMap<Pool, unknown>();

  /** With `startsAll`, every thread starts with the pool instead of with its first call. */
  constructor(
    private readonly bundle: 'compute-worker' | 'read-worker',
    readonly size: number,
    private readonly startsAll = false,
  ) {}

  async start(): Promise<void> {
    await this.started();
  }

  /** Runs one of the bundle's functions on the next free thread. `on` hears what it emits meanwhile. */
  async call<Answer, Emitted = never>(
    name: string,
    args: unknown[] = [],
    on?: (emitted: Emitted) => void,
  ): Promise<Answer> {
    const pool = await this.started();
    try {
      return await pool.exec(name, args, { on });
    } catch (error) {
      // Once a thread has died, the library would leave the queued calls waiting, and may itself wait for that thread.
      if (error instanceof (await import('workerpool')).TerminateError && !this.deaths.has(pool)) {
        this.deaths.set(pool, error);
        this.close().catch(() => undefined);
      }
      if (this.deaths.has(pool)) throw this.deaths.get(pool);
      // An error keeps its name and message across threads, but not its class.
      throw (error as Error).name === 'DataError' ? new DataError((error as Error).message) : error;
    }
  }

  /** Makes as many calls as there are idle threads, which take one each. It starts none. */
  async callIdle(name: string): Promise<void> {
    const pool = await this.pool;
    await Promise.all(Array.from({ length: pool?.stats().idleWorkers ?? 0 }, () => pool?.exec(name)));
  }

  async close(): Promise<void> {
    const { pool } = this;
    this.pool = undefined;
    await (await pool)?.terminate(true);
  }

  private started(): Promise<Pool> {
    return (this.pool ??= import('workerpool').then(({ pool }) =>
      pool(bundlePath(this.bundle), {
        workerType: 'thread',
        maxWorkers: this.size,
        ...(this.startsAll && { minWorkers: this.size }),
        // Workers do not print, and inherited flags such as --inspect would apply to each of them.
        workerThreadOpts: { execArgv: [] },
      }),
    ));
  }
}
