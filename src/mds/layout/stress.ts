// The stress and non-metric layouts: a descent from the MDS map, and for few rows from random starts too.
import { matrixOf, type Matrix } from '../../linalg/matrix';
import { move, procrustes } from '../../linalg/procrustes';
import { withScratch } from '../../linalg/scratch';
import { farAmong } from '../graph/sketch';
import type { Task } from '../passes/executor';
import { createRandom, randomBelow, STREAMS } from '../passes/random';
import { sharedFloats } from '../passes/shared-arrays';
import { Descent, majorizeTask, type Patience, type Problem } from './descent';
import { buildLadder, findLevels } from './ladder';
import {
  jitter,
  pairsAmong,
  pointsFrom,
  seedFlatAxes,
  strideOf,
  tableRows,
  writePoints,
  type LayoutContext,
  type Motion,
  type Pairs,
} from './motion';
import { measurePartners, type PartnerTable } from './partners';

const PATIENCE = {
  few: { steps: 1000, tolerance: 1e-6 },
  many: { steps: 300, tolerance: 1e-4 },
  trial: { steps: 200, tolerance: 1e-3 },
} satisfies Record<string, Patience>;
const FEW_ROWS = 500;
const MOST_STARTS = 100;
/** Random starts times their pairs. */
const TRIAL_PAIRS = 400_000;
/** A random start must have this much less misfit to replace the one that kept the MDS frame. */
const CLEARLY_LESS = 0.9999;

interface Trials extends Problem {
  seeds: number[];
}

export const trialStartTask: Task<Trials, { points: Float32Array; misfit: number }> = {
  name: 'trialStart',
  run(_source, { seeds, ...problem }, index) {
    const random = createRandom(seeds[index], STREAMS.layout);
    const stride = strideOf(problem.dims);
    const start = new Float32Array(problem.table.chunks.rows * stride).map((_, at) =>
      at % stride < problem.dims ? 2 * jitter(random) : 0,
    );
    const { points, misfit } = new Descent(problem, start, PATIENCE.trial).run();
    return { points, misfit };
  },
};

/** In place: turns and mirrors the points to face as `frame` does. */
function face(points: Float32Array, frame: Float32Array, dims: number): Float32Array {
  const stride = strideOf(dims);
  const asMatrix = (of: Float32Array): Matrix =>
    matrixOf(of.length / stride, dims, (i, a) => of[i * stride + a]);
  withScratch(() => {
    const { data } = move(asMatrix(points), procrustes(asMatrix(points), asMatrix(frame)));
    data.forEach((value, at) => (points[Math.floor(at / dims) * stride + (at % dims)] = value));
  });
  return points;
}

function allPairs({ chunks, cells, width }: PartnerTable, points: Float32Array, dims: number): Pairs {
  const stride = strideOf(dims);
  const squaredLength = (i: number, j: number): number => {
    let square = 0;
    for (let a = 0; a < dims; a++) square += (points[i * stride + a] - points[j * stride + a]) ** 2;
    return square;
  };
  return pairsAmong(chunks.rows, (i, j) => cells[i * width + j], squaredLength);
}

function farPositions({ chunks, partners, width, cells }: PartnerTable): Uint32Array {
  const others = Math.min(5, partners.length);
  const apart = Math.floor(partners.length / others);
  return farAmong(chunks.rows, others, (row, other) => cells[row * width + other * apart]);
}

export async function stressMotion(layout: LayoutContext, metric: boolean): Promise<Motion> {
  const { executor, space, dims, axes } = layout;
  const { size } = space;
  const random = createRandom(layout.seed, STREAMS.layout);
  const rows = tableRows(space.spec);
  const unit = rows.reduce((sum, row) => sum + Math.abs(axes[0][row]) / size, 0) || space.spec.unit;
  const frame = pointsFrom(axes, rows, dims, unit);
  if (!layout.complete) seedFlatAxes(frame, dims, 0.1, random);
  const table = await measurePartners(layout, frame, unit, random);
  const hasAllPairs = table.partners.length === size;
  const problem: Problem = { dims, table };
  let farRows: Uint32Array | undefined;
  if (!metric) {
    farRows = farPositions(table).map((position) => rows[position]);
    // The distances are needed again only to measure the stress of all pairs.
    const cells = hasAllPairs ? sharedFloats(table.cells.length) : table.cells;
    problem.ladder = buildLadder(table, random);
    await findLevels(executor, table, problem.ladder, new Uint32Array(cells.buffer));
    problem.table = { ...table, cells };
  }

  const patience = size <= FEW_ROWS ? PATIENCE.few : PATIENCE.many;
  let starts = size > FEW_ROWS ? 0 : Math.min(MOST_STARTS, Math.floor((2 * TRIAL_PAIRS) / size ** 2));
  const share = starts > 0 ? 0.3 : 1;
  let descent = new Descent(problem, frame, patience);
  let [from, to] = [0, share];

  /** Whether a random start came out better. The descent then goes on from there. */
  async function tryStarts(): Promise<boolean> {
    const seeds = Array.from({ length: starts }, () => randomBelow(random, 2 ** 31));
    const rounding = 1e-10 * size ** 2;
    let least = CLEARLY_LESS * descent.misfit - rounding;
    let best: Float32Array | undefined;
    await executor.run({
      task: trialStartTask,
      context: { ...problem, seeds },
      count: least > 0 ? starts : 0,
      onResult({ points, misfit }) {
        if (misfit < least) [best, least] = [points, misfit];
      },
    });
    starts = 0;
    if (best) descent = new Descent(problem, face(best, frame, dims), patience);
    return best !== undefined;
  }

  return {
    async step() {
      let misfit = 0;
      await executor.run({
        task: majorizeTask,
        context: descent.begin(),
        count: table.chunks.count,
        onResult: (part) => (misfit += part),
      });
      const done = descent.end(misfit);
      if (done < 1) return from + (to - from) * done;
      if (starts === 0 || !(await tryStarts())) return 1;
      [from, to] = [0.9, 1];
      return from;
    },
    farRows,
    write: (out) => writePoints(descent.points, rows, unit, out),
    allPairs: () => (hasAllPairs ? allPairs(table, descent.points, dims) : undefined),
  };
}
