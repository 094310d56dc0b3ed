import { max } from 'd3-array';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Answer } from '../../src/contract/queries';
import { counted } from '../../src/contract/wording';
import { useSize } from '../controls/scrolling';
import { pathOf, ticksBetween } from '../plot/frame';
import { Scatter } from '../plot/marks';
import type { Point } from '../raster/projection';
import { pack, type Scene } from '../raster/scene';
import { useDisplay } from '../state/hooks';
import { quietOpacity } from '../theme';
import { ValueAxis, valueAxisWidth } from './bars';

const [HEIGHT, TOP, RIGHT, BOTTOM, TITLE] = [140, 6, 12, 32, 14];

/** Embedded against original distances. A perfect map puts every pair on the diagonal, or the monotone line. */
export function Shepard({ pairs }: { pairs: Answer<'quality'> }): VNode {
  const theme = useDisplay().theme.value;
  const [ref, size] = useSize();
  const longest = useMemo(
    () => 1.03 * Math.max(max(pairs.original) ?? 0, max(pairs.embedded) ?? 0) || 1,
    [pairs],
  );
  const top = longest * pairs.unit;
  const left = Math.round(TITLE + valueAxisWidth(top, HEIGHT));
  const width = Math.max(1, size.width - left - RIGHT);
  const scene = useMemo((): Scene => {
    const terms = [
      { values: pairs.original, x: width / longest, y: 0 },
      { values: pairs.embedded, x: 0, y: -HEIGHT / longest },
    ];
    const projection = { terms, x: 0, y: HEIGHT, length: pairs.original.length };
    const layers: Scene['layers'] = [{ projection, shape: 'disc', color: pack(theme.accent) }];
    const [background, peak] = [theme.background, theme.foreground].map(pack);
    return { width, height: HEIGHT, layers, pointScale: 0.8, background, peak };
  }, [pairs, width, theme]);
  const lineOf = ({ original, embedded }: NonNullable<typeof pairs.monotone>): string =>
    pathOf([
      Array.from(original, (x, i): Point => [(width * x) / longest, HEIGHT * (1 - embedded[i] / longest)]),
    ]);
  return (
    <div
      ref={ref}
      class="shepard"
      style={{ height: `${TOP + HEIGHT + BOTTOM}px` }}
      role="img"
      aria-label={`Shepard diagram of ${counted(pairs.original.length, 'pair')} of rows`}
    >
      <div style={{ left: `${left}px`, top: `${TOP}px`, width: `${width}px`, height: `${HEIGHT}px` }}>
        <Scatter scene={scene} arrangement="" viewpoint="" final testId="shepard" />
      </div>
      <svg class="fill">
        <g
          transform={`translate(${left},${TOP})`}
          font-size="10"
          text-anchor="middle"
          fill={theme.foreground}
        >
          <ValueAxis top={top} width={width} height={HEIGHT} theme={theme} />
          <g fill="none" stroke={theme.foreground}>
            {pairs.monotone ? (
              <path d={lineOf(pairs.monotone)} stroke-width="1.25" data-testid="monotone" />
            ) : (
              <path d={`M0,${HEIGHT}L${width},0`} stroke-dasharray="3 3" opacity="0.6" />
            )}
          </g>
          <g opacity={quietOpacity(theme)}>
            {ticksBetween(0, top, width / 70).map(({ value, label }) => (
              <text x={(width * value) / top} y={HEIGHT + 13}>
                {label}
              </text>
            ))}
            <text x={width / 2} y={HEIGHT + 28}>
              Original distance
            </text>
            <text transform={`translate(${9 - left},${HEIGHT / 2})rotate(-90)`}>Embedded distance</text>
          </g>
        </g>
      </svg>
    </div>
  );
}
