import { randomUUID } from 'node:crypto';
import { openSync, statfsSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { spoolFailure } from './file-bytes';

/** Infinite if it is not known. */
export function freeTemporaryBytes(): number {
  try {
    const { bavail, bsize, blocks } = statfsSync(tmpdir());
    // Some network drives report no size at all.
    if (blocks > 0) return bavail * bsize;
  } catch {
    // Opening the file will say what is wrong with the folder.
  }
  return Infinity;
}

function checkFreeSpace(bytes: number): void {
  const free = freeTemporaryBytes();
  const gigabytes = (count: number): string => `${(count / 1e9).toFixed(1)} GB`;
  if (bytes > free)
    throw spoolFailure(new Error(`${gigabytes(bytes)} are needed, and ${gigabytes(free)} are free`));
}

/** A file that has no name, so that the system reclaims it however the process ends. */
export function openTemporaryFile(expectedBytes: number = 0): number {
  if (expectedBytes > 0) checkFreeSpace(expectedBytes);
  const path = join(tmpdir(), `big-mds-${process.pid}-${randomUUID()}.rows`);
  try {
    const file = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return file;
  } catch (error) {
    throw spoolFailure(error);
  }
}
