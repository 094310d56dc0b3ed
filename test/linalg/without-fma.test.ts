import { expect, it, vi } from 'vitest';
import { fromLists } from '../../src/linalg/matrix';
import { rowProducts } from '../../src/linalg/products';
import { spoilFreedScratch } from '../../src/linalg/scratch';
import { describeLinearAlgebra } from './suite';

// The setup file has loaded the real kernels, and a mock does not reach what is loaded.
vi.hoisted(() => vi.resetModules());
spoilFreedScratch();

// An empty module does not compile, just as the fused one does not on an engine without relaxed SIMD.
vi.mock('../../src/linalg/kernels/kernels.generated', async (original) => ({
  ...(await original()),
  fused: '',
}));

it('falls back to the kernels without fused multiply-add', () => {
  // Fused, the second product would keep the 2 ** -60 that rounding takes from it.
  const [a, b] = [
    [1, 1 + 2 ** -30],
    [-(1 + 2 ** -29), 1 + 2 ** -30],
  ].map((row) => fromLists([row]));
  expect(rowProducts(a, b).data[0]).toBe(0);
});

describeLinearAlgebra();
