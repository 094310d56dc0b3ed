import { randomNormal } from 'd3-random';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { createRandom, STREAMS } from './passes/random';

export const DOMINANT_VARIANCE = 15;
const BLOCK_VALUES = 2 ** 19;

export interface Simulation {
  rows: number;
  cols: number;
  dominant: number;
  seed: number;
}

/** Independent normal columns: variance 15 in the first `dominant`, and 1 in the rest. Blocks are row-major. */
export function* simulateBlocks({ rows, cols, dominant, seed }: Simulation): Iterable<Float64Array> {
  const random = createRandom(seed, STREAMS.simulation);
  const normal = randomNormal.source(() => uniformFloat64(random))();
  const spread = Math.sqrt(DOMINANT_VARIANCE);
  const blockRows = Math.ceil(BLOCK_VALUES / cols);
  for (let done = 0; done < rows; done += blockRows) {
    const block = new Float64Array(Math.min(blockRows, rows - done) * cols);
    for (let at = 0; at < block.length; at += cols) {
      for (let j = 0; j < cols; j++) block[at + j] = j < dominant ? spread * normal() : normal();
    }
    yield block;
  }
}
