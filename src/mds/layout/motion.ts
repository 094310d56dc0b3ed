import type { Executor } from '../passes/executor';
import type { Space } from '../space/space';
import type { NeighborGraph } from './graph/neighbor-graph';
import type { Pairs } from './measure';

/** What a layout starts from. */
export interface LayoutContext {
  executor: Executor;
  space: Space;
  /** The MDS axes, at the table's rows. */
  axes: Float64Array[];
  /** Whether the first `dims` of those axes give every distance exactly. */
  complete: boolean;
  dims: number;
  /** From 0 to 1: how firmly rows are held to those axes. */
  frame: number;
  seed: number;
  /** Built once for an embedding, however often it is asked for. */
  graph(): Promise<NeighborGraph>;
  onProgress(label: string, fraction: number): void;
}

/** Rows on their way from the MDS axes to a layout. */
export interface Motion {
  /** Takes one step, and returns how much of the way is done. At 1 there are no more steps. */
  step(): Promise<number>;
  /** Writes the places so far, in the unit of the MDS axes. */
  write(axes: Float64Array[]): void;
  /** Every pair of rows, if the motion has their distances. */
  allPairs?(): Pairs | undefined;
}
