// With a shortcut, the sums of squares follow from the groups' means, so any number of rows can be tested.
import {
  addScaled,
  dot,
  entry,
  matrix,
  rowOf,
  rowsOf,
  scratchMatrix,
  type Matrix,
} from '../../linalg/matrix';
import { columnProducts } from '../../linalg/products';
import { addRowsByLabel, shiftRows } from '../../linalg/rows';
import { scratchArray, withScratch } from '../../linalg/scratch';
import { sparseGapFrom, sparseGapsFrom, type SparseRows } from '../../linalg/sparse';
import { chunkAt, chunksOf, tileRows, tilesOf, type Chunks } from '../passes/chunks';
import { runChunks, type Executor, type Task } from '../passes/executor';
import { sharedDoubles } from '../passes/shared-arrays';
import { openSpace } from '../space/open-space';
import { rowCost } from '../space/ruler';
import { forEachSparseTile, forEachTile, type Space, type SpaceSpec, type SparseView } from '../space/space';
import {
  arrangementsAt,
  squaresToMedians,
  sumsOverTrend,
  type Design,
  type Geometry,
  type Trend,
} from './design';

const BATCH = { labels: 2 ** 25, sums: 2 ** 19 };
/** A pass over many numbers is dear, and their median is found in few. */
const MEDIAN_VALUES = 2e9;

interface Context {
  spec: SpaceSpec;
  design: Design;
  chunks: Chunks;
  center: Float64Array;
}

type SumsContext = Context & { labels: Uint8Array };
type GroupSums = { sums: Float64Array; squares: number };
type MeansContext = Context & { values: Float64Array; means?: Matrix };

function forEachBlock(
  space: Space,
  { design, chunks, center }: Context,
  index: number,
  visit: (block: Matrix, start: number) => void,
): void {
  for (const { start, count } of tilesOf(chunkAt(chunks, index), tileRows(space.width))) {
    withScratch(() => {
      const block = space.load(design.positions.subarray(start, start + count));
      shiftRows(block, center);
      visit(block, start);
    });
  }
}

function forEachSparseBlock(
  sparse: SparseView,
  { design, chunks }: Context,
  index: number,
  visit: (block: SparseRows, start: number) => void,
): void {
  for (const { start, count } of tilesOf(chunkAt(chunks, index), sparse.tileRows))
    withScratch(() => visit(sparse.load(design.positions.subarray(start, start + count)), start));
}

/** Sums of centered rows, which centers only the sums so that the zeros stay. */
class SparseSums {
  private readonly weights: Float64Array;

  constructor(private readonly sums: Matrix) {
    this.weights = new Float64Array(sums.rows);
  }

  add({ starts, indices, values }: SparseRows, row: number, to: number, weight: number): void {
    const { data, columns } = this.sums;
    for (let at = starts[row], end = starts[row + 1], base = to * columns; at < end; at++)
      data[base + indices[at]] += weight * values[at];
    this.weights[to] += weight;
  }

  less(center: Float64Array): Matrix {
    this.weights.forEach((weight, to) => addScaled(rowOf(this.sums, to), -weight, center));
    return this.sums;
  }
}

function sparseGroupSums(sparse: SparseView, context: SumsContext, index: number): GroupSums {
  const { design, labels, center } = context;
  const [rows, groups] = [design.codes.length, design.sizes.length];
  const sums = new SparseSums(matrix((labels.length / rows) * groups, center.length));
  let squares = 0;
  forEachSparseBlock(sparse, context, index, (block, start) => {
    for (const gap of sparseGapsFrom(block, center)) squares += gap;
    for (let at = start, first = 0; at < labels.length; at += rows, first += groups)
      for (let row = 0; row < block.rows; row++) sums.add(block, row, first + labels[at + row], 1);
  });
  return { sums: sums.less(center).data, squares };
}

function sparseGroupMeans(sparse: SparseView, context: MeansContext, index: number): Float64Array {
  const { design, values, means, center } = context;
  const sums = new SparseSums(matrix(means ? 0 : design.sizes.length, center.length));
  const points = Array.from({ length: means?.rows ?? 0 }, (_, group) => {
    const point = rowOf(means!, group).map((value, j) => value + center[j]);
    return { point, square: dot(point, point) };
  });
  forEachSparseBlock(sparse, context, index, (block, start) => {
    for (let row = 0; row < block.rows; row++) {
      const group = design.codes[start + row];
      if (!means) sums.add(block, row, group, values[start + row]);
      else
        values[start + row] = Math.max(
          0,
          sparseGapFrom(block, row, points[group].point, points[group].square),
        );
    }
  });
  return sums.less(center).data;
}

export const groupSumsTask: Task<SumsContext, GroupSums> = {
  name: 'groupSums',
  run: (source, context, index) =>
    withScratch(() => {
      const { design, labels } = context;
      const space = openSpace(source, context.spec);
      if (space.sparse) return sparseGroupSums(space.sparse, context, index);
      const [rows, each] = [design.codes.length, design.sizes.length * space.width];
      const sums = scratchArray((labels.length / rows) * each).fill(0);
      let squares = 0;
      forEachBlock(space, context, index, (block, start) => {
        squares += dot(block.data, block.data);
        for (let at = start, to = 0; to < sums.length; at += rows, to += each) {
          addRowsByLabel(block, labels.subarray(at, at + block.rows), sums.subarray(to, to + each));
        }
      });
      return { sums: sums.slice(), squares };
    }),
};

/** Without `means`, returns each group's sum of rows times `values`. With them, writes each row's squared gap to `values`. */
export const groupMeansTask: Task<MeansContext, Float64Array> = {
  name: 'groupMeans',
  run(source, context, index) {
    const { design, values, means } = context;
    const space = openSpace(source, context.spec);
    if (space.sparse) return sparseGroupMeans(space.sparse, context, index);
    const sums = matrix(means ? 0 : design.sizes.length, space.width);
    forEachBlock(space, context, index, (block, start) => {
      for (let i = 0; i < block.rows; i++) {
        const [row, group] = [rowOf(block, i), design.codes[start + i]];
        if (means) {
          addScaled(row, -1, rowOf(means, group));
          values[start + i] = dot(row, row);
        } else addScaled(rowOf(sums, group), values[start + i], row);
      }
    });
    return sums.data;
  },
};

export const trendSumsTask: Task<{ spec: SpaceSpec; center: Float64Array; trend: Trend }, number[]> = {
  name: 'trendSums',
  run: (source, { spec, center, trend }, index) =>
    withScratch(() => {
      const space = openSpace(source, spec);
      const arranged = arrangementsAt(trend, index);
      const sums = matrix(arranged.columns, space.width);
      const all = { start: 0, count: space.size };
      if (space.sparse) {
        const own = new SparseSums(sums);
        forEachSparseTile(space.sparse, all, (block, { start }) => {
          for (let to = 0; to < sums.rows; to++)
            for (let row = 0; row < block.rows; row++)
              own.add(block, row, to, entry(arranged, start + row, to));
        });
        own.less(center);
      } else
        forEachTile(space, all, (block, { start, count }) => {
          shiftRows(block, center);
          const products = scratchMatrix(sums.rows, sums.columns);
          addScaled(
            sums.data,
            1,
            columnProducts(rowsOf(arranged, start, start + count), block, products).data,
          );
        });
      return Array.from({ length: sums.rows }, (_, i) => dot(rowOf(sums, i), rowOf(sums, i)));
    }),
};

export function geometryByMeans(executor: Executor, space: Space, center: Float64Array): Geometry {
  const { spec, width } = space;
  const contextOf = (design: Design): Context => {
    const rows = design.codes.length;
    // A chunk's rows should cost more than its sums do.
    const most = space.sparse
      ? Math.floor((rows * rowCost(space)) / (design.sizes.length * width))
      : Infinity;
    return { spec, design, center, chunks: chunksOf(rows, width, Math.min(16, most)) };
  };
  return {
    batch: ({ codes, sizes }) =>
      Math.max(1, Math.floor(Math.min(BATCH.labels / codes.length, BATCH.sums / (sizes.length * width)))),

    async withinSquares(design, labels, onProgress) {
      const context = { ...contextOf(design), labels };
      const { sizes, codes } = design;
      const sums = matrix((labels.length / codes.length) * sizes.length, width);
      let squares = 0;
      await runChunks(executor, groupSumsTask, context, (part, index) => {
        addScaled(sums.data, 1, part.sums);
        squares += part.squares;
        onProgress((index + 1) / context.chunks.count);
      });
      const within = new Float64Array(labels.length / codes.length).map((_, arrangement) =>
        sizes.reduce((left, size, group) => {
          const own = rowOf(sums, arrangement * sizes.length + group);
          return left - dot(own, own) / size;
        }, squares),
      );
      const all = new Float64Array(width);
      sizes.forEach((_, group) => addScaled(all, 1, rowOf(sums, group)));
      return { within, total: squares - dot(all, all) / codes.length };
    },

    trendSquares: (trend, onProgress) =>
      sumsOverTrend(executor, trendSumsTask, { spec, center, trend }, onProgress),

    async distancesToMedians(design) {
      const values = sharedDoubles(design.codes.length);
      const context = { ...contextOf(design), values };
      const squaresTo = async (weights: Float64Array): Promise<Float64Array> => {
        const means = matrix(design.sizes.length, width);
        values.set(weights);
        await runChunks(executor, groupMeansTask, context, (part) => addScaled(means.data, 1, part));
        await runChunks(executor, groupMeansTask, { ...context, means });
        return values.slice();
      };
      const steps = Math.max(20, Math.min(1000, Math.floor(MEDIAN_VALUES / values.length / width)));
      return (await squaresToMedians(design, squaresTo, { steps })).map(Math.sqrt);
    },
  };
}
