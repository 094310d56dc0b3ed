import { linkSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkOutputPath, embeddingAxes, writeEmbedding, writeNumbers } from '../../src/table';
import type { WriteRequest } from '../../src/table/types';
import { file, lines, parquet, read, scratch, sql } from './support';

const TEXT = 'id,note,label,a\n007,"x, ""y""",3,1\n9007199254740993,é,,2\n8,,5,3\n';
const AXES = [Float64Array.of(0.1 + 0.2, NaN, -1e-300), Float64Array.of(1e21, NaN, 5)];

async function saved(source: string, name: string, request: Partial<WriteRequest> = {}, options = {}) {
  const { table, featureSet } = await read(source, options);
  const path = scratch(name);
  const result = await writeEmbedding(table, {
    path,
    featureSet,
    axes: AXES,
    formulas: 'neutralize',
    ...request,
  });
  return { path, text: readFileSync(path, 'utf8'), ...result };
}

const typesOf = async (path: string) =>
  Object.fromEntries(await sql(`SELECT column_name, column_type FROM (DESCRIBE FROM '${path}')`));
const fixture = (name: string) => join(__dirname, 'fixtures', name);

describe('format 1', () => {
  test('CSV is written as its frozen fixture', async () => {
    expect((await saved(file(TEXT), 'out.csv')).text).toBe(readFileSync(fixture('embedding-1.csv'), 'utf8'));
  });

  test('Parquet has the same values, types that lose nothing, and the version', async () => {
    for (const path of [(await saved(file(TEXT), 'out.parquet')).path, fixture('embedding-1.parquet')]) {
      expect(await sql(`FROM '${path}'`)).toEqual([
        [1n, '007', 'x, "y"', 3n, 0.1 + 0.2, 1e21],
        [2n, '9007199254740993', 'é', null, null, null],
        [3n, '8', null, 5n, -1e-300, 5],
      ]);
      expect(await sql(`SELECT decode(key), decode(value) FROM parquet_kv_metadata('${path}')`)).toEqual([
        ['big-mds.embedding.version', '1'],
      ]);
    }
  });

  test.each(['embedding-1.csv', 'embedding-1.parquet'])('%s opens again', async (name) => {
    const { table, summary, names } = await read(fixture(name));
    expect([embeddingAxes(summary), names]).toEqual([
      ['mds1', 'mds2'],
      ['mds1', 'mds2'],
    ]);
    expect([await table.numbers('mds1'), await table.numbers('mds2')]).toEqual(AXES);
  });

  test('a later format is refused', async () => {
    const path = await parquet(
      'SELECT 1 AS row, 0.5 AS mds1',
      "KV_METADATA {'big-mds.embedding.version': '2'}",
    );
    await expect(read(path)).rejects.toThrow(/format "2". Update Big MDS/);
  });
});

test.each(['csv', 'tsv', 'parquet'])(
  'one axis alone reads back from %s, and keeps its row numbers when saved again',
  async (ending) => {
    const { path } = await saved(file('a\n1\n2\n3\n'), `out.${ending}`, { axes: [AXES[0]], rowOffset: 10 });
    const { table, summary } = await read(path);
    expect([embeddingAxes(summary), await table.numbers('mds1')]).toEqual([['mds1'], AXES[0]]);
    const again = await saved(path, 'again.csv', {
      axes: [AXES[0]],
      rows: Uint32Array.of(2),
      keepRowColumn: true,
    });
    expect(again.text).toBe('row,mds1\n13,-1e-300\n');
  },
);

test('decimal commas in a carried column do not change how the axes read back', async () => {
  const source = file('p;q;r;a\n1,5;2,5;3,5;1\n1,5;2,5;3,5;2\n1,5;2,5;3,5;3\n');
  const { path } = await saved(source, 'out.csv', { axes: [AXES[0]] }, { columns: ['a'] });
  expect(await (await read(path)).table.numbers('mds1')).toEqual(AXES[0]);
});

test('chosen rows keep their numbers, and a flag follows the axes', async () => {
  const request = { rows: Uint32Array.of(1, 2), flag: { name: 'far', values: Uint8Array.of(0, 0, 1) } };
  const source = file('t,a\nx,1\ny,2\nz,3\n');
  expect(await saved(source, 'out.tsv', request)).toMatchObject({
    rows: 2,
    text: 'row\tt\tmds1\tmds2\tfar\n2\ty\t\t\tfalse\n3\tz\t-1e-300\t5\ttrue\n',
  });
  expect(await sql(`SELECT row, far FROM '${(await saved(source, 'out.parquet', request)).path}'`)).toEqual([
    [2n, false],
    [3n, true],
  ]);
});

test('a whole number that is missing is null in Parquet', async () => {
  const extra = [{ name: 'set', values: Float64Array.of(-3, NaN, 2 ** 40), isWhole: true }];
  const { path } = await saved(file(TEXT), 'out.parquet', { extra });
  expect(await sql(`SELECT set FROM '${path}'`)).toEqual([[-3n], [null], [2n ** 40n]]);
});

test('a long whole number keeps its digits in Parquet, however far down the first decimal is', async () => {
  const count = 20_000;
  const amountAt = (row: number) => (row === 5000 ? '9007199254740993' : row < count - 1 ? '7' : '0.5');
  const source = file(`amount,a\n${lines(count, (row) => `${amountAt(row)},1`)}`);
  const { path } = await saved(
    source,
    'out.parquet',
    { axes: [new Float64Array(count)] },
    { columns: ['a'] },
  );
  expect(await sql(`SELECT amount FROM '${path}' WHERE row = 5001`)).toEqual([['9007199254740993']]);
});

test('columns named like the own ones are renamed, with a warning', async () => {
  const source = file('t,Row,input_Row,mds7,T,a\nx,1,2,p,u,1\ny,2,3,q,v,2\nz,3,4,r,w,3\n');
  const { path, warnings } = await saved(source, 'out.parquet');
  expect(Object.keys(await typesOf(path))).toEqual([
    'row',
    't',
    'input_Row_2',
    'input_Row',
    'input_mds7',
    'T_2',
    'mds1',
    'mds2',
  ]);
  expect(warnings).toHaveLength(3);
});

test.each([
  [
    'numbers and text',
    "-9223372036854775807 + i AS k, (i - 1)::TINYINT AS t, (65535 - i)::USMALLINT AS u, ['inf', 'nan', '0.1'][i + 1]::DOUBLE AS d, ['', NULL, 'long ' || chr(0) || repeat('é', 20)][i + 1] AS s",
  ],
  [
    'other types',
    `DATE '2024-02-29' + i::INT AS d, TIMESTAMP_NS '2024-01-01 00:00:00.123456789' AS n, TIMESTAMPTZ '2024-06-01 12:00:00+02' AS z,
     TIME '01:02:03.5' AS t, 12345678901234567890.0123::DECIMAL(30, 4) AS m, 0.1::FLOAT AS f, nullif(i = 1, i = 2) AS b, uuid() AS u,
     '\\x00\\xFFa'::BLOB AS o, INTERVAL 3 DAY AS v, 18446744073709551615::UBIGINT AS g, ['', NULL, 'long ' || chr(0) || repeat('é', 20)][i + 1] AS s`,
  ],
])('carried Parquet columns keep their types and values: %s', async (_, list) => {
  const source = await parquet(`SELECT ${list}, i AS a FROM range(3) t(i)`);
  const { path } = await saved(source, 'out.parquet', {}, { columns: ['a'] });
  const { a, ...types } = await typesOf(source);
  expect(await typesOf(path)).toEqual({ row: a, ...types, mds1: 'DOUBLE', mds2: 'DOUBLE' });
  const asText = (from: string, left: string) =>
    sql(`SELECT COLUMNS(* EXCLUDE (${left}))::VARCHAR FROM '${from}'`);
  expect(await asText(path, 'row, mds1, mds2')).toEqual(await asText(source, 'a'));
});

test('many rows with gaps come back whole, from memory or disk', { tags: 'slow' }, async () => {
  const count = 150_000;
  const source = file(`name,a\n${lines(count, (row) => `${row % 7 ? `sample number ${row}` : ''},1`)}`);
  const axes = [Float64Array.from({ length: count }, (_, row) => (row % 1000 === 5 ? NaN : row / 3))];
  for (const [name, options] of [
    ['out.parquet', { memory: 1 }],
    ['out.csv', {}],
  ] as const) {
    const { path } = await saved(source, name, { axes }, options);
    const isRight = `name IS NOT DISTINCT FROM if((row - 1) % 7 > 0, 'sample number ' || (row - 1), NULL) AND mds1 IS NOT DISTINCT FROM if(row % 1000 = 6, NULL, (row - 1) / 3)`;
    expect(await sql(`SELECT count(DISTINCT row) FROM '${path}' WHERE ${isRight}`)).toEqual([
      [BigInt(count)],
    ]);
  }
});

describe('formulas', () => {
  const source = () => file('=name,t,a\n=1+1,-5,1\n@SUM(A1),-,2\n"\t=x",-2+3,3\n');
  const cells = (text: string) =>
    text
      .trim()
      .split('\n')
      .map((line) => line.split(',').slice(1, 3));

  test('are disarmed in CSV with a warning, but numbers and lone signs are not', async () => {
    const { text, warnings } = await saved(source(), 'out.csv', {}, { columns: ['a'] });
    expect(cells(text)).toEqual([
      ["'=name", 't'],
      ["'=1+1", '-5'],
      ["'@SUM(A1)", '-'],
      ['"\'\t=x"', "'-2+3"],
    ]);
    expect(warnings[0].message).toMatch(/5 cells.*`formulas: 'keep'`/);
  });

  test('are kept on request, and in Parquet', async () => {
    expect(await saved(source(), 'out.csv', { formulas: 'keep' })).toMatchObject({
      text: expect.stringContaining('\n1,=1+1,'),
      warnings: [],
    });
    expect(await sql(`SELECT "=name" FROM '${(await saved(source(), 'out.parquet')).path}' LIMIT 1`)).toEqual(
      [['=1+1']],
    );
  });
});

test('no source is overwritten, under any name', async () => {
  const source = file(TEXT);
  const metadata = file('p\nq\nr\n', 'labels.csv');
  const [soft, hard] = [scratch('soft.csv'), scratch('hard.csv')];
  symlinkSync(source, soft);
  linkSync(source, hard);
  for (const path of [source, soft, hard, metadata]) {
    await expect(saved(source, 'unused.csv', { path }, { metadata })).rejects.toThrow(
      /would overwrite the source/,
    );
  }
  expect(readFileSync(source, 'utf8')).toBe(TEXT);
});

test('an output path is checked for its ending and folder', async () => {
  await expect(checkOutputPath(scratch('a.xlsx'), [], 'table')).rejects.toThrow(
    /must end in .csv, .tsv or .parquet/,
  );
  await expect(checkOutputPath(scratch('a.csv'), [], 'json')).rejects.toThrow(/must end in .json/);
  await expect(checkOutputPath(join(scratch('none'), 'a.md'), [], 'any')).rejects.toThrow(/does not exist/);
});

test.each(['csv', 'parquet'])('blocks of numbers are saved as %s', async (ending) => {
  const path = scratch(`numbers.${ending}`);
  await writeNumbers(path, ['p', 'q'], [Float64Array.of(0.1, 2.5), Float64Array.of(1 / 3, -4.5, 5.5, 6e-9)]);
  expect(await sql(`FROM '${path}'`)).toEqual([
    [0.1, 2.5],
    [1 / 3, -4.5],
    [5.5, 6e-9],
  ]);
});
