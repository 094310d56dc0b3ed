// Neighbors attract, and a weak spring holds each row to its place on the MDS map. At first random rows repel,
// which finds the large arrangement. Then all rows repel, as in t-SNE, which sorts out each neighborhood.
import {
  copyValues,
  scratchFloats,
  scratchFloatsOf,
  scratchIndices,
  scratchIndicesOf,
  withScratch,
} from '../../linalg/scratch';
import { wasm } from '../../linalg/wasm';
import { placesIn, undirectedEdges, usualWeight, type Adjacency } from '../graph/edges';
import { graphOf } from '../graph/row-graph';
import { chunkAt, tilesOf, type Chunks } from '../passes/chunks';
import { runChunks, type Task } from '../passes/executor';
import { createRandom, randomBelow, STREAMS } from '../passes/random';
import { sharedFloats } from '../passes/shared-arrays';
import {
  bulkOf,
  bulkRadius,
  copyPoints,
  pointsFrom,
  reinIn,
  seedFlatAxes,
  strideOf,
  tableRows,
  writePoints,
  type LayoutContext,
  type Motion,
} from './motion';

const STEPS = 400;
const RATE = 3;
const MOMENTUM = 0.8;
const REPULSION = 15;
/** The spring's strength when `frame` is a half. */
const ANCHOR = 0.0015;
/** At the start, nine rows in ten lie within this distance of the center. Forces act over about 1. */
const RADIUS = 18;
/** Agrees with linalg/kernels/forces.ts: three axes of the pool of negative samples and its overhang. */
const POOL_FLOATS = 3 * (4096 + 24);
const TILE_ROWS = 1024;
/** Fewer rows than this are not worth a thread. */
const LANE_ROWS = 2000;

/** The repulsion of all rows changes slowly, so one sum of it serves for a few steps. */
const FINISHING = { rate: 1, momentum: 0.9, stepsPerSum: 2 };

/**
 * Texts are linked in small cliques, which the usual repulsion would tear from their topics. Their first two axes
 * show only a few words, whose texts would lie far outside all others.
 */
const FOR_WORDS = { repulsion: 0.25, finishing: 2, reach: 0.25 };
const AS_USUAL = { repulsion: 1, finishing: 1, reach: 1 };

/** Few rows can afford more and gentler steps. Many rows give each other their arrangement sooner. */
function stepsFor(size: number): { arranging: number; finishing: number } {
  const ease = 5000 / size;
  return {
    arranging: Math.round(STEPS * (ease > 1 ? Math.min(3, ease) : Math.max(0.125, Math.cbrt(ease)))),
    finishing: Math.round(Math.max(40, Math.min(120, 180 * ease ** 0.25))),
  };
}

/** For the finishing, nine rows in ten are spread over this radius, which is about the room that its forces need. */
const roomFor = (size: number, dims: number): number =>
  15 + (dims === 2 ? 0.3 * Math.sqrt(size) : Math.cbrt(size));

interface Forces {
  repulsion: number;
  anchor: number;
  /** The squared gap at which neighbors rest. Without it, two that choose each other hide each other. */
  rest: number;
}

/** Among few rows one row's push is a large share of the mean, and the map has room for wider gaps. */
function forcesFor(size: number, frame: number): Forces {
  return {
    repulsion: (REPULSION * size) / (size + 150),
    anchor: ANCHOR * (2 * frame) ** 4,
    rest: Math.min(0.3, 30 / size),
  };
}

interface Step extends Forces {
  rate: number;
  momentum: number;
  /** In the finishing, the repulsion on each point, and the weight that its edges are measured by. */
  pushes?: Float32Array;
  usual?: number;
}

interface Context extends Adjacency, Step {
  dims: number;
  chunks: Chunks;
  points: Float32Array;
  /** Holds the places a step ago, and gets the new ones. */
  moved: Float32Array;
  homes: Float32Array;
  key: number;
}

export const forcesTask: Task<Context, void> = {
  name: 'forces',
  run(_source, context, index) {
    const { dims, chunks, points, moved, homes, pushes, starts, edges, key } = context;
    const { rate, momentum, repulsion, anchor, rest, usual = 0 } = context;
    const { kernels } = wasm();
    const stride = strideOf(dims);
    withScratch(() => {
      const all = scratchFloatsOf(points).byteOffset;
      const pool = scratchFloats(POOL_FLOATS).byteOffset;
      kernels.drawNegatives(all, chunks.rows, dims, key, pool);
      for (const { start, count } of tilesOf(chunkAt(chunks, index), TILE_ROWS)) {
        withScratch(() => {
          const end = start + count;
          const places = scratchFloatsOf(moved.subarray(start * stride, end * stride));
          const home = scratchFloatsOf(homes.subarray(start * stride, end * stride)).byteOffset;
          const pushed = pushes
            ? scratchFloatsOf(pushes.subarray(start * stride, end * stride)).byteOffset
            : 0;
          const bounds = scratchIndicesOf(starts.subarray(start, end + 1)).byteOffset;
          const links = scratchIndicesOf(edges.subarray(starts[start], starts[end])).byteOffset;
          // prettier-ignore
          kernels.moveByForces(dims, all, pool, pushed, start, count, bounds, links, home, places.byteOffset, key, rate, momentum, repulsion, anchor, rest, usual);
          copyValues(places, moved, start * stride);
        });
      }
    });
  },
};

/** Agrees with linalg/kernels/repulsion.ts. */
const SOURCE_FLOATS = 4 * 1024;
/** Each thread builds the whole tree, so more would add little but memory. */
const MOST_TREES = 8;
/** Sums are taken in whole multiples of this, so that their order does not count. */
const GRAIN = 2 ** -20;

/** Writes some points' `pushes`, and returns their share of Z: the sum of 1 / (1 + squared gap) over all pairs. */
export const repelTask: Task<Required<Pick<Context, 'dims' | 'chunks' | 'points' | 'pushes'>>, number> = {
  name: 'repel',
  run: (_source, { dims, chunks, points, pushes }, index) =>
    withScratch(() => {
      const { start, count } = chunkAt(chunks, index);
      const size = chunks.rows;
      const [bodies, sums] = [scratchIndices(4 * size), scratchFloats(4 * count)];
      const [all, sources, cells] = [
        scratchFloatsOf(points),
        scratchFloats(SOURCE_FLOATS),
        scratchFloats(16 * size),
      ].map((room) => room.byteOffset);
      wasm().kernels.repel(dims, all, size, start, count, bodies.byteOffset, cells, sources, sums.byteOffset);
      const stride = strideOf(dims);
      let grains = 0;
      for (let i = 0; i < count; i++) {
        const to = bodies[4 * (start + i) + 3] * stride;
        for (let a = 0; a < dims; a++) pushes[to + a] = sums[4 * i + a];
        // A point has met itself too.
        grains += Math.round((sums[4 * i + 3] - 1) / GRAIN);
      }
      return grains * GRAIN;
    }),
};

export async function neighborsMotion(layout: LayoutContext): Promise<Motion> {
  const { executor, space, dims, frame } = layout;
  const graph = await graphOf(executor, space, layout);
  const { size } = graph;
  layout.onProgress?.('Linking neighbors', 0);
  const edges = await undirectedEdges(graph, executor.pause);
  const stride = strideOf(dims);
  const rows = tableRows(space.spec);
  const firsts = graph.order.map((node) => rows[graph.firsts[node]]);
  const places = placesIn(graph.order);
  const pointOf = graph.nodes.map((node) => places[node]);
  const { centered, radius } = bulkOf(layout.axes.slice(0, dims), firsts);
  // It is 0 for rows that are all equal, which then stay in one place.
  let unit = radius / RADIUS;
  const random = createRandom(layout.seed, STREAMS.layout);
  const homes = pointsFrom(centered, firsts, dims, unit || 1);
  const tuning = space.spec.kind === 'features' && space.spec.areWords ? FOR_WORDS : AS_USUAL;
  reinIn(homes, stride, RADIUS * tuning.reach);
  let points = copyPoints(homes);
  seedFlatAxes(points, dims, 1, random);
  let moved = copyPoints(points);
  // Each thread copies all places at every step, so there are no more chunks than threads.
  const chunks = { rows: size, count: Math.min(executor.lanes, Math.ceil(size / LANE_ROWS)) };
  const trees = { rows: size, count: Math.min(chunks.count, MOST_TREES) };
  const forces = forcesFor(size, frame);
  const steps = stepsFor(size);
  const [arranging, finishing] = [steps.arranging, steps.finishing * tuning.finishing];
  const pushes = sharedFloats(points.length);
  let [stretch, z] = [1, 0];

  const arrangingStep = (done: number): Step => ({
    ...forces,
    repulsion: forces.repulsion * tuning.repulsion,
    rate: RATE * Math.min(1, STEPS / arranging) * (1 - done / arranging) ** 2,
    momentum: MOMENTUM,
  });

  async function finishingStep(done: number): Promise<Step> {
    if (done === 0) {
      const bulk = bulkRadius(points, dims);
      stretch = bulk > 0 ? roomFor(size, dims) / bulk : 1;
      for (const values of [points, homes]) for (let at = 0; at < values.length; at++) values[at] *= stretch;
      moved.set(points);
      unit /= stretch;
    }
    if (done % FINISHING.stepsPerSum === 0) {
      z = 0;
      await runChunks(executor, repelTask, { dims, chunks: trees, points, pushes }, (part) => (z += part));
    }
    return {
      pushes,
      usual: usualWeight(graph.count),
      repulsion: z > 0 ? size / z : 0,
      anchor: forces.anchor / stretch ** 2,
      // A plane is crowded enough to keep neighbors apart.
      rest: dims === 2 ? 1e-9 : 0.25,
      // It falls to 0 over the last third.
      rate: FINISHING.rate * Math.min(1, 3 * (1 - done / finishing)),
      momentum: FINISHING.momentum,
    };
  }

  let done = 0;
  return {
    async step() {
      const step = done < arranging ? arrangingStep(done) : await finishingStep(done - arranging);
      const key = randomBelow(random, 2 ** 31);
      await runChunks(executor, forcesTask, { ...edges, ...step, dims, homes, chunks, points, moved, key });
      [points, moved] = [moved, points];
      done++;
      // A step of the finishing takes about as long as two others.
      return (done + Math.max(0, done - arranging)) / (arranging + 2 * finishing);
    },
    write: (out) => writePoints(points, rows, unit, out, pointOf),
  };
}
