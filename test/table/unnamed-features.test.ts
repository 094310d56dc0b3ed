import { expect, test } from 'vitest';
import { RowError } from '../../src/contract/errors';
import { file, lines, read } from './support';

const rows = Array.from({ length: 12 }, (_, row) => [row / 4 + 0.1, 7.5 - row, (row * row) / 8]);
const bare = () => file(lines(12, (row) => rows[row].join()));
const vectors = () =>
  file(
    lines(12, (row) => JSON.stringify({ embedding: rows[row] })),
    'data.jsonl',
  );
const likeOf = async (path: string) => ({ like: (await read(path)).features });

test("a model of a vector takes a bare array's columns, and the other way round", async () => {
  expect((await read(bare(), {}, await likeOf(vectors()))).rows).toEqual(rows);
  expect((await read(vectors(), {}, await likeOf(bare()))).rows).toEqual(rows);
});

test('named columns, and arrays of another width, are not taken by position', async () => {
  const named = file(`a,b,c\n${lines(12, (row) => rows[row].join())}`);
  const wider = file(lines(12, (row) => `${rows[row]},0.5`));
  for (const path of [named, wider])
    await expect(read(path, {}, await likeOf(vectors()))).rejects.toThrow(/lacks 3 columns/);
  await expect(read(bare(), {}, await likeOf(named))).rejects.toThrow(/lacks 3 columns/);
});

test('cells and faults are told by the columns that the file has, and not by those of the model', async () => {
  const path = bare();
  const { table, featureSet, cells } = await read(path, {}, await likeOf(vectors()));
  expect(await cells('column2')).toEqual(rows.map((row) => String(row[1])));
  expect(await table.explain(new RowError('it is missing.', 4, 1), featureSet)).toMatchObject({
    message: `${path}, line 5, column "column2": it is missing.`,
  });
});

test('the rows of a batch that lacks a gene of its model can be shown', async () => {
  const { like } = await likeOf(file('a,b,c\n1,2,3\n4,0,6\n'));
  const { table, featureSet } = await read(file('c,a\n7,8\n'), {}, { like: { ...like, areCounts: true } });
  expect(await table.rowTexts(featureSet, Uint32Array.of(0), 10)).toEqual({
    columns: ['a', 'c'],
    cells: [['8', '7']],
  });
});
