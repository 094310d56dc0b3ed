import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { roveFocus } from '../controls/keys';
import { useSize } from '../controls/use-size';
import { ROW_HEIGHT, virtualWindow } from '../controls/virtual-window';
import { PictureButton } from '../plot/picture-tile';
import { useNames } from '../state/row-names';

const PICTURE = 56;
/** A picture with its line of color and the gap to the next. */
const CELL = { width: PICTURE + 4, height: PICTURE + 7 };
const MARGIN = 8;
/** A virtual list counts in lines of text. */
const SCALE = CELL.height / ROW_HEIGHT;

/** The pictures of any number of rows, of which only those in view are fetched. */
export function Gallery({ rows }: { rows: Uint32Array }): VNode {
  const [ref, size] = useSize();
  const [scrollTop, setScrollTop] = useState(0);
  useLayoutEffect(() => ref.current!.scrollTo({ top: 0 }), [rows]);
  const columns = Math.max(1, Math.floor((size.width - MARGIN) / CELL.width));
  const lines = virtualWindow(Math.ceil(rows.length / columns), size.height / SCALE, scrollTop / SCALE);
  const inView = [...rows.subarray(lines.first * columns, lines.end * columns)];
  const { names, fresh } = useNames(inView);
  return (
    <div
      ref={ref}
      class="gallery"
      role="group"
      aria-label="Pictures of the selected rows"
      data-testid="gallery"
      onScroll={() => setScrollTop(ref.current!.scrollTop)}
      onKeyDown={(event) => roveFocus(event, 'button')}
    >
      <div class="virtual" style={{ height: `${lines.height * SCALE}px` }}>
        <div class="tiles" style={{ top: `${lines.top * SCALE}px`, width: `${columns * CELL.width}px` }}>
          {inView.map((row, at) => (
            <PictureButton
              key={row}
              row={row}
              size={PICTURE}
              title={(fresh && names?.[at]) || undefined}
              tabIndex={at === 0 ? 0 : -1}
            />
          ))}
        </div>
      </div>
    </div>
  );
}
