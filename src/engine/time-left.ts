import type { Progress } from '../contract/protocol';

/** An estimate from less than this is mostly noise. */
const SETTLING_MS = 300;

/** Passes progress on with the time left in its phase, estimated from the rate of its step so far. */
export function withTimeLeft(
  onProgress: ((progress: Progress) => void) | undefined,
): (progress: Progress) => void {
  let first: { step: string; fraction: number; time: number } | undefined;
  return (progress) => {
    const { phase, label, fraction } = progress;
    const step = `${phase} ${label}`;
    if (fraction === undefined) return onProgress?.(progress);
    // Measured from the first real advance, which leaves out the cost of starting up.
    if (first?.step !== step || first.fraction === 0 || fraction < first.fraction) {
      first = { step, fraction, time: performance.now() };
    }
    const elapsed = performance.now() - first.time;
    if (elapsed < SETTLING_MS || fraction === first.fraction) return onProgress?.(progress);
    const secondsLeft = ((elapsed / 1000) * Math.max(0, 1 - fraction)) / (fraction - first.fraction);
    onProgress?.({ ...progress, secondsLeft });
  };
}

/** Tells of the steps of a computation on so many rows, each with the time left in it. */
export function stepReporter(
  onProgress: ((progress: Progress) => void) | undefined,
  rows: number,
): (label: string, fraction?: number) => void {
  const report = withTimeLeft(onProgress);
  return (label, fraction) => report({ phase: 'computing', label, fraction, rows });
}
