// An exported page as its reader has it: a file on disk, in each browser.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'puppeteer-core';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { ROWS } from '../editor/panel-support';
import { eventually } from '../editor/suite';
import { cli } from '../engine/support/cli';
import { spots } from '../support/pictures';
import { BROWSERS, browserObstacle, launch, openFile } from './browsers';

const MARKUP = '</script><!--<img src=x onerror="document.title=1">$&';
const NAMES: Record<string, string> = { east: 'east', north: MARKUP, west: 'west' };
const PHONE = { width: 375, height: 720, hasTouch: true, deviceScaleFactor: 2 };
const folder = mkdtempSync(join(tmpdir(), 'big-mds-page-'));
const inFolder = (name: string) => join(folder, name);
let places: number[][];

beforeAll(async () => {
  const lines = ROWS.map(({ id, group, values }, row) => {
    const note = `${group === 'west' ? 'wet marsh' : 'dry hill'} number ${row}`;
    return [id, `"${NAMES[group].replaceAll('"', '""')}"`, note, ...values].join(',');
  });
  const source = inFolder('a<b>&amp;.csv');
  writeFileSync(source, ['id,label,note,a,b,c,d,e', ...lines, ''].join('\n'));
  const pixels = spots(60, 12);
  writeFileSync(inFolder('spots.csv'), [pixels[0].map((_, at) => `p${at}`), ...pixels].join('\n'));
  const succeed = async (...args: string[]) => {
    const { status, stdout, stderr } = await cli(...args);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const printed = await succeed(
    'run',
    source,
    '--html',
    inFolder('map.html'),
    '--html-columns',
    'id,label,note,a',
  );
  places = printed
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').slice(-5).map(Number));
  await succeed('run', source, '--layout', 'stress', '--html', inFolder('layout.html'));
  await succeed('run', inFolder('spots.csv'), '--html', inFolder('spots.html'));
  await succeed('compare', source, '--size', '100', '--html', inFolder('compared.html'));
});
afterAll(() => rmSync(folder, { recursive: true }));

function drive(page: Page) {
  const part = (name: string) => `[data-testid=${name}]`;
  const texts = (selector: string) => page.$$eval(selector, (all) => all.map((one) => one.textContent));
  const withText = async (selector: string, text: string) => {
    await eventually(async () => (await texts(selector)).some((own) => own.includes(text))).toBe(true);
    return (await page.$$(selector))[(await texts(selector)).findIndex((own) => own.includes(text))];
  };
  const ticks = (side: string) =>
    page.$$eval(`[data-tick=${side}]`, (all) =>
      all.map((tick) => [
        Number(tick.textContent.replace('−', '-')),
        Number(tick.getAttribute('x') ?? tick.transform.baseVal[0].matrix.f),
      ]),
    );
  return {
    part,
    texts,
    withText,
    click: (label: string) => page.locator(`[aria-label="${label}"]`).click(),
    choose: async (selector: string, text: string) => (await withText(selector, text)).click(),
    shows: (points: number) =>
      page.waitForSelector(`${part('scatter')}[data-settled=true][data-points="${points}"]`),
    selected: () => page.$$eval(part('selection'), ([one]) => Number(one?.dataset.rows ?? 0)),
    picture: () => page.$eval(part('scatter'), (canvas) => canvas.toDataURL()),
    /** Where coordinates lie in the window, as the ticks tell. */
    async place(coordinates: number[]) {
      const corner = (await (await page.$(part('plot')))!.boundingBox())!;
      const [x, y] = (await Promise.all(['x', 'y'].map(ticks))).map((all, axis) => {
        const [[low, from], [high, to]] = [all[0], all.at(-1)!];
        return from + ((coordinates[axis] - low) * (to - from)) / (high - low);
      });
      return { x: Math.round(corner.x + x), y: Math.round(corner.y + y) };
    },
  };
}

for (const name of BROWSERS) {
  const obstacle = process.env.CI ? undefined : browserObstacle(name);
  if (obstacle) console.warn(`The page's tests are skipped: ${obstacle}.`);

  describe.skipIf(obstacle)(`a page in ${name}`, () => {
    let browser: Browser;
    let opened: Awaited<ReturnType<typeof openFile>>;
    const open = async (file: string, viewport?: typeof PHONE, own = browser) => {
      opened = await openFile(own, inFolder(file), viewport);
      await opened.page.waitForSelector('[data-settled=true]');
      return { page: opened.page, ...drive(opened.page) };
    };
    beforeAll(async () => void (browser = await launch(name)));
    afterAll(() => browser?.close());
    afterEach(async () => {
      await opened.page.close();
      expect(opened.problems).toEqual([]);
    });

    it('draws the rows where the run put them, and keeps markup as text', async () => {
      const ui = await open('map.html');
      await ui.shows(300);
      expect(await ui.page.title()).toBe('a<b>&amp;.csv · Big MDS');
      await eventually(() => ui.texts('[aria-label=categories] [role=option]')).toEqual([
        `${MARKUP}50`,
        'east150',
        'west100',
      ]);
      const { x, y } = await ui.place(places[0]);
      await ui.page.mouse.move(x, y);
      await ui.withText('[role=tooltip]', 'dry hill number 0');
      await ui.page.mouse.click(x, y);
      await ui.withText(ui.part('pinned'), 'item-1');
      expect(await ui.page.$$('img, [aria-label="Reveal in file"], [data-testid=save]')).toEqual([]);
      expect(await ui.texts(ui.part('bar-readout'))).toEqual([
        expect.stringMatching(/^Axes in view explain 9\d/),
      ]);
      await ui.choose('[role=tab]', 'Data');
      await ui.withText(ui.part('methods'), 'We ordinated 300 samples');
    });

    it('pans and zooms', async () => {
      const ui = await open('map.html');
      const [start, other] = [await ui.place(places[0]), await ui.place(places[299])];
      await ui.page.mouse.move(start.x, start.y);
      await ui.page.mouse.down();
      await ui.page.mouse.move(start.x - 80, start.y + 50, { steps: 4 });
      await ui.page.mouse.up();
      await eventually(async () => (await ui.place(places[0])).x).toBeCloseTo(start.x - 80, -0.5);
      await ui.page.mouse.wheel({ deltaY: -300 });
      const gap = async () => Math.abs((await ui.place(places[0])).x - (await ui.place(places[299])).x);
      await eventually(gap).toBeGreaterThan(1.3 * Math.abs(start.x - other.x));
    });

    it('searches, explains, filters, sorts and recolors', async () => {
      const ui = await open('map.html');
      await ui.page.click('.search vscode-text-field');
      await ui.page.keyboard.type('MARSH');
      await eventually(ui.selected).toBe(100);
      await ui.choose(`${ui.part('selection')} button`, 'marsh');
      await ui.withText('[aria-label=categories]', 'Present100');
      await ui.choose(`${ui.part('selection')} vscode-button`, 'Hide these');
      await ui.shows(200);
      await ui.click('List and check rows');
      await ui.choose('[role=menu] button', 'Table of rows');
      await eventually(() => ui.texts('[role=columnheader] button')).toContain('a');
      await (await ui.page.$$('[role=columnheader] button')).at(-1)!.click();
      const byA = ROWS.slice(0, 200)
        .map(({ values }, row) => [values[0], row + 1])
        .sort(([a], [b]) => a - b);
      await eventually(async () => (await ui.texts('[role=rowheader]')).slice(0, 3)).toEqual(
        byA.slice(0, 3).map(([, row]) => `${row}`),
      );
      const before = await ui.picture();
      await ui.page.click('[aria-label^="Color by"]');
      await ui.choose('[aria-label="columns to color by"] [role=option]', 'label');
      await ui.withText('[aria-label=categories]', 'east150');
      await eventually(ui.picture).not.toBe(before);
    });

    it('switches between a layout and the MDS map', async () => {
      const ui = await open('layout.html');
      await ui.withText(ui.part('layout'), 'Neighbors kept');
      const before = await ui.picture();
      await ui.click('Layout');
      await ui.choose('vscode-option', 'MDS');
      await ui.page.waitForSelector(`${ui.part('plot')}[aria-label*="MDS 1"]`);
      await eventually(ui.picture).not.toBe(before);
      await ui.click('Scatter matrix');
      await eventually(async () => (await ui.page.$$('[data-settled=true]')).length).toBe(12);
    });

    it('shows pictures, and makes a figure of the map', async () => {
      const ui = await open('spots.html');
      await ui.page.focus(ui.part('plot'));
      await ui.page.keyboard.press('Enter');
      await eventually(() =>
        ui.page.$$eval(`${ui.part('pinned')} img`, (all) => all.map((one) => one.naturalWidth)),
      ).toEqual([12]);
      // In place of the download, which would go to the user's own folder.
      await ui.page.evaluate(() => {
        const make = URL.createObjectURL;
        URL.createObjectURL = (blob) => make((window.made = blob));
        HTMLAnchorElement.prototype.click = async function () {
          window.saved = [this.download, await window.made.slice(1, 4).text()];
        };
      });
      await ui.page.click(ui.part('more'));
      await ui.choose('[role=menu] button', 'Export plot as PNG');
      await eventually(() => ui.page.evaluate(() => window.saved)).toEqual(['spots.plot.png', 'PNG']);
    });

    it('shows a comparison, on other axes too, and each of its maps in full', async () => {
      const ui = await open('compared.html');
      await eventually(async () => (await ui.page.$$('[data-settled=true][data-points="300"]')).length).toBe(
        7,
      );
      await ui.click('Y axis');
      await ui.choose('[aria-label="Y axis"] vscode-option', 'MDS 4');
      await eventually(async () => (await ui.page.$$(`${ui.part('plot')}[aria-label*="MDS 4"]`)).length).toBe(
        7,
      );
      await ui.page.click('[aria-label^="Open "]');
      await ui.page.waitForSelector('[data-view=explorer] [data-settled=true]');
    });

    it('follows a light or a dark setting', async () => {
      const dark = await launch(name, 'dark');
      onTestFinished(() => dark.close());
      const looks = async (own: Browser) => {
        const ui = await open('map.html', undefined, own);
        await ui.withText('[aria-label=categories]', 'east');
        return ui.page.evaluate(() => {
          const style = (selector: string) => getComputedStyle(document.querySelector(selector));
          return [
            style('body').backgroundColor,
            style('vscode-dropdown').backgroundColor,
            style('[data-tick]').fill,
          ];
        });
      };
      const [onLight, onDark] = [await looks(browser), await looks(dark)];
      expect(onLight.slice(0, 2)).toEqual(['rgb(255, 255, 255)', 'rgb(255, 255, 255)']);
      expect(onDark.slice(0, 2)).toEqual(['rgb(31, 31, 31)', 'rgb(49, 49, 49)']);
      expect(onDark[2]).not.toBe(onLight[2]);
    });

    it('works by touch at the width of a phone', async () => {
      const ui = await open('map.html', PHONE);
      const { touchscreen } = ui.page;
      const outside = await ui.page.$$eval(
        '.toolbar vscode-button, .toolbar vscode-dropdown, .sidebar, .plot',
        (all) =>
          all.filter(
            (one) => one.getBoundingClientRect().right > innerWidth || one.getBoundingClientRect().left < 0,
          ).length,
      );
      expect(outside).toBe(0);
      const swipe = async (...fingers: { x: number; y: number }[][]) => {
        const touches = [];
        for (const [{ x, y }] of fingers) touches.push(await touchscreen.touchStart(x, y));
        for (let step = 1; step <= 5; step++)
          for (const [at, [from, to]] of fingers.entries())
            await touches[at].move(
              from.x + ((to.x - from.x) * step) / 5,
              from.y + ((to.y - from.y) * step) / 5,
            );
        for (const touch of touches) await touch.end();
      };
      const start = await ui.place(places[0]);
      await touchscreen.tap(start.x, start.y);
      await ui.withText(ui.part('pinned'), 'item-1');
      await swipe([start, { x: start.x - 40, y: start.y }]);
      await eventually(async () => (await ui.place(places[0])).x).toBeCloseTo(start.x - 40, -1);
      const gap = async () => Math.abs((await ui.place([0, 0])).x - (await ui.place([10, 0])).x);
      const [before, { x, y }] = [await gap(), await ui.place([0, 0])];
      await swipe(
        [
          { x: x - 20, y },
          { x: x - 60, y },
        ],
        [
          { x: x + 20, y },
          { x: x + 60, y },
        ],
      );
      await eventually(async () => (await gap()) / before).toBeCloseTo(3, 0);
      await ui.page.tap('[aria-label="Fit all points"]');
      await eventually(gap).toBeCloseTo(before, -0.5);
      await ui.page.tap('[aria-label="Select with a box"]');
      const west = places.slice(200);
      const corner = (end: typeof Math.min, margin: number) =>
        ui.place([0, 1].map((axis) => end(...west.map((own) => own[axis])) + margin));
      await swipe([await corner(Math.min, -0.5), await corner(Math.max, 0.5)]);
      await eventually(ui.selected).toBe(100);
    });

    it('is kept from the network by its policy', async () => {
      const requests: string[] = [];
      const server = createServer((request, response) => void (requests.push(request.url!), response.end()));
      await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
      onTestFinished(() => void server.close());
      const attempt = (page: Page, address: string) =>
        page.evaluate(async (url) => {
          await fetch(`${url}/fetch`, { mode: 'no-cors' }).catch(() => {});
          await Object.assign(new Image(), { src: `${url}/image` })
            .decode()
            .catch(() => {});
        }, `http://127.0.0.1:${server.address().port}/${address}`);
      // Without the policy the same requests arrive, so it is the policy that stops them.
      writeFileSync(
        inFolder('open.html'),
        readFileSync(inFolder('map.html'), 'utf8').replace(/<meta http-equiv.*/, ''),
      );
      await attempt((await open('open.html')).page, 'open');
      await attempt((await open('map.html')).page, 'closed');
      expect(requests).toEqual(['/open/fetch', '/open/image']);
      await eventually(() => opened.problems).toEqual(
        expect.arrayContaining(['Refused: connect-src', 'Refused: img-src']),
      );
      opened.problems.length = 0;
    });
  });
}
