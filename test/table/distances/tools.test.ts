import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeWithSharedData, sharedFile } from '../../support/shared-data';
import { read } from '../support';
import { expectClose, fixture, range } from './support';

/** The numbers with a decimal point, or zeros and ones, that follow the names in a whole square. */
function square(name: string, size: number, skipLines = 0) {
  const text = readFileSync(fixture(name), 'utf8').split('\n').slice(skipLines).join('\n');
  const numbers = text
    .replace(/^(?:E. coli \d|"[^"]*"|g\w+(?:\.fa)?)/gm, '')
    .match(/-?[\d.]+/g)!
    .map(Number);
  return range(size).map((row) => numbers.slice(row * size, (row + 1) * size));
}

const named = (stem: string, size: number, ending = '') => range(size).map((i) => `${stem}${i}${ending}`);
const TOWNS = ['Ede', 'Hook of Holland', 'Route 66', 'Den Haag', 'Urk', 'Pier 7 b', 'Ouddorp', 'Zwolle'];
const R_FILES = [
  'printed.txt',
  'printed-diagonal.txt',
  'printed-upper.txt',
  'printed-matrix.txt',
  'melted.csv',
  'lower-na.txt',
  'upper-empty.csv',
];

test.each([
  ...['mash-dist.tsv', 'mash-edges.tsv', 'mash-triangle.txt'].map((name) => [
    name,
    square('mash-table.tsv', 5, 1),
    named('g', 5, '.fa'),
  ]),
  ...['phylip-lower.txt', 'phylip-square.txt'].map((name) => [
    name,
    square('phylip-square.txt', 9, 1),
    named('E. coli ', 9),
  ]),
  ...['triangle.mdist', 'square.mdist', 'square0.mdist', 'triangle.mibs', 'square0.mibs', 'plink.genome'].map(
    (name) => [name, square('square.mdist', 6), named('p', 6)],
  ),
  ...R_FILES.map((name) => [`r-${name}`, square('r-square.csv', 8, 1), TOWNS]),
  [
    'clustal-identity.txt',
    square('clustal-identity.txt', 9, 1).map((row) => row.map((s) => 1 - s / 100)),
    named('gene', 9),
  ],
] as [string, number[][], string[]][])(
  '%s gives the whole square of the same tool',
  async (name, distances, names) => {
    const { features, rows, warnings, summary, cells } = await read(fixture(name), { auto: true });
    expect([features.input, features.names, warnings]).toEqual(['distances', names, '']);
    expect(await cells(summary.columns.find(({ used }) => !used)!.name)).toEqual(names);
    expectClose(rows, distances);
  },
);

test.each([
  ['mothur-column.dist', 'mothur-lower.dist', 0.065, 0],
  ['plink.kin0', 'plink.king', 1 - 0.0208333 / 0.5, 0],
  ['fastani.txt', 'fastani.txt.matrix', 1 - 0.9628479, 1e-6],
])('the list %s gives what the triangle %s gives', async (list, triangle, first, tolerance) => {
  const [fromList, fromTriangle] = [
    await read(fixture(list), { auto: true }),
    await read(fixture(triangle), { auto: true }),
  ];
  expect(fromList.names).toEqual(fromTriangle.names);
  expect(fromTriangle.rows[0][1]).toBeCloseTo(first, 12);
  expectClose(fromList.rows, fromTriangle.rows, tolerance);
});

test("FastANI's absent pairs count as 80%, and its triangle is a judgement", async () => {
  const { rows, warnings, summary } = await read(fixture('fastani.txt.matrix'), { auto: true });
  expect(rows[4]).toEqual([0.2, 0.2, 0.2, 0.2, 0]);
  expect(warnings).toMatch(/4 of 10 pairs are absent.*a similarity of 80/);
  expect(summary.choices![0].undo.options).toEqual({ input: 'distances' });
  await expect(read(fixture('fastani.txt.matrix'))).rejects.toThrow(
    /line 6.*missing.*`input: 'similarities'`/,
  );
  expect((await read(fixture('fastani.txt.matrix'), { input: 'similarities' })).rows).toEqual(rows);
  expect((await read(fixture('fastani.txt'), { input: 'pairs', absent: '50' })).rows[4][0]).toBe(0.5);
});

test("PLINK's relationships have a diagonal of their own, and its ids are a source", async () => {
  const { rows, table, cells } = await read(fixture('plink.rel'));
  expect(rows[0][1]).toBeCloseTo(Math.sqrt(0.897124 + 0.914771 + 2 * 0.0979102), 12);
  expect(await cells('FID')).toEqual(['fam0', 'fam0', 'fam0', 'fam1', 'fam1', 'fam1']);
  expect(table.sources).toContain(fixture('plink.rel.id'));
});

describeWithSharedData("sourmash's list", () => {
  test('leaves out the pairs that share nothing', async () => {
    const path = sharedFile('real', '10sketches.pairwise.csv');
    const { rows, notes, warnings } = await read(path, { auto: true });
    expect(rows[0]).toEqual([0, 1 - 0.1419710544452102, 1, 1, 1, 1, 1, 1, 1, 1]);
    expect([notes, warnings]).toEqual([
      expect.stringMatching(/39 of 45 pairs are absent.*similarity of 0/),
      '',
    ]);
    expect((await read(path, { pairColumns: ['max_containment'] })).rows[0][1]).toBe(1 - 0.2682291666666667);
  });
});
