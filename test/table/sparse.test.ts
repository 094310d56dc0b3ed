// Sparse matrices: the blocks of rows that they all become, Matrix Market, and Cell Ranger's files.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  compressedColumns,
  compressedRows,
  coordinates,
  someColumns,
  type SparseMatrix,
} from '../../src/table/formats/arrays/sparse';
import { sparseFile } from './arrays';
import { file, lines, read, scratch } from './support';

type Entry = [row: number, column: number, value: number];
const arrayOf = (values: Int32Array | Float64Array) => ({
  length: values.length,
  numbers: (start: number, count: number) => values.subarray(start, start + count),
});

function matricesOf(
  rows: number,
  columns: number,
  entries: Entry[],
  Index: typeof Int32Array | typeof Float64Array = Int32Array,
) {
  const shape = { rows, columns, sqlType: 'DOUBLE' };
  const field = (own: Entry[], i: number) => arrayOf(new Index(own.map((entry) => entry[i])));
  const compressed = (axis: number, length: number) => {
    const sorted = entries.toSorted((a, b) => a[axis] - b[axis]);
    const starts = new Int32Array(length + 1);
    for (const entry of entries) starts[entry[axis] + 1]++;
    starts.forEach((_, i) => (starts[i] += starts[i - 1] ?? 0));
    return { starts: arrayOf(starts), indices: field(sorted, 1 - axis), values: field(sorted, 2) };
  };
  return [
    compressedRows('m', shape, compressed(0, rows)),
    compressedColumns('m', shape, compressed(1, columns)),
    coordinates(
      'm',
      shape,
      [0, 1, 2].map((i) => field(entries, i)),
    ),
  ];
}

async function entriesOf(matrix: SparseMatrix, mostRows: number) {
  const found: Entry[] = [];
  let first = 0;
  for await (const { rows, starts, indices, values } of matrix.sparseBlocks(mostRows)) {
    if (rows > mostRows || starts[0] !== 0 || starts[rows] !== values.length)
      throw new Error('A block is malformed.');
    for (let row = 0; row < rows; row++)
      for (let i = starts[row]; i < starts[row + 1]; i++) found.push([first + row, indices[i], values[i]]);
    first += rows;
  }
  expect(first).toBe(matrix.rows);
  return found;
}

test('entries in any order leave as ascending rows, summed and without zeros', { tags: 'slow' }, () => {
  const entry = fc.tuple(fc.nat(5000), fc.nat(6), fc.integer({ min: -2, max: 2 }));
  const cases = [
    fc.constantFrom(1, 3, 9, 2500),
    fc.array(entry, { maxLength: 80, size: 'max' }),
    fc.constantFrom(2, 700),
    fc.boolean(),
  ] as const;
  return fc.assert(
    fc.asyncProperty(...cases, async (rows, drawn, mostRows, isWide) => {
      const entries = drawn.map(([row, column, value]): Entry => [row % rows, column, value]);
      const dense = new Array(7 * rows).fill(0);
      for (const [row, column, value] of entries) dense[7 * row + column] += value;
      const expected = dense.flatMap((value, i) => (value ? [[Math.floor(i / 7), i % 7, value]] : []));
      const odd = expected
        .filter(([, column]) => column % 2)
        .map(([row, column, value]) => [row, column >> 1, value]);
      for (const matrix of matricesOf(rows, 7, entries, isWide ? Float64Array : Int32Array)) {
        expect(await entriesOf(matrix, mostRows)).toEqual(expected);
        expect(await entriesOf(someColumns(matrix, [1, 3, 5]), mostRows)).toEqual(odd);
      }
    }),
    { seed: 1, numRuns: 25 },
  );
});

test('more entries than one run of the sort keep their places', { tags: 'slow' }, async () => {
  const [rows, columns] = [5000, 1000];
  const indices = new Int32Array(rows * columns).map((_, i) => i % rows);
  const values = indices.map((row, i) => 1 + row * columns + Math.floor(i / rows));
  const starts = new Int32Array(columns + 1).map((_, i) => i * rows);
  const arrays = { starts: arrayOf(starts), indices: arrayOf(indices), values: arrayOf(values) };
  let [count, wrong] = [0, 0];
  for await (const block of compressedColumns('m', { rows, columns, sqlType: '' }, arrays).sparseBlocks(3000))
    block.values.forEach(
      (value, i) => (wrong += Number(block.indices[i] !== count % columns || value !== ++count)),
    );
  expect([count, wrong]).toEqual([rows * columns, 0]);
});

test.each([
  [
    'csr',
    [0, 1, 2],
    [0, 7],
    /a\.npz is damaged: an entry at row 2, column 8 lies outside the matrix of 2 × 2/,
  ],
  ['csc', [0, 1, 2], [0, 7], /row 8, column 2 lies outside/],
  ['csr', [0, 1, 2], [0, -1], /row 2, column 0 lies outside/],
  ['csr', [0, 1, 3], [0, 1], /does not fit its entries at row 2/],
  ['csc', [0, 2, 1], [0, 1], /does not fit its entries at column 2/],
  ['csc', [0, 2], [0, 1], /lists 1 column, but there should be 2/],
  ['csr', [0, 1, 1], [0], /2 values for 1 index/],
])('damage to %s is placed (%#)', (format, indptr, indices, message) => {
  const arrays = {
    data: Int32Array.of(1, 2),
    indptr: Int32Array.from(indptr),
    indices: Int32Array.from(indices),
  };
  return expect(read(sparseFile(format, [2, 2], arrays))).rejects.toThrow(message);
});

describe('Matrix Market', () => {
  const market = (kind: string, body: string) =>
    read(file(`%%MatrixMarket matrix ${kind}\n${body}`, 'a.mtx'), { input: 'table' });

  // prettier-ignore
  test.each([
    ['coordinate real general', '% note\n\n 2 3 3\n2 3 -1.5e-1\r\n\n% note\n  1\t1  4 \n1 1 0.25', [[4.25, 0, 0], [0, 0, -0.15]]],
    ['coordinate pattern general', '2 2 2\n1 2\n2 1\n', [[0, 1], [1, 0]]],
    ['Coordinate Integer Symmetric', '2 2 2\n1 1 5\n2 1 3\n', [[5, 3], [3, 0]]],
    ['coordinate integer skew-symmetric', '2 2 1\n2 1 3\n', [[0, -3], [3, 0]]],
    ['array real general', '2 3\n1\n2\n3\n0\n5\n6\n', [[1, 3, 5], [2, 0, 6]]],
    ['array real symmetric', '3 3\n1\n2\n3\n4\n5\n6\n', [[1, 2, 3], [2, 4, 5], [3, 5, 6]]],
    ['array real skew-symmetric', '3 3\n1\n2\n3\n', [[0, -1, -2], [1, 0, -3], [2, 3, 0]]],
  ])('may be %s', async (kind, body, rows) => expect((await market(kind, body)).rows).toEqual(rows));

  test.each([
    ['2 2 2\n1 1 1\n\n3 1 1\n', /a\.mtx, line 5: row 3 lies outside the matrix of 2 × 2/],
    ['2 2 1\n1 0 1\n', /line 3: column 0 lies outside/],
    ['2 2 1\n1.5 1 1\n', /line 3: row 1.5 lies outside/],
    ['2 2 3\n1 1 1\n', /cut off: it ends after 1 of its 3 entries/],
    ['2 2 2\n1 1 1\n2 2', /line 4 should hold 3 numbers/],
    ['2 2 1\n1 1 1\n2 2 1\n', /line 4 is beyond the 1 entry/],
    ['2 2 1\n1 1 one\n', /line 3: "one" is not a number/],
    ['2 2\n', /line 2 does not give the sizes/],
  ])('is refused with the place (%#)', (body, message) =>
    expect(market('coordinate real general', body)).rejects.toThrow(message),
  );
});

describe('Cell Ranger', () => {
  const banner = '%%MatrixMarket matrix coordinate integer general\n';
  const FILES = {
    'matrix.mtx': `${banner}4 3 5\n4 1 2\n1 1 7\n3 2 9\n2 3 1\n4 3 300\n`,
    'barcodes.tsv': 'AAAC-1\nAAAG-1\nAAAT-1\n',
    'features.tsv':
      'E1\tTBCE\tGene Expression\nE2\tTBCE\tGene Expression\nP1\tCD3\tAntibody Capture\nE3\tLYZ\tGene Expression\n',
  };
  // prettier-ignore
  const GENES = [[7, 0, 2], [0, 0, 0], [0, 1, 300]];
  function folderOf(
    files: Record<string, string | undefined>,
    prefix = '',
    ending = '',
    folder = dirname(scratch('x')),
  ) {
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of Object.entries(files))
      if (text) writeFileSync(join(folder, prefix + name + ending), ending ? gzipSync(text) : text);
    return folder;
  }

  test.each([
    ['', ''],
    ['GSM1_', '.gz'],
  ])('is read from a folder or its matrix (%#)', async (prefix, ending) => {
    const folder = folderOf(FILES, prefix, ending);
    for (const path of [folder, join(folder, `${prefix}matrix.mtx${ending}`)]) {
      const { rows, names, cells, table } = await read(path);
      expect([rows, names, table.scan.stated?.content]).toEqual([
        GENES,
        ['TBCE', 'TBCE_2', 'LYZ'],
        'gene counts',
      ]);
      expect([await cells('barcode'), table.sources.length]).toEqual([['AAAC-1', 'AAAG-1', 'AAAT-1'], 3]);
      expect((await read(path, { part: 'antibody capture' })).rows.flat()).toEqual([0, 9, 0]);
    }
  });

  test('is found in the folder of a run, also with the genes of version 2', async () => {
    const run = folderOf({ 'metrics_summary.csv': 'a,b\n1,2\n' });
    const genes = {
      ...FILES,
      'features.tsv': undefined,
      'genes.tsv': 'E1\tA\r\nE2\tB\r\nE3\tC\r\nE4\tD\r\n',
    };
    folderOf(genes, '', '', join(run, 'outs/filtered_gene_bc_matrices/hg19'));
    for (const path of [run, join(run, 'outs')])
      expect((await read(path)).names).toEqual(['A', 'B', 'C', 'D']);
  });

  test('of several samples is one table', async () => {
    const { rows, cells } = await read(folderOf(FILES, 'b_', '', folderOf(FILES, 'a_')));
    expect([rows, (await cells('sample')).join('')]).toEqual([[...GENES, ...GENES], 'aaabbb']);
  });

  const raw = {
    'matrix.mtx': `${banner}50 5000 ${50 * 10 + 2000}\n${lines(500, (i) => `${(i % 50) + 1} ${Math.floor(i / 50) + 1} 3`)}${lines(2000, (i) => `1 ${i + 11} 1`)}`,
    'barcodes.tsv': lines(5000, (i) => `B${i}`),
    'features.tsv': lines(50, (i) => `E${i}\tG${i}`),
  };
  // Here the droplets hold most of the entries.
  const soup = {
    'matrix.mtx': `${banner}50 50100 53000\n${lines(3000, (i) => `${(i % 30) + 1} ${Math.floor(i / 30) + 1} 3`)}${lines(50_000, (i) => `1 ${i + 101} 1`)}`,
    'barcodes.tsv': lines(50_100, (i) => `B${i}`),
    'features.tsv': raw['features.tsv'],
  };
  test.each([
    [soup, /raw matrix: 50,000 of its 50,100 barcodes have fewer than 2 features/],
    [{ 'barcodes.tsv': 'AAAC-1\nAAAG-1\n' }, /barcodes\.tsv lists 2 barcodes, but .*matrix\.mtx has 3/],
    [{ 'features.tsv': 'E1\tA\n' }, /features\.tsv lists 1 feature, but .* has 4/],
    [{ 'features.tsv': undefined }, /features\.tsv does not lie beside it/],
    [raw, /raw matrix: 4,990 of its 5,000 barcodes .* empty droplets/],
  ])('is refused (%#)', (files, message) =>
    expect(read(folderOf({ ...FILES, ...files }))).rejects.toThrow(message),
  );

  const at = (name: string) => join(__dirname, 'fixtures/containers', name);
  const counts = (...columns: number[]) =>
    readFileSync(at('table.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => columns.map((i) => 4 * Number(line.split(',')[2 + i])));

  test('in HDF5 of version 3 has a part for each type of feature', async () => {
    const { rows, names, cells, table } = await read(at('counts-3.h5'));
    expect([rows, names, table.scan.stated?.content]).toEqual([
      counts(0, 1, 3, 5),
      ['alpha', 'beta', 'alpha_2', 'zeta'],
      'gene counts',
    ]);
    expect((await cells('barcode'))[8]).toBe('s9');
    expect((await read(at('counts-3.h5'), { part: 'Antibody Capture' })).rows).toEqual(counts(2, 4));
  });

  test('in HDF5 of version 2 has a part for each genome', async () => {
    const { rows, names, summary } = await read(at('counts-2.h5'));
    expect([rows, names[0]]).toEqual([counts(0, 1, 2, 3, 4, 5), 'hg19_alpha']);
    expect((await read(at('counts-2.h5'), summary.warnings[0].fix!.options)).names[0]).toBe('mm10_alpha');
  });

  test('in HDF5 is refused if it is raw or cut', async () => {
    await expect(read(at('counts-raw.h5'))).rejects.toThrow(/raw matrix: 2,000 of its 2,020 barcodes/);
    const cut = file(readFileSync(at('counts-3.h5')).subarray(0, 5000), 'a.h5');
    await expect(read(cut)).rejects.toThrow(/a\.h5 is cut off.* after 5,000 of its/);
  });

  test('leaves AnnData under its ending to that reader', async () => {
    expect((await read(file(readFileSync(at('dense.h5ad')), 'a.h5'))).summary.format).toBe('h5ad');
  });
});
