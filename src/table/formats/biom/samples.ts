import type { ColumnArray } from '../arrays/array-contents';
import type { FileMatrix } from '../arrays/matrix';

/** A BIOM table with its samples as the rows. */
export interface Samples {
  ids: ColumnArray;
  metadata: ColumnArray[];
  observations: string[];
  matrix: FileMatrix;
  close?(): void;
}
