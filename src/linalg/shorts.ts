// Pixels and counts fit 16-bit integers, whose sums are exact and four times as quick as those of doubles.
import type { Matrix } from './matrix';
import { addressOf, scratchArray, withScratch } from './scratch';
import { wasm } from './wasm';

/** The most rows that `addShortScatter` takes. */
export const SHORT_ROWS = 512;
/** A column no longer than this fits 16 bits after rounding, and its products with another fit 32. */
const LONGEST = 32_700;
/** With fewer vectors on either side, packing costs more than it saves. */
const FEWEST = 16;

const wordsOf = (depth: number): number => Math.ceil(depth / 2);

function scratchPanels(vectors: number, depth: number): number {
  return scratchArray(Math.ceil(vectors / 8) * (4 * wordsOf(depth) + 8)).byteOffset;
}

/** Writes sum(min(a, b)) for every pair of rows to `out`, which is scratch, if they are small counts. Tells if so. */
export function sumCountMinima(a: Matrix, b: Matrix, out: Matrix): boolean {
  if (Math.min(a.rows, b.rows) < FEWEST || !a.data.subarray(0, 8).every(Number.isInteger)) return false;
  const { packCounts, sumShortMinima } = wasm().kernels;
  return withScratch(() => {
    const [left, right] = [scratchPanels(a.rows, a.columns), scratchPanels(b.rows, b.columns)];
    const pack = ({ data, rows, columns }: Matrix, panels: number): boolean =>
      Boolean(packCounts(addressOf(data), rows, columns, panels));
    if (!pack(a, left) || !pack(b, right)) return false;
    const ones = scratchArray(Math.max(a.rows, b.rows)).fill(1).byteOffset;
    const sums = out.data.fill(0).byteOffset;
    sumShortMinima(left, right, sums, a.rows, b.rows, wordsOf(a.columns), ones, scratchArray(16).byteOffset);
    return true;
  });
}

/**
 * As `addScatter`, if the values are small whole numbers. Tells if so. With `mayRound` it takes any, and then
 * rounds each to within 1.6e-5 of its column's length.
 */
export function addShortScatter(a: Matrix, sums: Matrix, mayRound: boolean): boolean {
  const { rows, columns } = a;
  if (rows > SHORT_ROWS) throw new Error(`${rows} rows are too many for sums of short integers.`);
  const { columnSquares, packColumns, sumShortProducts } = wasm().kernels;
  return withScratch(() => {
    const block = addressOf(a.data);
    const [factors, steps] = [scratchArray(columns + 4).fill(0), scratchArray(columns + 1).fill(0)];
    const areWhole = columnSquares(block, rows, columns, steps.byteOffset);
    const isExact = areWhole && steps.every((squares) => squares <= LONGEST ** 2);
    if (!isExact && !mayRound) return false;
    for (let j = 0; j < columns; j++) {
      steps[j] = isExact ? 1 : Math.sqrt(steps[j]) / LONGEST;
      factors[j] = steps[j] > 0 ? 1 / steps[j] : 0;
    }
    const panels = scratchPanels(columns, rows);
    packColumns(block, rows, columns, factors.byteOffset, panels);
    // prettier-ignore
    sumShortProducts(panels, panels, sums.data.byteOffset, columns, columns, wordsOf(rows), steps.byteOffset, scratchArray(16).byteOffset);
    return true;
  });
}
