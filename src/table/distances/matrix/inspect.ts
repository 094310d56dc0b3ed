// Whether a full matrix is one of distances but for rounding.
import { batches } from '../../columns/cells';
import type { StoredRows } from '../../store/blocks';
import { RowReader } from '../../store/row-reader';
import type { BandWalk } from './bands';
import type { Survey } from './survey';

export interface CellFault {
  kind: 'missing' | 'negative' | 'diagonal' | 'asymmetric' | 'excessive';
  row: number;
  column: number;
  value: number;
  /** The mirror image or, for a similarity that is too large, the most that it may be. */
  other: number;
}

interface MatrixFindings {
  /** The first, row by row. */
  fault?: CellFault;
  /** The most that rounding has moved a cell from its mirror image, or from zero. */
  largestGap: number;
  /** Among the pairs of which a cell is not zero, the share that is sound. */
  symmetricShare: number;
}

/** Relative to the largest distance: what arithmetic in single precision, or five printed digits, can leave. */
export const NOISE = 1e-4;
/** A step in the last printed place is rounding too, unless it is more than this share of the largest distance. */
export const COARSEST_STEP = 0.02;

/** The last decimal place in use, if there are only a few. */
async function decimalStep(stored: StoredRows): Promise<number> {
  const reader = new RowReader(stored);
  const row = new Float64Array(stored.rows);
  let scale = 1;
  const isWhole = stored.blocks.every(({ type }) => type.includes('int'));
  for await (const [start] of batches(isWhole ? 0 : stored.rows, 1)) {
    reader.readRows(start, 1, row);
    for (const value of row)
      while (scale < 1e9 && Math.abs(value * scale - Math.round(value * scale)) > 1e-6) scale *= 10;
    if (scale >= 1e9) return 0;
  }
  return 1 / scale;
}

export async function inspectMatrix(
  stored: StoredRows,
  survey: Survey,
  walk: BandWalk,
): Promise<MatrixFindings> {
  const size = stored.rows;
  const largest = survey.selves.reduce(
    (most, value) => (value > most && value < Infinity ? value : most),
    Math.max(0, survey.largest),
  );
  const step = await decimalStep(stored);
  const noise = NOISE * largest;
  const tolerance = Math.max(noise, step <= COARSEST_STEP * largest ? step * (1 + 1e-6) : 0);
  const hasDiagonal = !survey.selves.every(Number.isNaN);
  let fault: CellFault | undefined;
  const counts = { largestGap: 0, pairs: 0, unsound: 0 };
  await walk((start, count, rows, mirrors) => {
    let { largestGap, pairs, unsound } = counts;
    for (let row = start, at = 0; row < start + count; row++) {
      for (let column = 0; column < size; column++, at++) {
        const value = column !== row || hasDiagonal ? rows[at] : 0;
        const other = column === row ? 0 : mirrors[at];
        const gap = Math.max(Math.abs(value - other), -value);
        if (value !== 0 || other !== 0) pairs++;
        if (gap <= tolerance && value >= -noise) {
          if (gap > largestGap) largestGap = gap;
          continue;
        }
        unsound++;
        // A bad mirror image is named in its own turn.
        if (fault || (Number.isFinite(value) && value >= -noise && !(other >= -noise && other < Infinity)))
          continue;
        const mismatch = column === row ? 'diagonal' : 'asymmetric';
        const kind = !Number.isFinite(value) ? 'missing' : value < -noise ? 'negative' : mismatch;
        fault = { kind, row, column, value, other };
      }
    }
    Object.assign(counts, { largestGap, pairs, unsound });
  });
  return { fault, largestGap: counts.largestGap, symmetricShare: 1 - counts.unsound / counts.pairs };
}
