import type { SelectionName } from '../../contract/options';
import type { Spectrum, Warning } from '../../contract/summary';
import type { Placer } from '../classical';
import type { Executor, RowLists } from '../passes/executor';
import type { EmbedListener, Step } from '../passes/listener';
import { createRandom, STREAMS, type Random } from '../passes/random';
import { sharedDoubles } from '../passes/shared-arrays';
import type { Prepared } from '../prepare/prepare';
import { createAxes } from '../space/axes';
import { rowsAt, type Positions } from '../space/members';
import type { Space } from '../space/space';

/** What `auto` may spend, in terms of a distance: some ten seconds on two cores. */
export const AFFORDABLE_WORK = 1.6e11;

export interface MethodParameters {
  dims: number;
  size: number;
  links: number;
  selection: SelectionName;
}

/** On the variance scale, in the space's unit. */
export interface Estimate {
  eigenvalues: Float64Array;
  spread?: Float64Array;
  /** The total variance that they are shares of. */
  total: number;
}

/** What a method works with. */
export interface MethodContext extends MethodParameters, Pick<Prepared, 'spread' | 'scatter'> {
  executor: Executor;
  space: Space;
  random: Random;
  /** Where coordinates go, at the table's rows. */
  axes: Float64Array[];
  /** By position: the mean squared distance from other rows, roughly. It tells which rows are rare and far. */
  eccentricity: Float64Array;
  step: Step;
  estimated(estimate: Estimate): void;
  placed(positions: Positions): void;
  warn(warning: Warning): void;
}

/** What a method leaves: coordinates in the axes, not yet centered or rotated, and how they came about. */
export interface RawEmbedding extends Estimate {
  /** Positions of the sample, landmarks, pivots or connecting rows. */
  sample: Uint32Array;
  /** Absent when the coordinates follow no single rule, or one too large to keep. */
  placer?(): Placer;
  /** The positions that `placer` measures distances to, if they are not the sample. */
  anchors?: Uint32Array;
  /** Lists of positions, or a number of equal consecutive ranges. */
  partitions: RowLists | number;
  /** Whether `total` is that of all rows and not an estimate. */
  exact?: boolean;
  /** From a method that is closer to exact than a sample could tell, and so estimates its own error and total. */
  error?: number;
}

/** All that a choice of method or size may depend on. */
export type Shape = Pick<Space, 'size' | 'width' | 'terms' | 'shortcut'>;

export interface Method {
  /** The default size is the larger of these two, the second taken once per axis. Absent: it has no size. */
  size?: { least: number; perAxis: number };
  /** Suits the default size to the data. */
  sizeFor?(size: number, shape: Shape & { links: number }): number;
  /** The default selection. Absent: it has none. */
  selection?: SelectionName;
  /** For a method that has links: the most that a size allows. */
  mostLinks?(size: number): number;
  /** Whether, without a shortcut, it fills shared memory with distances, which are then worth freeing. */
  keepsDistances?: boolean;
  /** Whether, with a shortcut, it needs the rows' scatter matrix. */
  usesScatter?: boolean;
  embed(mds: MethodContext): Promise<RawEmbedding>;
}

export function methodContext(
  executor: Executor,
  { space, spread, scatter, warnings }: Prepared,
  parameters: MethodParameters,
  { seed, step, listener }: { seed: number; step: Step; listener?: EmbedListener },
): MethodContext {
  const axes = createAxes(parameters.dims, executor.source.rows, !space.spec.rows);
  listener?.onStart?.(axes);
  return {
    ...parameters,
    executor,
    space,
    spread,
    scatter,
    step,
    axes,
    eccentricity: sharedDoubles(space.size),
    random: createRandom(seed, STREAMS.method),
    estimated: (estimate) => listener?.onSpectrum?.(spectrumOf(estimate, space.spec.unit, parameters.dims)),
    placed: (positions) => listener?.onPlaced?.(rowsAt(space.spec, positions)),
    warn: (warning) => warnings.push(warning),
  };
}

export function spectrumOf({ eigenvalues, spread, total }: Estimate, unit: number, dims: number): Spectrum {
  const inUnit = (values: Float64Array): number[] =>
    Array.from(values.subarray(0, dims), (value) => value * unit * unit);
  return {
    eigenvalues: inUnit(eigenvalues),
    ...(spread && { spread: inUnit(spread) }),
    explained: Array.from(eigenvalues.subarray(0, dims), (value) => (total > 0 ? value / total : 0)),
  };
}
