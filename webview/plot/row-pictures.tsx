import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect } from 'preact/hooks';
import type { Viewport } from '../camera';
import type { Coloring } from '../color/coloring';
import type { Theme } from '../color/theme';
import { unpack } from '../raster/pixels';
import { positionOf, type Point } from '../raster/projection';
import { showCategoryNames } from '../state/annotations';
import { cloudName, type Cloud } from '../state/cloud';
import { coloring } from '../state/color';
import { mapHasPictures, usePicture } from '../state/pictures';
import { followed, question } from '../state/query';
import { selection, shownCloud } from '../state/selection';
import { linkTo } from './image-link';
import { STILL_MS } from './label-layout';
import { nameAnchors } from './name-anchors';
import { areApart, PICTURE_SIDE, picturedRows } from './picture-layout';

/** The pictures on the full view, which an export repeats. */
const drawn = signal<{ cloud: string; rows: number[] } | undefined>(undefined);

/** The row in the middle of a category on the map may be an odd one, so its picture is chosen on all axes. */
const typicalRows = followed(() => {
  if (!mapHasPictures.value || !showCategoryNames.value) return undefined;
  const [cloud, colors] = [shownCloud.value, coloring.value];
  if (!cloud?.complete || !colors) return undefined;
  const anchors = nameAnchors(cloud, colors);
  const { key, load } = question('typicalRows', {
    result: cloud.result,
    sets: anchors.map(({ around }) => around),
  });
  return { key, load: async () => new Map((await load()).map((row, at) => [anchors[at].row, row])) };
});

export interface PlacedPicture {
  row: number;
  at: Point;
}

/** Those on the screen. The pointer means a picture's row, and not the points that it covers. */
const onShow = new Set<PlacedPicture>();

export function pictureAt([x, y]: Point): number | undefined {
  return [...onShow].find(({ at }) => Math.max(Math.abs(at[0] - x), Math.abs(at[1] - y)) <= PICTURE_SIDE / 2)
    ?.row;
}

export function useRowPictures(cloud: Cloud, viewport: Viewport, isFull: boolean): void {
  const isWanted = mapHasPictures.value && cloud.complete;
  const subset = selection.value;
  useEffect(() => {
    if (!isFull) return undefined;
    if (!isWanted) return void (drawn.value = undefined);
    const choose = (): void => {
      const rows = picturedRows(viewport.project(cloud.axes), viewport, drawn.peek()?.rows ?? [], subset);
      drawn.value = { cloud: cloudName(cloud), rows };
    };
    const timer = setTimeout(choose, STILL_MS);
    return () => clearTimeout(timer);
  }, [viewport, isWanted, subset, isFull]);
}

/** A typical picture for each category's central row, and then all others that have room. */
export function picturesOn(cloud: Cloud, viewport: Viewport, central: PlacedPicture[]): PlacedPicture[] {
  if (!mapHasPictures.value) return [];
  const projection = viewport.project(cloud.axes);
  const others = (drawn.value?.cloud === cloudName(cloud) ? drawn.value.rows : []).flatMap((row) => {
    const at = positionOf(projection, row);
    return at && viewport.contains(at) ? [{ row, at }] : [];
  });
  const typical = central.flatMap(({ row: middle, at }) => {
    const row = typicalRows.value.value?.get(middle);
    return row === undefined ? [] : [{ row, at }];
  });
  const placed: PlacedPicture[] = [];
  for (const picture of [...typical, ...others])
    if (placed.every(({ row, at }) => row !== picture.row && areApart(at, picture.at))) placed.push(picture);
  return placed;
}

export function MapPicture(props: PlacedPicture & { theme: Theme; colors?: Coloring }): VNode | null {
  const { row, at, theme, colors } = props;
  const thumbnail = usePicture(row);
  useLayoutEffect(() => {
    const placed = { row, at };
    if (thumbnail) onShow.add(placed);
    return () => void onShow.delete(placed);
  });
  if (!thumbnail) return null;
  const square = {
    x: at[0] - PICTURE_SIDE / 2,
    y: at[1] - PICTURE_SIDE / 2,
    width: PICTURE_SIDE,
    height: PICTURE_SIDE,
  };
  return (
    <g data-testid="map-picture" data-row={row + 1}>
      <rect
        {...square}
        fill={theme.background}
        stroke={colors ? unpack(colors.colors[row]) : theme.accent}
        stroke-width="4"
      />
      <image {...square} preserveAspectRatio="xMidYMid slice" ref={linkTo(thumbnail.url)} />
    </g>
  );
}
