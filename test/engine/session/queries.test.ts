import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { readJson } from '../support/cli';
import {
  expectSameAxes,
  LABELS,
  largestGap,
  normalRows,
  parseEmbedding,
  pearson,
  principalAxes,
  scratch,
  writeCsv,
} from '../support/data';
import { Engine, runJob } from '../support/engine';

const at = scratch();
const rows = normalRows(900, [9, 5, 2]);
const truth = principalAxes(rows);
const source = writeCsv(at('data.csv'), rows);
const engine = new Engine();
let result: number;

// The data has rank 3, so interpolation on three axes is exact.
beforeAll(async () => void (result = (await engine.finish(runJob(source))).results[0].id));
afterAll(() => engine.close());

describe('a finished run', () => {
  it('is described by its state', () => {
    const { status, progress, table, results } = engine.state;
    expect({ status, progress }).toEqual({ status: 'done' });
    expect(table).toMatchObject({ rows: 900, label: 'label' });
    expect(results).toMatchObject([{ method: 'interpolation', status: 'done', placed: 900, dims: 3 }]);
    expect(largestGap(results[0].summary!.variances, truth.variances)).toBeLessThan(1e-8);
    expect(results[0].quality!.stress).toBeLessThan(1e-6);
  });

  it('gives its points in pages, by row', async () => {
    expectSameAxes((await engine.points(result, [2, 0])).axes, [truth.axes[2], truth.axes[0]], 1e-5);
    const last = await engine.ask('points', { result, axes: [1], from: 850, limit: 100 });
    expect(last).toMatchObject({ from: 850, count: 50, unit: 1 });
    expect(last.rows).toBeUndefined();
    expectSameAxes(last.axes, [truth.axes[1].slice(850)], 1e-5);
    expect((await engine.ask('points', { result, axes: [1], from: 5000, limit: 9 })).count).toBe(0);
  });

  it('gives cells, columns, matches and lines', async () => {
    const texts = await engine.ask('rows', { rows: Uint32Array.of(4), maxColumns: 3 });
    expect(texts).toEqual({ columns: ['id', 'label', 'c1'], cells: [['s4', 'green', String(rows[4][0])]] });
    expect(await engine.ask('column', { name: 'label' })).toMatchObject({ counts: [300, 300, 300] });
    expect([...(await engine.ask('search', { text: 'S899' })).rows]).toEqual([899]);
    expect(await engine.ask('locate', { row: 10 })).toEqual({ path: source, line: 12 });
  });

  it('finds the neighbors that a full search finds', async () => {
    const distance = (row: number) =>
      Math.hypot(...rows[row].map((value, column) => value - rows[7][column]));
    const nearest = [...rows.keys()].sort((a, b) => distance(a) - distance(b)).slice(1, 6);
    const found = await engine.ask('neighbors', { result, row: 7, count: 5 });
    expect(found.rows).toEqual(nearest);
    expect(largestGap(found.distances, nearest.map(distance))).toBeLessThan(1e-9);
  });

  it('ranks columns by their correlation with the axes asked for', async () => {
    const loadings = await engine.ask('loadings', { result, axes: [1], count: 1 });
    const { axes } = await engine.points(result, [1]);
    const expected = pearson(
      rows.map((row) => row[1]),
      axes[0],
    );
    expect(loadings).toEqual([{ name: 'c2', correlations: [expect.closeTo(expected, 5)] }]);
  });

  it('gives its sample, partitions and Shepard diagram', async () => {
    expect(new Set((await engine.ask('sample', { result })).rows).size).toBe(250);
    const partitions = await engine.ask('partitions', { result });
    if (partitions.kind !== 'categories') throw new Error('Partitions are categories.');
    const counted = partitions.names.map(
      (_, code) => partitions.codes.filter((other) => other === code).length,
    );
    expect(counted).toEqual(partitions.counts.toSorted((a, b) => b - a));
    expect(counted.reduce((sum, count) => sum + count)).toBe(900);
    const { original, embedded } = await engine.ask('quality', { result, axes: [0, 1, 2] });
    expect(original.length).toBeGreaterThan(100);
    expect(largestGap(original, embedded)).toBeLessThan(1e-4);
  });

  it.each([
    ['points', { result: 999, axes: [0], from: 0, limit: 1 }, /no result 999/],
    ['points', { axes: [3], from: 0, limit: 1 }, /no axis 4/],
    ['points', { axes: [0], from: -1, limit: 1 }, /wrong from/],
    ['rows', { rows: [1], maxColumns: 1 }, /wrong rows/],
    ['rows', { rows: Uint32Array.of(900), maxColumns: 1 }, /no row 901/],
    ['neighbors', { row: 0.5, count: 1 }, /wrong row/],
    ['column', { name: 'absent' }, /absent/],
    ['embedSelection', { rows: new Uint32Array() }, /no row/],
    ['discard', {}, /Only an embedded selection/],
    ['overlayPoints', { overlay: 5, axes: [0] }, /no added file/],
    ['comparisonTable', { format: 'csv' }, /no comparison/],
    ['constructor', {}, /no query constructor/],
    ['save', { path: source, reportPath: at('r.json') }, /data\.csv/],
  ])('refuses a wrong %s query (%#)', async (name, ask, message) => {
    const failure = await engine.refusal(name, { result, ...ask });
    expect(failure.message).toMatch(message);
    expect(failure.kind).not.toBe('fault');
  });
});

describe('saving', () => {
  it('writes every row with its labels, and the report', async () => {
    const [path, reportPath] = [at('all.csv'), at('all.report.json')];
    expect(await engine.ask('save', { result, path, reportPath })).toEqual({ rows: 900, warnings: [] });
    const saved = parseEmbedding(readFileSync(path, 'utf8'));
    expect(saved.column('label')).toEqual(rows.map((_, row) => LABELS[row % 3]));
    expectSameAxes(saved.axes, truth.axes, 1e-9);
    const { rows: sample } = await engine.ask('sample', { result });
    expect(readJson(reportPath)).toMatchObject({ rows: 900, sample: Array.from(sample, (row) => row + 1) });
  });

  it('writes a selection in order, each row once and under its own number', async () => {
    const [path, reportPath] = [at('some.csv'), at('some.report.json')];
    await engine.ask('save', { result, path, reportPath, rows: Uint32Array.of(30, 2, 30) });
    const saved = parseEmbedding(readFileSync(path, 'utf8'));
    expect(saved.column('row')).toEqual(['3', '31']);
    expectSameAxes(
      saved.axes,
      truth.axes.map((axis) => [axis[2], axis[30]]),
      1e-9,
    );
    expect(readJson(reportPath)).toMatchObject({ rows: 900, savedRows: 2, subset: null });
  });

  it('neutralizes a formula, unless the save asks to keep it', async () => {
    const other = Engine.forTest();
    writeFileSync(at('formula.csv'), 'name,a,b\n=A1,1,2\nplain,3,5\n');
    const { results } = await other.finish(runJob(at('formula.csv')));
    const ask = { result: results[0].id, path: at('text.csv'), reportPath: at('text.report.json') };
    expect((await other.ask('save', ask)).warnings).toHaveLength(1);
    expect(readFileSync(ask.path, 'utf8')).toContain("'=A1");
    expect((await other.ask('save', { ...ask, formulas: 'keep' })).warnings).toEqual([]);
    expect(readFileSync(ask.path, 'utf8')).toContain('1,=A1,');
    expect(readJson(ask.reportPath).options.formulas).toBe('keep');
  });

  it('writes a model, and gives SQL', async () => {
    await engine.ask('saveModel', { result, path: at('model.json') });
    expect(readJson(at('model.json')).features.names).toEqual(['c1', 'c2', 'c3']);
    expect(await engine.ask('sql', { result, dialect: 'duckdb' })).toMatch(/SELECT[^]*"c3"/);
  });
});

describe('a selection', () => {
  const embedSelection = async (parent: number, chosen: number[]) => {
    const { result: id } = await engine.ask('embedSelection', {
      result: parent,
      rows: Uint32Array.from(chosen),
    });
    const find = () => engine.state.results.find((other) => other.id === id);
    await engine.until(() => find()?.quality ?? find()?.failure);
    return find()!;
  };

  it('is embedded on its own, and discarded with its descendants', async () => {
    const chosen = [...rows.keys()].filter((row) => rows[row][0] > 0);
    const child = await embedSelection(result, chosen.toReversed());
    expect(child).toMatchObject({ parent: result, status: 'done', placed: chosen.length });
    const points = await engine.points(child.id, [0, 1, 2]);
    expect([...points.rows!]).toEqual(chosen);
    expectSameAxes(points.axes, principalAxes(chosen.map((row) => rows[row])).axes, 1e-5);

    const grandchild = await embedSelection(child.id, [...rows.keys()].slice(0, 100));
    expect(grandchild.placed).toBe(chosen.filter((row) => row < 100).length);
    await engine.ask('discard', { result: child.id });
    expect(engine.state.results.map(({ id }) => id)).toEqual([result]);
  });
});

describe('added rows', () => {
  it('land on the rows that they copy, and an outlier is flagged', async () => {
    const path = writeCsv(at('new.csv'), [rows[5], rows[6], [900, 900, 900], [1, NaN, 1]]);
    const { overlay } = await engine.ask('addRows', { result, path });
    expect(engine.state.results[0].overlays).toMatchObject([{ id: overlay, path, rows: 4, far: 1 }]);
    const added = await engine.ask('overlayPoints', { result, overlay, axes: [0] });
    const { axes } = await engine.points(result, [0]);
    expect(largestGap(added.axes[0].subarray(0, 2), axes[0].slice(5, 7))).toBeLessThan(1e-5);
    expect(added.axes[0][3]).toBeNaN();
    expect([...added.far]).toEqual([0, 0, 1, 0]);
    const texts = await engine.ask('overlayRows', {
      result,
      overlay,
      rows: Uint32Array.of(2),
      maxColumns: 1,
    });
    expect(texts.cells).toEqual([['s2']]);
    const failure = await engine.refusal('save', { result, path, reportPath: at('new.report.json') });
    expect(failure.message).toContain('new.csv');
  });
});
