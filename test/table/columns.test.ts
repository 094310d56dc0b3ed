import { describe, expect, test } from 'vitest';
import { DataError, RowError } from '../../src/contract/errors';
import { tableOfArray } from '../../src/table';
import { file, lines, newSpool, parquet, read, readText, rowsOf } from './support';

describe('ids and labels are carried', () => {
  test('by name', async () => {
    const { names, reasons, summary } = await readText(
      'ID,user_id,itemId,Unnamed: 0,grid,y,Class,target\n1,2,3,4,5,6,7,8\n2,3,4,5,6,7,7,8\n',
    );
    expect(names).toEqual(['grid', 'y']);
    expect([reasons.itemId, reasons.Class, summary.label]).toEqual([
      'named like an id',
      'named like a label',
      'Class',
    ]);
  });

  test('by leading zeros or length, exactly as they came', async () => {
    const { names, cells } = await readText(
      'zip,key,a\n02134,9007199254740993,1\n90210,9007199254740995,2\n',
    );
    expect(names).toEqual(['a']);
    expect([await cells('zip'), await cells('key')]).toEqual([
      ['02134', '90210'],
      ['9007199254740993', '9007199254740995'],
    ]);
  });

  test('a first column that counts the rows, in text and in Parquet', async () => {
    const path = file(`No,a,b\n${lines(20, (row) => `${row + 1},${row % 3},0.5`)}`);
    for (const source of [path, await parquet(`FROM '${path}'`)]) {
      expect((await read(source)).reasons).toEqual({ No: 'counts the rows' });
    }
  });

  test.each([
    ['sorted and constant pixels', `p1,p2,p3\n${lines(30, (row) => `${row},0,255`)}`],
    ['counts without a header', lines(30, (row) => `${row},7,${row % 4}`)],
    ['a count that starts again far down', `step,a,b\n${lines(30_000, (row) => `${row % 20_000},1,2`)}`],
    ['a few rows that count by chance', 'a,b,c\n1,5,2\n2,4,4\n3,1,1\n'],
    ['very large amounts', 'a,b,c\n100000000000000000000,1,2\n123456789012345680000,2,3\n'],
    ['one padded number', `a,b,c\n${lines(30, (row) => `${row ? row * 9 : '05'},1,2`)}`],
  ])('but not %s', async (_, text) => expect((await readText(text)).reasons).toEqual({}));
});

describe('cells that are not numbers', () => {
  test('the usual markers and the given ones are missing', async () => {
    const markers = ['', 'NA', 'NaN', 'n/a', 'NULL', '#N/A', 'inf', '-Infinity', '?', 'lost', '-999.0'];
    const text = `a,b\n1,2\n${lines(markers.length, (row) => `${markers[row]},3`)}`;
    const { rows, warnings } = await readText(text, { missingValues: ['lost', '-999'] });
    expect([rows, warnings]).toEqual([[[1, 2], ...markers.map(() => [NaN, 3])], '']);
  });

  test('one stray word is reported with its line, and the column stays', async () => {
    const { rows, warnings, table, featureSet } = await readText('a,b\n1,2\n\n3,oops\n5,6\n');
    expect(rows).toEqual([
      [1, 2],
      [3, NaN],
      [5, 6],
    ]);
    expect(warnings).toMatch(/line 4, column "b": "oops" is not a number/);
    expect(await table.explain(new RowError('no value.', 1, 1), featureSet)).toEqual(
      new DataError(`${table.sources[0]}, line 4, column "b" ("oops"): no value.`),
    );
  });

  test.each([20_000, 700_000])(
    'a column that turns to text far down %i rows is carried whole, with a warning',
    { tags: 'slow' },
    async (count) => {
      const cell = (row: number) => (row < count * 0.9 ? '1.50' : 'n.d.');
      const { names, summary, table, featureSet } = await readText(
        `a,b,c\n${lines(count, (row) => `2.25,${cell(row)},3.5`)}`,
      );
      expect(names).toEqual(['a', 'c']);
      expect(summary.warnings).toMatchObject([
        {
          message: expect.stringContaining(`line ${count * 0.9 + 2}`),
          fix: { options: { missingValues: ['n.d.'] } },
        },
      ]);
      expect((await table.rowTexts(featureSet, Uint32Array.of(0, count - 1), 1)).cells).toEqual([
        ['1.50'],
        ['n.d.'],
      ]);
    },
  );

  test('whole numbers that turn to decimals, and a column that starts empty, are features', async () => {
    const { rows, reasons } = await readText(`a,b,none\n${lines(30_000, () => '1,,')}0.1,7,\n`);
    expect([rows[0], rows.at(-1), reasons]).toEqual([[1, NaN], [0.1, 7], { none: 'has no values' }]);
  });

  test('amounts with a unit are not dropped in silence', async () => {
    expect((await readText('a,price\n1,$2.50\n2,$3\n')).warnings).toMatch(
      /"price" holds values such as "\$2.50"/,
    );
  });
});

describe('vectors in a text column', () => {
  test.each([
    '"[0.5, -2e-3, 3]"',
    '[ 0.5 -0.002  3. ]',
    '"{0.5,-0.002,3}"',
    '"array([0.5, -0.002, 3.], dtype=float32)"',
    '"[np.float32(0.5), np.float32(-0.002), np.float32(3)]"',
    '"[0.5\n -0.002 3]"',
  ])('%s', async (cell) => {
    const { rows, features, reasons } = await readText(`n,v\n1.5,${cell}\n2.5,\n3.5,${cell}\n`);
    expect(rows).toEqual([
      [0.5, -0.002, 3],
      [NaN, NaN, NaN],
      [0.5, -0.002, 3],
    ]);
    expect(features).toMatchObject({ names: ['v[0]', 'v[1]', 'v[2]'], vectors: [{ name: 'v', width: 3 }] });
    expect(reasons.n).toMatch(/vector column "v"/);
  });

  test('without quotes, between tabs or alone', async () => {
    expect((await readText('a\t[1, 2]\nb\t[3, 4]\n')).rows).toEqual([
      [1, 2],
      [3, 4],
    ]);
    expect((await readText('v\n[1, 2, 3]\n[3, 4, 5]\n')).rows).toEqual([
      [1, 2, 3],
      [3, 4, 5],
    ]);
  });

  test('ragged or shortened ones are named by line, and can be excluded', async () => {
    const ragged = 'a,v\n1,"[1,2]"\n2,"[1,2,3]"\n3,"[1,2]"\n';
    await expect(readText(ragged)).rejects.toThrow(
      /line 3, column "v": the vector has 3 numbers, but the others have 2/,
    );
    expect((await readText(ragged, { exclude: ['v'] })).names).toEqual(['a']);
    await expect(readText('a,v\n1,[1. 2. 3. ... 7. 8. 9.]\n')).rejects.toThrow(/line 2.*saved with "..."/);
  });
});

describe('choosing columns', () => {
  const TEXT = 'id,kind,a,b,ok\n7,cat,1.50,2,true\n8,dog,3,4,false\n9,cat,5,6,true\n10,,7,8,true\n';

  test('any choice can follow the read', async () => {
    const { table } = await readText(TEXT, { columns: ['a'] });
    const { features } = await table.chooseFeatures({ metric: 'euclidean', columns: ['b', 'ID', 'ok'] });
    expect([features.names, rowsOf(features.stored)[1]]).toEqual([
      ['b', 'id', 'ok'],
      [4, 8, 0],
    ]);
    const later = await table.chooseFeatures({ metric: 'euclidean', exclude: ['a'] });
    expect((await table.rowTexts(later, Uint32Array.of(0), 9)).cells).toEqual([
      ['7', 'cat', '1.50', 'true', '2'],
    ]);
  });

  test('a wrong name lists the right ones, and text needs the Gower metric', async () => {
    await expect(readText(TEXT, { exclude: ['c'] })).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.stringMatching(/"c".*"id", "kind"/),
    });
    await expect(readText(TEXT, { columns: ['kind'] })).rejects.toThrow(/"kind" holds text.*gower/);
  });

  test("Gower's metric takes text as categories, and a model keeps their codes", async () => {
    const { features, rows } = await readText(TEXT, { metric: 'gower' });
    expect(features.categories).toEqual([['cat', 'dog'], null, null, ['true', 'false']]);
    expect(rows.map(([kind]) => kind)).toEqual([0, 1, 0, NaN]);
    const again = await read(
      file('ok,b,a,kind\nfalse,1,2,emu\ntrue,3,4,dog\n'),
      { metric: 'gower' },
      { like: features },
    );
    expect(again.rows).toEqual([
      [2, 2, 1, 1],
      [1, 4, 3, 0],
    ]);
  });

  test('a model lists the columns that a file lacks, and refuses vectors of another length', async () => {
    const like = { input: 'table' as const, names: ['x', 'a', 'z'] };
    await expect(read(file(TEXT), {}, { like })).rejects.toThrow(/lacks 2 columns of the model: "x", "z"/);
    const { features } = await readText('v,a\n"[1,2]",1\n');
    await expect(read(file('v,a\n"[1,2,3]",1\n'), {}, { like: features })).rejects.toThrow(
      /3 numbers, but those of the model have 2/,
    );
    expect((await read(file('v,a\n'), {}, { like: features })).table.rows).toBe(0);
  });

  test('columns give colors, numbers and search results', async () => {
    const { table, featureSet } = await readText(TEXT);
    expect(await table.columnValues('kind')).toEqual({
      kind: 'categories',
      names: ['cat', 'dog'],
      counts: [2, 1],
      codes: Uint8Array.of(0, 1, 0, 2),
    });
    expect(await table.columnValues('a')).toEqual({
      kind: 'numbers',
      values: Float32Array.of(1.5, 3, 5, 7),
      min: 1.5,
      max: 7,
    });
    expect((await table.columnValues('b')).kind).toBe('categories');
    expect(await table.numbers('id')).toEqual(Float64Array.of(7, 8, 9, 10));
    expect(await table.search(featureSet, 'CA')).toEqual(Uint32Array.of(0, 2));
  });

  test('text too varied to list ends in one rest', async () => {
    const { table } = await readText(`t,a\n${lines(20_005, (row) => `w${row},1`)}`);
    const values = await table.columnValues('t');
    expect(
      values.kind === 'categories' && [values.names.at(-1), values.counts.at(-1), values.codes.at(-1)],
    ).toEqual(['(other)', 5, 20_000]);
  });
});

test('an array is copied, and must hold whole rows', async () => {
  const values = new Float64Array(new SharedArrayBuffer(32)).fill(0.1);
  const table = await tableOfArray(values, 2, newSpool(), 'auto');
  values.fill(9);
  expect(rowsOf((await table.chooseFeatures({ metric: 'euclidean' })).features.stored)).toEqual([
    [0.1, 0.1],
    [0.1, 0.1],
  ]);
  await expect(tableOfArray(values, 3, newSpool(), 'auto')).rejects.toThrow(/whole rows of 3/);
});

test('a column that turns to words late is read again within the same budget', { tags: 'slow' }, async () => {
  // Over 8 MB, so that the cells' text is not kept. The rows fit in 16 MB once, but not twice.
  const cells = (row: number) => [1, 2, 3, 4].map((step) => Math.sin(step * row + 1));
  const text = `a,b,c,d,late\n${lines(250_000, (row) => `${cells(row)},${row < 240_000 ? 1 : 'word'}`)}`;
  const { names, features } = await readText(text, { memory: 16 });
  expect([names, features.stored.file]).toEqual([['a', 'b', 'c', 'd'], undefined]);
});
