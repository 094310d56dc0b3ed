import type { Viewport } from '../camera';
import type { Coloring } from '../color/coloring';
import { MISSING_COLOR } from '../color/palette';
import type { Theme } from '../color/theme';
import { fileName } from '../format';
import { pack } from '../raster/pixels';
import type { Layer, Scene, Shape } from '../raster/scene';
import { overlays, sample, sampleName, type Overlay } from '../state/annotations';
import { axisNumbers, type Cloud } from '../state/cloud';
import { colorsEverywhere } from '../state/color';
import { rowsWhere } from '../state/row-sets';
import { selection } from '../state/selection';
import { shaping } from '../state/shapes';
import { pointScale } from '../state/view';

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

const farRows = new WeakMap<Overlay, Uint32Array>();

/** Turns a cloud and all that the user has switched on into layers, for the screen or for an export. */
export function compose(
  cloud: Cloud,
  viewport: Viewport,
  theme: Theme,
  coloring: Coloring | undefined,
): Composition {
  const projection = viewport.project(cloud.axes);
  const ink = theme.dark ? '#ffffff' : '#000000';
  const { shapes, key = [] } = shaping.value ?? {};
  const own: Layer = {
    projection,
    shape: 'disc',
    shapes,
    color: pack(theme.accent),
    colors: coloring?.colors,
  };
  const ground: Layer = { projection, shape: 'disc', shapes, color: pack(MISSING_COLOR), faint: true };
  if (colorsEverywhere.value) ground.colors = own.colors;
  const layers = selection.value ? [ground, { ...own, rows: selection.value }] : [own];
  const markers: Marker[] = key.map((line) => ({ ...line, color: theme.foreground }));
  const mark = (marker: Marker, layer: Omit<Layer, 'shape' | 'color'>): Layer => {
    if (!markers.some(({ name }) => name === marker.name)) markers.push(marker);
    layers.push({ ...layer, shape: marker.shape, color: pack(marker.color) });
    return layers.at(-1)!;
  };

  if (sample.value.value && sampleName.value) {
    mark(
      { name: sampleName.value, shape: 'ring', color: ink },
      { projection, rows: sample.value.value.rows },
    );
  }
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
    if (!farRows.has(overlay))
      farRows.set(
        overlay,
        rowsWhere(overlay.far.length, (row) => overlay.far[row] === 1),
      );
    const rows = farRows.get(overlay)!;
    if (rows.length > 0)
      mark({ name: 'Unusually far', shape: 'cross', color: theme.alert }, { ...layer, rows });
  }

  const { width, height } = viewport;
  const [background, peak] = [pack(theme.background), pack(theme.dark ? '#ffffff' : '#050520')];
  return { scene: { width, height, layers, pointScale: pointScale.value, background, peak }, markers, added };
}
