import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collect: (() => void) | undefined;

/**
 * DuckDB's chunks and shared buffers are freed only by a collection, and the collector cannot see their size.
 * Left alone, a read holds gigabytes of them.
 */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('globalThis.gc ?? (() => {})') as () => void;
  }
  collect();
}
