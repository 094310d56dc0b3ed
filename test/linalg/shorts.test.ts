import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fromLists, scratchMatrix, toLists } from '../../src/linalg/matrix';
import { withScratch } from '../../src/linalg/scratch';
import { addShortScatter, sumCountMinima } from '../../src/linalg/shorts';
import { grid, normals, uniforms } from '../mds/support';

const around = (...edges: number[]) =>
  fc.oneof(...edges.map((edge) => fc.integer({ min: edge, max: edge + 10 })));
const seeds = fc.integer({ min: 1, max: 1e5 });
const sum = (values: number[]) => values.reduce((all, value) => all + value, 0);

function minima(a: number[][], b: number[][]) {
  return withScratch(() => {
    const out = scratchMatrix(a.length, b.length);
    return sumCountMinima(fromLists(a), fromLists(b), out) ? toLists(out) : undefined;
  });
}

function lowerScatter(rows: number[][], mayRound = false) {
  return withScratch(() => {
    const sums = scratchMatrix(rows[0].length, rows[0].length);
    sums.data.fill(0);
    if (!addShortScatter(fromLists(rows), sums, mayRound)) return undefined;
    return toLists(sums).map((row, i) => row.slice(0, i + 1));
  });
}

const literalScatter = (rows: number[][]) =>
  rows[0].map((_, i) => grid(1, i + 1, (_, j) => rows.reduce((all, row) => all + row[i] * row[j], 0))[0]);

describe('sums of minima in short integers', () => {
  it('equal the literal ones at every edge of a panel and of a block', () => {
    fc.assert(
      fc.property(around(16), around(16, 16, 252), around(1, 508), seeds, (m, n, k, seed) => {
        const uniform = uniforms(seed);
        const [a, b] = [m, n].map((rows) => grid(rows, k, () => Math.floor(256 * uniform())));
        expect(minima(a, b)).toEqual(
          grid(m, n, (i, j) => sum(a[i].map((value, p) => Math.min(value, b[j][p])))),
        );
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  it('hold the largest values that fit', () => {
    const white = grid(16, 1500, () => 255);
    expect(minima(white, white)[3][5]).toBe(255 * 1500);
    const deep = grid(16, 9, (_, j) => (j < 2 ? 65_535 : 0));
    expect(minima(deep, deep)[15][0]).toBe(2 * 65_535);
  });

  it.each([0.5, -1, 65_536, 65_535, 1e300, NaN])('are declined for a %s among ones', (odd) => {
    const ones = grid(17, 11, () => 1);
    const other = grid(17, 11, (i, j) => (i === 16 && j === 10 ? odd : 1));
    expect([minima(ones, other), minima(other, ones)]).toEqual([undefined, undefined]);
  });
});

describe('a scatter matrix in short integers', () => {
  it('is exact for whole numbers of either sign', () => {
    fc.assert(
      fc.property(around(1, 502), around(1, 1, 20, 252), seeds, (m, k, seed) => {
        const uniform = uniforms(seed);
        const rows = grid(k > 200 ? 1 + (m % 20) : m, k, () => Math.floor(2800 * uniform()) - 1400);
        expect(lowerScatter(rows)).toEqual(literalScatter(rows));
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  it('is declined for a fraction, and for sums that would overflow', () => {
    expect(lowerScatter(grid(9, 5, (i, j) => (i === 8 && j === 4 ? 0.5 : 1)))).toBeUndefined();
    expect(lowerScatter(grid(512, 3, () => 2100))).toBeUndefined();
  });

  it('rounds other values in proportion to their own column', () => {
    const normal = normals(1);
    const rows = grid(511, 13, (i, j) => (j === 5 ? 0 : j === 6 && i > 0 ? 0 : normal() * 10 ** (j - 6)));
    const exact = literalScatter(rows);
    lowerScatter(rows, true).forEach((row, i) =>
      row.forEach((value, j) =>
        expect(Math.abs(value - exact[i][j])).toBeLessThanOrEqual(
          6e-5 * Math.sqrt(exact[i][i] * exact[j][j]),
        ),
      ),
    );
  });
});
