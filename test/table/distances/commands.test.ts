// Each shape through the built command line: labels, reports, models and new rows.
import { expect, test } from 'vitest';
import { cli, readJson } from '../../engine/support/cli';
import { file, scratch } from '../support';
import { expectClose, randomDistances, range, textOf } from './support';

const [FITTED, ALL] = [range(8), range(11)];
const NEW = ALL.slice(8);
const D = randomDistances(ALL.length);
const name = (i: number) => `s${i}`;
const similarity = (i: number, j: number) => (1 - D[i][j]).toFixed(4);
const table = (rows: number[], columns: number[], cell: (i: number, j: number) => unknown) =>
  textOf([['', ...columns.map(name)], ...rows.map((i) => [name(i), ...columns.map((j) => cell(i, j))])]);
const triangle = (rows: number[]) =>
  `${rows.length}\n${textOf(
    rows.map((i) => [name(i), ...D[i].slice(0, i)]),
    '\t',
  )}`;
const pairs = (rows: number[], columns: number[], header: string, cell: (i: number, j: number) => unknown) =>
  `a,b,${header}\n${textOf(rows.flatMap((i) => columns.filter((j) => j < i).map((j) => [name(i), name(j), cell(i, j)])))}`;
const halfZero = (i: number, j: number) => (j < i ? D[i][j] : 0);

async function output(...args: string[]) {
  const { status, stdout, stderr } = await cli(...args);
  expect(status, stderr).toBe(0);
  const [header, ...rows] = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const column = (title: string) => rows.map((row) => row[header.indexOf(title)]);
  return { stdout, column, axes: rows.map((row) => row.slice(-3).map(Number)) };
}

const reference = (async () => {
  const model = scratch('model.json');
  const { axes } = await output(
    'run',
    file(table(FITTED, FITTED, (i, j) => D[i][j])),
    '--dims',
    '3',
    '--model',
    model,
  );
  return { axes, placed: (await output('project', model, file(table(NEW, FITTED, (i, j) => D[i][j])))).axes };
})();

test.each([
  ['a triangle', triangle(FITTED), [triangle(ALL), pairs(NEW, FITTED, 'distance', (i, j) => D[i][j])]],
  ['a half of zeros', table(FITTED, FITTED, halfZero), [table(ALL, ALL, halfZero)]],
  [
    'similarities',
    table(FITTED, FITTED, similarity),
    [table(NEW, FITTED, similarity), table(ALL, ALL, similarity)],
  ],
  [
    'pairs',
    pairs(FITTED, FITTED, 'similarity', similarity),
    [
      pairs(NEW, FITTED, 'value', similarity),
      pairs(ALL, ALL, 'value', similarity),
      table(NEW, FITTED, similarity),
    ],
  ],
])('%s', { tags: 'slow' }, async (_, fitted, later) => {
  const { axes, placed } = await reference;
  const [source, report, model] = [file(fitted), scratch('report.json'), scratch('model.json')];
  const metadata = file(
    textOf([['sample', 'site'], ...FITTED.toReversed().map((i) => [name(i), `site${i % 3}`])]),
  );
  const run = await output(
    'run',
    source,
    '--auto',
    '--dims',
    '3',
    '--metadata',
    metadata,
    '--report',
    report,
    '--model',
    model,
  );
  expectClose(run.axes, axes, 1e-9);
  expect(run.column('site')).toEqual(FITTED.map((i) => `site${i % 3}`));
  expect(readJson(report).source.input).toBe('distances');
  expect((await output('run', source, '--repeat', report)).stdout).toBe(run.stdout);
  for (const text of later) {
    const projected = await output('project', model, file(text));
    expect(projected.column('id').slice(-3)).toEqual(NEW.map(name));
    expectClose(projected.axes.slice(-3), placed, 1e-9);
  }
});

test(
  'a new row that lacks a pair is left out, unless the model or an option gives it a value',
  { tags: 'slow' },
  async () => {
    const model = scratch('model.json');
    const source = file(pairs(FITTED, FITTED, 'distance', (i, j) => D[i][j]));
    const later = file(pairs(NEW, FITTED, 'distance', (i, j) => D[i][j]).replace(/s9,s0.*\n/, ''));
    await output('run', source, '--auto', '--dims', '3', '--model', model);
    const { stdout, stderr } = await cli('project', model, later);
    expect([stdout, stderr]).toEqual([
      expect.stringMatching(/s9,,,/),
      expect.stringMatching(/lacks pairs.*--absent/),
    ]);
    const filled = await output('project', model, later, '--absent', String(D[9][0]));
    expectClose(filled.axes, (await reference).placed, 1e-9);
    await output('run', source, '--auto', '--dims', '3', '--model', model, '--absent', String(D[9][0]));
    expect((await output('project', model, later)).stdout).toBe(filled.stdout);
  },
);
