// What gestures and keys do to one plot.
import { pointer, select as d3Select } from 'd3-selection';
import { zoom, zoomIdentity, type D3ZoomEvent } from 'd3-zoom';
import { DEFAULT_ROTATION, rotated, Viewport, type Camera } from '../camera';
import { nearestRow, rectangle, rowsInside } from '../raster/pick';
import { positionOf, type Point, type Projection } from '../raster/projection';
import type { SelectMode } from '../state/selection';
import type { Overlay, PlotSpec } from '../state/view';
import type { Composition } from './compose';
import { pictureAt } from './map-notes';

export interface Hovered {
  row: number;
  projection: Projection;
  /** The added file that the row is from, if it is not the table's. */
  overlay?: Overlay;
}

export interface Steered {
  spec: PlotSpec;
  viewport: Viewport;
  composition: Composition;
  setHovered(hovered: Hovered | undefined): void;
  setOutline(outline: Point[]): void;
}

const HOVER_RADIUS = 12;
const EDGE = 3;
const KEY_STEP = 40;
const ZOOM_STEP = 1.5;
const ARROW_KEYS: Record<string, Point> = {
  ArrowLeft: [KEY_STEP, 0],
  ArrowRight: [-KEY_STEP, 0],
  ArrowUp: [0, KEY_STEP],
  ArrowDown: [0, -KEY_STEP],
};

function move(plot: Steered, change: (viewport: Viewport) => Camera): void {
  const [{ viewport }, { view, cameraKey }] = [plot, plot.spec];
  plot.setHovered(undefined);
  // Several events may come before the plot is rendered again, so start from the stored camera.
  view.display.setCamera(
    cameraKey,
    change(new Viewport(viewport.ranges, viewport, view.display.cameraOf(cameraKey))),
  );
}

function drag(plot: Steered, by: Point, pan: boolean): void {
  const { rotation } = plot.spec.view.display;
  if (plot.viewport.ranges.length === 3 && !pan) rotation.value = rotated(rotation.value, by);
  else move(plot, (viewport) => viewport.panned(by));
}

export function zoomIn(plot: Steered, steps: number): void {
  move(plot, (viewport) => viewport.zoomed(ZOOM_STEP ** steps));
}

/** Moves the view only if the row is not well within it. */
export function bringIntoView(plot: Steered, row: number): void {
  const { width, height } = plot.viewport;
  const at = positionOf(plot.composition.scene.layers[0].projection, row);
  if (!at || Math.min(at[0], at[1], width - at[0], height - at[1]) >= EDGE) return;
  // From the view as it was drawn, since every plot that shares the camera does this.
  move(plot, () => plot.viewport.panned([width / 2 - at[0], height / 2 - at[1]]));
}

export function resetView({ spec: { view, cameraKey }, viewport }: Steered): void {
  view.display.setCamera(cameraKey, undefined);
  if (viewport.ranges.length === 3) view.display.rotation.value = DEFAULT_ROTATION;
}

function hoveredAt({ spec, composition: { scene, added } }: Steered, at: Point): Hovered | undefined {
  const { projection } = scene.layers[0];
  const pictured = pictureAt(spec.view, at);
  if (pictured !== undefined) return { projection, row: pictured };
  // Added rows lie on top, so they win even where the table's rows are nearer.
  for (const { overlay, layer } of added.toReversed()) {
    const row = nearestRow(layer.projection, at, HOVER_RADIUS / 2);
    if (row !== undefined) return { projection: layer.projection, row, overlay };
  }
  const row = nearestRow(projection, at, HOVER_RADIUS, spec.rows);
  return row === undefined ? undefined : { projection, row };
}

function pinNearest({ spec: { view, rows }, composition }: Steered, at: Point, within: number): void {
  view.selection.pinRow(
    pictureAt(view, at) ?? nearestRow(composition.scene.layers[0].projection, at, within, rows) ?? null,
  );
}

function selectInside({ spec, composition }: Steered, polygon: Point[], how?: SelectMode): void {
  spec.view.selection.select(rowsInside(composition.scene.layers[0].projection, polygon, spec.rows), how);
}

export const KEY_HELP =
  'Arrow keys move the view, plus and minus zoom, 0 fits all points, Enter pins the point nearest the center, and A selects all in view.';

export function steerByKey(plot: Steered, event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const { width, height } = plot.viewport;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  if (key in ARROW_KEYS) drag(plot, ARROW_KEYS[key], event.shiftKey);
  else if (key === '+' || key === '=') zoomIn(plot, 1);
  else if (key === '-') zoomIn(plot, -1);
  else if (key === '0') resetView(plot);
  else if (key === 'Enter') pinNearest(plot, [width / 2, height / 2], Infinity);
  else if (key === 'a') selectInside(plot, rectangle([0, 0], [width, height]));
  else return;
  event.preventDefault();
}

const CLICK_DISTANCE = 4;

/** Lets mouse, wheel and touch on an element steer its plot. Returns a function that stops listening. */
export function listenForGestures(element: HTMLElement, plot: () => Steered): () => void {
  const { tool } = plot().spec.view.display;
  const selects = (event: MouseEvent): boolean =>
    event.button !== 1 && (tool.value !== 'pan' || event.shiftKey);
  let last = zoomIdentity;
  // d3 only reports how the hands moved. The camera lives elsewhere, since several plots may share it.
  const moving = zoom<HTMLElement, unknown>()
    // By itself, d3 listens for touches only where a touch screen is known at the start.
    .touchable(true)
    .clickDistance(CLICK_DISTANCE)
    .filter((event) => event.type === 'wheel' || (event.button !== 2 && !selects(event)))
    .on('zoom', ({ transform, sourceEvent }: D3ZoomEvent<HTMLElement, unknown>) => {
      const [factor, { x, y }] = [transform.k / last.k, last];
      last = transform;
      const pans = sourceEvent.ctrlKey || sourceEvent.metaKey || sourceEvent.buttons === 4;
      if (factor === 1) return drag(plot(), [transform.x - x, transform.y - y], pans);
      const anchor: Point = [
        (transform.x - factor * x) / (1 - factor),
        (transform.y - factor * y) / (1 - factor),
      ];
      move(plot(), (viewport) => viewport.zoomed(factor, anchor));
    });
  d3Select(element).call(moving).on('dblclick.zoom', null);

  const listening = new AbortController();
  const on = <Type extends keyof HTMLElementEventMap>(
    type: Type,
    act: (event: HTMLElementEventMap[Type]) => void,
  ): void => element.addEventListener(type, act, { signal: listening.signal });
  let outline: Point[] | undefined;
  let outlined = false;
  const polygonOf = (points: Point[]): Point[] =>
    tool.value === 'box' ? rectangle(points[0], points.at(-1)!) : [...points];
  const endOutline = (): void => {
    outline = undefined;
    plot().setOutline([]);
  };
  on('pointerdown', (event) => {
    outlined = false;
    if (event.button !== 0 || !selects(event)) return;
    outline = [pointer(event, element)];
    element.setPointerCapture(event.pointerId);
  });
  on('pointermove', (event) => {
    const at = pointer(event, element);
    plot().setHovered(event.buttons === 0 ? hoveredAt(plot(), at) : undefined);
    if (!outline) return;
    outline.push(at);
    outlined ||= Math.hypot(at[0] - outline[0][0], at[1] - outline[0][1]) > CLICK_DISTANCE;
    if (outlined) plot().setOutline(polygonOf(outline));
  });
  on('pointerup', ({ ctrlKey, metaKey, shiftKey, altKey }) => {
    if (!outline) return;
    const adds = ctrlKey || metaKey || (shiftKey && tool.value !== 'pan');
    if (outlined) selectInside(plot(), polygonOf(outline), altKey ? 'subtract' : adds ? 'add' : 'replace');
    endOutline();
  });
  on('pointercancel', endOutline);
  on('pointerleave', () => plot().setHovered(undefined));
  on('click', (event) => outlined || pinNearest(plot(), pointer(event, element), HOVER_RADIUS));
  return () => {
    listening.abort();
    d3Select(element).on('.zoom', null);
  };
}
