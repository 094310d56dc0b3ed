import { batch, computed, signal, type ReadonlySignal, type Signal } from '@preact/signals';
import { range } from 'd3-array';
import { layoutSettings, type LayoutName, type LayoutSettings } from '../../src/contract/follow-ups';
import type { ByType } from '../../src/contract/group-test';
import { METHOD_FACTS } from '../../src/contract/methods';
import type { ColumnValues, LayoutState } from '../../src/contract/protocol';
import type { Answer, PanelQueryName } from '../../src/contract/queries';
import { marksOf, rowsWhere } from '../../src/contract/row-sets';
import { listed } from '../../src/contract/wording';
import type { Range } from '../camera';
import { axisNumbers, type Arrangement, type Cloud } from '../cloud';
import { makeColoring, makeShaping, type ColorEdits, type Coloring } from '../coloring';
import { nameAnchors, type PlacedPicture, type RowName } from '../labels';
import { unpack } from '../raster/scene';
import { toggled, type Display } from './display';
import { choiceOf, mapOfChoice, opensOnMap, type LayoutChoice } from './layout-choice';
import type { Selection } from './selection';
import type { Session } from './session';

export type ColorChoice =
  | { kind: 'auto' | 'density' | 'partition' | 'error' }
  | { kind: 'column'; name: string; as?: 'categories' | 'numbers'; isTime?: boolean; everywhere?: boolean }
  | { kind: 'word'; name: string; everywhere?: boolean };

/** The rows of an added file, on the axes with these `numbers`. */
export type Overlay = Answer<'overlayPoints'> & {
  result: number;
  id: number;
  path: string;
  numbers: number[];
};

/** What one plot shows. */
export interface PlotSpec {
  view: View;
  cloud: Cloud;
  /** What the plot fits at first. */
  ranges: Range[];
  cameraKey: string;
  /** One per axis. A plot without titles is a small one, with neither labels nor tools. */
  titles: string[];
  /** In place of the view's. */
  coloring?: Coloring;
  /** Only these can be picked. The others lie faint behind them. */
  rows?: Uint32Array;
}

/** Two axes that explain less show a blur, so the view goes on to the neighbors layout while that is quick. */
const BLURRED = { share: 0.2, mostRows: 200_000 };
const MATRIX_AXES = 4;
const ARROWS = 8;
/** More names than this hide the map, so they wait to be asked for. */
const MOST_UNASKED_NAMES = 20;
/** Among more points, shapes cannot be told apart. */
const MOST_SHAPED_ROWS = 5000;

/**
 * One layout of the shown result, on some axes and in one coloring. It lasts as long as its panel. The user's
 * choices outlast reruns and hold for embedded selections; where one cannot be had, another stands in meanwhile.
 * From them it fetches its points, its colors and what is drawn over them. Its camera goes by the name of its
 * cloud, so views of the same axes move together.
 */
export class View {
  // The layout and its axes.

  /** What is shown is `arrangement`, since a map may have too few axes for this one. */
  readonly chosenArrangement = this.remembered<Arrangement>('layout', 'map');
  private readonly chosenAxes = this.remembered('axes', [0, 1, 2]);
  /** Null leaves it to the settings, or to the saved file. */
  readonly layoutChoice = this.remembered<LayoutChoice | null>('layoutChoice', null);
  /** Whether the file has no space but its own map. Then there is nothing to lay out, and nothing to judge it by. */
  readonly isMapAlone = computed(() => {
    const { job, table } = this.session;
    return job.value?.kind === 'run' && job.value.options.auto === true && table.value?.content === 'map';
  });
  /** Whether this query about the original space has an answer for its map. */
  readonly canAsk = (name: PanelQueryName): boolean =>
    this.session.resultFor(name) !== undefined && !this.isMapAlone.value;
  /** The file's own map that is to be shown. */
  readonly givenMap = computed(() => {
    const { job, table, shown } = this.session;
    const { kind, options } = job.value ?? {};
    const isFirst = kind === 'run' && options?.auto && shown.value?.parent === undefined;
    const choice =
      this.layoutChoice.value ?? options?.layout ?? (isFirst && opensOnMap(table.value) ? 'given' : 'none');
    return mapOfChoice(table.value, choice) ?? (this.isMapAlone.value ? table.value!.maps![0] : undefined);
  });

  /** What the first two axes explain, if the view goes on to the neighbors layout because that is so little. */
  readonly blurredShare = computed(() => {
    const { job, computedResult, shown } = this.session;
    const { kind, options } = job.value ?? {};
    const isOpen =
      kind === 'run' && options?.auto && (this.layoutChoice.value ?? options.layout) === undefined;
    const summary = computedResult.value === undefined ? undefined : shown.value?.summary;
    if (!isOpen || !summary || this.givenMap.value || this.chosenArrangement.value === 'matrix')
      return undefined;
    const share = summary.explained[0] + summary.explained[1];
    return share > 0 && share < BLURRED.share && summary.placedRows <= BLURRED.mostRows ? share : undefined;
  });
  /** What the engine is to compute. The 3D view takes a layout of its own. */
  readonly wantedLayout = computed((): LayoutSettings | undefined => {
    const { comparing, canCompute, job } = this.session;
    if (comparing.value || !canCompute.value) return undefined;
    const [map, dims] = [this.givenMap.value, this.chosenArrangement.value === 'space' ? 3 : 2];
    if (map) return { kind: 'given', from: map.from, dims: Math.min(dims, map.dims) };
    const choice = this.blurredShare.value
      ? 'neighbors'
      : (this.layoutChoice.value ?? job.value?.options.layout);
    if (choice?.startsWith('given')) return undefined;
    const layoutFrame = this.display.frame.value;
    return layoutSettings({ layout: choice as LayoutName, layoutDims: dims, layoutFrame });
  });
  /** The chosen layout of the shown result, once the engine has begun it. Without an engine, one that is there. */
  readonly layout = computed((): LayoutState | undefined => {
    const layouts = this.session.shown.value?.layouts ?? [];
    const [choice, wanted] = [this.layoutChoice.value, this.wantedLayout.value];
    if (!this.session.canCompute.value) {
      const chosen = layouts.filter((own) => choiceOf(own) === choice);
      const isSolid = this.chosenArrangement.value === 'space';
      return choice === 'none'
        ? undefined
        : (chosen.find(({ dims }) => dims > 2 === isSolid) ?? chosen[0] ?? layouts[0]);
    }
    return layouts.find(
      ({ dims, frame, status, ...own }) =>
        dims === wanted?.dims &&
        choiceOf(own) === choiceOf(wanted) &&
        frame === wanted.frame &&
        (status === 'running' || status === 'done'),
    );
  });
  /** Whether the controls are those of a layout. The MDS map stays in view until the rows start to move. */
  readonly isLaidOut = computed(
    () =>
      this.layout.value !== undefined ||
      (this.wantedLayout.value !== undefined && this.session.finished.value !== undefined),
  );
  readonly drawnLayout = computed(() => (this.layout.value?.placed ? this.layout.value : undefined));
  /** The id of the picture to save, export or measure, once it is final: a layout's, or else its result's. */
  readonly finishedPicture = computed(() => {
    const result = this.session.finished.value;
    if (!this.isLaidOut.value || result === undefined) return result;
    return this.layout.value?.status === 'done' ? this.layout.value.id : undefined;
  });

  readonly arrangement = computed((): Arrangement => {
    const [layout, chosen] = [this.drawnLayout.value, this.chosenArrangement.value];
    if (layout) return layout.dims > 2 && chosen === 'space' ? 'space' : 'map';
    const isCrowded = chosen === 'matrix' && this.display.isSideBySide.value;
    return this.session.dims.value < 3 || isCrowded ? 'map' : chosen;
  });
  /** The X, Y and Z axes, as far as the result has that many. */
  readonly axes = computed(() => completeAxes(this.chosenAxes.value, this.session.dims.value));
  readonly axesInView = computed(() => {
    if (this.arrangement.value === 'matrix') return range(Math.min(MATRIX_AXES, this.session.dims.value));
    const count = this.arrangement.value === 'space' ? 3 : 2;
    return this.drawnLayout.value ? range(count) : this.axes.value.slice(0, count);
  });

  readonly wholeCloud = this.session.followedCloud(() => {
    if (this.session.comparing.value || !this.isOpen.value) return undefined;
    const of = this.drawnLayout.value ?? this.session.shown.value;
    return { of, arrangement: this.arrangement.value, axes: this.axesInView.value, aligned: false };
  });
  readonly shownCloud = computed(() => this.selection.filter.applyTo(this.wholeCloud.value));

  // The coloring.

  readonly colorChoice = this.remembered<ColorChoice>('color', { kind: 'auto' });
  /** The choice, or what stands in for it while it cannot be had. */
  readonly activeColor = computed((): ColorChoice => {
    const { comparing, hasColumn, table } = this.session;
    const choice = this.colorChoice.value;
    if (choice.kind === 'density' || choice.kind === 'word') return choice;
    if (choice.kind === 'partition' && this.canAsk('partitions')) return choice;
    const hasErrors = (): boolean => this.canAsk('rowErrors') && this.finishedPicture.value !== undefined;
    if (choice.kind === 'error' && (comparing.value || hasErrors())) return choice;
    const isThere = (name: string): boolean => hasColumn(name) || this.display.genes.value.includes(name);
    if (choice.kind === 'column' && isThere(choice.name)) return choice;
    const label =
      table.value?.columns.find(({ name }) => name === this.display.firstColor.value)?.name ??
      table.value?.label;
    return label === undefined ? { kind: 'density' } : { kind: 'column', name: label };
  });
  /** A trait contrasts the selection with the other rows, so those keep a tint of their colors. */
  readonly colorsEverywhere = computed(() => 'everywhere' in this.activeColor.value);
  readonly colorValues = this.session.followed(() => {
    const { question, finished, comparing } = this.session;
    const choice = this.activeColor.value;
    if (!this.isOpen.value) return undefined;
    const titled = (title: string) => (values: ColumnValues) => ({ title, values });
    if (choice.kind === 'partition')
      return question('partitions', { result: finished.value! }, titled('Partition'));
    if (choice.kind === 'error' && !comparing.value) {
      const map = { result: this.finishedPicture.value!, axes: this.axesInView.value };
      return question('rowErrors', map, titled('Error'));
    }
    if (choice.kind === 'word') return question('word', { word: choice.name }, titled(`“${choice.name}”`));
    if (choice.kind !== 'column') return undefined;
    return question('column', { name: choice.name, as: choice.as }, titled(choice.name));
  });
  /** The user's edits to the colors of the column in use. */
  readonly colorEdits = computed(
    () =>
      this.display.editedColors.value.find(([title]) => title === this.colorValues.value.value?.title)?.[1],
  );
  private readonly isDark = computed(() => this.display.theme.value.dark);
  readonly coloring = computed(() => this.coloringOn(this.isDark.value));
  /** The column whose categories color the map. */
  readonly groupColumn = computed(() => {
    const [choice, coloring] = [this.activeColor.value, this.coloring.value];
    return choice.kind === 'column' && coloring?.title === choice.name && !coloring.ends
      ? choice.name
      : undefined;
  });
  /** What a test would be of: those groups, or the numbers that color the map. */
  readonly testable = computed((): { by: string; byType: ByType } | undefined => {
    if (this.groupColumn.value !== undefined) return { by: this.groupColumn.value, byType: 'groups' };
    const title = this.activeColor.value.kind === 'column' && this.coloring.value?.title;
    const column = this.session.columns.value.find(({ name }) => name === title);
    const isMeasured = column?.kind === 'number' && !column.used && this.coloring.value?.ends;
    return isMeasured ? { by: column.name, byType: 'number' } : undefined;
  });
  /** That test, if it is the latest. */
  readonly groupTest = computed(() => {
    const [test, wanted] = [this.session.shown.value?.test, this.testable.value];
    return test?.by === wanted?.by && test?.byType === wanted?.byType ? test : undefined;
  });
  /** The lines of this legend that make up the selection. */
  readonly isolated = computed(() => {
    const picked = this.selection.fromLegend.value;
    return picked && picked.title === this.coloring.value?.title ? picked.codes : [];
  });

  readonly canHaveShapes = computed(
    () =>
      this.display.nameableColumns.value.length > 0 &&
      (this.shownCloud.value?.count ?? Infinity) <= MOST_SHAPED_ROWS,
  );
  private readonly shaped = this.session.followed(() => {
    const name = this.display.shapeChoice.value;
    if (name === null || !this.canHaveShapes.value || !this.display.nameableColumns.value.includes(name))
      return undefined;
    return this.session.question('column', { name, as: 'categories' }, (values) =>
      values.kind === 'categories' ? makeShaping(name, values) : undefined,
    );
  });
  readonly shaping = computed(() => (this.canHaveShapes.value ? this.shaped.value.value : undefined));

  // What is drawn over the points.

  readonly showCategoryNames = computed(
    () =>
      this.display.categoryNamesChoice.value ??
      (this.session.added.value?.columns.includes(this.coloring.value?.title ?? '') ||
        (this.coloring.value?.groups.length ?? 0) - 1 <= MOST_UNASKED_NAMES),
  );
  readonly sampleName = computed(() => {
    const method = this.session.shown.value?.method;
    return this.session.resultFor('sample') !== undefined && method ? METHOD_FACTS[method].sample : undefined;
  });
  readonly sample = this.session.followed(() =>
    this.display.showSample.value && this.sampleName.value && this.isOpen.value
      ? this.session.question('sample', { result: this.session.finished.value! })
      : undefined,
  );
  readonly arrows = this.session.followed(() => {
    const map = this.display.showArrows.value && this.mapOf(this.session.resultFor('loadings'));
    if (!map) return undefined;
    return this.session.question('loadings', { ...map, count: ARROWS }, (features) => ({
      ...map,
      columns: features.map(({ name, correlations }) => ({ name, arrow: correlations })),
    }));
  });
  readonly fittedArrows = this.session.followed(() => {
    const map =
      this.display.showFitted.value &&
      this.session.canExplain.value &&
      this.mapOf(this.finishedPicture.value);
    return map
      ? this.session.question('fittedColumns', { ...map, count: ARROWS }, (columns) => ({ ...map, columns }))
      : undefined;
  });
  readonly overlays = this.session.followed(() => {
    const map = this.mapOf(this.finishedPicture.value);
    const files =
      this.session.shown.value?.overlays.filter(({ id }) => this.display.isOverlayShown(id)) ?? [];
    if (!map || files.length === 0) return undefined;
    const asked = files.map(({ id, path }) => {
      const about = { result: map.result, id, path, numbers: map.axes };
      return this.session.question('overlayPoints', { ...map, overlay: id }, (own) => ({ ...own, ...about }));
    });
    return {
      key: asked.map(({ key }) => key).join(),
      load: () => Promise.all(asked.map(({ load }) => load())),
      queries: asked.flatMap(({ queries = [] }) => queries),
    };
  });
  /** The row in the middle of a category on the map may be an odd one, so its picture is chosen on all axes. */
  readonly typicalRows = this.session.followed(() => {
    if (!this.display.mapHasPictures.value || !this.showCategoryNames.value) return undefined;
    const [cloud, coloring] = [this.shownCloud.value, this.coloring.value];
    if (!cloud?.complete || !coloring) return undefined;
    const anchors = nameAnchors(cloud, coloring);
    return this.session.question(
      'typicalRows',
      { result: cloud.result, sets: anchors.map(({ around }) => around) },
      (rows) => new Map(rows.map((row, at) => [anchors[at].row, row])),
    );
  });
  /** The names and the pictures that its plot has found room for, which an export repeats. */
  readonly written = signal<{ cloud: string; rows?: Uint32Array; names: RowName[] } | undefined>(undefined);
  readonly pictured = signal<{ cloud: string; rows: number[] } | undefined>(undefined);
  /** Those on the screen. The pointer means a picture's row, and not the points that it covers. */
  readonly picturesOnShow = new Set<PlacedPicture>();

  /** `prefix` keeps what it remembers apart from another view's. */
  constructor(
    readonly session: Session,
    readonly display: Display,
    readonly selection: Selection,
    readonly prefix: string,
    private readonly isOpen: ReadonlySignal<boolean>,
  ) {
    // Left to the settings, a page would show the first layout that it has.
    session.exportAs(`${prefix}layoutChoice`, () =>
      this.layout.value ? choiceOf(this.layout.value) : 'none',
    );
  }

  /** Takes another view's choices, but shows MDS beside its layout, or a finished or given layout beside its MDS. */
  startFrom(other: View): void {
    const { shown, table, canCompute } = this.session;
    const beside =
      shown.value?.layouts.find(({ status, dims }) => status === 'done' && dims === 2) ??
      (canCompute.value ? table.value?.maps?.[0] : undefined);
    this.layoutChoice.value = other.isLaidOut.value || !beside ? 'none' : (choiceOf(beside) ?? null);
    this.chosenArrangement.value = 'map';
    this.chosenAxes.value = other.chosenAxes.value;
    this.colorChoice.value = other.colorChoice.value;
  }

  readonly chooseAxis = (slot: number, axis: number): void => {
    if (this.isLaidOut.value) this.layoutChoice.value = 'none';
    this.chosenAxes.value = withAxis(this.axes.value, slot, axis);
    if (this.chosenArrangement.value === 'matrix') this.chosenArrangement.value = 'map';
  };

  readonly colorBy = (name: string): void => {
    this.colorChoice.value = { kind: 'column', name };
  };

  readonly toggleColor = (kind: 'partition' | 'error'): void => {
    this.colorChoice.value = { kind: this.activeColor.value.kind === kind ? 'auto' : kind };
  };

  coloringOn(isDark: boolean): Coloring | undefined {
    const column = this.colorValues.value.value;
    return column && makeColoring(column.title, column.values, isDark, this.colorEdits.value);
  }

  readonly colorOf = (row: number): string | undefined =>
    this.coloring.value && unpack(this.coloring.value.colors[row]);

  readonly editColors = (edits: ColorEdits | undefined): void => {
    const { title } = this.colorValues.value.value!;
    const others = this.display.editedColors.value.filter(([own]) => own !== title);
    this.display.editedColors.value = edits ? [...others, [title, edits]] : others;
  };

  /** Selects one group of the legend, or with `extend` one more or one fewer. A second click lets go. */
  readonly isolate = (code: number, extend: boolean): void => {
    if (!this.coloring.value) return;
    const [{ title, codes, groups }, before] = [this.coloring.value, this.isolated.value];
    const chosen = extend || (before.length === 1 && before[0] === code) ? toggled(before, code) : [code];
    const wanted = marksOf(Uint32Array.from(chosen), groups.length);
    batch(() => {
      this.selection.select(rowsWhere(codes.length, (row) => wanted[codes[row]] === 1));
      this.selection.fromLegend.value = { title, codes: chosen };
      const names = groups.filter((group) => wanted[group.code]).map(({ name }) => name);
      this.selection.title.value = `${title}: ${listed(names, 3)}`;
    });
  };

  /** The axes on show, once they are those of this result. */
  private mapOf(result: number | undefined): { result: number; axes: number[] } | undefined {
    const cloud = this.shownCloud.value;
    return cloud && cloud.result === result ? { result, axes: axisNumbers(cloud) } : undefined;
  }

  private remembered<Value>(name: string, initial: Value): Signal<Value> {
    return this.session.remembered(this.prefix + name, initial);
  }
}

/** Up to three different axes below `dims`: the chosen ones where they exist, else the first that are free. */
export function completeAxes(chosen: number[], dims: number): number[] {
  const wanted = chosen.slice(0, Math.min(3, dims));
  const free = [0, 1, 2].filter((axis) => !wanted.includes(axis));
  return Array.from({ length: Math.min(3, dims) }, (_, slot) =>
    wanted[slot] < dims ? wanted[slot] : free.shift()!,
  );
}

/** Puts `axis` in a slot. If another slot had it, the two swap. */
export function withAxis(axes: number[], slot: number, axis: number): number[] {
  return axes.map((own, at) => (at === slot ? axis : own === axis ? axes[slot] : own));
}
