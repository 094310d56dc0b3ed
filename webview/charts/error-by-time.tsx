import { extent } from 'd3-array';
import { scaleLog } from 'd3-scale';
import type { VNode } from 'preact';
import type { Size } from '../camera';
import { gridOpacity, quietOpacity, type Theme } from '../color/theme';
import { formatSeconds, formatShare } from '../format';

export interface Trial {
  name: string;
  color: string;
  seconds: number;
  error: number;
}

const [TOP, RIGHT, BOTTOM, LEFT] = [8, 18, 18, 38];
/** Smaller errors, and the reference's none, lie on the bottom line. */
const FLOOR = 1e-3;
const ERROR_TICKS: [number, string][] = [
  [FLOOR, '≤0.1%'],
  [0.01, '1%'],
  [0.1, '10%'],
  [1, '100%'],
];

/** Both scales are logarithmic. The best methods lie low and to the left. */
export function ErrorByTime({ trials, size, theme }: { trials: Trial[]; size: Size; theme: Theme }): VNode {
  const timeOf = ({ seconds }: Trial): number => Math.max(1e-3, seconds);
  const [soonest = 1, latest = 1] = extent(trials, timeOf);
  const x = scaleLog([soonest / 1.3, latest * 1.3], [LEFT, size.width - RIGHT]);
  const y = scaleLog([FLOOR, 2], [size.height - BOTTOM, TOP]).clamp(true);
  return (
    <g font-size="10" fill={theme.foreground}>
      {ERROR_TICKS.map(([error, label]) => (
        <g transform={`translate(0,${Math.round(y(error)) + 0.5})`}>
          <path d={`M${LEFT},0H${size.width}`} stroke={theme.foreground} opacity={gridOpacity(theme)} />
          <text x={LEFT - 4} dy="0.32em" text-anchor="end" opacity={quietOpacity(theme)}>
            {label}
          </text>
        </g>
      ))}
      {[...new Set([soonest, latest])].map((seconds) => (
        <text x={x(seconds)} y={size.height - 3} text-anchor="middle" opacity={quietOpacity(theme)}>
          {formatSeconds(seconds)}
        </text>
      ))}
      {trials.map((trial) => (
        <circle
          cx={x(timeOf(trial))}
          cy={y(Math.max(FLOOR, trial.error))}
          r="4.5"
          fill={trial.color}
          stroke={theme.background}
          data-testid="trial"
        >
          <title>{`${trial.name}: ${formatShare(trial.error)} off, in ${formatSeconds(trial.seconds)}`}</title>
        </circle>
      ))}
    </g>
  );
}
