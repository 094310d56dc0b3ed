import { formatPrefix } from 'd3-format';
import { scaleLinear } from 'd3-scale';
import type { VNode } from 'preact';
import type { Size, Viewport } from '../camera';
import type { Point } from '../raster/projection';
import { gridOpacity, quietOpacity, type Theme } from '../theme';

type Margin = Record<'left' | 'top' | 'right' | 'bottom', number>;

const AXES_MARGIN: Margin = { left: 62, top: 10, right: 12, bottom: 42 };
const NO_MARGIN: Margin = { left: 0, top: 0, right: 0, bottom: 0 };
const TICK_SPACING = 90;

/** Only a flat plot with axis titles needs room around it. */
export function marginFor(titles: string[]): Margin {
  return titles.length === 1 || titles.length === 2 ? AXES_MARGIN : NO_MARGIN;
}

export function inside({ width, height }: Size, { left, top, right, bottom }: Margin): Size {
  return { width: Math.max(1, width - left - right), height: Math.max(1, height - top - bottom) };
}

interface Props {
  viewport: Viewport;
  /** One per axis; none for a small plot without labels. */
  titles: string[];
  theme: Theme;
}

export function pathOf(lines: Point[][]): string {
  return lines
    .map((line) => `M${line.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join('L')}`)
    .join('');
}

/** What lies under the points, with the origin at the plotting area's top left. */
export function Frame(props: Props): VNode {
  return props.viewport.ranges.length === 3 ? <Box {...props} /> : <Axes {...props} />;
}

function Axes({ viewport, titles, theme }: Props): VNode {
  const { width, height } = viewport;
  const [[left, top], [right, bottom]] = [viewport.toPlane([0, 0]), viewport.toPlane([width, height])];
  // The same step on both axes makes the grid square, which shows that they share a scale.
  const ticks = (from: number, to: number, length: number, side: 0 | 1): (Tick & { at: number })[] =>
    ticksBetween(from, to, length / TICK_SPACING).map((tick) => ({
      ...tick,
      at: Math.floor(viewport.toScreen([tick.value, tick.value])[side]) + 0.5,
    }));
  const across = ticks(left, right, width, 0);
  const down = viewport.ranges.length < 2 ? [] : ticks(bottom, top, height, 1);
  // Long labels are turned, since the margin is fixed.
  const turned = down.some(({ label }) => label.length > 6);
  const titlePlaces = [`translate(${width / 2},${height + 33})`, `translate(-48,${height / 2})rotate(-90)`];
  const grid = (zero: boolean): string =>
    [
      ...across.filter(({ value }) => (value === 0) === zero).map(({ at }) => `M${at},0V${height}`),
      ...down.filter(({ value }) => (value === 0) === zero).map(({ at }) => `M0,${at}H${width}`),
    ].join('');
  return (
    <g fill={theme.foreground} font-size="11">
      <g fill="none" stroke={theme.foreground}>
        <path d={grid(false)} opacity={gridOpacity(theme)} />
        <path d={grid(true)} opacity={2.2 * gridOpacity(theme)} />
        <rect x="0.5" y="0.5" width={width - 1} height={height - 1} opacity={3 * gridOpacity(theme)} />
      </g>
      {titles.length > 0 && (
        <>
          <g opacity={quietOpacity(theme)} font-size="10">
            {across
              .filter(({ at, label }) => at + 3 * label.length < width + AXES_MARGIN.right)
              .map(({ at, label }) => (
                <text x={at} y={height + 15} text-anchor="middle" data-tick="x">
                  {label}
                </text>
              ))}
            {down.map(({ at, label }) => (
              <text
                transform={turned ? `translate(-9,${at})rotate(-90)` : `translate(-6,${at})`}
                dy="0.32em"
                text-anchor={turned ? 'middle' : 'end'}
                data-tick="y"
              >
                {label}
              </text>
            ))}
          </g>
          {titles.map((title, axis) => (
            <text transform={titlePlaces[axis]} text-anchor="middle" data-testid="axis-title">
              {title}
            </text>
          ))}
        </>
      )}
    </g>
  );
}

/** The two ends of each axis of a three-dimensional view. */
export function spokesOf(viewport: Viewport): Point[][] {
  return viewport.ranges.map(({ min, max }, axis, all) =>
    [min, max].map((end) => viewport.toScreen(all.map((_, other) => (other === axis ? end : 0)))),
  );
}

/** A floor grid under the points, and the three axes through the origin. */
function Box({ viewport, theme }: Props): VNode {
  const [x, y, z] = viewport.ranges;
  const steps = (length: number): number =>
    Math.max(1, (length * 10) / Math.max(x.max - x.min, z.max - z.min));
  const cuts = ({ min, max }: typeof x): number[] => [
    min,
    ...ticksBetween(min, max, steps(max - min) || 1).map(({ value }) => value),
    max,
  ];
  const floor = [
    ...cuts(x).map((at) => [z.min, z.max].map((end) => viewport.toScreen([at, y.min, end]))),
    ...cuts(z).map((at) => [x.min, x.max].map((end) => viewport.toScreen([end, y.min, at]))),
  ];
  return (
    <svg width={viewport.width} height={viewport.height}>
      <path d={pathOf(floor)} fill="none" stroke={theme.foreground} opacity={1.6 * gridOpacity(theme)} />
      <path d={pathOf(spokesOf(viewport))} fill="none" stroke={theme.foreground} opacity={0.5} />
    </svg>
  );
}

export interface Tick {
  value: number;
  label: string;
}

/** About `count` round values between two ends, with labels that are short and all different. */
export function ticksBetween(from: number, to: number, count: number): Tick[] {
  const scale = scaleLinear().domain([from, to]);
  const values = scale.ticks(count);
  const size = Math.max(Math.abs(from), Math.abs(to));
  const step = Math.abs(values[1] - values[0]) || size;
  const label =
    size >= 1e12 || size < 1e-3
      ? scale.tickFormat(count, '~e')
      : size >= 1e4 && step >= size / 100
        ? formatPrefix('.3~', size)
        : scale.tickFormat(count, ',~f');
  return values.map((value) => ({ value, label: value === 0 ? '0' : label(value) }));
}
