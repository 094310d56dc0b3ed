import { copyFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { drivePanel } from './panel-support';
import { clearTheDesk, runToTheEnd, shows } from './steps';
import { describeInEditor, eventually } from './suite';

async function files(folder: string) {
  await copyFile('test/engine/fixtures/maps.h5ad', join(folder, 'cells.h5ad'));
  const lines = Array.from(
    { length: 60 },
    (_, row) => `${row ? 500 + row : ''},${row % 7},${40 + 13 * (row % 31)}`,
  );
  await writeFile(join(folder, 'map.csv'), ['umap_x,umap_y,n_tokens', ...lines, ''].join('\n'));
}

describeInEditor("a file's own maps", { files }, (editor) => {
  const ui = drivePanel(editor);
  const { part, panel } = ui;
  const layouts = () =>
    panel().getByRole('combobox', { name: 'Layout' }).locator('vscode-option').allTextContents();
  const hasAxis = (title: string | RegExp) => panel().locator('svg text').getByText(title).first().waitFor();

  it('opens AnnData on its UMAP, judges it, and goes to any other map', async () => {
    await runToTheEnd(editor(), 'cells.h5ad', 30);
    await part('layout').getByText('Neighbors kept').waitFor();
    await hasAxis('X_umap 2');
    expect((await layouts()).slice(0, 5)).toEqual(['MDS', 'X_umap', 'frame', 'spatial', 'Neighbors']);
    await ui.menu('display', 'Color by error');
    await part('color')
      .getByText(/distances in view are off/)
      .waitFor();
    await ui.choose('Layout', 'spatial');
    await hasAxis('spatial 1');
    await ui.choose('Layout', 'MDS');
    await hasAxis('MDS 1');
    await clearTheDesk(editor());
  });

  it('shows a map that is all there is, in its own numbers, and any two columns', async () => {
    await runToTheEnd(editor(), 'map.csv', 59);
    await part('layout').getByText('no other data').waitFor();
    await eventually(() => part('status').textContent()).toBe('60 rows · umap, as given, without 1 row');
    await ui.button('Color by n_tokens').waitFor();
    await ui.settled();
    expect((await ui.pixelAt([510, 3]))[3]).toBeGreaterThan(0);
    expect([await layouts(), await part('eigenvalues').count()]).toEqual([['umap', 'Columns'], 0]);
    await ui.choose('Layout', 'Columns');
    await shows(panel(), 60);
    await ui.choose('Y axis', 'umap_x');
    await shows(panel(), 59);
    await hasAxis('n_tokens');
  });
});
