// Every row as a short Euclidean vector, among which near rows are cheap to look for.
import { entry, matrixOf, rowOf, rowsOf, type Matrix } from '../../linalg/matrix';
import { inFours, type Vectors } from '../../linalg/nearest';
import { columnMeans } from '../../linalg/rows';
import { withScratch } from '../../linalg/scratch';
import { classicalMds, gowerPlacer, placeSeen, seenFrom, sparsePlacer, type Placer } from '../classical';
import { chunkAt, chunksOf, type Chunks, type RowRange } from '../passes/chunks';
import { runChunks, type Executor, type Task } from '../passes/executor';
import { allRows, drawRows, type Random } from '../passes/random';
import { sharedFloats } from '../passes/shared-arrays';
import { openSpace } from '../space/open-space';
import { measuredSparsely, rowCost } from '../space/ruler';
import { forEachSparseTile, forEachTile, type Space, type SpaceSpec } from '../space/space';

const FEWEST_AXES = 48;
const MOST_AXES = 128;
/** Axes are added until they hold this share of the sample's variance. */
const HELD = 0.88;
/** The sketch is one buffer. */
const MOST_VALUES = 250_000_000;
/** Rows that the most axes do not hold are searched whole, while that takes seconds. */
const WHOLE_VALUES = 16_000_000;
const SAMPLE_ROWS = { shortcut: 1200, distances: 320 };
const SAMPLE_VALUES = 2 ** 24;
/** Squares of this still fit single precision. */
const LARGEST = 1e15;

/** How a loaded row becomes its vector. */
export interface SketchRule {
  dims: number;
  /** Absent when a row is short enough to be its own vector. Distances are then the metric's own. */
  placer?: Placer;
  center?: Float64Array;
  factor: number;
}

function wholeRows(sample: Matrix): SketchRule {
  const { rows, columns, data } = sample;
  const center = columnMeans(sample);
  let squares = 0;
  for (let at = 0; at < data.length; at++) squares += (data[at] - center[at % columns]) ** 2;
  return { dims: inFours(columns), center, factor: Math.sqrt(rows / (squares || rows)) };
}

/** A row is far if it lies this many times as far out as nine rows in ten. */
const FAR = 100;

/** The far rows, by their median distance from a few others, of which one may be far itself. */
export function farAmong(
  rows: number,
  others: number,
  distance: (row: number, other: number) => number,
): Uint32Array {
  const [medians, some] = [new Float64Array(rows), new Float64Array(others)];
  for (let row = 0; row < rows; row++) {
    for (let other = 0; other < others; other++) some[other] = distance(row, other);
    medians[row] = some.sort()[others >> 1];
  }
  const most = FAR * medians.toSorted()[Math.floor(0.9 * (rows - 1))] || Infinity;
  return allRows(rows).filter((row) => medians[row] > most);
}

/** In place. One very far row would take all axes, and leave the others no digits. */
function withoutFarRows(space: Space, sample: Matrix): Matrix {
  const { data, columns } = space.squaredDistances(sample, rowsOf(sample, 0, Math.min(sample.rows, 5)));
  const far = farAmong(sample.rows, columns, (row, other) => Math.sqrt(data[row * columns + other]));
  let kept = 0;
  for (let row = 0; row < sample.rows; row++)
    if (!far.includes(row)) sample.data.set(rowOf(sample, row), kept++ * sample.columns);
  return rowsOf(sample, 0, kept);
}

export function sketchRule(space: Space, random: Random): SketchRule {
  const most = Math.min(MOST_AXES, 4 * Math.floor(MOST_VALUES / space.size / 4));
  const wanted = space.shortcut ? SAMPLE_ROWS.shortcut : SAMPLE_ROWS.distances;
  const size = Math.min(wanted, Math.max(2 * MOST_AXES, Math.floor(SAMPLE_VALUES / space.width)));
  return withScratch(() => {
    const rows = withoutFarRows(space, space.load(drawRows(random, space.size, size)));
    const whole = space.shortcut ? wholeRows(rows) : undefined;
    if (whole && whole.dims <= most) return whole;
    const configuration = classicalMds(space, rows, most);
    const { eigenvalues, trace } = configuration;
    let [dims, held] = [0, 0];
    while (dims < most && (dims < FEWEST_AXES || held < HELD * trace)) held += eigenvalues[dims++];
    if (whole && held < HELD * trace && space.size * whole.dims <= WHOLE_VALUES) return whole;
    dims = inFours(dims);
    const { weights, shift, ...reference } = gowerPlacer(space, rows, configuration);
    const placer = {
      ...reference,
      weights: matrixOf(weights.rows, dims, (i, j) => entry(weights, i, j)),
      shift: shift.slice(0, dims),
    };
    return { dims, placer, factor: Math.sqrt(rows.rows / (trace || rows.rows)) };
  });
}

/** Changes `block`. Call it within `withScratch`. */
export function sketchBlock(space: Space, rule: SketchRule, block: Matrix, out: Float32Array): void {
  const { placer } = rule;
  writeVectors(rule, placer ? placeSeen(placer, seenFrom(space, placer, block)) : block, out);
}

function writeVectors(
  { dims, center, factor }: SketchRule,
  { rows, columns, data }: Matrix,
  out: Float32Array,
): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const value = (data[i * columns + j] - (center ? center[j] : 0)) * factor;
      out[i * dims + j] = value > LARGEST ? LARGEST : value < -LARGEST ? -LARGEST : value;
    }
    for (let j = columns; j < dims; j++) out[i * dims + j] = 0;
  }
}

interface Context {
  spec: SpaceSpec;
  rule: SketchRule;
  chunks: Chunks;
  values: Float32Array;
}

export const sketchTask: Task<Context, void> = {
  name: 'sketch',
  run(source, { spec, rule, chunks, values }, index) {
    const space = openSpace(source, spec);
    const [range, sparse, { placer }] = [chunkAt(chunks, index), measuredSparsely(space), rule];
    const outAt = ({ start }: RowRange): Float32Array => values.subarray(start * rule.dims);
    if (!sparse || !placer)
      return forEachTile(space, range, (block, tile) => sketchBlock(space, rule, block, outAt(tile)));
    withScratch(() => {
      const place = sparsePlacer(sparse, placer);
      forEachSparseTile(sparse, range, (block, tile) => writeVectors(rule, place(block), outAt(tile)));
    });
  },
};

export async function sketchRows(
  executor: Executor,
  space: Space,
  rule: SketchRule,
  advance?: (done: number, total: number) => void,
): Promise<Vectors> {
  const chunks = chunksOf(space.size, rowCost(space));
  const values = sharedFloats(space.size * rule.dims);
  await runChunks(executor, sketchTask, { spec: space.spec, rule, chunks, values }, (_, index) =>
    advance?.(index + 1, chunks.count),
  );
  return { dims: rule.dims, values };
}
