// Colors a small map by how far each row lies from its place on the reference.
import { computed } from '@preact/signals';
import { max } from 'd3-array';
import { makeColoring, type Coloring } from '../color/coloring';
import { clamp } from '../numbers';
import { axisNumbers, type Cloud } from '../state/cloud';
import { activeColor } from '../state/color';
import { resultById, session } from '../state/session';
import { alignedClouds, entries } from './entries';

/** The ramp's end for all maps, as a share of the reference's radius: twice the largest misfit, in steps of 1%. */
export const largestGap = computed(() =>
  clamp(Math.ceil(200 * (max(entries.value, ({ misfit }) => misfit) ?? 0)) / 100, 0.01, 1),
);

/** The points of the reference, if this finished map is to be colored by its gaps to them. */
export function referenceFor(cloud: Cloud | undefined): Cloud | undefined {
  if (activeColor.value.kind !== 'error' || !cloud?.complete) return undefined;
  const reference = alignedClouds.value.get(session.value?.comparison?.reference ?? -1);
  return reference?.complete && `${axisNumbers(reference)}` === `${axisNumbers(cloud)}`
    ? reference
    : undefined;
}

export function gapColoring(cloud: Cloud, reference: Cloud, dark: boolean): Coloring {
  const variances = resultById(reference.result)?.summary?.variances ?? [];
  const radius =
    Math.sqrt(axisNumbers(reference).reduce((sum, axis) => sum + (variances[axis] ?? 0), 0)) || 1;
  const values = new Float32Array(reference.axes[0].values.length);
  cloud.axes.forEach((own, at) => {
    const other = reference.axes[at];
    for (let row = 0; row < values.length; row++)
      values[row] += ((own.values[row] * own.unit - other.values[row] * other.unit) / radius) ** 2;
  });
  const high = largestGap.value;
  return makeColoring('Error', { kind: 'numbers', values: values.map(Math.sqrt), min: 0, max: high }, dark, {
    low: 0,
    high,
  });
}
