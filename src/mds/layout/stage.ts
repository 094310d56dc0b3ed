// A layout from its start at the MDS axes to its result.
import {
  checkLayoutRows,
  DEFAULT_FRAME,
  REVISIONS,
  type LayoutName,
  type LayoutSettings,
  type LayoutSummary,
} from '../../contract/follow-ups';
import type { Warning } from '../../contract/summary';
import { counted } from '../../contract/wording';
import type { RowGraphRequest } from '../graph/row-graph';
import type { Executor } from '../passes/executor';
import type { Embedding } from '../result/embedding';
import { createAxes } from '../space/axes';
import { fitMonotone } from './isotonic';
import {
  fitScale,
  keepsDistances,
  metricStress,
  samplePairs,
  type LayoutContext,
  type Motion,
} from './motion';
import { neighborsMotion } from './neighbors';
import { stressMotion } from './stress';

/** Below this, an order of distances has been met in full, which many pictures do. */
const DEGENERATE_STRESS = 1e-3;

export interface Layout {
  /** By the table's rows, and NaN for a row that is not placed. Unless given, centered and in the distances' unit. */
  axes: Float64Array[];
  /** The placed rows, ascending. Absent when that is every row. */
  rows?: Uint32Array;
  /** A given map is judged on other axes than it shows, and perhaps on fewer rows than the embedding has. */
  judged?: Pick<Embedding, 'axes' | 'views'>;
  summary: LayoutSummary;
  warnings: Warning[];
}

/** A layout under way. It advances in steps, can be looked at between them, and ended after any. */
export interface LayoutStage {
  advance: Motion['step'];
  /** The axes after the last whole step, even while the next is under way. The next snapshot overwrites them. */
  snapshot(): Float64Array[];
  /** Keeps those axes as the result, whether or not all steps were taken. */
  finish(): Layout;
}

const MOTIONS: Record<LayoutName, (layout: LayoutContext) => Promise<Motion>> = {
  neighbors: neighborsMotion,
  stress: (layout) => stressMotion(layout, true),
  nonmetric: (layout) => stressMotion(layout, false),
};

function measure(
  { space, seed, complete }: LayoutContext,
  { kind }: LayoutSettings,
  motion: Motion,
  axes: Float64Array[],
): Pick<LayoutSummary, 'stress' | 'pairs'> & { isDegenerate: boolean } {
  const pairs = motion.allPairs?.() ?? samplePairs(space, axes, seed);
  // Forces give a map no size of its own, so it takes the one that suits the distances best.
  if (kind === 'neighbors') fitScale(pairs, axes);
  const stress =
    kind === 'nonmetric' ? fitMonotone(pairs.distances, pairs.lengths).stress : metricStress(pairs);
  // One far row makes an axis seem complete too, while the other rows collapse.
  const isDegenerate =
    kind === 'nonmetric' && stress < DEGENERATE_STRESS && !(complete && keepsDistances(pairs));
  return { stress, pairs: pairs.distances.length, isDegenerate };
}

function warningsOf({ farRows = new Uint32Array() }: Motion, isDegenerate: boolean): Warning[] {
  if (farRows.length > 0) {
    const others = farRows.length > 1 ? ` and ${counted(farRows.length - 1, 'more row')} lie` : ' lies';
    const message =
      `Row ${farRows[0] + 1}${others} very far from the rest. Beside such a row, the non-metric stress says little ` +
      'about the others, and their picture may be arbitrary. Leave it out, or use the neighbors layout.';
    return [{ message }];
  }
  const message =
    'The non-metric stress is nearly 0. With few rows, or groups that lie far apart, many different ' +
    'pictures keep the order of distances, so read this one with care.';
  return isDegenerate ? [{ message }] : [];
}

/** Finds what the steps need: the neighbors, or the distances to fit. */
export async function startLayout(
  executor: Executor,
  { space, axes: start, summary }: Pick<Embedding, 'space' | 'axes' | 'summary'>,
  settings: LayoutSettings & { kind: LayoutName },
  { onProgress, standIn }: Omit<RowGraphRequest, 'seed'> = {},
): Promise<LayoutStage> {
  const { kind, dims, frame = DEFAULT_FRAME } = settings;
  checkLayoutRows(kind, space.size);
  const { seed } = summary.options;
  const unexplained = 1 - summary.explained.slice(0, dims).reduce((sum, share) => sum + share, 0);
  const complete =
    summary.variances[0] === 0 || (Math.abs(unexplained) < 1e-9 && summary.negativeShare < 1e-9);
  const layout: LayoutContext = {
    executor,
    space,
    axes: start,
    complete,
    dims,
    frame: frame / 100,
    seed,
    onProgress,
    standIn,
  };
  const motion = await MOTIONS[kind](layout);
  const axes = createAxes(dims, executor.source.rows, !space.spec.rows);
  let [steps, done] = [0, 0];
  return {
    async advance() {
      done = await motion.step();
      steps++;
      return done;
    },
    snapshot() {
      motion.write(axes);
      return axes;
    },
    finish() {
      motion.write(axes);
      const { isDegenerate, ...measured } = measure(layout, settings, motion, axes);
      const how = {
        ...(kind === 'neighbors' && standIn && { neighborAxes: standIn.axes }),
        revision: REVISIONS[kind],
      };
      const summary = { ...settings, ...measured, steps, stopped: done < 1, ...how };
      return { axes, rows: space.spec.rows, summary, warnings: warningsOf(motion, isDegenerate) };
    },
  };
}

export interface StageControl {
  /** Ends the stage after its current step, and keeps what it has. */
  stop?: AbortSignal;
  onStep?(done: number): void;
}

/** Takes a stage to its end, or to where it is stopped. To abandon it, abort its executor. */
export async function runStage(stage: LayoutStage, { stop, onStep }: StageControl): Promise<Layout> {
  for (let done = 0; done < 1 && !stop?.aborted;) {
    done = await stage.advance();
    onStep?.(done);
  }
  return stage.finish();
}
