// Groups of rows: the communities of the neighbor graph of the original space.
import { checkGroupRows, DEFAULT_DETAIL, REVISIONS, type GroupsSummary } from '../../../contract/follow-ups';
import { placesIn, undirectedEdges } from '../../graph/edges';
import { graphOf, type RowGraphRequest } from '../../graph/row-graph';
import type { Executor, Pause } from '../../passes/executor';
import { allRows, createRandom, STREAMS } from '../../passes/random';
import { rowAt } from '../../space/members';
import type { Space } from '../../space/space';
import { coarsen, leiden, type Communities, type LeidenSettings } from './leiden';
import { modularityOf, networkOf, renumbered, sumOf, type Network } from './network';

/** Copies make a node heavier, so that a few distinct rows with many copies each are a group each. */
const COPIES_THAT_COUNT = 4;
/** So many steps of detail double the resolution. */
const DOUBLING = 12.5;

export interface FoundGroups {
  /** For each row of the table its group from 0, the largest first, or -1 if it is not placed or has no neighbor. */
  codes: Int32Array;
  summary: GroupsSummary;
}

export interface GroupsRequest extends RowGraphRequest {
  detail: number;
  pause: Pause;
}

/** What is the same for every detail. */
interface Survey {
  network: Network;
  /** The network's node for each position in the space. */
  nodes: Uint32Array;
  /** The rows of each node, as far as they count. */
  copies: Uint8Array;
  /** At resolution 1. */
  standard: Communities;
  natural: number;
}

/** Kept for as long as the space is. */
const surveys = new WeakMap<Space, Survey>();

async function survey(executor: Executor, space: Space, request: GroupsRequest): Promise<Survey> {
  const { seed, pause, onProgress } = request;
  const graph = await graphOf(executor, space, request);
  onProgress?.('Finding groups');
  const network = await networkOf(await undirectedEdges(graph, pause), pause);
  const places = placesIn(graph.order);
  const nodes = graph.nodes.map((node) => places[node]);
  const copies = new Uint8Array(graph.size);
  for (const node of nodes) if (copies[node] < COPIES_THAT_COUNT) copies[node]++;
  // A strength of 0 stands for an empty community, so a node without edges gets the least there is.
  copies.forEach((count, node) => (network.strengths[node] = count * network.strengths[node] || 1));
  const search = { random: createRandom(seed, STREAMS.groups), pause };
  const standard = await leiden(network, { ...search, resolution: 1 });
  const natural = await naturalResolution(standard.network, network.size, search);
  return { network, nodes, copies, standard, natural };
}

/** It depends on the survey and the request alone, and not on which details were asked for before. */
async function communitiesAt(
  { network, standard, natural }: Survey,
  { seed, detail, pause }: GroupsRequest,
): Promise<Communities> {
  const resolution = natural * 2 ** ((detail - DEFAULT_DETAIL) / DOUBLING);
  if (resolution === 1) return standard;
  const search = { resolution, random: createRandom(seed, STREAMS.groups), pause };
  return resolution > 1 ? leiden(network, search) : coarsen(network, standard, search);
}

export async function findGroupsIn(
  executor: Executor,
  space: Space,
  request: GroupsRequest,
): Promise<FoundGroups> {
  checkGroupRows(space.size);
  if (!surveys.has(space)) surveys.set(space, await survey(executor, space, request));
  const known = surveys.get(space)!;
  request.onProgress?.('Finding groups');
  const communities = await communitiesAt(known, request);

  // Of two groups of one size, the first is that with the earlier row.
  const { labels, count } = renumbered(known.nodes.map((node) => communities.labels[node]));
  const sizes = new Uint32Array(count);
  for (let position = 0; position < space.size; position++) sizes[labels[position]]++;
  const { starts } = known.network;
  // A row without a link or a copy is a community by itself, which is no group.
  known.nodes.forEach((node, position) => {
    if (starts[node] === starts[node + 1] && known.copies[node] === 1 && space.size > 1)
      sizes[labels[position]] = 0;
  });
  const ranked = allRows(count)
    .filter((label) => sizes[label] > 0)
    .sort((a, b) => sizes[b] - sizes[a] || a - b);
  const ranks = new Int32Array(count).fill(-1);
  ranked.forEach((label, rank) => (ranks[label] = rank));
  const codes = new Int32Array(executor.source.rows).fill(-1);
  for (let position = 0; position < space.size; position++)
    codes[rowAt(space.spec, position)] = ranks[labels[position]];
  return {
    codes,
    summary: {
      detail: request.detail,
      count: ranked.length,
      sizes: Array.from(ranked, (label) => sizes[label]),
      modularity: modularityOf(communities.network, 1),
      ...(request.standIn && { neighborAxes: request.standIn.axes }),
      revision: REVISIONS.groups,
    },
  };
}

// At a fixed resolution, modularity cuts a cluster into more pieces the more rows it has. So the data choose it:
// as the resolution is halved, pieces of a cluster go on merging, and whole clusters do not.

/** A halving that divides the number of groups by less than this has met whole clusters. */
const STABLE = 1.3;
/** Merging has stopped short if it slows by this factor for each halving that it took to get there. */
const ABRUPT = 1.2;
/** Halvings that may pass between a readable number of groups and such a stop. */
const LOOK_AHEAD = 3;
const MOST_HALVINGS = 20;

/** The most groups to show where none stand out. */
const readableAmong = (rows: number): number => Math.max(5, Math.min(20, 1.2 * Math.cbrt(rows)));

/** The number of groups, with the small ones counting little. */
function effectiveCount({ strengths }: Network): number {
  const total = sumOf(strengths);
  return Math.exp(-sumOf(strengths.map((strength) => (strength / total) * Math.log(strength / total))));
}

/** `groups` has a node for each community at resolution 1, which is the most that is chosen. */
async function naturalResolution(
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
