import { clamp } from '../numbers';
import { polygonDistance, POLYGONS } from './polygons';
import type { Mark, Shape } from './scene';

/** The pixels of one mark, as offsets from the pixel that holds its center. */
export interface Sprite {
  dx: Int32Array;
  dy: Int32Array;
  alpha: Int32Array;
  /** In 256ths, how much of the pixel is the outline that parts a mark from those below it. */
  outline: Int32Array;
}

/** Sprites are made for this many positions across and down a pixel, so that marks move smoothly. */
export const PHASES = 3;

/** From a shape's edge, negative inside. */
type Distance = (x: number, y: number, radius: number) => number;

const cornered =
  (shape: keyof typeof POLYGONS): Distance =>
  (x, y, radius) =>
    radius * polygonDistance(POLYGONS[shape], x / radius, y / radius);

const DISTANCES: Record<Shape, Distance> = {
  triangle: cornered('triangle'),
  square: cornered('square'),
  plus: cornered('plus'),
  wedge: cornered('wedge'),
  bar: cornered('bar'),
  disc: (x, y, radius) => Math.hypot(x, y) - radius,
  ring: (x, y, radius) => Math.abs(Math.hypot(x, y) - radius) - Math.max(0.5, radius * 0.15),
  diamond: (x, y, radius) => (Math.abs(x) + Math.abs(y) - radius * 1.15) * Math.SQRT1_2,
  cross: (x, y, radius) =>
    Math.max(
      Math.abs(Math.abs(x) - Math.abs(y)) * Math.SQRT1_2 - radius * 0.24,
      Math.hypot(x, y) - radius * 1.25,
    ),
};

function outlineWidth(shape: Shape, radius: number): number {
  return shape === 'disc' ? clamp((radius - 2) * 0.35, 0, 0.6) : clamp(radius * 0.25, 0.4, 1);
}

export function makeSprites(shape: Shape, mark: Mark, ratio: number): { reach: number; sprites: Sprite[] } {
  const radius = mark.radius * ratio;
  const rim = outlineWidth(shape, mark.radius) * ratio;
  const reach = Math.ceil(radius * 1.3 + rim + 1);
  const sprites = Array.from({ length: PHASES ** 2 }, (_, phase) => {
    const centerX = ((phase % PHASES) + 0.5) / PHASES - 0.5;
    const centerY = (Math.floor(phase / PHASES) + 0.5) / PHASES - 0.5;
    const cells: number[][] = [];
    for (let dy = -reach; dy <= reach; dy++) {
      for (let dx = -reach; dx <= reach; dx++) {
        const distance = DISTANCES[shape](dx - centerX, dy - centerY, radius);
        const [body, whole] = [clamp(0.5 - distance, 0, 1), clamp(0.5 + rim - distance, 0, 1)];
        if (whole < 0.06) continue;
        cells.push([dx, dy, Math.ceil(255 * whole * mark.opacity), Math.round(256 * (1 - body / whole))]);
      }
    }
    const [dx, dy, alpha, outline] = [0, 1, 2, 3].map((at) => Int32Array.from(cells, (cell) => cell[at]));
    return { dx, dy, alpha, outline };
  });
  return { reach, sprites };
}
