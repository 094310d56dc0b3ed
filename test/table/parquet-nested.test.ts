import { expect, test } from 'vitest';
import { parquet, read } from './support';

const spark = (type: number, size: string, indices: string, values: string) =>
  `{'type': ${type}::TINYINT, 'size': ${size}::INTEGER, 'indices': ${indices}::INTEGER[], 'values': ${values}::DOUBLE[]}`;
const rowsOf = (...values: string[]) =>
  parquet(`FROM (VALUES ${values.map((value) => `(${value}, 5)`).join()}) t(v, n)`);

test("Spark's vectors are read, dense, sparse, all zero and null", async () => {
  const path = await rowsOf(
    spark(0, '3', '[0, 2]', '[4, 5]'),
    spark(1, 'NULL', 'NULL', '[-1, 2, 3]'),
    spark(0, '3', '[]', '[]'),
    'NULL',
  );
  expect((await read(path)).rows).toEqual([
    [4, 0, 5],
    [-1, 2, 3],
    [0, 0, 0],
    [NaN, NaN, NaN],
  ]);
  await expect(read(await rowsOf(spark(0, '2', '[0]', '[1]'), spark(0, '2', '[2]', '[1]')))).rejects.toThrow(
    /row 2.*indices/,
  );
});

test.each([
  ['[[1, 2]]', '[[3, 4]]'],
  ['[[1], [2]]', '[[3], [4]]'],
  ['[[[1, 2]]]', '[[[3, 4]]]'],
  ["{'inner': [[1, 2]]}", "{'inner': [[3, 4]]}"],
])('%s is a vector', async (first, second) => {
  expect((await read(await rowsOf(first, 'NULL', second))).rows).toEqual([
    [1, 2],
    [NaN, NaN],
    [3, 4],
  ]);
});

test('other lists of lists are left out', async () => {
  expect((await read(await rowsOf('[[1, 2], [3, 4]]', '[[1, 2], [3, 4], [5, 6]]'))).names).toEqual(['n']);
});

test.each(['[i, 1, 2]', '[i, 1, 2]::VARCHAR'])('%s is a vector where it is mostly null', async (vector) => {
  // Half the rows are null, so the file counts exactly two values a row.
  const { rows } = await read(
    await parquet(`SELECT CASE WHEN i >= 6000 THEN ${vector} END AS v FROM range(12000) t(i)`),
  );
  expect([rows[0], rows[6000]]).toEqual([
    [NaN, NaN, NaN],
    [6000, 1, 2],
  ]);
});

test('the members of structs are columns', async () => {
  const struct = (x: number) =>
    `{'a, "b"': ${x}.5::DECIMAL(4,1), 'deep': {'y': ${x}, 'tag': 't${x}'}, 'key': 9007199254740993 + ${x}}`;
  const { names, rows, cells } = await read(await rowsOf(struct(2), 'NULL', struct(4)));
  expect(names).toEqual(['v.a, "b"', 'v.deep.y', 'n']);
  expect(rows).toEqual([
    [2.5, 2, 5],
    [NaN, NaN, 5],
    [4.5, 4, 5],
  ]);
  expect(await cells('v.deep.tag')).toEqual(['t2', null, 't4']);
  expect((await cells('v.key'))[0]).toBe('9007199254740995');
});
