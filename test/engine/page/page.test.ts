// A page must answer as the engine that made it does, and hold nothing else.
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { range } from 'd3-array';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { PagePart } from '../../../src/contract/page';
import { packRows } from '../../../src/contract/row-sets';
import { readPage } from '../../support/page-file';
import { png, spots } from '../../support/pictures';
import { describeWithSharedData, sharedFile } from '../../support/shared-data';
import { largestGap, normalRows, scratch, writeCsv } from '../support/data';
import { Engine, openJob, runJob } from '../support/engine';

const ROWS = 9000;
const at = scratch();
const engine = new Engine();
afterAll(() => engine.close());
const result = () => engine.state.results[0].id;
const everything = () => true;

async function exported(keep = (part: PagePart) => part.isPicked, more = {}) {
  const ask = { path: at('page.html'), session: 'one', view: {}, onShow: [], folders: [at('')], ...more };
  const plan = await engine.ask('pagePlan', ask);
  const saved = await engine.ask('savePage', { ...ask, parts: plan.parts.filter(keep) });
  return { ...readPage(ask.path), plan, saved };
}

type Page = Awaited<ReturnType<typeof exported>>;

async function expectSame(page: Page, name: string, ask: object) {
  expect(await page.ask(name, ask), `${name} ${JSON.stringify(ask).slice(0, 80)}`).toEqual(
    await engine.ask(name, ask),
  );
}

async function expectSamePoints(page: Page, id: number, axes: number[], aligned = false) {
  const ask = { result: id, axes, from: 0, limit: Infinity, aligned };
  const [own, wanted] = [await page.ask('points', ask), await engine.ask('points', ask)];
  expect({ ...own, axes }).toEqual({ ...wanted, axes });
  own.axes.forEach((values, axis) => expect(largestGap(values, wanted.axes[axis])).toBeLessThan(2e-5));
}

describe('the page of a run', () => {
  const folder = at('Ann’s studies');
  const some = Uint32Array.from([0, 1, 2, 7, 8191, 8192, ROWS - 1]);
  let page: Page;

  beforeAll(async () => {
    mkdirSync(folder);
    const lines = normalRows(ROWS, [5, 3, 2, 1, 1]).map(([a, ...rest], row) => {
      const day = new Date(Date.UTC(2020, 0, 1 + ((row * 7) % 900))).toISOString().slice(0, 10);
      const note = `${a > 0 ? 'Große Welle' : 'quiet 湖'} number ${row}`;
      const numbers = [row === 7 ? 'NA' : a, ...rest].map((value) => `${value}`.replace('.', ','));
      const others = [row % 5 ? 'xyz'[row % 3] : '', day, note, `=${row % 4}+1`, `/home/ann/${row}.txt`];
      return [`S${row}`, ...others, ...numbers].join(';');
    });
    writeFileSync(`${folder}/rows.csv`, ['id;label;day;note;sum;file;a;b;c;d;e', ...lines].join('\n'));
    writeFileSync(
      `${folder}/more.csv`,
      ['id,diagnosis', ...range(1, ROWS).map((row) => `S${row},measles${row % 2}`)].join('\n'),
    );
    await engine.finish(runJob(`${folder}/rows.csv`, { metadata: `${folder}/more.csv` }));
    const rows = packRows(Uint32Array.from(range(50)), deflateRawSync);
    engine.child.send({ type: 'namings', namings: [{ name: 'mine', rows, ...engine.state.added.stamp }] });
    await engine.ask('layOut', { result: result(), kind: 'neighbors', dims: 2 });
    await engine.until(({ results }) => results[0].layouts[0]?.status === 'done');
    await engine.ask('addRows', { result: result(), path: `${folder}/rows.csv` });
    await engine.until(({ results }) => results[0].overlays.length > 0);
    page = await exported(everything);
  });

  it('has the points of the map and of its layout, without the skipped row', async () => {
    await expectSamePoints(page, result(), [0, 1, 4]);
    await expectSamePoints(page, engine.state.results[0].layouts[0].id, [0, 1]);
    expect(page.state.results[0].placed).toBe(ROWS - 1);
  });

  it('gives the same cells, colors, orders and matches', { tags: 'slow' }, async () => {
    for (const column of ['named_group', 'id', 'label', 'day', 'note', 'diagnosis', 'a', 'e']) {
      await expectSame(page, 'column', { name: column });
      await expectSame(page, 'sortedRows', { column, descending: true });
      await expectSame(page, 'names', { column, rows: some });
    }
    for (const name of ['rows', 'copiedRows'])
      await expectSame(page, name, { rows: some, maxColumns: 50, first: ['e'] });
    for (const text of ['GROSSE', 'große', '湖 number 81', 'mine', '0.5'])
      await expectSame(page, 'search', { text });
    await expectSame(page, 'word', { word: 'quiet' });
    await expectSame(page, 'nameColumn', {});
  });

  it('explains rows and axes in the same way', { tags: 'slow' }, async () => {
    const { rows } = await page.ask('search', { text: 'quiet' });
    expect((await page.ask('traits', { result: result(), rows, count: 5 })).traits.length).toBeGreaterThan(1);
    await expectSame(page, 'traits', { result: result(), rows, count: 5 });
    await expectSame(page, 'axisEnds', { result: result(), axes: [0], count: 3 });
    await expectSame(page, 'typicalRows', { result: result(), sets: [range(10, 40)] });
    await expectSame(page, 'firstColor', { result: result() });
    await expectSame(page, 'methodsText', { result: engine.state.results[0].layouts[0].id });
  });

  it('is as large as its plan says', () => {
    const data = (bytes: number) => bytes - statSync('dist/page.html').size;
    const planned = page.plan.parts.reduce((sum, { bytes }) => sum + bytes, page.plan.baseBytes);
    expect(page.saved.bytes).toBe(statSync(at('page.html')).size);
    expect(data(planned) / data(page.saved.bytes)).toBeCloseTo(1, 1);
  });

  it('has the labels and what is on show, but no other measurements and no column of paths', async () => {
    const { state } = await exported(undefined, { onShow: [{ name: 'column', ask: { name: 'c' } }] });
    expect(state.table.columns.map(({ name }) => name)).toEqual([
      'id',
      'label',
      'day',
      'note',
      'sum',
      'c',
      'diagnosis',
    ]);
    expect(state.added.columns).toEqual(['named_group']);
    expect(state.results[0].dims).toBe(5);
  });

  it('holds no path, and no value of a column that is left out', async () => {
    const view = {
      colorEdits: [
        ['diagnosis', { colors: [['measles1', 'red']] }],
        ['label', { low: 1 }],
      ],
      dismissed: [`${folder}/more.csv lacks a row.`],
    };
    const own = await exported(({ name }) => name === 'label', { view });
    expect(own.mentions(dirname(folder), 'studies', '/home/ann', 'measles', 'S8191')).toEqual([]);
    expect(page.mentions('/home/ann', 'measles', 'S8191')).toHaveLength(3);
    expect(own.view).toEqual({ colorEdits: [['label', { low: 1 }]], dismissed: ['more.csv lacks a row.'] });
    expect([own.state.job.path, own.state.results[0].overlays[0].path]).toEqual(['rows.csv', 'rows.csv']);
    expect(own.state.results[0].dims).toBe(3);
  });

  it(
    'recalls what was on show and needs the original data, and refuses the like on other axes',
    { tags: 'slow' },
    async () => {
      const map = { result: result(), axes: [0, 3] };
      const onShow = [
        { name: 'points', ask: { ...map, from: 0, limit: 0 } },
        { name: 'rowErrors', ask: map },
        { name: 'loadings', ask: { ...map, count: 8 } },
        { name: 'overlayPoints', ask: { ...map, overlay: engine.state.results[0].overlays[0].id } },
      ];
      const own = await exported(() => false, { onShow });
      for (const { name, ask } of onShow.slice(1)) await expectSame(own, name, ask);
      await expectSamePoints(own, result(), map.axes);
      expect(own.can.recall).toEqual(['rowErrors', 'loadings', 'overlayPoints', 'methodsText']);
      await expect(own.ask('rowErrors', { ...map, axes: [0, 1] })).rejects.toThrow('only for the axes');
    },
  );

  it(
    'offers a layout that is not on show, but does not pick one that is made of two columns',
    { tags: 'slow' },
    async () => {
      await engine.ask('layOut', { result: result(), kind: 'given', from: ['d', 'e'], dims: 2 });
      await engine.until(({ results }) => results[0].layouts[1]?.status === 'done');
      const [neighbors, given] = engine.state.results[0].layouts.map(({ id }) => id);
      const showing = (id: number) =>
        exported(undefined, {
          onShow: [{ name: 'points', ask: { result: id, axes: [0, 1], from: 0, limit: 0 } }],
        });
      const layoutsOf = ({ state }: Page) => state.results[0].layouts.map(({ id }) => id);
      expect(layoutsOf(await showing(result()))).toEqual([neighbors]);
      const own = await showing(given);
      expect(layoutsOf(own)).toEqual([neighbors, given]);
      await expectSamePoints(own, given, [0, 1]);
    },
  );

  it('is not written over a source, and asks nothing that the panel may not', async () => {
    const ask = { session: '', view: {}, onShow: [], parts: [] };
    expect((await engine.refusal('savePage', { ...ask, path: `${folder}/more.csv` })).message).toContain(
      'would overwrite',
    );
    const onShow = [{ name: 'saveModel', ask: { result: result(), path: at('model.json') } }];
    expect((await engine.refusal('pagePlan', { onShow })).kind).toBe('usage');
    expect(existsSync(at('model.json'))).toBe(false);
  });

  it('of its saved embedding has the layout too, and no path from the report', { tags: 'slow' }, async () => {
    const [path, reportPath] = [at('rows.mds.parquet'), at('rows.mds.report.json')];
    await engine.ask('save', { result: engine.state.results[0].layouts[0].id, path, reportPath });
    expect(readFileSync(reportPath, 'utf8')).toContain('studies');
    await engine.finish(openJob(path));
    const own = await exported();
    expect(own.mentions('studies')).toEqual([]);
    await expectSamePoints(own, engine.state.results[0].layouts[0].id, [0, 1]);
    await expectSame(own, 'rows', { rows: some, maxColumns: 6 });
  });
});

it(
  'keeps the values of a column that is left out from tests, groups, checks and titles',
  { tags: 'slow' },
  async () => {
    const VALUES = ['Measles', 'Rubella', 'Cholera'];
    const lines = normalRows(300, [1, 1]).map(([a, b], row) => [
      `s${row}`,
      VALUES[row % 3],
      a + 30 * (row % 3),
      b,
    ]);
    writeFileSync(at('ill.csv'), ['id,diagnosis,a,b', ...lines].join('\n'));
    await engine.finish(runJob(at('ill.csv')));
    await engine.ask('findGroups', { result: result(), detail: 0 });
    await engine.ask('startCheck', { result: result(), check: { kind: 'labels', column: 'diagnosis' } });
    await engine.ask('testGroups', { result: result(), by: 'diagnosis' });
    await engine.until(({ results: [own] }) =>
      [own.groups, own.test, own.checks[0]].every((task) => task?.status === 'done'),
    );
    const { names } = await engine.ask('column', { name: 'found_group' });
    const view = {
      filter: [
        { title: 'diagnosis: "Measles"' },
        { title: `found_group: "${names[0]}"` },
        { title: 'id: "s1"' },
      ],
      colorEdits: [['found_group', { colors: [[names[1], 'red']] }]],
    };
    const whole = await exported(undefined, { view });
    expect([whole.mentions(...VALUES), whole.view]).toEqual([VALUES, view]);
    await expectSame(whole, 'column', { name: 'found_group' });

    const page = await exported(({ name, isPicked }) => isPicked && name !== 'diagnosis', { view });
    expect(page.mentions(...VALUES)).toEqual([]);
    expect(page.view.filter.map(({ title }) => title)).toEqual([
      'a part of diagnosis',
      'a part of found_group',
      'id: "s1"',
    ]);
    expect((await page.ask('column', { name: 'found_group' })).names).toEqual(
      names.map((name) => `${parseInt(name)}`),
    );
    expect(page.state.added.columns).toEqual(['found_group', 'label_doubt']);
    expect(page.saved.warnings).toHaveLength(1);
  },
);

it('aligns the maps of a comparison on any two axes', { tags: 'slow' }, async () => {
  const path = writeCsv(at('compared.csv'), normalRows(1500, [5, 3, 2, 1.9]));
  const { comparison } = await engine.finish({
    ...runJob(path, { size: 100 }),
    kind: 'compare',
    methods: ['fast', 'pivot'],
  });
  const page = await exported();
  expect(page.state.comparison).toEqual(comparison);
  for (const axes of [
    [0, 1],
    [3, 2],
  ]) {
    for (const { id } of engine.state.results) await expectSamePoints(page, id, axes, true);
    await expectSame(page, 'misfits', { axes });
  }
  await expectSame(page, 'comparisonTable', { format: 'markdown' });
});

describe('the pictures of a page', () => {
  const rows = Uint32Array.from([0, 1, 63, 64, 69]);

  it('are the pixels in color', async () => {
    const planes = [1, 2, 3].map((seed) => spots(70, 10, seed));
    const lines = range(70).map((row) => planes.flatMap((plane) => plane[row]));
    writeFileSync(at('pixels.csv'), [range(300).map((pixel) => `p${pixel}`), ...lines].join('\n'));
    await engine.finish(runJob(at('pixels.csv')));
    const page = await exported();
    expect(await page.ask('pictureKind', {})).toBe('features');
    await expectSame(page, 'pictures', { rows });
  });

  it('are files up to a size, without their paths', async () => {
    const files = range(70).map((row) =>
      Buffer.concat([png([row, 0, 0]), Buffer.alloc(row === 1 ? 200_000 : 0)]),
    );
    files.forEach((bytes, row) => row !== 63 && writeFileSync(at(`${row}.png`), bytes));
    const lines = normalRows(70, [2, 1]).map((values, row) => [at(`${row}.png`), ...values]);
    writeFileSync(at('images.csv'), ['image,a,b', ...lines].join('\n'));
    await engine.finish(runJob(at('images.csv')));
    const page = await exported();
    const pictures = await page.ask('pictures', { rows });
    expect(pictures.map((one) => one && Buffer.from(one.bytes))).toEqual([
      files[0],
      null,
      null,
      files[64],
      files[69],
    ]);
    expect(page.saved.warnings).toEqual([{ message: 'The page lacks 1 picture of more than 200 KB.' }]);
    expect(page.mentions('0.png')).toEqual([]);
  });
});

describeWithSharedData('pages of public files', () => {
  it.each([
    'penguins_raw.csv',
    'articles_embeddings_300.parquet',
    'multimodal-random-small.parquet',
    'moving_pictures_dm.tsv',
    'winequality-red.csv',
    '../parquet/alltypes_tiny_pages.parquet',
    '../parquet/byte_stream_split.zstd.parquet',
  ])('give the columns of %s as the engine does', { tags: 'slow' }, async (file) => {
    const { table } = await engine.finish(runJob(sharedFile('real', file), { auto: true }));
    const page = await exported(everything);
    expect(page.mentions(sharedFile())).toEqual([]);
    for (const { name } of page.state.table.columns) {
      await expectSame(page, 'column', { name });
      await expectSame(page, 'names', { column: name, rows: Uint32Array.of(0, table.rows - 1) });
    }
  });

  it.each([
    ['pbmc68k_reduced.h5ad', 'CST3'],
    ['pbmc_raw.txt', 'MS4A1'],
  ])('color %s by the gene on show', { tags: 'slow' }, async (file, name) => {
    await engine.finish(runJob(sharedFile('real', file), { auto: true }));
    await expectSame(await exported(undefined, { onShow: [{ name: 'column', ask: { name } }] }), 'column', {
      name,
    });
  });
});
