// Figures are laid out afresh at a fixed size, so that they do not depend on the shape of the window.
import type { Size } from '../camera';
import { EigenvalueBars } from '../charts/eigenvalue-bars';
import { GroupedBars } from '../charts/grouped-bars';
import type { Coloring } from '../color/coloring';
import { PAPER } from '../color/theme';
import { alignedClouds, entries, smallPlot, varianceSeries } from '../comparison/entries';
import { gapColoring, referenceFor } from '../comparison/gaps';
import { axisName, formatSeconds, formatShare } from '../format';
import { compose, type Marker } from '../plot/compose';
import { Frame, inside, marginFor } from '../plot/frame';
import { MapNotes } from '../plot/map-notes';
import { viewportOf, type PlotSpec } from '../plot/plot';
import { matrixPlots, titlesOf, wholePlot } from '../plot/specs';
import { coloringOn } from '../state/color';
import { shownCloud } from '../state/selection';
import { comparing, shown } from '../state/session';
import { axes } from '../state/view';
import type { Figure } from './figure';
import { legendFigure } from './legend';
import { ExportedPoints } from './points';

const GAP = 12;
const MAP: Size = { width: 720, height: 600 };
const MATRIX_CELL: Size = { width: 190, height: 190 };
const COMPARISON_CELL: Size = { width: 350, height: 300 };
const BARS: Size = { width: 560, height: 300 };

type Keyed = Figure & { markers: Marker[] };

function plotFigure(spec: PlotSpec, size: Size, coloring: Coloring | undefined, plots = 1): Keyed {
  const margin = marginFor(spec.titles);
  const viewport = viewportOf(spec, inside(size, margin));
  const { scene, markers } = compose(spec.cloud, viewport, PAPER, coloring);
  const content = (
    <g transform={`translate(${margin.left},${margin.top})`}>
      <Frame viewport={viewport} titles={spec.titles} theme={PAPER} />
      <svg width={viewport.width} height={viewport.height}>
        <ExportedPoints scene={scene} plots={plots} />
        {plots === 1 && (
          <MapNotes
            cloud={spec.cloud}
            titles={spec.titles}
            viewport={viewport}
            theme={PAPER}
            colors={coloring}
          />
        )}
      </svg>
    </g>
  );
  return { ...size, content, markers };
}

/** Equal cells in a grid, with one legend on their right. */
function sheet(cells: Keyed[], columns: number, coloring?: Coloring): Figure {
  const [across, down] = [cells[0].width + GAP / 2, cells[0].height + GAP / 2];
  const [width, height] = [columns * across, Math.ceil(cells.length / columns) * down];
  const legend = legendFigure(
    coloring,
    cells.findLast(({ markers }) => markers.length)?.markers ?? [],
    height - 2 * GAP,
  );
  const content = (
    <g transform={`translate(${GAP},${GAP})`}>
      {cells.map((cell, at) => (
        <g transform={`translate(${(at % columns) * across},${Math.floor(at / columns) * down})`}>
          {cell.content}
        </g>
      ))}
      <g transform={`translate(${width + GAP / 2},${GAP})`}>{legend.content}</g>
    </g>
  );
  return { width: width + legend.width + 2 * GAP, height: height + 1.5 * GAP, content };
}

export function mapFigure(): Figure {
  const [cloud, coloring] = [shownCloud.value!, coloringOn(PAPER.dark)];
  if (cloud.arrangement !== 'matrix')
    return sheet([plotFigure(wholePlot(cloud), MAP, coloring)], 1, coloring);
  const titles = titlesOf(cloud);
  const title = (line: number): Keyed => ({
    ...MATRIX_CELL,
    markers: [],
    content: (
      <text x={MATRIX_CELL.width / 2} y={MATRIX_CELL.height / 2} text-anchor="middle" font-size="13">
        {titles[line]}
      </text>
    ),
  });
  const cells = matrixPlots(cloud).flatMap((specs, line) =>
    specs.map((spec) => (spec ? plotFigure(spec, MATRIX_CELL, coloring, titles.length ** 2) : title(line))),
  );
  return sheet(cells, titles.length, coloring);
}

export function comparisonFigure(): Figure {
  let coloring = coloringOn(PAPER.dark);
  const titles = axes.value.slice(0, 2).map(axisName);
  const cells = entries.value.flatMap(({ result, name, isReference, misfit = 0 }): Keyed[] => {
    const cloud = alignedClouds.value.get(result.id);
    if (!cloud || result.status !== 'done') return [];
    const reference = referenceFor(cloud);
    if (reference) coloring = gapColoring(cloud, reference, PAPER.dark);
    const plot = plotFigure({ ...smallPlot(cloud), titles }, COMPARISON_CELL, coloring, entries.value.length);
    const score = isReference ? 'reference' : `${formatShare(misfit)} off`;
    const content = (
      <>
        <text x={marginFor(titles).left} y="12" font-size="11">
          <tspan font-weight="bold">{name}</tspan>
          {` · ${score} · ${formatSeconds(result.seconds?.compute ?? 0)}`}
        </text>
        <g transform="translate(0,10)">{plot.content}</g>
      </>
    );
    return [{ ...plot, height: plot.height + 10, content }];
  });
  if (cells.length === 0) throw new Error('No method has a picture to export.');
  return sheet(cells, Math.min(cells.length, cells.length === 4 ? 2 : cells.length > 6 ? 4 : 3), coloring);
}

export function barsFigure(): Figure {
  const series = comparing.value ? varianceSeries(PAPER.dark) : [];
  const spectrum = shown.value?.summary ?? shown.value?.spectrum;
  const sideTitle = (x: number, text: string): Figure['content'] => (
    <text transform={`translate(${x},${BARS.height / 2})rotate(-90)`}>{text}</text>
  );
  const content = (
    <g font-size="11" text-anchor="middle">
      {sideTitle(10, spectrum ? 'Eigenvalue (labels: explained share)' : 'Variance')}
      <g transform="translate(18,0)">
        {spectrum ? (
          <EigenvalueBars spectrum={spectrum} size={BARS} theme={PAPER} />
        ) : (
          <GroupedBars series={series} size={BARS} theme={PAPER} />
        )}
      </g>
      {spectrum && sideTitle(BARS.width + 30, 'Cumulative share (line)')}
      <text x={BARS.width / 2 + 18} y={BARS.height + 12}>
        Axis
      </text>
    </g>
  );
  const markers = series.map(({ name, color }): Marker => ({ name, color, shape: 'disc' }));
  return sheet([{ width: BARS.width + 34, height: BARS.height + 16, content, markers }], 1);
}
