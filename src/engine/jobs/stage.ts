import type { Stage } from '../../mds/passes/stage';

export interface StageControl {
  /** Ends the stage after its current step, and keeps what it has. */
  stop?: AbortSignal;
  onStep?(done: number): void;
}

/** Takes a stage to its end, or to where it is stopped. To abandon it, abort its executor. */
export async function runStage<Outcome>(
  stage: Stage<unknown, Outcome>,
  { stop, onStep }: StageControl,
): Promise<Outcome> {
  for (let done = 0; done < 1 && !stop?.aborted;) {
    done = await stage.advance();
    onStep?.(done);
  }
  return stage.finish();
}
