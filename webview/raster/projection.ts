export type Point = [x: number, y: number];

export interface Size {
  width: number;
  height: number;
}

/**
 * Where rows land on the screen: an offset plus a weighted sum of columns. Two terms make a flat map, three
 * a rotated one, and a blend of two projections an animation. A row with NaN in any term is not drawn.
 */
export interface Projection {
  terms: { values: Float32Array; x: number; y: number }[];
  x: number;
  y: number;
  /** Rows in every term. */
  length: number;
}

export const BLOCK = 1024;

/** Scratch space for one block of projected rows. */
export class Block {
  readonly x = new Float64Array(BLOCK);
  readonly y = new Float64Array(BLOCK);
  /** Filled by `clip`. */
  readonly visible = new Int32Array(BLOCK);
  count = 0;
  start = 0;
  subset?: Uint32Array;

  /** Projects the block that starts at position `start` of `subset`, or of all rows. */
  fill({ terms, x, y, length }: Projection, start: number, subset?: Uint32Array): void {
    const count = Math.min(BLOCK, (subset?.length ?? length) - start);
    this.count = count;
    this.start = start;
    this.subset = subset;
    this.x.fill(x);
    this.y.fill(y);
    for (const term of terms) {
      const values = subset ? gather(term.values, subset, start, count) : term.values;
      const from = subset ? 0 : start;
      if (term.x !== 0 || term.y === 0) addScaled(this.x, values, from, count, term.x);
      if (term.y !== 0) addScaled(this.y, values, from, count, term.y);
    }
  }

  /** Lists in `visible` the points within `margin` of an area, and returns their number. */
  clip(width: number, height: number, margin = 0): number {
    const [columns, lines] = [width + 2 * margin, height + 2 * margin];
    return listInside(this.x, this.y, this.count, margin + 1, columns, lines, this.visible);
  }

  rowAt(index: number): number {
    return this.subset ? this.subset[this.start + index] : this.start + index;
  }
}

// The hot loops of the raster are small functions of typed arrays and numbers: V8 makes those twice as fast.
function addScaled(sums: Float64Array, values: Float32Array, from: number, count: number, by: number): void {
  const start = from | 0;
  const end = count | 0;
  const factor = +by;
  for (let i = 0; i < end; i++) sums[i] += values[start + i] * factor;
}

/**
 * Tests sign bits, since in a zoomed view no processor can predict a branch on which points are inside.
 * With `shift` added, pixels count from 1, which leaves NaN outside at 0.
 */
function listInside(
  x: Float64Array,
  y: Float64Array,
  count: number,
  shift: number,
  columns: number,
  lines: number,
  list: Int32Array,
): number {
  let total = 0;
  for (let i = 0; i < count; i++) {
    const column = (x[i] + shift) | 0;
    const line = (y[i] + shift) | 0;
    list[total] = i;
    total += 1 + (((column - 1) | (columns - column) | (line - 1) | (lines - line)) >> 31);
  }
  return total;
}

const gathered = new Float32Array(BLOCK);

function gather(values: Float32Array, rows: Uint32Array, start: number, count: number): Float32Array {
  for (let i = 0; i < count; i++)
    gathered[i] = rows[start + i] < values.length ? values[rows[start + i]] : NaN;
  return gathered;
}

/** Every step fills the same block anew. */
export function* blocksOf(projection: Projection, subset?: Uint32Array): Generator<Block> {
  const block = new Block();
  for (let start = 0; start < (subset?.length ?? projection.length); start += BLOCK) {
    block.fill(projection, start, subset);
    yield block;
  }
}

/** It makes an object for each row, so it suits only thousands of them. */
export function* placesInView(
  projection: Projection,
  { width, height }: Size,
  subset?: Uint32Array,
): Generator<[row: number, at: Point]> {
  for (const block of blocksOf(projection, subset))
    for (const i of block.visible.subarray(0, block.clip(width, height)))
      yield [block.rowAt(i), [block.x[i], block.y[i]]];
}

export function positionOf({ terms, x, y }: Projection, row: number): Point | undefined {
  const point = terms.reduce<Point>(
    ([left, top], term) => [left + term.values[row] * term.x, top + term.values[row] * term.y],
    [x, y],
  );
  return Number.isNaN(point[0] + point[1]) ? undefined : point;
}

export function scaled(projection: Projection, factor: number): Projection {
  return {
    terms: projection.terms.map(({ values, x, y }) => ({ values, x: x * factor, y: y * factor })),
    x: projection.x * factor,
    y: projection.y * factor,
    length: projection.length,
  };
}

/** The positions that are `progress` (0 to 1) of the way from one projection to another. */
export function blend(from: Projection, to: Projection, progress: number): Projection {
  const [a, b] = [scaled(from, 1 - progress), scaled(to, progress)];
  return {
    terms: [...a.terms, ...b.terms],
    x: a.x + b.x,
    y: a.y + b.y,
    length: Math.min(a.length, b.length),
  };
}

/** Freezes where `old` has the rows of `next`. Rows that are new start at their destination. */
export function departure(old: Projection, next: Projection): Projection {
  const [across, down] = [new Float32Array(next.length), new Float32Array(next.length)];
  const keep = (block: Block): void => {
    const { x, y, count } = block;
    for (let i = 0; i < count; i++) {
      const row = block.rowAt(i);
      if (Number.isNaN(x[i] + y[i]) || row >= next.length) continue;
      across[row] = x[i];
      down[row] = y[i];
    }
  };
  for (const projection of [next, old]) for (const block of blocksOf(projection)) keep(block);
  const terms = [
    { values: across, x: 1, y: 0 },
    { values: down, x: 0, y: 1 },
  ];
  return { terms, x: 0, y: 0, length: next.length };
}
