import { interpolation } from './interpolation';
import type { Method } from './method';

/**
 * Landmarks are chosen by MaxMin, and rows are placed by triangulation from them. That equals Gower's formula
 * (Proposition 1 of Delicado and Pachón-García), so only the selection differs from interpolation.
 */
export const landmark: Method = { ...interpolation, selection: 'maxmin' };
