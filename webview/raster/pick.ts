// A plain scan of a million rows takes a few milliseconds. Unlike an index it costs nothing to keep up
// while rows stream in or the view rotates.
import { cumsum } from 'd3-array';
import { blocksOf, type Block, type Point, type Projection } from './projection';

export function nearestRow(
  projection: Projection,
  [atX, atY]: Point,
  within: number,
  among?: Uint32Array,
): number | undefined {
  let [row, least] = [-1, within ** 2];
  for (const block of blocksOf(projection, among)) {
    const at = nearestIn(block.x, block.y, block.count, atX, atY, least);
    if (at < 0) continue;
    row = block.rowAt(at);
    least = (block.x[at] - atX) ** 2 + (block.y[at] - atY) ** 2;
  }
  return row < 0 ? undefined : row;
}

function nearestIn(
  x: Float64Array,
  y: Float64Array,
  count: number,
  atX: number,
  atY: number,
  limit: number,
): number {
  let nearest = -1;
  let least = +limit;
  for (let i = 0; i < count; i++) {
    const squared = (x[i] - atX) * (x[i] - atX) + (y[i] - atY) * (y[i] - atY);
    if (squared < least) {
      least = squared;
      nearest = i;
    }
  }
  return nearest;
}

/** The rows inside a polygon by the even-odd rule, ascending. */
export function rowsInside(projection: Projection, polygon: Point[], among?: Uint32Array): Uint32Array {
  const bands = bandsOf(polygon);
  const found = new Uint32Array(projection.length);
  let total = 0;
  for (const block of blocksOf(projection, among)) total = collect(block, bands, found, total);
  const positions = found.slice(0, total);
  return among ? positions.map((at) => among[at]) : positions;
}

/** A polygon's edges by line of pixels, so that a row is tested only against the few that cross its line. */
interface Bands {
  top: number;
  bottom: number;
  /** Where each line's edges start. */
  starts: Int32Array;
  /** Four numbers per edge: x and y of its start, y of its end, and its run per rise. */
  edges: Float64Array;
}

function bandsOf(polygon: Point[]): Bands {
  const top = Math.floor(Math.min(...polygon.map(([, y]) => y)));
  const bottom = Math.floor(Math.max(...polygon.map(([, y]) => y))) + 1;
  const lines: number[][] = Array.from({ length: bottom - top }, () => []);
  polygon.forEach(([x0, y0], at) => {
    const [x1, y1] = polygon[(at + 1) % polygon.length];
    if (y0 === y1) return;
    for (let line = Math.floor(Math.min(y0, y1)); line <= Math.max(y0, y1); line++) {
      lines[line - top].push(x0, y0, y1, (x1 - x0) / (y1 - y0));
    }
  });
  const starts = Int32Array.from(cumsum([0, ...lines.map(({ length }) => length)]));
  return { top, bottom, starts, edges: Float64Array.from(lines.flat()) };
}

function collect(
  { x, y, start, count }: Block,
  { top, bottom, starts, edges }: Bands,
  found: Uint32Array,
  from: number,
): number {
  let total = from;
  for (let i = 0; i < count; i++) {
    const across = x[i];
    const down = y[i];
    if (!(down >= top && down < bottom)) continue;
    const line = (down - top) | 0;
    let inside = 0;
    for (let e = starts[line]; e < starts[line + 1]; e += 4) {
      const crosses = +(edges[e + 1] > down) ^ +(edges[e + 2] > down);
      inside ^= crosses & +(across < edges[e] + (down - edges[e + 1]) * edges[e + 3]);
    }
    found[total] = start + i;
    total += inside;
  }
  return total;
}

export function rectangle([x0, y0]: Point, [x1, y1]: Point): Point[] {
  return [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ];
}
