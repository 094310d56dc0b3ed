import { openSync, readSync, statfsSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DataError, messageOf } from '../../contract/errors';
import { option } from '../../contract/wording';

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
  // Loading this is a noticeable part of a short run, which never comes here.
  const { randomUUID } = process.getBuiltinModule('node:crypto');
  const path = join(tmpdir(), `big-mds-${process.pid}-${randomUUID()}.rows`);
  try {
    const file = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return file;
  } catch (error) {
    throw spoolFailure(error);
  }
}

function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

function spoolFailure(error: unknown): DataError {
  const full = ['ENOSPC', 'EDQUOT'].includes((error as NodeJS.ErrnoException).code ?? '');
  return new DataError(
    `Data beyond the memory budget could not be written to ${tmpdir()}: ` +
      `${full ? 'the disk is full' : messageOf(error)}. ` +
      `Free some space, raise ${option('memory')}, or set TMPDIR (TEMP on Windows) to another disk.`,
  );
}

export function writeFully(file: number, view: ArrayBufferView, position: number): void {
  const bytes = bytesOf(view);
  try {
    for (let done = 0; done < bytes.length;) {
      done += writeSync(file, bytes, done, bytes.length - done, position + done);
    }
  } catch (error) {
    throw spoolFailure(error);
  }
}

export function readFully(file: number, view: ArrayBufferView, position: number): void {
  const bytes = bytesOf(view);
  for (let done = 0; done < bytes.length;) {
    const count = readSync(file, bytes, done, bytes.length - done, position + done);
    if (count === 0) throw new Error(`The file ends at byte ${position + done}.`);
    done += count;
  }
}
