import { createRandom, drawRows } from '../../mds/passes/random';

/** The same rows every time, so that asking twice gives one answer. */
export function someRows(from: number, count: number): Uint32Array {
  return drawRows(createRandom(1), from, count);
}
