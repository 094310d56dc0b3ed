import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeSample } from '../../src/extension/sample';
import { expectGowersFormula, manhattan } from './gower';
import { type Editor, PATIENCE } from './harness';
import { clearTheDesk, recordPartialPictures, shows } from './steps';
import { describeInEditor } from './suite';

const ROWS = 400_000;
// The default metric places these rows too fast for a busy machine to draw the steps. saving.test.ts checks it.
const settings = { 'bigMds.metric': 'manhattan', 'bigMds.size': 700, 'bigMds.threads': 1 };

/** Stops the engine as soon as it appears, so that the test decides how fast the job goes. */
async function holdEngine(editor: Editor) {
  await expect.poll(editor.engines, { timeout: PATIENCE, interval: 10 }).toHaveLength(1);
  const [pid] = editor.engines();
  process.kill(pid, 'SIGSTOP');
  return {
    /** A few milliseconds of work. The wait blocks, since a timer would be late more often. */
    step() {
      process.kill(pid, 'SIGCONT');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 6);
      process.kill(pid, 'SIGSTOP');
    },
    release: () => process.kill(pid, 'SIGCONT'),
  };
}

const files = (folder: string) => writeSample(join(folder, 'cells.csv'), ROWS);

describeInEditor('from a right-click to a saved embedding', { files, settings }, (editor) => {
  it('opens at once, shows progress and draws partial pictures before the end', async () => {
    const [engine] = await Promise.all([holdEngine(editor()), editor().runFromExplorer('cells.csv')]);
    try {
      const pictures = await recordPartialPictures(editor());
      await editor().notification('cells.csv').getByRole('button', { name: 'Cancel' }).waitFor();
      await editor().panel().getByRole('progressbar').waitFor();
      // One step for each look at the panel: a busy machine slows the engine as much as the drawing.
      const partialAfterStep = async () => {
        engine.step();
        return (await pictures()).filter(({ points }) => points < ROWS).length;
      };
      await expect.poll(partialAfterStep, { timeout: 3 * PATIENCE, interval: 80 }).toBeGreaterThan(1);
    } finally {
      engine.release();
    }
    await shows(editor().panel(), ROWS);
    await editor().notification('cells.csv').waitFor({ state: 'detached' });
  });

  it('draws the points in color, and a bar for each eigenvalue', async () => {
    const panel = editor().panel();
    const { painted, hues } = await panel.getByTestId('scatter').evaluate((canvas: HTMLCanvasElement) => {
      const { data } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height);
      const pixels = new Uint32Array(data.buffer).filter((pixel) => pixel >>> 24 > 0);
      return {
        painted: (4 * pixels.length) / data.length,
        hues: new Set(pixels.map((pixel) => pixel & 0xc0c0c0)).size,
      };
    });
    expect(painted).toBeGreaterThan(0.05);
    expect(painted).toBeLessThan(0.7);
    expect(hues).toBeGreaterThan(5);

    const bars = await panel.getByTestId('bar').locator('rect:not(:first-child)').all();
    expect(bars).toHaveLength(10);
    const [first, last] = await Promise.all([bars[0].boundingBox(), bars[9].boundingBox()]);
    expect(last!.width * last!.height).toBeGreaterThan(0);
    expect(first!.width * first!.height).toBeGreaterThan(10 * last!.width * last!.height);
  });

  it("saves, next to the source, the numbers that Gower's formula gives", async () => {
    await editor().panel().getByTestId('save').click();
    expect(await editor().answerDialog()).toBe(join(editor().folder, 'cells.mds.csv'));
    await editor().notification('Saved 400,000 rows').waitFor();

    const eigenvalues = await expectGowersFormula(editor(), 'cells.mds', manhattan);
    const bars = editor().panel().getByTestId('bar');
    expect(await bars.evaluateAll((all) => all.map((bar) => Number(bar.dataset.value)))).toEqual(eigenvalues);
  });

  it('leaves no process and no other file behind', async () => {
    await clearTheDesk(editor());
    expect(await readdir(editor().folder)).toEqual(['cells.csv', 'cells.mds.csv', 'cells.mds.report.json']);
    expect((await readdir(editor().temporary)).filter((name) => name.includes('big-mds'))).toEqual([]);
  });
});
