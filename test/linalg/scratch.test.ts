import { expect, test } from 'vitest';
import { scratchMatrix } from '../../src/linalg/matrix';
import { scratchArray, withScratch } from '../../src/linalg/scratch';

test('scratch that is kept past its call is spoiled', () => {
  let kept;
  withScratch(() => void (kept = scratchArray(3).fill(7)));
  expect([...kept]).toEqual([NaN, NaN, NaN]);
});

test('scratch cannot be returned, however deep it lies, nor held across an await', () => {
  expect(() => withScratch(() => ({ parts: [scratchMatrix(2, 2)] }))).toThrow('Scratch was returned');
  expect(() => withScratch(async () => {})).toThrow('across an await');
  expect(() => scratchArray(1)).toThrow('outside withScratch');
});

test("an outer call's scratch outlives an inner call", () => {
  withScratch(() => {
    const outer = scratchArray(2).fill(5);
    expect([...withScratch(() => (scratchArray(9).fill(1), outer))]).toEqual([5, 5]);
  });
});
