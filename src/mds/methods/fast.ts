// Yang et al. (2006). Parts are embedded recursively. A few rows from each are embedded together, and each part
// is aligned to that configuration on those rows.
import { matrix, rowOf, rowsOf, scratchMatrix, type Matrix } from '../../linalg/matrix';
import { move, procrustes } from '../../linalg/procrustes';
import { withScratch } from '../../linalg/scratch';
import { tilesOf } from '../passes/chunks';
import { listAt } from '../passes/executor';
import { writeAxes } from '../space/axes';
import { rowsAt } from '../space/members';
import { bottomUp, groupsOf, growTree, sizeWithFullSplits, type Part } from './fast-tree';
import type { Method } from './method';
import { embedGroups } from './steps/partitions';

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
    withScratch(() => some.data.set(move(some, motion).data));
  }
}

export const fast: Method = {
  size: { least: 600, perAxis: 30 },
  sizeFor: sizeWithFullSplits,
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
