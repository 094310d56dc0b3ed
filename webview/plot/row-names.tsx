import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Viewport } from '../camera';
import type { Theme } from '../color/theme';
import { shorten } from '../format';
import { ask } from '../host';
import { positionOf } from '../raster/projection';
import { cloudName, type Cloud } from '../state/cloud';
import { nameColumn, namesAreCodes, rowNamesChoice } from '../state/row-names';
import { selection } from '../state/selection';
import { addedRevision, canAsk } from '../state/session';
import { STILL_MS } from './label-layout';
import { Crowd, isClear, labelAt, type Label, type RowName } from './name-layout';

const LONGEST_NAME = 34;
/** Ids say little about a crowd, so they wait until so few rows are in view. */
const FEW_CODES = 50;

/** The names on the full view, which an export repeats. */
const written = signal<{ cloud: string; rows?: Uint32Array; names: RowName[] } | undefined>(undefined);

export function useRowNames(cloud: Cloud, viewport: Viewport, isFull: boolean): void {
  const column = rowNamesChoice.value === false ? undefined : nameColumn.value;
  const mostInView = namesAreCodes.value && !rowNamesChoice.value ? FEW_CODES : Infinity;
  const [rows, live] = [selection.value, canAsk.value];
  useEffect(() => {
    if (!isFull) return undefined;
    if (column === undefined || !cloud.complete) return void (written.value = undefined);
    if (!live) return undefined;
    let wanted = true;
    const choose = async (): Promise<void> => {
      const crowd = new Crowd(viewport.project(cloud.axes), viewport, rows);
      const old = written.peek();
      const kept = old?.rows === rows ? (old?.names.map(({ row }) => row) ?? []) : [];
      const candidates = crowd.inView > mostInView ? [] : crowd.candidates(kept);
      const texts =
        candidates.length > 0 ? await ask('names', { column, rows: Uint32Array.from(candidates) }) : [];
      if (!wanted) return;
      const names = crowd.place(
        candidates,
        texts.map((text) => shorten(text, LONGEST_NAME)),
      );
      written.value = { cloud: cloudName(cloud), rows, names };
    };
    // A refusal means that the table is being replaced, and its map with it.
    const timer = setTimeout(() => choose().catch(() => (written.value = undefined)), STILL_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [viewport, column, mostInView, rows, live, isFull, addedRevision.value]);
}

/** Names give way to the `notes` that are on the map already. */
export function RowNames(props: {
  cloud: Cloud;
  viewport: Viewport;
  theme: Theme;
  notes: Label[];
}): VNode | null {
  const { cloud, viewport, theme } = props;
  if (written.value?.cloud !== cloudName(cloud)) return null;
  const projection = viewport.project(cloud.axes);
  const taken = [...props.notes];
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
