import { normalizeRows } from '../../../linalg/rows';
import { euclidean } from './euclidean';
import type { Metric } from './metric';

/** Euclidean between the square roots of proportions, which are the square roots made a unit row. */
export const hellinger: Metric = {
  ...euclidean,
  geometric: false,
  fixedZero: true,
  nonNegative: true,
  undefinedRows: 'all zero, and so without proportions',
  firstStep: 'roots',
  unitRows: 'plain',
  prepare(block) {
    const { data } = block;
    for (let i = 0; i < data.length; i++) data[i] = Math.sqrt(data[i]);
    normalizeRows(block, false);
  },
};
