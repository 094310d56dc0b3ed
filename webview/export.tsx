// Figures are laid out afresh at a fixed size, so that they do not depend on the shape of the window.
import { render, type VNode } from 'preact';
import { counted } from '../src/contract/wording';
import type { Size } from './camera';
import { EigenvalueBars, GroupedBars } from './charts/bars';
import { countGroups, type Coloring } from './coloring';
import { axisName, formatCount, formatSeconds, formatShare, shorten } from './format';
import { textWidth } from './labels';
import { compose, matrixPlots, partPlot, titlesOf, wholePlot, type Marker } from './plot/compose';
import { Frame, inside, marginFor } from './plot/frame';
import { MapNotes } from './plot/map-notes';
import { linkTo, ShapeMark } from './plot/marks';
import { viewportOf } from './plot/plot';
import { Drawing, putDrawing } from './raster/painter';
import { placesInView } from './raster/projection';
import { CATEGORY_SHAPES, coverage, markOf, unpack, type Layer, type Scene } from './raster/scene';
import type { Panel } from './state/panel';
import type { PlotSpec, View } from './state/view';
import { PAPER } from './theme';

const GAP = 12;
const MAP: Size = { width: 720, height: 600 };
const MATRIX_CELL: Size = { width: 190, height: 190 };
const SMALL_MAP: Size = { width: 350, height: 300 };
const BARS: Size = { width: 560, height: 300 };

/** Device pixels per pixel of a figure: about 300 dots per inch at its own size. */
const EXPORT_RATIO = 3;

export type Figure = Size & { content: VNode | VNode[] };
/** With the entries that it needs in a legend. */
type Keyed = Figure & { markers: Marker[] };

function plotFigure(spec: PlotSpec, size: Size, coloring: Coloring | undefined, plots = 1): Keyed {
  const margin = marginFor(spec.titles);
  const viewport = viewportOf(spec, inside(size, margin));
  const { scene, markers } = compose(spec, viewport, PAPER, coloring);
  const content = (
    <g transform={`translate(${margin.left},${margin.top})`}>
      <Frame viewport={viewport} titles={spec.titles} theme={PAPER} />
      <svg width={viewport.width} height={viewport.height}>
        <ExportedPoints scene={scene} plots={plots} />
        {plots === 1 && !spec.rows && (
          <MapNotes spec={spec} viewport={viewport} theme={PAPER} coloring={coloring} />
        )}
      </svg>
    </g>
  );
  return { ...size, content, markers };
}

/** Equal cells in a grid, with one legend on their right. */
function sheet({ selection }: Panel, cells: Keyed[], columns: number, coloring?: Coloring): Figure {
  const [across, down] = [cells[0].width + GAP / 2, cells[0].height + GAP / 2];
  const [width, height] = [columns * across, Math.ceil(cells.length / columns) * down];
  const legend = legendFigure(
    selection.shownRows.value,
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

/** A small map under a line that says what it shows. */
function captioned(plot: Keyed, name: string, note: string): Keyed {
  const content = (
    <>
      <text x={marginFor(['', '']).left} y="12" font-size="11">
        <tspan font-weight="bold">{shorten(name, 34)}</tspan>
        {` · ${note}`}
      </text>
      <g transform="translate(0,10)">{plot.content}</g>
    </>
  );
  return { ...plot, height: plot.height + 10, content };
}

const columnsFor = ({ length }: Keyed[]): number => Math.min(length, length === 4 ? 2 : length > 6 ? 4 : 3);

/** Every view on show, each with its legend. */
export function mapFigure(panel: Panel): Figure {
  const figures = panel.views.open.value.map((view) => viewFigure(panel, view));
  const [{ width: first, height }, second] = figures;
  const content = figures.map((own, at) => <g transform={`translate(${at * first},0)`}>{own.content}</g>);
  return { width: first + (second?.width ?? 0), height, content };
}

function viewFigure(panel: Panel, view: View): Figure {
  const [cloud, coloring] = [view.shownCloud.value!, view.coloringOn(PAPER.dark)];
  const titles = titlesOf(view.session, cloud);
  const { column, parts } = panel.views.split.value ?? {};
  if (parts) {
    const cells = parts.map(({ name, rows }) => {
      const plot = plotFigure({ ...partPlot(view, cloud, rows), titles }, SMALL_MAP, coloring, parts.length);
      return captioned(plot, `${shorten(column!, 14)}: ${name}`, counted(rows.length, 'row'));
    });
    return sheet(panel, cells, columnsFor(cells), coloring);
  }
  if (cloud.arrangement !== 'matrix')
    return sheet(panel, [plotFigure(wholePlot(view, cloud), MAP, coloring)], 1, coloring);
  const title = (line: number): Keyed => ({
    ...MATRIX_CELL,
    markers: [],
    content: (
      <text x={MATRIX_CELL.width / 2} y={MATRIX_CELL.height / 2} text-anchor="middle" font-size="13">
        {titles[line]}
      </text>
    ),
  });
  const cells = matrixPlots(view, cloud).flatMap((specs, line) =>
    specs.map((spec) => (spec ? plotFigure(spec, MATRIX_CELL, coloring, titles.length ** 2) : title(line))),
  );
  return sheet(panel, cells, titles.length, coloring);
}

export function comparisonFigure(panel: Panel): Figure {
  const { view, compared } = panel;
  const entries = compared.entries.value;
  let coloring = view.coloringOn(PAPER.dark);
  const titles = view.axes.value.slice(0, 2).map(axisName);
  const cells = entries.flatMap(({ result, name, isReference, misfit = 0 }): Keyed[] => {
    const cloud = compared.cloudOf(result);
    if (!cloud || result.status !== 'done') return [];
    const reference = compared.referenceFor(cloud);
    if (reference) coloring = compared.gapColoring(cloud, reference, PAPER.dark);
    const plot = plotFigure({ ...compared.plotOf(cloud), titles }, SMALL_MAP, coloring, entries.length);
    const score = isReference ? 'reference' : `${formatShare(misfit)} off`;
    return [captioned(plot, name, `${score} · ${formatSeconds(result.seconds?.compute ?? 0)}`)];
  });
  if (cells.length === 0) throw new Error('No method has a picture to export.');
  return sheet(panel, cells, columnsFor(cells), coloring);
}

export function barsFigure(panel: Panel): Figure {
  const { comparing, shown } = panel.session;
  const series = comparing.value ? panel.compared.varianceSeries(PAPER.dark) : [];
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
  return sheet(panel, [{ width: BARS.width + 34, height: BARS.height + 16, content, markers }], 1);
}

/** XML has no way to write these, not even as references. */
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** The browser's own serializer does the escaping, so names from the file stay text. */
function toSvg({ width, height, content }: Figure): string {
  const holder = document.createElement('div');
  render(
    <svg
      width={width}
      height={height}
      viewBox={`0 0 ${width} ${height}`}
      font-family={PAPER.font}
      fill={PAPER.foreground}
    >
      <rect width={width} height={height} fill={PAPER.background} />
      {content}
    </svg>,
    holder,
  );
  const text = new XMLSerializer().serializeToString(holder.firstChild!);
  render(null, holder);
  return text.replace(NOT_XML, '\ufffd');
}

async function toPng(figure: Figure): Promise<Uint8Array> {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([toSvg(figure)], { type: 'image/svg+xml' }));
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const canvas = new OffscreenCanvas(figure.width * EXPORT_RATIO, figure.height * EXPORT_RATIO);
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}

export const FIGURE_FORMATS = { png: toPng, svg: toSvg };

export function exportFile(
  { session }: Panel,
  name: string,
  make: () => string | Promise<Uint8Array | string>,
): void {
  void session.attempt(async () => {
    const made = await make();
    const bytes = typeof made === 'string' ? new TextEncoder().encode(made) : made;
    session.tell({ type: 'export', name, bytes });
  });
}

/** More shapes than this make a drawing program crawl, so the points become one image under vector axes. */
const MOST_SHAPES = 20_000;

/** `plots` is the number of such plots in the figure. */
function ExportedPoints({ scene, plots }: { scene: Scene; plots: number }): VNode {
  const { width, height, layers } = scene;
  if (layers.reduce((sum, layer) => sum + coverage(layer, scene).rows, 0) <= MOST_SHAPES / plots) {
    return <>{layers.map((layer) => vectorLayer(layer, scene))}</>;
  }
  const drawing = new Drawing(scene, EXPORT_RATIO);
  const canvas = document.createElement('canvas');
  drawing.advance();
  putDrawing(drawing, canvas);
  return <image width={width} height={height} preserveAspectRatio="none" ref={linkTo(canvas.toDataURL())} />;
}

function vectorLayer(layer: Layer, scene: Scene): VNode {
  const { radius, opacity } = markOf(layer, scene);
  const round = (value: number): number => Math.round(value * 100) / 100;
  const marks = Array.from(placesInView(layer.projection, scene, layer.rows), ([row, [x, y]]) => (
    <ShapeMark
      shape={layer.shapes ? CATEGORY_SHAPES[layer.shapes[row] ?? 0] : layer.shape}
      x={round(x)}
      y={round(y)}
      radius={round(radius)}
      color={unpack(layer.colors?.[row] ?? layer.color)}
    />
  ));
  return (
    <g fill-opacity={round(opacity)} data-layer={layer.shape}>
      {marks}
    </g>
  );
}

const LINE = 17;
const RAMP_HEIGHT = 144;
const MOST_COLUMNS = 3;

/** A legend of `rows`, or of all, no higher than `height`. It has no width when there is nothing to explain. */
function legendFigure(
  rows: Uint32Array | undefined,
  coloring: Coloring | undefined,
  markers: Marker[],
  height: number,
): Figure {
  const counts = coloring && countGroups(coloring, rows);
  const groups =
    coloring?.groups.filter(({ code, missing }) => counts![code] > 0 && (missing || !coloring.ends)) ?? [];
  const top = (coloring ? LINE + 4 : 0) + (coloring?.ends ? RAMP_HEIGHT + 12 : 0);
  const perColumn = Math.max(2, Math.floor((height - top) / LINE));
  const room = (groups.length > perColumn * MOST_COLUMNS ? 1 : MOST_COLUMNS) * perColumn - markers.length;
  const listed = groups.length > room ? groups.slice(0, room - 1) : groups;
  const lines: (Partial<Marker> & { name: string })[] = listed.map(({ code, name, color }) => ({
    name: `${shorten(name, 32)} (${formatCount(counts![code])})`,
    color,
  }));
  if (listed.length < groups.length)
    lines.push({ name: `and ${formatCount(groups.length - listed.length)} more` });
  lines.push(...markers.map((marker) => ({ ...marker, name: shorten(marker.name, 40) })));
  const title = shorten(coloring?.title ?? '', 36);
  const texts = [title, ...(coloring?.ends ?? []), ...lines.map(({ name }) => name)];
  const columnWidth = 22 + 0.9 * Math.max(...texts.map(textWidth));
  const content = (
    <g font-size="11" data-testid="legend">
      <text y="11" font-weight="bold">
        {title}
      </text>
      {coloring?.ends && <Ramp coloring={coloring} />}
      {lines.map(({ name, color, shape = 'disc' }, at) => (
        <g
          transform={`translate(${Math.floor(at / perColumn) * columnWidth},${top + (at % perColumn) * LINE + 7})`}
        >
          {color && <ShapeMark shape={shape} x={5} y={0} radius={4.5} color={color} />}
          <text x="16" y="4">
            {name}
          </text>
        </g>
      ))}
    </g>
  );
  const columns = Math.max(coloring ? 1 : 0, Math.ceil(lines.length / perColumn));
  return { width: Math.ceil(columns * columnWidth), height, content };
}

function Ramp({ coloring: { groups, ends = ['', ''] } }: { coloring: Coloring }): VNode {
  const steps = groups.filter(({ missing }) => !missing).reverse();
  const step = RAMP_HEIGHT / steps.length;
  return (
    <g transform={`translate(0,${LINE + 4})`}>
      {steps.map(({ color }, at) => (
        <rect y={at * step} width="12" height={step} fill={color} shape-rendering="crispEdges" />
      ))}
      <text x="17" y="9">
        {ends[1]}
      </text>
      <text x="17" y={RAMP_HEIGHT}>
        {ends[0]}
      </text>
    </g>
  );
}
