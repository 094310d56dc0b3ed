// What gestures and keys do to one plot.
import { batch } from '@preact/signals';
import { DEFAULT_ROTATION, rotated, Viewport, type Camera } from '../camera';
import { nearestRow, rectangle, rowsInside } from '../raster/pick';
import type { Point, Projection } from '../raster/projection';
import type { Overlay } from '../state/annotations';
import { pinned, select } from '../state/selection';
import { cameraOf, collapsed, rotation, setCamera, tab, tool } from '../state/view';
import type { Composition } from './compose';
import type { Gestures } from './gestures';
import { pictureAt } from './row-pictures';

export interface Hovered {
  row: number;
  projection: Projection;
  /** The added file that the row is from, if it is not the table's. */
  overlay?: Overlay;
}

export interface Steered {
  viewport: Viewport;
  cameraKey: string;
  composition: Composition;
  setHovered(hovered: Hovered | undefined): void;
  setOutline(outline: Point[]): void;
}

const HOVER_REACH = 12;
const KEY_STEP = 40;
const ZOOM_STEP = 1.5;
const ARROW_KEYS: Record<string, Point> = {
  ArrowLeft: [KEY_STEP, 0],
  ArrowRight: [-KEY_STEP, 0],
  ArrowUp: [0, KEY_STEP],
  ArrowDown: [0, -KEY_STEP],
};

export function pinRow(row: number | null): void {
  batch(() => {
    pinned.value = row;
    if (row === null) return;
    tab.value = 'explore';
    collapsed.value = collapsed.value.filter((name) => name !== 'pinned');
  });
}

function move(plot: Steered, change: (viewport: Viewport) => Camera): void {
  const { viewport, cameraKey } = plot;
  plot.setHovered(undefined);
  // Several events may come before the plot is rendered again, so start from the stored camera.
  setCamera(cameraKey, change(new Viewport(viewport.ranges, viewport, cameraOf(cameraKey))));
}

function drag(plot: Steered, by: Point, pan: boolean): void {
  if (plot.viewport.ranges.length === 3 && !pan) rotation.value = rotated(rotation.value, by);
  else move(plot, (viewport) => viewport.panned(by));
}

export function zoomIn(plot: Steered, steps: number): void {
  move(plot, (viewport) => viewport.zoomed(ZOOM_STEP ** steps));
}

export function resetView({ cameraKey, viewport }: Steered): void {
  setCamera(cameraKey, undefined);
  if (viewport.ranges.length === 3) rotation.value = DEFAULT_ROTATION;
}

export function gesturesOf(plot: Steered): Gestures {
  const { projection } = plot.composition.scene.layers[0];
  return {
    selects: (event) =>
      !('button' in event && event.button === 1) && (tool.value !== 'pan' || event.shiftKey),
    drag: (by, event) =>
      drag(plot, by, event instanceof MouseEvent && (event.ctrlKey || event.metaKey || event.buttons === 4)),
    zoom: (factor, anchor) => move(plot, (viewport) => viewport.zoomed(factor, anchor)),
    outline(points, end) {
      const polygon =
        tool.value === 'box' && points.length > 0 ? rectangle(points[0], points.at(-1)!) : points;
      plot.setOutline(end ? [] : polygon);
      if (!end) return;
      const adds = end.ctrlKey || end.metaKey || (end.shiftKey && tool.value !== 'pan');
      select(rowsInside(projection, polygon), end.altKey ? 'subtract' : adds ? 'add' : 'replace');
    },
    click: (at) => pinRow(pictureAt(at) ?? nearestRow(projection, at, HOVER_REACH) ?? null),
    hover(at) {
      const pictured = at && pictureAt(at);
      if (pictured !== undefined) return plot.setHovered({ projection, row: pictured });
      // Added rows lie on top, so they win even where the table's rows are nearer.
      const sources = plot.composition.added.map(({ overlay, layer }) => ({
        overlay,
        projection: layer.projection,
      }));
      for (const source of [...sources.reverse(), { projection, overlay: undefined }]) {
        const row = at && nearestRow(source.projection, at, source.overlay ? HOVER_REACH / 2 : HOVER_REACH);
        if (row !== undefined) return plot.setHovered({ ...source, row });
      }
      plot.setHovered(undefined);
    },
  };
}

export const KEY_HELP =
  'Arrow keys move the view, plus and minus zoom, 0 fits all points, Enter pins the point nearest the center, and A selects all in view.';

export function steerByKey(plot: Steered, event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const { width, height } = plot.viewport;
  const { projection } = plot.composition.scene.layers[0];
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  if (key in ARROW_KEYS) drag(plot, ARROW_KEYS[key], event.shiftKey);
  else if (key === '+' || key === '=') zoomIn(plot, 1);
  else if (key === '-') zoomIn(plot, -1);
  else if (key === '0') resetView(plot);
  else if (key === 'Enter') pinRow(nearestRow(projection, [width / 2, height / 2], Infinity) ?? null);
  else if (key === 'a') select(rowsInside(projection, rectangle([0, 0], [width, height])));
  else return;
  event.preventDefault();
}
