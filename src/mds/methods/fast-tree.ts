// Which rows go together in fast MDS.
import { chunkAt, type RowRange } from '../passes/chunks';
import type { RowLists } from '../passes/executor';
import { drawRows } from '../passes/random';
import { sharedIndices } from '../passes/shared-arrays';
import type { MethodContext, Shape } from './method';
import { shuffledPositions } from './steps/partitions';

/** A stretch of the shuffled rows. A part without children is a leaf, small enough for classical MDS. */
export interface Part extends RowRange {
  children: Part[];
  /** The places in the shuffled order of the rows that align this part with its siblings, ascending. */
  links: Uint32Array;
}

export interface Tree {
  order: Uint32Array;
  root: Part;
}

/** The links of fewer parts are too few to find the axes that all of those parts are turned to. */
const FEWEST_PARTS = 4;

/** At the last level, no more parts than it takes: tiny leaves are what costs accuracy. */
function partsOf(rows: number, size: number, links: number): number {
  return Math.min(Math.floor(size / links), Math.ceil(rows / size));
}

/** The smallest size from `least` on at which no split has too few parts. */
export function sizeWithFullSplits(least: number, { size: all, links }: Shape & { links: number }): number {
  const isFull = (rows: number, size: number): boolean => {
    const parts = partsOf(rows, size, links);
    return rows <= size || (parts >= FEWEST_PARTS && isFull(Math.ceil(rows / parts), size));
  };
  for (let size = least; size <= FEWEST_PARTS * least; size++) if (isFull(all, size)) return size;
  return least;
}

export function growTree(mds: MethodContext): Tree {
  const { size, links, random } = mds;
  const order = shuffledPositions(mds);
  const split = ({ start, count }: RowRange): Part[] => {
    if (count <= size) return [];
    const parts = { rows: count, count: partsOf(count, size, links) };
    return Array.from({ length: parts.count }, (_, index) => {
      const chunk = chunkAt(parts, index);
      const range = { start: start + chunk.start, count: chunk.count };
      const drawn = drawRows(random, range.count, links).map((offset) => range.start + offset);
      return { ...range, links: drawn, children: split(range) };
    });
  };
  const whole = { start: 0, count: order.length };
  return { order, root: { ...whole, links: new Uint32Array(0), children: split(whole) } };
}

/** Children before their parent, and the part itself last. */
export function bottomUp(part: Part): Part[] {
  return [...part.children.flatMap(bottomUp), part];
}

/** What classical MDS runs on for each part: a leaf's own rows, or the links of all its children. */
export function groupsOf(order: Uint32Array, parts: Part[]): RowLists {
  const starts = new Uint32Array(parts.length + 1);
  parts.forEach(({ children, count }, index) => {
    starts[index + 1] =
      starts[index] + (children.length > 0 ? children.length * children[0].links.length : count);
  });
  const rows = sharedIndices(starts[parts.length]);
  parts.forEach(({ children, start, count }, index) => {
    let at = starts[index];
    if (children.length === 0) rows.set(order.subarray(start, start + count), at);
    for (const child of children) for (const place of child.links) rows[at++] = order[place];
  });
  return { rows, starts };
}
