import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import { METRICS } from '../../../src/contract/options';
import { graphOf } from '../../../src/mds/graph/row-graph';
import { findGroupsIn } from '../../../src/mds/groups/finding/find-groups';
import { leiden } from '../../../src/mds/groups/finding/leiden';
import { modularityOf } from '../../../src/mds/groups/finding/network';
import { createRandom } from '../../../src/mds/passes/random';
import { adjustedRandIndex } from '../../support/rand-index';
import { upTo } from '../formulas';
import { clustered, embedded, euclidean } from '../layout/support';
import { grid, normals, uniforms } from '../support';

const pause = async () => {};
const DIGITS = '/usr/lib/python3/dist-packages/sklearn/datasets/data/digits.csv.gz';

async function finder(rows: number[][], options = {}, info = {}) {
  const { executor, embedding } = await embedded(rows, { dims: 2, ...options }, info);
  const { space } = embedding;
  const find = (request = {}) => findGroupsIn(executor, space, { seed: 1, detail: 50, pause, ...request });
  return { find, executor, space };
}

const groupsOf = async (rows: number[][], options = {}, info = {}) =>
  (await finder(rows, options, info)).find();
const cyclic = (rows: number, clusters: number) => upTo(rows).map((row) => row % clusters);

function networkFrom(matrix: number[][]) {
  const lists = matrix.map((row) => upTo(row.length).filter((other) => row[other] > 0));
  let edges = 0;
  return {
    size: matrix.length,
    starts: Uint32Array.from([0, ...lists.map(({ length }) => (edges += length))]),
    targets: Uint32Array.from(lists.flat()),
    weights: Uint32Array.from(lists.flatMap((list, node) => list.map((other) => matrix[node][other]))),
    strengths: Float64Array.from(matrix, (row) => row.reduce((sum, weight) => sum + weight)),
  };
}

/** Newman's sum over all pairs of nodes. */
function literalModularity(matrix: number[][], labels: ArrayLike<number>, resolution = 1) {
  const degrees = matrix.map((row) => row.reduce((sum, weight) => sum + weight));
  const total = degrees.reduce((sum, degree) => sum + degree);
  let sum = 0;
  for (let i = 0; i < matrix.length; i++)
    for (let j = 0; j < matrix.length; j++)
      if (labels[i] === labels[j]) sum += matrix[i][j] - (resolution * degrees[i] * degrees[j]) / total;
  return sum / total;
}

function randomMatrix(size: number, density: number, seed: number) {
  const uniform = uniforms(seed);
  const half = grid(size, size, (i, j) =>
    j === i + 1 || (j > i && uniform() < density) ? Math.ceil(9 * uniform()) : 0,
  );
  return grid(size, size, (i, j) => half[i][j] + half[j][i]);
}

function isConnected(members: number[], areLinked: (a: number, b: number) => boolean) {
  const reached = new Set([members[0]]);
  for (const node of reached) for (const other of members) if (areLinked(node, other)) reached.add(other);
  return reached.size === members.length;
}

describe('the Leiden algorithm', () => {
  const search = (seed: number, resolution = 1) => ({ resolution, random: createRandom(seed), pause });

  it('comes within 0.03 of the best of all divisions of 8 nodes, and mostly finds it', async () => {
    let divisions = [[0]];
    while (divisions[0].length < 8)
      divisions = divisions.flatMap((labels) =>
        upTo(Math.max(...labels) + 2).map((label) => [...labels, label]),
      );
    const gaps = [];
    for (const seed of upTo(20)) {
      const matrix = randomMatrix(8, 0.25, seed);
      const best = Math.max(...divisions.map((labels) => literalModularity(matrix, labels)));
      gaps.push(best - literalModularity(matrix, (await leiden(networkFrom(matrix), search(seed))).labels));
    }
    expect(Math.max(...gaps)).toBeLessThan(0.03);
    expect(gaps.filter((gap) => gap < 1e-12).length).toBeGreaterThanOrEqual(16);
  });

  it.each([0.3, 1, 4])(
    'gives connected communities and their modularity at resolution %d',
    async (resolution) => {
      for (const seed of upTo(10)) {
        const matrix = randomMatrix(120, 0.02, seed);
        const { labels, count, network } = await leiden(networkFrom(matrix), search(seed, resolution));
        expect(modularityOf(network, resolution)).toBeCloseTo(
          literalModularity(matrix, labels, resolution),
          12,
        );
        const membersOf = (label: number) => upTo(120).filter((node) => labels[node] === label);
        expect(
          upTo(count).filter((label) => !isConnected(membersOf(label), (a, b) => matrix[a][b] > 0)),
        ).toEqual([]);
      }
    },
  );
});

describe('finding groups', () => {
  it('has an index that agrees with the example of scikit-learn', () => {
    expect(adjustedRandIndex([0, 0, 1, 2], [0, 0, 1, 1])).toBeCloseTo(4 / 7, 12);
  });

  if (!existsSync(DIGITS)) console.warn("Skipped scikit-learn's digits: python3-sklearn is not installed.");
  it.skipIf(!existsSync(DIGITS)).each([1, 2, 3])(
    "tells scikit-learn's digits apart, with seed %i",
    async (seed) => {
      const lines = gunzipSync(readFileSync(DIGITS)).toString().trim().split('\n');
      const rows = lines.map((line) => line.split(',').map(Number));
      const digits = rows.map((row) => row.pop());
      const { codes } = await (await finder(rows)).find({ seed });
      expect(adjustedRandIndex(codes, digits)).toBeGreaterThan(0.75);
    },
  );

  it.each([
    [8, 2],
    [33, 3],
    [600, 6],
    [2000, 40],
  ])('finds in %i rows their %i clusters', async (rows, clusters) => {
    const { codes } = await groupsOf(clustered(rows, 12, clusters, 6));
    expect(adjustedRandIndex(codes, cyclic(rows, clusters))).toBeGreaterThan(0.99);
  });

  it('does not cut up large clusters in few columns', { tags: 'slow' }, async () => {
    const normal = normals(3);
    const { codes } = await groupsOf(grid(9000, 2, (i, j) => normal() + 7 * (j ? i % 3 : i % 2)));
    expect(adjustedRandIndex(codes, cyclic(9000, 6))).toBeGreaterThan(0.95);
  });

  it(
    'gives a readable number where there are no clusters, and more with each step of detail',
    { tags: 'slow' },
    async () => {
      const { find } = await finder(grid(4000, 2, uniforms(2)));
      const counts = [];
      for (const detail of [100, 75, 50, 25, 0]) counts.unshift((await find({ detail })).summary.count);
      expect(counts.filter((count, i) => count <= counts[i - 1])).toEqual([]);
      expect(counts[2]).toBeGreaterThan(5);
      expect(counts[2]).toBeLessThan(25);
    },
  );

  it(
    'gives a readable number for many rows too, and fewer at a coarser detail',
    { tags: 'slow' },
    async () => {
      const { find } = await finder(grid(30_000, 2, uniforms(4)));
      const { summary } = await find();
      const coarse = await find({ detail: 25 });
      expect(coarse.summary.count).toBeLessThan(summary.count);
      expect(summary.count).toBeGreaterThan(5);
      expect(summary.count).toBeLessThan(25);
    },
  );

  it('numbers connected groups by size, whatever was asked before', async () => {
    const rows = clustered(400, 5, 4, 1);
    const { find, executor, space } = await finder(rows);
    await find({ detail: 20 });
    const { codes, summary } = await find({ detail: 70 });
    expect(codes).toEqual((await (await finder(rows)).find({ detail: 70 })).codes);
    const members = upTo(summary.count).map((code) => upTo(400).filter((row) => codes[row] === code));
    expect(summary.sizes).toEqual(members.map(({ length }) => length).sort((a, b) => b - a));
    expect(summary.sizes).toEqual(members.map(({ length }) => length));
    const { neighbors, count } = await graphOf(executor, space, { seed: 1 });
    const lists = (a: number, b: number) => neighbors.subarray(a * count, (a + 1) * count).includes(b);
    expect(members.filter((group) => !isConnected(group, (a, b) => lists(a, b) || lists(b, a)))).toEqual([]);
  });

  // Each cluster has sixteen columns of its own, and a row lacks a few of them.
  const uniform = uniforms(5);
  const counts = grid(90, 48, (i, j) => (j >> 4 === i % 3 && uniform() < 0.85 ? 20 + 10 * uniform() : 0));

  it.each(METRICS)('works by %s', async (metric) => {
    const { codes, summary } = await groupsOf(counts, { metric });
    expect(new Set(upTo(90).map((row) => `${codes[row]} ${row % 3}`)).size).toBe(summary.count);
    expect(summary.count).toBeLessThan(7);
  });

  it('is the same from precomputed distances, also with a copy among them', async () => {
    const rows = [...counts, counts[7]];
    const square = grid(91, 91, (i, j) => euclidean(rows[i], rows[j]));
    const { find } = await finder(square, {}, { input: 'distances' });
    expect((await find()).codes).toEqual((await groupsOf(rows)).codes);
    const { codes } = await find({ detail: 100 });
    expect(codes[90]).toBe(codes[7]);
  });

  it.each([1, 2, 3])('makes one group of %i rows', async (size) => {
    expect((await groupsOf(counts.slice(0, size))).summary).toMatchObject({ count: 1, sizes: [size] });
  });

  it('leaves out the rows that were skipped', async () => {
    const rows = counts.map((row, i) => (i % 10 === 0 ? [NaN, ...row.slice(1)] : row));
    const { codes } = await groupsOf(rows);
    const alone = await groupsOf(counts.filter((_, i) => i % 10));
    expect(codes.filter((_, i) => i % 10)).toEqual(alone.codes);
    expect([...codes.filter((_, i) => i % 10 === 0)]).toEqual(Array(9).fill(-1));
  });

  it.each([
    ['one row', [counts[0]], 1],
    ['five rows', counts.slice(0, 5), 5],
    ['three clusters', counts, 3],
  ])('keeps together 40 copies of %s', async (_, distinct, count) => {
    const { find } = await finder(upTo(40).flatMap(() => distinct));
    expect((await find()).summary.count).toBe(count);
    const { codes } = await find({ detail: 100 });
    expect(codes).toEqual(codes.map((_, row) => codes[row % distinct.length]));
  });

  it('gives no group to a row that shares nothing with any other', async () => {
    const loners = grid(10, 58, (i, j) => +(j === 48 + i));
    const rows = [...counts.map((row) => [...row, ...upTo(10).fill(0)]), ...loners];
    const { codes, summary } = await groupsOf(rows, { metric: 'jaccard' });
    expect([...codes.subarray(90)]).toEqual(upTo(10).fill(-1));
    expect(summary.sizes.reduce((sum, size) => sum + size)).toBe(90);
  });

  it("shares a layout's search for neighbors, and repeats no pass for another detail", async () => {
    const { find, executor, space } = await finder(counts);
    const run = vi.spyOn(executor, 'run');
    await Promise.all([graphOf(executor, space, { seed: 1 }), find()]);
    await find({ detail: 80 });
    expect(run.mock.calls.map(([{ task }]) => task.name).sort()).toEqual([
      'exactGraph',
      'fingerprint',
      'ties',
    ]);
  });

  it('searches for itself if the layout is abandoned', async () => {
    const { find, executor, space } = await finder(counts);
    const abandoned = {
      ...executor,
      run: () => new Promise((_, reject) => setTimeout(reject, 50, new Error('gone'))),
    };
    const [layout, groups] = await Promise.allSettled([graphOf(abandoned, space, { seed: 1 }), find()]);
    expect([layout.status, groups.value.summary.count]).toEqual(['rejected', 3]);
  });

  it('can be cancelled at any pause, and then starts afresh', async () => {
    const expected = await groupsOf(counts);
    for (const pauses of [0, 3, 20]) {
      const { find } = await finder(counts);
      let left = pauses;
      const cancelling = async () => void (left-- === 0 && (await Promise.reject(new Error('cancelled'))));
      await expect(find({ pause: cancelling })).rejects.toThrow('cancelled');
      expect(await find()).toEqual(expected);
    }
  });
});
