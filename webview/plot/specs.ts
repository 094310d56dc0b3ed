import { middleOf, type Range } from '../camera';
import { axisTitle, layoutAxisTitle } from '../format';
import { groupColumn, overlays } from '../state/annotations';
import { cloudName, type Cloud } from '../state/cloud';
import { coloring } from '../state/color';
import { layoutById } from '../state/layout';
import { resultById } from '../state/session';
import { showEllipses } from '../state/view';
import { groupCaptions } from './group-marks';
import { shapesOn } from './group-shapes';
import type { PlotSpec } from './plot';

const extents = new WeakMap<Float32Array, Range>();

function extentOf(values: Float32Array): Range {
  if (!extents.has(values)) {
    const range = { min: Infinity, max: -Infinity };
    for (const value of values) {
      if (value < range.min) range.min = value;
      if (value > range.max) range.max = value;
    }
    extents.set(values, range);
  }
  return extents.get(values)!;
}

/** Added rows count too: the far ones are those that the user most needs to see. */
function rangesOf(cloud: Cloud): Range[] {
  const added = (overlays.value.value ?? []).filter(({ result }) => result === cloud.result);
  return cloud.axes.map(({ axis, min, max }) =>
    added.reduce(
      (range, { axes, numbers, unit }) => {
        if (!numbers.includes(axis)) return range;
        const more = extentOf(axes[numbers.indexOf(axis)]);
        return { min: Math.min(range.min, more.min * unit), max: Math.max(range.max, more.max * unit) };
      },
      { min, max },
    ),
  );
}

export function titlesOf(cloud: Cloud): string[] {
  const layout = layoutById(cloud.result);
  if (layout) return cloud.axes.map(({ axis }) => layoutAxisTitle(axis, layout));
  const result = resultById(cloud.result);
  return cloud.axes.map(({ axis }) => axisTitle(axis, (result?.summary ?? result?.spectrum)?.explained));
}

/** The room that a line of caption needs above the rows, as a share of their height. */
const CAPTION_ROOM = 0.035;

/** An ellipse reaches beyond its rows, and captions stand above both. */
function withMarks(cloud: Cloud, ranges: Range[]): Range[] {
  if (groupColumn.value === undefined || cloud.arrangement !== 'map') return ranges;
  const corners = showEllipses.value ? shapesOn(cloud, coloring.value).flatMap(({ ellipse }) => ellipse) : [];
  const above = CAPTION_ROOM * groupCaptions(cloud, coloring.value).length;
  return ranges.map((range, axis) => {
    const values = corners.map((corner) => corner[axis]);
    const [min, max] = [Math.min(range.min, ...values), Math.max(range.max, ...values)];
    return { min, max: axis === 1 ? max + above * (max - min) : max };
  });
}

export function wholePlot(cloud: Cloud): PlotSpec {
  return {
    cloud,
    ranges: withMarks(cloud, rangesOf(cloud)),
    cameraKey: cloudName(cloud),
    titles: titlesOf(cloud),
  };
}

/** The cells of a scatter matrix by line and column, all on one scale. The diagonal is empty. */
export function matrixPlots(cloud: Cloud): (PlotSpec | undefined)[][] {
  const ranges = rangesOf(cloud);
  const half = Math.max(...ranges.map(({ min, max }) => max - min)) / 2;
  const even = ranges.map((range) => ({ min: middleOf(range) - half, max: middleOf(range) + half }));
  return cloud.axes.map((down, line) =>
    cloud.axes.map((across, column) => {
      if (line === column) return undefined;
      const pair = { ...cloud, axes: [across, down] };
      return { cloud: pair, ranges: [even[column], even[line]], cameraKey: cloudName(pair), titles: [] };
    }),
  );
}
