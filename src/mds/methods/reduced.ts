import { interpolation } from './interpolation';
import type { Method } from './method';

/** Paradis (2021): the sample holds central and peripheral rows in turn, and Gower's formula places the rest. */
export const reduced: Method = { ...interpolation, selection: 'alternating' };
