// The fixtures are written by NumPy, SciPy, anndata, biom, pandas, Polars and Arrow: see containers.py and .mjs.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { float64, list, nullType, tableFromArrays, tableToIPC, utf8 } from '@uwdata/flechette';
import { describe, expect, test } from 'vitest';
import { RowError } from '../../src/contract/errors';
import { resolveOptions } from '../../src/contract/options';
import { countRows } from '../../src/table';
import { readArtifactText } from '../../src/table/formats/qza/artifact';
import { file, read, scratch } from './support';

const at = (name: string) => join(__dirname, 'fixtures/containers', name);
const cellsIn = (name: string) =>
  readFileSync(at(name), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
const [HEADER, ...CELLS] = cellsIn('table.csv');
const GENES = HEADER.slice(2);
const [IDS, GROUPS] = [0, 1].map((column) => CELLS.map((cells) => cells[column]));
const X = CELLS.map((cells) => cells.slice(2).map(Number));
const PCA = cellsIn('pca.csv').map((cells) => cells.map(Number));

const BARE = [
  'c.npy',
  'fortran-big-endian.npy',
  'half.npy',
  'half-big-endian.npy',
  'cube.npy',
  'cube-fortran.npy',
  'version-2.npy',
  'csr.npz',
  'csc.npz',
  'coo.npz',
  'half.safetensors',
];
const NAMED = [
  ...[
    'records.npy',
    'dense.h5ad',
    'csr-gzip.h5ad',
    'csc-lzf.h5ad',
    'records.h5ad',
    'hdf5.biom',
    'json.biom',
    'table.qza',
    'shuffled.h5ad',
    'latest.h5ad',
  ],
  ...['table.xlsx', 'sheets.xlsx', 'table.jsonl', 'uncompressed.feather', 'lz4.feather', 'zstd.feather'],
];
const VECTORS = ['vectors.jsonl.gz', 'nested.arrow', 'stream.arrows'];
const OTHERS = ['plain.npz', 'packed.npz', 'lists.npz'];
const ALL = [...BARE, ...NAMED, ...VECTORS, ...OTHERS];

describe.each(ALL)('%s', (name) => {
  test('has the rows of the CSV, whole, sampled and counted', async () => {
    const { rows, names, cells, summary } = await read(at(name));
    expect(rows).toEqual(X);
    if (NAMED.includes(name)) expect(names).toEqual(GENES);
    if (NAMED.includes(name) || VECTORS.includes(name)) expect(await cells('id')).toEqual(IDS);
    if (!BARE.includes(name))
      expect(await cells(/^(vectors|nested)/.test(name) ? 'meta.group' : 'group')).toEqual(GROUPS);
    expect((await read(at(name), summary.dialect)).rows).toEqual(X);
    expect((await read(at(name), {}, { keepRows: Uint32Array.of(1, 7) })).rows).toEqual([X[1], X[7]]);
    expect(await countRows(at(name), resolveOptions())).toBe(9);
  });

  test('is refused by name when it is cut', async () => {
    const bytes = readFileSync(at(name));
    for (const length of [30, Math.floor(bytes.length * 0.6), bytes.length - 12]) {
      const path = file(bytes.subarray(0, length), name);
      const error = await read(path).catch((error) => error);
      expect([error.name, error.message]).toEqual(['DataError', expect.stringMatching(/cut off/)]);
      expect(error.message).toContain(path);
    }
  });

  test('gives a table or a refusal, whichever byte is spoiled', async () => {
    const bytes = readFileSync(at(name));
    for (let i = 0; i < (/h5ad|hdf5/.test(name) ? 3 : 25); i++) {
      const spoiled = Buffer.from(bytes);
      spoiled[(i * 7919 + 61) % bytes.length] ^= 1 << (i % 8);
      await read(file(spoiled, name)).catch((error) =>
        expect(`${error.name} ${error.stack}`).toMatch(/^DataError/),
      );
    }
  });
});

test.each(NAMED)('%s serves a model with its columns in another order, and as metadata', async (name) => {
  const like = { input: 'table' as const, names: ['zeta', 'alpha'] };
  expect((await read(at(name), { auto: true }, { like })).rows).toEqual(X.map((row) => [row[5], row[0]]));
  const reversed = file(
    `id,a,b\n${IDS.map((id, i) => `${id},${i / 2},${i % 2}`)
      .reverse()
      .join('\n')}\n`,
  );
  if (name === 'sheets.xlsx') return;
  expect(await (await read(reversed, { metadata: at(name) })).cells('group')).toEqual(GROUPS.toReversed());
});

test.each(['distances.npy', 'distances.qza', 'sheets.xlsx'])('%s holds distances', async (name) => {
  const { rows, summary } = await read(at(name), name.endsWith('xlsx') ? { part: 'distances' } : {});
  expect(summary.input).toBe('distances');
  rows.forEach((row, i) =>
    row.forEach((value, j) => expect(value).toBeCloseTo(Math.hypot(...X[i].map((x, k) => x - X[j][k])), 10)),
  );
});

test('a folder of arrays is one table, unless CSV lies beside them', async () => {
  const folder = dirname(scratch('a.npy'));
  for (const [from, to] of [
    ['c.npy', '2.npy'],
    ['half.npy', '10.npy'],
  ])
    copyFileSync(at(from), join(folder, to));
  expect((await read(folder)).rows).toEqual([...X, ...X]);
  copyFileSync(at('table.csv'), join(folder, 'table.csv'));
  expect((await read(folder)).rows).toEqual(X);
});

test.each([
  ['objects.npy', /Python objects/],
  ['complex.npy', /complex numbers/],
  ['dia.npz', /format "dia"/],
  ['other.h5', /not AnnData, BIOM or Cell Ranger's: it holds "weights"/],
  ['tree.qza', /type "Phylogeny\[Rooted\]"/],
])('%s names why it is not read', (name, cause) => expect(read(at(name))).rejects.toThrow(cause));

test.each(['npy', 'npz', 'h5ad', 'qza', 'xlsx', 'feather'])(
  'text named as .%s is refused',
  async (ending) => {
    await expect(read(file('a,b\n1,2\n', `a.${ending}`))).rejects.toThrow(/is not .*ending \.csv/);
    await expect(read(file('version https://git-lfs.github.com/spec/v1\n', `a.${ending}`))).rejects.toThrow(
      /Git LFS/,
    );
  },
);

describe('NumPy', () => {
  test.each(
    [1, 2, 4, 8].flatMap((size) =>
      ['i', 'u'].flatMap((kind) =>
        (size > 1 ? ['<', '>'] : ['']).map((order) => [order + kind + size, kind, size] as const),
      ),
    ),
  )('%s reaches its limits', async (part, kind, size) => {
    const limits =
      kind === 'i' ? [-(2 ** (8 * size - 1)), 2 ** (8 * size - 1) - 1] : [0, 2 ** (8 * size) - 1];
    expect((await read(at('types.npz'), { part, input: 'table' })).rows).toEqual([limits, [0, 1]]);
  });

  test('half precision, booleans, dates and long ids keep their values', async () => {
    const { rows, cells } = await read(at('types.npz'), { part: 'f2' });
    expect(rows).toEqual([
      [65504, -(2 ** -24)],
      [NaN, 2 ** -14],
    ]);
    expect(await cells('day')).toEqual(['2024-02-29', null]);
    expect(await cells('moment')).toEqual(['1969-12-31 23:59:59.5', '2024-02-29 12:00:00']);
    expect(await cells('key')).toEqual(['9223372036854775807', '7']);
    expect((await read(at('types.npz'), { part: 'b1', input: 'table' })).rows).toEqual([
      [1, 0],
      [0, 1],
    ]);
  });

  test('the largest array of an archive is read, and the remedy reads another', async () => {
    const { summary, names, cells } = await read(at('plain.npz'));
    expect([summary.dialect.part, names, (await cells('y')).join('')]).toEqual(['X', GENES, '012012012']);
    expect((await read(at('plain.npz'), summary.warnings[0].fix!.options)).rows).toEqual(PCA);
    await expect(read(at('plain.npz'), { part: 'Z' })).rejects.toThrow(/"Z".*parts are "X", "small"/);
    expect((await read(at('packed.npz'))).warnings).toMatch(/"notes" were left out/);
  });

  test.each([
    ['labels.npy', 'label'],
    ['plain.npz', 'group'],
  ])('%s labels an array', async (name, column) => {
    expect(await (await read(at('c.npy'), { metadata: at(name) })).cells(column)).toEqual(GROUPS);
  });

  test('columns can be left out, and markers are missing', async () => {
    const { rows, cells } = await read(at('csr.npz'), { exclude: ['column2'], missingValues: ['0'] });
    expect(rows).toEqual(X.map((row) => row.toSpliced(1, 1).map((value) => value || NaN)));
    expect(await cells('column2')).toEqual(X.map((row) => String(row[1])));
  });
});

describe('AnnData', () => {
  const path = at('csr-gzip.h5ad');

  test('obs labels the rows, and is never a feature', async () => {
    const { cells, summary } = await read(path);
    expect(summary.label).toBe('group');
    expect((await cells('leiden')).slice(0, 3)).toEqual(['0', '1', null]);
    expect((await cells('age')).slice(0, 3)).toEqual(['30', null, '50']);
    expect((await cells('passed')).slice(0, 2)).toEqual(['true', 'false']);
    expect((await cells('total')).map(Number)).toEqual(X.map((row) => row.reduce((a, b) => a + b)));
  });

  test.each([
    ['obsm/X_pca', PCA],
    ['x_pca', PCA],
    ['layers/quarters', X.map((row) => row.map((value) => 4 * value))],
    ['raw/X', X.map((row) => row.slice(0, 2))],
  ])('has the part %s', async (part, rows) => expect((await read(path, { part })).rows).toEqual(rows));

  test.each([path, at('records.h5ad')])(
    'auto prefers X_pca with an undo, and otherwise it is a remedy',
    async (path) => {
      const { rows, summary } = await read(path, { auto: true });
      expect([rows, summary.content, summary.dialect.part]).toEqual([PCA, 'coordinates', 'obsm/X_pca']);
      expect((await read(path, { auto: true, ...summary.choices![0].undo.options })).rows).toEqual(X);
      expect((await read(path, (await read(path)).summary.warnings[0].fix!.options)).rows).toEqual(PCA);
    },
  );

  test('a model of X_pca finds that part', async () => {
    const { features } = await read(path, { part: 'obsm/X_pca' });
    expect((await read(path, {}, { like: features })).rows).toEqual(PCA);
  });

  test('a spoiled chunk is refused, and the next file is read', async () => {
    const bytes = readFileSync(at('records.h5ad'));
    bytes[bytes.indexOf(Buffer.of(0x78, 0x5e)) + 6] ^= 255;
    await expect(read(file(bytes, 'a.h5ad'))).rejects.toThrow(/a\.h5ad is damaged/);
    expect((await read(at('csc-lzf.h5ad'))).rows).toEqual(X);
  });
});

describe('BIOM and QIIME 2', () => {
  test.each(['hdf5.biom', 'json.biom', 'table.qza'])('%s holds abundances', async (name) => {
    expect((await read(at(name))).summary.content).toBe('abundances');
  });

  const json = (rest: string) =>
    file(`{"rows":[{"id":"a"},{"id":"b"}],"columns":[{"id":1},{"id":"}"},{"id":"z"}],${rest}}`, 'a.biom');

  test('JSON may be dense, and repeated entries add up', async () => {
    const expected = [
      [1, 0],
      [0, 300],
      [2.5, 0],
    ];
    expect((await read(json('"data":[[1, 0, 2.5],\n[0,3e2,0]],"matrix_type":"dense"'))).rows).toEqual(
      expected,
    );
    expect(
      (await read(json('"matrix_type":"sparse","data":[[1,1,200],[0,2,2.5],[1,1,100],[0,0,1]]'))).rows,
    ).toEqual(expected);
  });

  test.each([
    ['"matrix_type":"sparse","data":[[2,0,1]]', /outside the matrix/],
    ['"matrix_type":"dense","data":[[1,2,3]]', /a list for each observation/],
    ['"matrix_type":"sparse"', /lacks "data"/],
    [`"x":${'['.repeat(100_000)}`, /deeper than the limit of 64/],
  ])('bad JSON is refused (%#)', (rest, cause) => expect(read(json(rest))).rejects.toThrow(cause));

  test('an artifact gives a text member, and can be metadata', async () => {
    expect(await readArtifactText(at('tree.qza'), 'tree.nwk', 'a tree')).toBe(
      '((alpha:1,beta:2):1,gamma:3);\n',
    );
    await expect(readArtifactText(at('table.qza'), 'tree.nwk', 'a tree')).rejects.toThrow(
      /Frequency\]", not a tree/,
    );
    const { cells } = await read(at('table.qza'), { metadata: at('alpha.qza') });
    expect((await cells('observed')).map(Number)).toEqual(X.map((row) => row.filter(Boolean).length));
  });
});

describe('Excel', () => {
  test('the first sheet of numbers is read, below its title', async () => {
    const { summary, warnings } = await read(at('sheets.xlsx'));
    expect([summary.format, summary.dialect.part]).toEqual(['xlsx', 'Counts & groups']);
    expect(warnings).toMatch(/several sheets.*and not "Distances"/);
  });

  test('cells keep their text, dates and digits', async () => {
    const { rows, cells, warnings, table, featureSet } = await read(at('cells.xlsx'));
    expect(rows).toEqual([
      [0.1, 1e-20],
      [NaN, 2],
      [3, NaN],
      [4, NaN],
    ]);
    expect((await cells('name')).slice(0, 2)).toEqual(['two\nlines, "quoted"', '<b>&']);
    expect((await cells('seen')).slice(0, 2)).toEqual(['2024-02-29', '1999-12-31 23:59:59']);
    expect([(await cells('at'))[0], (await cells('ok'))[1]]).toEqual(['09:30:00', 'false']);
    expect(warnings).toMatch(/results of 1 formula, such as that in "F4"/);
    expect(await table.explain(new RowError('bad', 2), featureSet)).toHaveProperty(
      'message',
      expect.stringMatching(/cells\.xlsx, row 4: bad/),
    );
  });
});

describe('Arrow', () => {
  test('types keep their values', async () => {
    const columns = ['price', 'half', 'boxed', 'features'];
    const { rows, cells } = await read(at('types.arrow'), { columns });
    expect(rows).toEqual([
      [12.5, 0.5, 1, 2, 1, 2, 3],
      [NaN, NaN, NaN, NaN, 0, 0, 9],
      [-0.05, -2, 3, NaN, NaN, NaN, NaN],
    ]);
    expect(await cells('key')).toEqual(['9223372036854775807', null, '7']);
    expect(await cells('day')).toEqual(['2024-02-29', null, '1969-12-31']);
    expect(await cells('moment')).toEqual(['2024-02-29 12:00:00.5+00', null, '1970-01-01 00:00:00+00']);
    expect(await cells('ok')).toEqual(['true', null, 'false']);
    await expect(read(at('types.arrow'), { columns: ['ragged'] })).rejects.toThrow(
      /row 3.*has 1 number, but the others have 2/,
    );
  });

  test.each(['lz4', 'zstd'])('long columns are unpacked from %s', async (codec) => {
    const { rows, cells } = await read(at(`long-${codec}.arrow`));
    expect(rows).toEqual(Array.from({ length: 20_000 }, (_, row) => [row % 97, row % 13]));
    expect((await cells('note')).slice(14_999, 15_001)).toEqual([null, 'a note about row 15000']);
  });
});

test('an Arrow shard whose columns are all null joins shards that have values in them', async () => {
  const folder = scratch('null-shard');
  mkdirSync(folder);
  const write = (name, columns, types) =>
    writeFileSync(join(folder, name), tableToIPC(tableFromArrays(columns, { types }), { format: 'stream' })!);
  const first = { x: [1.5, 2.5], y: [3.5, 4.5], note: ['a', 'b'], v: [0, 2].map((i) => [i, i + 1]) };
  const nulls = { x: [5.5], y: [null], note: [null], v: [null] };
  write('0.arrow', first, { v: list(float64()) });
  write('1.arrow', nulls, { y: nullType(), note: nullType(), v: nullType() });
  write('2.arrow', nulls, { y: float64(), note: utf8(), v: list(float64()) });
  const { rows, cells } = await read(folder, { columns: ['x', 'y', 'v'] });
  const gaps = [5.5, NaN, NaN, NaN];
  expect(rows).toEqual([[1.5, 3.5, 0, 1], [2.5, 4.5, 2, 3], gaps, gaps]);
  expect(await cells('note')).toEqual(['a', 'b', null, null]);
});
