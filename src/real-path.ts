import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';

/** With links followed, where that can be done: some Windows drives, such as RAM disks, cannot say. */
export function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}
