// A file is written under a hidden name and then renamed. A note in the temporary folder names each file in
// the making, so that a later run can remove what a killed one left.
import { realpathSync, rmSync } from 'node:fs';
import {
  chmod,
  lstat,
  mkdtemp,
  open,
  readdir,
  readFile,
  rename,
  rm,
  stat,
  writeFile,
} from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { setTimeout as wait } from 'node:timers/promises';
import { DataError, messageOf } from '../contract/errors';

/** Process ids mean nothing on another machine that shares the folder. */
const HOST = hostname()
  .replace(/[^a-z\d]/gi, '')
  .slice(0, 40);
const NOTE = new RegExp(`^big-mds-${HOST}-(\\d+)-[a-z\\d]+\\.writing$`);
const FOLDER = new RegExp(`^big-mds-${HOST}-(\\d+)-folder-[a-zA-Z\\d]{6}$`);
const SPOOL = /^big-mds-(\d+)-[a-f\d-]{36}\.rows$/;
const PARTIAL = new RegExp(`^\\.big-mds-${HOST}-(\\d+)-[a-z\\d]+\\.part$`);

const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

export function writeFailure(path: string, error: unknown): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (!syscall && !/^IO Error/.test(messageOf(error))) return error;
  const causes: [RegExp, string][] = [
    [/ENOSPC|EDQUOT|No space left|quota/i, 'the disk is full'],
    [/EFBIG|File too large/i, 'it would be larger than this disk or account allows'],
    [/EACCES|EPERM|EROFS|EBUSY/, 'permission is denied, or another program has it open'],
    [/ENOENT/, 'its folder does not exist'],
  ];
  const cause = causes.find(([pattern]) => pattern.test(code ?? messageOf(error)))?.[1] ?? messageOf(error);
  return new DataError(`${path} could not be saved: ${cause}. No earlier file was changed.`);
}

/** On Windows a virus scanner or indexer holds a new file for a moment. */
async function renamePatiently(from: string, to: string): Promise<void> {
  for (let tries = process.platform === 'win32' ? 10 : 1; ; await wait(100)) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (--tries === 0) throw error;
    }
  }
}

/** Before it takes an earlier file's place, the new one gets its permissions and is flushed to the disk. */
async function prepareToReplace(partial: string, target: string): Promise<void> {
  const earlier = await stat(target).catch(() => undefined);
  if (!earlier) return;
  const handle = await open(partial, 'r+');
  await handle.sync().finally(() => handle.close());
  await chmod(partial, earlier.mode).catch(() => undefined);
}

/** Leaves an earlier file at `path` intact unless the new one is complete. `explain` words a failure. */
export async function writeAtomically<Written>(
  path: string,
  write: (temporaryPath: string) => Promise<Written>,
  explain: (path: string, error: unknown) => unknown = writeFailure,
): Promise<Written> {
  const target = realPath(path);
  const name = `big-mds-${HOST}-${process.pid}-${Math.random().toString(36).slice(2)}`;
  const partial = join(dirname(target), `.${name}.part`);
  const note = join(tmpdir(), `${name}.writing`);
  if (unfinished.size === 0) process.on('exit', removeUnfinished);
  unfinished.add(partial).add(note);
  try {
    // Saving matters more than the note, which a full temporary folder would refuse.
    await writeFile(note, partial, { flag: 'wx', mode: 0o600 }).catch(() => undefined);
    const written = await write(partial);
    await prepareToReplace(partial, target);
    await renamePatiently(partial, target);
    return written;
  } catch (error) {
    throw explain(path, error);
  } finally {
    for (const leftover of [partial, note]) {
      await rm(leftover, { force: true }).catch(() => undefined);
      unfinished.delete(leftover);
    }
    if (unfinished.size === 0) process.off('exit', removeUnfinished);
  }
}

/** Only this user can enter it. If this process dies before removing it, a later one does. */
export function makeTemporaryFolder(): Promise<string> {
  return mkdtemp(join(tmpdir(), `big-mds-${HOST}-${process.pid}-folder-`));
}

export const isTemporaryFolder = (path: string): boolean => FOLDER.test(basename(path));

function isOfDeadProcess(pattern: RegExp, name: string): boolean {
  const pid = pattern.exec(name)?.[1];
  if (!pid) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

async function sweep(path: string): Promise<void> {
  const stats = await lstat(path);
  if (stats.uid !== (process.getuid?.() ?? stats.uid)) return;
  if (stats.isDirectory() && isTemporaryFolder(path)) return rm(path, { recursive: true });
  if (!stats.isFile()) return;
  const partial = path.endsWith('.writing') ? await readFile(path, 'utf8') : '';
  if (isOfDeadProcess(PARTIAL, basename(partial))) await rm(partial, { force: true });
  await rm(path, { force: true });
}

/** Removes the temporary and half-written files of processes that have ended. It never fails. */
export async function sweepStaleFiles(): Promise<void> {
  const names = await readdir(tmpdir()).catch(() => []);
  const stale = names.filter((name) => [NOTE, SPOOL, FOLDER].some((kind) => isOfDeadProcess(kind, name)));
  await Promise.allSettled(stale.map((name) => sweep(join(tmpdir(), name))));
}

/** With links followed, where that can be done: some Windows drives, such as RAM disks, cannot say. */
export function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}
