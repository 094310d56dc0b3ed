import { rowOf, type Matrix } from '../../linalg/matrix';
import { columnMoments } from '../../linalg/rows';
import { scratchArray } from '../../linalg/scratch';
import { addEntryMoments, type SparseRows } from '../../linalg/sparse';

/** Per column, over the values that are present. */
export interface ColumnStats {
  count: Float64Array;
  mean: Float64Array;
  /** The sum of squared differences from the mean. */
  squares: Float64Array;
  min: Float64Array;
  max: Float64Array;
}

export function emptyStats(columns: number): ColumnStats {
  const filled = (value: number): Float64Array => new Float64Array(columns).fill(value);
  return {
    count: filled(0),
    mean: filled(0),
    squares: filled(0),
    min: filled(Infinity),
    max: filled(-Infinity),
  };
}

/** Chan's update, which keeps its digits under a large common offset. */
function addToColumn(stats: ColumnStats, j: number, count: number, mean: number, squares: number): void {
  const before = stats.count[j];
  const gap = mean - stats.mean[j];
  const share = count / (before + count);
  stats.count[j] += count;
  stats.mean[j] += gap * share;
  stats.squares[j] += squares + gap * before * share * gap;
}

function widen(stats: ColumnStats, j: number, min: number, max: number): void {
  if (min < stats.min[j]) stats.min[j] = min;
  if (max > stats.max[j]) stats.max[j] = max;
}

export function mergeStats(stats: ColumnStats, more: ColumnStats): void {
  more.count.forEach((count, j) => {
    if (count === 0) return;
    addToColumn(stats, j, count, more.mean[j], more.squares[j]);
    widen(stats, j, more.min[j], more.max[j]);
  });
}

/** Adds a block and returns the sums of its rows less the first, or adds nothing if some value is missing. */
export function addCompleteBlock(stats: ColumnStats, block: Matrix): Float64Array | undefined {
  const moments = columnMoments(block);
  return addMoments(stats, block.data, block.rows, moments.data, moments.columns)
    ? rowOf(moments, 0)
    : undefined;
}

/** Apart from the calls above, which the compiler would otherwise take in and spend long on. */
function addMoments(
  stats: ColumnStats,
  first: Float64Array,
  rows: number,
  moments: Float64Array,
  step: number,
): boolean {
  for (let j = 0; j < step - 1; j++) if (!Number.isFinite(moments[j] + first[j])) return false;
  for (let j = 0; j < step - 1; j++) {
    const sum = moments[j];
    addToColumn(stats, j, rows, first[j] + sum / rows, moments[step + j] - (sum * sum) / rows);
    widen(stats, j, moments[2 * step + j], moments[3 * step + j]);
  }
  return true;
}

export function addPresentValues(stats: ColumnStats, row: Float64Array): void {
  for (let j = 0; j < row.length; j++) {
    if (!Number.isFinite(row[j])) continue;
    addToColumn(stats, j, 1, row[j], 0);
    widen(stats, j, row[j], row[j]);
  }
}

/** The numbers that `addEntryMoments` keeps for a column. */
const STRIDE = 6;

/** Collects the entries of complete sparse rows, in scratch. Their zeros are counted in at the end. */
export class SparseMoments {
  private readonly moments: Float64Array;
  private rows = 0;

  constructor(columns: number) {
    this.moments = scratchArray(STRIDE * columns).fill(0);
  }

  add(block: SparseRows, row: number): void {
    this.rows++;
    addEntryMoments(block, row, this.moments);
  }

  addTo(stats: ColumnStats): void {
    const { moments, rows } = this;
    for (let j = 0, at = 0; at < moments.length; j++, at += STRIDE) {
      const [count, sum] = [moments[at], moments[at + 2]];
      if (count > 0) {
        addToColumn(stats, j, count, moments[at + 1] + sum / count, moments[at + 3] - (sum * sum) / count);
        widen(stats, j, moments[at + 4], -moments[at + 5]);
      }
      if (count === rows) continue;
      addToColumn(stats, j, rows - count, 0, 0);
      widen(stats, j, 0, 0);
    }
  }
}
