// The distances that stress and non-metric layouts fit: from every row to the same partners.
import { matrix, rowsOf, type Matrix } from '../../linalg/matrix';
import { inFours } from '../../linalg/nearest';
import { withScratch } from '../../linalg/scratch';
import { chunkAt, type Chunks, type RowRange } from '../passes/chunks';
import { runChunks, type Task } from '../passes/executor';
import { allRows, randomBelow, type Random } from '../passes/random';
import { sharedCopy, sharedDoubles, sharedFloats } from '../passes/shared-arrays';
import { openSpace } from '../space/open-space';
import { forEachMeasured, measuredSparsely, rulerTo } from '../space/ruler';
import type { SpaceSpec } from '../space/space';
import { strideOf, type LayoutContext } from './motion';

/** Up to this many rows, all are partners. */
const ALL_PAIRS_ROWS = 4096;
const FEWEST_PARTNERS = 256;
/** The table is one buffer, so the largest data gets fewer partners still. */
const MOST_CELLS = 2 ** 27;
const CHUNK_CELLS = 2 ** 19;

export interface PartnerTable {
  /** Positions, ascending. */
  partners: Uint32Array;
  /** Cells in a row: the partners, filled up to fours. */
  width: number;
  chunks: Chunks;
  cells: Float32Array;
}

/** One random row from each of `count` equally full boxes on the map, which is steadier than a plain sample. */
function spreadSample(points: Float32Array, dims: number, count: number, random: Random): Uint32Array {
  const stride = strideOf(dims);
  const size = points.length / stride;
  const pool = size <= 64 * count ? allRows(size) : allRows(64 * count).map(() => randomBelow(random, size));
  const chosen = new Set<number>();
  const choose = (rows: Uint32Array, wanted: number, axis: number): void => {
    if (wanted === 1) return void chosen.add(rows[randomBelow(random, rows.length)]);
    rows.sort((a, b) => points[a * stride + axis] - points[b * stride + axis] || a - b);
    const half = wanted >> 1;
    const cut = Math.round((rows.length * half) / wanted);
    choose(rows.subarray(0, cut), half, (axis + 1) % dims);
    choose(rows.subarray(cut), wanted - half, (axis + 1) % dims);
  };
  choose(pool, count, 0);
  return Uint32Array.from(chosen).sort();
}

interface PartnersContext extends PartnerTable {
  spec: SpaceSpec;
  loaded?: Matrix;
  unit: number;
}

export const partnersTask: Task<PartnersContext, void> = {
  name: 'partners',
  run(source, { spec, partners, loaded, width, chunks, cells, unit }, index) {
    const space = openSpace(source, spec);
    const count = partners.length;
    const range = chunkAt(chunks, index);
    // With all pairs, a chunk measures up to its own last row and fills in the mirror image.
    const mirrors = count === space.size;
    const seen = mirrors ? range.start + range.count : count;
    withScratch(() => {
      const ruler = rulerTo(
        space,
        loaded ? space.load({ start: 0, count: 0 }, rowsOf(loaded, 0, seen)) : partners.subarray(0, seen),
      );
      const measure = ({ data }: Matrix, tile: RowRange): void => {
        for (let i = tile.start, at = 0; at < data.length; i++, at += seen) {
          for (let j = 0, end = mirrors ? i : seen; j < end; j++) {
            cells[i * width + j] = Math.sqrt(data[at + j]) / unit;
            if (mirrors) cells[j * width + i] = cells[i * width + j];
          }
        }
      };
      forEachMeasured(ruler, range, measure, Math.min(256, ruler.tileRows));
    });
  },
};

/** `points` are the rows on the MDS map, and `unit` is the length of 1 there in the data's unit. */
export async function measurePartners(
  { executor, space, dims, onProgress }: LayoutContext,
  points: Float32Array,
  unit: number,
  random: Random,
): Promise<PartnerTable> {
  const { size, spec } = space;
  const wanted = Math.min(Math.max(FEWEST_PARTNERS, ALL_PAIRS_ROWS ** 2 / size), MOST_CELLS / size);
  const count = 4 * Math.floor(wanted / 4);
  const partners = sharedCopy(
    size <= ALL_PAIRS_ROWS ? allRows(size) : spreadSample(points, dims, count, random),
  );
  const width = inFours(partners.length);
  const chunks = { rows: size, count: Math.min(128, Math.ceil((size * width) / CHUNK_CELLS)) };
  const table = { partners, width, chunks, cells: sharedFloats(size * width) };
  const loaded = measuredSparsely(space)
    ? undefined
    : matrix(partners.length, space.width, sharedDoubles(partners.length * space.width));
  withScratch(() => loaded?.data.set(space.load(partners).data));
  await runChunks(executor, partnersTask, { ...table, spec, loaded, unit: unit / spec.unit }, (_, index) =>
    onProgress?.('Measuring distances', (index + 1) / chunks.count),
  );
  return table;
}
