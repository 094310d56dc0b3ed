import { pairwise } from '../../../linalg/products';
import type { Metric } from './metric';

export const euclidean: Metric = {
  shortcut: true,
  geometric: true,
  squaredDistances: (a, b, out) => pairwise('sumSquaredGaps', a, b, out),
};
