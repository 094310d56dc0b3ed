import { describe, expect, it, onTestFinished } from 'vitest';
import { LAYOUT_ROWS, LAYOUTS } from '../../../src/contract/follow-ups';
import { METRICS } from '../../../src/contract/options';
import { Compute } from '../../../src/engine/compute/compute';
import { fitMonotone } from '../../../src/mds/layout/isotonic';
import { repelTask } from '../../../src/mds/layout/neighbors';
import { runStage, startLayout } from '../../../src/mds/layout/stage';
import { distanceFunction, upTo } from '../formulas';
import { cloud, grid, pointsOf, uniforms } from '../support';
import vegan from './fixtures/vegan.json';
import { clustered, embedded, euclidean, layOut, nearest, pairsOf, stressOf, stressOneOf } from './support';

const firstAxes = ({ embedding }, dims = 2) => pointsOf({ axes: embedding.axes.slice(0, dims) });
const isFinite = (layout) => pointsOf(layout).flat().every(Number.isFinite);

describe('the stress layout', () => {
  it.each(METRICS)('reports its own stress, which is below that of MDS, by %s', async (metric) => {
    const rows = cloud(45, 7);
    const distance = distanceFunction(metric, rows);
    const layout = await layOut(rows, { kind: 'stress' }, { metric });
    expect(layout.summary.stress).toBeCloseTo(stressOf(pairsOf(rows, pointsOf(layout), distance)), 5);
    expect(layout.summary.stress).toBeLessThan(0.9 * stressOf(pairsOf(rows, firstAxes(layout), distance)));
  });

  it.each([2, 3])('ends where no small move helps, in %i dimensions', async (dims) => {
    const rows = cloud(31, 7);
    const points = pointsOf(await layOut(rows, { kind: 'stress', dims }));
    const least = stressOf(pairsOf(rows, points));
    for (const row of upTo(31)) {
      for (const by of [-0.1, 0.1]) {
        const moved = points.with(row, points[row].with(row % dims, points[row][row % dims] + by));
        expect(stressOf(pairsOf(rows, moved))).toBeGreaterThan(least);
      }
    }
  });

  it('finds the square that is best for four points equally far apart', async () => {
    const { summary } = await layOut(
      grid(4, 4, (i, j) => +(i === j)),
      { kind: 'stress' },
    );
    expect(summary.stress).toBeCloseTo(Math.sqrt(1 - (4 + 2 * Math.SQRT2) ** 2 / 48), 5);
  });

  it('unfolds axes that MDS was not asked for, and leaves flat data flat', async () => {
    expect(
      (await layOut(cloud(40, 3), { kind: 'stress', dims: 3 }, { dims: 1 })).summary.stress,
    ).toBeLessThan(0.005);
    const flat = await layOut(cloud(40, 2), { kind: 'stress', dims: 3 });
    expect(flat.summary.stress).toBeLessThan(1e-5);
    expect([...flat.axes[2]]).toEqual(upTo(40).fill(0));
  });
});

describe('the non-metric layout', () => {
  it('fits ties weakly', () => {
    const { fitted, stress } = fitMonotone([1, 2, 2, 3], [2, 5, 1, 4]);
    expect([...fitted]).toEqual([1.5, 1.5, 4.5, 4.5]);
    expect(stress).toBeCloseTo(Math.sqrt(1 / 46), 7);
  });

  it.each([
    ['bray-curtis', 2, vegan.bray2],
    ['bray-curtis', 3, vegan.bray3],
    ['jaccard', 2, vegan.jaccard2],
  ])("reaches metaMDS's stress by %s in %i dimensions", async (metric, dims, expected) => {
    const layout = await layOut(vegan.counts, { kind: 'nonmetric', dims }, { metric });
    const pairs = pairsOf(vegan.counts, pointsOf(layout), distanceFunction(metric, vegan.counts));
    expect(layout.summary.stress).toBeCloseTo(stressOneOf(pairs), 5);
    expect(Math.abs(layout.summary.stress - expected)).toBeLessThan(0.0005);
  });

  it.each([60, 400])(
    'recovers a plane of %i points from the order of their distances',
    { tags: 'slow' },
    async (size) => {
      const uniform = uniforms(3);
      const plane = grid(size, 2, uniform);
      const cubes = grid(size, size, (i, j) => euclidean(plane[i], plane[j]) ** 3);
      const layout = await layOut(cubes, { kind: 'nonmetric' }, {}, { input: 'distances' });
      const pairs = pairsOf(plane, pointsOf(layout));
      const factor = pairs.reduce((sum, [d]) => sum + d, 0) / pairs.reduce((sum, [, e]) => sum + e, 0);
      expect(stressOf(pairs.map(([d, e]) => [d, e * factor]))).toBeLessThan(0.01);
    },
  );

  it('warns when groups are so far apart that any picture fits', async () => {
    const { warnings } = await layOut(clustered(12, 6, 2, 1000), { kind: 'nonmetric' });
    expect(warnings).toEqual([{ message: expect.stringContaining('nearly 0') }]);
  });

  it('warns when one far row collapses the rest, but not of data that is flat', async () => {
    const warningsOf = async (rows) =>
      (await layOut(rows, { kind: 'nonmetric' }, { method: 'classical' })).warnings;
    expect(await warningsOf([...cloud(40, 5), upTo(5).fill(1e9)])).toEqual([
      { message: expect.stringContaining('Row 41 lies very far') },
    ]);
    for (const flat of [cloud(40, 2), cloud(3, 5), grid(40, 2, (i, j) => (i % 3) ** (j + 1))])
      expect(await warningsOf(flat)).toEqual([]);
  });

  it.each([1, 2, 3])(
    'warns of far rows whether or not they are partners, with seed %i',
    { tags: 'slow' },
    async (seed) => {
      const rows = cloud(4200, 4, seed).with(7, upTo(4).fill(1e9)).with(3000, upTo(4).fill(-1e7));
      const { executor, embedding } = await embedded(rows, { seed });
      const stage = await startLayout(executor, embedding, { kind: 'nonmetric', dims: 2 });
      expect(stage.finish().warnings).toEqual([
        { message: expect.stringMatching(/^Row 8 and 1 more row lie/) },
      ]);
    },
  );
});

describe('with more rows than partners', { tags: 'slow' }, () => {
  const rows = clustered(5000, 8, 5, 2);

  it.each([
    ['stress', stressOf],
    ['nonmetric', stressOneOf],
  ])('the %s layout is as good on any rows as a layout of those alone', async (kind, measure) => {
    const some = rows.slice(0, 600);
    const [whole, alone] = [await layOut(rows, { kind }), await layOut(some, { kind })];
    const found = measure(pairsOf(some, pointsOf(whole)));
    expect(found).toBeLessThan(1.03 * alone.summary.stress);
    expect(whole.summary.stress).toBeCloseTo(found, 1.7);
  });
});

describe('the neighbors layout', () => {
  function purity(points: number[][], clusters: number) {
    const own = upTo(30).flatMap((row) =>
      nearest(points, row, 5).filter((other) => other % clusters === row % clusters),
    );
    return own.length / 150;
  }

  it.each([
    [48, 6, 2],
    [1200, 20, 2],
    [1200, 20, 3],
  ])(
    'parts a graph of %i rows in %i pieces that MDS overlays, in %i dimensions',
    async (size, pieces, dims) => {
      const layout = await layOut(clustered(size, 60, pieces, 1.2), { kind: 'neighbors', dims });
      expect(purity(firstAxes(layout), pieces)).toBeLessThanOrEqual(0.9);
      expect(purity(pointsOf(layout), pieces)).toBeGreaterThan(0.95);
    },
  );

  it('keeps closer to the MDS map, the firmer the frame', { tags: 'slow' }, async () => {
    const rows = clustered(600, 20, 4, 1);
    const likeness = [];
    for (const frame of [0, 50, 100]) {
      const layout = await layOut(rows, { kind: 'neighbors', frame });
      const [a, b] = [pointsOf(layout).flat(), firstAxes(layout).flat()];
      likeness.push(a.reduce((sum, value, i) => sum + value * b[i], 0) / Math.hypot(...a) / Math.hypot(...b));
    }
    expect(likeness).toEqual(likeness.toSorted());
    expect(likeness[2]).toBeGreaterThan(0.95);
  });

  // On these rows scikit-learn's t-SNE keeps 0.425 in the plane, and random repulsion alone 0.335.
  it.each([2, 3])(
    'keeps as many neighbors as t-SNE in %i dimensions, and no fewer in a looser frame',
    { tags: 'slow' },
    async (dims) => {
      const rows = clustered(3000, 8, 3, 2);
      const some = upTo(150).map((at) => 20 * at);
      const truth = some.map((row) => nearest(rows, row, 10));
      const kept = [];
      for (const frame of [0, 50, 100]) {
        const points = pointsOf(await layOut(rows, { kind: 'neighbors', dims, frame }));
        const found = some.flatMap((row, i) => nearest(points, row, 10).filter((j) => truth[i].includes(j)));
        kept.push(found.length / 1500);
      }
      expect(kept[1]).toBeGreaterThan(0.4);
      expect(kept[0]).toBeGreaterThan(kept[1] - 0.015);
      expect(kept[1]).toBeGreaterThan(kept[2] - 0.015);
    },
  );

  it.each([2, 3])('sums the repulsion of all rows as the formula does, in %i dimensions', (dims) => {
    const places = clustered(700, dims, 4, 8).map((row) => row.map(Math.fround));
    const stride = dims === 2 ? 2 : 4;
    const points = Float32Array.from(places.flatMap((row) => [...row, 0].slice(0, stride)));
    const inChunks = (count: number) => {
      const context = { dims, chunks: { rows: 700, count }, points, pushes: new Float32Array(points.length) };
      const z = upTo(count).reduce((sum, index) => sum + repelTask.run(undefined, context, index), 0);
      return { z, pushes: context.pushes };
    };
    const { z, pushes } = inChunks(1);
    let [trueZ, misfit, squares] = [-700, 0, 0];
    places.forEach((own, i) => {
      const qs = places.map((other) => 1 / (1 + euclidean(own, other) ** 2));
      trueZ += qs.reduce((sum, q) => sum + q);
      for (const a of upTo(dims)) {
        const push = places.reduce((sum, other, j) => sum + qs[j] ** 2 * (other[a] - own[a]), 0);
        [misfit, squares] = [misfit + (pushes[i * stride + a] - push) ** 2, squares + push ** 2];
      }
    });
    expect(z / trueZ).toBeCloseTo(1, 1);
    expect(Math.sqrt(misfit / squares)).toBeLessThan(0.1);
    expect(inChunks(3)).toEqual({ z, pushes });
  });

  it('puts equal rows on one spot, however many they are', async () => {
    const rows = cloud(200, 6);
    const points = pointsOf(await layOut([...rows, ...upTo(120).map(() => rows[5])], { kind: 'neighbors' }));
    expect(points.slice(200)).toEqual(upTo(120).map(() => points[5]));
  });

  it('keeps rows that share nothing with any other out of the clusters', async () => {
    const uniform = uniforms(2);
    const rows = grid(170, 80, (i, j) =>
      i < 150 ? +(Math.floor(j / 20) === i % 3 && uniform() < 0.7) : +(j === i - 90),
    );
    const points = pointsOf(await layOut(rows, { kind: 'neighbors' }, { metric: 'jaccard' }));
    const gapOf = (row: number) =>
      Math.min(
        ...upTo(150).map((other) => (other === row ? Infinity : euclidean(points[row], points[other]))),
      );
    const gaps = upTo(170).map(gapOf);
    expect(Math.min(...gaps.slice(150))).toBeGreaterThan(2 * Math.max(...gaps.slice(0, 150)));
  });

  it('does not let one far row shrink the others to a speck', async () => {
    const rows = cloud(300, 5);
    const points = pointsOf(await layOut([...rows, rows[0].map(() => 1e7)], { kind: 'neighbors' }));
    const radii = points.map((point) => Math.hypot(...point)).sort((a, b) => a - b);
    expect(radii[300]).toBeLessThan(6 * radii[150]);
  });
});

describe.each(LAYOUTS)('the %s layout', (kind) => {
  it.each([1, 2, 3, 7])('places %i rows', async (size) => {
    const layout = await layOut(cloud(size, 5), { kind, dims: 3 });
    expect(isFinite(layout)).toBe(true);
    expect(layout.summary.stress).toBeLessThan(0.5);
  });

  it('places rows that are all equal at one point', async () => {
    const layout = await layOut(
      grid(20, 3, (_, j) => j),
      { kind },
    );
    expect(pointsOf(layout).flat().map(Math.abs)).toEqual(upTo(40).fill(0));
  });

  it('keeps copies close', { tags: 'slow' }, async () => {
    const rows = cloud(60, 6);
    const points = pointsOf(await layOut([...rows, ...rows], { kind }));
    const far = upTo(60).filter((row) => !nearest(points, row, 5).includes(row + 60));
    expect(far.length).toBeLessThan(3);
  });

  it('leaves skipped rows out, and places the rest as without them', { tags: 'slow' }, async () => {
    const rows = cloud(50, 5);
    const points = pointsOf(await layOut(rows.toSpliced(9, 0, [1, NaN, 1, 1, 1]), { kind }));
    expect(points).toEqual(pointsOf(await layOut(rows, { kind })).toSpliced(9, 0, [NaN, NaN]));
  });

  it.each([1e-100, 1e100])('has the same stress for values near %d', async (size) => {
    const rows = cloud(40, 5);
    const scaled = await layOut(
      rows.map((row) => row.map((value) => value * size)),
      { kind },
    );
    expect(scaled.summary.stress).toBeCloseTo(
      (await layOut(rows, { kind })).summary.stress,
      kind === 'neighbors' ? 1 : 4,
    );
  });

  it('gives the same bytes on three threads, with the rows on disk', { tags: 'slow' }, async () => {
    const rows = clustered(4600, 70, 5, 2);
    const threads = new Compute({ threads: 3 });
    onTestFinished(() => threads.close());
    const options = { metric: kind === 'neighbors' ? 'manhattan' : 'euclidean' };
    const threaded = await layOut(rows, { kind }, options, { memory: 0.1 }, threads);
    const inline = await layOut(rows, { kind }, options);
    expect(threaded.summary).toEqual(inline.summary);
    expect(threaded.axes).toEqual(inline.axes);
  });

  it('keeps its last snapshot when it is stopped', async () => {
    const { executor, embedding } = await embedded(cloud(80, 6));
    const stage = await startLayout(executor, embedding, { kind, dims: 2 });
    const stop = new AbortController();
    const snapshots = [];
    const onStep = () => snapshots.push(Array.from(stage.snapshot()[0])) === 4 && stop.abort();
    const { axes, summary } = await runStage(stage, { stop: stop.signal, onStep });
    expect(summary).toMatchObject({ steps: 4, stopped: true });
    expect(snapshots[3]).not.toEqual(snapshots[2]);
    const factor = axes[0][0] / snapshots[3][0];
    expect([...axes[0]]).toEqual(snapshots[3].map((value) => expect.closeTo(value * factor, 8)));
  });

  it('refuses too many rows before any work', async () => {
    const embedding = { space: { size: LAYOUT_ROWS[kind] + 1 } };
    await expect(startLayout(undefined, embedding, { kind, dims: 2 })).rejects.toThrow(
      /takes at most [25],000,000 rows/,
    );
  });
});
