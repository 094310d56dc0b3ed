import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { embed } from '../../src';
import { cli, readJson } from '../engine/support/cli';
import { parseEmbedding, scratch } from '../engine/support/data';
import { upTo } from '../mds/formulas';
import { clustered, euclidean, nearest } from '../mds/layout/support';
import { grid, normals, uniforms } from '../mds/support';

const path = scratch();
const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 5));

describe('doubtful labels', () => {
  function byTheFormula(rows: number[][], labels: string[], row: number) {
    const votes = new Map([...new Set(labels)].map((label) => [label, 0]));
    const total = upTo(15).reduce((sum, rank) => sum + 1 / (rank + 1), 0);
    nearest(rows, row, 15).forEach((other, rank) =>
      votes.set(labels[other], votes.get(labels[other]) + 1 / (rank + 1) / total),
    );
    const [best, share] = [...votes]
      .filter(([label]) => label !== labels[row])
      .sort((a, b) => b[1] - a[1])[0];
    const doubt = +(share - votes.get(labels[row])).toFixed(9);
    return { doubt, likely: doubt > 0 ? best : labels[row] };
  }

  it.each([1, 2, 3])(
    'are as the formula gives them, with copies among the rows, for seed %i',
    async (seed) => {
      const uniform = uniforms(seed);
      const picks = [...upTo(120), ...upTo(60).map(() => Math.floor(120 * uniform() ** 4))];
      const distinct = clustered(120, 5, 3, 1, seed);
      const own = upTo(120).map((row) => `class ${uniform() < 0.1 ? 3 : row % 3}`);
      const [rows, labels] = [picks.map((row) => distinct[row]), picks.map((row) => own[row])];
      const { labelDoubt, likelyLabel, report } = await embed(rows, { checkLabels: labels });
      const expected = upTo(180).map((row) => byTheFormula(rows, labels, row));
      expect([...labelDoubt]).toEqual(near(expected.map(({ doubt }) => doubt)));
      expect(likelyLabel).toEqual(expected.map(({ likely }) => likely));
      const doubtful = expected.filter(({ doubt }) => doubt > 0).length;
      expect(report.checks).toEqual([{ kind: 'labels', column: null, labeled: 180, doubtful }]);
    },
  );

  it('single out the odd one among equal rows, and suggest a label where there is none', async () => {
    const rows = upTo(90).map((row) => [row % 3, (row % 3) ** 2]);
    const labels = upTo(90)
      .map((row) => row % 3)
      .with(4, 2)
      .with(5, null);
    const { labelDoubt, likelyLabel } = await embed(rows, { checkLabels: labels });
    expect([labelDoubt[4], labelDoubt[5], labelDoubt[0]]).toEqual([
      expect.closeTo(1),
      NaN,
      expect.closeTo(-1),
    ]);
    expect(likelyLabel).toEqual(upTo(90).map((row) => `${row % 3}`));
  });
});

describe('outliers', () => {
  it('are scored as the formula has it', async () => {
    const rows = clustered(150, 6, 3, 4);
    const lists = upTo(150).map((row) => nearest(rows, row, 15));
    const means = lists.map((list, row) => mean(list.map((other) => euclidean(rows[row], rows[other]))));
    const expected = lists.map(
      (list, row) => means[row] / list.map((j) => means[j]).sort((a, b) => a - b)[7],
    );
    expect([...(await embed(rows, { findOutliers: true })).outlierScore]).toEqual(near(expected));
  });

  it.each([600, 9000])(
    'come first among %i rows in dense and loose clusters, with duplicates',
    async (size) => {
      const normal = normals(3);
      const spread = [0.1, 1, 4];
      const rows = grid(
        size,
        12,
        (i, j) => 100 * +(j === i % 3) + (i < 9 ? 5 : 1) * spread[i % 3] * normal(),
      );
      const heaps = upTo(80).map((i) => (i < 40 ? rows[20] : rows[22].map((x) => x + 1e-6 * normal())));
      const { outlierScore } = await embed([...rows, ...heaps], { findOutliers: true });
      expect(Math.min(...outlierScore.subarray(0, 9))).toBeGreaterThan(Math.max(...outlierScore.subarray(9)));
    },
  );
});

describe('duplicates', () => {
  const setsOf = async (rows: number[][], options = {}) => [
    ...(await embed(rows, { findDuplicates: true, ...options })).duplicateOf,
  ];

  it.each([
    [300, 20, 0.01],
    [9000, 20, 0.01],
    [3500, 200, 0.01],
    [9000, 3, 1e-5],
  ])('are found in sets of any size among %i rows of %i columns', async (size, columns, noise) => {
    const normal = normals(5);
    const rows = grid(size, columns, normal);
    const blurred = (row: number) => rows[row].map((value) => value + noise * normal());
    const origins = [3, 8, 8, ...upTo(50).fill(11), ...upTo(200).fill(17)];
    const copies = origins.map((row, i) => (row === 11 || i === 1 ? rows[row] : blurred(row)));
    expect(await setsOf([...rows, ...copies])).toEqual([
      ...upTo(size).map((row) => (origins.includes(row) ? row + 1 : NaN)),
      ...origins.map((row) => row + 1),
    ]);
  });

  it('are found where they are most of the rows', async () => {
    const normal = normals(2);
    const rows = grid(500, 10, (i) => (i < 400 ? 1e-4 : 1) * normal());
    expect(await setsOf(rows)).toEqual(upTo(500).map((row) => (row < 400 ? 1 : NaN)));
  });

  it.each([
    [40, 20, 0, 'euclidean'],
    [300, 30, 50, 'euclidean'],
    [25, 40, 10, 'manhattan'],
  ])('are found in %i sets of %i, beside only %i other rows', async (sets, copies, others, metric) => {
    const normal = normals(4);
    const origins = grid(sets + others, 8, normal);
    const originOf = (row: number) => (row < others ? row : others + ((row - others) % sets));
    const rows = grid(others + sets * copies, 8, (i, j) => origins[originOf(i)][j] + 1e-3 * normal());
    expect(await setsOf(rows, { metric })).toEqual(
      rows.map((_, row) => (row < others ? NaN : originOf(row) + 1)),
    );
  });

  it('are not taken for many clusters that lie well apart', async () => {
    const normal = normals(6);
    const centers = grid(30, 8, () => 20 * normal());
    const rows = grid(1500, 8, (i, j) => centers[i % 30][j] + normal());
    expect((await setsOf(rows)).filter(Number.isFinite)).toEqual([]);
  });

  it.each([1, 2, 5, 30])('are not found by chance in %i columns, nor in a dense cluster', async (columns) => {
    const normal = normals(columns);
    const rows = grid(
      3000,
      columns,
      (i) => 50 * (i % 3) + (columns > 2 ? [0.15, 1, 3][i % 3] : 1) * normal(),
    );
    expect((await setsOf(rows)).filter(Number.isFinite)).toEqual([]);
  });

  it('follow the metric, and may be all rows', async () => {
    const rows = clustered(40, 6, 1, 0);
    const longer = [...rows, rows[6].map((value) => 3 * value)];
    expect((await setsOf(longer, { metric: 'cosine' })).filter(Number.isFinite)).toEqual([7, 7]);
    expect((await setsOf(longer)).filter(Number.isFinite)).toEqual([]);
    expect(await setsOf(upTo(6).map(() => rows[0]))).toEqual(upTo(6).fill(1));
  });
});

describe('run with checks', () => {
  function write(name: string, rows: number[][], dose: (row: number) => unknown) {
    const lines = rows.map((row, i) => [dose(i), ...row.map((value) => (isNaN(value) ? '' : value))].join());
    writeFileSync(path(name), ['Dose,a,b,c,d', ...lines, ''].join('\n'));
    return path(name);
  }
  const some = clustered(60, 4, 2, 20);
  const rows = [[NaN, 1, 1, 1], ...some, some[4], [500, 0, 0, 0]];
  const file = write('rows.csv', rows, (row) => (row === 9 ? 2.5 : 2.5 + 1000 * (row % 2)));
  const all = ['--check-labels', 'dose', '--find-outliers', '--find-duplicates'];

  it(
    'adds their columns, keeps the label out of the features, and is repeated from its report',
    { tags: 'slow' },
    async () => {
      const { stdout, stderr } = await cli('run', file, ...all, '--find-groups', '--report', path('r.json'));
      const { header, column } = parseEmbedding(stdout);
      expect(header.slice(-5).join()).toBe('found_group,label_doubt,likely_label,outlier_score,duplicate_of');
      const highest = (name: string) =>
        column(name)
          .map(Number)
          .indexOf(Math.max(...column(name).map(Number)));
      expect([highest('outlier_score'), Number(column('label_doubt')[9])]).toEqual([62, expect.closeTo(1)]);
      expect([column('Dose')[9], column('likely_label')[9]]).toEqual(['2.5', '1002.5']);
      expect(column('duplicate_of')).toEqual(upTo(63).map((row) => (row === 5 || row === 61 ? '6' : '')));
      expect(header.slice(-4).map((name) => column(name)[0])).toEqual(['', '', '', '']);
      expect(stderr).toContain(
        'Found 1 set of duplicates with 2 rows, of which 1 is equal to an earlier row.',
      );
      expect(readJson(path('r.json'))).toMatchObject({
        columns: ['a', 'b', 'c', 'd'],
        options: { checkLabels: 'Dose', findOutliers: true, findDuplicates: true },
        checks: [
          { column: 'Dose', labeled: 62 },
          { kind: 'outliers' },
          { sets: 1, rows: 2, exact: 1, largest: 2 },
        ],
      });
      expect((await cli('run', file, '--repeat', path('r.json'))).stdout).toBe(stdout);
    },
  );

  it.each([
    ['too few rows', some.slice(0, 3), (row) => row % 2, 'needs at least 5 rows, but the map has 3'],
    ['one label', some, () => 'low', 'The column "Dose" has only the value "low"'],
    ['no classes', some, (row) => row / 7, 'has 60 different values in 60 rows'],
    ['equal rows', some.map(() => some[0]), (row) => row % 2, 'needs rows that differ, but all 60 are equal'],
  ])('refuses %s', async (name, given, dose, message) => {
    await expect(embed(write(`${name}.csv`, given, dose), { checkLabels: 'Dose' })).rejects.toThrow(message);
  });

  it('refuses a column that is not there, and a list of the wrong length', async () => {
    const { status, stderr } = await cli('run', file, '--check-labels', 'class');
    expect([status, stderr]).toEqual([2, expect.stringContaining('no scalar column "class"')]);
    await expect(embed(some, { checkLabels: [1, 2] })).rejects.toThrow('a label for each of the 60 rows');
  });
});
