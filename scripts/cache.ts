// Tools that are too large to fetch for every run or every checkout.
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'big-mds');

/** Gives a folder of the cache, which `fill` makes unless it is complete. */
export async function cachedFolder(
  name: string,
  fill: (folder: string) => Promise<void>,
  isComplete: (folder: string) => boolean = existsSync,
): Promise<string> {
  const folder = join(CACHE, name);
  if (isComplete(folder)) return folder;
  await mkdir(CACHE, { recursive: true });
  // Made aside and then renamed, so that an interrupted or a parallel install never leaves half a tool.
  const unfinished = await mkdtemp(`${folder}-`);
  try {
    await fill(unfinished);
    if (!isComplete(folder)) {
      await rm(folder, { recursive: true, force: true });
      await rename(unfinished, folder);
    }
  } finally {
    await rm(unfinished, { recursive: true, force: true });
  }
  return folder;
}
