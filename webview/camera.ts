import { clamp } from './numbers';
import type { Point, Projection, Size } from './raster/projection';

export type { Size };

export interface Range {
  min: number;
  max: number;
}

/** The center of the view, and the length that its shorter side spans. Both axes share that one scale. */
export interface Camera {
  x: number;
  y: number;
  span: number;
}

export interface Rotation {
  yaw: number;
  pitch: number;
}

export const DEFAULT_ROTATION: Rotation = { yaw: 0.5, pitch: 0.35 };
const PADDING = 1.08;
/** Beyond this, 32-bit coordinates would show as a grid. */
const MOST_ZOOM = 1e5;
const LEAST_ZOOM = 0.1;

/** Where one unit along each axis leads in the plane of the screen, with y upward. */
export function directions(count: number, { yaw, pitch }: Rotation): Point[] {
  const flat: Point[] = [
    [1, 0],
    [0, 1],
  ];
  if (count < 3) return flat.slice(0, count);
  return [
    [Math.cos(yaw), -Math.sin(yaw) * Math.sin(pitch)],
    [0, Math.cos(pitch)],
    [-Math.sin(yaw), -Math.cos(yaw) * Math.sin(pitch)],
  ];
}

export function rotated({ yaw, pitch }: Rotation, [dx, dy]: Point): Rotation {
  return { yaw: yaw - dx / 150, pitch: clamp(pitch + dy / 150, -Math.PI / 2, Math.PI / 2) };
}

/** The camera that shows every point. In three dimensions it does so at any yaw. */
export function fit(ranges: Range[], { width, height }: Size): Camera {
  const [dx, dy = 0, dz] = ranges.map(({ min, max }) => max - min);
  const side = Math.min(width, height);
  const spanFor = (across: number, down: number): number =>
    Math.max((across * side) / width, (down * side) / height) * PADDING || 1;
  if (ranges.length < 3) {
    const [x, y = 0] = ranges.map(middleOf);
    return { x, y, span: spanFor(dx, dy) };
  }
  const { pitch } = DEFAULT_ROTATION;
  const floor = Math.hypot(dx, dz);
  return { x: 0, y: 0, span: spanFor(floor, dy * Math.cos(pitch) + floor * Math.sin(pitch)) };
}

export function middleOf({ min, max }: Range): number {
  return min / 2 + max / 2;
}

/** A camera on a plot of some size: the one place where coordinates become pixels. */
export class Viewport {
  readonly width: number;
  readonly height: number;
  /** Pixels per unit of the embedding. */
  readonly scale: number;
  private readonly home: Camera;
  private readonly camera: Camera;
  private readonly directions: Point[];
  /** What a three-dimensional view turns around. */
  private readonly pivot: number[];

  constructor(
    readonly ranges: Range[],
    size: Size,
    camera?: Camera,
    rotation = DEFAULT_ROTATION,
  ) {
    this.width = size.width;
    this.height = size.height;
    this.home = fit(ranges, size);
    this.camera = camera ?? this.home;
    this.scale = Math.min(size.width, size.height) / this.camera.span;
    this.directions = directions(ranges.length, rotation);
    this.pivot = ranges.map((range) => (ranges.length < 3 ? 0 : middleOf(range)));
  }

  toScreen(coordinates: number[]): Point {
    const along = (side: 0 | 1): number =>
      this.directions.reduce(
        (sum, way, axis) => sum + way[side] * ((coordinates[axis] ?? 0) - this.pivot[axis]),
        0,
      );
    return [
      this.width / 2 + (along(0) - this.camera.x) * this.scale,
      this.height / 2 - (along(1) - this.camera.y) * this.scale,
    ];
  }

  /** The point of the screen's plane, which in a flat view is a pair of coordinates. */
  toPlane([x, y]: Point): Point {
    return [
      this.camera.x + (x - this.width / 2) / this.scale,
      this.camera.y - (y - this.height / 2) / this.scale,
    ];
  }

  contains([x, y]: Point): boolean {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  project(columns: { values: Float32Array; unit: number }[]): Projection {
    const [x, y] = this.toScreen([]);
    const terms = columns.map(({ values, unit }, axis) => ({
      values,
      x: this.directions[axis][0] * (unit * this.scale),
      y: -this.directions[axis][1] * (unit * this.scale),
    }));
    return { terms, x, y, length: Math.min(...columns.map(({ values }) => values.length)) };
  }

  panned([dx, dy]: Point): Camera {
    return { ...this.camera, x: this.camera.x - dx / this.scale, y: this.camera.y + dy / this.scale };
  }

  /** What lies under `anchor` stays there. */
  zoomed(factor: number, anchor: Point = [this.width / 2, this.height / 2]): Camera {
    const span = clamp(this.camera.span / factor, this.home.span / MOST_ZOOM, this.home.span / LEAST_ZOOM);
    const [x, y] = this.toPlane(anchor);
    const kept = span / this.camera.span;
    return { x: x + (this.camera.x - x) * kept, y: y + (this.camera.y - y) * kept, span };
  }
}

/** A cell's least width, and the width for its height that suits its picture. */
export interface CellShape {
  narrowest: number;
  aspect: number;
}

/** Cells a little wider than high suit most maps, whose first axis is the longest. */
const SMALL_CELL: CellShape = { narrowest: 150, aspect: 1.15 };

/** The number of columns that gives `count` cells the largest pictures. */
export function bestColumns(
  count: number,
  { width, height }: Size,
  { narrowest, aspect }: CellShape = SMALL_CELL,
): number {
  const most = Math.max(1, Math.min(count, Math.floor(width / narrowest)));
  const side = (columns: number): number =>
    Math.min(width / columns / aspect, height / Math.ceil(count / columns));
  let best = most;
  for (let columns = most - 1; columns >= 1; columns--) if (side(columns) > side(best)) best = columns;
  return best;
}
