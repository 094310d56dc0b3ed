import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { embed } from '../../src';
import { cli, readJson } from '../engine/support/cli';
import { normalRows, parseEmbedding, scratch, writeCsv } from '../engine/support/data';

const path = scratch();
const rows = normalRows(60, [4, 3, 2, 2, 1]);
const file = writeCsv(path('rows.csv'), rows);

describe('run --layout', () => {
  it('adds its columns after the axes, which stay as they were', { tags: 'slow' }, async () => {
    const plain = parseEmbedding((await cli('run', file)).stdout);
    const { stdout, stderr } = await cli(
      'run',
      file,
      '--layout',
      'nonmetric',
      '--layout-dims',
      '3',
      '--model',
      path('m.json'),
    );
    const saved = parseEmbedding(stdout);
    expect(saved.header).toEqual([...plain.header, 'layout1', 'layout2', 'layout3']);
    expect(saved.axes).toEqual(plain.axes);
    expect(stderr).toMatch(/Non-metric layout on 3 axes in .* s, with a stress-1 of 0\.\d{4}\./);
    expect(stderr).toContain('The model places rows on the MDS axes, not on the layout.');
    const { layout } = await embed(rows, { layout: 'nonmetric', layoutDims: 3 });
    expect(saved.column('layout3').map(Number)).toEqual([...layout[2]]);
  });

  it('is reported, and repeated from the report', { tags: 'slow' }, async () => {
    const first = await cli(
      'run',
      file,
      '--layout',
      'neighbors',
      '--layout-frame',
      '20',
      '--report',
      path('r.json'),
    );
    const { layout, options, seconds } = readJson(path('r.json'));
    expect(layout).toMatchObject({ kind: 'neighbors', dims: 2, frame: 20, stopped: false, pairs: 1770 });
    expect(layout.neighborhoodPreservation).toBeGreaterThan(0.5);
    expect(options).toMatchObject({ layout: 'neighbors', layoutDims: 2, layoutFrame: 20 });
    expect(seconds.layout).toBeGreaterThan(0);
    expect((await cli('run', file, '--repeat', path('r.json'))).stdout).toBe(first.stdout);
    const without = await cli(
      'run',
      file,
      '--repeat',
      path('r.json'),
      '--layout',
      'none',
      '--report',
      path('n.json'),
    );
    expect(without.stdout).toBe((await cli('run', file)).stdout);
    expect(readJson(path('n.json'))).toMatchObject({ layout: null, seconds: { layout: 0 } });
  });

  it("keeps the user's own column layout1", async () => {
    writeFileSync(path('own.csv'), readFileSync(file, 'utf8').replace('label', 'layout1'));
    const { stdout } = await cli('run', path('own.csv'), '--layout', 'stress');
    expect(parseEmbedding(stdout).column('input_layout1').slice(0, 2)).toEqual(['red', 'green']);
  });

  it('refuses the options of a layout without one', async () => {
    const { status, stderr } = await cli('run', file, '--layout-dims', '3');
    expect([status, stderr]).toEqual([2, expect.stringContaining('--layout-dims needs --layout:')]);
  });

  it("refuses a frame for a layout that has none, unless it is a repeated report's", async () => {
    const { status, stderr } = await cli('run', file, '--layout', 'stress', '--layout-frame', '20');
    expect([status, stderr]).toEqual([2, expect.stringContaining('The stress layout has no frame.')]);
    const report = 'test/engine/fixtures/v1/points.layout.report.json';
    const repeated = await cli(
      'run',
      'test/engine/fixtures/v1/points.csv',
      '--repeat',
      report,
      '--layout',
      'stress',
    );
    expect(repeated.status).toBe(0);
  });

  it('refuses too many rows before it computes', async () => {
    writeFileSync(path('long.csv'), `a,b\n${'1.5,2\n2,0.5\n'.repeat(1_000_001)}`);
    const { status, stderr } = await cli(
      'run',
      path('long.csv'),
      '--layout',
      'stress',
      '--out',
      path('long.mds.csv'),
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining('takes at most 2,000,000 rows')]);
    expect(stderr).not.toContain('placed');
    expect(existsSync(path('long.mds.csv'))).toBe(false);
  });
});
