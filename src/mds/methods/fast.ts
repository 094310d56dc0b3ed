// Yang et al. (2006). Parts are embedded recursively. A few rows from each are embedded together, and each part
// is aligned to that configuration on those rows.
import { matrix, rowOf, rowsOf, scratchMatrix, type Matrix } from '../../linalg/matrix';
import { move, procrustes } from '../../linalg/procrustes';
import { copyValues, withScratch } from '../../linalg/scratch';
import { chunkAt, tilesOf, type RowRange } from '../passes/chunks';
import { listAt, type RowLists } from '../passes/executor';
import { drawRows } from '../passes/random';
import { sharedIndices } from '../passes/shared-arrays';
import { writeAxes } from '../space/axes';
import { rowsAt } from '../space/members';
import type { Method, MethodContext, Shape } from './method';
import { embedGroups, grownSize, shuffledPositions } from './steps/partitions';

const MOVED_ROWS = 1024;

/** Moves the coordinates of the `index`th of some parts, in place, onto its rows in their joint configuration. */
function alignPart(part: Part, coordinates: Matrix, joint: Matrix, index: number): void {
  const links = part.links.length;
  const motion = withScratch(() => {
    const linked = scratchMatrix(links, coordinates.columns);
    part.links.forEach((place, i) => rowOf(linked, i).set(rowOf(coordinates, place - part.start)));
    return procrustes(linked, rowsOf(joint, index * links, (index + 1) * links));
  });
  for (const { start, count } of tilesOf({ start: 0, count: part.count }, MOVED_ROWS)) {
    const some = rowsOf(coordinates, start, start + count);
    withScratch(() => copyValues(move(some, motion).data, some.data));
  }
}

export const fast: Method = {
  size: { least: 600, perAxis: 30 },
  sizeFor: (least, shape) => sizeWithFullSplits(grownSize(least, shape), shape),
  mostLinks: (size) => Math.floor(size / 2),
  async embed(mds) {
    const { order, root } = growTree(mds);
    // The root's configuration comes first, so that each of its parts can be shown as soon as it is whole.
    const parts = [root, ...root.children.flatMap(bottomUp)];
    const groups = groupsOf(order, parts);
    const linksOnly = Uint8Array.from(parts, ({ children }) => +(children.length > 0));
    let top: Matrix;

    // Only the root's current part is held, in the shuffled order.
    let current = 0;
    const held = matrix(Math.ceil(root.count / root.children.length), mds.dims);
    const coordinatesOf = ({ start, count }: Part): Matrix => {
      const first = start - root.children[current].start;
      return rowsOf(held, first, first + count);
    };

    const estimate = await embedGroups(mds, { groups, linksOnly }, (index, { coordinates }) => {
      const part = parts[index];
      if (part === root) return void (top = coordinates!);
      if (part.children.length === 0) coordinatesOf(part).data.set(coordinates!.data);
      part.children.forEach((child, i) => alignPart(child, coordinatesOf(child), coordinates!, i));
      if (part !== root.children[current]) return;
      alignPart(part, coordinatesOf(part), top, current);
      const positions = order.subarray(part.start, part.start + part.count);
      writeAxes(mds.axes, rowsAt(mds.space.spec, positions), coordinatesOf(part));
      mds.placed(positions);
      current++;
    });

    const leaves = parts.filter(({ children }) => children.length === 0);
    const starts = Uint32Array.from([...leaves.map(({ start }) => start), order.length]);
    return { ...estimate, sample: listAt(groups, 0).slice(), partitions: { rows: order, starts } };
  },
};

/** A stretch of the shuffled rows. A part without children is a leaf, small enough for classical MDS. */
export interface Part extends RowRange {
  children: Part[];
  /** The places in the shuffled order of the rows that align this part with its siblings, ascending. */
  links: Uint32Array;
}

export interface PartTree {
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
function sizeWithFullSplits(least: number, { size: all, links }: Shape & { links: number }): number {
  const isFull = (rows: number, size: number): boolean => {
    const parts = partsOf(rows, size, links);
    return rows <= size || (parts >= FEWEST_PARTS && isFull(Math.ceil(rows / parts), size));
  };
  for (let size = least; size <= FEWEST_PARTS * least; size++) if (isFull(all, size)) return size;
  return least;
}

export function growTree(mds: MethodContext): PartTree {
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
function bottomUp(part: Part): Part[] {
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
