import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { coordinatesOf, drivePanel, ROWS, UNSCALED, writeGroups } from './panel-support';
import { runToTheEnd, shows } from './steps';
import { describeInEditor, eventually } from './suite';

const LONG = `It begins here. ${'Then it goes on and on. '.repeat(120)}It ends here.`;

async function files(folder: string) {
  await writeGroups(folder);
  // Row 5 has a wrong label, and the last row is a copy of row 200 under another.
  const flawed = [
    ...ROWS.with(4, { ...ROWS[4], group: 'west' }),
    { ...ROWS[199], id: 'copy', group: 'west' },
  ];
  await writeGroups(folder, 'flawed.csv', flawed);
  await writeFile(join(folder, 'notes.csv'), `note,a,b\nshort,1,2\n${LONG},4,1\nbrief,2,7\n`);
}

describeInEditor('filtering and sorting rows', { files, settings: UNSCALED }, (editor) => {
  const ui = drivePanel(editor);
  const { part, panel, button } = ui;
  const legend = () => ui.options('categories');
  const grid = () => panel().getByRole('grid');
  const numbers = async (count: number) =>
    (await grid().getByRole('rowheader').allTextContents()).slice(0, count).map(Number);
  const rowsWith = (bytes: Buffer) => `${bytes}`.trimEnd().split('\n').length - 1;
  let places: number[][];

  it('hides a category, and leaves the other points where they are', async () => {
    await runToTheEnd(editor(), 'groups.csv', 300);
    await ui.settled();
    places = await coordinatesOf(join(editor().folder, 'groups.csv'));
    const before = (await ui.ruler()).place(places[0]);
    expect((await ui.pixelAt(places[0]))[3]).toBeGreaterThan(0);
    await legend().filter({ hasText: 'east' }).click();
    await button('Hide these').click();
    await shows(panel(), 150);
    expect(await legend().allTextContents()).toEqual(['north50', 'west100']);
    expect(await part('filters').textContent()).toBe('150 of 300 rowsWithout label: "east"');
    const after = (await ui.ruler()).place(places[0]);
    // The line of chips takes a little of the height.
    expect(Math.hypot(after.x - before.x, after.y - before.y)).toBeLessThan(20);
    expect((await ui.pixelAt(places[0]))[3]).toBe(0);
    expect((await ui.pixelAt(places[299]))[3]).toBeGreaterThan(0);
    await part('plot').click({ position: after });
    await part('plot').press('a');
    await eventually(ui.selected).toBe(150);
    expect(await part('pinned').count()).toBe(0);
  });

  it('combines filters, which hold in other views and for saving rows but not the embedding', async () => {
    await ui.type('Search rows', 'item-2');
    await eventually(ui.selected).toBe(100);
    await button('Only these').click();
    await shows(panel(), 100);
    await button('3D view').click();
    await ui.choose('Layout', 'Stress');
    await part('layout').getByText('Neighbors kept').waitFor();
    await shows(panel(), 100);
    await ui.choose('Layout', 'MDS');
    await button('3D view').click();
    await ui.menu('rows', 'Table of rows');
    expect(rowsWith(await ui.saved('some.csv', () => part('save-selection').click()))).toBe(100);
    expect(rowsWith(await ui.saved('all.csv', () => part('save').click()))).toBe(300);
    await part('filters').getByRole('button', { name: /east/ }).click();
    await shows(panel(), 111);
    await part('filters').getByRole('button').click();
    await shows(panel(), 300);
  });

  it('sorts all rows by a heading, walks down them, and brings each into view', async () => {
    const byA = ROWS.map((_, row) => row + 1).sort((x, y) => ROWS[x - 1].values[0] - ROWS[y - 1].values[0]);
    await button('a').click();
    await eventually(() => numbers(5)).toEqual(byA.slice(0, 5));
    await button('a').click();
    await eventually(() => numbers(5)).toEqual(byA.toReversed().slice(0, 5));
    for (let step = 0; step < 6; step++) await part('plot').press('+');
    await grid().getByRole('rowheader').first().click();
    await grid().press('ArrowDown');
    await eventually(() => part('pinned').getAttribute('aria-label')).toBe(`Row ${byA.at(-2)}`);
    const [ring, plot] = [(await part('pin-ring').boundingBox())!, (await part('plot').boundingBox())!];
    expect(ring.x + 8 - plot.x).toSatisfy((x: number) => x > 0 && x < plot.width);
    expect(ring.y + 8 - plot.y).toSatisfy((y: number) => y > 0 && y < plot.height);

    await editor().page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await grid().press('Shift+ArrowDown');
    await grid().press('Control+c');
    const copied = [2, 3].map((back) => {
      const { id, group, values } = ROWS[byA.at(-back) - 1];
      return [byA.at(-back), id, group, ...values].join('\t');
    });
    await eventually(() => editor().page.evaluate(() => navigator.clipboard.readText())).toBe(
      ['row\tid\tlabel\ta\tb\tc\td\te', ...copied, ''].join('\n'),
    );
  });

  it('lists the rows that a check doubts first, and leaves out later copies', async () => {
    await runToTheEnd(editor(), 'flawed.csv', 301);
    await ui.menu('rows', 'Doubtful labels…');
    await panel().getByRole('option', { name: 'label', exact: true }).click();
    await eventually(() => numbers(2)).toEqual([5, 301]);
    await eventually(async () => (await grid().getByRole('gridcell').allTextContents()).slice(0, 2)).toEqual([
      'west',
      'east',
    ]);
    await grid().getByRole('rowheader').first().click();
    await eventually(() => part('neighbor').count()).toBe(10);

    await ui.menu('rows', 'Duplicates');
    await eventually(() => numbers(2)).toEqual([200, 301]);
    await button('1 set with several values of label').click();
    await eventually(ui.selected).toBe(2);
    await button('1 later copy (1 exact)').click();
    await button('Hide these').click();
    const saved = await ui.saved('clean.csv', () => part('save-selection').click());
    expect(rowsWith(saved)).toBe(300);
    expect(`${saved}`).toMatch(/^row,.*,label_doubt,likely_label,duplicate_of\n/);
    await button('Remove').click();
    await eventually(() => grid().getByRole('columnheader').allTextContents()).not.toContain('duplicate_of');
  });

  it('shows a long text whole', async () => {
    await runToTheEnd(editor(), 'notes.csv', 3);
    await ui.menu('rows', 'Table of rows');
    await grid().getByText('It begins here').click();
    expect(await panel().getByRole('group', { name: 'Texts of the pinned row' }).textContent()).toBe(
      `note${LONG}`,
    );
  });
});
