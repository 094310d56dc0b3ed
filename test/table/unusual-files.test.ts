// Files that are sound, but hold more or other things than a plain table.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { sourceOf } from '../../src/table/files/byte-source';
import { SourceFile } from '../../src/table/files/source-file';
import { BatchBuffers } from '../../src/table/formats/arrow/batch-buffers';
import { openReader } from '../../src/table/formats/registry';
import { npy } from './arrays';
import { file, lines, parquet, read, readText, scratch } from './support';

const at = (name: string) => join(__dirname, 'fixtures/containers', name);
const numbersIn = (name: string, skippedRows: number, skippedColumns: number) =>
  readFileSync(at(name), 'utf8')
    .trim()
    .split('\n')
    .slice(skippedRows)
    .map((line) => line.split(',').slice(skippedColumns).map(Number));
const X = numbersIn('table.csv', 1, 2);

afterEach(() => vi.unstubAllEnvs());

describe('a header of several lines', () => {
  const body = (label: (row: number) => unknown) =>
    lines(8, (i) => `${label(i)},${i / 4},${i % 3}.5,${9 - i}.25,${(i * i) % 5}`);

  test.each(['levels.csv', 'levels.xlsx'])("is joined in pandas' %s", async (name) => {
    const { rows, names, cells, warnings } = await read(at(name), { exclude: ['day'] });
    expect([rows, names, warnings]).toEqual([
      X.slice(0, 8),
      ['10_x', '10_y', '10_z', '20_x', '20_y', '20_z'],
      '',
    ]);
    expect([(await cells('arm'))[7], (await cells('day')).join()]).toEqual([
      'treated',
      '7,7,14,14,7,7,14,14',
    ]);
  });

  test.each([
    ['side,L,L,R,R\ndose,1,2,1,2\n', String, 'L_1,L_2,R_1,R_2'],
    [',L,L,R,R\n,1,2,1,2\n', (i) => `s${i}`, 'L_1,L_2,R_1,R_2'],
    ['left,,right,,\nw,x,w,x,y\n', (i) => i % 2, 'left_w,left_x,right_w,right_x,right_y'],
    ['A title\n,left,,right,\nname,x,y,x,y\n', (i) => `s${i}`, 'left_x,left_y,right_x,right_y'],
  ])('is joined without a line of labels (%#)', async (header, label, expected) => {
    const { names, rows, summary } = await readText(header + body(label));
    expect([names.join(), rows.length]).toEqual([expected, 8]);
    expect((await readText(header + body(label), summary.dialect)).names).toEqual(names);
  });

  test('may be all numbers, and repeat itself', async () => {
    const { names, rows } = await readText(`plate,1,1,2,2\nwell,1,2,1,2\nname,,,,\n${body((i) => `s${i}`)}`);
    expect([names.join(), rows.length]).toEqual(['1_1,1_2,2_1,2_2', 8]);
  });

  test.each(['name,a,b,c,d\np,1,1,2,2\nq,,,,\n', 'name,a,a,b,b\np,1,2,1,2\nq,3,4,5,6\n'])(
    'is not made of rows (%#)',
    async (start) => {
      expect((await readText(start + body((i) => `s${i}`))).rows).toHaveLength(10);
    },
  );
});

describe('the last rows', () => {
  const table = `n,a,b\n${lines(6, (i) => `${i + 1},${i / 4},${(i * i) % 5}`)}`;

  test.each([
    '\nMean,0.6,2\nSD,0.4,1.7\n',
    ',,\r\ncount,6,6\r\nmean,0.6,2\r\nstd,0.4,1.7\r\n25%,0.3,0\r\nmax,1.25,4',
    'Average,0.6,2\nStd. Dev.,0.4,1.7\n',
    '\nTotal,3.75,10\n\nSource: our survey,,\n',
  ])('are left out if they summarize (%#)', async (tail) => {
    const { rows, names, summary } = await readText(table + tail);
    expect([rows.length, names, summary.warnings.length]).toEqual([6, (await readText(table)).names, 1]);
    expect((await readText(table + tail, summary.warnings[0].fix!.options)).rows.length).toBeGreaterThan(7);
  });

  test.each([
    ['Ann,1,2\nBo,3,1\nMax,5,3\nTotal,9,6\n', 3],
    ['ND,1,2\nSC,3,1\n\nSD,5,3\n', 3],
    ['mean,1,2\nmedian,3,1\nmean,5,3\nmedian,9,6\n', 4],
  ])('stay if they are only named so (%#)', async (text, count) =>
    expect((await readText(`name,a,b\n${text}`)).rows).toHaveLength(count),
  );
});

test('whole lines in quotes are a table, unless they are vectors', async () => {
  const { rows, cells } = await readText('"name;x;y"\r\n"""a;b"";1,5;2"\r\n\r\n"c;3,25;4"\r\n');
  expect([rows.flat(), await cells('name')]).toEqual([
    [1.5, 2, 3.25, 4],
    ['a;b', 'c'],
  ]);
  expect((await readText('"0.5,1,2,3"\n"1.5,1,2,4"\n"2.5,0,2,4"\n')).names[0]).toBe('column1[0]');
});

test.each(['[%, %]', '(%,%]', '[%, %)'])('bins of form %# are labels in typed formats too', async (form) => {
  const bin = (row: number) => form.replace('%', `${10 * (row % 3)}`).replace('%', `${10 * (row % 3) + 10}`);
  const records = lines(12, (row) => JSON.stringify({ band: bin(row), a: row / 8, b: (row % 5) / 4 }));
  const json = file(records, 'bins.jsonl');
  for (const path of [json, await parquet(`FROM '${json}'`)])
    expect((await read(path)).names).toEqual(['a', 'b']);
});

describe('Excel', () => {
  const workbook = (rows: (string | number)[][], after = '', members: Record<string, string> = {}) => {
    const cell = (value: string | number) =>
      typeof value === 'number'
        ? `<c><v>${value}</v></c>`
        : /^#\d/.test(value)
          ? `<c t="s"><v>${value.slice(1)}</v></c>`
          : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
    const all = {
      'xl/workbook.xml': '<workbook><sheet name="One" r:id="a"/></workbook>',
      'xl/_rels/workbook.xml.rels':
        '<r><Relationship Id="a" Type="x/worksheet" Target="s.xml"/><Relationship Id="b" Type="x/sharedStrings" Target="sharedStrings.xml"/></r>',
      'xl/s.xml': `<worksheet>${rows.map((row) => `<row>${row.map(cell).join('')}</row>`).join('')}${after}</worksheet>`,
      ...members,
    };
    return file(
      zipSync(Object.fromEntries(Object.entries(all).map(([name, xml]) => [name, Buffer.from(xml)]))),
      'a.xlsx',
    );
  };
  const ROWS = [
    ['name', 'x', 'y'],
    ['#0', 1, 2.5],
    ['&#x20BB7;&amp;lt;', 3, 4],
  ];

  test('shared texts are found in any case, with any character, and are missed if absent', async () => {
    const members = { 'XL/SharedStrings.xml': '<sst><si><t>&#128512;</t></si></sst>' };
    expect(await (await read(workbook(ROWS, '', members))).cells('name')).toEqual(['😀', '𠮷&lt;']);
    await expect(read(workbook(ROWS))).rejects.toThrow(
      /sheet "One" is damaged: .* shared text of a cell in row 2/,
    );
  });

  test('a merged value fills its cells, but a title stays one', async () => {
    const rows = [
      ['Table 1'],
      ['site', 'x', 'y'],
      ['north', 1.5, 2],
      ['', 3, 4],
      ['south', 5, ''],
      ['', 7, 9],
    ];
    const merges = ['A1:C1', 'A3:A4', 'A5:A6', 'B5:C5']
      .map((range) => `<mergeCell ref="${range}"/>`)
      .join('');
    const result = await read(workbook(rows, merges));
    expect([result.rows.flat(), (await result.cells('site')).join()]).toEqual([
      [1.5, 2, 3, 4, 5, 5, 7, 9],
      'north,north,south,south',
    ]);
  });

  test('numbers as text may have a decimal comma, beside true numbers', async () => {
    const { rows, cells } = await read(
      workbook([
        ['day', 'x', 'y'],
        ['1.2.2024', '1.234,5', 0.125],
        ['2.2.2024', '-0,25', '2,5'],
      ]),
    );
    expect([rows.flat(), (await cells('day'))[0]]).toEqual([[1234.5, 0.125, -0.25, 2.5], '1.2.2024']);
    const doubtful = workbook([
      ['x', 'y'],
      ['1,234', 0.5],
      ['2,500', 1],
    ]);
    expect([
      (await read(doubtful)).rows[0][0],
      (await read(doubtful, { decimal: 'comma' })).rows[0][0],
    ]).toEqual([1234, 1.234]);
  });

  test('opening can be cancelled', async () => {
    const signal = AbortSignal.abort();
    await expect(openReader([new SourceFile(at('table.xlsx'))], {}, { signal })).rejects.toBe(signal.reason);
  });

  test('a temporary folder that takes nothing is named, and no more memory advised', async () => {
    vi.stubEnv('TMPDIR', join(dirname(scratch('x')), 'absent'));
    await expect(read(at('table.xlsx'))).rejects.toThrow(
      /^(?!.*memory).*cannot be unpacked into .*absent.*TMPDIR/,
    );
  });
});

describe('NumPy', () => {
  const doubles = (shape: number[], ...values: number[]) => npy('<f8', shape, Float64Array.from(values));
  const whole = (...values: number[]) => npy('<i4', [values.length], Int32Array.from(values));
  const saved = (...arrays: Buffer[]) => read(file(Buffer.concat(arrays), 'a.npy'));

  test('a duration that is NaT is missing', async () => {
    expect((await saved(npy('<m8[s]', [3, 1], BigInt64Array.of(5n, -(2n ** 63n), -7n)))).rows.flat()).toEqual(
      [5, NaN, -7],
    );
  });

  test('arrays that were saved one after another are joined, or the rest is named', async () => {
    const rows = [
      [1, 2],
      [3, 4.5],
      [5, 7],
    ];
    expect((await saved(doubles([2, 2], 1, 2, 3, 4.5), doubles([1, 2], 5, 7))).rows).toEqual(rows);
    expect((await saved(...rows.map((row) => doubles([2], ...row)))).rows).toEqual(rows);
    expect((await saved(doubles([3, 2], ...rows.flat()), whole(0, 1, 0))).warnings).toMatch(
      /goes on for 140 bytes/,
    );
    await expect(saved(doubles([1, 2], 1, 2), doubles([2, 2], 1))).rejects.toThrow(
      /Array 2 of .* is cut off/,
    );
  });

  test.each([
    ['', { indptr: whole(0, 1, 3), indices: whole(2, 0, 1), data: whole(5, 6, 7) }],
    ['', { indptr: whole(0, 1, 2, 3), indices: whole(1, 1, 0), data: whole(6, 7, 5) }],
    ['attr_', { row: whole(0, 1, 1), col: whole(2, 0, 1), data: whole(5, 6, 7) }],
  ])('the arrays of a sparse matrix are known without its format (%#)', async (prefix, arrays) => {
    const members = Object.entries({ ...arrays, shape: whole(2, 3) }).map(([name, bytes]) => [
      `${prefix}${name}.npy`,
      bytes,
    ]);
    const { rows, cells } = await read(
      file(zipSync({ ...Object.fromEntries(members), 'label.npy': whole(8, 9) }), 'a.npz'),
    );
    expect([rows, await cells('label')]).toEqual([
      [
        [0, 0, 5],
        [6, 7, 0],
      ],
      ['8', '9'],
    ]);
  });

  test('a large array that is nearly all zeros may be packed a thousandfold', { tags: 'slow' }, async () => {
    const values = new Float64Array(9000 * 1000);
    values[8_000_007] = 1;
    const { table } = await read(file(zipSync({ 'x.npy': npy('<f8', [9000, 1000], values) }), 'a.npz'));
    expect([...table.numbersAt(['column8'], Uint32Array.of(7999, 8000))[0]]).toEqual([0, 1]);
  });
});

describe('safetensors', () => {
  const tensors = (header: object, ...data: ArrayBufferView[]) => {
    const text = Buffer.from(`${JSON.stringify(header)}  `);
    const parts = [BigUint64Array.of(BigInt(text.length)), ...data].map(({ buffer }) => Buffer.from(buffer));
    return file(Buffer.concat(parts.toSpliced(1, 0, text)), 'a.safetensors');
  };

  test('has bfloat16, labels, and types that are not read', async () => {
    const header = {
      y: { dtype: 'I64', shape: [2], data_offsets: [0, 16] },
      x: { dtype: 'BF16', shape: [2, 2], data_offsets: [16, 24] },
      small: { dtype: 'F8_E4M3', shape: [2, 1], data_offsets: [24, 26] },
    };
    const path = tensors(
      header,
      BigInt64Array.of(4n, -1n),
      Uint16Array.of(0x3f80, 0xc000, 0x4049, 0x3e20),
      new Uint8Array(2),
    );
    const { rows, cells } = await read(path);
    expect([rows.flat(), await cells('y')]).toEqual([
      [1, -2, 3.140625, 0.15625],
      ['4', '-1'],
    ]);
    await expect(read(path, { part: 'small' })).rejects.toThrow(/"small".*"F8_E4M3", which cannot be read/);
  });

  test('is refused if a shape does not fit its bytes', () =>
    expect(
      read(tensors({ x: { dtype: 'F32', shape: [2, 2], data_offsets: [0, 12] } }, new Float32Array(4))),
    ).rejects.toThrow(/"x".* is damaged/));
});

test('AnnData with an empty X gives the numbers of a data frame in obsm', async () => {
  const { rows, summary } = await read(at('frames.h5ad'));
  const expected = numbersIn('pca.csv', 0, 0).map((row) => row.map((value) => expect.closeTo(value, 12)));
  expect([rows, summary.dialect.part]).toEqual([expected, 'obsm/scores']);
});

// The programs lz4 and zstd wrote the frames, with their checksums.
const FRAMES: ['lz4' | 'zstd', number, string][] = JSON.parse(
  readFileSync(join(__dirname, 'fixtures/frames.json'), 'utf8'),
);

test.each(FRAMES)("Arrow's buffers in %s of %i bytes are held to their checksums", (codec, size, base64) => {
  const packed = Buffer.concat([
    Buffer.from(BigInt64Array.of(BigInt(size)).buffer),
    Buffer.from(base64, 'base64'),
  ]);
  const unpack = () =>
    new BatchBuffers('a', {
      rows: 0,
      nodes: [],
      variadicCounts: [],
      end: 0,
      codec,
      buffers: [sourceOf(packed)],
    }).buffer()(0, 3);
  expect([...unpack()]).toEqual([1, 4, 9]);
  packed[packed.length - 1] ^= 1;
  expect(unpack).toThrow(/fails its checksum/);
});

describe('a folder', () => {
  function folderOf(files: Record<string, unknown>) {
    const folder = dirname(scratch('x'));
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      if (content === 'arrow') copyFileSync(at('uncompressed.feather'), join(folder, name));
      else
        writeFileSync(
          join(folder, name),
          [content]
            .flat()
            .map((value) => JSON.stringify(value))
            .join('\n'),
        );
    }
    return folder;
  }
  const split = (name: string) => ({
    [`${name}/dataset_info.json`]: {},
    [`${name}/state.json`]: { _data_files: [{ filename: 'data-00000-of-00001.arrow' }] },
    [`${name}/data-00000-of-00001.arrow`]: 'arrow',
    [`${name}/cache-1f.arrow`]: 'arrow',
  });

  test("of Hugging Face's has no caches, and a column for its splits", async () => {
    const folder = folderOf({
      'dataset_dict.json': { splits: ['train', 'held_out'] },
      ...split('train'),
      ...split('held_out'),
    });
    expect((await read(join(folder, 'train'))).rows).toEqual(X);
    const { rows, cells } = await read(folder);
    expect([rows, (await cells('split')).slice(8, 10)]).toEqual([
      [...X, ...X],
      ['train', 'held_out'],
    ]);
    const cache = folderOf({
      'dataset_info.json': {},
      'a-test.arrow': 'arrow',
      'a-train.arrow': 'arrow',
      'cache-1f.arrow': 'arrow',
    });
    expect((await (await read(cache)).cells('split')).slice(8)).toEqual([
      'test',
      ...new Array(9).fill('train'),
    ]);
  });

  test("of Delta Lake's has the files and the partitions that its log lists", async () => {
    const adds = [
      ['Zq/1.parquet', 'a b'],
      ['k/2.parquet', null],
    ].map(([path, site]) => ({ add: { path, partitionValues: { site } } }));
    const folder = folderOf({ '_delta_log/00000000000000000000.json': adds, 'Zq/_': {}, 'k/_': {} });
    for (const [i, { add }] of adds.entries())
      await parquet(`SELECT ${i}.5::DOUBLE AS x`, '', join(folder, add.path!));
    const { rows, cells } = await read(folder);
    expect([rows.flat(), await cells('site')]).toEqual([
      [0.5, 1.5],
      ['a b', null],
    ]);
  });

  test.each([
    ['json', '{"x":0.5}\n{"x":2}\n'],
    ['csv', 'x\n0.5\n2\n'],
  ])("of Spark's %s passes over an empty first part", async (ending, text) => {
    const folder = dirname(file('', `part-00000.${ending}`));
    await expect(read(folder)).rejects.toThrow(/part-00000.* is empty/);
    writeFileSync(join(folder, `part-00001.${ending}`), text);
    expect((await read(folder)).rows).toEqual([[0.5], [2]]);
    writeFileSync(join(folder, `part-00002.${ending}`), '');
    await expect(read(folder)).rejects.toThrow(/part-00002.* is empty/);
  });

  test('of arrays passes over settings in JSON', async () => {
    const folder = folderOf({ 'config.json': {} });
    copyFileSync(at('c.npy'), join(folder, 'c.npy'));
    expect((await read(folder)).rows).toEqual(X);
  });
});
