import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { BIG_METHODS, resolveOptions } from '../../src/contract/options';
import { Compute } from '../../src/engine/compute/compute';
import { optionsToRepeat } from '../../src/engine/jobs/repeat';
import { growTree } from '../../src/mds/methods/fast';
import { bestMethod, parametersFor } from '../../src/mds/methods/parameters';
import { createRandom } from '../../src/mds/passes/random';
import { drawProbes } from '../../src/mds/space/probes';
import { embeddingLike, listsOf, rareCluster, threeOutliers, trueError } from '../support/hard-tables';
import * as formula from './formulas';
import { cloud, compute, embedRows, expectClose, featuresOf, grid, normals, pointsOf } from './support';

function principalAxes(rows) {
  const centered = new Matrix(rows).center('column');
  return centered
    .mmul(formula.largestEigen(centered.transpose().mmul(centered), 2).vectors)
    .transpose()
    .to2DArray();
}

function expectHonest({ axes, summary }, exact) {
  const [real, stated] = [trueError(axes, exact), summary.approximation.error];
  if (real > 0.02) expect(Math.abs(Math.log2(stated / real))).toBeLessThan(1);
  else expect(stated).toBeLessThan(0.04);
  expect(summary.warnings.some(({ isAboutError }) => isAboutError)).toBe(stated > 0.05);
  return real;
}

describe('the stated error', () => {
  describe.each([
    ['a slowly falling spectrum', embeddingLike(6000, 48)],
    ['a rare cluster', rareCluster(20_000)],
    ['three outliers', threeOutliers(10_000)],
  ])('on %s', (_, table) => {
    const rows = listsOf(table);
    const exact = principalAxes(rows);
    it.each([...BIG_METHODS, 'refined'])('is within a factor of two for %s', async (method) => {
      expectHonest(await embedRows(rows, { method, size: 120, dims: 4 }), exact);
    });
  });

  it(
    'sees a rare cluster without a shortcut, which the refined method then maps',
    { tags: 'slow' },
    async () => {
      const rows = listsOf(rareCluster(2500));
      const run = (method) => embedRows(rows, { method, metric: 'manhattan', size: 150, dims: 4 });
      const { axes } = await run('classical');
      const errors = [];
      for (const method of BIG_METHODS) errors.push(expectHonest(await run(method), axes));
      expect(Math.max(...errors)).toBeGreaterThan(0.3);
      expect(expectHonest(await run('refined'), axes)).toBeLessThan(0.1);
    },
  );

  it.each(['manhattan', 'euclidean'])(
    'the refined method keeps its sample and its later axes beside one far row, under %s',
    async (metric) => {
      const normal = normals(2);
      const rows = grid(1100, 6, (i, j) => (i + j === 0 ? 999_999 : normal() * 2 ** (2 - j / 2)));
      const run = (method) => embedRows(rows, { method, metric, size: 200, dims: 3 });
      const [exact, { axes, sample }] = [await run('classical'), await run('refined')];
      expect([axes.length, sample.length > 180]).toEqual([3, true]);
      expect(trueError(axes.slice(1), exact.axes.slice(1))).toBeLessThan(0.05);
    },
  );

  it('is none where the axes hold all of the data, although the sample is small', async () => {
    const { summary } = await embedRows(listsOf(embeddingLike(9000, 5)), { size: 20 });
    expect(summary.approximation.exact).toBe(false);
    expect(summary.approximation.error).toBeLessThan(1e-3);
  });

  it.each(BIG_METHODS)('says that %s is exact on few rows', async (method) => {
    expect((await embedRows(cloud(33, 12), { method })).summary.approximation).toEqual({
      exact: true,
      error: 0,
    });
  });

  it('does not say that a map shows a column which it misses, and offers a remedy that works', async () => {
    const rows = listsOf(threeOutliers(10_000));
    const { warnings } = (await embedRows(rows, { dims: 2, size: 5, seed: 3 })).summary;
    expect(warnings[1].message).toMatch(/"x20" holds 99.* misses/);
    const exact = await embedRows(rows, { dims: 2, ...warnings[0].fix.options });
    expect(trueError(exact.axes, principalAxes(rows))).toBeLessThan(1e-8);
    expect(exact.summary.warnings.map(({ message }) => message)).toEqual([
      expect.stringMatching(/shows little else/),
    ]);
  });

  it('names an axis of pivot MDS that belongs to a negative eigenvalue', async () => {
    // In the plane of d² = x² - y², the second eigenvalue by size is negative.
    const points = grid(400, 2, (i, j) => (j === 0 ? i : 40 * Math.sin(i / 100)));
    const distances = points.map((a) =>
      points.map((b) => Math.sqrt((a[0] - b[0]) ** 2 - (a[1] - b[1]) ** 2)),
    );
    const warningsOf = async (method) =>
      (await embedRows(distances, { method, dims: 2 }, { input: 'distances' })).summary.warnings
        .map(({ message }) => message)
        .join();
    expect(await warningsOf('pivot')).toMatch(/Axis 2 belongs to a negative eigenvalue/);
    expect(await warningsOf('interpolation')).not.toMatch(/belongs to a negative/);
  });
});

describe('probes', () => {
  it('hold every row with much of the reach, and weights that sum to 1', () => {
    const reaches = fc.array(fc.double({ min: 0, max: 10, noNaN: true }), { minLength: 60, maxLength: 300 });
    fc.assert(
      fc.property(reaches, fc.nat(59), fc.nat(1000), (values, far, seed) => {
        const { positions, weights } = drawProbes(
          Float64Array.from(values).with(far, 1e4),
          20,
          createRandom(seed),
        );
        expect([...positions]).toContain(far);
        expect(weights.reduce((sum, weight) => sum + weight)).toBeCloseTo(1, 12);
      }),
      { seed: 1 },
    );
  });
});

describe('exact MDS without a shortcut', () => {
  it.each([3, 24])(
    'gives the same bytes for %i columns in memory, beyond it and on threads',
    { tags: 'slow' },
    async (columns) => {
      const features = featuresOf(cloud(3100, columns));
      const options = resolveOptions({ method: 'classical', metric: 'manhattan', dims: 2 });
      const { axes } = await compute.embed(features, options);
      const tight = new Compute({ threads: 2, memory: 20 });
      expect((await tight.embed(features, options).finally(() => tight.close())).axes).toEqual(axes);
    },
  );

  it(
    'takes more than 10,000 rows: on a line, Manhattan distances give the line back',
    { tags: 'slow' },
    async () => {
      const line = grid(10_500, 1, (i) => i ** 1.5);
      const embedding = await embedRows(line, { method: 'classical', metric: 'manhattan', dims: 1 });
      expectClose(pointsOf(embedding), formula.finished(new Matrix(line)));
      expect((await embedding.model()).error).toBeLessThan(1e-6);
    },
  );
});

it('chooses a method by the shape alone', () => {
  const methodFor = (size, width, shortcut = false) => bestMethod({ size, width, shortcut });
  expect([
    methodFor(1e8, 5000, true),
    methodFor(15_000, 784),
    methodFor(22_000, 1),
    methodFor(3900, 20_000),
  ]).toEqual(Array(4).fill('classical'));
  expect([methodFor(16_000, 784), methodFor(24_000, 1), methodFor(4100, 20_000)]).toEqual(
    Array(3).fill('refined'),
  );
});

it('gives fast MDS a default size at which every split has four parts or more', () => {
  const fewestParts = ({ children }) => Math.min(children.length || Infinity, ...children.map(fewestParts));
  const parametersOf = (size) =>
    parametersFor(resolveOptions({ method: 'fast' }), { size, width: 50, shortcut: true });
  fc.assert(
    fc.property(fc.integer({ min: 601, max: 120_000 }), (size) => {
      const { root } = growTree({ ...parametersOf(size), space: { size }, random: createRandom(1) });
      expect(fewestParts(root)).toBeGreaterThanOrEqual(4);
    }),
    { seed: 1, numRuns: 40 },
  );
  expect([5000, 10_000, 1e6].map((size) => parametersOf(size).size)).toEqual([600, 715, 4000]);
});

it.each([
  [400, 100_000, 100, true],
  [2000, 500_000, 100, true],
  [2600, 1e6, 100, true],
  [4000, 1e7, 10, true],
  [400, 1e6, 201, true],
  [400, 1e6, 100, false],
])(
  'gives divide-and-conquer parts of %i for %i rows of %i, shortcut %s',
  (expected, size, width, shortcut) => {
    const options = resolveOptions({ method: 'divide-conquer' });
    expect(parametersFor(options, { size, width, shortcut }).size).toBe(expected);
  },
);

it.each([
  ['divide-conquer', 2600, 1e6, undefined],
  ['divide-conquer', 2500, 1e6, 2500],
  // What an earlier release chose for so many rows.
  ['fast', 729, 2e6, undefined],
])(
  'another method, repeated from %s at size %i on %i rows of 100 kept columns, gets size %s',
  (method, size, rows, kept) => {
    const report = { rows, skippedRows: 0, reading: { columns: [{ used: true, width: 300 }] } };
    const recorded = resolveOptions({ method, size, dims: 10, links: 50, variable: 100, input: 'table' });
    expect(optionsToRepeat(report, recorded, { method: 'pivot' }).size).toBe(kept);
  },
);

describe('the quality of a view', () => {
  const normal = normals(4);
  const rows = grid(400, 8, (_, j) => normal() * (3 - j / 4));
  const distance = (a, b) => Math.hypot(...a.map((value, j) => value - b[j]));
  const nearest = (points, i) =>
    points
      .map((point, j) => [distance(point, points[i]), j])
      .sort((a, b) => a[0] - b[0])
      .slice(1, 11)
      .map(([, j]) => j);

  it('counts neighbors among all rows, on the given axes', async () => {
    const embedding = await embedRows(rows, { method: 'classical' });
    const shown = pointsOf(embedding).map((point) => [point[0], point[2]]);
    const kept = rows.flatMap((_, i) => {
      const original = nearest(rows, i);
      return nearest(shown, i).filter((j) => original.includes(j));
    });
    const { quality } = await embedding.views.quality([embedding.axes[0], embedding.axes[2]]);
    expect(quality.neighborhoodPreservation).toBeCloseTo(kept.length / 4000, 12);
    expect((await embedding.views.quality(embedding.axes)).quality).toMatchObject({
      neighborhoodPreservation: 1,
      stress: expect.closeTo(0, 10),
    });
  });

  it("gives each row's error, and none to a row without a point", async () => {
    const few = [...rows.slice(0, 50), Array(8).fill(NaN)];
    const embedding = await embedRows(few, { dims: 2 });
    const points = pointsOf(embedding).slice(0, 50);
    const expected = points.map(
      (point, i) =>
        Math.hypot(...points.map((other, j) => distance(few[i], few[j]) - distance(point, other))) /
        Math.hypot(...points.map((_, j) => distance(few[i], few[j]))),
    );
    expectClose(await embedding.views.rowErrors(embedding.axes), [...expected, NaN], 1e-6);
  });
});

describe('transforms', () => {
  const rows = cloud(60, 6);
  const sum = (row) => row.reduce((total, value) => total + value);
  it.each([
    ['relative', (row) => row.map((value) => value / sum(row))],
    ['log', (row) => row.map((value) => Math.log(1 + value))],
  ])('%s equals the same step on the table, before scaling', async (transform, step) => {
    for (const options of [{ scale: 'standard' }, { metric: 'bray-curtis' }, { metric: 'gower' }]) {
      expectClose(
        pointsOf(await embedRows(rows, { ...options, transform, dims: 3 })),
        pointsOf(await embedRows(rows.map(step), { ...options, dims: 3 })),
      );
    }
    await expect(embedRows([...rows, rows[0].with(2, -1)], { transform })).rejects.toThrow(
      `the ${transform} transform needs 0 or more`,
    );
  });
});

it("fills a gap under Jaccard's metric with what most rows have", async () => {
  const rows = [
    [1, 0, 5],
    [2, 0, 0],
    [3, 9, 0],
    [0, 0, 7],
    [4, 0, 1],
  ];
  const options = { metric: 'jaccard', missing: 'mean', dims: 2 };
  expectClose(
    pointsOf(await embedRows([...rows, [NaN, NaN, 2]], options)),
    pointsOf(await embedRows([...rows, [1, 0, 2]], options)),
  );
});
