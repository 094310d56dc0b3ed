import { describe, expect, it } from 'vitest';
import { resolveOptions } from '../../../src/contract/options';
import { listsOf, rareCluster, trueError } from '../../support/hard-tables';
import { scratch, writeCsv } from '../support/data';
import { Engine, runJob } from '../support/engine';

const at = scratch();
const path = writeCsv(at('rare.csv'), listsOf(rareCluster(5000)));
const compareJob = (methods, options = {}) =>
  ({ kind: 'compare', path, methods, options: resolveOptions(options) }) as const;

it('streams interpolation first, and settles into the exact map', { tags: 'slow' }, async () => {
  const engine = Engine.forTest();
  const { results } = await engine.finish(runJob(path, { auto: true, metric: 'manhattan' }));
  const whileSettling = engine.states.filter(({ progress }) => progress?.label === 'Finding the axes');
  expect(whileSettling[0].results).toMatchObject([{ status: 'running', placed: 5000, provisional: false }]);
  expect(results).toMatchObject([{ method: 'classical', summary: { approximation: { exact: true } } }]);
  const settled = await engine.points(results[0].id, [0, 1]);
  const direct = await engine.finish(runJob(path, { method: 'classical', metric: 'manhattan' }));
  expect((await engine.points(direct.results[0].id, [0, 1])).axes).toEqual(settled.axes);
});

describe('a comparison', () => {
  it('measures the error of the axes in view, and turns the maps within them', { tags: 'slow' }, async () => {
    const engine = Engine.forTest();
    const { results } = await engine.finish(compareJob(['interpolation', 'pivot']));
    for (const axes of [
      [0, 1],
      [2, 0],
    ]) {
      const [exact, ...maps] = await Promise.all(results.map(({ id }) => engine.points(id, axes, true)));
      const misfits = await engine.ask('misfits', { axes });
      maps.forEach((map, index) => {
        const gaps = map.axes.flatMap((axis, a) => axis.map((value, row) => value - exact.axes[a][row]));
        expect(misfits[index + 1].misfit).toBeCloseTo(trueError(map.axes, exact.axes), 4);
        expect(misfits[index + 1].misfit).toBeCloseTo(
          Math.hypot(...gaps) / Math.hypot(...exact.axes.flat()),
          4,
        );
      });
    }
  });

  it('keeps the finished methods when it is cancelled', { tags: 'slow' }, async () => {
    const engine = Engine.forTest();
    engine.start(
      compareJob(['interpolation', 'fast', 'divide-conquer', 'refined'], { metric: 'manhattan', size: 1500 }),
    );
    await engine.until(({ results }) => results[0]?.status === 'done');
    engine.child.send({ type: 'cancelRest' });
    const { status, results } = await engine.until(({ status }) => status !== 'working');
    expect([status, results[0].status, results.at(-1)!.status]).toEqual(['done', 'done', 'cancelled']);
    expect((await engine.points(results[0].id, [0])).count).toBe(5000);
    expect(await engine.ask('comparisonTable', { format: 'csv' })).toMatch(/^refined,.*not finished/m);
  });
});
