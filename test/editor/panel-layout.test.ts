import { join } from 'node:path';
import { expect, it } from 'vitest';
import { run } from '../../scripts/project';
import { normalRows, writeCsv } from '../engine/support/data';
import { drivePanel, ROWS, UNSCALED, writeGroups } from './panel-support';
import { clearTheDesk, readText, runToTheEnd, shows } from './steps';
import { describeInEditor, eventually } from './suite';

const MANY = 150_000;

const request = {
  settings: UNSCALED,
  async files(folder: string) {
    await writeGroups(folder);
    await writeGroups(folder, 'new.csv', ROWS.slice(0, 5));
    writeCsv(join(folder, 'round.csv'), normalRows(MANY, [1, 1, 1, 1, 1, 1]));
  },
};

describeInEditor('layouts in the panel', request, (editor) => {
  const ui = drivePanel(editor);
  const { part, button, panel, settled } = ui;
  const titled = async (...titles: (string | RegExp)[]) => {
    await eventually(() => ui.texts('axis-title')).toEqual(
      titles.map((title) => expect.stringMatching(title)),
    );
    await settled();
  };
  const NMDS = [/^NMDS 1 \(stress-1 0\.\d{3}\)$/, /^NMDS 2$/];

  it('shows a layout with its own figures, and keeps the selection there and back', async () => {
    await runToTheEnd(editor(), 'groups.csv', 300);
    expect(await part('layout-hint').count()).toBe(0);
    await ui.type('Search rows', 'north');
    await eventually(ui.selected).toBe(50);
    await settled();
    const before = await ui.picture();
    await ui.choose('Layout', 'Non-metric');
    await titled(...NMDS);
    await part('monotone').waitFor();
    expect(await part('layout').textContent()).toMatch(/Stress-10\.\d{4}.*Neighbors kept\d/);
    expect(await part('bar-readout').textContent()).toMatch(/^Two MDS axes explain/);
    expect(await ui.selected()).toBe(50);
    await ui.choose('Layout', 'MDS');
    await titled(/^MDS 1 \(/, /^MDS 2 \(/);
    expect(await ui.picture()).toBe(before);
  });

  it('lays out a selection that is embedded alone', async () => {
    await ui.choose('Layout', 'Non-metric');
    await part('embed-selection').click();
    await shows(panel(), 50);
    await titled(...NMDS);
    await part('back').click();
    await shows(panel(), 300);
    await titled(...NMDS);
    await button('Clear the selection').click();
  });

  it('takes a third axis in the 3D view, and fits the toolbar into 900 pixels', async () => {
    await button('3D view').click();
    await titled(/^NMDS 1/, /^NMDS 2/, /^NMDS 3/);
    await ui.choose('Layout', 'MDS');
    const width = () => part('panel').evaluate(() => innerWidth);
    await editor().page.setViewportSize({ width: 1400 - (await width()) + 900, height: 900 });
    await eventually(width).toBe(900);
    expect((await panel().getByRole('toolbar').boundingBox())!.height).toBeLessThan(45);
    await editor().page.setViewportSize({ width: 1400, height: 900 });
    await button('3D view').click();
  });

  it('follows the slider, and saves what the command line gives', async () => {
    await ui.choose('Layout', 'Neighbors');
    await titled('Neighbors 1', 'Neighbors 2');
    const before = await ui.picture();
    await panel().getByRole('slider', { name: 'MDS frame' }).press('End');
    await eventually(ui.picture).not.toBe(before);
    await titled('Neighbors 1', 'Neighbors 2');
    const saved = await ui.saved('groups.mds.csv', () => editor().command('Big MDS: Save embedding'));
    const flags = ['--auto', '--scale', 'none', '--layout', 'neighbors', '--layout-frame', '100'];
    expect(`${saved}`).toBe(
      await run(process.execPath, ['dist/cli.js', 'run', join(editor().folder, 'groups.csv'), ...flags]),
    );
  });

  it('exports it, and adds rows to it', async () => {
    expect(`${await ui.saved('plot.svg', () => ui.menu('more', 'Export plot as SVG…'))}`).toContain(
      'Neighbors 2',
    );
    await ui.menu('more', 'Add rows from file…');
    await editor().answerDialog(join(editor().folder, 'new.csv'));
    await panel().locator('[data-overlay-points="5"][data-settled=true]').waitFor();
    const [, first] = (await readText(editor(), 'groups.mds.csv')).split('\n');
    await part('plot').hover({ position: (await ui.ruler()).place(first.split(',').slice(-2).map(Number)) });
    await eventually(() => panel().getByRole('tooltip').textContent()).toContain('new.csv');
  });

  it('reopens on the saved layout', async () => {
    await clearTheDesk(editor());
    await editor().contextMenu('groups.mds.csv', 'Open saved embedding');
    await titled('Neighbors 1', 'Neighbors 2');
    expect(await part('layout').textContent()).toMatch(/Neighbors kept\d/);
    await ui.choose('Layout', 'MDS');
    await titled(/^MDS 1 \(/, /^MDS 2 \(/);
  });

  it('keeps the map when a search for groups or a check is cancelled, by its link or by the command', async () => {
    await clearTheDesk(editor());
    await runToTheEnd(editor(), 'round.csv', MANY);
    const link = part('groups').getByRole('button', { name: 'Cancel' });
    for (const cancel of [() => link.click(), () => editor().command('Big MDS: Cancel')]) {
      await button('Find groups').click();
      await link.waitFor();
      await cancel();
      await part('groups').waitFor({ state: 'detached' });
    }
    await ui.menu('rows', 'Outliers');
    await part('check-notice').waitFor();
    await editor().command('Big MDS: Cancel');
    await part('check-notice').waitFor({ state: 'detached' });
    expect(await part('check-note').count()).toBe(0);
    await button('Color by label').waitFor();
    await shows(panel(), MANY);
  });

  it('offers a layout when little is in view, moves the points live, and keeps them on Stop', async () => {
    await part('layout-hint').getByRole('button').click();
    const step = async () => Number(await part('scatter').first().getAttribute('data-step'));
    await eventually(step).toBeGreaterThan(0);
    await eventually(step).toBeGreaterThan(await step());
    await part('stop').click();
    await part('stopped').waitFor();
    await titled('Neighbors 1', 'Neighbors 2');
    await shows(panel(), MANY);

    await button('Start again').click();
    await eventually(step).toBeGreaterThan(0);
    await editor().command('Big MDS: Cancel');
    await part('stopped').waitFor();
    expect(await editor().engines()).toHaveLength(1);
  });
});
