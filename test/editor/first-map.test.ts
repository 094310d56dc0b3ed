import { join } from 'node:path';
import { expect, it } from 'vitest';
import { normalRows, writeCsv } from '../engine/support/data';
import { listsOf, rareCluster } from '../support/hard-tables';
import { drivePanel } from './panel-support';
import { clearTheDesk, reaches, runToTheEnd } from './steps';
import { describeInEditor, eventually } from './suite';

async function files(folder: string) {
  writeCsv(join(folder, 'unlike.csv'), normalRows(300, [800, 14, 5, 2]));
  writeCsv(join(folder, 'rare.csv'), listsOf(rareCluster(4000)));
}

describeInEditor('the first map', { files }, (editor) => {
  const ui = drivePanel(editor);
  const { part, panel, settled } = ui;
  const status = () => part('status').textContent();

  it('is exact and standardized, says so, and undoes that in one click', async () => {
    await runToTheEnd(editor(), 'unlike.csv', 300);
    await eventually(status).toContain('300 rows · Exact · Euclidean · Standardized');
    expect(await part('choices').textContent()).toMatch(/^Standardized columns/);
    await part('undo').click();
    await eventually(status).toContain('Euclidean · read');
    expect(await part('choices').count()).toBe(0);
  });

  it('gives the quality of the axes in view, and colors rows by their error', async () => {
    const stress = async () =>
      Number(/Stress([\d.]+)/.exec((await part('view-quality').textContent())!)?.[1]);
    await eventually(stress).toBeLessThan(0.01);
    await ui.choose('X axis', 'MDS 3');
    await eventually(stress).toBeGreaterThan(0.9);
    await ui.menu('display', 'Color by error');
    await part('ramp').waitFor();
    await ui.colorBy('One color');
    await part('ramp').waitFor({ state: 'detached' });
  });

  it('tells the methods apart by their error', async () => {
    await clearTheDesk(editor());
    await runToTheEnd(editor(), 'rare.csv', 4000);
    await ui.menu('more', 'Compare methods');
    await eventually(() => part('trial').count()).toBe(7);
    await settled();
    const errorOf = async (method) =>
      Number(await panel().locator(`tr[data-method=${method}] td`).first().getAttribute('data-value'));
    expect(await errorOf('classical')).toBe(0);
    expect(await errorOf('pivot')).toBeGreaterThan(5 * (await errorOf('landmark')));
    const before = await ui.picture(part('scatter').nth(1));
    await ui.menu('display', 'Color by error');
    await part('gap-legend').waitFor();
    await eventually(() => ui.picture(part('scatter').nth(1))).not.toBe(before);
  });

  it('keeps the finished methods on Cancel', async () => {
    await ui.tab('Adjust');
    await ui.choose('Metric', 'Manhattan');
    await ui.type('Size', '3000');
    await part('rerun').click();
    await panel().locator('[data-method=interpolation][data-status=running]').waitFor();
    await part('cancel').click();
    await reaches(panel(), 'done');
    const statuses = await part('comparison-cell').evaluateAll((cells) =>
      cells.map(({ dataset }) => dataset.status),
    );
    expect([statuses[0], statuses.at(-1)]).toEqual(['done', 'cancelled']);
  });
});
