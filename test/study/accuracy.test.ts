import { mean } from 'd3-array';
import { expect, it } from 'vitest';
import { compute } from '../mds/support';
import { simulate, trial } from './trial';

const data = simulate(20_000, 100, 10, 1);

it('simulates variance 15 in the dominant columns and 1 in the rest', async () => {
  const { eigenvalues } = await trial(compute, data, { method: 'classical', dims: 100 });
  expect(mean(eigenvalues.slice(0, 10))).toBeCloseTo(15, 0);
  expect(mean(eigenvalues.slice(10))).toBeCloseTo(1, 1);
});

// This is the paper's hardest shape, so the bar is its 2.5% quantile over all shapes, or higher where ours do better.
it.each([
  ['interpolation', 0.99868],
  ['pivot', 0.99621],
  ['divide-conquer', 0.999],
  ['fast', 0.998],
])('%s recovers the dominant columns with a correlation of at least %d', async (method, least) => {
  expect(mean((await trial(compute, data, { method })).correlations)).toBeGreaterThan(least);
});

it("gives divide-and-conquer's mean eigenvalue within 2% of the truth", async () => {
  const { eigenvalues } = await trial(compute, data, { method: 'divide-conquer' });
  expect(Math.abs(mean(eigenvalues) / 15 - 1)).toBeLessThan(0.02);
});
