// Once a row is expanded to its branches, the two UniFracs are a weighted Jaccard and a Manhattan distance.
import type { Matrix } from '../../../linalg/matrix';
import { areBranches, branchesFor, expand, type Branches } from './branches';
import { APART_FROM_ALL, type Metric } from './metric';
import { sumMinima } from './minima';
import { sumSparseMinima } from './sparse-minima';

/** In a tree of this many branches, a sample reaches few of them. */
const SPARSE_WIDTH = 1024;
const SPARSE_GAIN = 8;

function onBranches(isWeighted: boolean): Metric {
  return {
    shortcut: false,
    geometric: false,
    fixedZero: true,
    nonNegative: true,
    side: { make: (features) => branchesFor(features, !isWeighted), fits: areBranches },
    terms: (width) => Math.min(width, Math.max(SPARSE_WIDTH, width / SPARSE_GAIN)),
    reshape: {
      width: ({ side }) => (side as Branches).lengths.length,
      apply: (read, out, { side }) => expand(read, out, side as Branches, isWeighted),
    },
    squaredDistances(a: Matrix, b: Matrix, out: Matrix): void {
      const [aSums, bSums] = (a.columns < SPARSE_WIDTH ? sumMinima : sumSparseMinima)(a, b, out);
      const { data } = out;
      for (let i = 0, at = 0; i < aSums.length; i++) {
        for (let j = 0, own = aSums[i]; j < bSums.length; j++, at++) {
          const either = own + bSums[j] - data[at];
          const apart = either - data[at];
          const distance = isWeighted ? apart : either > 0 ? apart / either : 0;
          data[at] = distance * distance;
        }
      }
    },
  };
}

/** The branch length that leads to one row's taxa only, over that which leads to either's. */
export const unifrac: Metric = { ...onBranches(false), presence: true, zeroRows: APART_FROM_ALL };

/** The sum over branches of length times the gap between the shares below it. It is not normalized. */
export const weightedUnifrac: Metric = { ...onBranches(true), zeroRows: 'lie at the root of the tree' };
