import type { ColumnArray } from '../arrays/array-contents';
import type { Matrix } from '../arrays/matrix';

/** A BIOM table with its samples as the rows. */
export interface Samples {
  ids: ColumnArray;
  metadata: ColumnArray[];
  observations: string[];
  matrix: Matrix;
  close?(): void;
}
