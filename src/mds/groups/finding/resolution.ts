// At a fixed resolution, modularity cuts a cluster into more pieces the more rows it has. So the data choose it:
// as the resolution is halved, pieces of a cluster go on merging, and whole clusters do not.
import { leiden, type LeidenSettings } from './leiden';
import { sumOf, type Network } from './network';

/** A halving that divides the number of groups by less than this has met whole clusters. */
const STABLE = 1.3;
/** Merging has stopped short if it slows by this factor for each halving that it took to get there. */
const ABRUPT = 1.2;
/** Halvings that may pass between a readable number of groups and such a stop. */
const LOOK_AHEAD = 3;
const MOST_HALVINGS = 20;
/** So many steps of detail double the resolution. */
const DOUBLING = 12.5;

/** The most groups to show where none stand out. */
const readableAmong = (rows: number): number => Math.max(5, Math.min(20, 1.2 * Math.cbrt(rows)));

/** The number of groups, with the small ones counting little. */
function effectiveCount({ strengths }: Network): number {
  const total = sumOf(strengths);
  return Math.exp(-sumOf(strengths.map((strength) => (strength / total) * Math.log(strength / total))));
}

/** `groups` has a node for each community at resolution 1, which is the most that is chosen. */
export async function naturalResolution(
  groups: Network,
  rows: number,
  search: Omit<LeidenSettings, 'resolution'>,
): Promise<number> {
  if (groups.size === 1) return 1;
  const counts = [effectiveCount(groups)];
  const lookTo = async (halvings: number): Promise<void> => {
    while (counts.length <= halvings) {
      const { network } = await leiden(groups, { ...search, resolution: 2 ** -counts.length });
      counts.push(effectiveCount(network));
    }
  };
  const drop = (halvings: number): number => counts[halvings] / counts[halvings + 1];
  const readable = readableAmong(rows);
  let halvings = 0;
  for (; halvings < MOST_HALVINGS; halvings++) {
    await lookTo(halvings + 1);
    if (drop(halvings) < STABLE) return 2 ** -halvings;
    if (counts[halvings] <= readable || counts[halvings + 1] < readable / 3) break;
  }
  await lookTo(halvings + LOOK_AHEAD + 1);
  for (let more = halvings + 1; more <= halvings + LOOK_AHEAD; more++)
    if (
      counts[more] > STABLE &&
      drop(more) < STABLE &&
      drop(more - 1) > ABRUPT ** (more - halvings) * drop(more)
    )
      return 2 ** -more;
  return 2 ** -halvings;
}

/** `steps` is the detail asked for, less the default. */
export function resolutionAt(natural: number, steps: number): number {
  return natural * 2 ** (steps / DOUBLING);
}
