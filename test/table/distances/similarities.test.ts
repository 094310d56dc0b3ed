import { expect, test } from 'vitest';
import { readText } from '../support';
import { expectClose, randomDistances, range, textOf } from './support';

const DISTANCES = randomDistances(8);
const NAMES = range(8).map((i) => `s${i}`);
const similarities = (top: number) => DISTANCES.map((row) => row.map((distance) => top * (1 - distance)));
const labeled = (rows: unknown[][]) => textOf([['', ...NAMES], ...rows.map((row, i) => [NAMES[i], ...row])]);

test.each([
  ['with labels', labeled(similarities(1))],
  ['with a header only', textOf([NAMES, ...similarities(1)])],
  ['bare, in percent', textOf(similarities(100))],
  ['with one triangle zero', labeled(similarities(1).map((row, i) => row.map((s, j) => (j > i ? 0 : s))))],
])('similarities %s are chosen under auto, and otherwise suggested', async (_, text) => {
  const plain = await readText(text);
  expect([plain.features.input, plain.summary.warnings.length]).toEqual(['table', 1]);
  expectClose((await readText(text, plain.summary.warnings[0].fix!.options)).rows, DISTANCES);
  const { rows, summary } = await readText(text, { auto: true });
  expectClose(rows, DISTANCES);
  expect(summary.chosenOptions).toEqual({ input: 'similarities' });
  const undone = await readText(text, { auto: true, ...summary.choices![0].undo.options });
  expect([undone.rows, undone.warnings]).toEqual([plain.rows, '']);
});

test('covariances give the distances between their vectors', async () => {
  const points = [
    [1, 0],
    [3, 4],
    [-2, 1],
    [0, -5],
  ];
  const text = textOf(points.map(([a, b]) => points.map(([c, d]) => a * c + b * d)));
  const distances = points.map(([a, b]) => points.map(([c, d]) => Math.hypot(a - c, b - d)));
  expectClose((await readText(text, { input: 'similarities' })).rows, distances);
  expect((await readText(text, { auto: true })).features.input).toBe('table');
});

test('the two directions are averaged, with a warning if they are far apart', async () => {
  const { rows, warnings } = await readText(',a,b,c\na,1,0.75,-1\nb,0.25,1,0\nc,-1,0,1\n', { auto: true });
  expect([rows[0], warnings]).toEqual([[0, 0.5, 2], expect.stringMatching(/differ by up to 0.5/)]);
});

test.each([
  ['1,0.5,0\n0.5,1,1.5\n0,1.5,1\n', /row 2, column "column3" is 1.5, but can be at most 1/],
  [',a,b,c\na,1,NA,0.2\nb,NA,1,0.3\nc,0.2,0.3,1\n', /similarity at row "a", column "b" is missing/],
  ['1,0.5\n0.5,1\n0.1,0.7\n', /not a square matrix of similarities: it has 3 rows and 2/],
])('a fault in similarities is named (%#)', async (text, message) => {
  await expect(readText(text, { input: 'similarities' })).rejects.toThrow(message);
});

test.each(['1,0,0\n0,1,0\n0,0,1\n', '1,0.9,0.2\n0.1,1,0.3\n0.7,0.8,1\n', '1,5,2\n5,1,3\n2,3,1\n'])(
  'a square with ones on its diagonal may be a plain table (%#)',
  async (text) => {
    const { features, warnings } = await readText(text, { auto: true });
    expect([features.input, warnings]).toEqual(['table', '']);
  },
);
