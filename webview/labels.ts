// Finds room on the map for names and pictures.
import { greatest, group, least, median, sum } from 'd3-array';
import type { Size } from './camera';
import { hasPoint, type Cloud, type CloudAxis } from './cloud';
import type { Coloring } from './coloring';
import { byScatter, clamp, scatteredSample } from './numbers';
import { blocksOf, placesInView, positionOf, type Point, type Projection } from './raster/projection';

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
  return sum(text, (letter) => (letter > '\u2e7f' ? 12 : /[\p{Lu}\d+mw%@]/u.test(letter) ? 9.5 : 7));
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

/** A label near an edge is held by its outer end, so that it stays whole even if it is wider than guessed. */
export function anchorOf(
  { text, center: [x] }: Label,
  { width }: Size,
): { x: number; 'text-anchor': string } {
  const guess = textWidth(text);
  const side = x < guess ? -1 : x > width - guess ? 1 : 0;
  return { x: x + (side * guess) / 2, 'text-anchor': ['start', 'middle', 'end'][side + 1] };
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
    const [[x, y], picture] = [item.center, item.picture ?? 0];
    const center = (picture ? AROUND : LINES)
      .map(([across, down]): Point => [x + across * picture, y + down * (LABEL_HEIGHT + picture)])
      .find((at) => boxesOf(item, at).every(isFree));
    if (!center) continue;
    kept.push({ ...item, center });
    taken.push(...boxesOf(item, center));
  }
  return kept;
}

// The names of rows.

const CELL = 6;
/** From a point's center to its name. */
const GAP = 7;
/** Points that a name may hide. */
const MOST_COVERED = 1;
/** With more points in a cell, a reader could not tell which one a name belongs to. */
const MOST_IN_CELL = 2;
/** Above or below its row, a wider name would seem to belong to others. */
const WIDEST_CENTERED = 90;
/** The buttons in the bottom right corner. */
const TOOLS: Size = { width: 84, height: 38 };
const MOST_CANDIDATES = 300;
const MOST_NAMES = 80;
/** The share of the map that names may take. */
const MOST_INK = 0.09;
const SHORT_NAME = 'name';
const SIDES: Point[] = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
];

export interface Label {
  text: string;
  center: Point;
}

export interface RowName {
  row: number;
  text: string;
  /** The direction from the row to its name. */
  side: Point;
}

/** Row names are set smaller than the text that `textWidth` is for. */
const widthOf = (text: string): number => 0.85 * textWidth(text);

export function labelAt([x, y]: Point, text: string, [across, down]: Point): Label {
  return { text, center: [x + across * (GAP + widthOf(text) / 2), y + down * (GAP + LABEL_HEIGHT / 2 - 2)] };
}

export function isClear({ text, center: [x, y] }: Label, others: Label[], { width, height }: Size): boolean {
  const half = widthOf(text) / 2;
  if (x < half || x > width - half || y < LABEL_HEIGHT / 2 || y > height - LABEL_HEIGHT / 2) return false;
  if (x + half > width - TOOLS.width && y + LABEL_HEIGHT / 2 > height - TOOLS.height) return false;
  return others.every(
    (other) =>
      Math.abs(other.center[1] - y) >= LABEL_HEIGHT ||
      Math.abs(other.center[0] - x) >= half + textWidth(other.text) / 2 + 4,
  );
}

/** How many points lie where, from one pass over the rows. */
export class PointGrid {
  private readonly columns: number;
  private readonly counts: Uint32Array;
  /** One row of each cell. */
  private readonly rows: Uint32Array;
  inView = 0;

  constructor(
    private readonly projection: Projection,
    private readonly size: Size,
    subset?: Uint32Array,
  ) {
    const columns = (this.columns = Math.floor(size.width / CELL) + 1);
    const counts = (this.counts = new Uint32Array(columns * (Math.floor(size.height / CELL) + 1)));
    const rows = (this.rows = new Uint32Array(counts.length));
    for (const block of blocksOf(projection, subset)) {
      const { x, y, visible } = block;
      const count = block.clip(size.width, size.height);
      for (let at = 0; at < count; at++) {
        const i = visible[at];
        const cell = ((y[i] / CELL) | 0) * columns + ((x[i] / CELL) | 0);
        if (counts[cell]++ === 0) rows[cell] = block.rowAt(i);
      }
      this.inView += count;
    }
  }

  /** Rows with some room beside them. Those `written` already come first, so that names stay while zooming. */
  candidates(written: number[]): number[] {
    const lone = this.rows.filter((_, cell) => this.counts[cell] > 0 && this.counts[cell] <= MOST_IN_CELL);
    const found = new Set<number>();
    for (const row of [...written, ...lone.sort(byScatter)]) {
      if (this.sideFor(row, SHORT_NAME, []) && found.add(row).size === MOST_CANDIDATES) break;
    }
    return [...found];
  }

  /** Earlier rows first, each on the side where its name covers the fewest points. */
  place(rows: number[], texts: string[]): RowName[] {
    const names: RowName[] = [];
    const labels: Label[] = [];
    let ink = MOST_INK * this.size.width * this.size.height;
    for (const [at, row] of rows.entries()) {
      const text = texts[at];
      const side = text && this.sideFor(row, text, labels);
      if (!side) continue;
      names.push({ row, text, side });
      labels.push(labelAt(positionOf(this.projection, row)!, text, side));
      ink -= widthOf(text) * LABEL_HEIGHT;
      if (ink <= 0 || names.length === MOST_NAMES) break;
    }
    return names;
  }

  private sideFor(row: number, text: string, others: Label[]): Point | undefined {
    const at = positionOf(this.projection, row);
    if (!at || at[0] < 0 || at[1] < 0 || at[0] > this.size.width || at[1] > this.size.height)
      return undefined;
    let best: Point | undefined;
    let fewest = MOST_COVERED + 1;
    for (const side of SIDES) {
      if (side[0] === 0 && widthOf(text) > WIDEST_CENTERED) break;
      const label = labelAt(at, text, side);
      const covered = isClear(label, others, this.size) ? this.coveredBy(label) : Infinity;
      if (covered < fewest) [best, fewest] = [side, covered];
    }
    return best;
  }

  private coveredBy({ text, center: [x, y] }: Label): number {
    const half = widthOf(text) / 2;
    const cell = (position: number): number => Math.floor(position / CELL);
    let covered = 0;
    for (let line = cell(y - 5); line <= cell(y + 5); line++) {
      for (let column = cell(x - half); column <= cell(x + half); column++)
        covered += this.counts[line * this.columns + column];
    }
    return covered;
  }
}

// The pictures of rows.

export const PICTURE_SIDE = 34;
/** With more rows in view, the map is about its shape, which pictures would hide. */
const MOST_IN_VIEW = 1500;
const MOST_PICTURES = 150;
/** From one picture's center to the next. */
const SPACING = PICTURE_SIDE + 12;

export interface PlacedPicture {
  row: number;
  at: Point;
}

export const areApart = (a: Point, b: Point): boolean =>
  Math.max(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1])) >= PICTURE_SIDE + 3;

/** Rows whose pictures lie apart. Those `drawn` already come first, so that pictures stay while zooming. */
export function picturedRows(
  projection: Projection,
  size: Size,
  drawn: number[],
  subset?: Uint32Array,
): number[] {
  const places = new Map<number, Point>();
  for (const [row, at] of placesInView(projection, size, subset))
    if (places.set(row, at).size > MOST_IN_VIEW) return [];
  const chosen = new Map<number, Point>();
  for (const row of [...drawn, ...[...places.keys()].sort(byScatter)]) {
    const at = places.get(row);
    const isNear = ([x, y]: Point): boolean =>
      Math.abs(x - at![0]) < SPACING && Math.abs(y - at![1]) < SPACING;
    if (at && ![...chosen.values()].some(isNear) && chosen.set(row, at).size === MOST_PICTURES) break;
  }
  return [...chosen.keys()];
}

// The names of categories.

const SAMPLE = 12_000;
const MOST_CATEGORIES = 64;
const NEAR_ANCHOR = 40;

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
  const members = group(sample, (row) => codes[row]);
  return groups
    .filter(({ code, missing }) => !missing && members.has(code))
    .sort((a, b) => members.get(b.code)!.length - members.get(a.code)!.length)
    .slice(0, MOST_CATEGORIES)
    .map(({ code, name }) => ({ code, name, ...thickOf(cloud, members.get(code)!) }));
}

/** The central row, and some of those `around` it. */
function thickOf({ axes }: Cloud, rows: number[]): { row: number; around: number[] } {
  const distance = (row: number, to: number[]): number =>
    axes.reduce((total, { values }, axis) => total + (values[row] - to[axis]) ** 2, 0);
  const step = (row: number, { values, unit, min, max }: CloudAxis): number =>
    Math.floor((6 * (values[row] * unit - min)) / (max - min || 1));
  const cells = group(rows, (row) => axes.reduce((cell, axis) => cell * 7 + step(row, axis), 0));
  // From the fullest cell of a coarse grid, climb toward the middle of the nearer half of the rows.
  let near = greatest(cells.values(), (inCell) => inCell.length)!;
  const middle = (): number[] => axes.map(({ values }) => median(near, (row) => values[row])!);
  for (let round = 0; round < 2; round++) {
    const center = middle();
    const radius = median(rows, (row) => distance(row, center))!;
    near = rows.filter((row) => distance(row, center) <= radius);
  }
  const center = middle();
  const around = Array.from(scatteredSample(near.length, NEAR_ANCHOR), (at) => near[at]);
  return { row: least(near, (row: number) => distance(row, center))!, around };
}
