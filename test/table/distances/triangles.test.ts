import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { file, flat, parquet, read, readText } from '../support';
import { expectClose, randomDistances, range, textOf } from './support';

const SHAPES = {
  lower: (i, j) => j < i,
  'lower with diagonal': (i, j) => j <= i,
  upper: (i, j) => j > i,
  'upper with diagonal': (i, j) => j >= i,
  square: () => true,
};
const TRIANGLES = Object.entries(SHAPES).slice(0, 4);
const NAMERS = [(i) => `s${i}`, (i) => String(101 + i), (i) => `Homo sap ${i}`, (i) => `é/${i}.fa`];

test.each(Object.entries(SHAPES))(
  'PHYLIP, %s: any names, wrapped or not',
  { tags: 'slow' },
  async (_, has) => {
    for (const size of [3, 7, 8, 45]) {
      const matrix = randomDistances(size, size);
      for (const nameOf of NAMERS) {
        for (const [separator, width, end] of [
          [' ', 7, '\n'],
          ['  ', 99, ' \r\n'],
          ['\t', 99, '\n'],
        ] as const) {
          const rows = matrix.map((row, i) => {
            const values = row
              .filter((_, j) => has(i, j))
              .map((value, j) => (j > 0 && j % width === 0 ? `${end} ` : separator) + value.toFixed(4));
            return nameOf(i).padEnd(10) + values.join('') + end;
          });
          const text = `   ${size}${end}${rows.join('')}`;
          const found = await readText(text);
          expect([found.names, found.rows], text).toEqual([range(size).map(nameOf), matrix]);
        }
      }
    }
  },
);

test.each(TRIANGLES)('a ragged %s triangle, with or without names and a header', async (_, has) => {
  const matrix = randomDistances(7);
  const names = range(7).map((i) => `s ${i}`);
  const values = matrix.map((row, i) => row.filter((_, j) => has(i, j)));
  const labeled = values.map((row, i) => [names[i], ...row]);
  for (const separator of [',', '\t', ';']) {
    for (const rows of [values, labeled, [['', ...names], ...labeled]]) {
      const text = textOf(rows, separator);
      const found = await readText(separator === ';' ? text.replaceAll('.', ',') : text);
      expect(found.rows, text).toEqual(matrix);
      if (rows !== values) expect(await found.cells('id')).toEqual(names);
    }
  }
});

test.each(TRIANGLES)('a square whose %s triangle alone is filled', { tags: 'slow' }, async (_, has) => {
  const matrix = randomDistances(9);
  const names = range(9).map((i) => `s${i}`);
  for (const filler of ['', '0', '0.0', 'NA', 'NaN', '-']) {
    const values = matrix.map((row, i) => row.map((value, j) => (has(i, j) ? value : filler)));
    const labeled = [['', ...names], ...values.map((row, i) => [names[i], ...row])];
    // Under a header, a bare row of dashes is one of units.
    const headed = filler === '-' ? values : [names, ...values];
    for (const text of [textOf(labeled), textOf(labeled, '\t'), textOf(headed), textOf(values)])
      expect((await readText(text)).rows, text).toEqual(matrix);
    if (filler === '')
      expect(
        (await read(await parquet(`FROM read_csv('${file(textOf(labeled))}', header = true)`))).rows,
      ).toEqual(matrix);
  }
});

test('a header may lack the column, and the rows the row, that hold nothing', async () => {
  const matrix = [
    [0, 3, 4, 2],
    [3, 0, 5, 6],
    [4, 5, 0, 7],
    [2, 6, 7, 0],
  ];
  for (const text of [',a,b,c\nb,3,,\nc,4,5,\nd,2,6,7\n', ',b,c,d\na,3,4,2\nb,,5,6\nc,,,7\n']) {
    const { names, rows } = await readText(text);
    expect([names, rows]).toEqual([['a', 'b', 'c', 'd'], matrix]);
  }
});

test('two points, and whole numbers of which the first could be a count', async () => {
  expect((await readText('2\na\nb 0.5\n')).rows[0]).toEqual([0, 0.5]);
  expect((await readText('3\n4 5\n6 7 8\n')).rows[0]).toEqual([0, 3, 4, 6]);
  expect(
    (
      await readText(
        textOf(
          range(60).map((i) => range(i).map((j) => 50 + i + j)),
          ' ',
        ),
      )
    ).rows[0][59],
  ).toBe(109);
});

test('names that repeat, gzip, UTF-16 and a title', async () => {
  const text = '3\nsame\nsame 1e-3\nother 2.5E+1 0.12345678901234567\n';
  const expected = [
    [0, 0.001, 25],
    [0.001, 0, 0.12345678901234566],
    [25, 0.12345678901234566, 0],
  ];
  for (const content of [
    text,
    gzipSync(text),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    `# made here\n${text}`,
  ])
    expect((await readText(content)).rows).toEqual(expected);
  const { rows, cells, table } = await readText(`Title\n${text}`, { skipLines: 1 });
  expect([rows, await cells('id'), (await table.locate(2))!.line]).toEqual([
    expected,
    ['same', 'same', 'other'],
    5,
  ]);
});

const LOWER = '5\na\nb 1\nc 2 3\nd 4 5 6\ne 7 8 9 1\n';

test.each([
  ['e 7 8 9 1\n', '', /is cut off: it has 4 of its 5 rows/],
  ['e 7 8 9 1', 'e 7 8', /line 6: the row "e" has 2 values, but should have 4/],
  ['e 7 8 9 1', 'e 7 8 9 1\nf 1 2 3 4 5', /line 7: there are more than the 5 rows/],
  ['e 7 8 9 1', 'e 7.5 far 9 1', /line 6: "far" is not a number/],
  ['d 4 5 6', 'd 4 NA 6', /line 5: the distance at row "d", column "b" is missing/],
  ['d 4 5 6', '\n\r\n\nd 4 -5 6', /line 8: the distance at row "d"/],
  ['d 4 5 6', 'd 4 -5 6', /line 5: the distance at row "d", column "b" is negative/],
])('a fault in a triangle is named (%#)', async (from, to, message) => {
  await expect(readText(LOWER.replace(from, to))).rejects.toThrow(message);
});

test('the option absent fills the gaps of a matrix', async () => {
  expect((await readText(LOWER.replace('4 5 6', '4 NA 6'), { absent: '20' })).rows[1]).toEqual([
    1, 0, 3, 20, 8,
  ]);
  expect((await readText(',a,b,c\na,0,,2\nb,,0,3\nc,2,,0\n', { absent: '9' })).rows[1]).toEqual([9, 0, 3]);
});

test("PLINK's ids must be as many as the rows, and are joined where they repeat", async () => {
  const path = file('1\n2\t3\n', 'plink.dist');
  writeFileSync(`${path}.id`, 'f1\t1\nf1\t2\nf2\t1\n');
  expect((await read(path)).names).toEqual(['f1_1', 'f1_2', 'f2_1']);
  writeFileSync(`${path}.id`, 'f\t1\nf\t2\nf\t3\nf\t4\n');
  await expect(read(path)).rejects.toThrow(/between 3 rows, but .*plink.dist.id names 4/);
});

test("a part of R's print is refused", async () => {
  const text = '  a b c d\nb 1      \nc 2 3    \n [ reached getOption("max.print") -- omitted 2 rows ]\n';
  await expect(readText(text)).rejects.toThrow(/only a part of a matrix that R printed/);
});

test.each([
  ['cohorts followed over time', 'year,m1,m2,m3,m4\n2020,9,8,7,6\n2021,9,8,7,\n2022,9,8,,\n2023,9,,,\n'],
  ['the same without a header', '9,8,7,6\n9,8,7,\n9,8,,\n9,,,\n'],
  ['lagged values', 'x,a,b,c,d\n1,,,,\n2,1,,,\n3,2,1,,\n4,3,2,1,\n5,4,3,2,1\n6,5,4,3,2\n'],
  ['a count above a table', '4\na 1 2\nb 3 4\nc 5 6\nd 7 9\n'],
  ['a count above a square of features', '3\na 1 2 3\nb 4 5 6\nc 7 8 2\n'],
  ['a single column', '3\n0\n0\n0\n1\n0\n0\n0\n0\n1\n0\n0\n0\n'],
  ['a printed table', '    x   y\na 1.5 2.5\nb 3.5 4.5\nc 5.5 0.5\n'],
  ['a sparse square', '0,0,0,0\n1,0,0,0\n0,0,0,0\n0,2,0,0\n'],
])('%s is no triangle', async (_, text) => {
  expect((await readText(text, { auto: true })).features.input).toBe('table');
});

test.each(['ragged', 'zeros'])(
  'a triangle larger than the memory budget is completed on disk: %s',
  { tags: 'slow' },
  async (kind) => {
    const size = 1600;
    const at = (i: number, j: number) =>
      i === j ? 0 : 1 + ((i * j + i + j) % 997) + (i * j === 1599 * 5 ? 0.1 : 0);
    const rows = range(size).map((i) =>
      range(kind === 'ragged' ? i : size).map((j) => (j < i ? at(i, j) : 0)),
    );
    const values = flat((await readText(textOf(rows), { memory: 1 })).features.stored);
    expect(values.length).toBe(size * size);
    expect(values.findIndex((value, i) => value !== at(Math.floor(i / size), i % size))).toBe(-1);
  },
);

test('a triangle whose first rows are kept without their zeros is completed in memory', async () => {
  const size = 1030;
  const at = (i: number, j: number) => (i === j ? 0 : 1 + ((i * j + i + j) % 97));
  const text = textOf(range(size).map((i) => range(i).map((j) => at(i, j))));
  const values = flat((await readText(text)).features.stored);
  expect(values.length).toBe(size * size);
  expect(values.findIndex((value, i) => value !== at(Math.floor(i / size), i % size))).toBe(-1);
});

test('any single cell that differs from its mirror image is found', async () => {
  const matrix = randomDistances(12);
  for (const i of range(12)) {
    const j = (i * 5 + 1) % 12;
    const changed = matrix.with(i, matrix[i].with(j, matrix[i][j] * (1 + 2 ** -52)));
    const { rows, notes } = await readText(textOf(changed));
    expect([rows[i][j], notes]).toEqual([rows[j][i], expect.stringMatching(/Averaged/)]);
    expectClose(rows, matrix);
  }
});
