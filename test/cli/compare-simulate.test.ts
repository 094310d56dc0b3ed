import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { BIG_METHODS } from '../../src/contract/options';
import type { ComparisonReport } from '../../src/contract/report';
import { cli, readJson } from '../engine/support/cli';
import {
  largestGap,
  normalRows,
  parseEmbedding,
  principalAxes,
  scratch,
  writeCsv,
} from '../engine/support/data';

const at = scratch();

describe('big-mds compare', () => {
  const rows = normalRows(1500, [9, 5, 2]);
  const source = writeCsv(at('data.csv'), rows);

  it('prints the table, and saves it and the report', { tags: 'slow' }, async () => {
    const { status, stdout } = await cli(
      'compare',
      source,
      '--out',
      at('table.md'),
      '--report',
      at('all.json'),
    );
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /^Method +Error +Seconds.*\nClassical .* reference\nInterpolation +0\.0000 +[\d.]+ +1\.00000 +0\.0000 /,
    );
    expect(readFileSync(at('table.md'), 'utf8')).toMatch(/^\| Divide-and-conquer \|/m);
    const report: ComparisonReport = readJson(at('all.json'));
    expect(report.methods.map(({ method }) => method)).toEqual(BIG_METHODS);
    expect(report.reference.exact).toBe(true);
    expect(largestGap(report.reference.result!.eigenvalues, principalAxes(rows).variances)).toBeLessThan(
      1e-9,
    );
    // Data of rank 3 is recovered on three axes: exactly, except by pivot, which rescales them.
    for (const agreement of report.agreement.flat()) expect(agreement).toBeGreaterThan(0.99);
  });

  it('warns of one failure, and fails only when every method does', async () => {
    const flags = ['--dims', '3', '--links', '2'];
    expect(await cli('compare', source, '--methods', 'fast,pivot', ...flags)).toEqual({
      status: 0,
      stdout: expect.stringMatching(/\nFast +failed: .*links.*\nPivot +\d/),
      stderr: expect.stringContaining('Warning: Fast failed.'),
    });
    expect(await cli('compare', source, '--methods', 'fast', ...flags)).toMatchObject({
      status: 2,
      stdout: '',
    });
  });
});

describe('big-mds simulate', () => {
  const simulate = async (name: string, seed: string) => {
    await cli(
      'simulate',
      '--rows',
      '2e4',
      '--cols',
      '4',
      '--dominant',
      '2',
      '--seed',
      seed,
      '--out',
      at(name),
    );
    return readFileSync(at(name), 'utf8');
  };

  it("writes the paper's variances, fixed by the seed", async () => {
    const [first, same, other] = await Promise.all([
      simulate('a.csv', '1'),
      simulate('b.csv', '1'),
      simulate('c.csv', '2'),
    ]);
    expect([same === first, other === first]).toEqual([true, false]);
    const { header, column } = parseEmbedding(first);
    expect(header).toEqual(['x1', 'x2', 'x3', 'x4']);
    [15, 15, 1, 1].forEach((variance, index) => {
      const squares = column(header[index]).reduce((sum, cell) => sum + Number(cell) ** 2, 0);
      expect(squares / 20_000 / variance).toBeCloseTo(1, 1);
    });
  });
});
