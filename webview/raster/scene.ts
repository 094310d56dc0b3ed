import { sum } from 'd3-array';
import { rgb } from 'd3-color';
import { clamp, scatteredSample } from '../numbers';
import { blocksOf, type Block, type Projection } from './projection';

/** The last is for all further categories. Rings, diamonds and crosses have meanings of their own. */
export const CATEGORY_SHAPES = ['disc', 'triangle', 'square', 'plus', 'wedge', 'bar'] as const;
export type Shape = (typeof CATEGORY_SHAPES)[number] | 'ring' | 'diamond' | 'cross';

export interface Layer {
  projection: Projection;
  /** Only these rows. */
  rows?: Uint32Array;
  shape: Shape;
  color: number;
  /** A color per row, in place of `color`. */
  colors?: Int32Array;
  /** Per row, a place in CATEGORY_SHAPES, in place of `shape`. */
  shapes?: Uint8Array;
  /** Drawn faintly, as the ground of another layer. */
  faint?: boolean;
  /** Some rows of the layer before it once more, in their order, so that the last lie on top. */
  raised?: boolean;
  /** Its rows are not the table's, so it takes no part in animations. */
  foreign?: boolean;
}

/** Everything that decides a picture. Lengths are CSS pixels; the first layer holds every row. */
export interface Scene {
  width: number;
  height: number;
  layers: Layer[];
  pointScale: number;
  background: number;
  /** What the densest places tend to: white on a dark ground, black on a light one. */
  peak: number;
}

/** Where one layer is gathered, block by block, before it is laid over the picture. */
export interface Surface {
  add(block: Block, colors: Int32Array): void;
  paint(picture: Int32Array): void;
}

export interface Mark {
  radius: number;
  opacity: number;
}

/** Discs smaller than this overlap so much that counting them per pixel shows more. */
export const SMALLEST_RADIUS = 0.95;

const RAISED_RADIUS = 1.1;

export function sizeOf({ rows, projection }: Layer): number {
  return rows?.length ?? projection.length;
}

const GRID = 24;

/** Marks the cells of a grid that the block's points lie in, and returns the number of those in view. */
function cover(block: Block, width: number, height: number, covered: Uint8Array): number {
  const { x, y, visible } = block;
  const count = block.clip(width, height);
  for (let at = 0; at < count; at++) {
    const i = visible[at];
    covered[Math.floor((GRID * y[i]) / height) * GRID + Math.floor((GRID * x[i]) / width)] = 1;
  }
  return count;
}

/** The rows in view and the area they cover, from a sample: it is needed before the first point is drawn. */
export function coverage(layer: Layer, { width, height }: Scene): { rows: number; area: number } {
  const positions = scatteredSample(sizeOf(layer), 4096);
  const sample = layer.rows ? positions.map((at) => layer.rows![at]) : positions;
  const covered = new Uint8Array(GRID ** 2);
  let inside = 0;
  for (const block of blocksOf(layer.projection, sample)) inside += cover(block, width, height, covered);
  const rows = (inside * sizeOf(layer)) / Math.max(1, sample.length);
  return { rows, area: (sum(covered) * width * height) / GRID ** 2 };
}

/** Points grow with the room that each has, which also bounds the work of drawing them. */
export function markOf(layer: Layer, scene: Scene): Mark {
  const { rows, area } = coverage(layer, scene);
  const whole = scene.width * scene.height;
  // Some thousand points may as well overlap: they are easier to see and to hit when large.
  const room = Math.max(area, whole * Math.min(1, 3000 / rows)) / Math.max(1, rows);
  const natural = 0.68 * room ** 0.25;
  if (layer.shape === 'ring') {
    const around = markOf(scene.layers[0], scene).radius + 2;
    return { radius: Math.max(around, Math.min(natural, 3.6)), opacity: 1 };
  }
  if (layer.shape !== 'disc') return { radius: clamp(natural * 1.1, 1.5, 5), opacity: 1 };
  // A few raised rows must show, but must not look like many.
  const largest = layer.raised
    ? Math.max(
        RAISED_RADIUS,
        markOf(scene.layers[scene.layers.indexOf(layer) - 1], scene).radius / scene.pointScale,
      )
    : clamp(Math.sqrt(whole) / 130, 2.5, 4.5);
  const usual = Math.min(natural, largest);
  // Smaller shapes all look like discs.
  const radius = layer.shapes ? Math.max(3.2, 1.15 * usual) : usual;
  const opacity = clamp(0.42 + 0.16 * radius, 0.55, 0.9);
  return { radius: radius * scene.pointScale, opacity: layer.faint ? opacity * 0.3 : opacity };
}

// A pixel is 0xAABBGGRR, which is how ImageData's bytes read on a little-endian machine.

export function pack(color: string): number {
  const { r, g, b } = rgb(color).clamp();
  return r | (g << 8) | (b << 16);
}

export function unpack(pixel: number): string {
  return rgb(pixel & 255, (pixel >> 8) & 255, (pixel >> 16) & 255).formatHex();
}

/** All four channels, `amount` 256ths of the way from `from` to `to`. */
export function mix(from: number, to: number, amount: number): number {
  const rest = 256 - amount;
  const even = (Math.imul(from & 0xff00ff, rest) + Math.imul(to & 0xff00ff, amount)) >>> 8;
  const odd = Math.imul((from >>> 8) & 0xff00ff, rest) + Math.imul((to >>> 8) & 0xff00ff, amount);
  return (even & 0xff00ff) | (odd & 0xff00ff00);
}

/** Lays `color` with `alpha` (1 to 255) over a pixel. Neither is premultiplied. */
export function over(pixel: number, color: number, alpha: number): number {
  const below = pixel >>> 24;
  if (below === 0) return color | (alpha << 24);
  const total = alpha + ((below * (255 - alpha) * 257 + 32768) >> 16);
  return (mix(pixel, color, ((alpha << 8) / total) | 0) & 0xffffff) | (total << 24);
}
