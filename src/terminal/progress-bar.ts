// One line on standard error that is redrawn in place. Unless that is a terminal, it only tells of long waits.
import type { Progress } from '../contract/protocol';
import { grouped } from '../contract/wording';
import { printable } from '../system/standard-output';

const REDRAW_MS = 100;
const BAR_WIDTH = 20;
/** Without a terminal, a wait is announced once if it is at least this long. */
const LONG_SECONDS = 20;
const ERASE_LINE = '\r\x1b[K';

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function progressLine({ label, fraction, rows, partitions, secondsLeft }: Progress): string {
  const details = [
    label,
    rows > 0 && `${grouped(rows)} rows`,
    partitions && `partition ${partitions.done} of ${partitions.total}`,
    secondsLeft !== undefined && `${duration(secondsLeft)} left`,
  ].filter(Boolean);
  if (fraction === undefined) return details.join(', ');
  const share = Math.min(1, Math.max(0, fraction));
  const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  return `${bar} ${String(Math.floor(share * 100)).padStart(3)}% ${details.join(', ')}`;
}

let drawnAt = -Infinity;
const announced = new Set<string>();

function announce({ phase, label, secondsLeft = 0 }: Progress): void {
  if (phase !== 'computing' || secondsLeft < LONG_SECONDS || announced.has(label)) return;
  announced.add(label);
  process.stderr.write(`${printable(label)}. About ${duration(secondsLeft)} left.\n`);
}

export function showProgress(progress: Progress): void {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return announce(progress);
  if (performance.now() - drawnAt < REDRAW_MS) return;
  drawnAt = performance.now();
  // A line that wraps could not be erased.
  stderr.write(ERASE_LINE + printable(progressLine(progress)).slice(0, (stderr.columns || 80) - 1));
}

/** Every message does this first, and so must a result that is printed. The next progress draws the bar again. */
export function clearProgress(): void {
  if (drawnAt > -Infinity) process.stderr.write(ERASE_LINE);
  drawnAt = -Infinity;
}
