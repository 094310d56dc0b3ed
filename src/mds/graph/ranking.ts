// Ranks the candidates that a sketch has found by the metric's own distances. Near rows share most of their
// candidates, so each is loaded once for many queries.
import { rowOf, rowsOf, scratchMatrix, type Matrix } from '../../linalg/matrix';
import { narrowed, pickedGaps, type Frame, type Nearest } from '../../linalg/nearest';
import { scratchArray, scratchIndicesOf, withScratch } from '../../linalg/scratch';
import { tilesOf } from '../passes/chunks';
import { groupByLabel, type RowLists, type RowSource } from '../passes/executor';
import { METRIC_TABLE } from '../space/metrics';
import { openSpace } from '../space/open-space';
import { rowCost, rulerTo } from '../space/ruler';
import { Smallest } from '../space/smallest';
import type { Space } from '../space/space';
import type { SketchRule } from './sketch';

const LOADED_AT_ONCE = 16;
const THIN = { columnsPerEntry: 8, queries: 64 };

/** With so few entries, it is cheaper to measure a candidate against all queries than to fill it out. */
export const isThin = (space: Space): boolean => THIN.columnsPerEntry * rowCost(space) < space.width;

/** Queries that are ranked together. The more they are, the fewer rows are loaded for each. */
export const rankedAtOnce = (space: Space): number =>
  isThin(space) ? THIN.queries : Math.max(16, Math.min(2048, Math.floor(2 ** 20 / space.width)));

/** With a shortcut, distances are measured in single precision, about the sketch's center. */
export function frameOf({ placer, center = placer?.center, factor }: SketchRule): Frame | undefined {
  return center && { center, factor };
}

/** Where preparing only centers the rows, the frame can do that too, which saves a sweep over each. */
export function withoutCentering(
  source: RowSource,
  space: Space,
  rule: SketchRule,
): [Space, Frame | undefined] {
  const [{ spec }, frame] = [space, frameOf(rule)];
  if (!frame || spec.kind !== 'features' || !spec.scaling) return [space, frame];
  const { offset, factor } = spec.scaling;
  if (METRIC_TABLE[spec.metric.name].prepare || factor.some((own) => own !== 1)) return [space, frame];
  const center = frame.center.map((value, j) => value + offset[j]);
  return [openSpace(source, { ...spec, scaling: undefined }), { ...frame, center }];
}

interface Asked {
  /** Those of query `first` and on. */
  candidates: Nearest;
  first: number;
  /** The queries' positions, if they are rows of the space. */
  own?: Uint32Array;
  frame?: Frame;
}

/** The distinct candidates, and for each the queries that have it. In order of appearance, those stay in the cache. */
function askersOf({ candidates, first }: Asked, queries: number): { rows: Uint32Array; askers: RowLists } {
  const [places, rows] = [0, 1].map(() => new Uint32Array(queries * candidates.size));
  // A hash table of places in `rows`, counted from 1.
  const slots = new Uint32Array(2 ** Math.ceil(Math.log2(2 * places.length)));
  let count = 0;
  for (let query = 0, at = 0; query < queries; query++) {
    for (let rank = 0; rank < candidates.size; rank++) {
      const row = candidates.row(first + query, rank);
      let slot = Math.imul(row, 0x9e3779b1) >>> Math.clz32(slots.length - 1);
      while (slots[slot] !== 0 && rows[slots[slot] - 1] !== row) slot = (slot + 1) & (slots.length - 1);
      if (slots[slot] === 0) rows[(slots[slot] = ++count) - 1] = row;
      places[at++] = slots[slot] - 1;
    }
  }
  const askers = groupByLabel(places, count);
  for (let at = 0; at < places.length; at++) askers.rows[at] /= candidates.size;
  return { rows: rows.subarray(0, count), askers };
}

function measureByMetric(
  space: Space,
  block: Matrix,
  queries: Matrix,
  askers: RowLists,
  out: Float64Array,
): void {
  const { starts, rows: picks } = askers;
  for (let i = 0; i < block.rows; i++) {
    withScratch(() => {
      const picked = scratchMatrix(starts[i + 1] - starts[i], space.width);
      for (let j = 0; j < picked.rows; j++)
        picked.data.set(rowOf(queries, picks[starts[i] + j]), j * space.width);
      out.set(space.squaredDistances(picked, rowsOf(block, i, i + 1)).data, starts[i]);
    });
  }
}

function measureThin(
  space: Space,
  queries: Matrix | Uint32Array,
  rows: Uint32Array,
  askers: RowLists,
  out: Float64Array,
): void {
  const ruler = rulerTo(space, queries);
  for (const { start, count } of tilesOf(rows.length, ruler.tileRows)) {
    withScratch(() => {
      const { data, columns } = ruler.from(rows.subarray(start, start + count));
      for (let i = 0, at = askers.starts[start]; i < count; i++)
        for (; at < askers.starts[start + i + 1]; at++) out[at] = data[i * columns + askers.rows[at]];
    });
  }
}

/** The nearest `count` candidates of each query. Those of a thin space may be given by their positions. */
export function rankCandidates(
  space: Space,
  queries: Matrix | Uint32Array,
  asked: Asked,
  count: number,
): Smallest[] {
  const { frame, own } = asked;
  const length = 'data' in queries ? queries.rows : queries.length;
  const { rows, askers } = askersOf(asked, length);
  const found = Array.from({ length }, () => new Smallest(count));
  withScratch(() => {
    const [picks, squares] = [scratchIndicesOf(askers.rows), scratchArray(askers.rows.length)];
    let unit = 1;
    if (isThin(space) || !('data' in queries)) measureThin(space, queries, rows, askers, squares);
    else {
      const near = frame && narrowed(queries, frame);
      if (frame) unit = frame.factor ** -2;
      for (const { start, count } of tilesOf(rows.length, LOADED_AT_ONCE)) {
        withScratch(() => {
          const block = space.load(rows.subarray(start, start + count));
          const starts = askers.starts.subarray(start, start + count + 1);
          if (near) pickedGaps(narrowed(block, frame), near, starts, picks, squares);
          else measureByMetric(space, block, queries, { starts, rows: picks }, squares);
        });
      }
    }
    for (let i = 0; i < rows.length; i++) {
      for (let at = askers.starts[i]; at < askers.starts[i + 1]; at++)
        if (rows[i] !== own?.[picks[at]]) found[picks[at]].offer(rows[i], squares[at] * unit);
    }
  });
  return found;
}
