// A non-metric layout sees only the order of distances. A ladder of pairs, all of them if they are few, is
// regressed at every step. Any other pair lies on a rung or between two, and takes its wanted length from there.
import { chunkAt } from '../passes/chunks';
import { runChunks, type Executor, type Task } from '../passes/executor';
import { randomBelow, type Random } from '../passes/random';
import { sharedCopy, sharedFloats } from '../passes/shared-arrays';
import { makeMonotone } from './isotonic';
import { strideOf } from './motion';
import type { PartnerTable } from './partners';

const MOST_PAIRS = 2 ** 15;
const GUIDE_SLOTS = 2 ** 16;

export interface Ladder {
  /** The two rows of each pair, by ascending distance. */
  ends: Uint32Array;
  /** The distinct distances, and the first pair that has each. */
  rungs: Float32Array;
  starts: Uint32Array;
  /** Of the distances. Wanted lengths are stretched to the same sum, or the map would shrink to a point. */
  squares: number;
}

export function buildLadder({ partners, width, chunks, cells }: PartnerTable, random: Random): Ladder {
  const chosen: number[] = [];
  if ((chunks.rows * (chunks.rows - 1)) / 2 <= MOST_PAIRS) {
    for (let i = 0; i < chunks.rows; i++) for (let j = 0; j < i; j++) chosen.push(i * width + j);
  } else {
    while (chosen.length < MOST_PAIRS) {
      const [i, j] = [randomBelow(random, chunks.rows), randomBelow(random, partners.length)];
      if (i !== partners[j]) chosen.push(i * width + j);
    }
  }
  chosen.sort((a, b) => cells[a] - cells[b] || a - b);
  const starts = [...chosen.keys()].filter((pair) => !pair || cells[chosen[pair]] > cells[chosen[pair - 1]]);
  const rungs = sharedFloats(starts.length);
  starts.forEach((pair, rung) => (rungs[rung] = cells[chosen[pair]]));
  return {
    ends: sharedCopy(chosen.flatMap((cell) => [Math.floor(cell / width), partners[cell % width]])),
    rungs,
    starts: sharedCopy([...starts, chosen.length]),
    squares: chosen.reduce((sum, cell) => sum + cells[cell] ** 2, 0),
  };
}

interface LevelsContext extends PartnerTable {
  rungs: Float32Array;
  /** For equal slots of distance, the first rung that is not in an earlier slot. */
  guide: Uint32Array;
  levels: Uint32Array;
}

const slotScale = (rungs: Float32Array): number => (GUIDE_SLOTS - 1) / (rungs[rungs.length - 1] || 1);

/** Level 2r + 1 is on rung r, and level 2r is between it and the one before. */
export const levelsTask: Task<LevelsContext, void> = {
  name: 'levels',
  run(_source, { partners, width, chunks, cells, rungs, guide, levels }, index) {
    const { start, count } = chunkAt(chunks, index);
    const scale = slotScale(rungs);
    for (let at = start * width, end = at + count * width; at < end; at++) {
      const distance = cells[at];
      const slot = Math.min(GUIDE_SLOTS - 1, Math.floor(distance * scale));
      let low = guide[slot];
      for (let high = guide[slot + 1]; low < high;) {
        const middle = (low + high) >>> 1;
        if (rungs[middle] < distance) low = middle + 1;
        else high = middle;
      }
      levels[at] = 2 * low + Number(low < rungs.length && rungs[low] === distance);
    }
    // A row is 0 from itself, which is no tie with its copies.
    partners.forEach((row, j) => row >= start && row < start + count && (levels[row * width + j] = 0));
  },
};

/** Writes each cell's level to `levels`, which may be the cells' own memory. */
export async function findLevels(
  executor: Executor,
  table: PartnerTable,
  { rungs }: Ladder,
  levels: Uint32Array,
): Promise<void> {
  const scale = slotScale(rungs);
  const guide = new Uint32Array(GUIDE_SLOTS + 1);
  for (let slot = 0, rung = 0; slot <= GUIDE_SLOTS; slot++) {
    while (rung < rungs.length && Math.floor(rungs[rung] * scale) < slot) rung++;
    guide[slot] = rung;
  }
  await runChunks(executor, levelsTask, { ...table, rungs, guide, levels });
}

export const rangeFloats = ({ rungs }: Ladder): number => 2 * (2 * rungs.length + 1);

/** Writes the least and the greatest right length of every level to `ranges`, and returns their stretch. */
export function fitRanges(ladder: Ladder, points: Float32Array, dims: number, ranges: Float32Array): number {
  const { ends, starts, rungs } = ladder;
  const stride = strideOf(dims);
  const lengths = new Float32Array(ends.length / 2);
  for (let pair = 0; pair < lengths.length; pair++) {
    const a = ends[2 * pair] * stride;
    const b = ends[2 * pair + 1] * stride;
    const x = points[a] - points[b];
    const y = points[a + 1] - points[b + 1];
    const z = dims > 2 ? points[a + 2] - points[b + 2] : 0;
    lengths[pair] = Math.sqrt(x * x + y * y + z * z);
  }
  for (let rung = 0; rung < rungs.length; rung++)
    if (starts[rung + 1] - starts[rung] > 1) lengths.subarray(starts[rung], starts[rung + 1]).sort();
  makeMonotone(lengths);
  ranges[0] = 0;
  for (let rung = 0; rung < rungs.length; rung++) {
    ranges[4 * rung + 1] = ranges[4 * rung + 2] = lengths[starts[rung]];
    ranges[4 * rung + 3] = ranges[4 * rung + 4] = lengths[starts[rung + 1] - 1];
  }
  ranges[4 * rungs.length + 1] = Infinity;
  let squares = 0;
  for (let pair = 0; pair < lengths.length; pair++) squares += lengths[pair] * lengths[pair];
  return squares > 0 ? Math.sqrt(ladder.squares / squares) : 1;
}
