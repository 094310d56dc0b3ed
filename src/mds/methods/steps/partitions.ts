// Classical MDS of many scattered groups of rows, for the methods that stitch such pieces together.
import { rowsOf, type Matrix } from '../../../linalg/matrix';
import { move, procrustes } from '../../../linalg/procrustes';
import { withScratch } from '../../../linalg/scratch';
import { doubleCenter } from '../../../linalg/rows';
import { measuredSparsely } from '../../space/ruler';
import { classicalMds, fromInnerProducts, squaresAmong, type Configuration } from '../../classical';
import { listAt, type RowLists, type Task } from '../../passes/executor';
import { shuffle } from '../../passes/random';
import { sharedIndices } from '../../passes/shared-arrays';
import { addPresentValues, emptyStats, type ColumnStats } from '../../prepare/column-stats';
import { writeAxes, writeAxis } from '../../space/axes';
import { rowsAt } from '../../space/members';
import { openSpace } from '../../space/open-space';
import type { Space, SpaceSpec, SparseView } from '../../space/space';
import type { Estimate, MethodContext, Shape } from '../method';
import { eccentricityOf, sparseEccentricity } from './place-all';

/** A batch of groups is one task, and one bucket when the rows are on disk. */
const BATCH_VALUES = 2 ** 21;
const FEWEST_BATCHES = 100;

/** Partitions grow until there are this few, or until one leaves the cache. */
const GROWN = { partitions: 250, values: 2 ** 18, rows: 4000, columns: 200 };

/**
 * With a shortcut, the eigenproblem of narrow rows is as small for many rows as for few. Larger partitions are then
 * both quicker and closer to exact.
 */
export function grownSize(least: number, { size, width, shortcut }: Shape): number {
  if (!shortcut || width > GROWN.columns) return least;
  const most = Math.min(size / GROWN.partitions, GROWN.values / width, GROWN.rows);
  return Math.max(least, 100 * Math.floor(most / 100));
}

/** Whether a group is solved by its rows' distances, which never fills them out. Narrow rows are cheaper filled. */
export const embeddedSparsely = (space: Space): SparseView | undefined =>
  space.shortcut && space.width <= GROWN.columns ? undefined : measuredSparsely(space);

/** They come loaded too, since rows on disk are slow to gather for every group. */
type Connecting = { positions: Uint32Array; rows?: Matrix };

export interface Grouping {
  /** Positions, in shared memory. */
  groups: RowLists;
  /**
   * Rows that join every group. Each group is then moved so that they lie closest to `target`, and written to
   * the axes. Without them, a group's coordinates are handed back.
   */
  connecting?: Connecting & { target: Matrix };
  /** 1 for each group that only ties others together, and so does not count as a partition. */
  linksOnly?: Uint8Array;
}

export interface GroupResult {
  /** On the variance scale. */
  eigenvalues: Float64Array;
  total: number;
  coordinates?: Matrix;
}

interface Context extends Grouping, Pick<MethodContext, 'axes' | 'eccentricity' | 'spread'> {
  spec: SpaceSpec;
  /** The first group of each batch. */
  batches: Uint32Array;
}

/** All positions but `except`, in random order, in shared memory. */
export function shuffledPositions({ space, random }: MethodContext, except?: Uint32Array): Uint32Array {
  const skipped = except?.slice().sort() ?? [];
  const positions = sharedIndices(space.size - skipped.length);
  for (let position = 0, passed = 0; position < space.size; position++) {
    if (passed < skipped.length && position === skipped[passed]) passed++;
    else positions[position - passed] = position;
  }
  shuffle(random, positions);
  return positions;
}

/** Classical MDS of some rows, followed by the connecting ones. `around` is their eccentricity. */
export function embedGroup(
  space: Space,
  positions: Uint32Array,
  dims: number,
  { connecting, spread }: { connecting?: Connecting; spread?: MethodContext['spread'] },
): Omit<Configuration, 'means'> & { around: Float64Array } {
  const sparse = embeddedSparsely(space);
  if (sparse) {
    const all = Uint32Array.from([...positions, ...(connecting?.positions ?? [])]);
    const q = squaresAmong(space, all);
    const means = doubleCenter(q, -0.5);
    return {
      ...fromInnerProducts(q, dims),
      around: spread ? sparseEccentricity(sparse.load(positions), spread) : means,
    };
  }
  const rows = space.load(positions, connecting?.rows);
  const around = spread && eccentricityOf(space, rows, spread);
  const configuration = classicalMds(space, rows, dims);
  return { ...configuration, around: around ?? configuration.means };
}

export const groupTask: Task<Context, GroupResult[]> = {
  name: 'groups',
  run(source, { spec, axes, eccentricity, spread, batches, groups, connecting, linksOnly }, batch) {
    const space = openSpace(source, spec);
    return Array.from({ length: batches[batch + 1] - batches[batch] }, (_, offset) =>
      withScratch(() => {
        const index = batches[batch] + offset;
        const positions = listAt(groups, index);
        const { coordinates, eigenvalues, trace, around } = embedGroup(space, positions, axes.length, {
          connecting,
          spread,
        });
        if (!linksOnly?.[index]) writeAxis(eccentricity, positions, around);
        const result = {
          eigenvalues: eigenvalues.map((value) => value / coordinates.rows),
          total: trace / coordinates.rows,
        };
        if (!connecting) return { ...result, coordinates };
        const motion = procrustes(rowsOf(coordinates, positions.length), connecting.target);
        writeAxes(axes, rowsAt(spec, positions), move(coordinates, motion));
        return result;
      }),
    );
  },
};

/** Embeds the groups on the workers, and reports the running mean and spread of the partitions' eigenvalues. */
export async function embedGroups(
  mds: MethodContext,
  grouping: Grouping,
  onGroup: (index: number, result: GroupResult) => void,
): Promise<Estimate> {
  const { space, axes, eccentricity, spread } = mds;
  const { rows, starts } = grouping.groups;
  const batchRows = Math.min(
    BATCH_VALUES / (measuredSparsely(space)?.entries ?? mds.executor.source.columns),
    rows.length / FEWEST_BATCHES,
  );
  const firsts = [0];
  for (let index = 1; index < starts.length; index++) {
    if (index === starts.length - 1 || starts[index] - starts[firsts.at(-1)!] >= batchRows)
      firsts.push(index);
  }
  const batches = Uint32Array.from(firsts);
  const partitions = starts.length - 1 - (grouping.linksOnly?.reduce((sum, flag) => sum + flag, 0) ?? 0);
  const average = new RunningEstimate(axes.length);
  const advance = mds.step('Embedding partitions', 0.95);
  await mds.executor.run({
    task: groupTask,
    context: { ...grouping, spec: space.spec, axes, eccentricity, spread, batches },
    count: batches.length - 1,
    gathers: {
      rows: rowsAt(space.spec, rows),
      starts: batches.map((index) => starts[index]),
    },
    onResult(results, batch) {
      results.forEach(
        (result, offset) => grouping.linksOnly?.[batches[batch] + offset] || average.add(result),
      );
      if (average.count > 0) mds.estimated(average.estimate());
      results.forEach((result, offset) => onGroup(batches[batch] + offset, result));
      advance(average.count, partitions, true);
    },
  });
  return average.estimate();
}

/** The mean and the standard deviation of the partitions' eigenvalues so far. */
class RunningEstimate {
  private readonly stats: ColumnStats;
  private totals = 0;
  count = 0;

  constructor(dims: number) {
    this.stats = emptyStats(dims);
  }

  add({ eigenvalues, total }: Estimate): void {
    addPresentValues(this.stats, eigenvalues);
    this.totals += total;
    this.count++;
  }

  estimate(): Estimate {
    return {
      eigenvalues: this.stats.mean.slice(),
      spread: this.stats.squares.map((squares) => Math.sqrt(squares / Math.max(1, this.count - 1))),
      total: this.totals / this.count,
    };
  }
}
