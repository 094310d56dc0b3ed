import { allEigenvalues } from '../../linalg/eigen';
import { trace } from '../../linalg/matrix';
import { doubleCenter } from '../../linalg/rows';
import { withScratch } from '../../linalg/scratch';
import { RANK_TOLERANCE } from '../classical/block-mds';
import { drawRows, type Random } from '../passes/random';
import type { Space } from '../space/space';

/** Up to this many rows the whole spectrum is computed; beyond, that of a uniform sample. */
export const EXACT_ROWS = 1000;
const SAMPLE_ROWS = 500;

/** For a space without a shortcut: its total variance, and negative eigenvalues' share of all their sizes. */
export function measureSpectrum(space: Space, random: Random): { total: number; negativeShare: number } {
  const { size } = space;
  const positions = drawRows(random, size, size <= EXACT_ROWS ? size : SAMPLE_ROWS);
  return withScratch(() => {
    const rows = space.load(positions);
    const q = space.squaredDistances(rows, rows);
    doubleCenter(q, -0.5);
    const values = allEigenvalues(q);
    const sizes = values.reduce((sum, value) => sum + Math.abs(value), 0);
    const negative = values.reduce((sum, value) => (value < -RANK_TOLERANCE * sizes ? sum - value : sum), 0);
    return {
      // The mean over distinct pairs is what a sample estimates without bias.
      total: size > 1 ? ((trace(q) / (q.rows - 1)) * (size - 1)) / size : 0,
      negativeShare: negative > 0 ? negative / sizes : 0,
    };
  });
}
