// How many of the engine's pictures reach the screen while Fashion-MNIST unfolds, in a real editor.
import { symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { startEditor } from '../editor/harness';

export async function liveRates(path: string) {
  const editor = await startEditor({ files: (folder) => symlink(path, join(folder, 'images.csv')) });
  try {
    await editor.runFromExplorer('images.csv');
    const panel = editor.panel();
    await panel.locator('[data-testid=view-quality][aria-busy=false]').waitFor();
    const canvas = panel.getByTestId('scatter').first();
    await canvas.evaluate((element) => {
      window.paints = [];
      const note = () =>
        Number(element.dataset.step) && window.paints.push([element.dataset.step, performance.now()]);
      new MutationObserver(note).observe(element, { attributeFilter: ['data-step'] });
    });
    await panel.getByTestId('layout-hint').getByRole('button').click();
    // One wait inside the page, since polling from outside would take time from it.
    const paints = await canvas.evaluate(async (element) => {
      while (!window.paints.length || element.dataset.settled !== 'true')
        await new Promise((resolve) => setTimeout(resolve, 200));
      return window.paints;
    });
    const seconds = (paints.at(-1)[1] - paints[0][1]) / 1000;
    return { seconds, pictures: (new Set(paints.map(([step]) => step)).size - 1) / seconds };
  } finally {
    await editor.close();
  }
}
