import { describe, expect, it } from 'vitest';
import { METRICS } from '../../../src/contract/options';
import { undirectedEdges } from '../../../src/mds/graph/edges';
import { comparesAll, neighborGraph } from '../../../src/mds/graph/neighbor-graph';
import { isThin } from '../../../src/mds/graph/ranking';
import { moor, placeAdded } from '../../../src/mds/layout/added-rows';
import { distanceFunction, upTo } from '../formulas';
import { cloud, compute, featuresOf, grid, uniforms } from '../support';
import { clustered, embedded, euclidean, nearest } from './support';

async function graphOf(rows: number[][], options = {}, info = {}) {
  const { executor, embedding } = await embedded(rows, options, info);
  const graph = await neighborGraph(executor, embedding.space, { seed: 1 });
  const listOf = (row: number) => [...graph.neighbors.subarray(row * graph.count, (row + 1) * graph.count)];
  return { ...graph, listOf, isExact: comparesAll(embedding.space, rows.length) };
}

function expectWellFormed({ size, count, order, listOf }) {
  expect([...order].sort((a, b) => a - b)).toEqual(upTo(size));
  const isFaulty = (row: number) =>
    new Set(listOf(row).filter((other) => other !== row && other < size)).size !== count;
  expect(upTo(size).filter(isFaulty)).toEqual([]);
}

describe('the neighbor graph of few rows', () => {
  const rows = cloud(90, 7);

  it.each(METRICS)('has the nearest rows in order, by %s', async (metric) => {
    const distance = distanceFunction(metric, rows);
    const graph = await graphOf(rows, { metric });
    expectWellFormed(graph);
    for (const row of [0, 41, 89]) {
      const expected = nearest(rows, row, 15, distance);
      graph.listOf(row).forEach((other, rank) => {
        expect(distance(rows[row], rows[other])).toBeCloseTo(distance(rows[row], rows[expected[rank]]), 7);
      });
    }
  });

  it('is the same from precomputed distances', async () => {
    const square = grid(90, 90, (i, j) => euclidean(rows[i], rows[j]));
    expect((await graphOf(square, {}, { input: 'distances' })).neighbors).toEqual(
      (await graphOf(rows)).neighbors,
    );
  });

  it.each([1, 2, 9])('links all of %i rows', async (size) => {
    const graph = await graphOf(rows.slice(0, size));
    expect(graph.count).toBe(size - 1);
    expectWellFormed(graph);
  });

  it('weighs an edge by its ranks in both directions', async () => {
    const graph = await graphOf(rows);
    const order = Uint32Array.from(upTo(90), (place) => (7 * place) % 90);
    const linked = new Uint8Array(90).fill(15);
    const { starts, edges } = await undirectedEdges({ ...graph, order, linked }, async () => {});
    const weight = (from, to) =>
      graph.listOf(from).includes(to) ? Math.round(120 / (graph.listOf(from).indexOf(to) + 1)) : 0;
    order.forEach((row, place) => {
      const found = upTo(90).fill(0);
      for (const edge of edges.subarray(starts[place], starts[place + 1]))
        found[order[edge >>> 8]] += edge & 255;
      expect(found).toEqual(upTo(90).map((other) => weight(row, other) + weight(other, row)));
      expect(starts[place] % 4).toBe(0);
    });
  });
});

describe('the neighbor graph of many rows', () => {
  const manhattan = (a, b) => a.reduce((sum, value, j) => sum + Math.abs(value - b[j]), 0);
  const farOut = (rows) =>
    rows.map((row, i) => row.map((value) => value + (i === 5 ? 1e9 : i % 2 ? 1e4 : 0)));

  it.each([
    ['short rows', () => clustered(8000, 21, 6, 3), 'euclidean', euclidean],
    ['long rows', () => clustered(3600, 150, 6, 3), 'euclidean', euclidean],
    ['long rows that differ in few ways', () => clustered(3600, 150, 1, 0), 'euclidean', euclidean],
    ['a metric without a shortcut', () => clustered(6500, 24, 6, 3), 'manhattan', manhattan],
    ['far groups and a very far row', () => farOut(clustered(8000, 8, 1, 0)), 'euclidean', euclidean],
  ])('finds nine in ten true neighbors for %s', { tags: 'slow' }, async (_name, make, metric, distance) => {
    const rows = make();
    const graph = await graphOf(rows, { metric });
    expect(graph.isExact).toBe(false);
    expectWellFormed(graph);
    const found = upTo(30).flatMap((at) =>
      nearest(rows, 97 * at, 15, distance).filter((row) => graph.listOf(97 * at).includes(row)),
    );
    expect(found.length / (30 * 15)).toBeGreaterThan(0.9);
  });

  it.each(['euclidean', 'cosine', 'manhattan', 'bray-curtis', 'jaccard'])(
    'measures sparse rows by the definition of %s',
    { tags: 'slow' },
    async (metric) => {
      const uniform = uniforms(3);
      const rows = grid(1400, 1100, (i, j) =>
        uniform() < (j % 35 === i % 35 ? 0.6 : 0.004) ? Math.ceil(5 * uniform()) : 0,
      );
      const { executor, embedding } = await embedded(rows, { metric, dims: 2, size: 40 });
      const { space } = embedding;
      expect([comparesAll(space, rows.length), isThin(space)]).toEqual([false, true]);
      const { neighbors, distances } = await neighborGraph(executor, space, { seed: 1 });
      const distance = distanceFunction(metric, rows);
      for (const row of [0, 700, 1399]) {
        const found = [...neighbors.subarray(15 * row, 15 * row + 15)];
        expect(found.filter((other) => other % 35 === row % 35).length).toBeGreaterThan(12);
        found.forEach((other, rank) =>
          expect(distances[15 * row + rank] * space.spec.unit).toBeCloseTo(
            distance(rows[row], rows[other]),
            4,
          ),
        );
      }
    },
  );

  it('gives copies their copies', async () => {
    const kinds = cloud(3, 5);
    const graph = await graphOf(upTo(9000).map((row) => kinds[row % 3]));
    expect(graph.isExact).toBe(false);
    expectWellFormed(graph);
    expect(upTo(9000).filter((row) => graph.listOf(row).some((other) => other % 3 !== row % 3))).toEqual([]);
  });
});

describe('added rows', () => {
  async function place(rows: number[][], added: number[][], layout: number[][], options = {}) {
    const { executor, embedding } = await embedded(rows, options);
    const features = featuresOf(added);
    const projection = await compute.project(await embedding.model(), features);
    const moorings = await moor(executor, embedding, compute.executorFor(features, 0).source, projection);
    return placeAdded(
      moorings,
      layout.map((axis) => Float64Array.from(axis)),
    );
  }

  it.each([
    [200, 'euclidean'],
    [200, 'cosine'],
    [200, 'manhattan'],
    [8000, 'euclidean'],
  ])('go to their own cluster among %i rows by %s, and a copy to its original', async (size, metric) => {
    const all = clustered(2 * size, 12, 4, 12);
    const rows = all.slice(0, size).with(2, all[2].with(0, NaN));
    const added = [...all.slice(size), rows[7], rows[2]];
    const layout = [upTo(size).map((row) => 100 * (row % 4)), upTo(size)].map((axis) => axis.with(2, NaN));
    const [x, y] = await place(rows, added, layout, { metric });
    expect(upTo(size).filter((row) => !(Math.abs(x[row] - 100 * (row % 4)) < 1e-6))).toEqual([]);
    expect([x[size], y[size]]).toEqual([expect.closeTo(300), expect.closeTo(7)]);
    expect([x[size + 1], y[size + 1]]).toEqual([NaN, NaN]);
  });

  it('join the side that most of their neighbors are on', () => {
    const moorings = { count: 5, rows: Uint32Array.of(0, 1, 2, 3, 4), weights: new Float32Array(5).fill(1) };
    const [[x]] = placeAdded(moorings, [Float64Array.of(0, 0, 0, 0, 100)]);
    expect(x).toBeLessThan(8);
  });
});
