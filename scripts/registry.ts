import { createHash } from 'node:crypto';
import { mkdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { npm, run } from './project';

/** Unpacks an npm package into `folder` without installing it, so it may be one for another platform. */
export async function unpack(spec: string, folder: string, integrity?: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  const archive = (
    await npm(['pack', '--silent', '--ignore-scripts', '--prefer-offline', spec], folder)
  ).trim();
  if (integrity) {
    const bytes = await readFile(join(folder, archive));
    const found = `sha512-${createHash('sha512').update(bytes).digest('base64')}`;
    if (found !== integrity)
      throw new Error(`${spec} has the checksum ${found}, but ${integrity} is locked.`);
  }
  await run('tar', ['-xzf', archive, '--strip-components=1', '--no-same-owner'], folder);
  await rm(join(folder, archive));
}
