import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useVirtual } from '../controls/use-virtual';
import { ROW_HEIGHT } from '../controls/virtual-window';
import { formatCell, formatCount, shorten } from '../format';
import { clamp } from '../numbers';
import { pinRow } from '../plot/steering';
import { unpack } from '../raster/pixels';
import { coloring } from '../state/color';
import { nameColumn } from '../state/row-names';
import { question, useAnswer } from '../state/query';
import { pinned } from '../state/selection';
import { columns as allColumns } from '../state/session';

const COLUMNS = 40;
/** Rows are fetched in whole pages, so that scrolling a little asks for nothing. */
const PAGE = 50;

export function RowTable({ rows }: { rows: Uint32Array }): VNode {
  const list = useVirtual(rows.length, (index) => pinRow(rows[index]), { headerHeight: ROW_HEIGHT });
  useLayoutEffect(list.rewind, [rows]);
  const wanted = rows.slice(
    Math.floor(list.first / PAGE) * PAGE,
    Math.ceil(Math.max(1, list.end) / PAGE) * PAGE,
  );
  const { key, load } = question('rows', { rows: wanted, maxColumns: COLUMNS });
  const named = nameColumn.value;
  const { value, error } = useAnswer({
    key: `${key}:${named}`,
    async load() {
      const { columns, cells } = await load();
      const order = [...columns.keys()].sort(
        (a, b) => Number(columns[b] === named) - Number(columns[a] === named),
      );
      const lines = cells.map((texts) => order.map((at) => formatCell(texts[at])));
      return {
        columns: order.map((at) => columns[at]),
        cells: new Map(lines.map((line, at) => [wanted[at], line])),
      };
    },
  });

  // Columns only ever widen, so that they hold still while scrolling.
  const widths = useRef(new Map<string, number>()).current;
  const columns = value?.columns ?? [];
  columns.forEach((name, at) => {
    const longest = Math.max(name.length, ...Array.from(value!.cells.values(), (texts) => texts[at].length));
    widths.set(name, Math.max(widths.get(name) ?? 0, clamp(longest * 7.6 + 20, 56, 320)));
  });
  const first = 44 + 7.6 * formatCount(rows[rows.length - 1] + 1).length;
  const template = [first, ...columns.map((name) => widths.get(name))].map((width) => `${width}px`).join(' ');
  const textual = new Set(allColumns.value.filter(({ kind }) => kind === 'text').map(({ name }) => name));
  const alignments = columns.map((name) => (textual.has(name) ? 'clipped' : 'clipped numeric'));
  const colors = coloring.value?.colors;
  return (
    <div
      {...list.container}
      class="grid"
      role="grid"
      aria-label="Selected rows"
      aria-rowcount={rows.length + 1}
      style={{ '--columns': template }}
    >
      <div class="row heading" role="row" aria-rowindex={1}>
        <span role="columnheader">Row</span>
        {columns.map((name, at) => (
          <span role="columnheader" class={alignments[at]} title={name}>
            {name}
          </span>
        ))}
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
            aria-selected={rows[index] === pinned.value}
          >
            <span role="rowheader">
              {colors && <span class="swatch" style={{ background: unpack(colors[rows[index]]) }} />}
              {formatCount(rows[index] + 1)}
            </span>
            {value?.cells.get(rows[index])?.map((text, at) => (
              <span
                role="gridcell"
                class={alignments[at]}
                title={text.length > 30 ? shorten(text, 1000) : undefined}
              >
                {shorten(text, 100)}
              </span>
            ))}
          </div>
        ))}
      </div>
    </div>
  );
}
