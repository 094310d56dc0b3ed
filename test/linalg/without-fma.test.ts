import { expect, it, vi } from 'vitest';
import { simd } from '../../src/linalg/kernels/kernels.generated';
import { spoilFreedScratch } from '../../src/linalg/scratch';
import { wasm } from '../../src/linalg/wasm';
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
  const { Module } = WebAssembly;
  const compile = vi.spyOn(WebAssembly, 'Module').mockImplementation(function (binary) {
    return new Module(binary);
  });
  wasm();
  expect(compile.mock.lastCall[0].toString('base64')).toBe(simd);
});

describeLinearAlgebra();
