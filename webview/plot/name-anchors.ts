import { greatest, least, median, rollup } from 'd3-array';
import type { Coloring } from '../color/coloring';
import { scatteredSample } from '../numbers';
import { type Cloud, hasPoint } from '../state/cloud';

const SAMPLE = 12_000;
const MOST_NAMES = 64;
const AROUND = 40;

/** For the largest categories, a row in the thick of each. A mean could fall between two of its clusters. */
export function nameAnchors(
  cloud: Cloud,
  { codes, groups, ends }: Coloring,
): { code: number; name: string; row: number; around: number[] }[] {
  if (ends) return [];
  const length = Math.min(codes.length, cloud.axes[0].values.length);
  const sample = scatteredSample(length, (SAMPLE * length) / cloud.count).filter((row) =>
    hasPoint(cloud, row),
  );
  const members = rollup(
    sample,
    (rows) => rows,
    (row) => codes[row],
  );
  return groups
    .filter(({ code, missing }) => !missing && members.has(code))
    .sort((a, b) => members.get(b.code)!.length - members.get(a.code)!.length)
    .slice(0, MOST_NAMES)
    .map(({ code, name }) => ({ code, name, ...thickOf(cloud, members.get(code)!) }));
}

/** The central row, and some of those `around` it. */
function thickOf({ axes }: Cloud, rows: number[]): { row: number; around: number[] } {
  const distance = (row: number, to: number[]): number =>
    axes.reduce((sum, { values }, axis) => sum + (values[row] - to[axis]) ** 2, 0);
  const cells = rollup(
    rows,
    (inCell) => inCell,
    (row) =>
      axes.reduce(
        (cell, { values, unit, min, max }) =>
          cell * 7 + Math.floor((6 * (values[row] * unit - min)) / (max - min || 1)),
        0,
      ),
  );
  // From the fullest cell of a coarse grid, climb toward the middle of the nearer half of the rows.
  let near = greatest(cells.values(), (inCell) => inCell.length)!;
  const middle = (): number[] => axes.map(({ values }) => median(near, (row) => values[row])!);
  for (let step = 0; step < 2; step++) {
    const center = middle();
    const reach = median(rows, (row) => distance(row, center))!;
    near = rows.filter((row) => distance(row, center) <= reach);
  }
  const center = middle();
  const around = Array.from(scatteredSample(near.length, AROUND), (at) => near[at]);
  return { row: least(near, (row: number) => distance(row, center))!, around };
}
