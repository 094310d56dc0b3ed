import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { permanova } from '../../../src';
import { cli, readJson } from '../../engine/support/cli';
import { normalRows, scratch, writeCsv } from '../../engine/support/data';
import { distanceFunction } from '../formulas';
import { cloud, grid, normals } from '../support';

const at = scratch();
const cycle = (count: number, groups: number) => Array.from({ length: count }, (_, i) => i % groups);

function literalF(rows, by, metric) {
  const distance = distanceFunction(metric, rows);
  const squares = (some) =>
    some.reduce((sum, a, i) => some.slice(0, i).reduce((more, b) => more + distance(a, b) ** 2, sum), 0) /
    some.length;
  const groups = [...new Set(by)].map((group) => rows.filter((_, i) => by[i] === group));
  const within = groups.reduce((sum, group) => sum + squares(group), 0);
  return (squares(rows) - within) / (groups.length - 1) / (within / (rows.length - groups.length));
}

describe('PERMANOVA', () => {
  it.each(['manhattan', 'cosine'] as const)(
    'follows its definition under %s, across strips and without unlabeled rows',
    async (metric) => {
      const rows = cloud(301, 5);
      const by = cycle(301, 4).map((group, i) => (i % 50 === 9 ? null : group));
      const {
        permanova: whole,
        pairs,
        unlabeledRows,
        warnings,
      } = await permanova(rows, { by, metric, permutations: 19 });
      const among = (groups) => [
        rows.filter((_, i) => groups.includes(by[i])),
        by.filter((group) => groups.includes(group)),
      ];
      expect(whole.f).toBeCloseTo(literalF(...among([0, 1, 2, 3]), metric), 9);
      expect(pairs[4]).toMatchObject({
        a: '1',
        b: '3',
        f: expect.closeTo(literalF(...among([1, 3]), metric), 9),
      });
      expect([unlabeledRows, warnings]).toEqual([6, [expect.stringContaining('Left out 6 rows')]]);
    },
  );

  it(
    'gives the same from a matrix of distances as by the shortcut, and on any number of threads',
    { tags: 'slow' },
    async () => {
      const rows = normalRows(1100, [3, 2, 1, 1, 1, 1]);
      const request = { by: cycle(1100, 3), permutations: 1100 };
      const byMeans = await permanova(rows, { ...request, threads: 1 });
      const distances = rows.map((a) => rows.map((b) => Math.hypot(...a.map((x, j) => x - b[j]))));
      const [one, two] = await Promise.all(
        [1, 2].map((threads) => permanova(distances, { ...request, input: 'distances', threads })),
      );
      expect([two.permanova, two.dispersion, two.pairs]).toEqual([one.permanova, one.dispersion, one.pairs]);
      expect([one.permanova.p, one.dispersion.p, one.pairs[2].p]).toEqual([
        byMeans.permanova.p,
        byMeans.dispersion.p,
        byMeans.pairs[2].p,
      ]);
      expect([one.permanova.f, one.dispersion.f]).toEqual([
        expect.closeTo(byMeans.permanova.f, 9),
        expect.closeTo(byMeans.dispersion.f, 6),
      ]);
    },
  );

  it('has uniform p-values under a true null, also within blocks that differ', { tags: 'slow' }, async () => {
    const trials = 200;
    const strata = Array.from({ length: 36 }, (_, i) => Math.floor(i / 12));
    // The first group is common in the first block and rare in the last.
    const by = strata.map((block, i) => +(i % 12 >= 10 - 4 * block));
    const found = { plain: [], dispersion: [], blocked: [], unblocked: [] };
    for (let seed = 1; seed <= trials; seed++) {
      const normal = normals(seed);
      const rows = grid(36, 4, () => normal());
      const shifted = rows.map((row, i) => row.map((value) => value + 2 * strata[i]));
      const request = { by, metric: 'manhattan', permutations: 99, seed, threads: 1 } as const;
      const plain = await permanova(rows, request);
      found.plain.push(plain.permanova.p);
      found.dispersion.push(plain.dispersion.p);
      found.blocked.push((await permanova(shifted, { ...request, strata })).permanova.p);
      if (seed <= 5) found.unblocked.push((await permanova(shifted, request)).permanova.p);
    }
    // Kolmogorov and Smirnov's statistic, against its 1% point.
    const gap = (values) =>
      Math.max(...values.toSorted((a, b) => a - b).map((p, i) => Math.abs(p - (i + 0.5) / trials)));
    for (const values of [found.plain, found.dispersion, found.blocked])
      expect(gap(values)).toBeLessThan(1.63 / Math.sqrt(trials));
    expect(Math.max(...found.unblocked)).toBeLessThan(0.05);
  });

  it('says when unequal dispersion may be the cause', async () => {
    const by = cycle(120, 2);
    const rows = normalRows(120, [1, 1, 1]);
    const conclusionFor = async (change) =>
      (
        await permanova(
          rows.map((row, i) => row.map((x) => (by[i] ? change(x) : x))),
          { by },
        )
      ).conclusion;
    expect(await conclusionFor((x) => 3 * x + 2)).toMatch(
      /differ, and explain .* unequal dispersion may be the cause/,
    );
    expect(await conclusionFor((x) => x + 2)).toMatch(/do not clearly differ in spread/);
    expect(await conclusionFor((x) => x)).toMatch(/no clear difference/);
  });

  it('gives no figure where there is none to give', async () => {
    const test = await permanova(
      [
        [0, 0],
        [0, 0],
        [1, 1],
        [1, 1],
      ],
      { by: ['a', 'a', 'b', 'b'] },
    );
    expect(test).toMatchObject({ permanova: { f: null, r2: 1 }, dispersion: { f: null, p: null } });
    expect(test.permanova.p).toBeCloseTo(1 / 3, 1);
  });

  it('leaves a group of one out of the test of dispersion', async () => {
    const [rows, by] = [normalRows(21, Array(30).fill(1)), [...cycle(20, 2), 'lone']];
    const test = await permanova(rows, { by });
    expect(test.dispersion.f).toBeCloseTo(
      (await permanova(rows.slice(0, 20), { by: by.slice(0, 20) })).dispersion.f,
      9,
    );
    expect([test.dispersion.p > 0.05, test.warnings[0]]).toEqual([
      true,
      expect.stringContaining('one row: "lone"'),
    ]);
  });

  it.each([
    [{ by: cycle(6, 2) }, 2 / 20],
    [{ by: [0, 0, 1, 1, 1, 1] }, 1 / 15],
    [{ by: cycle(6, 3) }, 6 / 90],
    [{ by: cycle(6, 2), strata: [0, 0, 1, 1, 2, 2] }, 2 / 8],
  ])('says that %j has too few rows for any result', async (request, least) => {
    const rows = normalRows(6, [1, 1]).map((row, i) => row.map((x) => x + 100 * request.by[i]));
    const test = await permanova(rows, { ...request, permutations: 9999 });
    expect([test.leastP, test.permanova.p]).toEqual([expect.closeTo(least, 5), expect.closeTo(least, 1.5)]);
    expect(test.conclusion).toContain('too few rows');
  });

  it('leaves out a pair that shares no block', async () => {
    const strata = cycle(24, 2);
    const by = strata.map((block, i) => (i < 12 ? 'both' : block ? 'odd' : 'even'));
    const { pairs, warnings } = await permanova(cloud(24, 3), { by, strata });
    expect(pairs.map(({ a, b }) => `${a} ${b}`)).toEqual(['both even', 'both odd']);
    expect(warnings).toContain('Left out 1 pair of groups that no shuffle can mix.');
  });

  it('warns when the groups differ in sequencing depth', async () => {
    const [normal, by] = [normals(3), cycle(30, 2)];
    const warningsAt = async (depth) =>
      (
        await permanova(
          grid(30, 12, (i) => Math.round((by[i] ? depth : 50) * Math.exp(normal() / 3))),
          { by, metric: 'bray-curtis' },
        )
      ).warnings;
    expect(await warningsAt(500)).toEqual([expect.stringMatching(/totals differ by group.*sequencing/)]);
    expect(await warningsAt(60)).toEqual([]);
  });

  it.each([
    [{ by: Array(9).fill('a') }, /9 rows in 1 group/],
    [{ by: cycle(9, 9) }, /more rows than groups/],
    [{ by: [1, 2] }, /a label for each of the 9 rows/],
    [{ by: cycle(9, 3), strata: cycle(9, 3) }, /tests nothing/],
    [{ by: cycle(9, 3), permutations: 0 }, /`permutations` is 0/],
  ])('refuses %j', (request, message) => expect(permanova(cloud(9, 3), request)).rejects.toThrow(message));

  it(
    'states its limit without a shortcut, has none with one, and can be cancelled',
    { tags: 'slow' },
    async () => {
      const [rows, by] = [normalRows(15_001, [1, 2]), cycle(15_001, 2)];
      await expect(permanova(rows, { by, metric: 'manhattan' })).rejects.toThrow('at most 15,000 rows');
      expect((await permanova(rows, { by, permutations: 9 })).testedRows).toBe(15_001);
      const control = new AbortController();
      const onProgress = ({ label }) => label === 'Shuffling groups' && control.abort(new Error('Enough.'));
      await expect(
        permanova(rows, { by, permutations: 999_999, signal: control.signal, onProgress }),
      ).rejects.toThrow('Enough.');
    },
  );
});

it(
  'big-mds permanova takes groups from metadata or from a numeric column, which is then no feature',
  { tags: 'slow' },
  async () => {
    const rows = normalRows(40, [1, 1]).map((row, i) => [...row, 100 * (i % 2)]);
    const path = writeCsv(at('table.csv'), rows);
    writeFileSync(
      at('meta.csv'),
      `id,diet\n${rows.map((_, i) => `s${39 - i},${i % 2 ? 'meat' : 'plants'}\n`).join('')}`,
    );
    const { stdout } = await cli('permanova', path, '--by', 'diet', '--metadata', at('meta.csv'));
    expect(stdout).toMatch(/^The 2 groups of "diet" differ.*p = 0.001[^]*\nmeat +20 /);
    await cli('permanova', path, '--by', 'c3', '--report', at('report.json'));
    const report = readJson(at('report.json'));
    expect(report.columns).toEqual(['c1', 'c2']);
    expect(report.permanova.f).toBeCloseTo(
      literalF(
        rows.map((row) => row.slice(0, 2)),
        cycle(40, 2),
        'euclidean',
      ),
      9,
    );
    expect((await cli('permanova', path, '--by', 'nothing')).stderr).toContain('"nothing"');
  },
);
