import { describe, expect, it } from 'vitest';
import { BIG_METHODS, type MethodName, type Options } from '../../../src/contract/options';
import type { Job } from '../../../src/contract/protocol';
import {
  expectSameAxes,
  largestGap,
  normalRows,
  pearson,
  principalAxes,
  scratch,
  writeCsv,
} from '../support/data';
import { Engine, runJob } from '../support/engine';

const at = scratch();
const rows = normalRows(3000, [6, 5.8, 2, 2, 2, 2]);
const source = writeCsv(at('data.csv'), rows);
const compareJob = (path: string, methods: readonly MethodName[], options: Partial<Options>): Job => ({
  ...runJob(path, options),
  kind: 'compare',
  methods: [...methods],
});

describe('a comparison', () => {
  it('aligns every method to exact classical MDS, one after another', { tags: 'slow' }, async () => {
    const engine = Engine.forTest();
    const { results, comparison } = await engine.finish(compareJob(source, BIG_METHODS, { dims: 2 }));
    expect(results.map(({ method, status }) => [method, status])).toEqual(
      ['classical', ...BIG_METHODS].map((method) => [method, 'done']),
    );
    expect(comparison).toMatchObject({ exact: true, reference: results[0].id });
    for (const state of engine.states) {
      expect(state.results.filter(({ status }) => status === 'running').length).toBeLessThan(2);
    }
    const reference = (await engine.points(comparison!.reference, [0, 1], true)).axes;
    expectSameAxes(reference, principalAxes(rows).axes.slice(0, 2), 1e-5);
    for (const [index, id] of comparison!.results.entries()) {
      const { axes } = await engine.points(id, [0, 1], true);
      const correlation = (pearson(axes[0], reference[0]) + pearson(axes[1], reference[1])) / 2;
      expect(correlation).toBeGreaterThan(0.9);
      expect(comparison!.correlation[index]).toBeCloseTo(correlation, 6);
      expect(comparison!.agreement[index]).toEqual(comparison!.agreement.map((row) => row[index]));
      expect(comparison!.agreement[index][index]).toBe(1);
    }
    const table = await engine.ask('comparisonTable', { format: 'csv' });
    expect(
      table
        .trim()
        .split('\n')
        .map((line) => line.split(',')[0]),
    ).toEqual(['method', 'classical', ...BIG_METHODS]);
  });

  it('says which method stands in, and aligns a running method to it', { tags: 'slow' }, async () => {
    const engine = Engine.forTest();
    const path = writeCsv(at('tall.csv'), normalRows(40_000, [6, 6, 1]));
    engine.start(
      compareJob(path, ['divide-conquer', 'interpolation'], {
        dims: 2,
        metric: 'manhattan',
        size: 1200,
        threads: 1,
      }),
    );
    const { results, comparison } = await engine.until((state) => state.results[1]?.placed > 1000);
    expect(comparison).toMatchObject({ exact: false, reference: results[0].id, correlation: [null, 1] });
    expect(comparison!.note).toMatch(/^Interpolation stands in/);
    const running = await engine.points(results[1].id, [0], true);
    const [reference] = (await engine.points(results[0].id, [0])).axes;
    expect(running.count).toBeLessThan(40_000);
    const expected = Array.from(running.rows!, (row) => reference[row]);
    expect(pearson(running.axes[0], expected)).toBeGreaterThan(0.98);
    expect(largestGap(running.axes[0], expected)).toBeLessThan(10);
  });

  it('leaves the other methods standing when one fails', async () => {
    const engine = Engine.forTest();
    const state = await engine.finish(compareJob(source, ['fast', 'pivot'], { dims: 4, links: 2 }));
    expect(state.status).toBe('done');
    expect(state.results).toMatchObject([
      { status: 'done' },
      {
        status: 'failed',
        placed: 0,
        failure: { kind: 'usage', message: expect.stringContaining('“Links”') },
      },
      { status: 'done', placed: 3000 },
    ]);
    expect(state.comparison!.agreement).toEqual([
      [null, null],
      [null, 1],
    ]);
  });

  it('takes another reference when classical fails', { tags: 'slow' }, async () => {
    const engine = Engine.forTest();
    const path = writeCsv(at('taller.csv'), normalRows(100_001, [3, 1]));
    const job = compareJob(path, ['classical', 'pivot'], { dims: 2, metric: 'manhattan' });
    const { results, comparison } = await engine.finish(job);
    expect(comparison).toMatchObject({ exact: false, reference: results[1].id, correlation: [null, 1] });
    expect(comparison!.note).toMatch(/^Pivot stands in.*failed/);
  });
});
