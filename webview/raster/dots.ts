import { clamp } from '../numbers';
import { rectangle } from './pick';
import type { Block, Point } from './projection';
import { mix, over, type Mark, type Shape, type Surface } from './scene';

/** Stamps one antialiased mark per row. */
export class DotSurface implements Surface {
  constructor(
    private readonly pixels: Int32Array,
    private readonly width: number,
    private readonly stamps: { margin: number; sprites: Sprite[] }[],
    private readonly background: number,
    /** Each row's stamp, if there are several. */
    private readonly shapes?: Uint8Array,
  ) {}

  add(block: Block, colors: Int32Array): void {
    const { x, y, visible } = block;
    const { pixels, width, background, stamps, shapes } = this;
    const { margin } = stamps[0];
    const height = (pixels.length / width) | 0;
    const count = block.clip(width, height, margin);
    for (let next = 0; next < count; next++) {
      const i = visible[next];
      const column = Math.floor(x[i]) | 0;
      const line = Math.floor(y[i]) | 0;
      const phaseX = Math.min(PHASES - 1, ((x[i] - column) * PHASES) | 0);
      const phaseY = Math.min(PHASES - 1, ((y[i] - line) * PHASES) | 0);
      const { sprites } = stamps[shapes?.[block.rowAt(i)] ?? 0];
      const { dx, dy, alpha, outline } = sprites[phaseY * PHASES + phaseX];
      for (let cell = 0; cell < dx.length; cell++) {
        const across = column + dx[cell];
        const down = line + dy[cell];
        if (across < 0 || across >= width || down < 0 || down >= height) continue;
        const at = down * width + across;
        const color = outline[cell] === 0 ? colors[i] : mix(colors[i], background, outline[cell]);
        pixels[at] = over(pixels[at], color, alpha[cell]);
      }
    }
  }

  paint(picture: Int32Array): void {
    const { pixels } = this;
    for (let at = 0; at < pixels.length; at++) {
      const pixel = pixels[at];
      if (pixel !== 0) picture[at] = over(picture[at], pixel & 0xffffff, pixel >>> 24);
    }
  }
}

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
function distanceFrom(shape: Shape, x: number, y: number, radius: number): number {
  if (shape === 'disc') return Math.hypot(x, y) - radius;
  if (shape === 'ring') return Math.abs(Math.hypot(x, y) - radius) - Math.max(0.5, radius * 0.15);
  return radius * polygonDistance(POLYGONS[shape], x / radius, y / radius);
}

function outlineWidth(shape: Shape, radius: number): number {
  return shape === 'disc' ? clamp((radius - 2) * 0.35, 0, 0.6) : clamp(radius * 0.25, 0.4, 1);
}

export function makeSprites(shape: Shape, mark: Mark, ratio: number): { margin: number; sprites: Sprite[] } {
  const radius = mark.radius * ratio;
  const rim = outlineWidth(shape, mark.radius) * ratio;
  const margin = Math.ceil(radius * 1.3 + rim + 1);
  const sprites = Array.from({ length: PHASES ** 2 }, (_, phase) => {
    const centerX = ((phase % PHASES) + 0.5) / PHASES - 0.5;
    const centerY = (Math.floor(phase / PHASES) + 0.5) / PHASES - 0.5;
    const cells: number[][] = [];
    for (let dy = -margin; dy <= margin; dy++) {
      for (let dx = -margin; dx <= margin; dx++) {
        const distance = distanceFrom(shape, dx - centerX, dy - centerY, radius);
        const [body, whole] = [clamp(0.5 - distance, 0, 1), clamp(0.5 + rim - distance, 0, 1)];
        if (whole < 0.06) continue;
        cells.push([dx, dy, Math.ceil(255 * whole * mark.opacity), Math.round(256 * (1 - body / whole))]);
      }
    }
    const [dx, dy, alpha, outline] = [0, 1, 2, 3].map((at) => Int32Array.from(cells, (cell) => cell[at]));
    return { dx, dy, alpha, outline };
  });
  return { margin, sprites };
}

// The outlines of the shapes with corners, for a radius of 1. Each covers about as much as the disc.

const turned = (corners: Point[], turns: number): Point[] => {
  const [cos, sin] = [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)];
  return corners.map(([x, y]) => [x * cos - y * sin, x * sin + y * cos]);
};
const box = (x: number, y: number): Point[] => rectangle([-x, -y], [x, y]);
/** Four arms, each the end of a box and the corner that leads to it. */
const plus = (half: number): Point[] =>
  [0, 0.25, 0.5, 0.75].flatMap((turns) => turned([[half, -half], ...box(1.2, half).slice(1, 3)], turns));
const TRIANGLE: Point[] = [
  [0, -1.3],
  [1.2, 0.85],
  [-1.2, 0.85],
];

export const POLYGONS = {
  triangle: TRIANGLE,
  wedge: turned(TRIANGLE, 0.5),
  square: box(0.88, 0.88),
  diamond: turned(box(0.81, 0.81), 0.125),
  bar: box(1.2, 0.42),
  plus: plus(0.36),
  cross: turned(plus(0.24), 0.125),
};

/** Distance from the outline, negative inside. */
export function polygonDistance(corners: Point[], x: number, y: number): number {
  let [least, sign] = [Infinity, 1];
  corners.forEach(([fromX, fromY], at) => {
    const [toX, toY] = corners[(at + 1) % corners.length];
    const [dx, dy] = [toX - fromX, toY - fromY];
    const along = clamp(((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy), 0, 1);
    least = Math.min(least, Math.hypot(x - fromX - along * dx, y - fromY - along * dy));
    if (fromY > y !== toY > y && x < fromX + ((y - fromY) * dx) / dy) sign = -sign;
  });
  return sign * least;
}
