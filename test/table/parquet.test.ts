import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { resolveOptions } from '../../src/contract/options';
import { countRows, listShards } from '../../src/table';
import { QueryScan } from '../../src/table/formats/parquet/query-scan';
import { file, flat, parquet, read, sameBytes, scratch, sql } from './support';

/** What DuckDB makes of the same file. */
async function expected(path: string) {
  const rows = await sql(`SELECT CAST(COLUMNS(*) AS DOUBLE) FROM '${path}'`);
  return rows.map((row) => row.map((value) => value ?? NaN));
}

const VALUES = {
  UTINYINT: 'hash(i) % 256',
  TINYINT: 'i % 200 - 100',
  SMALLINT: '(i // 50) * 3 - 999',
  USMALLINT: 'hash(i) % 65536',
  INTEGER: '(hash(i) % 4000000000)::BIGINT - 2000000000',
  UINTEGER: 'hash(i) % 4294967296',
  BIGINT: '(i - 99) * 1234567891',
  UBIGINT: 'i % 7',
  FLOAT: 'sin(i)',
  DOUBLE: 'tan(i)',
  'DOUBLE ': 'i % 5 / 4',
};

describe('numbers', () => {
  test(
    'pages decoded directly equal what DuckDB reads, for random types, nulls, codecs and row groups',
    { tags: 'slow' },
    async () => {
      const throughDuckDB = vi.spyOn(QueryScan.prototype, 'numbers');
      const column = fc.record({
        type: fc.constantFrom(...Object.entries(VALUES)),
        nullEvery: fc.constantFrom(0, 0, 3, 2500),
      });
      const property = fc.asyncProperty(
        fc.array(column, { minLength: 1, maxLength: 20, size: 'max' }),
        fc.constantFrom(2, 9, 5003),
        fc.constantFrom('snappy', 'uncompressed', 'gzip', 'brotli'),
        async (columns, rows, codec) => {
          const list = columns.map(
            ({ type: [type, value], nullEvery }, i) =>
              `CASE WHEN ${nullEvery} = 0 OR i % ${nullEvery || 1} <> 1 THEN (${value})::${type} END AS c${i}`,
          );
          const path = await parquet(
            `SELECT ${list} FROM range(${rows}) t(i)`,
            `COMPRESSION ${codec}, ROW_GROUP_SIZE 2048`,
          );
          expect((await read(path, { input: 'table' })).rows.join()).toBe((await expected(path)).join());
        },
      );
      await fc.assert(property, { seed: 2, numRuns: 25 });
      expect(throughDuckDB).not.toHaveBeenCalled();
    },
  );

  test('many columns of bytes keep their order, also when a late one is wider', async () => {
    for (const last of ['1', '-0.5']) {
      const list = Array.from({ length: 150 }, (_, j) => `((i * 7 + ${j} * 13) % 256)::UTINYINT AS p${j}`);
      const path = await parquet(`SELECT ${list}, ${last}::FLOAT AS p150 FROM range(103) t(i)`);
      expect((await read(path)).rows).toEqual(await expected(path));
    }
  });

  test.each(['COMPRESSION zstd', 'COMPRESSION lz4_raw', 'PARQUET_VERSION v2'])(
    'decimals, and any type with %s',
    async (settings) => {
      for (const extra of ['', ', (i / 8)::DECIMAL(9, 3) AS c, i::DECIMAL(30, 2) AS d']) {
        const path = await parquet(
          `SELECT sin(i) AS a, nullif(i * i, 4) AS b ${extra} FROM range(3000) t(i)`,
          settings,
        );
        expect((await read(path)).rows).toEqual(await expected(path));
      }
    },
  );

  test('thousands of columns that DuckDB must read keep their order', { tags: 'slow' }, async () => {
    const list = Array.from({ length: 2100 }, (_, j) => `(i + ${j})::DECIMAL(9, 1) AS c${j}`);
    const { rows } = await read(await parquet(`SELECT ${list} FROM range(3) t(i)`));
    expect(rows).toEqual([0, 1, 2].map((i) => list.map((_, j) => i + j)));
  });

  test('the result is the same on any threads and in any memory', { tags: 'slow' }, async () => {
    const list = Array.from({ length: 20 }, (_, j) => `(i * 20 + ${j}) / 3 AS c${j}`);
    const path = await parquet(
      `SELECT ${list} FROM range(200000) t(i)`,
      'COMPRESSION uncompressed, ROW_GROUP_SIZE 150000',
    );
    const values = Float64Array.from({ length: 4_000_000 }, (_, i) => i / 3);
    for (const options of [{ threads: 1 }, { threads: 2 }, { threads: 2, memory: 9 }]) {
      expect(sameBytes(flat((await read(path, options)).features.stored), values)).toBe(true);
    }
  });

  test('long ids and empty columns are left out, and given markers are missing', async () => {
    const path = await parquet(
      'SELECT 9007199254740993 + 2 * i AS k, NULL::DOUBLE AS e, i - 1 AS a FROM range(3) t(i)',
    );
    const { reasons, rows, cells } = await read(path, { missingValues: ['-1'] });
    expect([Object.keys(reasons), rows, (await cells('k'))[0]]).toEqual([
      ['k', 'e'],
      [[NaN], [0], [1]],
      '9007199254740993',
    ]);
  });
});

describe('lists', () => {
  test.each(['FLOAT[]', 'DOUBLE[3]', 'SMALLINT[]', 'DECIMAL(9, 1)[]'])(
    '%s is the default feature set',
    async (type) => {
      const path = await parquet(
        `SELECT i * 2 AS n, [i, -i, 7]::${type} AS v FROM range(12000) t(i)`,
        'ROW_GROUP_SIZE 4096',
      );
      const { rows, reasons } = await read(path);
      expect(rows).toEqual(Array.from({ length: 12_000 }, (_, i) => [i, 0 - i, 7]));
      expect(Object.keys(reasons)).toEqual(['n']);
    },
  );

  test('null and empty lists and null items are missing', async () => {
    const path = await parquet('FROM (VALUES (NULL), ([1.5, NULL]), ([]), ([3, 4])) t(v)');
    expect((await read(path)).rows).toEqual([
      [NaN, NaN],
      [1.5, NaN],
      [NaN, NaN],
      [3, 4],
    ]);
  });

  test('a ragged list is named by row, even when the lengths add up', async () => {
    const length = 'CASE i WHEN 11000 THEN 4 WHEN 11001 THEN 2 ELSE 3 END';
    const path = await parquet(`SELECT range(${length}) AS v FROM range(12000) t(i)`, 'ROW_GROUP_SIZE 4096');
    await expect(read(path)).rejects.toThrow(
      /row 11001, column "v": the vector has 4 numbers, but the others have 3/,
    );
  });

  test('of several, one is used and the others can be picked without another read', async () => {
    const path = await parquet(
      'SELECT range(i + 1) AS tokens, [i, 1] AS image, [2, i, 3] AS words FROM range(3) t(i)',
    );
    const { table, summary, names } = await read(path);
    expect([names, summary.warnings[0].fix?.options]).toEqual([
      ['image[0]', 'image[1]'],
      { columns: ['words'] },
    ]);
    expect([
      ...flat((await table.chooseFeatures({ metric: 'cosine', columns: ['words'] })).features.stored),
    ]).toEqual([2, 0, 3, 2, 1, 3, 2, 2, 3]);
  });

  test('vectors saved as text are read too', async () => {
    const path = await parquet("SELECT [i, 0.5]::VARCHAR AS v, 'a' AS t FROM range(3) t(i)");
    expect((await read(path)).rows).toEqual([
      [0, 0.5],
      [1, 0.5],
      [2, 0.5],
    ]);
  });
});

describe('a folder of shards', () => {
  async function shards() {
    const folder = dirname(scratch('x'));
    await parquet("SELECT 5.5::FLOAT AS b, 'z' AS t, 6 AS a", '', join(folder, 'part-10.parquet'));
    await parquet(
      "FROM (VALUES (1, 2.5::DOUBLE, 'x'), (3, 4.5, 'y')) t(a, b, t)",
      '',
      join(folder, 'part-2.parquet'),
    );
    await parquet(
      'SELECT 1 AS a, 2.5::DOUBLE AS b, NULL::VARCHAR AS t LIMIT 0',
      '',
      join(folder, 'part-1.parquet'),
    );
    for (const name of ['_SUCCESS', '.part-2.parquet.crc', 'report.json'])
      writeFileSync(join(folder, name), '');
    return folder;
  }

  test('is one table in natural order, with columns matched by name', async () => {
    const folder = await shards();
    const { rows, cells } = await read(folder);
    expect([rows, await cells('t')]).toEqual([
      [
        [1, 2.5],
        [3, 4.5],
        [6, 5.5],
      ],
      ['x', 'y', 'z'],
    ]);
    expect([(await listShards(folder)).length, await countRows(folder, resolveOptions())]).toEqual([3, 3]);
  });

  test('gives chosen rows alone', async () => {
    const { rows, cells } = await read(await shards(), {}, { keepRows: Uint32Array.of(1, 2) });
    expect([rows, await cells('t')]).toEqual([
      [
        [3, 4.5],
        [6, 5.5],
      ],
      ['y', 'z'],
    ]);
  });

  test('names a shard with other columns', async () => {
    const folder = await shards();
    await parquet('SELECT 1 AS a', '', join(folder, 'part-11.parquet'));
    await expect(read(folder)).rejects.toThrow(/part-11.parquet lacks the column "b"/);
  });

  test('keeps the values in the names of partition folders', async () => {
    const folder = scratch('table');
    await sql(
      `COPY (FROM (VALUES (1.5, 'a b'), (2.5, 'c'), (3.5, 'a b')) t(x, site)) TO '${folder}' (FORMAT parquet, PARTITION_BY site)`,
    );
    const { rows, cells } = await read(folder);
    expect([rows.flat(), await cells('site')]).toEqual([
      [1.5, 3.5, 2.5],
      ['a b', 'a b', 'c'],
    ]);
  });

  test('may hold text, with lines found in the right file', async () => {
    const folder = dirname(file('a,b\n1,2\n', '1.csv'));
    writeFileSync(join(folder, '2.csv'), 'b,a\n\n4,3\n6,5\n');
    const { rows, table } = await read(folder, {}, { keepRows: Uint32Array.of(0, 2) });
    expect([rows, await table.locate(1)]).toEqual([
      [
        [1, 2],
        [5, 6],
      ],
      { path: join(folder, '2.csv'), line: 4 },
    ]);
  });
});

describe('unusual files', () => {
  test('names with quotes and patterns stay text', async () => {
    const path = await parquet(`SELECT 1.5 AS "a""); DROP", 'x' AS "'*"`, '', scratch("it's [1]*?.parquet"));
    await parquet("SELECT 9.5 AS a, 'decoy' AS b", '', join(dirname(path), "it's 1ab.parquet"));
    const { names, rows, cells } = await read(path);
    expect([names, rows, await cells("'*")]).toEqual([['a"); DROP'], [[1.5]], ['x']]);
  });

  test('a file that is cut off, damaged or not Parquet is named as such', async () => {
    const bytes = readFileSync(await parquet('SELECT sin(i) AS a FROM range(5000) t(i)'));
    await expect(read(file(bytes.subarray(0, -100), 'a.parquet'))).rejects.toThrow(/a.parquet is cut off/);
    await expect(read(file(Buffer.from(bytes).fill(255, 4, 60), 'a.pq'))).rejects.toThrow(/a.pq .*damaged/);
    await expect(read(file('a,b\n1,2\n', 'a.parq'))).rejects.toThrow(/not a Parquet file/);
    expect((await read(file(bytes, 'misnamed.csv'))).table.rows).toBe(5000);
  });

  test('random damage gives rows or a message, never a crash', { tags: 'slow' }, async () => {
    const bytes = readFileSync(
      await parquet("SELECT i % 3 + 0.5::DOUBLE AS a, [i, 1] AS v, 't' || i AS t FROM range(40) t(i)"),
    );
    const damage = fc.tuple(fc.integer({ min: 4, max: bytes.length - 1 }), fc.nat(255));
    let refused = 0;
    for (const [at, byte] of fc.sample(damage, {
      seed: 3,
      numRuns: Number(process.env.BIG_MDS_PROPERTY_RUNS ?? 80),
      unbiased: true,
    })) {
      await read(file(Buffer.from(bytes).fill(byte, at, at + 1), 'a.parquet')).catch((error) => {
        expect(error.name, `${at} ${byte} ${error.stack}`).toBe('DataError');
        refused++;
      });
    }
    expect(refused).toBeGreaterThan(10);
  });
});
