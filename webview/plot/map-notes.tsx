import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo } from 'preact/hooks';
import type { Answer } from '../../src/contract/queries';
import type { Viewport } from '../camera';
import { axisNumbers, cloudName } from '../cloud';
import { shorten } from '../format';
import {
  anchorOf,
  areApart,
  isClear,
  labelAt,
  labelCenter,
  nameAnchors,
  PICTURE_SIDE,
  picturedRows,
  PointGrid,
  STILL_MS,
  textWidth,
  withoutOverlaps,
  type Label,
  type PlacedPicture,
} from '../labels';
import { positionOf, type Point } from '../raster/projection';
import { mix, pack, unpack } from '../raster/scene';
import { usePicture } from '../state/hooks';
import type { PlotSpec, View } from '../state/view';
import { pathOf, spokesOf } from './frame';
import { groupCaptions, GroupMarks, type MarkProps } from './group-marks';
import { linkTo } from './marks';

/** The longest arrow's length, as a share of the plot's shorter side. */
const ARROW_LENGTH = 0.38;
const LONGEST_NAME = 32;
/** On a map of few rows each one counts, so a name stands above its row and not on it. */
const FEW_ROWS = 100;
const LIFT = 15;
const UNDER_PICTURE = PICTURE_SIDE / 2 + 11;

interface Note {
  kind: 'axis-title' | 'arrow-name' | 'category-name';
  text: string;
  at: Point;
  /** The start of the line whose end the note names. */
  from?: Point;
  /** A row in the thick of the category. */
  row?: number;
}

/** Outlines, arrows and all text that lies on the points, laid out together so that none covers another. */
export function MapNotes(props: MarkProps): VNode {
  const { spec, viewport, theme, coloring } = props;
  const { view, cloud, titles } = spec;
  const spokes = (titles.length === 3 ? spokesOf(viewport) : []).map(([from, at], axis): Note => ({
    kind: 'axis-title',
    text: titles[axis],
    at,
    from,
  }));
  const tips = [view.arrows, view.fittedArrows].flatMap(({ value: { value: fit } }, at) =>
    fit?.result === cloud.result && `${fit.axes}` === `${axisNumbers(cloud)}`
      ? arrowNotes(fit.columns, viewport, at === 1)
      : [],
  );
  const groups = view.groupColumn.value === undefined ? undefined : coloring;
  const shafts = pathOf(tips.flatMap(({ at, from }) => arrowLines(from!, at)));
  const inView = [...tips, ...useCategoryNotes(spec, viewport)].filter(({ at }) => viewport.contains(at));
  const notes = [...spokes, ...inView].map((note) => ({
    ...note,
    center: labelCenter(note.text, note.at, note.from, viewport),
    picture: note.row !== undefined && view.display.mapHasPictures.value ? PICTURE_SIDE + 7 : 0,
  }));
  const placed = withoutOverlaps(notes, viewport);
  // A category's name is the caption of a typical picture.
  const typical = placed.flatMap(({ row, center: [x, y] }) =>
    row === undefined ? [] : [{ row, at: [x, y - UNDER_PICTURE] as Point }],
  );
  const pictures = picturesOn(spec, viewport, typical);
  const ink = theme.dark ? '#ffffff' : '#111111';
  // Where categories overlap, only its tint tells whose name it is.
  const inkFor = (row?: number): string =>
    row === undefined || !coloring
      ? ink
      : unpack(mix(coloring.colors[row], pack(ink), theme.dark ? 130 : 155));
  const captions = groupCaptions(view, cloud, groups).map((text, line): Label => ({
    text,
    center: [8 + textWidth(text) / 2, 12 + 15 * line],
  }));
  return (
    <g stroke-linecap="round" stroke-linejoin="round">
      <GroupMarks {...props} coloring={groups} />
      {pictures.map((picture) => (
        <MapPicture key={picture.row} {...props} {...picture} />
      ))}
      {tips.length > 0 && (
        <g fill="none" data-testid="arrows">
          <path d={shafts} stroke={theme.background} stroke-width="3" opacity="0.6" />
          <path d={shafts} stroke={theme.foreground} stroke-width="1.25" />
        </g>
      )}
      <g fill={ink} stroke={theme.background} stroke-width="3.5" stroke-opacity="0.85" paint-order="stroke">
        {pictures.length <= typical.length && <RowNames {...props} notes={[...captions, ...placed]} />}
        {captions.map(({ text, center }) => (
          <text x="8" y={center[1] + 4} font-size="11" data-testid="caption">
            {text}
          </text>
        ))}
        {placed.map(({ kind, text, from, row, center }) => (
          <text
            {...anchorOf({ text, center }, viewport)}
            y={center[1] + 4}
            fill={inkFor(row)}
            font-size={from ? 11 : 12}
            font-weight={from ? 400 : 600}
            data-testid={kind}
          >
            {text}
          </text>
        ))}
      </g>
    </g>
  );
}

function useCategoryNotes({ view, cloud }: PlotSpec, viewport: Viewport): Note[] {
  const { showCategoryNames, activeColor, coloring, isolated } = view;
  // Partitions are drawn at random, so none has a place of its own.
  const named =
    showCategoryNames.value && cloud.complete && activeColor.value.kind === 'column'
      ? coloring.value
      : undefined;
  const anchors = useMemo(() => (named ? nameAnchors(cloud, named) : []), [cloud, named]);
  const lift = view.display.mapHasPictures.value ? -UNDER_PICTURE : cloud.count <= FEW_ROWS ? LIFT : 0;
  const projection = viewport.project(cloud.axes);
  return anchors.flatMap(({ code, name, row }): Note[] => {
    const at = positionOf(projection, row);
    const wanted = isolated.value.length === 0 || isolated.value.includes(code);
    return wanted && at
      ? [{ kind: 'category-name', text: shorten(name, LONGEST_NAME), at: [at[0], at[1] - lift], row }]
      : [];
  });
}

/** The longest arrow always has the same length, so the name of a metadata arrow also says how well it fits. */
function arrowNotes(columns: Answer<'fittedColumns'>, viewport: Viewport, withFit: boolean): Note[] {
  const longest = Math.max(1e-9, ...columns.map(({ arrow }) => Math.hypot(...arrow)));
  const stretch = (ARROW_LENGTH * Math.min(viewport.width, viewport.height)) / viewport.scale / longest;
  return columns.map(({ name, arrow }) => ({
    kind: 'arrow-name',
    text: shorten(name, LONGEST_NAME) + (withFit ? ` (R² ${(Math.hypot(...arrow) ** 2).toFixed(2)})` : ''),
    at: viewport.toScreen(arrow.map((part) => part * stretch)),
    from: viewport.toScreen([]),
  }));
}

function arrowLines(from: Point, to: Point): Point[][] {
  const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
  const barb = (way: number): Point => [to[0] - 8 * Math.cos(way), to[1] - 8 * Math.sin(way)];
  return [
    [from, to],
    [barb(angle + 0.4), to, barb(angle - 0.4)],
  ];
}

// The names and pictures of single rows on a map.

const LONGEST_ROW_NAME = 34;
/** Ids say little about many rows, so they wait until so few rows are in view. */
const FEW_CODES = 50;

export function useRowNames({ view, cloud }: PlotSpec, viewport: Viewport, isFull: boolean): void {
  const { written, session } = view;
  const { rowNamesChoice, nameColumn, namesAreCodes } = view.display;
  const column = rowNamesChoice.value === false ? undefined : nameColumn.value;
  const mostInView = namesAreCodes.value && !rowNamesChoice.value ? FEW_CODES : Infinity;
  const [rows, live] = [view.selection.selected.value, session.canAsk.value];
  useEffect(() => {
    if (!isFull) return undefined;
    if (column === undefined || !cloud.complete) return void (written.value = undefined);
    if (!live) return undefined;
    let wanted = true;
    const choose = async (): Promise<void> => {
      const grid = new PointGrid(viewport.project(cloud.axes), viewport, rows);
      const old = written.peek();
      const kept = old?.rows === rows ? (old?.names.map(({ row }) => row) ?? []) : [];
      const candidates = grid.inView > mostInView ? [] : grid.candidates(kept);
      const texts =
        candidates.length > 0
          ? await session.ask('names', { column, rows: Uint32Array.from(candidates) })
          : [];
      if (!wanted) return;
      const short = texts.map((text) => shorten(text, LONGEST_ROW_NAME));
      written.value = { cloud: cloudName(cloud), rows, names: grid.place(candidates, short) };
    };
    // A refusal means that the table is being replaced, and its map with it.
    const timer = setTimeout(() => choose().catch(() => (written.value = undefined)), STILL_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [viewport, column, mostInView, rows, live, isFull, session.addedRevision.value]);
}

/** Names give way to the `notes` that are on the map already. */
function RowNames({ spec, viewport, theme, notes }: MarkProps & { notes: Label[] }): VNode | null {
  const { view, cloud } = spec;
  const { written } = view;
  if (written.value?.cloud !== cloudName(cloud)) return null;
  const projection = viewport.project(cloud.axes);
  const taken = [...notes];
  return (
    <g font-size="11" fill={theme.foreground} stroke-width="3">
      {written.value.names.map(({ row, text, side }) => {
        const at = positionOf(projection, row);
        const label = at && viewport.contains(at) && labelAt(at, text, side);
        if (!label || !isClear(label, taken, viewport)) return null;
        taken.push(label);
        // The width is a guess, so the text is held by the end that is next to its row.
        return (
          <text
            x={labelAt(at, '', side).center[0]}
            y={label.center[1] + 4}
            text-anchor={['end', 'middle', 'start'][side[0] + 1]}
            data-testid="row-name"
          >
            {text}
          </text>
        );
      })}
    </g>
  );
}

export function pictureAt({ picturesOnShow }: View, [x, y]: Point): number | undefined {
  return [...picturesOnShow].find(
    ({ at }) => Math.max(Math.abs(at[0] - x), Math.abs(at[1] - y)) <= PICTURE_SIDE / 2,
  )?.row;
}

export function useRowPictures({ view, cloud }: PlotSpec, viewport: Viewport, isFull: boolean): void {
  const isWanted = view.display.mapHasPictures.value && cloud.complete;
  const subset = view.selection.selected.value;
  useEffect(() => {
    if (!isFull) return undefined;
    if (!isWanted) return void (view.pictured.value = undefined);
    const choose = (): void => {
      const drawn = view.pictured.peek()?.rows ?? [];
      const rows = picturedRows(viewport.project(cloud.axes), viewport, drawn, subset);
      view.pictured.value = { cloud: cloudName(cloud), rows };
    };
    const timer = setTimeout(choose, STILL_MS);
    return () => clearTimeout(timer);
  }, [viewport, isWanted, subset, isFull]);
}

/** A typical picture for each category's central row, and then all others that have room. */
function picturesOn(
  { view, cloud }: PlotSpec,
  viewport: Viewport,
  central: PlacedPicture[],
): PlacedPicture[] {
  if (!view.display.mapHasPictures.value) return [];
  const projection = viewport.project(cloud.axes);
  const pictured = view.pictured.value?.cloud === cloudName(cloud) ? view.pictured.value.rows : [];
  const others = pictured.flatMap((row) => {
    const at = positionOf(projection, row);
    return at && viewport.contains(at) ? [{ row, at }] : [];
  });
  const typical = central.flatMap(({ row: middle, at }) => {
    const row = view.typicalRows.value.value?.get(middle);
    return row === undefined ? [] : [{ row, at }];
  });
  const placed: PlacedPicture[] = [];
  for (const picture of [...typical, ...others])
    if (placed.every(({ row, at }) => row !== picture.row && areApart(at, picture.at))) placed.push(picture);
  return placed;
}

function MapPicture({ spec: { view }, row, at, theme, coloring }: MarkProps & PlacedPicture): VNode | null {
  const thumbnail = usePicture(view.display, row);
  useLayoutEffect(() => {
    const placed = { row, at };
    if (thumbnail) view.picturesOnShow.add(placed);
    return () => void view.picturesOnShow.delete(placed);
  });
  if (!thumbnail) return null;
  const [x, y] = at.map((center) => center - PICTURE_SIDE / 2);
  const square = { x, y, width: PICTURE_SIDE, height: PICTURE_SIDE };
  const rim = coloring ? unpack(coloring.colors[row]) : theme.accent;
  return (
    <g data-testid="map-picture" data-row={row + 1}>
      <rect {...square} fill={theme.background} stroke={rim} stroke-width="4" />
      <image {...square} preserveAspectRatio="xMidYMid slice" ref={linkTo(thumbnail.url)} />
    </g>
  );
}
