import type { Size } from '../camera';
import { clamp } from '../numbers';
import type { Point } from '../raster/projection';

export const LABEL_HEIGHT = 15;
/** Names and pictures are chosen once the view has stood still this long. Until then, they move with their rows. */
export const STILL_MS = 150;

/** By its center. */
interface Box extends Size {
  x: number;
  y: number;
}

/** A generous guess that needs no font, for text of 11 or 12 pixels. */
export function textWidth(text: string): number {
  return Array.from(text).reduce((sum, letter) => sum + (letter > '\u2e7f' ? 12 : 7), 0);
}

/** The center of a label: on `at`, or just past it as seen from `from`, and never over the edge. */
export function labelCenter(
  text: string,
  at: Point,
  from: Point | undefined,
  { width, height }: Size,
): Point {
  const half = textWidth(text) / 2 + 3;
  const angle = from && Math.atan2(at[1] - from[1], at[0] - from[0]);
  const [dx, dy] = angle === undefined ? [0, 0] : [Math.cos(angle) * half, Math.sin(angle) * 11];
  return [
    clamp(at[0] + dx, half, width - half),
    clamp(at[1] + dy, LABEL_HEIGHT / 2, height - LABEL_HEIGHT / 2),
  ];
}

const LINES = [0, -0.5, 0.5, -1, 1].map((down): Point => [0, down]);
const AROUND = [0, 0.5, -0.5, 1, -1]
  .flatMap((across) => LINES.map(([, down]): Point => [across, down]))
  .sort((a, b) => Math.hypot(...a) - Math.hypot(...b));

/**
 * Keeps the labels that find room, earlier ones first. A label may move a line up or down, and one with a
 * `picture` of that side above it also sideways.
 */
export function withoutOverlaps<Item extends { text: string; center: Point; picture?: number }>(
  items: Item[],
  size: Size,
): Item[] {
  const boxesOf = ({ text, picture }: Item, [x, y]: Point): Box[] => [
    { x, y, width: textWidth(text) + 4, height: LABEL_HEIGHT },
    ...(picture ? [{ x, y: y - (LABEL_HEIGHT + picture) / 2, width: picture, height: picture }] : []),
  ];
  const kept: Item[] = [];
  const taken: Box[] = [];
  const isFree = ({ x, y, width, height }: Box): boolean =>
    y >= height / 2 &&
    y <= size.height - height / 2 &&
    taken.every(
      (box) =>
        Math.abs(box.y - y) >= (box.height + height) / 2 || Math.abs(box.x - x) >= (box.width + width) / 2,
    );
  for (const item of items) {
    const {
      center: [x, y],
      picture = 0,
    } = item;
    const center = (picture ? AROUND : LINES)
      .map(([across, down]): Point => [x + across * picture, y + down * (LABEL_HEIGHT + picture)])
      .find((at) => boxesOf(item, at).every(isFree));
    if (!center) continue;
    kept.push({ ...item, center });
    taken.push(...boxesOf(item, center));
  }
  return kept;
}
