import { batch, computed, untracked, type ReadonlySignal } from '@preact/signals';
import { CHECK_COLUMNS, type Check, type CheckKind } from '../../src/contract/checks';
import type { CheckState } from '../../src/contract/protocol';
import { rowsWhere } from '../../src/contract/row-sets';
import type { Coloring } from '../coloring';
import type { Listing } from './listing';
import type { Selection } from './selection';
import type { Session } from './session';
import type { View } from './view';

const labelOf = (check: Check): string | undefined => (check.kind === 'labels' ? check.column : undefined);

/**
 * The checks of the shown result. One that the user asks for opens the table when it is done, worst rows first.
 * Those of the whole map are done again after a rerun, until they are removed.
 */
export class Checks {
  private readonly wanted = this.session.remembered<Check[]>('checks', []);
  /** The last map that they were asked of. */
  private readonly askedOf = this.session.remembered('checksAskedOf', '');
  private readonly awaited = this.session.remembered<Check | null>('awaitedCheck', null);

  readonly states = computed(() => this.session.shown.value?.checks ?? []);
  /** The one whose score orders the table. */
  readonly listed = computed(() =>
    this.states.value.find(
      ({ check, summary }) => summary && CHECK_COLUMNS[check.kind][0] === this.listing.order.value?.column,
    ),
  );
  readonly scores = this.session.followed(() => {
    const kind = this.listing.members.value && this.listed.value?.check.kind;
    if (!kind) return undefined;
    return this.session.question('column', { name: CHECK_COLUMNS[kind][0], as: 'numbers' }, (column) =>
      column.kind === 'numbers' ? { kind, values: column.values } : undefined,
    );
  });

  /** `wholeMap` names the shown map, if it is finished and is no embedded selection. */
  constructor(
    private readonly session: Session,
    private readonly selection: Selection,
    private readonly listing: Listing,
    private readonly view: ReadonlySignal<View>,
    private readonly wholeMap: ReadonlySignal<string | undefined>,
  ) {
    session.watch(() => {
      const map = wholeMap.value;
      if (!map || map === this.askedOf.peek()) return;
      this.askedOf.value = map;
      untracked(() => this.wanted.value.forEach((check) => this.ask(check)));
    });
    session.watch(() => {
      const check = this.awaited.value;
      if (check && this.stateOf(check)?.summary) untracked(() => this.list(check));
    });
  }

  readonly start = (check: Check): void => {
    const { columns, leaveOut } = this.session;
    if (this.stateOf(check)?.summary) return this.list(check);
    this.awaited.value = check;
    const isFeature = columns.value.some(({ name, used }) => used && name === labelOf(check));
    if (this.wholeMap.value || isFeature) this.wanted.value = [...this.wantedBut(check.kind), check];
    if (isFeature) leaveOut(labelOf(check)!);
    else this.ask(check);
  };

  /** Stops it, or takes its columns away. */
  readonly drop = (kind: CheckKind): void => {
    if (this.wholeMap.value) this.wanted.value = this.wantedBut(kind);
    if (this.awaited.value?.kind === kind) this.awaited.value = null;
    this.session.request('dropCheck', { result: this.session.computedResult.value!, kind });
  };

  private wantedBut(kind: CheckKind): Check[] {
    return this.wanted.value.filter((check) => check.kind !== kind);
  }

  private stateOf(wanted: Check): CheckState | undefined {
    return this.states.value.find(
      ({ check }) => check.kind === wanted.kind && labelOf(check) === labelOf(wanted),
    );
  }

  private ask(check: Check): void {
    this.session.request('startCheck', { result: this.session.computedResult.value!, check });
  }

  private list(check: Check): void {
    const [score, likely] = CHECK_COLUMNS[check.kind];
    const beside = this.view.value.groupColumn.value;
    const first = check.kind === 'labels' ? [check.column, likely!, score] : [score, beside ?? score];
    batch(() => {
      this.awaited.value = null;
      this.selection.clearSelection();
      this.listing.sortBy({ column: score, descending: check.kind !== 'duplicates' }, [...new Set(first)]);
      this.listing.open();
    });
  }
}

/** The sets of duplicates whose rows have several of a coloring's values, and all their rows. Missing is no value. */
export function spanningSets(
  firsts: Float32Array,
  { codes, groups }: Coloring,
): { sets: number; rows: Uint32Array } {
  const [missing, SEVERAL] = [groups.length - 1, -1];
  // By a set's number: 0 until it has a value, and then that value's code plus 1.
  const seen = new Int32Array(firsts.length + 1);
  let sets = 0;
  firsts.forEach((set, row) => {
    if (Number.isNaN(set) || codes[row] === missing || seen[set] === SEVERAL) return;
    seen[set] = seen[set] === 0 || seen[set] === codes[row] + 1 ? codes[row] + 1 : SEVERAL;
    if (seen[set] === SEVERAL) sets++;
  });
  return { sets, rows: rowsWhere(firsts.length, (row) => firsts[row] > 0 && seen[firsts[row]] === SEVERAL) };
}
