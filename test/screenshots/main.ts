// Takes the manual's pictures in a real editor: npm run screenshots -- [FILE...]
// The data is from Debian's dataset-fashion-mnist and r-bioc-phyloseq, and is prepared with python3-sklearn.
import { join } from 'node:path';
import type { FrameLocator } from 'playwright-core';
import { type Editor, startEditor } from '../editor/harness';
import { fail, ROOT, run } from '../../scripts/project';

const SETTINGS = { 'workbench.colorTheme': 'Default Dark Modern', 'workbench.statusBar.visible': false };
const SCRIPTS = join(ROOT, 'test', 'screenshots');

type Scene = (panel: FrameLocator, shoot: (name: string) => Promise<void>) => Promise<void>;

async function settled(panel: FrameLocator): Promise<void> {
  await panel.locator('[data-status=done] [data-testid=scatter]').first().waitFor();
  await panel
    .locator('[data-testid=scatter]:not([data-settled=true])')
    .first()
    .waitFor({ state: 'detached' });
}

async function pick(panel: FrameLocator, menu: string, title: string): Promise<void> {
  await panel.getByTestId(menu).click();
  await panel.getByRole('menu').getByText(title, { exact: true }).click();
}

async function unfold(panel: FrameLocator): Promise<void> {
  const layouts = panel.getByRole('combobox', { name: 'Layout', exact: true });
  await layouts.click();
  await layouts.locator('vscode-option').getByText('Neighbors', { exact: true }).click();
  await panel.getByTestId('layout').getByText('Neighbors kept').waitFor();
}

const SCENES: Record<string, Scene> = {
  async 'fashion.csv'(panel, shoot) {
    await shoot('fashion-mds');
    await unfold(panel);
    await shoot('fashion-neighbors');
    await pick(panel, 'more', 'Compare methods');
    await panel.locator('[data-status=done] [data-points="70000"][data-settled=true]').nth(6).waitFor();
    await shoot('comparison');
  },
  'states.csv': (_, shoot) => shoot('measurements'),
  async 'texts.jsonl'(panel, shoot) {
    await unfold(panel);
    await panel.getByRole('button', { name: 'Find groups' }).click();
    await panel.getByTestId('category-name').getByText(/^1 · /).waitFor();
    await shoot('embeddings');
  },
  async 'otus.tsv'(panel, shoot) {
    await panel.getByTestId('offer').getByText('Join them').click();
    await panel.getByRole('button', { name: 'Color by site' }).waitFor();
    await panel.getByTestId('offer').getByText('Use UniFrac').click();
    await panel.getByTestId('status').getByText('UniFrac').waitFor();
    await settled(panel);
    await pick(panel, 'display', 'Hulls');
    await panel.getByTestId('run-test').click();
    await panel.getByTestId('test').getByRole('checkbox').click();
    await shoot('pcoa');
  },
};

async function play(editor: Editor, file: string): Promise<void> {
  await editor.runFromExplorer(file);
  await editor.command('View: Toggle Primary Side Bar Visibility');
  await settled(editor.panel());
  await SCENES[file](editor.panel(), async (name) => {
    await settled(editor.panel());
    await editor.page.locator('.notification-toast').waitFor({ state: 'hidden' });
    await editor.page.mouse.move(0, 0);
    // Names, pictures and the sidebar's figures follow the points.
    await editor.page.waitForTimeout(6000);
    const path = join(ROOT, 'media', 'screenshots', `${name}.png`);
    await editor.page.locator('.part.editor').screenshot({ path });
    console.log(path);
  });
  await editor.command('View: Close All Editors');
  await editor.command('View: Toggle Primary Side Bar Visibility');
}

async function main(): Promise<void> {
  const editor = await startEditor({
    async files(folder) {
      await run('Rscript', [join(SCRIPTS, 'tables.R'), folder]);
      await run('/usr/bin/python3', [join(SCRIPTS, 'vectors.py'), folder]);
    },
    settings: SETTINGS,
    viewport: { width: 1300, height: 820 },
  });
  try {
    for (const file of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SCENES))
      await play(editor, file);
  } finally {
    await editor.close();
  }
}

main().catch(fail);
