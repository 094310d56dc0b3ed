import type { EmbedOptions, MethodName, MetricName } from '../../../contract/options';
import { dot, rowOf, type Matrix } from '../../../linalg/matrix';
import type { Placer } from '../../classical';
import type { FeatureInfo } from '../../space/features';
import type { SpaceSpec } from '../../space/space';
import type { ChosenTransform } from '../../space/transforms';

/** Applied to a row in this order: fill, then `(x - offset) * factor`, then the metric's own step. */
export interface RowPreparation {
  /** What replaces a missing value. With null the row is skipped or, by Gower's metric, the value ignored. */
  fill: (number | null)[] | null;
  offset: number[];
  factor: number[];
}

/** Matrices are lists of rows. `weights` has one column per axis. */
export type Placement =
  /** For a prepared row y, made a unit row for cosine and correlation: `(y - center) * weights + shift`. */
  | { kind: 'affine'; center: number[]; weights: number[][]; shift: number[] }
  /**
   * For a row's squared distances a to the prepared `sample` rows: `a * weights + shift`. A model of
   * precomputed distances has no sample rows: its columns are the distances to the sample.
   */
  | { kind: 'sample'; sample: (number | null)[][]; weights: number[][]; shift: number[] };

/** All that is needed to place new rows, as plain data that survives JSON. */
export interface Model {
  method: MethodName;
  metric: MetricName;
  /** The metric's side data: a pseudocount, or the branches of a tree. */
  side?: unknown;
  /** Applied after filling. */
  transform?: ChosenTransform;
  /** For `log-normalize`. */
  total?: number;
  /** Ascending indices of the features that are kept after the transform. All that follows counts only those. */
  variable?: number[];
  scale: EmbedOptions['scale'];
  missing: Exclude<EmbedOptions['missing'], 'zero'>;
  features: FeatureInfo;
  preparation: RowPreparation;
  placement: Placement;
  /** Final coordinates are `(placed - mean) * rotation * unit`. */
  finishing: { mean: number[]; rotation: number[][]; unit: number };
  /**
   * A row's square is `|y - placement.center|^2` for an affine placement and the mean of a for a sample. Its
   * radius is `|placed - center|^2` and its residual is square less radius. It is far past either limit.
   */
  farness: { center: number[]; radiusLimit: number; residualLimit: number };
  /** Root mean square gap between projected and embedded coordinates, over the latter's size. */
  error: number;
  variances: number[];
  explained: number[];
}

export interface Projection {
  /** How the rows were prepared. */
  spec: SpaceSpec;
  /** One array per axis. A skipped row is NaN. */
  axes: Float64Array[];
  /** 1 for each row that lies unusually far from the embedded space. */
  far: Uint8Array;
  farRows: number;
  skippedRows: number;
}

/** Squared lengths: how far a row is from the sample's center along the map, and how far off the map. */
export interface Offsets {
  radius: number;
  residual: number;
}

/** How far each row is from the sample's center, squared. `seen` is as `seenFrom` gives it. */
export function squaresOf(placer: Placer, seen: Matrix): Float64Array {
  return new Float64Array(seen.rows).map((_, row) => {
    const values = rowOf(seen, row);
    return placer.sample
      ? values.reduce((mean, value) => mean + value / values.length, 0)
      : dot(values, values);
  });
}

export function offsetsOf(center: ArrayLike<number>, square: number, placed: Matrix, row: number): Offsets {
  let radius = 0;
  for (let axis = 0; axis < placed.columns; axis++)
    radius += (placed.data[row * placed.columns + axis] - center[axis]) ** 2;
  return { radius, residual: square - radius };
}

/** As far above the 99th percentile as that is above the median, which few rows of the same kind reach. */
export function limitOf(offsets: Offsets[], kind: keyof Offsets, floor: number): number {
  const sorted = Float64Array.from(offsets, (own) => own[kind]).sort();
  const percentile = (share: number): number => sorted[Math.ceil(share * (sorted.length - 1))];
  return percentile(0.99) + Math.max(floor, percentile(0.99) - percentile(0.5));
}
