import { range } from 'd3-array';
import { randomLcg } from 'd3-random';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { drivePanel, ROWS, writeGroups } from './panel-support';
import { clearTheDesk, reaches, readText, runToTheEnd, shows } from './steps';
import { describeInEditor, eventually } from './suite';

const random = randomLcg(2);
const HOSTILE = ['<img src=x onerror=alert(1)>', '</text><script>1</script>', 'a&amp;b\u0001'];

async function files(folder: string) {
  const write = (name: string, lines: unknown[][], separator = ',') =>
    writeFile(join(folder, name), lines.map((line) => `${line.join(separator)}\n`).join(''));
  const noise = (count: number) => range(count).map(() => random().toFixed(3));
  await writeGroups(folder);
  const [near, far] = [ROWS.slice(10, 30), [{ id: 'stranger', group: 'none', values: [0, 60, 0, 0, 0] }]];
  await writeGroups(folder, 'new.csv', [...near, ...far]);
  await write('sites.csv', [
    ['id', 'site'],
    ...ROWS.map(({ id }, row) => [id, row < 7 ? 'lab' : 'field']).reverse(),
  ]);
  await write('units.csv', [
    ['grams', 'x', 'y'],
    ...range(80).map(() => [(9000 * random()).toFixed(1), ...noise(2)]),
  ]);
  await write(
    'codes.csv',
    [['x', 'y', 'z'], ...range(40).map((row) => (row === 3 ? ['1', 'gone', '2'] : noise(3)))],
    ';',
  );
  await write('wide.csv', [
    range(30_000).map((column) => `gene${column}`),
    ...range(12).map(() => noise(30_000)),
  ]);
  await write('words.csv', [
    ['label', 'x', 'y'],
    ...range(20_000).map((row) => [`word${row % 10_000}`, ...noise(2)]),
  ]);
  const vector = (width: number) => `"[${noise(width).join(', ')}]"`;
  await write('vectors.csv', [
    ['id', 'text', 'image'],
    ...range(50).map((row) => [row, vector(6), vector(4)]),
  ]);
  await write('hostile.csv', [
    ['label', HOSTILE[0], 'y'],
    ...range(30).map((row) => [HOSTILE[row % 3], row % 3, ...noise(1)]),
  ]);
}

describeInEditor('adjusting a run', { files }, (editor) => {
  const ui = drivePanel(editor);
  const { part, button, panel, settled } = ui;
  const status = () => part('status').textContent();
  const columns = () => ui.options('columns to embed');
  const barCount = async () => {
    await ui.tab('Explore');
    return part('bar').count();
  };
  const open = async (file: string, rows: number) => {
    await clearTheDesk(editor());
    await runToTheEnd(editor(), file, rows);
  };

  it('runs again with another method, metric, scaling, size, seed and number of axes', async () => {
    await runToTheEnd(editor(), 'groups.csv', 300);
    await ui.tab('Adjust');
    await ui.choose('Method', 'Divide-and-conquer');
    await ui.choose('Metric', 'Manhattan');
    await ui.choose('Scaling', 'Standard');
    await ui.type('Dimensions', '0');
    await panel().getByText('Give a whole number from 1 to 200.').waitFor();
    for (const [name, text] of Object.entries({ Dimensions: '3', Size: '80', Seed: '9' }))
      await ui.type(name, text);
    await part('rerun').click();
    await eventually(status).toContain('300 rows · Divide-and-conquer · Manhattan · Standardized');
    await ui.saved('again.csv', () => part('save').click());
    const { options } = JSON.parse(await readText(editor(), 'again.report.json'));
    expect(options).toMatchObject({
      method: 'divide-conquer',
      metric: 'manhattan',
      scale: 'standard',
      dims: 3,
      size: 80,
      seed: 9,
    });
    expect([await barCount(), await part('spread').count()]).toEqual([3, 3]);
  });

  it('shows how the method works: its connecting rows and its partitions', async () => {
    await settled();
    const plain = await ui.picture();
    await ui.menu('display', 'Mark connecting rows');
    await part('marker-key').getByText('Connecting rows').waitFor();
    await eventually(ui.picture).not.toBe(plain);
    await ui.menu('display', 'Color by partition');
    // 15 connecting rows and partitions of 80 give ceil(1 + 220 / 65) = 5 partitions.
    await eventually(() => ui.options('categories').filter({ hasText: 'Partition' }).count()).toBe(5);
  });

  it('gives the allowed range for an impossible option, and recovers', async () => {
    await ui.tab('Adjust');
    await ui.type('Links', '2');
    await part('rerun').click();
    await eventually(() => part('error').textContent()).toMatch(/links/i);
    await ui.type('Links', '');
    await part('rerun').click();
    await shows(panel(), 300);
  });

  it('shows which columns were left out and why, and joins metadata by id', async () => {
    await open('groups.csv', 300);
    await ui.tab('Data');
    expect((await ui.texts('left-out')).join()).toMatch(/^id.*label.*: /);
    await button('Choose file…').click();
    await editor().answerDialog(join(editor().folder, 'sites.csv'));
    await part('left-out').getByText('site').waitFor();
    await reaches(panel(), 'done');
    await ui.tab('Explore');
    await ui.colorBy('site');
    await ui.options('categories').filter({ hasText: 'lab7' }).click();
    await eventually(() => panel().getByRole('rowheader').first().textContent()).toBe('1');
    await button('Clear the selection').click();
  });

  it('overlays added rows, and flags the far one', async () => {
    await ui.menu('more', 'Add rows from file…');
    await editor().answerDialog(join(editor().folder, 'new.csv'));
    await panel().locator('[data-testid=overlay][data-rows="21"][data-far="1"]').waitFor();
    await panel().locator('[data-overlay-points="21"][data-settled=true]').waitFor();
    expect(await part('marker-key').getByRole('listitem').allTextContents()).toEqual([
      'new.csv',
      'Unusually far',
    ]);
    // The far row is alone at the top or the bottom of the map.
    const position = await part('scatter').evaluate((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      const isRed = (at) => data[4 * at + 3] === 255 && data[4 * at] > 190 && data[4 * at + 1] < 120;
      const at = Array.from({ length: data.length / 4 }, (_, pixel) => pixel).filter(isRed);
      const middle = at[at.length >> 1];
      return { x: middle % canvas.width, y: Math.floor(middle / canvas.width) };
    });
    await part('plot').hover({ position });
    await eventually(() => panel().getByRole('tooltip').textContent()).toMatch(
      /Row 21 of new\.csv.*Unusually far.*stranger/,
    );
    await part('overlay').getByRole('checkbox').click();
    await panel().locator('[data-overlay-points="0"]').waitFor();
  });

  it('fixes a swamping column in one click', async () => {
    await open('units.csv', 80);
    await part('undo').click();
    await part('warning').filter({ hasText: 'grams' }).getByTestId('fix').click();
    await eventually(status).toContain('Standardized');
    expect(await part('warning').count()).toBe(0);
    await eventually(async () => (await ui.texts('axis-title'))[0]).toMatch(/\([34]\d\.\d%\)/);
  });

  it('shows how the file was read, and lets that be overruled, also after an error', async () => {
    await clearTheDesk(editor());
    await editor().runFromExplorer('codes.csv');
    await panel().locator('[data-status=done], [data-status=failed]').waitFor();
    await ui.tab('Data');
    await ui.choose('Delimiter', 'Tab');
    await part('rerun').click();
    await eventually(() => part('error').textContent()).toMatch(/codes\.csv.*numeric/);
    await ui.choose('Delimiter', 'Auto');
    await ui.type('Missing markers', 'gone');
    await part('rerun').click();
    await shows(panel(), 39);
    await eventually(() => part('option-delimiter').locator('.selected-value').textContent()).toContain(
      'Auto (Semicolon)',
    );
    expect(await part('source').locator('dd').allTextContents()).toEqual(['codes.csv', '40', '1', '3 of 3']);
  });

  it('picks among 30,000 columns', async () => {
    await open('wide.csv', 12);
    await ui.tab('Adjust');
    await part('columns-chosen').getByText('30,000 of 30,000 used').waitFor();
    expect(await columns().count()).toBeLessThan(20);
    await button('None').click();
    await ui.type('Filter columns to embed', 'gene2999');
    await button('All').click();
    await columns().filter({ hasText: 'gene29995' }).click();
    await part('rerun').click();
    await ui.tab('Data');
    await part('source').getByText('10 of 30,000').waitFor();
  });

  it('picks among vector columns', async () => {
    await clearTheDesk(editor());
    await editor().runFromExplorer('vectors.csv');
    await shows(panel(), 50);
    await ui.tab('Adjust');
    await button('None').click();
    await columns().filter({ hasText: 'image' }).click();
    await part('rerun').click();
    await eventually(barCount).toBe(4);
  });

  it('has a legend for 10,000 categories', async () => {
    await open('words.csv', 20_000);
    await ui.colorBy('label');
    await ui.type('Filter categories', 'word9876');
    await eventually(() => ui.options('categories').allTextContents()).toEqual(['word98762']);
    await editor().page.keyboard.press('Enter');
    await eventually(() => panel().getByRole('rowheader').allTextContents()).toEqual(['9,877', '19,877']);
  });

  it('keeps hostile names as text, in the panel and in an exported figure', async () => {
    await open('hostile.csv', 30);
    await ui.menu('display', 'Biplot arrows');
    await part('arrows').waitFor();
    await eventually(() => ui.options('categories').locator('.clipped').allTextContents()).toEqual(
      expect.arrayContaining(HOSTILE),
    );
    expect(await panel().locator('#root :is(img, script)').count()).toBe(0);
    const svg = (await ui.saved('hostile.svg', () => ui.menu('more', 'Export plot as SVG…'))).toString();
    const parsed = await (
      await editor().frame()
    ).evaluate((text) => {
      const all = [...new DOMParser().parseFromString(text, 'image/svg+xml').querySelectorAll('*')];
      return { tags: [...new Set(all.map(({ tagName }) => tagName))].sort(), text: all[0].textContent };
    }, svg);
    expect(parsed.tags).toEqual(['circle', 'g', 'path', 'rect', 'svg', 'text']);
    for (const name of [HOSTILE[0], HOSTILE[1], 'a&amp;b\ufffd'])
      expect(parsed.text).toContain(`${name} (10)`);
  });
});
