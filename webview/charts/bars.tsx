import { cumsum, max, range } from 'd3-array';
import type { VNode } from 'preact';
import type { Spectrum } from '../../src/contract/summary';
import type { Size } from '../camera';
import { presses, roveFocus, useSize } from '../controls/scrolling';
import { axisName, formatNumber, formatShare } from '../format';
import { pathOf, ticksBetween } from '../plot/frame';
import type { Series } from '../state/comparison';
import { gridOpacity, quietOpacity, type Theme } from '../theme';

type GridProps = { width: number; theme: Theme };

/** A line across a chart that starts at the origin, with its label on the left. That of zero is stronger. */
export function GridLine({ label, y, width, theme }: GridProps & { label: string; y: number }): VNode {
  const opacity = gridOpacity(theme) * (label === '0' ? 4 : 1);
  return (
    <g transform={`translate(0,${Math.round(y) + 0.5})`} aria-hidden="true">
      <path d={`M0,0H${width}`} stroke={theme.foreground} opacity={opacity} />
      <text x="-4" dy="0.32em" text-anchor="end" opacity={quietOpacity(theme)}>
        {label}
      </text>
    </g>
  );
}

/** From zero at the bottom to `top`. */
export function ValueAxis({ top, height, ...rest }: GridProps & { top: number; height: number }): VNode[] {
  return ticksBetween(0, top, height / 32).map(({ value, label }) => (
    <GridLine label={label} y={height * (1 - value / top)} {...rest} />
  ));
}

/** The room that those labels need. */
export function valueAxisWidth(top: number, height: number): number {
  return 8 + 6.2 * Math.max(1, ...ticksBetween(0, top, height / 32).map(({ label }) => label.length));
}

const [TOP, RIGHT, BOTTOM] = [7, 34, 18];
/** Leaves room above the tallest bar for its label. */
const HEADROOM = 1.18;

interface Props {
  spectrum: Spectrum;
  size: Size;
  theme: Theme;
  /** The axes on show, which stand out. All do without it. */
  shown?: number[];
  onChoose?(axis: number, event: MouseEvent | KeyboardEvent): void;
  onPoint?(axis: number | undefined): void;
}

export function describeBar({ eigenvalues, spread, explained }: Spectrum, axis: number): string {
  const value = formatNumber(eigenvalues[axis]) + (spread ? ` ± ${formatNumber(spread[axis] ?? 0)}` : '');
  const shares = `${formatShare(explained[axis] ?? 0)} explained, ${formatShare(cumsum(explained)[axis] ?? 0)} cumulative`;
  return `${axisName(axis)}: eigenvalue ${value}, ${shares}`;
}

/** Narrow bars have room for the percent sign only once. */
function shareLabel(share: number, band: number, first: boolean): string {
  if (band >= 40) return formatShare(share);
  return (100 * share).toFixed(share < 0.0995 ? 1 : 0) + (first ? '%' : '');
}

/** Eigenvalues as bars labeled with their share, and the cumulative share as a line on its own scale. */
export function EigenvalueBars({ spectrum, size, theme, shown, onChoose, onPoint }: Props): VNode {
  const { eigenvalues, spread, explained } = spectrum;
  const top = HEADROOM * (max(eigenvalues, (value, axis) => value + (spread?.[axis] ?? 0)) || 1);
  const height = size.height - TOP - BOTTOM;
  const left = valueAxisWidth(top, height);
  const width = Math.max(1, size.width - left - RIGHT);
  const band = Math.min(64, width / eigenvalues.length);
  const y = (value: number): number => height * (1 - Math.max(0, value) / top);
  const running = Array.from(cumsum(explained), (share, axis): [number, number] => [
    (axis + 0.5) * band,
    height * (1 - Math.min(1, share)),
  ]);
  const labelEvery =
    [1, 2, 5, 10, 20, 50].find((step) => step * band >= 1 + 7 * `${eigenvalues.length}`.length) ?? 100;
  const line = theme.dark ? '#e6b450' : '#a35c00';
  return (
    <g transform={`translate(${left},${TOP})`} font-size="10" text-anchor="middle" fill={theme.foreground}>
      <ValueAxis top={top} width={width} height={height} theme={theme} />
      <g onKeyDown={(event) => roveFocus(event, '.bar')}>
        {eigenvalues.map((value, axis) => {
          const on = shown?.includes(axis) ?? true;
          const whisker = spread?.[axis] ?? 0;
          return (
            <g
              class="bar"
              transform={`translate(${(axis + 0.5) * band},0)`}
              role="button"
              tabindex={axis === (shown?.[0] ?? 0) ? 0 : -1}
              aria-label={describeBar(spectrum, axis)}
              aria-pressed={on}
              data-testid="bar"
              data-value={value}
              onClick={(event) => onChoose?.(axis, event)}
              onKeyDown={(event) => presses(event) && onChoose?.(axis, event)}
              onPointerEnter={() => onPoint?.(axis)}
              onPointerLeave={() => onPoint?.(undefined)}
              onFocus={() => onPoint?.(axis)}
              onBlur={() => onPoint?.(undefined)}
            >
              <rect x={-band / 2} y={-TOP} width={band} height={size.height} fill-opacity="0" />
              <rect
                x={-band * 0.39}
                y={Math.min(y(value), height - 1)}
                width={band * 0.78}
                height={Math.max(1, height - y(value))}
                fill={on ? theme.accent : theme.foreground}
                opacity={on ? 1 : theme.contrast ? 0.6 : 0.3}
              />
              {whisker > 0 && (
                <path
                  d={`M-2,${y(value + whisker)}h4m-2,0V${y(value - whisker)}m-2,0h4`}
                  stroke={theme.foreground}
                  data-testid="spread"
                />
              )}
              {((axis + 1) % labelEvery === 0 || (axis === 0 && labelEvery > 2)) && (
                <text
                  y={height + 13}
                  font-weight={on && shown ? 700 : 400}
                  opacity={on ? 1 : quietOpacity(theme)}
                >
                  {axis + 1}
                </text>
              )}
            </g>
          );
        })}
      </g>
      <g fill={line} pointer-events="none" aria-hidden="true">
        <path d={pathOf([running])} fill="none" stroke={line} stroke-width="1.25" />
        {band >= 8 && running.map(([cx, cy]) => <circle cx={cx} cy={cy} r="1.8" />)}
        {[0, 50, 100].map((percent) => (
          <text x={width + 4} y={height * (1 - percent / 100)} dy="0.32em" text-anchor="start">
            {percent}%
          </text>
        ))}
      </g>
      <g
        stroke={theme.background}
        stroke-width="2.5"
        paint-order="stroke"
        pointer-events="none"
        aria-hidden="true"
      >
        {eigenvalues.map(
          (value, axis) =>
            (band >= 17 || (band >= 12 && shown?.includes(axis))) && (
              <text
                x={(axis + 0.5) * band}
                y={y(value + (spread?.[axis] ?? 0)) - 3}
                font-size={band >= 40 ? 10 : 8.5}
              >
                {shareLabel(explained[axis] ?? 0, band, axis === 0)}
              </text>
            ),
        )}
      </g>
    </g>
  );
}

const THINNEST_BAR = 2.4;

/** Each axis's eigenvalue by every method, for as many axes as there is room for. */
export function GroupedBars({ series, size, theme }: { series: Series[]; size: Size; theme: Theme }): VNode {
  const top = max(series, ({ values }) => max(values)) || 1;
  const height = size.height - TOP - BOTTOM;
  const left = valueAxisWidth(top, height);
  const width = Math.max(1, size.width - left);
  const room = Math.floor(width / (THINNEST_BAR * (series.length + 1)));
  const axes = range(Math.min(room, max(series, ({ values }) => values.length) ?? 0));
  const bar = width / axes.length / (series.length + 1);
  return (
    <g transform={`translate(${left},${TOP})`} font-size="10" text-anchor="middle" fill={theme.foreground}>
      <ValueAxis top={top} width={width} height={height} theme={theme} />
      {axes.map((axis) => (
        <g transform={`translate(${(axis * (series.length + 1) + 0.5) * bar},0)`}>
          {series.map(
            ({ name, color, values }, at) =>
              axis < values.length && (
                <rect
                  x={at * bar}
                  y={height * (1 - values[axis] / top)}
                  width={bar * 0.9}
                  height={Math.max(0, (height * values[axis]) / top)}
                  fill={color}
                  data-testid="grouped-bar"
                >
                  <title>{`${name}, ${axisName(axis)}: ${formatNumber(values[axis])}`}</title>
                </rect>
              ),
          )}
          <text x={(series.length * bar) / 2} y={height + 13} opacity={quietOpacity(theme)}>
            {axis + 1}
          </text>
        </g>
      ))}
    </g>
  );
}

/** Gives a chart the size of its place in the sidebar. */
export function Chart(props: {
  label: string;
  role?: 'img' | 'group';
  title?: string;
  children(size: Size): VNode;
}): VNode {
  const [ref, size] = useSize();
  return (
    <div ref={ref} class="chart" title={props.title}>
      <svg class="fill" role={props.role ?? 'img'} aria-label={props.label}>
        {size.width > 0 && props.children(size)}
      </svg>
    </div>
  );
}
