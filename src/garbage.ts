import { runInNewContext } from 'node:vm';
import { withV8Flag } from './v8-flag';

let collect: (() => void) | undefined;

/**
 * DuckDB's chunks and shared buffers are freed only by a collection, and the collector cannot see their size.
 * Left alone, a read holds gigabytes of them.
 */
export function collectGarbage(): void {
  collect ??= withV8Flag('expose-gc', () => runInNewContext('globalThis.gc') as typeof collect) ?? (() => {});
  collect();
}
