// From a view to its plots, and from a plot to the layers that are drawn.
import { extent } from 'd3-array';
import { markedRows, marksOf, rowsWhere } from '../../src/contract/row-sets';
import { middleOf, type Range, type Viewport } from '../camera';
import { axisNumbers, cloudName, type Cloud } from '../cloud';
import { MISSING_COLOR, type Coloring } from '../coloring';
import { axisTitle, fileName, layoutAxisTitle } from '../format';
import { mix, pack, type Layer, type Scene, type Shape } from '../raster/scene';
import type { Session } from '../state/session';
import type { Overlay, PlotSpec, View } from '../state/view';
import type { Theme } from '../theme';
import { groupCaptions, shapesOn } from './group-marks';

/** Every frame asks for these, so an answer is kept for as long as its argument lives. */
function kept<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => known.get(key) ?? known.set(key, compute(key)).get(key)!;
}

const extentOf = kept((values: Float32Array) => extent(values));
const farRowsOf = kept(({ far }: Overlay) => rowsWhere(far.length, (row) => far[row] === 1));
/** Those of `rows`, in their order, that are also `among` the others, which ascend. */
const within = kept((among: Uint32Array) =>
  kept((rows: Uint32Array) => markedRows(rows, marksOf(among, (among.at(-1) ?? 0) + 1))),
);

/** Added rows count too: the far ones are those that the user most needs to see. */
function rangesOf({ overlays }: View, cloud: Cloud): Range[] {
  const added = (overlays.value.value ?? []).filter(({ result }) => result === cloud.result);
  return cloud.axes.map(({ axis, min, max }) => {
    const ends = added.flatMap(({ axes, numbers, unit }) =>
      numbers.includes(axis)
        ? extentOf(axes[numbers.indexOf(axis)]).flatMap((end) => (end === undefined ? [] : end * unit))
        : [],
    );
    return { min: Math.min(min, ...ends), max: Math.max(max, ...ends) };
  });
}

export function titlesOf({ layoutById, resultById }: Session, cloud: Cloud): string[] {
  const layout = layoutById(cloud.result);
  if (layout) return cloud.axes.map(({ axis }) => layoutAxisTitle(axis, layout));
  const result = resultById(cloud.result);
  return cloud.axes.map(({ axis }) => axisTitle(axis, (result?.summary ?? result?.spectrum)?.explained));
}

/** The room that a line of caption needs above the rows, as a share of their height. */
const CAPTION_ROOM = 0.035;

/** An ellipse reaches beyond its rows, and captions stand above both. */
function withMarks(view: View, cloud: Cloud, ranges: Range[]): Range[] {
  const { testable, coloring, display } = view;
  if (!testable.value || cloud.arrangement !== 'map') return ranges;
  const corners = display.showEllipses.value
    ? shapesOn(cloud.filtered?.whole ?? cloud, coloring.value).flatMap(({ ellipse }) => ellipse)
    : [];
  const above = CAPTION_ROOM * groupCaptions(view, cloud, coloring.value).length;
  return ranges.map((range, axis) => {
    const values = corners.map((corner) => corner[axis]);
    const [min, max] = [Math.min(range.min, ...values), Math.max(range.max, ...values)];
    return { min, max: axis === 1 ? max + above * (max - min) : max };
  });
}

export function wholePlot(view: View, cloud: Cloud): PlotSpec {
  const ranges = withMarks(view, cloud, rangesOf(view, cloud));
  return { view, cloud, ranges, cameraKey: cloudName(cloud), titles: titlesOf(view.session, cloud) };
}

/** One small map of a split. It has the camera of the whole. */
export function partPlot(view: View, cloud: Cloud, rows: Uint32Array): PlotSpec {
  return { view, cloud, rows, ranges: rangesOf(view, cloud), cameraKey: cloudName(cloud), titles: [] };
}

/** The plots of a scatter matrix by line and column, all on one scale. The diagonal is empty. */
export function matrixPlots(view: View, cloud: Cloud): (PlotSpec | undefined)[][] {
  const ranges = rangesOf(view, cloud);
  const half = Math.max(...ranges.map(({ min, max }) => max - min)) / 2;
  const even = ranges.map((range) => ({ min: middleOf(range) - half, max: middleOf(range) + half }));
  return cloud.axes.map((down, line) =>
    cloud.axes.map((across, column) => {
      if (line === column) return undefined;
      const pair = { ...cloud, axes: [across, down] };
      const own = [even[column], even[line]];
      return { view, cloud: pair, ranges: own, cameraKey: cloudName(pair), titles: [] };
    }),
  );
}

export interface Marker {
  name: string;
  shape: Shape;
  color: string;
}

export interface Composition {
  scene: Scene;
  /** What the shapes stand for. */
  markers: Marker[];
  /** The added files, each with the layer of all its rows. */
  added: { overlay: Overlay; layer: Layer }[];
}

/** Turns a cloud and all that the user has switched on into layers, for the screen or for an export. */
export function compose(
  spec: PlotSpec,
  viewport: Viewport,
  theme: Theme,
  coloring: Coloring | undefined,
): Composition {
  const { view, cloud } = spec;
  const { shaping, colorsEverywhere, sample, sampleName, overlays } = view;
  const selected = view.selection.selected.value;
  const rows = spec.rows && selected ? within(selected)(spec.rows) : (spec.rows ?? selected);
  const projection = viewport.project(cloud.axes);
  const ink = theme.dark ? '#ffffff' : '#000000';
  const { shapes, key = [] } = shaping.value ?? {};
  const [color, colors] = [pack(theme.accent), coloring?.colors];
  const own: Layer = { projection, shape: 'disc', shapes, color, colors };
  const ground: Layer = { projection, shape: 'disc', shapes, color: pack(MISSING_COLOR), faint: true };
  // In a split, the other parts must be fainter than the gray rows of this one that lack the gene.
  if (spec.rows && coloring?.raised) ground.color = mix(ground.color, pack(theme.background), 150);
  if (colorsEverywhere.value && !spec.rows) ground.colors = colors;
  const layers = rows ? [ground, { ...own, rows }] : [own];
  const raised = coloring?.raised;
  if (raised) layers.push({ ...own, rows: rows ? within(rows)(raised) : raised, raised: true });
  const markers: Marker[] = key.map((line) => ({ ...line, color: theme.foreground }));
  const mark = (marker: Marker, layer: Omit<Layer, 'shape' | 'color'>): Layer => {
    if (!markers.some(({ name }) => name === marker.name)) markers.push(marker);
    layers.push({ ...layer, shape: marker.shape, color: pack(marker.color) });
    return layers.at(-1)!;
  };

  const [sampled, name] = [sample.value.value?.rows, sampleName.value];
  if (sampled && name) mark({ name, shape: 'ring', color: ink }, { projection, rows: sampled });
  const usable = (overlays.value.value ?? []).filter(
    ({ result, numbers }) =>
      result === cloud.result && axisNumbers(cloud).every((axis) => numbers.includes(axis)),
  );
  const tints = theme.dark ? [ink, '#ffc2f1', '#c6ff8a'] : [ink, '#a0007d', '#3d6b00'];
  const added = usable.map((overlay, index) => {
    const { axes, numbers, unit, path } = overlay;
    const columns = axisNumbers(cloud).map((axis) => ({ values: axes[numbers.indexOf(axis)], unit }));
    const marker: Marker = { name: fileName(path), shape: 'diamond', color: tints[index % tints.length] };
    return { overlay, layer: mark(marker, { projection: viewport.project(columns), foreign: true }) };
  });
  for (const { overlay, layer } of added) {
    const far = farRowsOf(overlay);
    if (far.length > 0)
      mark({ name: 'Unusually far', shape: 'cross', color: theme.alert }, { ...layer, rows: far });
  }

  const { width, height } = viewport;
  const [background, peak] = [pack(theme.background), pack(theme.dark ? '#ffffff' : '#050520')];
  const pointScale = view.display.pointScale.value;
  return { scene: { width, height, layers, pointScale, background, peak }, markers, added };
}
