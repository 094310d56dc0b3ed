import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { deflateRawSync } from 'node:zlib';
import { range } from 'd3-array';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { packRows } from '../../../src/contract/row-sets';
import { checkRoom } from '../../../src/engine/session/room';
import { writeArticles } from '../../support/articles';
import { normalRows, scratch } from '../support/data';
import { Engine, openJob, runJob } from '../support/engine';

const ROWS = 300;
const at = scratch();
const engine = new Engine();
afterAll(() => engine.close());
const result = () => engine.state.results.at(-1).id;

async function cellsOf(name: string) {
  const { names, codes } = await engine.ask('column', { name });
  return Array.from(codes, (code) => names[code] ?? '');
}

async function name(...given: [string, number[]][]) {
  const { stamp, revision } = engine.state.added;
  const namings = given.map(([name, rows]) => ({
    name,
    rows: packRows(Uint32Array.from(rows), deflateRawSync),
    ...stamp,
  }));
  engine.child.send({ type: 'namings', namings });
  await engine.until(({ added }) => added.revision > revision);
}

async function findGroups(detail = 0) {
  await engine.ask('findGroups', { result: result(), detail });
  await engine.until(({ results }) => results.at(-1).groups?.status === 'done');
  return cellsOf('found_group');
}

async function saved(file: string, columns: string[]) {
  await engine.ask('save', {
    result: result(),
    path: at(`${file}.csv`),
    reportPath: at(`${file}.report.json`),
  });
  const [header, ...lines] = readFileSync(at(`${file}.csv`), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return columns.map((column) => lines.map((cells) => cells[header.indexOf(column)]));
}

describe('names and found groups', () => {
  const expected = range(ROWS).map((row) => (row < 10 || row >= 100 ? '' : row < 50 ? 'early' : 'later'));
  beforeAll(async () => {
    await engine.finish(runJob(writeArticles(at('articles.jsonl'), ROWS)));
    await name(['early', range(80)], ['later', range(50, 100)], ['', range(10)]);
  });

  it('are columns to color by, search and contrast', async () => {
    expect(await cellsOf('named_group')).toEqual(expected);
    expect([...(await engine.ask('search', { text: 'later' })).rows]).toEqual(range(50, 100));
    const { traits } = await engine.ask('traits', {
      result: result(),
      rows: Uint32Array.from(range(50, 110)),
      count: 9,
    });
    expect(traits).toContainEqual(
      expect.objectContaining({ column: 'named_group', name: 'later', outside: 0 }),
    );
    const groups = await findGroups();
    expect(groups.map((label) => label.replace(/^[123] · /, ''))).toEqual(
      range(ROWS).map((row) => ['bread', 'comet', 'tennis'][row % 3]),
    );
  });

  it('can be tested, until they change', async () => {
    await engine.ask('testGroups', { result: result(), by: 'found_group' });
    const { results } = await engine.until(({ results }) => results[0].test?.status === 'done');
    expect(results[0].test.outcome.pairs).toHaveLength(3);
    await engine.ask('dropGroups', { result: result() });
    await engine.until(({ added }) => added.columns.length === 1);
    expect(engine.state.results[0].test).toBeUndefined();
  });

  it('are saved with a selection that is embedded alone', async () => {
    const groups = await findGroups();
    const { result: child } = await engine.ask('embedSelection', {
      result: result(),
      rows: Uint32Array.from(range(60)),
    });
    await engine.until(({ results }) => results[1]?.status === 'done');
    expect(await saved('part', ['named_group', 'found_group'])).toEqual([
      expected.slice(0, 60),
      groups.slice(0, 60).map((label) => label[0]),
    ]);
    await engine.ask('discard', { result: child });
  });

  it('outlast other options, and go on in a saved file until it changes', { tags: 'slow' }, async () => {
    await engine.finish(runJob(at('articles.jsonl'), { metric: 'manhattan', missingValues: ['n/a'] }));
    const groups = await findGroups();
    expect(await saved('whole', ['named_group'])).toEqual([expected]);
    await engine.finish(openJob(at('whole.csv')));
    expect(await cellsOf('found_group')).toEqual(groups);
    await name(['last', [299]]);
    expect(await saved('again', ['named_group', 'found_group'])).toEqual([
      expected.with(299, 'last'),
      groups.map((label) => label[0]),
    ]);

    appendFileSync(at('whole.csv'), '\n');
    const { added } = await engine.finish(openJob(at('whole.csv')));
    expect([added.columns, added.setAside]).toEqual([['found_group'], { names: ['last'], couldFit: true }]);
  });
});

describe('names', () => {
  const isInForce = async (path, options) =>
    (await engine.finish(runJob(path, options))).added.columns.includes('named_group');

  it.each([
    ['transposing', 6, { transpose: false }, { transpose: true }],
    ['a shift by one line', 7, { header: 'no', totalsRow: true }, { header: 'yes', totalsRow: false }],
  ])('are set aside by %s that leaves as many rows, and come back', async (_, size, first, second) => {
    const lines = normalRows(size, [1, 1, 1, 1, 1, 1]);
    const path = at(`square-${size}.csv`);
    writeFileSync(path, lines.join('\n'));
    await engine.finish(runJob(path, first));
    await name(['top', [0]]);
    expect(await isInForce(path, second)).toBe(false);
    expect(engine.state.added.setAside).toEqual({ names: ['top'], couldFit: true });
    expect(await isInForce(path, first)).toBe(true);
  });

  it('stay in their part of a file, and outlast joining metadata', async () => {
    const lines = ['0.03', '0.05'].flatMap((cutoff) =>
      range(5).map((row) => [cutoff, `s${row}`, 3, row, row * row, 7]),
    );
    const header = ['label', 'Group', 'numOtus', 'Otu1', 'Otu2', 'Otu3'];
    writeFileSync(at('otus.shared'), [header, ...lines].map((cells) => cells.join('\t')).join('\n'));
    writeFileSync(at('sites.csv'), 'Group,site\ns4,a\ns3,b\ns2,a\ns1,b\ns0,a\n');
    await engine.finish(runJob(at('otus.shared'), { auto: true }));
    await name(['top', [0]]);
    expect(await isInForce(at('otus.shared'), { part: '0.05' })).toBe(false);
    expect(await isInForce(at('otus.shared'), { part: '0.03', metadata: at('sites.csv') })).toBe(true);
  });

  it('keep their rows and their spelling beside a skipped row, through saving twice', async () => {
    writeFileSync(at('gap.csv'), 'a,b\n1.5,2\n,3\n4,1.5\n2,8\n7,7\n');
    await engine.finish(runJob(at('gap.csv')));
    await name(['NA', [2]], ['007', [3]]);
    expect(await saved('once', ['named_group'])).toEqual([['', '', 'NA', '007', '']]);
    await engine.finish(openJob(at('once.csv')));
    await name(['last', [4]]);
    expect(await saved('twice', ['named_group'])).toEqual([['', '', 'NA', '007', 'last']]);
  });
});

it(
  'keeps the earlier groups when a search is cancelled, and can search again',
  { tags: 'slow' },
  async () => {
    await engine.finish(runJob(writeArticles(at('many.jsonl'), 3000)));
    const cancelled = async (detail) => {
      const searching = engine.ask('findGroups', { result: result(), detail });
      await Promise.all([searching, engine.ask('dropGroups', { result: result() })]);
      return (
        await engine.until(({ progress, results }) => !progress && results[0].groups?.status !== 'running')
      ).results[0].groups;
    };
    expect(await cancelled(0)).toBeUndefined();
    const groups = await findGroups();
    expect(await cancelled(100)).toEqual({ status: 'done', detail: 0, count: 3 });
    expect(await cellsOf('found_group')).toEqual(groups);
  },
);

it('names a mixed group by the category that it has most of', async () => {
  // Group 1 is two fifths "coat", and otherwise as varied as group 2.
  const lines = range(200).map((row) => [
    row + 1,
    row / 7,
    1 / (row + 1),
    row < 100 ? 1 : 2,
    row < 40 ? 'coat' : `kind ${row % 10}`,
  ]);
  writeFileSync(at('mixed.csv'), ['row,mds1,mds2,found_group,kind', ...lines].join('\n'));
  await engine.finish(openJob(at('mixed.csv')));
  expect((await cellsOf('found_group'))[0]).toBe('1 · coat');
});

it.each([
  ['a category', 'kind,a,b,c', (row) => [row % 2 ? 'odd' : 'even'], ['even', 'odd']],
  ['columns', 'a,b,c', () => [], ['high a', 'low a']],
])('names groups without words by %s', async (_, header, beside, names) => {
  const lines = normalRows(60, [1, 1, 1]).map(([a, ...rest], row) => [
    ...beside(row),
    a + (row % 2 ? 0 : 30),
    ...rest,
  ]);
  writeFileSync(at('plain.csv'), [header, ...lines].join('\n'));
  await engine.finish(runJob(at('plain.csv')));
  expect((await findGroups()).slice(0, 2).map((label) => label.slice(4))).toEqual(names);
});

it('refuses more maps than there is room for, counting only the rows in memory', () => {
  const blocks = [{ at: { byteLength: 4 * 2 ** 30 } }, { at: 0 }];
  const featureSet = { features: { stored: { rows: 1e7, blocks } } };
  expect(() => checkRoom(featureSet, 2, 10, 0, 7 * 2 ** 30)).not.toThrow();
  expect(() => checkRoom(featureSet, 2, 10, 2 ** 31, 7 * 2 ** 30)).toThrow('and their neighbors takes');
  expect(() => checkRoom(featureSet, 7, 10, 0, 7 * 2 ** 30)).toThrow(
    '7 maps of 10,000,000 rows takes 11.3 GB',
  );
});
