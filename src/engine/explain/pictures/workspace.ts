// Image files that a table names. The table may be anybody's, so nothing outside the workspace is opened.
import { constants } from 'node:fs';
import { open, realpath } from 'node:fs/promises';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { LARGEST_IMAGE } from './image-file';

/** A URL has a scheme, which unlike a drive has several letters. */
export const IMAGE_PATH = /^(?![a-z][a-z\d+.-]+:).+\.(?:png|jpe?g|gif|webp|avif|bmp|svg)$/i;

function isWithin(path: string, folders: string[]): boolean {
  return folders.some((folder) => {
    const way = relative(folder, path);
    return way.split(sep)[0] !== '..' && !isAbsolute(way);
  });
}

async function readSmall(path: string): Promise<Uint8Array | undefined> {
  // Opening a pipe would otherwise wait for its writer.
  const file = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const stats = await file.stat();
    if (!stats.isFile() || stats.size > LARGEST_IMAGE) return undefined;
    const { buffer, bytesRead } = await file.read(new Uint8Array(stats.size), 0, stats.size, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

/** A relative path counts from each of `bases` in turn, and then from each of the workspace's `folders`. */
export async function readInWorkspace(
  written: string | null,
  bases: string[],
  folders: string[],
): Promise<Uint8Array | undefined> {
  if (written === null || !IMAGE_PATH.test(written)) return undefined;
  const realFolders = await Promise.all(folders.map((folder) => realpath(folder).catch(() => folder)));
  for (const path of new Set([...bases, ...folders].map((base) => resolve(base, written)))) {
    // First by its name: on Windows, even asking about \\host\share would use the network.
    if (!isWithin(path, [...folders, ...realFolders])) continue;
    const bytes = await realpath(path)
      .then((real) => (isWithin(real, realFolders) ? readSmall(real) : undefined))
      .catch(() => undefined);
    if (bytes) return bytes;
  }
  return undefined;
}
