import type { TableSummary } from '../contract/summary';
import { axesAmong } from './columns/roles';

export { sweepStaleFiles, writeAtomically } from '../system/atomic-write';
export { foldersThatWouldRead, listShards } from './files/shards';
export { tableOfArray } from './read/array-table';
export { findMetadataBeside } from './read/metadata-beside';
export { countRows, readTable } from './read/read-table';
export { writeEmbedding } from './write/embedding';
export { writeNumbers } from './write/numbers';
export { checkOutputPath } from './write/output-path';

/** The axis columns of a saved embedding, in order. Any other table has none. */
export function embeddingAxes(summary: TableSummary): string[] {
  return axesAmong(summary.columns.map(({ name }) => name));
}

/** One text file of a QIIME 2 artifact. The archive's code loads only now. */
export async function readArtifactText(path: string, name: string, what: string): Promise<string> {
  return (await import('./formats/qza/artifact')).readArtifactText(path, name, what);
}
