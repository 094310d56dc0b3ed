import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { METHODS, METRICS } from '../../src/contract/options';
import { growTree } from '../../src/mds/methods/fast';
import { createRandom } from '../../src/mds/passes/random';
import * as formula from './formulas';
import { upTo } from './formulas';
import { cloud, embedRows, expectClose, grid, normals, pointsOf } from './support';

const DIMS = 3;
const rows = cloud(130, 9);
const all = upTo(rows.length);

function expectResult(fit, { points, eigenvalues }) {
  expectClose(pointsOf(fit), formula.finished(points));
  expectClose(fit.summary.eigenvalues, eigenvalues);
}

const meanOf = (lists: number[][]) => new Matrix(lists).mean('column');

describe.each(METRICS)('with the %s metric', (metric) => {
  const squares = formula.squaresFunction(metric, rows);
  const run = (method, more = {}) => embedRows(rows, { method, metric, dims: DIMS, size: 30, ...more });

  it('classical MDS follows its definition', async () => {
    const fit = await run('classical');
    const expected = formula.classical(squares(all, all), DIMS);
    expectResult(fit, expected);
    expectClose(fit.summary.variances, expected.eigenvalues);
    expectClose(
      fit.summary.explained,
      expected.values.map((value) => value / expected.q.trace()),
    );
  });

  it('refined interpolation lets every row choose the axes', async () => {
    const fit = await run('refined');
    const sample = [...fit.sample];
    expectResult(
      fit,
      formula.refinedInterpolation(squares(sample, sample), squares(all, sample), sample.length >> 1, DIMS),
    );
  });

  it.each(['interpolation', 'reduced'])("%s is Gower's formula", async (method) => {
    const fit = await run(method);
    const sample = [...fit.sample];
    expect(new Set(sample).size).toBe(30);
    expectResult(fit, formula.gowerInterpolation(squares(sample, sample), squares(all, sample), DIMS));
  });

  it("landmark is triangulation, which equals Gower's formula (Proposition 1)", async () => {
    const fit = await run('landmark');
    const sample = [...fit.sample];
    const given = [squares(sample, sample), squares(all, sample), DIMS] as const;
    expectResult(fit, formula.landmarkTriangulation(...given));
    expectResult(fit, formula.gowerInterpolation(...given));
  });

  it('pivot is the singular value decomposition of C', async () => {
    for (const size of [30, 4 + +(metric === 'jaccard')]) {
      const fit = await run('pivot', { size, dims: 2 });
      expectResult(fit, formula.pivotMds(squares(all, [...fit.sample]), 2));
    }
  });

  it('divide-and-conquer aligns each part to the first on the connecting rows', async () => {
    const fit = await run('divide-conquer', { links: 8 });
    const links = [...fit.sample];
    const labels = fit.partitionOfRows();
    expect(fit.summary.partitions).toBe(Math.ceil(1 + (130 - 30) / (30 - 8)));
    const points = new Matrix(rows.length, DIMS);
    let target;
    const estimates = upTo(fit.summary.partitions).map((part) => {
      const members = [...links, ...all.filter((row) => labels[row] === part && !links.includes(row))];
      expect(members.length).toBeLessThanOrEqual(30);
      const own = formula.classical(squares(members, members), DIMS);
      const linked = own.points.subMatrixRow(upTo(8));
      const aligned = formula.alignBy(own.points, linked, (target ??= linked));
      members.forEach((row, i) => (part === 0 || i >= 8) && points.setRow(row, aligned.getRow(i)));
      return own.eigenvalues;
    });
    expectResult(fit, { points, eigenvalues: meanOf(estimates) });
    expectClose(fit.summary.spread, new Matrix(estimates).standardDeviation('column'));
  });

  it('fast MDS aligns its parts recursively', async () => {
    const fit = await run('fast', { size: 24, links: 8 });
    const { order, root } = growTree({
      size: 24,
      links: 8,
      random: createRandom(1),
      space: { size: rows.length },
    });
    const estimates = [];
    const embed = (part) => {
      if (part.count <= 24) {
        const members = [...order.subarray(part.start, part.start + part.count)];
        const own = formula.classical(squares(members, members), DIMS);
        estimates.push(own.eigenvalues);
        return own.points;
      }
      const links = part.children.flatMap((child) => [...child.links].map((place) => order[place]));
      const target = formula.classical(squares(links, links), DIMS).points;
      const aligned = part.children.map((child, i) => {
        const own = embed(child);
        const linked = own.subMatrixRow([...child.links].map((place) => place - child.start));
        return formula.alignBy(own, linked, target.subMatrix(8 * i, 8 * i + 7, 0, DIMS - 1));
      });
      return new Matrix(aligned.flatMap((points) => points.to2DArray()));
    };
    const points = embed(root).subMatrixRow(all.map((row) => order.indexOf(row)));
    // 130 rows go into 3 parts, and each of those into 2 full leaves, not 3 small ones.
    expect(root.children.map((child) => child.children.length)).toEqual([2, 2, 2]);
    expectResult(fit, { points, eigenvalues: meanOf(estimates) });
  });
});

describe.each(METHODS)('%s', (method) => {
  it.each(['euclidean', 'cosine', 'correlation'])(
    'gives the same from %s distances as by the shortcut',
    async (metric) => {
      const distance = formula.distanceFunction(metric, rows);
      const options = { method, dims: DIMS, size: 30, links: 8 };
      const general = await embedRows(
        grid(130, 130, (i, j) => distance(rows[i], rows[j])),
        options,
        { input: 'distances' },
      );
      const shortcut = await embedRows(rows, { ...options, metric });
      expectClose(pointsOf(shortcut), pointsOf(general));
      expectClose(shortcut.summary.eigenvalues, general.summary.eigenvalues);
      expectClose(shortcut.summary.explained, general.summary.explained);
    },
  );

  it.each([29, 30])('is classical MDS for %i rows at size 30', async (n) => {
    const fit = await embedRows(rows.slice(0, n), { method, dims: DIMS, size: 30, metric: 'manhattan' });
    expectResult(fit, formula.classical(formula.squaresFunction('manhattan', rows)(upTo(n), upTo(n)), DIMS));
  });

  // At 53 rows, parts filled to the brim would leave divide-and-conquer a last one of a single row.
  it.each([31, 53])('places each of %i rows exactly once at size 30', async (n) => {
    const seen = [];
    const onPlaced = (placed) =>
      seen.push(...(placed.count ? upTo(placed.count).map((i) => placed.start + i) : placed));
    const fit = await embedRows(
      rows.slice(0, n),
      { method, dims: DIMS, size: 30, links: 8 },
      {},
      { listener: { onPlaced } },
    );
    expect(seen.sort((a, b) => a - b)).toEqual(upTo(n));
    expect(new Set(fit.axes[0]).size).toBe(n);
    expect(pointsOf(fit).flat().every(Number.isFinite)).toBe(true);
  });

  it('takes more columns than rows', async () => {
    const wide = cloud(60, 150);
    const distance = formula.distanceFunction('euclidean', wide);
    const options = { method, dims: DIMS, size: 24, links: 8 };
    const general = await embedRows(
      grid(60, 60, (i, j) => distance(wide[i], wide[j])),
      options,
      { input: 'distances' },
    );
    expectClose(pointsOf(await embedRows(wide, options)), pointsOf(general));
  });

  it('returns only the axes that have a positive eigenvalue, and says so', async () => {
    const flat = rows.map(([a, b]) => [a, b, a + b, a - 2 * b, 7]);
    const { axes, summary } = await embedRows(flat, { method, dims: 4, size: 30, links: 8 });
    expect([axes, summary.eigenvalues, summary.variances].map((list) => list.length)).toEqual([2, 2, 2]);
    expect(summary.warnings.map(({ message }) => message)).toContainEqual(
      expect.stringContaining('only 2 axes'),
    );
  });
});

describe('classical MDS too large to decompose directly', () => {
  it(
    'gives the same from 1,300 rows of distances as from their scatter matrix',
    { tags: 'slow' },
    async () => {
      const many = cloud(1300, 6);
      const distances = grid(1300, 1300, (i, j) => Math.hypot(...many[i].map((x, p) => x - many[j][p])));
      const dense = await embedRows(distances, { method: 'classical', dims: 4 }, { input: 'distances' });
      const pca = await embedRows(many, { method: 'classical', dims: 4 });
      expectClose(pointsOf(dense), pointsOf(pca));
      expectClose(dense.summary.explained, pca.summary.explained);
    },
  );

  it('gives the same for 2,100 columns as for the 12 that they repeat', { tags: 'slow' }, async () => {
    const narrow = cloud(1250, 12);
    const wide = narrow.map((row) => Array.from({ length: 2100 }, (_, j) => row[j % 12] / Math.sqrt(175)));
    const options = { method: 'classical', dims: 4 };
    expectClose(pointsOf(await embedRows(wide, options)), pointsOf(await embedRows(narrow, options)));
  });
});

describe('selection', () => {
  const distance = formula.distanceFunction('euclidean', rows);
  const farthest = (chosen, score) =>
    all.filter((row) => !chosen.includes(row)).reduce((a, b) => (score(b) > score(a) ? b : a));

  it('by MaxMin adds the row whose nearest chosen row is farthest', async () => {
    const sample = [...(await embedRows(rows, { size: 20, dims: 2, selection: 'maxmin' })).sample];
    for (let i = 1; i < 20; i++) {
      const chosen = sample.slice(0, i);
      expect(sample[i]).toBe(
        farthest(chosen, (row) => Math.min(...chosen.map((other) => distance(rows[row], rows[other])))),
      );
    }
  });

  it('alternates a random row with the unchosen row farthest from it', async () => {
    const sample = [...(await embedRows(rows, { method: 'reduced', size: 21, dims: 2 })).sample];
    expect(new Set(sample).size).toBe(21);
    for (let i = 1; i < 21; i += 2) {
      expect(sample[i]).toBe(farthest(sample.slice(0, i), (row) => distance(rows[row], rows[sample[i - 1]])));
    }
  });

  it('samples a file sorted by class evenly', async () => {
    const normal = normals(4);
    const sorted = grid(5000, 2, (i) => Math.floor(i / 500) + normal());
    const counts = Array(10).fill(0);
    for (let seed = 1; seed <= 8; seed++) {
      for (const row of (await embedRows(sorted, { seed })).sample) counts[Math.floor(row / 500)]++;
    }
    // 27.9 is the 99.9th percentile of chi-squared with 9 degrees of freedom.
    expect(counts.reduce((sum, count) => sum + (count - 200) ** 2 / 200, 0)).toBeLessThan(27.9);
  });

  it.each(['divide-conquer', 'fast'])(
    'gives every partition of %s rows from the whole of a sorted file',
    async (method) => {
      const labels = (
        await embedRows(
          grid(3000, 2, (i, j) => i + j * (i % 7)),
          { method },
        )
      ).partitionOfRows();
      for (const part of new Set(labels)) {
        const members = upTo(3000).filter((row) => labels[row] === part);
        expect(Math.abs(members.filter((row) => row < 1500).length / members.length - 0.5)).toBeLessThan(0.1);
      }
    },
  );
});

describe('impossible parameters', () => {
  it.each([
    [
      { size: 3, dims: 3 },
      '`size` is 3, but with the interpolation method and 3 axes it must be from 4 to 10000',
    ],
    [{ size: 5 }, 'and 9 axes it must be from 10 to'],
    [
      { method: 'divide-conquer', dims: 3, links: 3 },
      '`links` is 3, but with the divide-conquer method and 3 axes at size 400 it must be from 4 to 399',
    ],
    [{ method: 'fast', dims: 3, size: 40, links: 21 }, 'from 4 to 20'],
    [{ method: 'fast', dims: 3, size: 7 }, 'from 8 to 10000'],
  ])('%o get the allowed range', async (options, message) => {
    await expect(embedRows(rows, options)).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.stringContaining(message),
    });
  });

  it('dense classical MDS beyond its limit suggests the refined method and interpolation', async () => {
    const run = embedRows(
      grid(100_001, 1, (i) => i),
      { method: 'classical', metric: 'manhattan' },
    );
    await expect(run).rejects.toThrow(/at most 100,000 rows.*refined.*interpolation/);
  });
});
