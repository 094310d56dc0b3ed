import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';

export type Random = RandomGenerator;

/** Streams of one seed never overlap, so one kind of draw cannot change or mirror another. */
export const STREAMS = {
  method: 0,
  spectrum: 1,
  quality: 2,
  model: 3,
  simulation: 4,
  shards: 5,
  probes: 6,
  graph: 7,
  layout: 8,
  permutations: 9,
  groups: 10,
} as const;

export function createRandom(seed: number, stream: number = STREAMS.method): Random {
  const random = xoroshiro128plus(seed);
  // The first jump also hides how alike the states of neighboring seeds are.
  for (let i = 0; i <= stream; i++) random.jump();
  return random;
}

/** Draws as pure-rand's `uniformInt` does, but with a remainder of integers, which is several times as fast. */
export function randomBelow(random: Random, limit: number): number {
  if (limit >= 2 ** 32) return uniformInt(random, 0, limit - 1);
  for (;;) {
    const draw = (random.next() ^ 0x80000000) >>> 0;
    const rest = draw % (limit >>> 0);
    // The last, incomplete round of remainders would favor the low ones.
    if (draw - rest + limit <= 2 ** 32) return rest;
  }
}

/** `count` of the numbers below `from`, or all if there are fewer, ascending. Floyd's algorithm. */
export function drawRows(random: Random, from: number, count: number): Uint32Array {
  if (count >= from) return allRows(from);
  const drawn = new Set<number>();
  for (let limit = from - count + 1; limit <= from; limit++) {
    const row = randomBelow(random, limit);
    drawn.add(drawn.has(row) ? limit - 1 : row);
  }
  return Uint32Array.from(drawn).sort();
}

export function allRows(count: number): Uint32Array {
  const rows = new Uint32Array(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}

export function shuffle(random: Random, values: Uint32Array): void {
  for (let i = values.length - 1; i > 0; i--) {
    const j = randomBelow(random, i + 1);
    const value = values[i];
    values[i] = values[j];
    values[j] = value;
  }
}
