import { extent, mean, range, sort } from 'd3-array';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { coordinatesOf, drivePanel, ROWS, UNSCALED, writeGroups } from './panel-support';
import { runToTheEnd, shows } from './steps';
import { describeInEditor, eventually } from './suite';

describeInEditor('exploring a map', { files: writeGroups, settings: UNSCALED }, (editor) => {
  const ui = drivePanel(editor);
  const { part, button, panel, texts, settled } = ui;
  let points: number[][];
  const placeOf = async (row: number) => (await ui.ruler()).place(points[row]);
  const categories = () => ui.options('categories');
  const axisNames = async () => (await texts('axis-title')).map((title) => title.split(' (')[0]);

  /** Two opposite corners of a box around a group. */
  const cornersOf = async (group: string) => {
    const { place } = await ui.ruler();
    const places = points.filter((_, row) => row > 0 && ROWS[row].group === group).map(place);
    const [[left, right], [top, bottom]] = [extent(places, ({ x }) => x), extent(places, ({ y }) => y)];
    return [
      { x: left - 4, y: top - 4 },
      { x: right + 4, y: bottom + 4 },
    ];
  };
  const clear = async () => {
    await button('Clear the selection').click();
    await eventually(ui.selected).toBe(0);
    await settled();
  };

  beforeAll(async () => {
    points = await coordinatesOf(join(editor().folder, 'groups.csv'));
    await runToTheEnd(editor(), 'groups.csv', 300);
  });

  it('draws each row where the axes say, on one scale, in the color of its label', async () => {
    const { scales } = await ui.ruler();
    expect(scales[0] / scales[1]).toBeCloseTo(1, 1.5);
    expect(await categories().allTextContents()).toEqual(['east150', 'north50', 'west100']);
    for (const [group, row] of [0, 170, 250].entries()) {
      const swatch = await categories().nth(group).locator('.swatch').inputValue();
      const pixel = await ui.pixelAt(points[row]);
      // Rows within a group overlap, and the outline of one may cross another.
      const gaps = swatch.match(/\w\w/g).map((channel, at) => Math.abs(parseInt(channel, 16) - pixel[at]));
      expect(Math.max(...gaps)).toBeLessThan(row === 0 ? 3 : 110);
      expect(pixel[3]).toBeGreaterThan(200);
    }
    expect((await ui.pixelAt([0, 0]))[3]).toBe(0);
    expect((await texts('category-name')).sort()).toEqual(['east', 'north', 'west']);
  });

  it("labels axes and bars with each axis's share of the variance", async () => {
    const variance = (values: number[]) => mean(values, (value) => value ** 2) - mean(values) ** 2;
    const total = range(5).reduce(
      (sum, column) => sum + variance(ROWS.map(({ values }) => values[column])),
      0,
    );
    const shares = [0, 1].map((axis) => (100 * variance(points.map((point) => point[axis]))) / total);
    expect(await texts('axis-title')).toEqual(
      shares.map((share, axis) => `MDS ${axis + 1} (${share.toFixed(1)}%)`),
    );
    await part('bar').nth(1).hover();
    await eventually(() => part('bar-readout').textContent()).toContain(
      `${(shares[0] + shares[1]).toFixed(1)}% cumulative`,
    );
  });

  it('zooms, pans and fits again, by mouse and by keyboard', async () => {
    const home = await placeOf(0);
    const scale = async () => (await ui.ruler()).scales[0];
    const fitted = await scale();
    await part('plot').hover({ position: home });
    await editor().page.mouse.wheel(0, -300);
    await eventually(scale).toBeGreaterThan(1.2 * fitted);
    expect(await placeOf(0)).toEqual({ x: expect.closeTo(home.x, -0.7), y: expect.closeTo(home.y, -0.7) });
    await ui.drag([
      { x: 200, y: 100 },
      { x: 140, y: 130 },
    ]);
    await eventually(async () => (await placeOf(0)).x).toBeCloseTo(home.x - 60, -0.7);
    await part('plot').press('ArrowLeft');
    await eventually(async () => (await placeOf(0)).x).toBeCloseTo(home.x - 20, -0.7);
    await settled();
    expect((await ui.pixelAt(points[0]))[3]).toBeGreaterThan(200);
    await button('Fit all points').click();
    await eventually(() => placeOf(0)).toEqual(home);
    await part('plot').press('+');
    await eventually(async () => (await scale()) / fitted).toBeCloseTo(1.5, 1);
    await part('plot').press('0');
    await eventually(() => placeOf(0)).toEqual(home);
  });

  it('shows other axes, chosen from the bars or the toolbar', async () => {
    await part('bar').nth(2).click();
    await eventually(axisNames).toEqual(['MDS 1', 'MDS 3']);
    await part('bar')
      .nth(1)
      .click({ modifiers: ['Shift'] });
    await eventually(axisNames).toEqual(['MDS 2', 'MDS 3']);
    await settled();
    expect((await ui.pixelAt([points[0][1], points[0][2]]))[3]).toBeGreaterThan(200);
    await ui.choose('X axis', 'MDS 1');
    await eventually(axisNames).toEqual(['MDS 1', 'MDS 3']);
    await part('bar').nth(0).press('ArrowRight');
    await editor().page.keyboard.press('Enter');
    await eventually(axisNames).toEqual(['MDS 1', 'MDS 2']);
  });

  it('rotates in three dimensions, and enlarges a cell of the scatter matrix', async () => {
    await button('3D view').click();
    await eventually(axisNames).toEqual(['MDS 1', 'MDS 2', 'MDS 3']);
    await settled();
    const before = await ui.picture();
    await ui.drag([
      { x: 100, y: 100 },
      { x: 220, y: 140 },
    ]);
    await eventually(ui.picture).not.toBe(before);
    await button('Scatter matrix').click();
    await eventually(() => panel().locator('[data-points="300"]').count()).toBe(12);
    await button('Enlarge MDS 1 and MDS 2').click();
    await eventually(axisNames).toEqual(['MDS 1', 'MDS 2']);
    await settled();
  });

  it("shows a row's values on hover, and its true nearest neighbors on click", async () => {
    await part('plot').hover({ position: await placeOf(0) });
    await eventually(() => panel().getByRole('tooltip').locator('dd').allTextContents()).toEqual([
      'item-1',
      'east',
      ...ROWS[0].values.map(String),
    ]);
    await part('plot').click({ position: await placeOf(0) });
    const distance = (row: number) =>
      Math.hypot(...ROWS[row].values.map((value, at) => value - ROWS[0].values[at]));
    const nearest = sort(range(300), distance).slice(1, 11);
    await eventually(() => part('neighbor').locator('.clipped').allTextContents()).toEqual(
      nearest.map((row) => `${ROWS[row].id} · ${ROWS[row].group}`),
    );
    expect(Number(await part('neighbor').first().locator('.count').textContent())).toBeCloseTo(
      distance(nearest[0]),
      2,
    );
    expect(await part('neighbor-ring').count()).toBe(10);
    await button('Select').click();
    await eventually(ui.selected).toBe(11);
    await part('plot').press('Escape');
    await part('pinned').waitFor({ state: 'detached' });
    await clear();
  });

  it('lists the columns that an axis follows, and draws them as arrows', async () => {
    const strongest = (axis: string) =>
      panel()
        .getByRole('group', { name: `Correlations with ${axis}` })
        .getByRole('button')
        .first()
        .textContent();
    await eventually(() => strongest('MDS 1')).toMatch(/^a−?1\.00$/);
    await eventually(() => strongest('MDS 2')).toMatch(/^b−?(1\.00|0\.99)$/);
    await ui.menu('display', 'Biplot arrows');
    await eventually(() => texts('arrow-name')).toEqual(expect.arrayContaining(['a', 'b']));
    await ui.menu('display', 'Biplot arrows');
    await part('arrows').waitFor({ state: 'detached' });
  });

  it('reports quality, with a Shepard diagram', async () => {
    const gap = (a: number[], b: number[]) => Math.hypot(...a.map((value, j) => value - b[j]));
    const pairs = ROWS.flatMap(({ values }, i) =>
      range(i).map((j) => [gap(values, ROWS[j].values), gap(points[i].slice(0, 2), points[j])]),
    );
    const stress = Math.sqrt(
      mean(pairs, ([real, drawn]) => (real - drawn) ** 2) / mean(pairs, ([real]) => real ** 2),
    );
    await eventually(() => part('quality').locator('dd').allTextContents()).toEqual([
      'none',
      '0.0%',
      stress.toFixed(4),
      expect.stringMatching(/^0\.99/),
      expect.stringMatching(/^\d\d\.\d%$/),
    ]);
    await panel().locator('[data-testid=shepard][data-settled=true]').waitFor({ state: 'attached' });
    const offDiagonal = await part('shepard').evaluate((canvas) => {
      const { width, height } = canvas;
      const pixels = [
        ...new Uint32Array(canvas.getContext('2d').getImageData(0, 0, width, height).data.buffer),
      ];
      return pixels.flatMap((pixel, at) =>
        pixel ? Math.abs((at % width) / width + Math.floor(at / width) / height - 1) : [],
      );
    });
    expect(offDiagonal.length).toBeGreaterThan(100);
    // The three axes out of view hold a little of the shortest distances.
    expect(mean(offDiagonal)).toBeLessThan(0.05);
    expect(Math.max(...offDiagonal)).toBeLessThan(0.2);
  });

  it('colors by a numeric column, whose legend selects ranges', async () => {
    const before = await ui.pixelAt(points[0]);
    await ui.colorBy('a');
    await part('ramp').waitFor();
    await eventually(() => ui.pixelAt(points[0])).not.toEqual(before);
    const [low, high] = extent(ROWS, ({ values }) => values[0]);
    await part('ramp').getByRole('button').first().click();
    await eventually(ui.selected).toBe(
      ROWS.filter(({ values }) => values[0] < low + (high - low) / 24).length,
    );
    await clear();
    await ui.colorBy('label');
    await eventually(() => ui.pixelAt(points[0])).toEqual(before);
  });

  it('isolates categories from the legend', async () => {
    await categories().nth(1).click();
    await eventually(ui.selected).toBe(50);
    await settled();
    expect((await ui.pixelAt(points[0]))[3]).toBeLessThan(100);
    await categories()
      .nth(2)
      .click({ modifiers: ['ControlOrMeta'] });
    await eventually(ui.selected).toBe(150);
    await clear();
  });

  it('finds rows by text', async () => {
    await ui.type('Search rows', 'ITEM-29');
    await eventually(ui.selected).toBe(11);
    await eventually(() => panel().getByRole('gridcell').first().textContent()).toBe('item-29');
    await ui.type('Search rows', 'nothing like it');
    await panel().getByText('No point has this text').waitFor();
    expect(await ui.selected()).toBe(0);
    await ui.type('Search rows', '');
  });

  it('selects by box and by lasso, adding and taking away', async () => {
    const { keyboard } = editor().page;
    await button('Select with a box').click();
    await ui.drag(await cornersOf('west'));
    await eventually(ui.selected).toBe(100);
    await settled();
    await button('Select with a lasso').click();
    const around = async (group: string) => {
      const [from, to] = await cornersOf(group);
      await ui.drag([from, { x: to.x, y: from.y }, to, { x: from.x, y: to.y }]);
    };
    for (const [key, group, count] of [
      ['Shift', 'north', 150],
      ['Alt', 'west', 50],
    ] as const) {
      await keyboard.down(key);
      await around(group);
      await keyboard.up(key);
      await eventually(ui.selected).toBe(count);
    }
    await button('Select with a lasso').click();
  });

  it('lists the selection in a table that holds only the rows in view, and saves it', async () => {
    const grid = panel().getByRole('grid');
    expect(await grid.getByRole('row').count()).toBeLessThan(20);
    await grid.press('End');
    await grid.getByText('item-200').click();
    await eventually(() => part('pinned').locator('dd').first().textContent()).toBe('item-200');
    await button('Unpin').click();
    const lines = (await ui.saved('north.csv', () => part('save-selection').click()))
      .toString()
      .trimEnd()
      .split('\n');
    expect(lines.slice(1).map((line) => line.split(',').slice(0, 3).join())).toEqual(
      range(151, 201).map((row) => `${row},item-${row},north`),
    );
  });

  it('embeds the selection on its own, and comes back to it', async () => {
    const titles = await texts('axis-title');
    await part('embed-selection').click();
    await shows(panel(), 50);
    await eventually(() => categories().allTextContents()).toEqual(['north50']);
    expect(await texts('axis-title')).not.toEqual(titles);
    await part('back').click();
    await shows(panel(), 300);
    expect([await texts('axis-title'), await ui.selected()]).toEqual([titles, 50]);
  });

  it('reveals a row in its file, and is as it was left when its tab is shown again', async () => {
    await panel().getByRole('grid').getByText('item-152').click();
    await button('Zoom in').click();
    await ui.colorBy('b');
    await part('ramp').waitFor();
    await settled();
    const before = await ui.picture();
    await button('Reveal in file').click();
    await editor()
      .page.locator('.statusbar')
      .getByText(/^Ln 153,/)
      .waitFor();
    await editor().command('View: Join All Editor Groups');
    const tab = (name: RegExp) => editor().page.getByRole('tab', { name });
    await tab(/^groups\.csv/).click();
    await editor().page.locator('iframe.webview').waitFor({ state: 'detached' });
    await tab(/^MDS/).click();
    await shows(panel(), 300);
    expect([await ui.selected(), await part('pinned').getAttribute('aria-label')]).toEqual([50, 'Row 152']);
    await eventually(ui.picture).toBe(before);
  });
});
