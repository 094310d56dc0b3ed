import { dot } from '../../../linalg/matrix';
import type { Model, Placement } from '../../../mds/result/model/model';
import { METRIC_TABLE } from '../../../mds/space/metrics';

export type AffinePlacement = Extract<Placement, { kind: 'affine' }>;

/**
 * A model with as much as possible multiplied out beforehand, since a constant for each element of
 * each row is what costs an engine most. A row x becomes y = (x - origin) * factor, is made a unit row
 * if the metric asks for it, and lies at (y . weights + shift) * unit on each axis.
 */
export interface FoldedModel {
  origin?: number[];
  factor?: number[];
  /** The y of a missing value. */
  filled?: number[];
  axes: { weights: number[]; shift: number }[];
}

/** Terms that cancel may be this many times the size of the map. That costs 3 of 16 digits. */
const TOLERATED_CANCELLATION = 1000;

export function fold(
  { metric, preparation, finishing, farness, variances }: Model,
  placement: AffinePlacement,
): FoldedModel {
  const { fill, offset, factor } = preparation;
  const { center } = placement;
  const moved = placement.shift.map((value, index) => value - finishing.mean[index]);
  const rotated = variances.map((_, axis) => {
    const turn = finishing.rotation.map((row) => row[axis]);
    return { weights: placement.weights.map((row) => dot(row, turn)), shift: dot(moved, turn) };
  });

  const { prepare, unitRows } = METRIC_TABLE[metric];
  if (prepare) {
    // A common factor is lost on a unit row.
    const scales = factor.some((value) => value !== (unitRows ? factor[0] : 1) || value <= 0)
      ? factor
      : undefined;
    return {
      origin: offset.some((value) => value !== 0) ? offset : undefined,
      factor: scales,
      filled: fill?.map((value, index) => (value! - offset[index]) * (scales?.[index] ?? 1)),
      axes: rotated.map(({ weights, shift }) => ({ weights, shift: shift - dot(center, weights) })),
    };
  }

  // Data far from zero, such as timestamps, would lose its digits unless its middle is subtracted first.
  const middle = center.map((value, index) => offset[index] + (factor[index] && value / factor[index]));
  const cancelling = rotated.map(({ weights }) =>
    weights.reduce((sum, weight, index) => sum + Math.abs(middle[index] * factor[index] * weight), 0),
  );
  const isFar = Math.max(...cancelling) > TOLERATED_CANCELLATION * Math.sqrt(farness.radiusLimit);
  const origin = middle.map((value) => (isFar ? value : 0));
  const rest = origin.map((value, index) => (value - offset[index]) * factor[index] - center[index]);
  return {
    origin: isFar ? origin : undefined,
    filled: fill?.map((value, index) => value! - origin[index]),
    axes: rotated.map(({ weights, shift }) => ({
      weights: weights.map((weight, index) => weight * factor[index]),
      shift: shift + dot(rest, weights),
    })),
  };
}
