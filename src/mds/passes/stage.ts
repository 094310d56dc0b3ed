/** Work that follows an embedding. It advances in steps, can be looked at between them, and ended after any. */
export interface Stage<Snapshot, Outcome> {
  /** Takes one step, and returns how much of the way is done. At 1 there are no more steps. */
  advance(): Promise<number>;
  /** The state after the last whole step. It may be asked for while the next is under way. */
  snapshot(): Snapshot;
  /** Keeps that state as the result, whether or not all steps were taken. */
  finish(): Outcome;
}
