// Where the pictures of a table's rows come from.
import { constants } from 'node:fs';
import { open, realpath } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import type { Picture } from '../../contract/protocol';
import { bytesAt } from '../../table/columns/cells';
import { mostly, textColumns } from './columns';
import { asPicture, LARGEST_IMAGE, picturesInside } from './pictures';
import { pixelsAt } from './pixels';
import type { ShownTable } from './shown-table';

const TRIED_PATHS = 20;
/** An answer ends once it has this many bytes, so that it holds up no other for long. */
const ANSWER_BYTES = 2 ** 20;

type PictureSource = (rows: Uint32Array) => Promise<(Picture | null)[]>;

function oneByOne(read: (row: number) => Promise<Uint8Array | undefined> | Uint8Array): PictureSource {
  return async (rows) => {
    const pictures: (Picture | null)[] = [];
    for (let size = 0; pictures.length < rows.length && size < ANSWER_BYTES;) {
      const bytes = await read(rows[pictures.length]);
      size += bytes?.length ?? 0;
      pictures.push(asPicture(bytes));
    }
    return pictures;
  };
}

/** Image files are preferred to pixels, which are often a small copy. */
export async function pictureSource(
  shown: ShownTable,
  folders: string[],
): Promise<PictureSource | undefined> {
  const { table, featureSet } = shown;
  const { images, pixels } = picturesInside(shown);
  if (images.length > 0) return oneByOne((row) => bytesAt(images[0], row, LARGEST_IMAGE + 1));
  const bases = [dirname(table.sources[0]), dirname(featureSet.summary.path)];
  for (const { name, cells } of textColumns(shown).filter((column) => mostly(column, IMAGE_PATH))) {
    for (const cell of cells.slice(0, TRIED_PATHS)) {
      if (await readInWorkspace(cell, bases, folders))
        return oneByOne((row) =>
          readInWorkspace(table.textsAt(name, Uint32Array.of(row))[0], bases, folders),
        );
    }
  }
  if (!pixels) return undefined;
  return async (rows) => pixelsAt(table, pixels, rows.subarray(0, ANSWER_BYTES / (4 * pixels.side ** 2)));
}

// Image files that a table names. The table may be anybody's, so nothing outside the workspace is opened.

/** A URL has a scheme, which unlike a drive has several letters. */
const IMAGE_PATH = /^(?![a-z][a-z\d+.-]+:).+\.(?:png|jpe?g|gif|webp|avif|bmp|svg)$/i;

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
