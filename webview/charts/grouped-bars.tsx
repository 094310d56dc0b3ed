import { max, range } from 'd3-array';
import type { VNode } from 'preact';
import type { Size } from '../camera';
import { quietOpacity, type Theme } from '../color/theme';
import { axisName, formatNumber } from '../format';
import { ValueAxis, valueAxisWidth } from './value-axis';

export interface Series {
  name: string;
  color: string;
  values: number[];
}

const [TOP, BOTTOM] = [8, 18];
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
