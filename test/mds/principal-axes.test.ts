import { describe, expect, it, vi } from 'vitest';
import { resolveOptions } from '../../src/contract/options';
import { Compute } from '../../src/engine/compute/compute';
import { scatterOf } from '../../src/mds/methods/steps/scatter';
import { embedRows, expectClose, featuresOf, grid, normals, uniforms } from './support';

vi.mock('../../src/mds/methods/steps/scatter', { spy: true });

/** Columns of a Hadamard matrix have mean 0, variance 1 and no correlation, so the exact axes are known. */
const sign = (row: number, column: number) => {
  let parity = 0;
  for (let bits = row & column; bits > 0; bits &= bits - 1) parity ^= 1;
  return 1 - 2 * parity;
};

/** Rows with these spreads along their principal axes, turned by two reflections. */
function turned(rows: number, spreads: number[]) {
  const normal = normals(1);
  const mirrors = grid(2, spreads.length, normal);
  const dot = (a, b) => a.reduce((sum, value, j) => sum + value * b[j], 0);
  return grid(rows, spreads.length, (i, j) => spreads[j] * sign(i, j + 1)).map((row) =>
    mirrors.reduce((point, mirror) => {
      const along = (2 * dot(point, mirror)) / dot(mirror, mirror);
      return point.map((value, j) => value - along * mirror[j]);
    }, row),
  );
}

async function exactMap(rows: number[][], options = {}) {
  vi.mocked(scatterOf).mockClear();
  const { axes, summary } = await embedRows(rows, { method: 'classical', ...options });
  return {
    axes,
    summary,
    sums: vi.mocked(scatterOf).mock.calls.map(([, { shorts }]) => shorts ?? 'doubles'),
  };
}

function expectAxes(axes: Float64Array[], spreads: number[], tolerance: number) {
  axes.forEach((axis, a) =>
    expectClose(
      axis,
      Array.from(axis, (_, i) => Math.sign(axis[0]) * spreads[a] * sign(i, a + 1)),
      tolerance,
    ),
  );
}

describe('exact MDS with a shortcut', () => {
  it('corrects rounded products of wide rows to nine digits', { tags: 'slow' }, async () => {
    const spreads = Array.from({ length: 301 }, (_, j) => (1 + j) ** -0.5);
    const { axes, sums } = await exactMap(turned(8192, spreads));
    expect(sums).toEqual(['rounded']);
    expect(axes).toHaveLength(10);
    expectAxes(axes, spreads, 5e-9);
  });

  it('sums again in doubles when axes are fainter than the rounding', { tags: 'slow' }, async () => {
    const spreads = Array.from({ length: 301 }, (_, j) => (j < 2 ? 3 - j : j < 4 ? 1e-4 / j : 0));
    const { axes, sums } = await exactMap(turned(8192, spreads));
    expect(sums).toEqual(['rounded', 'doubles']);
    expectAxes(axes.slice(0, 2), spreads, 1e-12);
  });

  it('is exact for few rows that are too wide to load together', { tags: 'slow' }, async () => {
    // Each column is one of four patterns, and 67,600 = 260² columns have each.
    const spreads = [8, 4, 2, 1];
    const rows = grid(64, 4 * 260 ** 2, (i, j) => 3 + (spreads[j % 4] * sign(i, (j % 4) + 1)) / 260);
    const embedding = await embedRows(rows, { method: 'classical', dims: 4 }, { blockRows: 4 });
    expectAxes(embedding.axes, spreads, 1e-9);
    expect((await embedding.quality()).quality.stress).toBeLessThan(1e-9);
  });

  describe('of many narrow rows, whose products are summed as their values are checked', () => {
    const spreads = [8, 4, 2, 1, 0.5, 0.25, 0.125];

    it.each([
      [0, 1, 1e-12],
      [1e9, 1, 1e-6],
      [0, 1e100, 1e-12],
      [0, 1e-100, 1e-12],
    ])('is exact at an offset of %d in a unit of %d', async (offset, unit, tolerance) => {
      const rows = turned(4096, spreads).map((row) => row.map((value) => offset + unit * value));
      const { axes, summary, sums } = await exactMap(rows);
      expect(sums).toEqual([]);
      expectAxes(
        axes.map((axis) => axis.map((value) => value / unit)),
        spreads,
        tolerance,
      );
      expectClose(
        summary.eigenvalues.map((value) => value / unit ** 2),
        spreads.map((spread) => spread ** 2),
        tolerance,
      );
    });

    it('leaves out the rows with a gap, and those that are not selected', async () => {
      const far = spreads.map(() => 1e6);
      const rows = turned(4096, spreads).toSpliced(1001, 0, far.with(2, NaN), far);
      const selected = Uint32Array.from([...rows.keys()].filter((row) => row !== 1002));
      vi.mocked(scatterOf).mockClear();
      const { axes } = await embedRows(rows, { method: 'classical' }, {}, { rows: selected });
      expect(scatterOf).not.toHaveBeenCalled();
      expectAxes(
        axes.map((axis) => axis.filter((value) => !Number.isNaN(value))),
        spreads,
        1e-12,
      );
    });

    it.each([
      ['classical', 'standard'],
      ['pivot', 'none'],
    ])('gives the map of a pass of its own, by %s at scale %s', async (method, scale) => {
      const normal = normals(5);
      const rows = grid(5000, 13, (i, j) => (j === 3 ? 0.1 : 100 * j + (i % (j + 2)) + (1 + j) * normal()));
      const early = await exactMap(rows, { method, scale });
      // Where gaps might be filled, the rows are not known until all have been checked.
      const late = await exactMap(rows, { method, scale, missing: 'mean' });
      expect([early.sums, late.sums]).toEqual([[], ['doubles']]);
      expectClose(early.axes, late.axes, 1e-10);
      expectClose(early.summary.eigenvalues, late.summary.eigenvalues, 1e-12);
    });
  });

  it('keeps faint axes of whole numbers under a large offset', async () => {
    const normal = normals(2);
    const whole = (i, j) => (i % 3 ? 0 : 1 + (j % 5)) + (i % 7 ? 0 : j % 3);
    const cell = (i, j) => whole(i, j) + (i < 300 ? 0 : (1e-3 / (1 + j)) * normal());
    const far = grid(1501, 32, (i, j) => 65_000 + cell(i, j));
    const near = far.map((row) => row.map((value) => value - 65_000.125));
    const [found, expected] = [await exactMap(far, { dims: 4 }), await exactMap(near, { dims: 4 })];
    expectClose(found.axes[3], expected.axes[3], 1e-6);
  });

  it.each([
    ['whole', 3100, 40, Math.round],
    ['rounded', 4800, 300, Number],
    ['early', 4800, 20, Number],
  ])(
    'gives the same bytes from %s sums on threads and on disk',
    { tags: 'slow' },
    async (kind, size, width, toCell) => {
      const uniform = uniforms(4);
      const rows = grid(size, width, (_, j) => toCell((900 * uniform()) / (1 + j)));
      const { axes, sums } = await exactMap(rows);
      const threaded = new Compute({ threads: 2 });
      const found = await threaded
        .embed(featuresOf(rows, { memory: 0, blockRows: 333 }), resolveOptions({ method: 'classical' }))
        .finally(() => threaded.close());
      expect(sums).toEqual(kind === 'early' ? [] : [kind]);
      expect(found.axes.map((axis, a) => axis.every((value, i) => value === axes[a][i]))).toEqual(
        Array(10).fill(true),
      );
    },
  );

  it.each(['none', 'standard'])(
    'gives whole numbers the map that a shifted copy has, scale %s',
    async (scale) => {
      const uniform = uniforms(3);
      // Late rows are too large, or not whole, for short integers.
      const cell = (i, j) =>
        Math.floor(((i % 7) + j) * uniform() * (i > 2900 ? 900 : 3)) + (i === 1500 ? 0.25 : 0);
      const rows = grid(3000, 41, cell);
      const whole = await exactMap(rows, { scale });
      const shifted = await exactMap(
        rows.map((row) => row.map((value) => value + 0.125)),
        { scale },
      );
      expect([whole.sums, shifted.sums]).toEqual([['whole'], ['doubles']]);
      expectClose(whole.axes, shifted.axes, 1e-10);
      expectClose(whole.summary.eigenvalues, shifted.summary.eigenvalues, 1e-12);
    },
  );
});
