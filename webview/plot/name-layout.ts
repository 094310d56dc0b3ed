// Finds room on the map for the names of rows.
import type { Size } from '../camera';
import { byScatter } from '../numbers';
import { forEachBlock, positionOf, type Point, type Projection } from '../raster/projection';
import { LABEL_HEIGHT, textWidth } from './label-layout';

const CELL = 6;
/** From a point's center to its name. */
const GAP = 7;
const MOST_COVERED = 1;
/** A name could belong to any of more points than this in one cell. */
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
const widthOf = (text: string): number => 0.85 * textWidth(text) + 2 * (text.match(/[A-Z]/g)?.length ?? 0);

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
      Math.abs(other.center[0] - x) >= half + Math.max(widthOf(other.text), textWidth(other.text)) / 2 + 4,
  );
}

/** How many points lie where, from one pass over the rows. */
export class Crowd {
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
    forEachBlock(
      projection,
      (block) => {
        const { x, y, visible } = block;
        const count = block.clip(size.width, size.height);
        for (let at = 0; at < count; at++) {
          const i = visible[at];
          const cell = ((y[i] / CELL) | 0) * columns + ((x[i] / CELL) | 0);
          if (counts[cell]++ === 0) rows[cell] = block.rowAt(i);
        }
        this.inView += count;
      },
      subset,
    );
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
    let sum = 0;
    for (let line = cell(y - 5); line <= cell(y + 5); line++) {
      for (let column = cell(x - half); column <= cell(x + half); column++)
        sum += this.counts[line * this.columns + column];
    }
    return sum;
  }
}
