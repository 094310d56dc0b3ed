import type { VNode } from 'preact';
import type { RowTexts } from '../../src/contract/protocol';
import { Facts, Swatch, type Fact } from '../controls/toolkit';
import { fileName, formatCell, formatCount, shorten } from '../format';
import type { Point } from '../raster/projection';
import { useAnswer, useDisplay, useNames, usePanel, usePicture, useView } from '../state/hooks';
import type { View } from '../state/view';
import type { Hovered } from './steering';

const MISSING = 'No picture: it is missing, damaged, too large or outside the workspace';

/** It takes its room at once, so that nothing jumps when the picture comes. */
export function RowPicture({ row, size }: { row: number; size: number }): VNode | null {
  const display = useDisplay();
  const thumbnail = usePicture(display, row);
  if (!display.pictureKind.value) return null;
  return (
    <span class="picture" style={{ '--size': `${size}px` }} title={thumbnail === null ? MISSING : undefined}>
      {thumbnail && (
        <img src={thumbnail.url} alt="" data-coarse={thumbnail.isCoarse && size > 64} data-row={row + 1} />
      )}
      {thumbnail === null && '–'}
    </span>
  );
}

/** A picture over a line in its row's color. A click pins the row. */
export function PictureButton(props: { row: number; size: number; title?: string; testId?: string }): VNode {
  const { pinned, goToRow, filter } = usePanel().selection;
  const { row, size, title = `Row ${formatCount(row + 1)}`, testId } = props;
  return (
    <button
      class="tile"
      title={title}
      aria-label={title}
      aria-pressed={row === pinned.value}
      data-testid={testId}
      data-row={row + 1}
      style={{ borderColor: useView().colorOf(row) }}
      disabled={filter.hides(row)}
      onClick={() => goToRow(row)}
    >
      <RowPicture row={row} size={size} />
    </button>
  );
}

const COLUMNS = 7;
const WIDTH = 280;
const GAP = 14;
const PICTURE = 112;

export function rowFacts({ columns, cells: [cells = []] }: RowTexts, length: number): Fact[] {
  return columns.map((name, at) => [name, shorten(formatCell(cells[at] ?? null), length)]);
}

/** `at` is a place in the window. The tooltip opens toward the side that has room. */
export function Tooltip(props: { view: View; hovered: Hovered; at: Point }): VNode {
  const { question, table } = usePanel().session;
  const { namesAreCodes, nameColumn } = useDisplay();
  const [{ row, overlay }, [x, y]] = [props.hovered, props.at];
  const what = { rows: Uint32Array.of(row), maxColumns: COLUMNS };
  const { value, fresh } = useAnswer(
    overlay
      ? question('overlayRows', { ...what, result: overlay.result, overlay: overlay.id })
      : question('rows', what),
  );
  const named = useNames(overlay ? undefined : [row]);
  const title = named.names?.[0];
  // A code means little without the name of its column.
  const heading = title && !namesAreCodes.value ? nameColumn.value : undefined;
  // A vector's first numbers are shown only where nothing else is known of a row.
  const isElement = (name: string): boolean =>
    table.value?.columns.some((column) => column.kind === 'vector' && name.startsWith(`${column.name}[`)) ??
    false;
  // The last row's names keep the box from jumping, but its values must not pass for this row's.
  const facts = value
    ? rowFacts(value, 120)
        .filter(([name]) => name !== heading && !(isElement(name) && !isElement(value.columns[0])))
        .map(([name, text]): Fact => [name, fresh ? text : ''])
    : [];
  const colored = overlay ? undefined : props.view.coloring.value;
  const group = colored?.groups.find(({ code }) => code === colored.codes[row]);
  if (colored && group && !value?.columns.includes(colored.title)) facts.unshift([colored.title, group.name]);
  const left = x + GAP + WIDTH < innerWidth || x < innerWidth / 2;
  const style = {
    [left ? 'left' : 'right']: `${(left ? x : innerWidth - x) + GAP}px`,
    [y < innerHeight / 2 ? 'top' : 'bottom']: `${Math.min(y, innerHeight - y) + GAP / 2}px`,
    maxWidth: `${Math.min(WIDTH, (left ? innerWidth - x : x) - GAP - 4)}px`,
  };
  return (
    <div class="tooltip" role="tooltip" style={style} data-row={row + 1}>
      <strong class="line">
        {colored && <Swatch color={props.view.colorOf(row)} />}
        {title && (
          <span style={{ visibility: named.fresh ? 'visible' : 'hidden' }} data-testid="name">
            {shorten(title, 120)}
          </span>
        )}
        <span class={title ? 'count' : undefined}>
          Row {formatCount(row + 1)}
          {overlay && ` of ${fileName(overlay.path)}`}
        </span>
      </strong>
      {overlay?.far[row] === 1 && <p class="alarm">Unusually far from the embedded rows</p>}
      {!overlay && <RowPicture row={row} size={PICTURE} />}
      <Facts facts={facts} />
    </div>
  );
}
