import type { Size } from '../camera';
import { clamp } from '../numbers';
import type { Point } from '../raster/projection';

export const LABEL_HEIGHT = 15;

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

/** Keeps the labels that find room, earlier ones first. A label may move a line up or down. */
export function withoutOverlaps<Item extends { text: string; center: Point }>(
  items: Item[],
  size: Size,
): Item[] {
  const kept: Item[] = [];
  for (const item of items) {
    const [x, y] = item.center;
    const isFree = (line: number): boolean =>
      line >= LABEL_HEIGHT / 2 &&
      line <= size.height - LABEL_HEIGHT / 2 &&
      kept.every(
        ({ text, center }) =>
          Math.abs(center[1] - line) >= LABEL_HEIGHT ||
          Math.abs(center[0] - x) >= (textWidth(text) + textWidth(item.text)) / 2 + 4,
      );
    const line = [0, -0.5, 0.5, -1, 1].map((shift) => y + shift * LABEL_HEIGHT).find(isFree);
    if (line !== undefined) kept.push({ ...item, center: [x, line] });
  }
  return kept;
}
