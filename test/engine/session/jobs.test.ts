import { linkSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import type { SessionState } from '../../../src/contract/protocol';
import { expectSameAxes, normalRows, principalAxes, scratch, writeCsv, writeLargeCsv } from '../support/data';
import { Engine, runJob } from '../support/engine';

const at = scratch();
const rows = normalRows(400, [9, 5, 2]);
const small = writeCsv(at('small.csv'), rows);
const medium = writeLargeCsv(at('medium.csv'), 60);
const large = writeLargeCsv(at('large.csv'), 400, 12);
const shards = at('shards');
mkdirSync(shards);
for (const name of ['a.csv', 'b.csv', 'c.csv']) linkSync(large, at('shards', name));

/** Options that keep a job computing for a while. */
const SLOW = { metric: 'manhattan', size: 1000, dims: 2, threads: 2 } as const;
const isPlacing = ({ results }: SessionState) =>
  results.some(({ status, provisional, placed }) => status === 'running' && !provisional && placed > 0);
const hasEnded = ({ status }: SessionState) => status !== 'working';
const didRead = (engine: Engine, earlier: SessionState) =>
  engine.state.results[0].seconds!.read !== earlier.results[0].seconds!.read;

describe('a running job', () => {
  it('serves each placed row once, then all rows again under a new revision', { tags: 'slow' }, async () => {
    const engine = Engine.forTest();
    engine.start(runJob(medium, SLOW));
    const { id: result, revision } = (await engine.until(isPlacing)).results[0];
    const seen: number[] = [];
    for (;;) {
      const page = await engine.ask('points', { result, axes: [0, 1], from: seen.length, limit: 5000 });
      if (page.revision !== revision) break;
      expect(page.axes.every((axis) => axis.length === page.count && axis.every(Number.isFinite))).toBe(true);
      seen.push(...page.rows!);
      if (page.count === 0) await sleep(10);
    }
    expect(seen.length).toBeGreaterThan(0);
    expect(new Set(seen).size).toBe(seen.length);

    await engine.until(hasEnded);
    expect(await engine.points(result, [0])).toMatchObject({ count: 60_000, revision: revision + 1 });
    const fractions = engine.states.flatMap(({ progress }) =>
      progress?.phase === 'computing' ? progress.fraction! : [],
    );
    expect(fractions.length).toBeGreaterThan(1);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  });

  it(
    'previews a large file while reading it, and never goes blank afterwards',
    { tags: 'slow' },
    async () => {
      const engine = Engine.forTest();
      engine.start(runJob(shards, { dims: 2, threads: 1 }));
      const first = await engine.until(({ results }) => results[0]?.placed);
      expect(first.results).toMatchObject([{ provisional: true, status: 'running' }]);
      expect(first.table!.rows).toBeLessThan(1_200_000);
      const last = await engine.until(hasEnded);
      expect(last.results).toMatchObject([{ provisional: false, placed: 1_200_000 }]);
      expect(last.tableRevision).toBeGreaterThan(first.tableRevision);
      expect(
        engine.states.slice(engine.states.indexOf(first)).every(({ results }) => results[0].placed > 0),
      ).toBe(true);
    },
  );

  it.each([1e-100, 1e100])('sends coordinates of size %d within float32', async (size) => {
    const engine = Engine.forTest();
    const path = writeCsv(
      at(`${size}.csv`),
      rows.map((row) => row.map((value) => value * size)),
    );
    const { axes } = await engine.points((await engine.finish(runJob(path))).results[0].id, [0, 1, 2]);
    expectSameAxes(
      axes.map((axis) => axis.map((value) => value / size)),
      principalAxes(rows).axes,
      1e-5,
    );
  });

  it('leaves skipped rows out of its points', async () => {
    const engine = Engine.forTest();
    const { results } = await engine.finish(runJob(writeCsv(at('gap.csv'), [[1, NaN, 1], ...rows])));
    const points = await engine.points(results[0].id, [0, 1, 2]);
    expect([...points.rows!]).toEqual(rows.map((_, row) => row + 1));
    expectSameAxes(points.axes, principalAxes(rows).axes, 1e-5);
  });
});

describe('a rerun', () => {
  it('reuses the table and frees the old result', async () => {
    const engine = Engine.forTest();
    const first = await engine.finish(runJob(small));
    const second = await engine.finish(runJob(small, { method: 'classical', exclude: ['c1'] }));
    expect(didRead(engine, first)).toBe(false);
    expect(engine.states.every(({ table }) => table?.rows === 400)).toBe(true);
    const { axes } = await engine.points(second.results[0].id, [0, 1]);
    expectSameAxes(axes, principalAxes(rows.map((row) => row.slice(1))).axes, 1e-5);
    expect((await engine.refusal('sample', { result: first.results[0].id })).message).toMatch(/no result/);
  });

  it('reads again after a change to the file or to an option of reading', { tags: 'slow' }, async () => {
    const engine = Engine.forTest();
    const path = writeCsv(at('changing.csv'), rows);
    const first = await engine.finish(runJob(path));
    await engine.finish(runJob(path, { delimiter: 'comma' }));
    expect(didRead(engine, first)).toBe(true);
    writeCsv(path, rows.slice(0, 50));
    expect((await engine.finish(runJob(path, { delimiter: 'comma' }))).results[0].placed).toBe(50);
  });

  it.runIf(process.platform === 'linux')(
    'gives back the memory of earlier tables and results',
    { tags: 'slow' },
    async () => {
      const engine = Engine.forTest();
      const megabytesAfter = async (marker: string) => {
        await engine.finish(runJob(large, { missingValues: [marker], threads: 2 }));
        return (
          Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${engine.child.pid}/status`, 'utf8'))![1]) / 1024
        );
      };
      const first = await megabytesAfter('a');
      for (const marker of 'bcd') await megabytesAfter(marker);
      // Each run holds 70 MB of rows and axes, so keeping them would add 280.
      expect((await megabytesAfter('e')) - first).toBeLessThan(180);
    },
  );

  it('takes over a read that is under way', { tags: 'slow' }, async () => {
    const engine = Engine.forTest();
    engine.start(runJob(shards, { dims: 2, threads: 1 }));
    const { progress } = await engine.until((state) => state.progress?.rows);
    expect(progress!.phase).toBe('reading');
    const last = await engine.finish(runJob(shards, { dims: 3, threads: 1 }));
    expect(last.results).toMatchObject([{ placed: 1_200_000, dims: 3 }]);
    const readings = engine.states.filter((state) => state.progress?.phase === 'reading');
    expect(readings.filter((state) => state.progress!.rows < progress!.rows)).toEqual([]);
  });

  it('replaces a job that is computing, and every query still gets a reply', { tags: 'slow' }, async () => {
    const engine = Engine.forTest();
    engine.start(runJob(medium, SLOW));
    const result = (await engine.until(isPlacing)).results[0].id;
    const replies = [engine.reply('points', { result, axes: [0], from: 0, limit: 9 })];
    engine.start(runJob(large));
    replies.push(engine.reply('column', { name: 'label' }));
    const { results } = await engine.finish(runJob(small));
    expectSameAxes((await engine.points(results[0].id, [0, 1, 2])).axes, principalAxes(rows).axes, 1e-5);
    expect((await Promise.all(replies)).map(({ id }) => id)).toEqual([1, 2]);
  });
});

describe('faults', () => {
  it('names the cause, and then runs the next job', { tags: 'slow' }, async () => {
    const engine = Engine.forTest();
    expect((await engine.refusal('search', { text: 'a' })).message).toMatch(/No job/);
    writeFileSync(at('empty.csv'), '');
    for (const [job, kind, message] of [
      [runJob(at('absent.csv')), 'data', /absent\.csv/],
      [runJob(at('empty.csv')), 'data', /empty\.csv.* empty/],
      [runJob(small, { method: 'fast', dims: 5, links: 3 }), 'usage', /“Links”/],
      [{ ...runJob(small), options: { dims: 0 } }, 'usage', /“Dimensions” is 0/],
      [runJob(large, { method: 'classical', metric: 'manhattan' }), 'usage', /“Interpolation”/],
    ] as const) {
      const { status, failure } = await engine.finish(job as never);
      expect({ status, failure }).toEqual({
        status: 'failed',
        failure: { kind, message: expect.stringMatching(message) },
      });
    }
    expect((await engine.finish(runJob(small))).status).toBe('done');
  });

  it('finishes and saves after the source vanishes, but cannot rerun', { tags: 'slow' }, async () => {
    const engine = Engine.forTest();
    const path = writeLargeCsv(at('vanishing.csv'), 30);
    engine.start(runJob(path, SLOW));
    await engine.until(({ results }) => results.some(({ provisional }) => !provisional));
    rmSync(path);
    const result = (await engine.until(hasEnded)).results[0].id;
    const saved = await engine.ask('save', {
      result,
      path: at('kept.csv'),
      reportPath: at('kept.report.json'),
    });
    expect(saved.rows).toBe(30_000);
    const { failure } = await engine.finish(runJob(path));
    expect(failure).toEqual({ kind: 'data', message: expect.stringContaining('vanishing.csv') });
  });

  it.each(['disconnect', 'SIGTERM'])(
    'leaves no process or file after %s during a save',
    { tags: 'slow' },
    async (how) => {
      mkdirSync(at(how));
      const engine = Engine.forTest({ TMPDIR: at(how) });
      const { results } = await engine.finish(runJob(large, { memory: 8, dims: 6 }));
      const path = at(how, 'out.csv');
      writeFileSync(path, 'earlier');
      const saving = engine.reply('save', {
        result: results[0].id,
        path,
        reportPath: at(how, 'out.report.json'),
      });
      saving.catch(() => {});
      while (!readdirSync(at(how)).some((name) => name.endsWith('.part'))) await sleep(2);
      if (how === 'disconnect') engine.child.disconnect();
      else engine.child.kill('SIGTERM');
      await engine.exited;
      expect(readdirSync(at(how))).toEqual(['out.csv']);
      expect(readFileSync(path, 'utf8')).toBe('earlier');
    },
  );

  it('keeps two engines on one file apart', { tags: 'slow' }, async () => {
    const [first, second] = await Promise.all(
      [1, 1000].map(async (memory) => {
        const engine = Engine.forTest();
        const { results } = await engine.finish(runJob(medium, { memory, dims: 2 }));
        return engine.points(results[0].id, [0, 1]);
      }),
    );
    expect(first.count).toBe(60_000);
    expect(first.axes).toEqual(second.axes);
  });
});
