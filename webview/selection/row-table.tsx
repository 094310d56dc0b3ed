import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { CHECK_COLUMNS } from '../../src/contract/checks';
import { combine, markedRows, marksOf } from '../../src/contract/row-sets';
import {
  ROW_HEIGHT,
  scrollToShow,
  stepped,
  useSize,
  useVirtual,
  virtualWindow,
  type Activate,
} from '../controls/scrolling';
import { Icon, Swatch } from '../controls/toolkit';
import { formatCell, formatCount, shorten } from '../format';
import { textWidth } from '../labels';
import { clamp } from '../numbers';
import { RowPicture } from '../plot/tooltip';
import { useAnswer, useDisplay, useNames, usePanel, useSelection, useSession, useView } from '../state/hooks';
import type { Outcome } from '../state/session';

const COLUMNS = 40;
/** Rows are fetched in whole pages, so that scrolling a little asks for nothing. */
const PAGE = 50;
/** A column is no wider than this many letters. */
const LONG_TEXT = 39;
const NONE: Uint32Array = new Uint32Array(0);

export interface ChosenLines {
  count: number;
  has(row: number): boolean;
  /** Goes to a line's row. Shift chooses all from the last line, and Ctrl one more or one fewer. */
  choose: Activate;
  /** The chosen lines, or else all. */
  copy(): void;
  isCopied: boolean;
  /** Ctrl+A and Ctrl+C. */
  onKeyDown(event: KeyboardEvent): void;
}

/** Chosen lines are for copying only, and are let go when the list changes. */
export function useChosenLines(rows: Uint32Array): ChosenLines {
  const { session, selection, listing } = usePanel();
  const [state, setState] = useState({ of: rows, anchor: 0, lines: NONE });
  const [copied, setCopied] = useState<object | undefined>(undefined);
  const { anchor, lines } = state.of === rows ? state : { anchor: 0, lines: NONE };
  const marks = useMemo(() => marksOf(lines, session.tableRows.value), [lines]);
  const copy = (): void =>
    void session.attempt(async () => {
      const wanted = lines.length > 0 ? markedRows(rows, marks) : rows;
      const first = listing.firstColumns.value;
      await navigator.clipboard.writeText(
        await session.ask('copiedRows', { rows: wanted, first, maxColumns: COLUMNS }),
      );
      setCopied(lines.length > 0 ? lines : rows);
    });
  return {
    count: lines.length,
    has: (row) => marks[row] === 1,
    choose(index, { shiftKey, ctrlKey, metaKey, type }) {
      const own = rows.slice(index, index + 1);
      selection.goToRow(own[0]);
      const stretch = (): Uint32Array => rows.slice(Math.min(anchor, index), Math.max(anchor, index) + 1);
      if (shiftKey) return setState({ of: rows, anchor, lines: stretch() });
      const toggles = (ctrlKey || metaKey) && type === 'click';
      const next = toggles ? combine(lines, own, marks[own[0]] ? 'subtract' : 'add') : own;
      setState({ of: rows, anchor: index, lines: next });
    },
    copy,
    isCopied: copied === (lines.length > 0 ? lines : rows),
    onKeyDown(event) {
      if (!(event.ctrlKey || event.metaKey) || (event.key !== 'a' && event.key !== 'c')) return;
      // Otherwise the editor would select and copy the page's text.
      event.preventDefault();
      event.stopPropagation();
      if (event.key === 'c') copy();
      else setState({ of: rows, anchor, lines: rows });
    },
  };
}

interface Props {
  rows: Uint32Array;
  chosen: ChosenLines;
}

/** The cells of the pages that hold the lines from `first` to `end`, by row. */
function useCells(
  rows: Uint32Array,
  { first, end }: { first: number; end: number },
  wanted: { first: string[]; maxColumns: number },
): Outcome<{ columns: string[]; cells: Map<number, (string | null)[]> }> {
  const { question } = useSession();
  const paged = rows.slice(Math.floor(first / PAGE) * PAGE, Math.ceil(Math.max(1, end) / PAGE) * PAGE);
  return useAnswer(
    wanted.maxColumns > 0
      ? question('rows', { rows: paged, ...wanted }, ({ columns, cells }) => ({
          columns,
          cells: new Map(cells.map((line, at) => [paged[at], line])),
        }))
      : undefined,
  );
}

export function RowTable({ rows, chosen }: Props): VNode {
  const { session, selection, listing } = usePanel();
  const { colorOf } = useView();
  const { pictureKind } = useDisplay();
  const list = useVirtual(rows.length, chosen.choose, { headerHeight: ROW_HEIGHT, walks: true });
  useLayoutEffect(list.rewind, [rows]);
  const { value, error } = useCells(rows, list, { first: listing.firstColumns.value, maxColumns: COLUMNS });
  const order = listing.order.value;

  // Columns only ever widen, so that they hold still while scrolling.
  const widths = useRef(new Map<string, number>()).current;
  const columns = value?.columns ?? [];
  columns.forEach((name, at) => {
    const texts = Array.from(value!.cells.values(), (cells) => shorten(formatCell(cells[at]), LONG_TEXT));
    const widest = Math.max(1.1 * textWidth(name) + 16, ...texts.map(textWidth));
    widths.set(name, Math.max(widths.get(name) ?? 0, clamp(widest, 38, 7.6 * LONG_TEXT) + 20));
  });
  const first = (pictureKind.value ? 70 : 44) + 7.6 * formatCount(session.tableRows.value).length;
  const template = [first, ...columns.map((name) => widths.get(name))].map((width) => `${width}px`).join(' ');
  const textual = new Set(
    session.columns.value.filter(({ kind }) => kind === 'text').map(({ name }) => name),
  );
  const alignments = columns.map((name) => (textual.has(name) ? 'clipped' : 'clipped numeric'));
  const onKeyDown = (event: KeyboardEvent): void => {
    // A heading has its own use for Enter.
    if (event.target !== event.currentTarget && !event.key.startsWith('Arrow')) return;
    chosen.onKeyDown(event);
    list.container.onKeyDown(event);
  };
  return (
    <div
      {...list.container}
      class="grid"
      role="grid"
      aria-label={selection.selected.value ? 'Selected rows' : 'Rows'}
      aria-rowcount={rows.length + 1}
      aria-multiselectable
      style={{ '--columns': template }}
      onKeyDown={onKeyDown}
    >
      <div class="row heading" role="row" aria-rowindex={1}>
        <span role="columnheader">
          <button tabIndex={-1} title="The order of the file" onClick={() => listing.sortBy(undefined)}>
            Row
          </button>
        </span>
        {columns.map((name, at) => {
          const way = order?.column !== name ? undefined : order.descending ? 'descending' : 'ascending';
          return (
            <span role="columnheader" class={alignments[at]} aria-sort={way}>
              <button tabIndex={-1} title={`Sort by ${name}`} onClick={() => listing.cycleOrder(name)}>
                <span class="clipped">{name}</span>
                {way && <Icon name={order!.descending ? 'arrow-down' : 'arrow-up'} />}
              </button>
            </span>
          );
        })}
      </div>
      {error && <p class="quiet">{error}</p>}
      <div class="virtual" style={{ height: `${list.height}px`, '--top': `${list.top}px` }}>
        {list.indices.map((index) => (
          <div
            key={index}
            {...list.row(index)}
            class="row"
            role="row"
            aria-rowindex={index + 2}
            aria-selected={chosen.has(rows[index]) || rows[index] === selection.pinned.value}
          >
            <span class="line" role="rowheader">
              <Swatch color={colorOf(rows[index])} />
              <RowPicture row={rows[index]} size={ROW_HEIGHT - 2} />
              {formatCount(rows[index] + 1)}
            </span>
            {value?.cells.get(rows[index])?.map((cell, at) => (
              <span
                role="gridcell"
                class={alignments[at]}
                title={cell && cell.length > 30 ? shorten(cell, 1000) : undefined}
              >
                {shorten(formatCell(cell), 100)}
              </span>
            ))}
          </div>
        ))}
      </div>
    </div>
  );
}

/** The pinned row's texts that are too long for their columns, in full. */
export function LongTexts(): VNode | null {
  const { session, selection, listing } = usePanel();
  const row = selection.pinned.value;
  const cells = { first: listing.firstColumns.value, maxColumns: COLUMNS };
  const { value, fresh } = useAnswer(
    row === null ? undefined : session.question('rows', { rows: Uint32Array.of(row), ...cells }),
  );
  const texts = (value?.columns ?? [])
    .map((name, at) => [name, value!.cells[0][at] ?? ''])
    .filter(([, text]) => text.length > LONG_TEXT);
  if (texts.length === 0) return null;
  return (
    <div class="texts" tabIndex={0} role="group" aria-label="Texts of the pinned row" data-faded={!fresh}>
      {texts.map(([name, text]) => (
        <>
          <h3>{name}</h3>
          <p>{text}</p>
        </>
      ))}
    </div>
  );
}

const PICTURE = 56;
/** Around a picture, with its line of color and the gap to the next. */
const ROOM = { width: 4, height: 7 };
const CAPTION = { width: 76, height: 14, lines: 2 };
const MARGIN = 8;
/** It stands under a row's own label, and must not be taken for that. */
const [, LIKELY_LABEL] = CHECK_COLUMNS.labels;

/** The pictures of any number of rows, of which only those in view are fetched. What they are sorted by stands under them. */
export function Gallery({ rows, chosen }: Props): VNode {
  const { listing } = usePanel();
  const { pinned } = useSelection();
  const { colorOf } = useView();
  const [ref, size] = useSize();
  const [scrollTop, setScrollTop] = useState(0);
  useLayoutEffect(() => ref.current!.scrollTo({ top: 0 }), [rows]);
  const order = listing.order.value;
  const leading = listing.leading.value;
  const first = (!order || leading.includes(order.column) ? leading : [order.column]).slice(0, CAPTION.lines);
  const width = (first.length > 0 ? CAPTION.width : PICTURE) + ROOM.width;
  // A virtual list counts in lines of text.
  const scale = (PICTURE + ROOM.height + first.length * CAPTION.height) / ROW_HEIGHT;
  const across = Math.max(1, Math.floor((size.width - MARGIN) / width));
  const down = Math.ceil(rows.length / across);
  const lines = virtualWindow(down, size.height / scale, scrollTop / scale);
  const range = { first: lines.first * across, end: lines.end * across };
  const inView = [...rows.subarray(range.first, range.end)];
  const { names, fresh } = useNames(inView);
  const { value } = useCells(rows, range, { first, maxColumns: first.length });
  const onKeyDown = (event: KeyboardEvent): void => {
    chosen.onKeyDown(event);
    const at = pinned.value === null ? -1 : rows.indexOf(pinned.value);
    const next = stepped(event, at, rows.length, at < 0 ? 1 : across);
    if (next === undefined) return;
    chosen.choose(next, event);
    ref.current!.scrollTop =
      scale * scrollToShow(Math.floor(next / across), down, size.height / scale, scrollTop / scale);
  };
  return (
    <div
      ref={ref}
      class="gallery"
      role="listbox"
      tabIndex={0}
      aria-label="Pictures of the rows"
      aria-multiselectable
      aria-activedescendant={inView.includes(pinned.value!) ? `picture-${pinned.value}` : undefined}
      data-testid="gallery"
      onScroll={() => setScrollTop(ref.current!.scrollTop)}
      onKeyDown={onKeyDown}
    >
      <div class="virtual" style={{ height: `${lines.height * scale}px` }}>
        <div class="tiles" style={{ top: `${lines.top * scale}px`, width: `${across * width}px` }}>
          {inView.map((row, at) => {
            const cells = value?.cells.get(row);
            return (
              <div
                key={row}
                id={`picture-${row}`}
                role="option"
                title={(fresh && names?.[at]) || `Row ${formatCount(row + 1)}`}
                aria-selected={chosen.has(row) || row === pinned.value}
                data-row={row + 1}
                style={{ width: `${width - ROOM.width}px` }}
                onClick={(event) => chosen.choose(range.first + at, event)}
              >
                <div class="tile" style={{ borderColor: colorOf(row) }}>
                  <RowPicture row={row} size={PICTURE} />
                </div>
                {first.map((column, line) => (
                  <div class="clipped" title={column}>
                    {column === LIKELY_LABEL && '→ '}
                    {cells && shorten(formatCell(cells[line] ?? null), 40)}
                  </div>
                ))}
              </div>
            );
          })}
        </div>
      </div>
    </div>
  );
}
