import { readFileSync, writeFileSync } from 'node:fs';
import { range } from 'd3-array';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { normalRows, scratch } from '../support/data';
import { Engine, runJob } from '../support/engine';

const at = scratch();
const engine = new Engine();
afterAll(() => engine.close());
const shown = () => engine.state.results.at(-1);

// Two clusters of 100 rows. Row 7 has the other's label, row 20 lies far out, and row 150 is a copy of row 120.
beforeAll(async () => {
  const rows = normalRows(200, Array(8).fill(1)).map((values, row) =>
    values.map((value) => value + (row < 100 ? 0 : 30)),
  );
  rows[20] = rows[20].map((value) => value - 40);
  rows[150] = rows[120];
  const lines = rows.map((values, row) => `${row < 100 && row !== 7 ? 'a' : 'b'},same,${values}`);
  writeFileSync(at('rows.csv'), [`label,site,${[...'cdefghij']}`, ...lines, ''].join('\n'));
});
beforeEach(async () => {
  await engine.finish(runJob(at('rows.csv')));
  await check({ kind: 'duplicates' }, { kind: 'labels', column: 'label' }, { kind: 'outliers' });
});

async function check(...checks) {
  for (const check of checks) await engine.ask('startCheck', { result: shown().id, check });
  await engine.until(() =>
    checks.every(({ kind }) =>
      shown().checks.some(({ check, status }) => check.kind === kind && status !== 'running'),
    ),
  );
}

async function saved(name: string) {
  await engine.ask('save', { result: shown().id, path: at(`${name}.csv`), reportPath: at(`${name}.json`) });
  const { checks } = JSON.parse(readFileSync(at(`${name}.json`), 'utf8'));
  return [
    readFileSync(at(`${name}.csv`), 'utf8')
      .split('\n')[0]
      .split(',')
      .slice(-4),
    checks.map(({ kind }) => kind),
  ];
}

const first = async (column: string, descending: boolean, count = 1) => [
  ...(await engine.ask('sortedRows', { column, descending })).rows.slice(0, count),
];

const COLUMNS = ['label_doubt', 'likely_label', 'outlier_score', 'duplicate_of'];

it('adds columns that sort, color and are saved like any other', async () => {
  expect(engine.state.added.columns).toEqual(COLUMNS);
  expect(await first('label_doubt', true)).toEqual([7]);
  expect(await first('outlier_score', true)).toEqual([20]);
  expect(await first('duplicate_of', false, 2)).toEqual([120, 150]);
  const { cells } = await engine.ask('rows', {
    rows: Uint32Array.of(7),
    first: ['label', 'likely_label'],
    maxColumns: 2,
  });
  expect(cells).toEqual([['b', 'a']]);
  const { values } = await engine.ask('column', { name: 'duplicate_of', as: 'numbers' });
  expect([values[0], values[120], values[150]]).toEqual([NaN, 121, 121]);
  const sent = await engine.ask('computedColumns', { result: shown().id, ids: [] });
  expect(sent.columns.slice(-5, -1).map(({ name }) => name)).toEqual(COLUMNS);
  expect(await saved('all')).toEqual([COLUMNS, ['labels', 'outliers', 'duplicates']]);
});

it('checks an embedded selection by itself, and brings back the whole map’s columns after it', async () => {
  await engine.ask('embedSelection', { result: shown().id, rows: Uint32Array.from(range(130)) });
  await engine.until(({ results }) => results[1]?.status === 'done');
  await check({ kind: 'duplicates' });
  expect(shown().checks[0].summary.sets).toBe(0);
  expect(await first('duplicate_of', false)).toEqual([0]);
  expect(await saved('part')).toEqual([['duplicate_of', ...COLUMNS.slice(0, 3)], ['duplicates']]);
  await engine.ask('discard', { result: shown().id });
  await engine.until(({ results }) => results.length === 1);
  expect(await first('duplicate_of', false)).toEqual([120]);
});

it('says why a check fails, and takes the columns of a dropped one away', async () => {
  await engine.ask('startCheck', { result: shown().id, check: { kind: 'labels', column: 'site' } });
  await engine.until(() => shown().checks.some(({ failure }) => failure));
  expect(shown().checks.find(({ failure }) => failure).failure.message).toMatch(
    /"site" has only the value "same"/,
  );
  await engine.ask('dropCheck', { result: shown().id, kind: 'outliers' });
  await engine.until(() => shown().checks.length === 2);
  expect(engine.state.added.columns).toEqual(['duplicate_of']);
});
