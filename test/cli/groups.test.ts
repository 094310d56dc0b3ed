import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { embed } from '../../src';
import { cli, readJson } from '../engine/support/cli';
import { normalRows, parseEmbedding, scratch, writeCsv } from '../engine/support/data';

const path = scratch();
const spread = [1, 1, 1, 1, 1, 1];
/** Clusters of 30, 19 and 10 rows, after one that is skipped. */
const clusterOf = (row: number) => (row < 11 ? 3 : row < 41 ? 1 : 2);
const rows = normalRows(60, spread).map((row, i) => row.map((x) => (i ? x + 9 * clusterOf(i) : NaN)));
const expected = rows.map((_, row) => (row ? String(clusterOf(row)) : ''));
const file = writeCsv(path('rows.csv'), rows);

describe('run --find-groups', () => {
  it('adds its column last, says what it found, and reports it', async () => {
    const { stdout, stderr } = await cli(
      'run',
      file,
      '--find-groups',
      '--layout',
      'neighbors',
      '--report',
      path('r.json'),
    );
    const saved = parseEmbedding(stdout);
    expect(saved.header.slice(-3)).toEqual(['layout1', 'layout2', 'found_group']);
    expect(saved.column('found_group')).toEqual(expected);
    expect(stderr).toMatch(/\nFound 3 groups of 10 to 30 rows in [\d.]+ s\.\n/);
    const { groups, options, seconds } = readJson(path('r.json'));
    expect(groups).toMatchObject({ detail: 50, count: 3, sizes: [30, 19, 10] });
    expect(options).toMatchObject({ findGroups: true, groupDetail: 50 });
    expect(seconds.groups).toBeGreaterThan(0);
  });

  it('is repeated from the report, or switched off', { tags: 'slow' }, async () => {
    const first = await cli('run', file, '--find-groups', '--group-detail', '80', '--report', path('f.json'));
    expect(readJson(path('f.json')).groups.count).toBeGreaterThan(3);
    expect((await cli('run', file, '--repeat', path('f.json'))).stdout).toBe(first.stdout);
    const without = await cli(
      'run',
      file,
      '--repeat',
      path('f.json'),
      '--no-find-groups',
      '--report',
      path('n.json'),
    );
    expect(parseEmbedding(without.stdout).header).not.toContain('found_group');
    expect(readJson(path('n.json'))).not.toHaveProperty('groups');
  });

  it("keeps the user's own column found_group", async () => {
    writeFileSync(path('own.csv'), readFileSync(file, 'utf8').replace('label', 'found_group'));
    const saved = parseEmbedding((await cli('run', path('own.csv'), '--find-groups')).stdout);
    expect(saved.column('input_found_group').slice(0, 2)).toEqual(['red', 'green']);
    expect(saved.column('found_group')).toEqual(expected);
  });

  it('refuses a detail without it', async () => {
    const { status, stderr } = await cli('run', file, '--group-detail', '20');
    expect([status, stderr]).toEqual([2, 'Error: --group-detail needs --find-groups.\n']);
  });
});

describe('the option findGroups', () => {
  it('gives the numbers of the saved column', async () => {
    const { groups } = await embed(rows, { findGroups: true });
    expect([...groups]).toEqual(expected.map((cell) => Number(cell || NaN)));
    expect(await embed(rows)).not.toHaveProperty('groups');
  });

  it(
    'gives the same groups on any number of threads, and others with another seed',
    { tags: 'slow' },
    async () => {
      const noise = normalRows(8000, [3, 2, 1]);
      const groupsWith = async (options) =>
        (await embed(noise, { findGroups: true, ...options })).groups.join();
      const alone = await groupsWith({ threads: 1 });
      expect(await groupsWith({ threads: 3 })).toBe(alone);
      expect(await groupsWith({ threads: 1, seed: 2 })).not.toBe(alone);
    },
  );

  it('ends with the reason of its signal', async () => {
    const stop = new AbortController();
    const onProgress = ({ label }) => label === 'Finding groups' && stop.abort(new Error('enough'));
    await expect(embed(rows, { findGroups: true, signal: stop.signal, onProgress })).rejects.toThrow(
      'enough',
    );
  });
});

describe('the option neighborAxes', () => {
  // Two clusters lie apart on the first axis, and two others, across those, on the second.
  const crossed = normalRows(80, [0.3, 0.3, 0.3]).map(([x, y, z], i) => [
    x + 30 * (i % 2),
    y + 9 * (i & 2),
    z,
  ]);
  const sizesWith = async (options) =>
    (await embed(crossed, { findGroups: true, groupDetail: 0, ...options })).report.groups.sizes;

  it('finds what the first axes show, and no more', async () => {
    expect(await sizesWith({})).toEqual([20, 20, 20, 20]);
    expect(await sizesWith({ neighborAxes: 0 })).toEqual([20, 20, 20, 20]);
    expect(await sizesWith({ neighborAxes: 1 })).toEqual([40, 40]);
    expect(await sizesWith({ neighborAxes: 2, dims: 1 })).toEqual([20, 20, 20, 20]);
  });

  it.each(['euclidean', 'manhattan'])('is as finding groups on the exact axes, by %s', async (metric) => {
    const noise = normalRows(400, [3, 2, 2, 1, 1, 1]).with(
      3,
      spread.map(() => NaN),
    );
    const { axes } = await embed(noise, { metric, method: 'classical', dims: 3 });
    const onAxes = await embed(
      noise.map((_, row) => axes.map((axis) => axis[row])),
      { findGroups: true },
    );
    const found = await embed(noise, { metric, dims: 2, neighborAxes: 3, findGroups: true });
    expect(found.groups).toEqual(onAxes.groups);
    expect(found.axes).toEqual((await embed(noise, { metric, dims: 2 })).axes);
  });

  it('is reported and repeated, also beyond the axes that the data has', { tags: 'slow' }, async () => {
    const flags = ['--layout', 'neighbors', '--neighbor-axes', '50', '--report', path('a.json')];
    const first = await cli('run', file, ...flags);
    expect(readJson(path('a.json'))).toMatchObject({
      options: { neighborAxes: 50 },
      layout: { neighborAxes: 50 },
    });
    const again = await cli('run', file, '--repeat', path('a.json'));
    expect([again.stdout, again.stderr]).toEqual([first.stdout, expect.not.stringContaining('otherwise')]);
  });
});

it(
  'says that the layout and the groups of an earlier report are now computed otherwise',
  { tags: 'slow' },
  async () => {
    await cli('run', file, '--layout', 'neighbors', '--find-groups', '--report', path('old.json'));
    writeFileSync(path('old.json'), readFileSync(path('old.json'), 'utf8').replace(/,\s*"revision": 2/g, ''));
    const stderrWith = async (...flags: string[]) =>
      (await cli('run', file, '--repeat', path('old.json'), ...flags)).stderr;
    expect(await stderrWith()).toMatch(
      /layout is now computed otherwise.*\n.*Groups are now found otherwise/,
    );
    expect(await stderrWith('--layout', 'none', '--no-find-groups')).not.toContain('otherwise');
  },
);
