import { pairwise } from '../../../linalg/products';
import { rowGaps } from '../../../linalg/rows';
import type { Metric } from './metric';

export const euclidean: Metric = {
  shortcut: true,
  geometric: true,
  squaredDistances: (a, b, out) =>
    b.rows === 1 ? rowGaps(a, b.data, out.data) : pairwise('sumSquaredGaps', a, b, out),
};
