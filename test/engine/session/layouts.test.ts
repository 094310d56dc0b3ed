import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Compute } from '../../../src/engine/compute/compute';
import { answerQuery } from '../../../src/engine/queries/answer';
import { Session } from '../../../src/engine/session/session';
import { cli, readJson } from '../support/cli';
import { largestGap, normalRows, parseEmbedding, scratch, writeCsv } from '../support/data';
import { Engine, openJob, runJob } from '../support/engine';

const path = scratch();
const rows = normalRows(120, [4, 3, 2, 2, 1]).with(3, [1, NaN, 1, 1, 1]);
const small = writeCsv(path('small.csv'), rows);
const large = writeCsv(path('large.csv'), normalRows(40_000, [4, 3, 2, 2, 1]));

const layoutIn = (state, id: number) => state.results[0].layouts.find((layout) => layout.id === id);

async function started(file: string, settings, options = {}) {
  const engine = Engine.forTest();
  const base = (await engine.finish(runJob(file, options))).results[0].id;
  const { result: id } = await engine.ask('layOut', { result: base, dims: 2, ...settings });
  const until = async (reached) =>
    layoutIn(await engine.until((state) => layoutIn(state, id) && reached(layoutIn(state, id))), id);
  const ended = () => until(({ status }) => status !== 'running');
  return { engine, base, id, until, ended };
}

describe('a layout in a session', () => {
  it(
    'saves what the command line does, and reopens with or without its report',
    { tags: 'slow' },
    async () => {
      const { engine, base, id, ended } = await started(small, { kind: 'nonmetric', dims: 3 });
      const { summary } = await ended();
      const shown = await engine.points(id, [0, 1, 2]);
      const files = { path: path('a.mds.csv'), reportPath: path('a.mds.report.json') };
      await engine.ask('save', { result: base, ...files });
      expect(readFileSync(files.path, 'utf8')).not.toContain('layout1');
      await engine.ask('save', { result: id, ...files });
      const text = readFileSync(files.path, 'utf8');
      expect(text).toBe((await cli('run', small, '--repeat', files.reportPath)).stdout);
      expect(parseEmbedding(text).column('layout2')[3]).toBe('');

      const [opened] = (await engine.finish(openJob(files.path))).results[0].layouts;
      expect(opened).toMatchObject({ kind: 'nonmetric', dims: 3, status: 'done', placed: 119, summary });
      expect((await engine.points(opened.id, [0, 1, 2])).axes).toEqual(shown.axes);
      await engine.ask('save', { result: opened.id, path: path('b.csv'), reportPath: path('b.json') });
      expect(readFileSync(path('b.csv'), 'utf8')).toBe(text);
      expect(readJson(path('b.json')).layout).toEqual(readJson(files.reportPath).layout);

      rmSync(files.reportPath);
      const [bare] = (await engine.finish(openJob(files.path))).results[0].layouts;
      expect([bare.kind, bare.dims, bare.summary]).toEqual([undefined, 3, undefined]);
    },
  );

  it('opens the frozen file of version 1', async () => {
    const file = resolve(__dirname, '../fixtures/v1/points.layout.csv');
    const engine = Engine.forTest();
    const { table, results } = await engine.finish(openJob(file));
    expect(table.warnings).toEqual([]);
    expect(results[0].layouts).toMatchObject([{ kind: 'neighbors', frame: 30, dims: 2, placed: 11 }]);
    const saved = parseEmbedding(readFileSync(file, 'utf8')).column('layout2').filter(Boolean).map(Number);
    expect(largestGap((await engine.points(results[0].layouts[0].id, [1])).axes[0], saved)).toBeLessThan(
      1e-5,
    );
  });

  it('does not take carried columns for a layout', async () => {
    writeFileSync(path('carried.csv'), 'row,layout1,layout2,mds1,mds2\n1,5,6,0.5,1\n2,7,8,-0.5,-1\n');
    expect((await Engine.forTest().finish(openJob(path('carried.csv')))).results[0].layouts).toEqual([]);
  });

  it('gives moving frames, and keeps the picture when it is stopped', { tags: 'slow' }, async () => {
    const { engine, base, id, until, ended } = await started(large, { kind: 'neighbors' });
    await until(({ placed }) => placed > 0);
    const first = await engine.ask('frame', { result: id });
    await until(({ revision }) => revision > first.revision);
    const second = await engine.ask('frame', { result: id });
    expect(second.axes[0].levels).not.toEqual(first.axes[0].levels);
    const files = { path: path('s.csv'), reportPath: path('s.json') };
    expect((await engine.refusal('save', { result: id, ...files })).message).toContain('not ready');

    await engine.ask('stopLayout', { result: id });
    expect(await ended()).toMatchObject({ status: 'done', placed: 40_000, summary: { stopped: true } });
    const [{ levels, min, max }] = (await engine.ask('frame', { result: id })).axes;
    const decoded = Array.from(levels, (level) => min + ((level - 1) * (max - min)) / 65534);
    expect(largestGap(decoded, (await engine.points(id, [0])).axes[0])).toBeLessThan((max - min) / 65534);
    expect((await engine.points(base, [0])).count).toBe(40_000);
    await engine.ask('save', { result: id, ...files });
    expect(readJson(files.reportPath).layout.stopped).toBe(true);
  });

  it(
    'is cancelled when stopped before its first step, and another can follow',
    { tags: 'slow' },
    async () => {
      const { engine, base, id, ended } = await started(
        large,
        { kind: 'neighbors' },
        { metric: 'manhattan' },
      );
      await engine.ask('stopLayout', { result: id });
      expect(await ended()).toMatchObject({ status: 'cancelled', placed: 0 });
      const { result: next } = await engine.ask('layOut', { result: base, kind: 'stress', dims: 2 });
      const state = await engine.until((now) => layoutIn(now, next)?.status === 'done');
      expect(state.results[0].layouts.map((layout) => layout.id)).toEqual([next]);
    },
  );

  it('ends with its job', { tags: 'slow' }, async () => {
    const { engine, id } = await started(large, { kind: 'neighbors' });
    expect((await engine.finish(runJob(small))).results).toMatchObject([{ status: 'done', layouts: [] }]);
    expect((await engine.refusal('frame', { result: id })).kind).toBe('usage');
  });

  it('has its working arrays freed, whether it was finished or replaced', async () => {
    let state;
    const session = new Session((message) => (state = message.state ?? state), answerQuery);
    const freeMemory = vi.spyOn(Compute.prototype, 'freeMemory').mockResolvedValue();
    onTestFinished(() => (freeMemory.mockRestore(), session.close()));
    session.receive({ type: 'start', job: runJob(small, { threads: 1 }) });
    await vi.waitUntil(() => state?.status === 'done', 20_000);
    freeMemory.mockClear();
    for (const [id, kind] of ['nonmetric', 'stress'].entries()) {
      const ask = { result: state.results[0].id, kind, dims: 2 };
      session.receive({ type: 'query', id, query: { name: 'layOut', ask } });
    }
    await vi.waitFor(() => expect(freeMemory).toHaveBeenCalledTimes(2), 10_000);
  });

  it('has a monotone line in its Shepard diagram if it is non-metric', { tags: 'slow' }, async () => {
    const { engine, base, id, ended } = await started(small, { kind: 'nonmetric' });
    await ended();
    const { monotone } = await engine.ask('quality', { result: id, axes: [0, 1] });
    expect(monotone.embedded.length).toBeGreaterThan(10);
    expect(monotone.embedded).toEqual(monotone.embedded.toSorted());
    expect((await engine.ask('quality', { result: base, axes: [0, 1] })).monotone).toBeUndefined();
  });

  it.each(['table', 'distances'])('puts added copies of its rows on those rows, from a %s', async (input) => {
    const some = rows.slice(10, 50);
    const lines = some.map((row, i) => [
      `s${i}`,
      ...some.map((other) => Math.hypot(...row.map((x, j) => x - other[j]))),
    ]);
    const file = writeCsv(path('some.csv'), some);
    if (input === 'distances')
      writeFileSync(file, [['', ...lines.map(([name]) => name)], ...lines].join('\n'));
    const { engine, id, ended } = await started(file, { kind: 'stress' });
    await ended();
    const { overlay } = await engine.ask('addRows', { result: id, path: file });
    const { axes } = await engine.ask('overlayPoints', { result: id, overlay, axes: [0, 1] });
    (await engine.points(id, [0, 1])).axes.forEach((axis, a) =>
      expect(largestGap(axes[a], axis)).toBeLessThan(0.01),
    );
  });
});

describe('given maps in a session', () => {
  const [us, vs] = [rows.map((_, row) => (row === 7 ? NaN : 100 + row)), rows.map((_, row) => -(row % 9))];
  const file = path('given.csv');
  const lines = rows.map((values, row) => [us[row], vs[row], ...values].join().replaceAll('NaN', ''));
  const start = (settings = {}) => {
    writeFileSync(file, ['umap_1,umap_2,a,b,c,d,e', ...lines, ''].join('\n'));
    return started(file, { kind: 'given', ...settings }, { auto: true });
  };
  const placed = us.filter(Number.isFinite);

  it('are shown as they are, judged, and kept beside each other', async () => {
    const { engine, base, id, ended } = await start();
    const { summary, warnings } = await ended();
    expect([summary.name, summary.skippedRows, warnings.length]).toEqual(['umap', 1, 1]);
    expect([...(await engine.points(id, [0])).axes[0]]).toEqual(placed);
    const { quality } = await engine.ask('quality', { result: id, axes: [0, 1] });
    expect([quality.stress, quality.sampledRows]).toEqual([expect.closeTo(summary.stress, 5), 118]);
    const { values } = await engine.ask('rowErrors', { result: id, axes: [0, 1] });
    expect([...values.keys()].filter((row) => Number.isNaN(values[row]))).toEqual([3, 7]);

    await engine.ask('layOut', { result: base, kind: 'given', from: ['a', 'b'], dims: 2 });
    const { results } = await engine.until((state) => state.results[0].layouts[1]?.status === 'done');
    expect(results[0].layouts.map(({ name }) => name)).toEqual(['umap', 'a, b']);
  });

  it('get no stress in the methods text where they are all there is', async () => {
    writeFileSync(path('alone.csv'), ['umap_1,umap_2', ...vs.map((v, row) => `${row},${v}`), ''].join('\n'));
    const { engine, id, ended } = await started(path('alone.csv'), { kind: 'given' }, { auto: true });
    await ended();
    expect(await engine.ask('methodsText', { result: id })).toMatch(
      /^We drew the file's own coordinates \(umap\) with Big MDS [\d.]+\n$/,
    );
  });

  it('hold only the rows of an embedded selection', async () => {
    const { engine, base } = await start();
    const { result } = await engine.ask('embedSelection', {
      result: base,
      rows: Uint32Array.of(5, 6, 7, 8, 9),
    });
    await engine.until(({ results }) => results[1]?.status === 'done');
    const { result: id } = await engine.ask('layOut', { result, kind: 'given', dims: 2 });
    const { results } = await engine.until((state) => state.results[1].layouts[0]?.status === 'done');
    expect(results[1].layouts[0].summary.skippedRows).toBe(1);
    expect([...(await engine.points(id, [0])).axes[0]]).toEqual([105, 106, 108, 109]);
  });

  it('take added rows beside the neighbors that they have', async () => {
    const { engine, base, id, ended } = await start();
    await ended();
    const { overlay } = await engine.ask('addRows', { result: base, path: file });
    const [added] = (await engine.ask('overlayPoints', { result: id, overlay, axes: [0] })).axes;
    // Each is a copy, and lands on its original. Row 3 is skipped, and row 7 has no place.
    expect([...added]).toEqual(us.with(3, NaN));
  });

  it('open from the frozen file of version 1, with rows of their own', async () => {
    const engine = Engine.forTest();
    const { table, results } = await engine.finish(
      openJob(resolve(__dirname, '../fixtures/v1/given.mds.csv')),
    );
    expect(table.warnings).toEqual([]);
    expect(results[0]).toMatchObject({ placed: 6, layouts: [{ kind: 'given', name: 'umap', placed: 5 }] });
    expect([...(await engine.points(results[0].layouts[0].id, [0])).axes[0]]).toEqual([11, 12, 14, 15, 16]);
  });
});
