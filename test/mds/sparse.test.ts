// Wide rows that are mostly zeros are kept and multiplied in another way, and must give the same answers.
import { describe, expect, it } from 'vitest';
import { permanova } from '../../src';
import { BIG_METHODS, METRICS, resolveOptions } from '../../src/contract/options';
import { embeddedSparsely } from '../../src/mds/methods/steps/partitions';
import { heldBytes } from '../../src/table/store/blocks';
import * as formula from './formulas';
import { upTo } from './formulas';
import { compute, embedRows, expectClose, featuresOf, grid, pointsOf, uniforms } from './support';

/** Three kinds of row, each with columns that it favors, and a few columns that most rows have. */
function counts(rows: number, columns: number, seed = 1) {
  const uniform = uniforms(seed);
  return grid(rows, columns, (i, j) => {
    const chance = j < 4 ? 0.8 : j % 3 === i % 3 && j < 150 * (1 + (i % 3)) ? 0.3 : 0.01;
    return uniform() < chance ? Math.ceil(uniform() * (3 + (j % 7))) : 0;
  });
}

const ROWS = counts(60, 1100);
const sum = (values: number[]) => values.reduce((all, value) => all + value, 0);
const variance = (values: number[]) => {
  const mean = sum(values) / values.length;
  return sum(values.map((value) => (value - mean) ** 2)) / (values.length - 1);
};

function expectClassical(fit, metric: string, rows: number[][], tolerance?: number) {
  const all = upTo(rows.length);
  const expected = formula.classical(formula.squaresFunction(metric, rows)(all, all), fit.axes.length);
  expectClose(
    pointsOf(fit).filter(([first]) => !Number.isNaN(first)),
    formula.finished(expected.points),
    tolerance,
  );
  expectClose(fit.summary.variances, expected.eigenvalues, tolerance);
}

/** The same table in a dense store: its first rows are full, and take no part. */
function asDense(rows: number[][], options) {
  const full = grid(32, rows[0].length, () => 1);
  const features = featuresOf([...full, ...rows]);
  expect(features.stored.blocks[0].sparse).toBeUndefined();
  const taken = Uint32Array.from(rows.keys(), (row) => row + full.length);
  return compute.embed(features, resolveOptions(options), { rows: taken }).then((fit) => ({
    summary: fit.summary,
    loadings: () => fit.loadings(),
    axes: fit.axes.map((axis) => axis.subarray(full.length)),
  }));
}

it('keeps three bytes for each small count, and none for a zero', () => {
  const entries = ROWS.flat().filter(Boolean).length;
  expect(heldBytes(featuresOf(ROWS).stored)).toBe(3 * entries);
});

it.each(['euclidean', 'manhattan', 'bray-curtis', 'jaccard'])(
  'classical MDS under the %s metric follows its definition',
  async (metric) => {
    expectClassical(await embedRows(ROWS, { method: 'classical', metric, dims: 3 }), metric, ROWS);
  },
);

it.each(METRICS)('classical MDS under the %s metric gives the dense answer', async (metric) => {
  const options = { method: 'classical', metric, dims: 3 };
  expectClose(pointsOf(await embedRows(ROWS, options)), pointsOf(await asDense(ROWS, options)));
});

it.each(['divide-conquer', 'fast'])('%s solves a few kept columns as it does dense rows', async (method) => {
  const options = { method, variable: 12, dims: 2, size: 30 };
  const sparse = await embedRows(ROWS, options);
  expect(embeddedSparsely(sparse.space)).toBeUndefined();
  expectClose(pointsOf(sparse), pointsOf(await asDense(ROWS, options)));
});

describe.each(['euclidean', 'cosine', 'manhattan', 'bray-curtis'])('under the %s metric', (metric) => {
  it.each([...BIG_METHODS, 'refined'])('%s gives the dense answer', async (method) => {
    const options = { method, metric, dims: 2, size: 30 };
    const [sparse, dense] = [await embedRows(ROWS, options), await asDense(ROWS, options)];
    expectClose(pointsOf(sparse), pointsOf(dense));
    expectClose(sparse.summary.explained, dense.summary.explained);
  });
});

it.each([
  ['the scatter matrix', 1030, { scale: 'standard' }],
  ['iteration', 2100, { metric: 'hellinger' }],
])(
  'many rows give the dense axes by %s, from memory and from disk alike',
  { tags: 'slow' },
  async (_, columns, more) => {
    const rows = counts(1250, columns, 2);
    const options = { method: 'classical', dims: 2, ...more };
    const [sparse, dense] = [await embedRows(rows, options), await asDense(rows, options)];
    expectClose(pointsOf(sparse), pointsOf(dense), 1e-6);
    expectClose(await sparse.loadings(), await dense.loadings(), 1e-6);
    expect(pointsOf(await embedRows(rows, options, { memory: 0, blockRows: 41 }))).toEqual(pointsOf(sparse));
  },
);

it('takes negative values, a far column, and indices beyond 15 and 16 bits', { tags: 'slow' }, async () => {
  const signed = ROWS.map((row, i) => row.map((value, j) => ((i + j) % 4 ? value : -value)));
  expectClassical(
    await embedRows(signed, { method: 'classical', metric: 'manhattan', dims: 2 }),
    'manhattan',
    signed,
  );
  const far = ROWS.map(([first, ...rest]) => [first + 1e9, ...rest]);
  expectClassical(await embedRows(far, { method: 'classical', dims: 2 }), 'euclidean', ROWS);
  for (const zeros of [40_000, 70_000]) {
    const few = ROWS.slice(0, 6);
    const wide = few.map((row) => [...new Array(zeros).fill(0), ...row]);
    expectClassical(await embedRows(wide, { method: 'classical', dims: 2 }), 'euclidean', few);
  }
});

it(
  'skips or fills rows with gaps, and skips empty rows where they have no direction',
  { tags: 'slow' },
  async () => {
    const rows = ROWS.with(7, ROWS[7].with(2, NaN)).with(
      20,
      ROWS[20].map(() => 0),
    );
    const without = (...gone: number[]) => rows.filter((_, i) => !gone.includes(i));
    const run = (options) => embedRows(rows, { method: 'classical', dims: 2, ...options });
    expectClassical(await run({}), 'euclidean', without(7));
    expectClassical(await run({ metric: 'cosine' }), 'cosine', without(7, 20));
    const mean = sum(without(7).map((row) => row[2])) / (rows.length - 1);
    expectClassical(await run({ missing: 'mean' }), 'euclidean', rows.with(7, rows[7].with(2, mean)));
    await expect(embedRows(ROWS.with(9, ROWS[9].with(900, -2)), { transform: 'log' })).rejects.toMatchObject({
      row: 9,
      column: 900,
    });
  },
);

describe.each([
  ['sparse', ROWS],
  ['dense', ROWS.map((row) => row.slice(0, 300))],
])('of %s counts', (_, rows) => {
  const normalized = (total: number) =>
    rows.map((row) => {
      const depth = sum(row);
      return row.map((value) => (value * total) / depth);
    });
  const run = (options, given = rows) => embedRows(given, { method: 'classical', dims: 2, ...options });
  const best = (scores: number[], count: number) =>
    upTo(scores.length)
      .filter((j) => !Number.isNaN(scores[j]))
      .sort((a, b) => scores[b] - scores[a])
      .slice(0, count);
  const columnOf = (table: number[][], j: number) => table.map((row) => row[j]);

  it('log-normalizing follows its formula, and skips a row of zeros', async () => {
    const fit = await run({ transform: 'log-normalize', total: 500 }, [...rows, rows[0].map(() => 0)]);
    expectClassical(
      fit,
      'euclidean',
      normalized(500).map((row) => row.map(Math.log1p)),
    );
    expect(fit.summary.skippedRows).toBe(1);
    expect(fit.summary.warnings[0].message).toBe(
      '1 row is all zero. Such rows cannot be normalized, and are skipped.',
    );
  });

  it('the variable columns are those of the highest variance', async () => {
    const kept = best(
      rows[0].map((_, j) => variance(columnOf(rows, j))),
      25,
    );
    expectClassical(
      await run({ variable: 25 }),
      'euclidean',
      rows.map((row) => kept.map((j) => row[j])),
    );
  });

  it('the variable genes are those whose dispersion stands out among genes of their mean', async () => {
    const table = normalized(1e4);
    const means = table[0].map((_, j) => sum(columnOf(table, j)) / table.length);
    const dispersions = means.map((mean, j) => Math.log(variance(columnOf(table, j)) / mean));
    const levels = means.map(Math.log1p);
    const [low, high] = [Math.min(...levels), Math.max(...levels)];
    const bins = levels.map((level) =>
      upTo(20).find((bin) => bin === 19 || level <= low + ((bin + 1) * (high - low)) / 20),
    );
    const scores = dispersions.map((own, j) => {
      const peers = dispersions.filter((_, other) => bins[other] === bins[j] && means[other] > 0);
      return means[j] === 0
        ? NaN
        : peers.length === 1
          ? 1
          : (own - sum(peers) / peers.length) / Math.sqrt(variance(peers));
    });
    const kept = best(scores, 60);
    const fit = await run({ transform: 'log-normalize', variable: 60 });
    expectClassical(
      fit,
      'euclidean',
      table.map((row) => kept.map((j) => Math.log1p(row[j]))),
    );
  });
});

// Columns of zeros change no distance, but they make the rows wide enough to be kept sparse.
describe.each(['euclidean', 'cosine'] as const)(
  'PERMANOVA under the %s metric gives the dense answer',
  (metric) => {
    const narrow = counts(45, 500, 3);
    const wide = narrow.map((row) => [...row, ...Array(600).fill(0)]);
    const near = (value) =>
      JSON.parse(JSON.stringify(value), (_, own) => (typeof own === 'number' ? expect.closeTo(own, 6) : own));

    it.each([
      ['groups', { by: upTo(45).map((row) => `kind ${row % 4}`) }],
      ['a trend', { by: upTo(45).map((row) => Math.sin(row) + (row % 3)), byType: 'number' }],
    ])('for %s', async (_, question) => {
      const [sparse, dense] = await Promise.all(
        [wide, narrow].map((rows) => permanova(rows, { ...question, metric, permutations: 49 })),
      );
      for (const part of ['permanova', 'dispersion', 'groups', 'pairs'])
        expect(sparse[part]).toEqual(near(dense[part]));
    });
  },
);
