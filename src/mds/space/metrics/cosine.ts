import { normalizeRows } from '../../../linalg/rows';
import { euclidean } from './euclidean';
import type { Metric } from './metric';

/** The chord between unit rows, sqrt(2 - 2 cos). */
export const cosine: Metric = {
  ...euclidean,
  geometric: false,
  undefinedRows: 'all zero, and so without a direction for the cosine metric',
  unitRows: 'plain',
  prepare: (block) => normalizeRows(block, false),
};
