// Centroids, ellipses and hulls of the groups on a flat map.
import { range } from 'd3-array';
import { polygonHull } from 'd3-polygon';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { figuresOf, formatP } from '../../src/contract/group-test';
import type { Viewport } from '../camera';
import type { Cloud } from '../cloud';
import type { Coloring } from '../coloring';
import type { Point } from '../raster/projection';
import type { PlotSpec, View } from '../state/view';
import type { Theme } from '../theme';
import { pathOf } from './frame';

/** The chi-squared point with two degrees of freedom below which 95% of a normal distribution lies. */
const CHI_SQUARED = -2 * Math.log(0.05);
const ELLIPSE_CORNERS = 72;
/** More outlines than this hide the map. */
const MOST_GROUPS = 64;
/** A group's candidates for its hull are thinned to their own hull at this many. */
const CANDIDATES = 2048;

export interface GroupShape {
  code: number;
  centroid: Point;
  /** Empty for fewer than three rows. */
  ellipse: Point[];
}

function eachPoint(
  { axes: [x, y] }: Cloud,
  { codes }: Coloring,
  visit: (code: number, x: number, y: number) => void,
): void {
  for (let row = 0, end = Math.min(codes.length, x.values.length); row < end; row++) {
    if (!Number.isNaN(x.values[row])) visit(codes[row], x.values[row] * x.unit, y.values[row] * y.unit);
  }
}

/** Of the largest groups. An ellipse holds 95% of the normal distribution with the group's mean and covariance. */
export function groupShapes(cloud: Cloud, coloring: Coloring): GroupShape[] {
  const [counts, xs, ys, xx, xy, yy] = range(6).map(() => new Float64Array(coloring.groups.length));
  eachPoint(cloud, coloring, (code, x, y) => {
    const [dx, dy] = [x - xs[code], y - ys[code]];
    xs[code] += dx / ++counts[code];
    ys[code] += dy / counts[code];
    xx[code] += dx * (x - xs[code]);
    xy[code] += dx * (y - ys[code]);
    yy[code] += dy * (y - ys[code]);
  });
  const largest = coloring.groups
    .filter(({ code, missing }) => !missing && counts[code] > 0)
    .sort((a, b) => counts[b.code] - counts[a.code]);
  return largest.slice(0, MOST_GROUPS).map(({ code }) => {
    // The Cholesky factor of the covariance takes a circle to the ellipse.
    const stretch = Math.sqrt(CHI_SQUARED / (counts[code] - 1));
    const across = Math.sqrt(xx[code]);
    const shear = across && xy[code] / across;
    const down = Math.sqrt(Math.max(0, yy[code] - shear * shear));
    const corner = (step: number): Point => {
      const angle = (2 * Math.PI * step) / ELLIPSE_CORNERS;
      const [c, s] = [stretch * Math.cos(angle), stretch * Math.sin(angle)];
      return [xs[code] + across * c, ys[code] + shear * c + down * s];
    };
    return {
      code,
      centroid: [xs[code], ys[code]],
      ellipse: counts[code] < 3 ? [] : range(ELLIPSE_CORNERS).map(corner),
    };
  });
}

/** By the groups' codes. */
export function groupHulls(cloud: Cloud, coloring: Coloring, shapes: GroupShape[]): Map<number, Point[]> {
  const hulls = new Map(shapes.map(({ code }): [number, Point[]] => [code, []]));
  const limits = new Map<number, number>();
  eachPoint(cloud, coloring, (code, x, y) => {
    const candidates = hulls.get(code);
    if (!candidates || candidates.push([x, y]) < (limits.get(code) ?? CANDIDATES)) return;
    hulls.set(code, polygonHull(candidates)!);
    limits.set(code, 2 * hulls.get(code)!.length + CANDIDATES);
  });
  return new Map([...hulls].map(([code, candidates]) => [code, polygonHull(candidates) ?? candidates]));
}

const known = new WeakMap<Cloud, { codes: Coloring['codes']; shapes: GroupShape[] }>();

/** For the plot's extent and for drawing alike. None while the rows move, or unless the map has two axes. */
export function shapesOn(cloud: Cloud, coloring: Coloring | undefined): GroupShape[] {
  if (!coloring || coloring.ends || !cloud.complete || cloud.axes.length !== 2) return [];
  if (known.get(cloud)?.codes !== coloring.codes)
    known.set(cloud, { codes: coloring.codes, shapes: groupShapes(cloud, coloring) });
  return known.get(cloud)!.shapes;
}

/** For whatever lies on a plot, on the screen or in an export. */
export interface MarkProps {
  spec: PlotSpec;
  viewport: Viewport;
  theme: Theme;
  /** In the theme's own colors. */
  coloring: Coloring | undefined;
}

/** The outlines that the user has switched on, for the screen or for an export. */
export function GroupMarks({ spec: { view, cloud }, coloring, viewport, theme }: MarkProps): VNode {
  const { showEllipses, showHulls, showCentroids } = view.display;
  const isolated = view.isolated.value;
  const isWanted = showEllipses.value || showHulls.value || showCentroids.value;
  const shapes = isWanted ? shapesOn(cloud, coloring) : undefined;
  const hulls = useMemo(
    () => (showHulls.value && shapes?.length ? groupHulls(cloud, coloring!, shapes) : undefined),
    [shapes, showHulls.value],
  );
  const colorOf = new Map(shapes && coloring?.groups.map(({ code, color }) => [code, color]));
  const outline = (places: Point[]): string =>
    `${pathOf([places.map((place) => viewport.toScreen(place))])}Z`;
  const shown = shapes?.filter(({ code }) => isolated.length === 0 || isolated.includes(code)) ?? [];
  return (
    <g stroke-width="1.25" stroke-linejoin="round" fill-opacity="0.08">
      {shown.map(({ code, centroid, ellipse }) => {
        const [x, y] = viewport.toScreen(centroid);
        const cross = `M${x - 6},${y}h12M${x},${y - 6}v12`;
        return (
          <g key={code} fill={colorOf.get(code)} stroke={colorOf.get(code)}>
            {showEllipses.value && ellipse.length > 0 && <path d={outline(ellipse)} data-testid="ellipse" />}
            {hulls?.has(code) && <path d={outline(hulls.get(code)!)} data-testid="hull" />}
            {showCentroids.value && (
              <path d={cross} stroke={theme.foreground} stroke-width="4" stroke-linecap="round" />
            )}
            {showCentroids.value && <path d={cross} stroke-width="2" data-testid="centroid" />}
          </g>
        );
      })}
    </g>
  );
}

/** What the marks mean, and the test's result if it was asked for. */
export function groupCaptions(
  { display, groupTest }: View,
  cloud: Cloud,
  coloring: Coloring | undefined,
): string[] {
  const { showEllipses, showTestResult } = display;
  const hasEllipses =
    showEllipses.value && shapesOn(cloud, coloring).some(({ ellipse }) => ellipse.length > 0);
  const test = showTestResult.value ? groupTest.value?.outcome : undefined;
  const spread = test?.dispersion.p == null ? '' : `; dispersion p = ${formatP(test.dispersion.p)}`;
  const within = test?.strata == null ? '' : ` within ${test.strata}`;
  return [
    ...(test ? [`PERMANOVA${within}: ${figuresOf(test.permanova)}${spread}`] : []),
    ...(hasEllipses ? ['Ellipses hold 95% of a normal distribution fitted to each group'] : []),
  ];
}
