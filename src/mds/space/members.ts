import type { RowRange } from '../passes/chunks';

/** Positions number the rows that take part, from 0. They are the table's rows unless some are left out. */
export type Positions = RowRange | Uint32Array;

/** Which of the table's rows take part. */
export interface Membership {
  size: number;
  /** Ascending, in shared memory. Absent when every row takes part. */
  rows?: Uint32Array;
}

export function countOf(positions: Positions): number {
  return positions instanceof Uint32Array ? positions.length : positions.count;
}

export function rowAt({ rows }: Pick<Membership, 'rows'>, position: number): number {
  return rows ? rows[position] : position;
}

/** The table's rows at these positions. */
export function rowsAt<Given extends Positions>({ rows }: Membership, positions: Given): Given | Uint32Array {
  if (!rows) return positions;
  if (positions instanceof Uint32Array) return positions.map((position) => rows[position]);
  return rows.subarray(positions.start, positions.start + positions.count);
}
