// Finds room on the map for the pictures of rows.
import type { Size } from '../camera';
import { byScatter } from '../numbers';
import { forEachBlock, type Point, type Projection } from '../raster/projection';

export const PICTURE_SIDE = 34;
/** With more rows in view, the map is about its shape, which pictures would hide. */
const MOST_IN_VIEW = 1500;
const MOST_PICTURES = 150;
/** From one picture's center to the next. */
const SPACING = PICTURE_SIDE + 12;

export const areApart = (a: Point, b: Point): boolean =>
  Math.max(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1])) >= PICTURE_SIDE + 3;

/** Rows whose pictures lie apart. Those `drawn` already come first, so that pictures stay while zooming. */
export function picturedRows(
  projection: Projection,
  { width, height }: Size,
  drawn: number[],
  subset?: Uint32Array,
): number[] {
  const places = new Map<number, Point>();
  forEachBlock(
    projection,
    (block) => {
      if (places.size > MOST_IN_VIEW) return;
      for (const i of block.visible.subarray(0, block.clip(width, height)))
        places.set(block.rowAt(i), [block.x[i], block.y[i]]);
    },
    subset,
  );
  if (places.size > MOST_IN_VIEW) return [];
  const chosen = new Map<number, Point>();
  for (const row of [...drawn, ...[...places.keys()].sort(byScatter)]) {
    const at = places.get(row);
    const isNear = ([x, y]: Point): boolean =>
      Math.abs(x - at![0]) < SPACING && Math.abs(y - at![1]) < SPACING;
    if (at && ![...chosen.values()].some(isNear) && chosen.set(row, at).size === MOST_PICTURES) break;
  }
  return [...chosen.keys()];
}
