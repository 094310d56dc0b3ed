import type { Size } from '../camera';

const SMALLEST_CELL = 150;
/** Cells a little wider than high suit most maps, whose first axis is the longest. */
const ASPECT = 1.15;

/** The number of columns that gives `count` cells the largest pictures. */
export function bestColumns(count: number, { width, height }: Size): number {
  const most = Math.max(1, Math.min(count, Math.floor(width / SMALLEST_CELL)));
  const side = (columns: number): number =>
    Math.min(width / columns / ASPECT, height / Math.ceil(count / columns));
  let best = most;
  for (let columns = most - 1; columns >= 1; columns--) if (side(columns) > side(best)) best = columns;
  return best;
}
