import { computed, type ReadonlySignal } from '@preact/signals';
import { DEFAULT_FRAME } from '../../src/contract/follow-ups';
import { DEFAULT_ROTATION, type Camera } from '../camera';
import type { ColorEdits } from '../coloring';
import { loadThumbnails, PictureCache } from '../pictures';
import type { Theme } from '../theme';
import type { Session } from './session';

export type Tool = 'pan' | 'box' | 'lasso';
export type Tab = 'explore' | 'adjust' | 'data';

const KEPT_CAMERAS = 24;

export function toggled<Item>(list: Item[], item: Item): Item[] {
  return list.includes(item) ? list.filter((other) => other !== item) : [...list, item];
}

/** How the user wants things drawn, in all views alike. It outlasts reruns. */
export class Display {
  readonly tool = this.session.remembered<Tool>('tool', 'pan');
  readonly pointScale = this.session.remembered('pointScale', 1);
  readonly showSample = this.session.remembered('showSample', false);
  /** Null leaves it to the number of categories. */
  readonly categoryNamesChoice = this.session.remembered<boolean | null>('names', null);
  readonly showArrows = this.session.remembered('showArrows', false);
  readonly showFitted = this.session.remembered('showFitted', false);
  readonly showEllipses = this.session.remembered('showEllipses', false);
  readonly showHulls = this.session.remembered('showHulls', false);
  readonly showCentroids = this.session.remembered('showCentroids', false);
  readonly showTestResult = this.session.remembered('showTestResult', false);
  readonly showSidebar = this.session.remembered('showSidebar', true);
  readonly showTable = this.session.remembered('showTable', true);
  readonly showPictures = this.session.remembered('showPictures', true);
  /** Whether a selection is shown as pictures, and not as a table. */
  readonly showGallery = this.session.remembered('showGallery', true);
  readonly tab = this.session.remembered<Tab>('tab', 'explore');
  readonly collapsed = this.session.remembered<string[]>('collapsed', []);
  readonly dismissed = this.session.remembered<string[]>('dismissed', []);
  readonly shapeChoice = this.session.remembered<string | null>('shapeColumn', null);
  readonly editedColors = this.session.remembered<[title: string, edits: ColorEdits][]>('colorEdits', []);
  readonly rotation = this.session.remembered('rotation', DEFAULT_ROTATION);
  private readonly cameras = this.session.remembered<[key: string, camera: Camera][]>('cameras', []);
  private readonly hiddenOverlays = this.session.remembered<string[]>('hiddenOverlays', []);

  /** What stands side by side: a second view, or the parts of a column. */
  readonly beside = this.session.remembered<'view' | { splitBy: string } | null>('beside', null);
  /** Undefined also while that column is gone, as found groups are during a rerun. */
  readonly splitColumn = computed(() => {
    const name = this.beside.value === 'view' ? undefined : this.beside.value?.splitBy;
    return name !== undefined && !this.session.comparing.value && this.session.hasColumn(name)
      ? name
      : undefined;
  });
  readonly isSideBySide = computed(
    () => this.beside.value === 'view' || this.splitColumn.value !== undefined,
  );

  /** Null leaves it to the settings. */
  readonly frameChoice = this.session.remembered<number | null>('frameChoice', null);
  readonly frame = computed(
    () => this.frameChoice.value ?? this.session.job.value?.options.layoutFrame ?? DEFAULT_FRAME,
  );

  /** The column that colors the map unasked. It outlasts a rerun, during which there is no map to ask about. */
  readonly firstColor = this.session.remembered<string | null>('firstColor', null);

  /** Null leaves it to the engine. */
  readonly nameColumnChoice = this.session.remembered<string | null>('nameColumn', null);
  /** Whether names are written on the map. Null leaves it to the kind of name. */
  readonly rowNamesChoice = this.session.remembered<boolean | null>('rowNames', null);
  private readonly suggested = this.session.followed(
    () => this.session.table.value && this.session.question('nameColumn', {}),
  );
  readonly nameableColumns = computed(() =>
    this.session.columns.value
      .filter(({ kind, used }) => kind === 'text' || (kind === 'number' && !used))
      .map(({ name }) => name),
  );
  readonly nameColumn = computed(() =>
    [this.nameColumnChoice.value, this.suggested.value.value?.name].find(
      (name): name is string => typeof name === 'string' && this.nameableColumns.value.includes(name),
    ),
  );
  /** Names such as "S0417" that nobody has asked for. */
  readonly namesAreCodes = computed(
    () =>
      this.nameColumn.value !== this.nameColumnChoice.value && this.suggested.value.value?.isCode === true,
  );

  private readonly furtherGenes = this.session.followed(() =>
    this.session.canCompute.value && this.session.table.value?.format === 'h5ad'
      ? this.session.question('genes', {})
      : undefined,
  );
  /** The genes that are not among the table's columns, but can color the map as one. */
  readonly genes = computed(() => this.furtherGenes.value.value ?? []);

  private readonly found = this.session.followed(
    () => this.session.table.value && this.session.question('pictureKind', {}),
  );
  readonly pictureKind = computed(() => this.found.value.value ?? undefined);
  readonly mapHasPictures = computed(() => this.pictureKind.value !== undefined && this.showPictures.value);
  readonly pictures = computed(() =>
    this.pictureKind.value && this.session.tableKey.value
      ? new PictureCache((rows) => loadThumbnails(this.session.ask, rows))
      : undefined,
  );

  constructor(
    private readonly session: Session,
    readonly theme: ReadonlySignal<Theme>,
  ) {
    // Of the whole map, so that an embedded selection keeps the colors.
    const separated = session.followed(() => {
      const { results, comparison } = session.state.value ?? {};
      const whole = results?.find(
        ({ parent, provisional, status }) => parent === undefined && !provisional && status === 'done',
      );
      return whole && session.question('firstColor', { result: comparison?.reference ?? whole.id });
    });
    session.watch(() => {
      if (separated.value.value !== undefined) this.firstColor.value = separated.value.value;
    });
  }

  readonly openTab = (name: Tab): void => {
    this.tab.value = name;
    this.showSidebar.value = true;
  };

  /** Plots that share a key move together. Without a camera, a plot fits all its points. */
  cameraOf(key: string): Camera | undefined {
    return this.cameras.value.find(([own]) => own === key)?.[1];
  }

  setCamera(key: string, camera: Camera | undefined): void {
    const others = this.cameras.value.filter(([own]) => own !== key).slice(1 - KEPT_CAMERAS);
    this.cameras.value = camera ? [...others, [key, camera]] : others;
  }

  readonly isOverlayShown = (id: number): boolean =>
    !this.hiddenOverlays.value.includes(this.overlayName(id));

  readonly toggleOverlay = (id: number): void => {
    this.hiddenOverlays.value = toggled(this.hiddenOverlays.value, this.overlayName(id));
  };

  private overlayName(id: number): string {
    return `${this.session.sessionId.value}:${this.session.shown.value?.id}:${id}`;
  }
}
