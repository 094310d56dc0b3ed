// Takes the manual's pictures in a real editor: npm run screenshots -- [recording] [FILE...]
// The data is from Debian's dataset-fashion-mnist and r-bioc-phyloseq, and is prepared with python3-sklearn.
// BIG_MDS_PBMC names scanpy's datasets/10x_pbmc68k_reduced.h5ad. The recording needs python3-pil.
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { FrameLocator } from 'playwright-core';
import { type Editor, startEditor } from '../editor/harness';
import { fail, ROOT, run } from '../../scripts/project';
import { record } from './record';

const SETTINGS = { 'workbench.colorTheme': 'Default Dark Modern', 'workbench.statusBar.visible': false };
const SCRIPTS = join(ROOT, 'test', 'screenshots');
const PICTURES = join(ROOT, 'media', 'screenshots');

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

async function compare(panel: FrameLocator): Promise<void> {
  await pick(panel, 'more', 'Compare methods');
  await panel.locator('[data-status=done] [data-points="70000"][data-settled=true]').nth(6).waitFor();
}

const SCENES: Record<string, Scene> = {
  async 'fashion.csv'(panel, shoot) {
    await shoot('fashion-mds');
    await unfold(panel);
    await shoot('fashion-neighbors');
    await compare(panel);
    await shoot('comparison');
  },
  'states.csv': (_, shoot) => shoot('measurements'),
  async 'texts.jsonl'(panel, shoot) {
    await panel.getByTestId('status').getByText('Neighbors layout in').waitFor();
    await panel.getByRole('button', { name: 'Find groups' }).click();
    await panel.getByTestId('category-name').getByText(/^1 · /).waitFor();
    await shoot('embeddings');
  },
  async 'pbmc.h5ad'(panel, shoot) {
    await pick(panel, 'side-by-side', 'Second view');
    const color = panel
      .getByTestId('view')
      .nth(1)
      .getByRole('button', { name: /^Color by / });
    await color.click();
    await panel.getByRole('textbox', { name: 'Filter columns to color by' }).fill('CD3D');
    await panel.getByRole('option', { name: 'CD3D', exact: true }).click();
    await panel.getByTestId('ramp-key').waitFor();
    await shoot('cells');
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
    const path = join(PICTURES, `${name}.png`);
    await editor.page.locator('.part.editor').screenshot({ path });
    console.log(path);
  });
  await editor.command('View: Close All Editors');
  await editor.command('View: Toggle Primary Side Bar Visibility');
}

/** A right-click becomes a map, and then a comparison. */
async function film(editor: Editor): Promise<void> {
  const { page } = editor;
  // The menu has its entry only once the extension is loaded, which a first run waits for.
  await editor.runFromExplorer('states.csv');
  await settled(editor.panel());
  await editor.closeAllEditors();
  await record(page, join(PICTURES, 'right-click.gif'), async (hold) => {
    await editor.openContextMenu('fashion.csv');
    const item = page.getByRole('menuitem', { name: 'Run big MDS' });
    await item.hover();
    await hold();
    await item.click({ delay: 200 });
    await settled(editor.panel());
    await hold();
    await compare(editor.panel());
    await hold();
  });
  await editor.closeAllEditors();
}

async function main(): Promise<void> {
  const editor = await startEditor({
    async files(folder) {
      await run('Rscript', [join(SCRIPTS, 'tables.R'), folder]);
      await run('/usr/bin/python3', [join(SCRIPTS, 'vectors.py'), folder]);
      if (process.env.BIG_MDS_PBMC) await copyFile(process.env.BIG_MDS_PBMC, join(folder, 'pbmc.h5ad'));
    },
    settings: SETTINGS,
    viewport: { width: 1300, height: 820 },
  });
  try {
    for (const file of process.argv.length > 2
      ? process.argv.slice(2)
      : ['recording', ...Object.keys(SCENES)])
      await (file === 'recording' ? film(editor) : play(editor, file));
  } finally {
    await editor.close();
  }
}

main().catch(fail);
