import { expect, test } from 'vitest';
import { file, flat, lines, parquet, read, readText } from '../support';

const MATRIX = [
  [0, 3, 4],
  [3, 0, 5],
  [4, 5, 0],
];
const LABELED = ',p,q,r\np,0,3,4\nq,3,0,5\nr,4,5,0\n';

test.each([
  ['labeled', LABELED, ['p', 'q', 'r']],
  ["with R's short header", '"p" "q" "r"\n"p" 0 3 4\n"q" 3 0 5\n"r" 4 5 0\n', ['p', 'q', 'r']],
  ['with columns in another order', 'id,r,p,q\np,4,0,3\nq,5,3,0\nr,0,4,5\n', ['p', 'q', 'r']],
  ['with the labels last', 'r,q,p,id\n4,3,0,p\n5,0,3,q\n0,5,4,r\n', ['p', 'q', 'r']],
  ['with numbers for labels', ',30,10,20\n30,0,3,4\n10,3,0,5\n20,4,5,0\n', ['30', '10', '20']],
  [
    'with labels named like ids',
    ',row,class,a_id\nrow,0,3,4\nclass,3,0,5\na_id,4,5,0\n',
    ['row', 'class', 'a_id'],
  ],
  [
    'with names that R changed',
    '"","X1a","X1b","X1c"\n"1a",0,3,4\n"1b",3,0,5\n"1c",4,5,0\n',
    ['1a', '1b', '1c'],
  ],
  ['with a header only', 'p,q,r\n0,3,4\n3,0,5\n4,5,0\n', ['p', 'q', 'r']],
  ['bare', '0 3 4\n3 0 5\n4 5 0\n', undefined],
])('a matrix is recognized: %s', async (_, text, labels) => {
  const { features, rows, cells } = await readText(text);
  expect([features.input, rows]).toEqual(['distances', MATRIX]);
  if (labels) expect(await cells('id')).toEqual(labels);
});

test('also in Parquet, and for points evenly spaced on a line', async () => {
  expect((await read(await parquet(`FROM read_csv('${file(LABELED)}')`))).features.input).toBe('distances');
  const { features, table } = await readText(
    lines(12, (row) => Array.from({ length: 12 }, (_, i) => Math.abs(row - i)).join()),
  );
  expect([features.input, table.rows, features.names.length]).toEqual(['distances', 12, 12]);
});

test('a square table is not taken for one, and the input option overrules', async () => {
  expect((await readText('a,b,c\n1,2,3\n4,5,6\n7,8,9\n')).features.input).toBe('table');
  expect((await readText('a,b,c\n7,3,1\n9e15,1,2\n8,5,3\n')).features.input).toBe('table');
  expect((await readText('a,b,c\n0,2,3\n4,0,6\n7,8,0\n')).warnings).toMatch(
    /read as a table of features.*not symmetric/,
  );
  expect((await readText(',p,q\np,1,0.5\nq,0.5,1\n')).warnings).toMatch(/For similarities/);
  expect((await readText(',p,q,r,s\np,0,3,4,1\nq,3,0,5,1\nr,4,5,0,1\n')).warnings).toMatch(
    /may be cut off: it has 3 rows and 4/,
  );
  expect((await readText(LABELED, { input: 'table' })).features.input).toBe('table');
  await expect(readText('a,b\n0,1\n1,0\n2,2\n', { input: 'distances' })).rejects.toThrow(
    /3 rows and 2 numeric columns/,
  );
  await expect(readText(LABELED, { exclude: ['p'] })).rejects.toMatchObject({ name: 'UsageError' });
});

test.each([
  ['noise', '1e-17,3.0000002,4\n3,0,5\n4,5,0\n', 3.0000001],
  ['the last printed place', '0,3.01,4\n3,0,5\n4,5,0\n', 3.005],
])('asymmetry from %s is averaged away', async (_, text, mean) => {
  const { rows, notes } = await readText(text);
  expect([rows[0][0], rows[0][1]]).toEqual([0, rows[1][0]]);
  expect(rows[0][1]).toBeCloseTo(mean, 12);
  expect(notes).toMatch(/Averaged/);
});

test.each([
  [
    'q,3,0,5',
    'q,3,0,5.5',
    /line 3: the distance at row "q", column "r" is 5.5, but at row "r", column "q" it is 5/,
  ],
  ['r,4,5,0', 'r,4,,0', /line 4: the distance at row "r", column "q" is missing/],
  ['r,4,5,0', 'r,far,5,0', /row "r", column "p" is "far"/],
  ['r,4,5,0', 'r,-4,5,0', /row "r", column "p" is negative/],
])('a fault is named by row and column (%#)', async (from, to, message) => {
  await expect(readText(LABELED.replace(from, to))).rejects.toThrow(message);
});

test('a diagonal that is not zero is refused when distances are asked for', async () => {
  await expect(readText('0,3\n3,2\n', { input: 'distances' })).rejects.toThrow(
    /row 2, column "column2" is 2.*itself/,
  );
});

test('a matrix larger than the memory budget is averaged on disk', { tags: 'slow' }, async () => {
  const size = 1500;
  const at = (row: number, column: number) =>
    row === column ? 0 : 100 + ((row * column) % 97) + Number(row < column);
  const text = lines(size, (row) => Array.from({ length: size }, (_, column) => at(row, column)).join());
  const values = flat((await readText(text, { memory: 1 })).features.stored);
  const mean = (row: number, column: number) => (at(row, column) + at(column, row)) / 2;
  expect(values.findIndex((value, i) => value !== mean(Math.floor(i / size), i % size))).toBe(-1);
  expect(values.length).toBe(size * size);
});
