// Takes the manual's pictures in a real editor: npm run screenshots -- [FILE...]
// The data is from Debian's dataset-fashion-mnist and r-bioc-phyloseq, and is prepared with python3-sklearn.
import { join } from 'node:path';
import { type Editor, startEditor } from '../../test/editor/harness';
import { drivePanel } from '../../test/editor/panel-support';
import { fail, ROOT, run } from '../project';

const SETTINGS = { 'workbench.colorTheme': 'Default Dark Modern', 'workbench.statusBar.visible': false };
const SCRIPTS = join(ROOT, 'scripts', 'screenshots');

type Panel = ReturnType<typeof drivePanel>;
type Scene = (panel: Panel, shoot: (name: string) => Promise<void>) => Promise<void>;

const SCENES: Record<string, Scene> = {
  async 'fashion.csv'({ part, choose, menu, panel }, shoot) {
    await part('loading-row').first().waitFor({ state: 'attached' });
    await shoot('fashion-mds');
    await choose('Layout', 'Neighbors');
    await part('layout').getByText('Neighbors kept').waitFor();
    await shoot('fashion-neighbors');
    await menu('more', 'Compare methods');
    await panel().locator('[data-status=done] [data-points="70000"][data-settled=true]').nth(6).waitFor();
    await shoot('comparison');
  },
  async 'states.csv'({ colorBy }, shoot) {
    await colorBy('region');
    await shoot('measurements');
  },
  async 'texts.jsonl'({ part, choose, button }, shoot) {
    await choose('Layout', 'Neighbors');
    await part('layout').getByText('Neighbors kept').waitFor();
    await button('Find groups').click();
    await part('category-name').first().waitFor();
    await shoot('embeddings');
  },
  async 'otus.tsv'({ part, colorBy, menu, settled }, shoot) {
    await part('offer').getByText('Join them').click();
    await settled();
    await part('offer').getByText('Use UniFrac').click();
    await part('status').getByText('UniFrac').waitFor();
    await settled();
    await colorBy('site');
    await menu('display', 'Hulls');
    await part('run-test').click();
    await part('test').getByRole('checkbox').click();
    await shoot('pcoa');
  },
};

async function play(editor: Editor, file: string): Promise<void> {
  const panel = drivePanel(() => editor);
  await editor.runFromExplorer(file);
  await editor.command('View: Toggle Primary Side Bar Visibility');
  await panel.settled();
  await SCENES[file](panel, async (name) => {
    await panel.settled();
    await editor.page.locator('.notification-toast').waitFor({ state: 'hidden' });
    await editor.page.mouse.move(0, 0);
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
    for (const file of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SCENES)) await play(editor, file);
  } finally {
    await editor.close();
  }
}

main().catch(fail);
