// AssemblyScript. Pointers are byte addresses of doubles; the caller owns all memory.
export { sumClipped, sumMinima, sumProducts, sumSquaredGaps } from './pairwise';
export { addRowsByLabel, columnMoments, normalizeRows, rowSums, shiftAndScale } from './rows';
export { orthogonalizeRows } from './jacobi';
export { reflectBack, tridiagonalize } from './householder';
export { bisectEigenvalues } from './bisection';
export { inverseIteration } from './inverse-iteration';
export { widenFloat32, widenInt16, widenInt32, widenUint8 } from './widen';
export { addToNearest, clearHeaps, offerTargets, packTargets, sortHeaps } from './nearest';
export { drawCrowd, moveByForces } from './forces';
export { majorize } from './majorize';
export { pickedGaps, rowGaps } from './gaps';
export { columnSquares, packColumns, packCounts, sumShortMinima, sumShortProducts } from './shorts';
export { addSubsetSums } from './subsets';
