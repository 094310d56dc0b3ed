// Stress majorization (SMACOF) with momentum, for metric and non-metric layouts alike.
import { scratchFloats, scratchFloatsOf, withScratch } from '../../linalg/scratch';
import { wasm } from '../../linalg/wasm';
import { chunkAt, tilesOf } from '../passes/chunks';
import type { Task } from '../passes/executor';
import { sharedFloats } from '../passes/shared-arrays';
import { fitRanges, rangeFloats, type Ladder } from './ladder';
import { copyPoints, strideOf } from './motion';
import type { PartnerTable } from './partners';

const MOMENTUM = 0.85;
const TILE_CELLS = 2 ** 15;
/** The misfit is compared with that of this many steps before. */
const WINDOW = 10;

/** With a ladder, the table's cells hold levels in place of distances. */
export interface Problem {
  dims: number;
  table: PartnerTable;
  ladder?: Ladder;
}

export interface Patience {
  steps: number;
  /** The descent ends when a window of steps changes the misfit by less than this share. */
  tolerance: number;
}

interface StepContext extends Omit<Problem, 'ladder'> {
  points: Float32Array;
  /** Holds the places a step ago, and gets the new ones. */
  moved: Float32Array;
  ranges?: Float32Array;
  stretch: number;
  momentum: number;
}

function moveChunk(context: StepContext, index: number): number {
  const { dims, table, points, moved, ranges, stretch, momentum } = context;
  const { partners, width, cells } = table;
  const stride = strideOf(dims);
  let misfit = 0;
  withScratch(() => {
    const fours = scratchFloats(4 * width).fill(0);
    for (let j = 0; j < partners.length; j++) {
      const at = 4 * (j & ~3) + (j & 3);
      for (let a = 0; a < dims; a++) fours[at + 4 * a] = points[partners[j] * stride + a];
      fours[at + 12] = 1;
    }
    const levels = ranges ? scratchFloatsOf(ranges).byteOffset : 0;
    for (const { start, count } of tilesOf(chunkAt(table.chunks, index), Math.ceil(TILE_CELLS / width))) {
      withScratch(() => {
        const end = start + count;
        const own = scratchFloatsOf(points.subarray(start * stride, end * stride)).byteOffset;
        const places = scratchFloatsOf(moved.subarray(start * stride, end * stride));
        const wanted = scratchFloatsOf(cells.subarray(start * width, end * width)).byteOffset;
        // prettier-ignore
        misfit += wasm().kernels.majorize(dims, own, places.byteOffset, count, wanted, fours.byteOffset, partners.length, levels, stretch, momentum);
        moved.set(places, start * stride);
      });
    }
  });
  return misfit;
}

export const majorizeTask: Task<StepContext, number> = {
  name: 'majorize',
  run: (_source, context, index) => moveChunk(context, index),
};

/**
 * One way down from a start. A step is `begin`, then `majorizeTask` for every chunk, then `end`, until that
 * returns 1. `points` always holds the places after the last whole step.
 */
export class Descent {
  points: Float32Array;
  private moved: Float32Array;
  private readonly ranges: Float32Array | undefined;
  private readonly misfits: number[] = [];
  private progress = 0;

  constructor(
    private readonly problem: Problem,
    start: Float32Array,
    private readonly patience: Patience,
  ) {
    this.points = copyPoints(start);
    this.moved = copyPoints(start);
    this.ranges = problem.ladder && sharedFloats(rangeFloats(problem.ladder));
  }

  get misfit(): number {
    return this.misfits[this.misfits.length - 1];
  }

  begin(): StepContext {
    const { points, moved, ranges, misfits } = this;
    const { dims, table, ladder } = this.problem;
    const stretch = ladder && ranges ? fitRanges(ladder, points, dims, ranges) : 1;
    // Momentum is dropped when it has led uphill, and at first, when the whole map swells at once.
    const coasts = misfits.length > 2 && this.misfit <= misfits[misfits.length - 2];
    return { dims, table, points, moved, ranges, stretch, momentum: coasts ? MOMENTUM : 0 };
  }

  /** Returns how much of the way is done. */
  end(misfit: number): number {
    const { misfits, patience } = this;
    [this.points, this.moved] = [this.moved, this.points];
    misfits.push(misfit);
    const change = Math.abs((misfits[misfits.length - 1 - WINDOW] ?? Infinity) - misfit);
    if (change <= patience.tolerance * misfit || misfits.length >= patience.steps) return 1;
    const settled = Math.log(change / misfit) / Math.log(patience.tolerance);
    const guess = Math.max(misfits.length / patience.steps, settled > 0 ? settled ** 2 : 0);
    return (this.progress = Math.min(0.99, Math.max(this.progress, guess)));
  }

  /** All the way, on this thread. */
  run(): this {
    for (let done = 0; done < 1;) {
      const context = this.begin();
      let misfit = 0;
      for (let index = 0; index < context.table.chunks.count; index++) misfit += moveChunk(context, index);
      done = this.end(misfit);
    }
    return this;
  }
}
