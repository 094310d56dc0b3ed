import { normalizeRows } from '../../../linalg/rows';
import { euclidean } from './euclidean';
import type { Metric } from './metric';

/** The chord between centered unit rows, sqrt(2 - 2 rho). */
export const correlation: Metric = {
  ...euclidean,
  geometric: false,
  undefinedRows: 'the same in every column, and so without a correlation',
  unitRows: 'centered',
  prepare: (block) => normalizeRows(block, true),
};
