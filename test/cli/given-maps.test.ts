import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { embed } from '../../src';
import { cli, readJson } from '../engine/support/cli';
import { parseEmbedding, scratch } from '../engine/support/data';
import { upTo } from '../mds/formulas';
import { clustered, euclidean, nearest } from '../mds/layout/support';
import { normals } from '../mds/support';

const path = scratch();
let files = 0;

function write(columns: Record<string, unknown[]>) {
  const all = Object.values(columns);
  const cell = (value) => (Array.isArray(value) ? `"[${value}]"` : Number.isNaN(value) ? '' : value);
  const lines = all[0].map((_, row) => all.map((values) => cell(values[row])).join());
  const file = path(`${files++}.csv`);
  writeFileSync(file, [Object.keys(columns).join(), ...lines, ''].join('\n'));
  return file;
}

const SIZE = 80;
const normal = normals(4);
const rows = clustered(SIZE, 5, 3, 3);
const space = Object.fromEntries(
  ['a', 'b', 'c', 'd', 'e'].map((name, j) => [name, rows.map((row) => row[j])]),
);
// Far from the origin, in another unit, and neither on its principal axes nor with their signs.
const xs = rows.map(([a, b]) => 1000 - 40 * (a + b + normal()));
const ys = rows.map(([a, , c]) => -7 + 25 * (c - a + normal()));
const zs = upTo(SIZE).map(normal);
const counts = upTo(SIZE).map((row) => 50 + ((row * 7919) % 900));
const words = 'the quick brown fox jumps over a lazy dog near old mills'.split(' ');
const prose = upTo(SIZE).map((row) => `${words.map((_, i) => words[(i * row) % 12]).join(' ')} w${row}`);
const lists = (axes: Float64Array[] = []) => axes.map((axis) => [...axis]);

/** Stress at the best scale, and the share of the 10 nearest that stay, among some rows. */
function figuresAmong(some: number[]) {
  const [before, after] = [some.map((row) => rows[row]), some.map((row) => [xs[row], ys[row]])];
  let [dd, de, ee] = [0, 0, 0];
  for (let i = 0; i < some.length; i++) {
    for (let j = 0; j < i; j++) {
      const [d, e] = [euclidean(before[i], before[j]), euclidean(after[i], after[j])];
      [dd, de, ee] = [dd + d * d, de + d * e, ee + e * e];
    }
  }
  const kept = some.flatMap((_, i) =>
    nearest(after, i, 10).filter((j) => nearest(before, i, 10).includes(j)),
  );
  return {
    stress: expect.closeTo(Math.sqrt(1 - de ** 2 / (dd * ee)), 5),
    neighborhoodPreservation: expect.closeTo(kept.length / some.length / 10, 9),
  };
}

describe('the names of a map', () => {
  it.each([
    ['UMAP', 'UMAP_1', 'UMAP_2'],
    ['umap', 'umap_x', 'umap_y', 'umap_z'],
    ['tsne', 'tsne.x', 'tsne.y'],
    ['tSNE', 'tSNE1', 'tSNE2', 'tSNE3'],
    ['t-SNE', 't-SNE 1', 't-SNE 2'],
    ['tsne-2d', 'tsne-2d-one', 'tsne-2d-two'],
    ['X_umap', 'X_umap-0', 'X_umap-1'],
    ['wnnumap', 'wnnumap_1', 'wnnumap_2'],
    ['umap', 'umapX', 'umapY'],
    ['umap', 'x_umap', 'y_umap'],
    ['projection', 'projection_x', 'projection_y'],
    ['NMDS', 'NMDS1', 'NMDS2'],
  ])('are recognized: %s', async (name, ...from) => {
    const map = from.map((column, axis) => [column, [xs, ys, zs][axis]] as const);
    const file = write({ ...Object.fromEntries(map.toReversed()), ...space });
    const { layout, report } = await embed(file, { auto: true, layout: 'given' });
    expect(lists(layout)).toEqual(map.map(([, values]) => values));
    expect(report).toMatchObject({ columns: Object.keys(space), layout: { kind: 'given', name, from } });
  });

  it.each([
    ['x', 'y'],
    ['accel_x', 'accel_y'],
    ['phosphate_1', 'phosphate_2'],
    ['projection_1', 'projection_2'],
    ['PC1', 'PC2'],
    ['umap_1', 'umap_3'],
    ['umap_1', 'umap_2', 'umap_3', 'umap_4'],
  ])('are not seen in %s and %s', async (...names) => {
    const file = write({
      ...Object.fromEntries(names.map((name) => [name, upTo(SIZE).map(normal)])),
      ...space,
    });
    expect((await embed(file, { auto: true })).report.columns).toEqual([...names, ...Object.keys(space)]);
    await expect(embed(file, { layout: 'given' })).rejects.toThrow('no columns that are named like a map');
  });

  it.each([
    ['texts', { text: prose, n_tokens: counts }, ['text']],
    ['a vector', { embedding: rows }, ['embedding']],
  ])('may be a bare x and y beside %s', async (_, beside, columns) => {
    const { layout, report } = await embed(write({ ...beside, x: xs, y: ys }), {
      auto: true,
      layout: 'given',
    });
    expect([lists(layout), report.columns]).toEqual([[xs, ys], columns]);
  });

  it('may be that of a short vector, which does not displace the space', async () => {
    const file = write({ umap: xs.map((x, row) => [x, ys[row]]), ...space });
    const { layout, report } = await embed(file, { auto: true, layout: 'given' });
    expect([lists(layout), report.columns]).toEqual([[xs, ys], Object.keys(space)]);
  });
});

describe('a map beside its space', () => {
  const file = write({ tsne_1: zs, tsne_2: xs, umap_x: xs, umap_y: ys, ...space });

  it('leaves MDS as it is without the map, and adds no columns unasked', async () => {
    const [own, bare] = [await embed(file, { auto: true }), await embed(write(space), { auto: true })];
    expect([own.axes, own.layout]).toEqual([bare.axes, undefined]);
  });

  it('stays among the features without auto, with a warning', async () => {
    const { report } = await embed(file);
    expect(report.columns).toHaveLength(9);
    expect(report.warnings).toContainEqual(expect.stringContaining('holds a map in "tsne_1"'));
  });

  it('gets the figures of any layout, and is repeated from its report', { tags: 'slow' }, async () => {
    const flags = ['--auto', '--scale', 'none', '--layout', 'given', '--report', path('r.json')];
    const { stdout, stderr } = await cli('run', file, ...flags);
    expect(readJson(path('r.json')).layout).toMatchObject({ name: 'umap', ...figuresAmong(upTo(SIZE)) });
    expect(stderr).toMatch(/the file's own "umap". It keeps \d+\.\d% of a row's 10 nearest/);
    expect(parseEmbedding(stdout).column('layout2')).toEqual(ys.map(String));
    const again = (...more: string[]) => cli('run', file, '--repeat', path('r.json'), ...more);
    expect((await again()).stdout).toBe(stdout);
    expect(parseEmbedding((await again('--layout-from', 'tsne')).stdout).column('layout1')).toEqual(
      zs.map(String),
    );
    expect((await again('--layout', 'stress')).status).toBe(0);
  });

  it('is judged on the rows that have both, and counts those that it lacks', async () => {
    const gaps = { umap_x: xs.with(3, NaN), umap_y: ys.with(9, NaN), ...space, a: space.a.with(20, NaN) };
    const { layout, axes, report } = await embed(write(gaps), { auto: true, scale: 'none', layout: 'given' });
    expect(lists(layout)).toEqual([xs, ys].map((axis) => axis.with(3, NaN).with(9, NaN)));
    expect([3, 9, 20].map((row) => Number.isNaN(axes[0][row]))).toEqual([false, false, true]);
    const both = upTo(SIZE).filter((row) => ![3, 9, 20].includes(row));
    expect(report.layout).toMatchObject({ skippedRows: 2, ...figuresAmong(both) });
    expect(report.warnings).toContain('Left off 2 rows without coordinates in "umap".');
  });

  it.each([1e-150, 1e150])('is judged alike in a unit of %f', async (unit) => {
    const [u, v] = [xs, ys].map((axis) => axis.map((value) => value * unit));
    const { report } = await embed(write({ u, v, ...space }), {
      exclude: ['u', 'v'],
      layoutFrom: ['U', 'v'],
    });
    expect(report.layout).toMatchObject({ name: 'u, v', from: ['u', 'v'], ...figuresAmong(upTo(SIZE)) });
  });

  it('may be any two columns, which auto keeps out of the features', async () => {
    const { layout, report } = await embed(write({ ...space, u: xs, v: ys }), {
      auto: true,
      layoutFrom: ['v', 'u'],
    });
    expect([lists(layout), report.columns]).toEqual([[ys, xs], Object.keys(space)]);
  });

  it.each([
    [['--layout-from', 'a'], 'names "a", which is no map'],
    [['--layout-from', 'a,q'], 'names "q", which'],
    [['--layout-from', 'a,b,c,d'], 'has 4 names'],
    [['--layout-from', 'a,b', '--layout', 'stress'], 'is for the given layout'],
    [['--layout', 'given', '--layout-dims', '3'], '"umap" has 2 axes'],
  ])('refuses %s', async (flags, message) => {
    const { status, stderr, stdout } = await cli('run', file, ...flags);
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
  });
});

describe('a map that is all there is', () => {
  it('is shown beside texts that all have the same words', async () => {
    const order = (row: number) => upTo(12).sort((a, b) => Math.sin(a * row + a) - Math.sin(b * row + b));
    const text = upTo(SIZE).map((row) =>
      order(row)
        .map((at) => words[at])
        .join(' '),
    );
    const file = write({ text, umap_1: xs, umap_2: ys });
    const { layout, report } = await embed(file, { auto: true, layout: 'given' });
    expect([lists(layout), report.columns]).toEqual([
      [xs, ys],
      ['umap_1', 'umap_2'],
    ]);
  });

  const map = { umap_x: xs.map((x, row) => (row % 4 ? x : NaN)), umap_y: ys };

  it.each([
    ['nothing', {}],
    ['a count', { n_tokens: counts }],
    ['another map', { tsne_1: zs, tsne_2: xs }],
    ["Seurat's facts", { nCount_RNA: counts, nFeature_RNA: counts, 'percent.mt': zs, score: space.a }],
  ])('is the layout under auto, beside %s', async (_, beside) => {
    const { stdout, stderr } = await cli('run', write({ ...beside, ...map }), '--auto');
    const { header, column } = parseEmbedding(stdout);
    expect(header).toEqual(['row', ...Object.keys(beside), 'mds1', 'mds2', 'layout1', 'layout2']);
    expect(column('layout2')).toEqual(ys.map((y, row) => (row % 4 ? `${y}` : '')));
    expect(stderr).toMatch(/no original space[^]*Left off 20 rows/);
  });

  it('is marked in the report, whose figures compare it with itself', async () => {
    const marks = [];
    for (const beside of [{}, space])
      marks.push(
        (await embed(write({ ...map, ...beside }), { auto: true, layout: 'given' })).report.layout.isAlone,
      );
    expect(marks).toEqual([true, undefined]);
  });

  it('gives way to three measurements, and to a layout that is asked for', async () => {
    const { a, b, c } = space;
    expect((await embed(write({ ...map, a, b, c }), { auto: true })).report.columns).toEqual(['a', 'b', 'c']);
    expect((await embed(write(map), { auto: true, layout: 'none' })).layout).toBeUndefined();
  });
});

describe('the maps of an AnnData file', () => {
  const file = 'test/engine/fixtures/maps.h5ad';
  // As maps.py writes them.
  const umap = [upTo(30).map((row) => row / 4 - 3), upTo(30).map((row) => (row * row) % 7)];

  it.each([undefined, ['obsm/X_umap'], ['X_umap'], ['umap']])('are taken by the name %s', async (name) => {
    const { layout, report } = await embed(file, {
      auto: true,
      layout: 'given',
      layoutFrom: name && [name].flat(),
    });
    expect([lists(layout), report.columns]).toEqual([umap, ['X_pca']]);
    expect(report.options.layoutFrom).toEqual(['obsm/X_umap']);
  });

  it('need no X_, and may have three columns or be a data frame', async () => {
    const [spatial, frame] = await Promise.all(
      ['spatial', 'obsm/frame'].map((name) => embed(file, { layoutFrom: [name] })),
    );
    expect(lists(spatial.layout)).toEqual([0, 1, 2].map((axis) => upTo(30).map((row) => 3 * row + axis)));
    expect(lists(frame.layout)).toEqual(umap.toReversed());
    await expect(embed(file, { layoutFrom: ['obsm/X_pca'] })).rejects.toThrow('"X_umap", "frame", "spatial"');
  });

  it('are no samples when the file is transposed', async () => {
    expect((await embed(file, { transpose: true })).report.rows).toBe(6);
  });

  it('are all there is if one is the part that is read', async () => {
    expect(lists((await embed(file, { auto: true, part: 'X_umap' })).layout)).toEqual(umap);
  });
});
