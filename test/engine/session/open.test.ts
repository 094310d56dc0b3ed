import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { cli, readJson } from '../support/cli';
import {
  expectSameAxes,
  largestGap,
  normalRows,
  parseEmbedding,
  principalAxes,
  scratch,
  writeCsv,
} from '../support/data';
import { Engine, openJob } from '../support/engine';

const at = scratch();
const rows = normalRows(600, [9, 5, 2]);
const truth = principalAxes(rows);
const source = writeCsv(at('data.csv'), [[NaN, 1, 1], ...rows]);
const engine = new Engine();

beforeAll(() =>
  cli('run', source, '--method', 'landmark', '--out', at('map.csv'), '--report', at('map.report.json')),
);
afterAll(() => engine.close());

function copyOfMap(name: string, report?: object | string) {
  copyFileSync(at('map.csv'), at(`${name}.csv`));
  const text =
    typeof report === 'object' ? JSON.stringify({ ...readJson(at('map.report.json')), ...report }) : report;
  if (text !== undefined) writeFileSync(at(`${name}.report.json`), text);
  return at(`${name}.csv`);
}

describe('a saved embedding', () => {
  it('opens with what its report knows', async () => {
    const report = readJson(at('map.report.json'));
    const { results, table } = await engine.finish(openJob(at('map.csv')));
    expect(table).toMatchObject({ label: 'label', warnings: [] });
    expect(results).toMatchObject([
      {
        method: 'landmark',
        placed: 600,
        quality: report.quality,
        spectrum: { eigenvalues: report.eigenvalues },
      },
    ]);
    const result = results[0].id;
    expectSameAxes((await engine.points(result, [0, 1, 2])).axes, truth.axes, 1e-5);
    const sample = Array.from((await engine.ask('sample', { result })).rows, (row) => row + 1);
    expect(new Set(sample)).toEqual(new Set(report.sample));
  });

  it('refuses what needs the original data', async () => {
    const result = (await engine.finish(openJob(at('map.csv')))).results[0].id;
    const ask = {
      result,
      row: 1,
      count: 1,
      axes: [0],
      rows: Uint32Array.of(1, 2),
      path: at('x.json'),
      dialect: 'duckdb',
    };
    for (const name of [
      'neighbors',
      'loadings',
      'quality',
      'rowErrors',
      'embedSelection',
      'saveModel',
      'addRows',
      'sql',
    ]) {
      expect((await engine.refusal(name, ask)).message, name).toMatch(/needs the original data/);
    }
  });

  it('saves a selection that opens again', async () => {
    const result = (await engine.finish(openJob(at('map.csv')))).results[0].id;
    const [path, reportPath] = [at('part.csv'), at('part.report.json')];
    await engine.ask('save', { result, path, reportPath, rows: Uint32Array.of(9, 20, 40) });
    const again = (await engine.finish(openJob(path))).results[0];
    expect(again).toMatchObject({ method: 'landmark', placed: 3 });
    const ask = {
      result: again.id,
      path: at('one.csv'),
      reportPath: at('one.report.json'),
      rows: Uint32Array.of(1),
    };
    await engine.ask('save', ask);
    const saved = parseEmbedding(readFileSync(ask.path, 'utf8'));
    expect(saved.header).toEqual(['row', 'id', 'label', 'mds1', 'mds2', 'mds3']);
    expect([saved.column('row'), saved.column('id')]).toEqual([['21'], ['s20']]);
  });

  it.each([
    ['none', undefined, undefined],
    ['cut', '{"version": 1, "ro', /cannot be read/],
    ['newer', { version: 2 }, /version 2.*newer/],
    ['stale', { variances: [1, 1, 1] }, /another embedding/],
  ])('measures the variances when its report is %s', async (name, report, warning) => {
    const { results, table } = await engine.finish(openJob(copyOfMap(name, report)));
    expect(results[0].method).toBeUndefined();
    expect(largestGap(results[0].spectrum!.eigenvalues, truth.variances)).toBeLessThan(1e-8);
    expect(table!.warnings).toEqual(warning ? [{ message: expect.stringMatching(warning) }] : []);
  });

  it('opens from a folder of shards', async () => {
    const [header, ...lines] = readFileSync(at('map.csv'), 'utf8').trimEnd().split('\n');
    mkdirSync(at('folder'));
    writeFileSync(at('folder', 'part2.csv'), [header, ...lines.slice(0, 200), ''].join('\n'));
    writeFileSync(at('folder', 'part10.csv'), [header, ...lines.slice(200), ''].join('\n'));
    copyFileSync(at('map.report.json'), at('folder', 'report.json'));
    const { results } = await engine.finish(openJob(at('folder')));
    expect(results[0].method).toBe('landmark');
    expectSameAxes((await engine.points(results[0].id, [0, 1, 2])).axes, truth.axes, 1e-5);
  });

  it('is told from a source file', async () => {
    expect((await engine.finish(openJob(source))).failure!.message).toMatch(/not a saved embedding/);
  });
});
