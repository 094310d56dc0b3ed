import { randomBytes } from 'node:crypto';
import { existsSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { cli } from '../engine/support/cli';
import { largestGap, normalRows, scratch, writeCsv } from '../engine/support/data';
import { readPage } from '../support/page-file';

const at = scratch();
const source = writeCsv(at('rows.csv'), normalRows(200, [4, 2, 1]));
const html = at('rows.html');
const namesIn = (path: string) => readPage(path).state.table.columns.map(({ name }) => name);

it(
  'writes a page with the layout and the groups that it saves, and says what went in',
  { tags: 'slow' },
  async () => {
    const { stdout, stderr } = await cli(
      'run',
      source,
      '--layout',
      'stress',
      '--find-groups',
      '--html',
      html,
    );
    expect(stderr).toMatch(
      /Saved a web page of .*B as .*rows.html, with the columns "found_group", "id", "label"\./,
    );
    const [header, ...lines] = stdout
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    const saved = (name: string) => lines.map((cells) => Number(cells[header.indexOf(name)]));
    const page = readPage(html);
    const { axes } = await page.ask('points', {
      result: page.state.results[0].layouts[0].id,
      axes: [1],
      from: 0,
      limit: 200,
    });
    expect(largestGap(axes[0], saved('layout2'))).toBeLessThan(1e-5);
    const groups = await page.ask('names', { column: 'found_group', rows: Uint32Array.from(range(200)) });
    expect(groups.map(parseFloat)).toEqual(saved('found_group'));
    expect(page.mentions(at(''))).toEqual([]);
  },
);

it('writes the checks into the page', async () => {
  const { stdout } = await cli('run', source, '--check-labels', 'label', '--find-outliers', '--html', html);
  const [header, ...lines] = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const scores = lines.map((cells) => Number(cells[header.indexOf('outlier_score')]));
  const page = readPage(html);
  expect(page.state.added.columns).toEqual(['label_doubt', 'likely_label', 'outlier_score']);
  expect(page.state.results[0].checks.map(({ summary }) => summary.kind)).toEqual(['labels', 'outliers']);
  const { rows } = await page.ask('sortedRows', { column: 'outlier_score', descending: true });
  expect([...rows]).toEqual(range(200).sort((a, b) => scores[b] - scores[a]));
});

it('leaves out columns of paths, but not sentences of which one begins like a path', async () => {
  const lines = normalRows(50, [2, 1]).map((values, row) => [
    row ? `tool number ${row}` : '/usr/bin/env finds programs',
    `C:\\scans\\${row}.tif`,
    row ? `note ${row}` : join(homedir(), 'notes', 'first.txt'),
    ...values,
  ]);
  writeFileSync(at('paths.csv'), ['text,scan,note,a,b', ...lines].join('\n'));
  const { stderr } = await cli('run', at('paths.csv'), '--html', html);
  expect(stderr).toContain('It lacks the columns "scan", "note", for holding paths');
  expect(namesIn(html)).toEqual(['text']);
});

it('takes just the columns that are named', { tags: 'slow' }, async () => {
  await cli('run', source, '--html', html, '--html-columns', 'c2,label');
  expect(namesIn(html)).toEqual(['label', 'c2']);
  await cli('compare', source, '--methods', 'pivot', '--html', html, '--html-columns', '');
  expect(namesIn(html)).toEqual([]);
  expect(readPage(html).state.results.map(({ method }) => method)).toEqual(['classical', 'pivot']);
});

it.each([
  [['--html', at('other.csv')], 'must end in .html'],
  [['--html', at('absent/other.html')], 'does not exist'],
  [['--html-columns', 'label'], '--html-columns needs --html'],
  [
    ['--html', at('other.html'), '--html-columns', 'lable'],
    'has no column "lable" for the page. It has "id", "label"',
  ],
])('refuses %j', async (flags, message) => {
  const { status, stderr } = await cli('run', source, ...flags);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(existsSync(at('other.html'))).toBe(false);
});

it(
  'leaves out a column that could not be mailed, and refuses it past the limit',
  { tags: 'slow' },
  async () => {
    const lines = normalRows(4000, [2, 1]).map((values, row) => [
      `k${row % 3}`,
      randomBytes(20_000).toString('base64'),
      ...values,
    ]);
    writeFileSync(at('long.csv'), ['label,blob,a,b', ...lines].join('\n'));
    const run = (...flags: string[]) =>
      cli('run', at('long.csv'), '--out', at('long.mds.csv'), '--html', ...flags);
    expect((await run(html)).stderr).toContain('It lacks the column "blob", which would take it past 25 MB.');
    expect(namesIn(html)).toEqual(['label']);
    const { status, stderr } = await run(at('other.html'), '--html-columns', 'label,blob');
    expect([status, existsSync(at('other.html'))]).toEqual([2, false]);
    expect(stderr).toMatch(/the limit is 100 MB\. Leave out the column "blob" \(10\d\.\d MB\)\./);
  },
);

it('keeps a million rows with a label and ten axes within 25 MB', { tags: 'slow' }, async () => {
  const lines = normalRows(1e6, range(10, 0, -1)).map(
    (values, row) => `k${(row * row) % 19},${values.map((own) => own.toFixed(4))}`,
  );
  writeFileSync(at('million.csv'), [`label,${range(10).map((axis) => `x${axis}`)}`, ...lines].join('\n'));
  await cli('run', at('million.csv'), '--out', at('million.mds.parquet'), '--html', html);
  expect(statSync(html).size).toBeLessThan(25e6);
  expect([namesIn(html), readPage(html).state.results[0]]).toMatchObject([
    ['label'],
    { dims: 10, placed: 1e6 },
  ]);
});
