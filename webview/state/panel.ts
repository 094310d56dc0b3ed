import { batch, computed, effect, untracked, type ReadonlySignal } from '@preact/signals';
import { messageOf } from '../../src/contract/errors';
import { DEFAULT_DETAIL, GROUP_COLUMN, type LayoutSettings } from '../../src/contract/follow-ups';
import { LONGEST_GIVEN_NAME, NAME_COLUMN, type LayoutState } from '../../src/contract/protocol';
import type { Warning } from '../../src/contract/summary';
import type { Host } from '../host';
import type { Theme } from '../theme';
import { Checks } from './checks';
import { ComparedMaps } from './comparison';
import { Display } from './display';
import { Listing } from './listing';
import { Selection } from './selection';
import { Session } from './session';
import { SideBySide } from './side-by-side';
import type { View } from './view';

/**
 * All the state of one panel, made by `mount` and ended with it. It is a session, a display and a selection, and
 * the views that they feed. It also asks the engine for what the user's choices call for and a new map lacks,
 * which is how a layout and found groups come back after a rerun.
 */
export class Panel {
  readonly session = new Session(this.host, this.ended);
  readonly display = new Display(this.session, this.theme);
  readonly selection: Selection = new Selection(this.session, this.display, () => this.view.wholeCloud.value);
  readonly views = new SideBySide(this.session, this.display, this.selection);
  readonly listing = new Listing(this.session, this.display, this.selection);
  readonly compared = new ComparedMaps(this.session, this.views.active);

  readonly warnings = computed((): Warning[] => {
    const { shown, state, table, comparing } = this.session;
    const result = shown.value ?? state.value?.results.find(({ summary }) => summary);
    const layouts = this.views.open.value.map(({ layout }) => layout.value);
    const summary = this.view.isMapAlone.value ? undefined : result?.summary;
    const sources = [table.value, summary, ...layouts, ...(result?.overlays ?? [])];
    // A comparison's table has every method's error.
    const wanted = sources
      .flatMap((source) => source?.warnings ?? [])
      .filter(({ isAboutError }) => !isAboutError || !comparing.value);
    return [...new Map(wanted.map((warning) => [warning.message, warning])).values()];
  });

  /** The last layout asked for. It is remembered so that a panel which was hidden does not restart one that has ended. */
  private readonly started = this.session.remembered<{ session: string; id: number } | null>(
    'startedLayout',
    null,
  );
  /** The detail of the whole map's groups, which are found again after a rerun. Null is no groups. */
  private readonly groupDetail = this.session.remembered<number | null>('groupDetail', null);
  /** The last map that they were asked of, so that a search which was cancelled stays so. */
  private readonly groupsAskedOf = this.session.remembered('groupsAskedOf', '');
  private readonly wholeMap = computed(() => {
    const { job, computedResult, shown, sessionId } = this.session;
    const isWhole =
      job.value?.kind === 'run' && computedResult.value !== undefined && shown.value?.parent === undefined;
    return isWhole ? `${sessionId.value}:${computedResult.value}` : undefined;
  });
  readonly checks = new Checks(this.session, this.selection, this.listing, this.views.active, this.wholeMap);

  constructor(
    private readonly host: Host,
    private readonly theme: ReadonlySignal<Theme>,
    private readonly ended: AbortSignal,
  ) {
    const { session } = this;
    const showing = computed(() => {
      const result = session.shown.value;
      return result && !result.provisional ? (this.view.finishedPicture.value ?? result.id) : null;
    });
    session.watch(
      () => void (session.sessionId.value && session.tell({ type: 'showing', result: showing.value })),
    );
    this.followLayoutChoice();
    this.followGroupChoice();
    session.connect(this.exportPage);
  }

  /** The one that the toolbar and the sidebar act on. */
  get view(): View {
    return this.views.active.value;
  }

  /**
   * Asks for the chosen layout of every map that lacks it, and returns to MDS if none comes of that. The engine
   * makes one at a time, so a view waits for the other's.
   */
  private followLayoutChoice(): void {
    const { finished, sessionId, layoutById } = this.session;
    const ended = computed(() => {
      const own =
        this.started.value?.session === sessionId.value ? layoutById(this.started.value.id) : undefined;
      return own?.status === 'failed' || own?.status === 'cancelled' ? own : undefined;
    });
    const lacking = computed(() => {
      const views = this.views.open.value;
      const isBusy = views.some(({ layout }) => layout.value?.status === 'running');
      if (finished.value === undefined || ended.value || isBusy) return undefined;
      return views.find(({ wantedLayout, layout }) => wantedLayout.value && !layout.value)?.wantedLayout
        .value;
    });
    const request = computed(
      () => lacking.value && JSON.stringify([sessionId.value, finished.value, lacking.value]),
    );
    this.session.watch(() => {
      const own = ended.value;
      if (own) untracked(() => this.giveUpLayout(own, own.failure?.message));
    });
    this.session.watch(() => void (request.value && untracked(() => this.startLayout(lacking.value))));
  }

  readonly startLayout = (settings: LayoutSettings | undefined = this.view.wantedLayout.value): void => {
    const { sessionId, finished, complaint, ask } = this.session;
    const [session, result] = [sessionId.value, finished.value];
    if (result === undefined || !settings) return;
    this.started.value = null;
    complaint.value = undefined;
    ask('layOut', { result, ...settings }).then(
      ({ result: id }) => (this.started.value = { session, id }),
      // A map that has been replaced meanwhile is no reason to drop the choice.
      (error) => finished.value === result && this.giveUpLayout(settings, messageOf(error)),
    );
  };

  private giveUpLayout({ kind }: Pick<LayoutState, 'kind'>, reason: string | undefined): void {
    batch(() => {
      this.started.value = null;
      // The user may have gone on to another layout.
      for (const { layout, wantedLayout, layoutChoice } of this.views.open.value)
        if (!layout.value && wantedLayout.value?.kind === kind) layoutChoice.value = 'none';
      this.session.complaint.value = reason;
    });
  }

  private followGroupChoice(): void {
    const { session, wholeMap, groupDetail } = this;
    // Cancelling a search leaves the groups before it, which a rerun must find again.
    const found = computed(() => {
      const groups = session.shown.value?.groups;
      return wholeMap.value && groups?.status === 'done' ? groups.detail : undefined;
    });
    session.watch(() => {
      if (found.value !== undefined) groupDetail.value = found.value;
    });
    session.watch(() => {
      if (wholeMap.value && wholeMap.value !== this.groupsAskedOf.peek())
        untracked(() => groupDetail.value !== null && this.searchGroups(groupDetail.value));
    });
  }

  private searchGroups(detail: number): void {
    if (this.wholeMap.value)
      [this.groupsAskedOf.value, this.groupDetail.value] = [this.wholeMap.value, detail];
    this.session.request('findGroups', { result: this.session.computedResult.value!, detail });
  }

  /** The groups color the map as soon as they are there. */
  readonly findGroups = (detail: number = this.groupDetail.value ?? DEFAULT_DETAIL): void => {
    this.view.colorBy(GROUP_COLUMN);
    this.searchGroups(detail);
  };

  readonly dropGroups = (): void => {
    if (this.wholeMap.value) this.groupDetail.value = null;
    this.session.request('dropGroups', { result: this.session.computedResult.value! });
  };

  /** The host keeps the names, and an empty one takes them away. Whoever is working through a legend keeps its colors. */
  readonly nameSelection = (typed: string): void => {
    const name = typed.replace(/\s+/g, ' ').trim().slice(0, LONGEST_GIVEN_NAME);
    this.session.tell({ type: 'name', name, rows: this.selection.selected.value! });
    batch(() => {
      if (this.view.isolated.value.length === 0) this.view.colorBy(NAME_COLUMN);
      this.selection.clearSelection();
    });
  };

  /** Whether every view has its final picture. */
  readonly isAtRest = computed(() =>
    this.session.comparing.value
      ? this.session.status.value === 'done'
      : this.views.open.value.every(
          ({ finishedPicture: { value: id }, shownCloud }) =>
            id !== undefined && shownCloud.value?.result === id,
        ),
  );

  readonly exportPage = (): void => {
    const { session, display, listing } = this;
    if (!this.isAtRest.value) return void (session.complaint.value = 'A web page needs a finished map.');
    const { view, onShow } = session.asLeft();
    // These are asked for row by row, as the pointer moves.
    const rows = new Uint32Array();
    for (const column of listing.firstColumns.value) onShow.push({ name: 'names', ask: { column, rows } });
    if (display.mapHasPictures.value) onShow.push({ name: 'pictures', ask: { rows } });
    session.tell({ type: 'exportPage', view, onShow });
  };

  readonly undoName = (): void => {
    if (this.session.added.value?.lastName !== undefined) this.session.tell({ type: 'undoName' });
  };

  readonly embedSelection = (): Promise<void> =>
    this.session.attempt(async () => {
      const { finished, ask, resultById, openResult } = this.session;
      const [parent, rows] = [finished.value, this.listing.members.value];
      if (parent === undefined || !rows) return;
      const { result } = await ask('embedSelection', { result: parent, rows });
      // The answer may come before the state that lists the new result.
      const stop = effect(() => {
        if (!resultById(result) && finished.value === parent) return;
        queueMicrotask(() => stop());
        if (!resultById(result)) return;
        untracked(() => {
          openResult(result);
          this.selection.clearSelection();
          this.selection.pinRow(null);
        });
      });
    });

  /** From an embedded selection to the map that it was selected in, or from a compared result to the comparison. */
  readonly goBack = (): void => {
    const { shown, openResult, ask } = this.session;
    const result = shown.value;
    const isDrawn = this.view.shownCloud.value?.result === (this.view.drawnLayout.value ?? result)?.id;
    const rows = this.selection.rowsOnMap.value;
    if (result?.parent !== undefined && isDrawn && rows) this.selection.select(rows);
    openResult(result?.parent);
    // It only frees memory, which an engine that has ended has done already.
    if (result?.parent !== undefined) ask('discard', { result: result.id }).catch(() => undefined);
  };
}
