import type { Control } from '../engine/jobs/control';
import { ProgressBar } from '../terminal/progress-bar';
import { interruptSignal } from './interrupt';

export interface TerminalControl extends Required<Control> {
  /** Takes the progress bar off the screen. Call it before printing. */
  clear(): void;
}

/** Runs a job with a progress bar and Ctrl-C. What dead processes left behind is swept meanwhile. */
export async function inTerminal(job: (control: TerminalControl) => Promise<void>): Promise<void> {
  const bar = new ProgressBar();
  const signal = interruptSignal();
  const { sweepStaleFiles } = await import('../table');
  const swept = sweepStaleFiles();
  try {
    await job({ signal, onProgress: bar.update, clear: () => bar.clear() });
  } finally {
    bar.clear();
    await swept;
  }
}
