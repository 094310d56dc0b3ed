import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { ROOT, run } from './project';

export function findProgram(...names: string[]): string | undefined {
  const ending = process.platform === 'win32' ? '.cmd' : '';
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return names.flatMap((name) => folders.map((folder) => join(folder, name + ending))).find(existsSync);
}

export function canInstallSystemPackages(): boolean {
  return process.getuid?.() === 0 && findProgram('apt-get') !== undefined;
}

export async function installSystemPackages(packages: string[]): Promise<void> {
  if (packages.length === 0) return;
  if (!canInstallSystemPackages()) throw new Error(`Install these first: ${packages.join(', ')}.`);
  console.log(`Installing ${packages.join(', ')} with apt-get.`);
  const apt = (...args: string[]): Promise<string> =>
    run('apt-get', ['-o', 'DPkg::Lock::Timeout=600', ...args], ROOT, { DEBIAN_FRONTEND: 'noninteractive' });
  // One dead source fails the update, as does another apt at work. The install tells whether that matters.
  await apt('update').catch(({ message }) => console.warn(message));
  await apt('install', '--yes', '--no-install-recommends', ...packages);
}
