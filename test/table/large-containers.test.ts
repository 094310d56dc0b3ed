// Files made here, since they are too large or too wrong to be fixtures.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, test, vi } from 'vitest';
import { TextStore } from '../../src/table/store/text-store';
import { npy, sparseFile } from './arrays';
import { file, flat, lines, parquet, read, sameBytes, scratch } from './support';

test('long texts beside a matrix are read a few megabytes at a time', async () => {
  const [rows, length] = [200, 60_000];
  const textAt = (row: number) => `w${row}`.padEnd(length, '.');
  const texts = Buffer.from(Array.from({ length: rows }, (_, row) => textAt(row)).join(''));
  const arrays = {
    'x.npy': npy(
      '<f8',
      [rows, 2],
      new Float64Array(2 * rows).map((_, i) => Math.sin(i)),
    ),
    'body.npy': npy(`|S${length}`, [rows], texts),
  };
  const appended = vi.spyOn(TextStore.prototype, 'append');
  const { table } = await read(file(zipSync(arrays, { level: 0 }), 'a.npz'));
  const sizes = appended.mock.calls.map(([pack]) => pack.length);
  appended.mockRestore();
  expect(Math.max(...sizes)).toBeLessThan(5 * 2 ** 20);
  expect(table.textsAt('body', Uint32Array.of(rows - 1))).toEqual([textAt(rows - 1)]);
});

describe('a matrix of many blocks, beyond the memory budget', { tags: 'slow' }, () => {
  const [rows, columns] = [9000, 500];
  const valueAt = (row: number, column: number) =>
    (row * 7 + column * 3) % 11 < 4 ? 1 + ((row + column) % (row < 5000 ? 200 : 70_000)) : 0;
  const expected = new Float64Array(rows * columns).map((_, i) =>
    valueAt(Math.floor(i / columns), i % columns),
  );
  const byColumn = new Int32Array(rows * columns).map((_, i) => valueAt(i % rows, Math.floor(i / rows)));
  const check = async (path: string) => {
    const { stored } = (await read(path, { memory: 3 })).features;
    expect([stored.file, sameBytes(flat(stored), expected)]).toEqual([expect.any(Number), true]);
  };

  test.each([
    ['csr', 0],
    ['csc', 1],
  ] as const)('in the format %s', async (format, level) => {
    const [values, length] = format === 'csr' ? [expected, columns] : [byColumn, rows];
    const [data, indices, indptr] = [[], [], [0]] as number[][];
    values.forEach((value, i) => {
      if (value) [data[data.length], indices[indices.length]] = [value, i % length];
      if ((i + 1) % length === 0) indptr.push(data.length);
    });
    const arrays = {
      data: Int32Array.from(data),
      indices: Int32Array.from(indices),
      indptr: Int32Array.from(indptr),
    };
    await check(sparseFile(format, [rows, columns], arrays, level));
  });

  test('in Fortran order', () => check(file(npy('<i4', [rows, columns], byColumn, true), 'a.npy')));
});

describe('archives', () => {
  const small = npy('<f8', [3, 2], Float64Array.of(1, 2, 3, 4, 5, 7));
  /** With the unpacked size that the list of members states. */
  const claiming = (size: number, level: 0 | 1) => {
    const bytes = Buffer.from(zipSync({ 'a.npy': small }, { level }));
    bytes.writeUInt32LE(size, bytes.indexOf('PK\x01\x02', 0, 'latin1') + 24);
    return file(bytes, 'a.npz');
  };

  test('a member that would unpack to too much is refused unread', async () => {
    await expect(read(claiming(2 ** 31, 1))).rejects.toThrow(/too short to unpack to 2,048 MB/);
    await expect(read(claiming(140, 1))).rejects.toThrow(/larger than the archive says/);
  });

  test('a changed number fails the checksum', async () => {
    const bytes = Buffer.from(zipSync({ 'a.npy': small }, { level: 0 }));
    bytes[bytes.indexOf(small) + 140] ^= 1;
    await expect(read(file(bytes, 'a.npz'))).rejects.toThrow(/"a.npy" fails its checksum/);
  });

  test('a sparse shape that no memory could hold is refused', { tags: 'slow' }, async () => {
    const one = Int32Array.of(1);
    await expect(read(sparseFile('coo', [2e9, 9e4], { data: one, row: one, col: one }))).rejects.toThrow(
      /has 2,000,000,000 rows, but only 1 entry/,
    );
  });

  const workbook = (rows: string) => {
    const members = {
      'xl/workbook.xml': '<x:workbook><x:sheets><x:sheet name="One" rel:id="a"/></x:sheets></x:workbook>',
      'xl/_rels/workbook.xml.rels':
        '<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/s.xml"/></Relationships>',
      'xl/s.xml': `<x:worksheet><x:sheetData>${rows}</x:sheetData></x:worksheet>`,
    };
    return file(
      zipSync(Object.fromEntries(Object.entries(members).map(([name, xml]) => [name, Buffer.from(xml)]))),
      'a.xlsx',
    );
  };

  test('a long sheet may have prefixes, inline text and no references', { tags: 'slow' }, async () => {
    const row = (i: number) =>
      `<x:row><x:c t="inlineStr"><x:is><x:t>é${i}</x:t></x:is></x:c><x:c><x:v>${i / 8}</x:v></x:c><x:c><x:v>${i % 7}</x:v></x:c></x:row>`;
    const { rows, cells } = await read(workbook(lines(70_000, row)));
    expect([
      rows.length,
      rows[69_999],
      (await cells('column1')).every((cell, i) => cell === `é${i}`),
    ]).toEqual([70_000, [69_999 / 8, 6], true]);
  });

  test.each([
    ['<a>'.repeat(100), /deeper than the limit of 64/],
    [`<row><c><v>${'1'.repeat(5e6)}</v></c></row>`, /longer than the limit of 4 MB/],
    [
      '<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
      /spans more cells/,
    ],
    ['<row', /is damaged/],
    ['', /no sheet with any values/],
  ])('a bad sheet is refused (%#)', (rows, cause) => expect(read(workbook(rows))).rejects.toThrow(cause));
});

describe('JSON Lines', () => {
  const jsonl = (text: string | Buffer, options = {}) => read(file(text, 'a.jsonl'), options);

  test('keys may come in any order, be absent, or first appear late', async () => {
    const pad = 'x'.repeat(500);
    const { rows, names, cells } = await jsonl(
      `\ufeff${lines(5000, (i) => (i % 2 ? `{"b":${i % 7},"a":0.5,"pad":"${pad}"}\r` : `{"a":${i / 4},"late":null}`))}\n{"late":3,"a":1,"tag":"z"}`,
    );
    expect([names, rows.length]).toEqual([['a', 'late', 'b'], 5001]);
    expect([rows[2], rows[3], rows[5000]]).toEqual([
      [0.5, NaN, NaN],
      [0.5, NaN, 3],
      [1, 3, NaN],
    ]);
    expect((await cells('tag')).slice(4999)).toEqual([null, 'z']);
  });

  test("Python's NaN is missing, a word is named, and a long id keeps its digits", async () => {
    const { rows, cells, warnings } = await jsonl(
      lines(
        20,
        (i) =>
          `{"tweet":12345678901234567${10 + i},"x":${['NaN', '"low"', '"2.5"'][i] ?? i},"y":0.12345678901234567,"s":"NaN"}`,
      ),
    );
    expect(rows.slice(0, 4).map(([x]) => x)).toEqual([NaN, NaN, 2.5, 3]);
    expect([rows[0][1], (await cells('tweet'))[1]]).toEqual([
      Number('0.12345678901234567'),
      '1234567890123456711',
    ]);
    expect(warnings).toMatch(/row 2, column "x": "low" is not a number/);
  });

  test.each([
    ['bare lists', '[1,2]\n[0,4]'],
    ['a batch of one', '{"data":[{"embedding":[[1,2]]}]}\n{"data":[{"embedding":[[0,4]]}]}'],
    [
      "Spark's vectors",
      '{"v":{"type":1,"values":[1,2]}}\n{"v":{"type":0,"size":2,"indices":[1],"values":[4]}}',
    ],
    ['text', '{"v":"[1, 2]"}\n{"v":"[0, 4]"}'],
  ])('vectors may be %s', async (_, text) => {
    expect((await jsonl(text)).rows).toEqual([
      [1, 2],
      [0, 4],
    ]);
    expect((await read(file(gzipSync(text), 'a.json.gz'))).rows).toEqual([
      [1, 2],
      [0, 4],
    ]);
  });

  test.each([
    ['{"v":[1,2]}\n{"v":[1,2]}\n{"v":[1,2,3]}', /row 3.*has 3 numbers/],
    ['{"a":1}\n{"a":oops}\n', /line 2 is not valid JSON/],
    ['{"a":1}\n\n\r\n\n{"a":oops}\n', /line 5 is not valid JSON/],
    ['{"a":1}\n{"a":"b', /cut off within line 2/],
    [`{"a":1}\n${'['.repeat(1e6)}`, /line 2 nests deeper than the limit of 64/],
    [`{"a":"${'x'.repeat(34e6)}`, /line 1 is longer than the limit of 32 MB/],
    ['\n\n', /has no rows/],
  ])('bad lines are refused (%#)', (text, cause) => expect(jsonl(text)).rejects.toThrow(cause));
});

describe('a folder with a log', () => {
  async function delta(...commits: (object[] | undefined)[]) {
    const folder = dirname(scratch('x'));
    for (const name of ['_delta_log', 'k=a b']) mkdirSync(join(folder, name));
    for (const i of [1, 2])
      await parquet(`SELECT ${i}.5::DOUBLE AS x, 7 AS y`, '', join(folder, `k=a b/${i}.parquet`));
    commits.forEach((actions, version) => {
      if (actions)
        writeFileSync(
          join(folder, `_delta_log/${String(version).padStart(20, '0')}.json`),
          actions.map((action) => JSON.stringify(action)).join('\n'),
        );
    });
    return folder;
  }
  const [one, two] = [1, 2].map((i) => ({ path: `k=a%20b/${i}.parquet` }));

  test('gives only the live rows of Delta Lake, also from a partition', async () => {
    const folder = await delta([{ add: one }], [{ add: two }, { remove: one }]);
    for (const path of [folder, join(folder, 'k=a b')]) expect((await read(path)).rows).toEqual([[2.5, 7]]);
  });

  test.each([
    [[undefined, [{ add: two }]], /lacks some of its commits/],
    [[[{ add: { ...one, deletionVector: {} } }]], /deletion vectors/],
    [[[{ add: { path: 'gone.parquet' } }]], /lacks a file that its log lists/],
  ])('is refused if the log cannot tell (%#)', async (commits, cause) =>
    expect(read(await delta(...commits))).rejects.toThrow(cause),
  );

  test('is refused for Hudi', async () => {
    const folder = await delta();
    mkdirSync(join(folder, '.hoodie'));
    await expect(read(folder)).rejects.toThrow(/Hudi table/);
  });
});
