import type { TableSummary } from '../summary';
import { axesAmong } from './infer/roles';

export { tableOfArray } from './read/array-table';
export { sweepStaleFiles, writeAtomically } from '../atomic-write';
export { checkOutputPath } from './write/output-path';
export { listShards } from './files/shards';
export { countRows, readTable } from './read/read-table';
export { writeEmbedding } from './write/embedding';
export { writeNumbers } from './write/numbers';

/** The axis columns of a saved embedding, in order. Any other table has none. */
export function embeddingAxes(summary: TableSummary): string[] {
  return axesAmong(summary.columns.map(({ name }) => name));
}
