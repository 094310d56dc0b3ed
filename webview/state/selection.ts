import { batch, computed, signal, type ReadonlySignal } from '@preact/signals';
import { combine, markedRows, packRows, rowsWhere, unpackRows } from '../../src/contract/row-sets';
import { counted } from '../../src/contract/wording';
import { hasPoint, type Cloud } from '../cloud';
import type { Display } from './display';
import { Filter, type Chip } from './filter';
import { computedRows, type Session } from './session';

export type SelectMode = 'replace' | 'add' | 'subtract';

const NEIGHBORS = 10;

/**
 * The rows that the user has picked, and the filter, which all views share. They go by number, and so outlive a
 * new method or metric, but they are forgotten when the table has other rows.
 */
export class Selection {
  readonly filter = new Filter(this.session);
  /** Hidden rows too, so that a chip made of them means the same once an earlier chip is removed. */
  private readonly picked = signal<Uint32Array | undefined>(undefined);
  readonly selected = computed(() => {
    const [rows, passes] = [this.picked.value, this.filter.passes.value];
    const shown = rows && passes ? markedRows(rows, passes) : rows;
    return shown?.length ? shown : undefined;
  });
  /** The legend's groups that make up the selection, if it came from there. */
  readonly fromLegend = this.session.remembered<{ title: string; codes: number[] } | null>('isolated', null);
  readonly searchText = this.session.remembered('search', '');
  /** What it was selected by, where that has a name. */
  readonly title = this.session.remembered<string | null>('selectedBy', null);
  readonly pinned = this.session.remembered<number | null>('pinned', null);
  /** The row under the pointer, which every plot marks. */
  readonly hovered = signal<number | undefined>(undefined);
  /** The row that plots are to bring into view. */
  readonly sought = signal<{ row: number } | undefined>(undefined);

  private readonly partialCloud = computed(() => {
    const cloud = this.wholeCloud();
    return (cloud?.complete || cloud?.moving) && cloud.count < this.session.tableRows.value
      ? cloud
      : undefined;
  });
  /** The rows that have a point, where some were skipped or only a selection is embedded. Undefined when all do. */
  readonly rowsOnMap = computedRows(() => {
    const cloud = this.partialCloud.value;
    return cloud && rowsWhere(cloud.axes[0].values.length, (row) => hasPoint(cloud, row));
  });
  /** Those that also pass the filter. */
  readonly shownRows = computed(() => {
    const [rows, passes] = [this.rowsOnMap.value, this.filter.passes.value];
    if (!passes) return rows;
    return rows ? markedRows(rows, passes) : rowsWhere(passes.length, (row) => passes[row] === 1);
  });
  /** The same, only under a filter. */
  readonly filteredRows = computed(() => this.filter.passes.value && this.shownRows.value);

  readonly neighbors = this.session.followed(() => {
    const [result, row] = [this.session.computedResult.value, this.pinned.value];
    if (result === undefined || row === null) return undefined;
    const wanted = { result, row, count: NEIGHBORS };
    return this.session.question('neighbors', wanted, (near) => ({ row, ...near }));
  });

  constructor(
    private readonly session: Session,
    private readonly display: Display,
    private readonly wholeCloud: () => Cloud | undefined,
  ) {
    const packed = session.recall('selection', '');
    if (packed) this.picked.value = unpackRows(packed);
    session.remember('selection', () => (this.picked.value ? packRows(this.picked.value) : ''));
    // The codes of names and of found groups change with them.
    this.onChange('addedRevision', 0, session.addedRevision, () => (this.fromLegend.value = null));
    const rows = computed(() => session.tableRows.value || undefined);
    this.onChange('rows', 0, rows, () => this.forget());
    // Another sheet, or a file that has changed, may have just as many.
    const files = computed(() => session.added.value?.stamp.files);
    this.onChange('files', '', files, (known) => known !== '' && this.forget());
  }

  readonly select = (rows: Uint32Array, how: SelectMode = 'replace', search = ''): void => {
    const combined = how === 'replace' ? rows : combine(this.picked.value ?? new Uint32Array(0), rows, how);
    const cloud = this.partialCloud.value;
    const next = cloud ? combined.filter((row) => hasPoint(cloud, row)) : combined;
    batch(() => {
      this.picked.value = next.length > 0 ? next : undefined;
      this.fromLegend.value = null;
      this.searchText.value = search;
      this.title.value = search ? `“${search.trim()}”` : null;
    });
  };

  readonly clearSelection = (): void => this.select(new Uint32Array(0));

  /** Makes a chip of the selection. */
  readonly filterBy = (how: Chip['how']): void =>
    batch(() => {
      const [picked, selected, title] = [this.picked.value, this.selected.value, this.title.value];
      if (!picked || !selected) return;
      this.filter.add(how, title ?? counted(selected.length, 'selected row'), title ? picked : selected);
      this.clearSelection();
      if (this.pinned.value !== null && this.filter.hides(this.pinned.value)) this.pinned.value = null;
    });

  /** Pins a row that was chosen away from the map. */
  readonly goToRow = (row: number): void => {
    this.pinRow(row);
    this.sought.value = { row };
  };

  readonly pinRow = (row: number | null): void =>
    batch(() => {
      if (row !== null && this.filter.hides(row)) return;
      const { tab, collapsed } = this.display;
      this.pinned.value = row;
      if (row === null) return;
      tab.value = 'explore';
      collapsed.value = collapsed.value.filter((name) => name !== 'pinned');
    });

  private forget(): void {
    this.filter.remove();
    this.picked.value = undefined;
    this.title.value = this.fromLegend.value = this.pinned.value = null;
    this.searchText.value = '';
  }

  /** The value is remembered, so a change is noticed also if it came while the panel was hidden. */
  private onChange<Value>(
    name: string,
    initial: Value,
    watched: ReadonlySignal<Value | undefined>,
    act: (known: Value) => void,
  ): void {
    const known = this.session.remembered(name, initial);
    this.session.watch(() => {
      const [now, before] = [watched.value, known.peek()];
      if (now === undefined || now === before) return;
      known.value = now;
      act(before);
    });
  }
}
