import { batch, computed, effect, signal } from '@preact/signals';
import { hasPoint, type Cloud } from './cloud';
import { coloring } from './color';
import { recall, remember, remembered } from './memento';
import { combine, decodeRows, encodeRows, rowsWhere } from './row-sets';
import { added, addedRevision, tableRows } from './session';
import { toggled } from './view';

export type Combination = 'replace' | 'add' | 'subtract';

const encoded = recall('selection', '');
export const selection = signal(encoded ? decodeRows(encoded) : undefined);
remember(
  'selection',
  computed(() => (selection.value ? encodeRows(selection.value) : '')),
);

/** The legend's groups that make up the selection, if it came from there. */
const fromLegend = remembered<{ title: string; codes: number[] } | null>('isolated', null);
export const isolated = computed(() =>
  fromLegend.value && fromLegend.value.title === coloring.value?.title ? fromLegend.value.codes : [],
);
export const searchText = remembered('search', '');
export const pinned = remembered<number | null>('pinned', null);

/** The points in the full view. */
export const shownCloud = signal<Cloud | undefined>(undefined);
const partialCloud = computed(() => {
  const cloud = shownCloud.value;
  return cloud?.complete && cloud.count < tableRows.value ? cloud : undefined;
});

/** The rows that have a point, where some were skipped or only a selection is embedded. Undefined when all do. */
export const rowsOnMap = computed(() => {
  const cloud = partialCloud.value;
  return cloud && rowsWhere(cloud.axes[0].values.length, (row) => hasPoint(cloud, row));
});

export function select(rows: Uint32Array, how: Combination = 'replace', search = ''): void {
  const old = selection.value ?? new Uint32Array(0);
  const combined = how === 'replace' ? rows : combine(old, rows, how);
  const cloud = partialCloud.value;
  const next = cloud ? combined.filter((row) => hasPoint(cloud, row)) : combined;
  batch(() => {
    selection.value = next.length > 0 ? next : undefined;
    fromLegend.value = null;
    searchText.value = search;
  });
}

export function clearSelection(): void {
  select(new Uint32Array(0));
}

/** Selects one group of the legend, or with `extend` one more or one fewer. A second click lets go. */
export function isolate(code: number, extend: boolean): void {
  if (!coloring.value) return;
  const { title, codes, groups } = coloring.value;
  const alone = isolated.value.length === 1 && isolated.value[0] === code;
  const chosen = extend || alone ? toggled(isolated.value, code) : [code];
  const wanted = new Uint8Array(groups.length);
  for (const each of chosen) wanted[each] = 1;
  batch(() => {
    select(rowsWhere(codes.length, (row) => wanted[codes[row]] === 1));
    fromLegend.value = { title, codes: chosen };
  });
}

// The codes of names and of found groups change with them.
const knownRevision = remembered('addedRevision', 0);
effect(() => {
  if (addedRevision.value === undefined || addedRevision.value === knownRevision.peek()) return;
  knownRevision.value = addedRevision.value;
  fromLegend.value = null;
});

function forgetRows(): void {
  selection.value = undefined;
  fromLegend.value = pinned.value = null;
  searchText.value = '';
}

// Row numbers outlive a new method or metric, but not a table with other rows.
const knownRows = remembered('rows', 0);
effect(() => {
  if (tableRows.value === 0 || tableRows.value === knownRows.peek()) return;
  knownRows.value = tableRows.value;
  forgetRows();
});

// Another sheet, or a file that has changed, may have just as many.
const knownFiles = remembered('files', '');
effect(() => {
  const [files, known] = [added.value?.stamp.files, knownFiles.peek()];
  if (files === undefined || files === known) return;
  knownFiles.value = files;
  if (known !== '') forgetRows();
});
