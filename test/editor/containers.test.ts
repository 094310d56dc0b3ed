// One file for each library that the package must carry.
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, it } from 'vitest';
import { clearTheDesk, runToTheEnd } from './steps';
import { describeInEditor } from './suite';

const NAMES = ['csc-lzf.h5ad', 'table.xlsx', 'zstd.feather'];

async function files(folder: string) {
  for (const name of NAMES)
    await copyFile(join(__dirname, '../table/fixtures/containers', name), join(folder, name));
}

describeInEditor('a container', { files }, (editor) => {
  afterEach(() => clearTheDesk(editor()));

  it.each(NAMES)('%s is mapped from the right-click', async (name) => {
    await runToTheEnd(editor(), name, 9);
  });
});
