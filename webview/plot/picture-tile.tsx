import type { VNode } from 'preact';
import { formatCount } from '../format';
import { pinRow } from './steering';
import { unpack } from '../raster/pixels';
import { coloring } from '../state/color';
import { pictureKind, usePicture } from '../state/pictures';
import { pinned } from '../state/selection';

/** It takes its room at once, so that nothing jumps when the picture comes. */
export function RowPicture({ row, size }: { row: number; size: number }): VNode | null {
  const thumbnail = usePicture(row);
  if (!pictureKind.value) return null;
  return (
    <span
      class="picture"
      style={{ '--size': `${size}px` }}
      title={
        thumbnail === null
          ? 'No picture: it is missing, damaged, too large or outside the workspace'
          : undefined
      }
    >
      {thumbnail && (
        <img src={thumbnail.url} alt="" data-coarse={thumbnail.isCoarse && size > 64} data-row={row + 1} />
      )}
      {thumbnail === null && '–'}
    </span>
  );
}

/** A picture over a line in its row's color. A click pins the row. */
export function PictureButton(props: {
  row: number;
  size: number;
  title?: string;
  testId?: string;
  tabIndex?: number;
}): VNode {
  const { row, size, title = `Row ${formatCount(row + 1)}`, testId, tabIndex } = props;
  const color = coloring.value?.colors[row];
  return (
    <button
      class="tile"
      title={title}
      aria-label={title}
      aria-pressed={row === pinned.value}
      tabIndex={tabIndex}
      data-testid={testId}
      data-row={row + 1}
      style={{ borderColor: color === undefined ? 'transparent' : unpack(color) }}
      onClick={() => pinRow(row)}
    >
      <RowPicture row={row} size={size} />
    </button>
  );
}
