// Moves a variable from a kernel into files, and a map's columns back.
import { open, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Kernel } from '@vscode/jupyter-extension';
import type { CancellationToken } from 'vscode';
import { DataError } from '../../contract/errors';
import type { Options } from '../../contract/options';
import type { Answer } from '../../contract/queries';
import { makeTemporaryFolder } from '../../system/atomic-write';
import { ask, NEVER_CANCELLED, type KernelAnswer } from './kernel';

/** In base64, and that twice on the way to the kernel, a piece stays under the 10 MB of a Jupyter server's messages. */
const PIECE_BYTES = 2 ** 22;

export interface Transfer {
  kernel: Kernel;
  token: CancellationToken;
  /** Only for a kernel on another machine. */
  onProgress(bytes: number, total: number): void;
}

/** A variable as it was when it was mapped. */
export interface Copy extends KernelAnswer<'write_variable'> {
  name: string;
  folder: string;
  path: string;
  /** How its file is to be read. */
  options: Partial<Options>;
}

export const removeFolder = (folder: string): Promise<void> =>
  rm(folder, { recursive: true, force: true, maxRetries: 5 });

/** Gives `use` a new folder, which the kernel shares or mirrors. Only the editor's is left, and only if all went well. */
async function withFolder<T>(
  { kernel, token }: Transfer,
  use: (folder: string, isShared: boolean) => Promise<T>,
): Promise<T> {
  const folder = await makeTemporaryFolder();
  const tidyKernel = (): Promise<unknown> =>
    ask(kernel, 'remove', { folder }, NEVER_CANCELLED).catch(() => undefined);
  try {
    const isShared = await ask(kernel, 'prepare', { folder }, token);
    const result = await use(folder, isShared);
    if (!isShared) void tidyKernel();
    return result;
  } catch (error) {
    // The kernel may be busy, or still writing.
    void tidyKernel();
    await removeFolder(folder).catch(() => undefined);
    throw error;
  }
}

/** A variable may have any name, but a file may not: Windows keeps some for devices. */
function fileStem(name: string): string {
  const stem = [...name.replace(/[^\p{L}\p{M}\p{N}_]/gu, '_')].slice(0, 50).join('');
  return /^(con|prn|aux|nul|com\d|lpt\d)$/i.test(stem) ? `${stem}_` : stem;
}

async function download(
  { kernel, token, onProgress }: Transfer,
  folder: string,
  sizes: Record<string, number>,
): Promise<void> {
  const total = Object.values(sizes).reduce((sum, bytes) => sum + bytes);
  let done = 0;
  for (const [name, bytes] of Object.entries(sizes)) {
    const file = await open(join(folder, name), 'wx');
    try {
      for (let start = 0; start < bytes; start += PIECE_BYTES) {
        onProgress(done, total);
        const length = Math.min(PIECE_BYTES, bytes - start);
        const text = await ask(kernel, 'read_piece', { folder, name, start, length }, token);
        const piece = Buffer.from(text, 'base64');
        if (piece.length !== length) throw new DataError('A piece of the variable was lost on its way here.');
        await file.appendFile(piece);
        done += length;
      }
    } finally {
      await file.close();
    }
  }
}

export function copyVariable(transfer: Transfer, name: string, labels?: string): Promise<Copy> {
  return withFolder(transfer, async (folder, isShared) => {
    const written = await ask(transfer.kernel, 'write_variable', { folder, name, labels }, transfer.token);
    const sizes = { table: written.table.bytes, ...(written.labels && { labels: written.labels.bytes }) };
    if (!isShared) await download(transfer, folder, sizes);

    const path = join(folder, `${fileStem(name)}.${written.table.ending}`);
    await rename(join(folder, 'table'), path);
    const options: Partial<Options> = {};
    // An index is written as text, but the reader takes text with decimals for numbers.
    const { columns = [], levels = [] } = written.index ?? {};
    const exclude = columns.filter((_, level) => /^float/i.test(levels[level].type));
    if (exclude.length > 0) options.exclude = exclude;
    if (written.labels) {
      const metadata = join(folder, `${fileStem(labels!)}.labels.${written.labels.ending}`);
      await rename(join(folder, 'labels'), metadata);
      Object.assign(options, { metadata, join: 'position', transpose: false });
    }
    return { ...written, name, folder, path, options };
  });
}

export interface Delivery extends Answer<'computedColumns'> {
  target: string;
  source: Pick<Copy, 'name' | 'kind' | 'index'>;
}

/** Makes the variable `target`, and gives its type. */
export function makeVariable(
  transfer: Transfer,
  { target, source, columns, ids }: Delivery,
): Promise<string> {
  const { kernel, token, onProgress } = transfer;
  const described = columns.map(({ name, holds, labels }) => ({ name, holds, labels }));
  const parts = [
    Buffer.from(`${JSON.stringify({ rows: columns[0].values.length, columns: described, ids })}\n`),
    ...columns.map(({ values }) => Buffer.from(values.buffer, values.byteOffset, values.byteLength)),
  ];
  const upload = async (folder: string): Promise<void> => {
    const total = parts.reduce((sum, { length }) => sum + length, 0);
    let done = 0;
    for (const part of parts) {
      for (let start = 0; start < part.length; start += PIECE_BYTES) {
        onProgress(done, total);
        const piece = part.subarray(start, start + PIECE_BYTES);
        const fields = { folder, name: 'columns', piece: piece.toString('base64') };
        await ask(kernel, 'append_piece', fields, token);
        done += piece.length;
      }
    }
  };
  return withFolder(transfer, async (folder, isShared) => {
    await (isShared ? writeFile(join(folder, 'columns'), parts) : upload(folder));
    const { name, kind, index } = source;
    const type = await ask(kernel, 'make_variable', { folder, target, source: name, kind, index }, token);
    await removeFolder(folder);
    return type;
  });
}
