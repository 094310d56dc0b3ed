// Takes the README's pictures in a real editor, from the project's own sample.
import { join } from 'node:path';
import { writeSample } from '../src/extension/sample';
import { type Editor, startEditor } from '../test/editor/harness';
import { fail, ROOT } from './project';

const ROWS = 200_000;
const SETTINGS = { 'workbench.colorTheme': 'Default Dark Modern', 'workbench.statusBar.visible': false };

async function shoot(editor: Editor, name: string, maps: number): Promise<void> {
  const panel = editor.panel();
  const finished = '[data-testid=panel][data-status=done]';
  await panel
    .locator(`${finished} [data-points="${ROWS}"][data-settled=true]`)
    .nth(maps - 1)
    .waitFor();
  await editor.page.locator('.notification-toast').waitFor({ state: 'hidden' });
  await editor.page.mouse.move(0, 0);
  const path = join(ROOT, 'media', 'screenshots', `${name}.png`);
  await editor.page.locator('.part.editor').screenshot({ path });
  console.log(path);
}

async function main(): Promise<void> {
  const editor = await startEditor({
    files: (folder) => writeSample(join(folder, 'sample.csv'), ROWS),
    settings: SETTINGS,
    viewport: { width: 1340, height: 860 },
  });
  try {
    await editor.runFromExplorer('sample.csv');
    await editor.command('View: Toggle Primary Side Bar Visibility');
    const panel = editor.panel();
    await panel.getByTestId('loading-row').first().waitFor();
    await shoot(editor, 'explorer', 1);
    await panel.getByTestId('more').click();
    await panel.getByRole('menuitem', { name: 'Compare methods' }).click();
    await shoot(editor, 'comparison', 7);
  } finally {
    await editor.close();
  }
}

main().catch(fail);
