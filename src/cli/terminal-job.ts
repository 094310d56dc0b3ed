import { constants } from 'node:os';
import type { Control } from '../engine/jobs/control';
import { clearProgress, showProgress } from '../terminal/progress-bar';
import { SIGNALS } from './relaunch';

/** Runs a job with a progress bar and Ctrl-C. What dead processes left behind is swept meanwhile. */
export async function inTerminal(job: (control: Required<Control>) => Promise<void>): Promise<void> {
  const signal = interruptSignal();
  const { sweepStaleFiles } = await import('../table');
  const swept = sweepStaleFiles();
  try {
    await job({ signal, onProgress: showProgress });
  } finally {
    clearProgress();
    await swept;
  }
}

let controller: AbortController | undefined;
let received: NodeJS.Signals | undefined;

/**
 * Aborts at Ctrl-C or a request to terminate, so that the command can remove its temporary files.
 * A second Ctrl-C exits at once.
 */
export function interruptSignal(): AbortSignal {
  if (controller) return controller.signal;
  const created = (controller = new AbortController());
  for (const name of SIGNALS) {
    process.on(name, () => {
      if (received === 'SIGINT' && name === 'SIGINT') process.exit(interruptedStatus());
      received = name;
      created.abort();
    });
  }
  return created.signal;
}

/** The shell's exit status for the signal that came, if one did. */
export function interruptedStatus(): number | undefined {
  return received && 128 + constants.signals[received];
}
