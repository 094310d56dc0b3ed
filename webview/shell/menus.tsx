import type { Signal } from '@preact/signals';
import type { VNode } from 'preact';
import { BIG_METHODS } from '../../src/contract/options';
import type { PanelQueryName } from '../../src/contract/queries';
import { Menu, type MenuItem } from '../controls/menu';
import { barsFigure, comparisonFigure, exportFile, FIGURE_FORMATS, mapFigure } from '../export';
import { usePanel, useSession } from '../state/hooks';
import type { Panel } from '../state/panel';

const POINT_SCALES = { Small: 0.7, Medium: 1, Large: 1.5 };

function toggle(title: string, state: Signal<boolean | null>, disabled: boolean, on = state.value): MenuItem {
  return { title, checked: on === true, disabled, run: () => (state.value = !on) };
}

/** A page that chooses one of these columns. Null is offered as "None". */
function columnPage<Name extends string | null>(
  purpose: string,
  names: Name[],
  current: string | null | undefined,
  choose: (name: Name) => unknown,
): MenuItem['page'] {
  const items = (): MenuItem[] =>
    names.map((name) => ({ title: name ?? 'None', checked: name === current, run: () => choose(name) }));
  return { label: `columns to ${purpose}`, items };
}

export function DisplayMenu(): VNode {
  const { session, display, view } = usePanel();
  const { nameColumnChoice, shapeChoice: shapes } = display;
  const [comparing, table] = [session.comparing.value, session.table.value];
  const columns = display.nameableColumns.value;
  const lacks = (name: PanelQueryName): boolean => !view.canAsk(name);
  const hasNumbersBeside = table?.columns.some(
    ({ kind, used, role, name }) => kind === 'number' && !used && !role && name !== 'row',
  );
  const hasLoadings = !lacks('loadings') && !view.isLaidOut.value && table?.input !== 'distances';
  const canFit = session.canEdit.value || !lacks('fittedColumns');
  const ungrouped = comparing || view.groupColumn.value === undefined || view.axesInView.value.length !== 2;
  const [nameColumn, sample] = [display.nameColumn.value, view.sampleName.value];
  const named = nameColumn !== undefined && display.rowNamesChoice.value !== false;
  const colorBy = (kind: 'partition' | 'error', disabled: boolean): MenuItem => ({
    title: `Color by ${kind}`,
    checked: view.activeColor.value.kind === kind,
    disabled,
    run: () => view.toggleColor(kind),
  });
  const groups: MenuItem[][] = [
    [
      toggle('Category names', display.categoryNamesChoice, comparing, view.showCategoryNames.value),
      toggle('Biplot arrows', display.showArrows, !hasLoadings),
      toggle('Metadata arrows', display.showFitted, comparing || !hasNumbersBeside || !canFit),
    ],
    [
      toggle('Row names', display.rowNamesChoice, comparing || nameColumn === undefined, named),
      {
        title: 'Name rows by…',
        disabled: columns.length === 0,
        page: columnPage('name rows by', columns, nameColumn, (name) => (nameColumnChoice.value = name)),
      },
      ...(display.pictureKind.value ? [toggle('Pictures', display.showPictures, comparing)] : []),
      {
        title: 'Shapes by…',
        disabled: !view.canHaveShapes.value,
        page: columnPage('give shapes', [null, ...columns], shapes.value, (name) => (shapes.value = name)),
      },
    ],
    [
      toggle('95% ellipses', display.showEllipses, ungrouped),
      toggle('Hulls', display.showHulls, ungrouped),
      toggle('Centroids', display.showCentroids, ungrouped),
    ],
    [
      toggle(`Mark ${(sample ?? 'sample rows').toLowerCase()}`, display.showSample, !sample),
      colorBy('partition', lacks('partitions')),
      colorBy('error', lacks('rowErrors') && !comparing),
    ],
    Object.entries(POINT_SCALES).map(([name, scale]) => ({
      title: `${name} points`,
      checked: display.pointScale.value === scale,
      run: () => (display.pointScale.value = scale),
    })),
  ];
  return <Menu icon="eye" label="Display" testId="display" groups={groups} />;
}

export function SideBySideMenu(): VNode {
  const { session, display, views } = usePanel();
  const [splitBy, disabled] = [display.splitColumn.value, !session.canAsk.value];
  const columns = display.nameableColumns.value;
  const items: MenuItem[] = [
    { title: 'One view', checked: !display.isSideBySide.value, disabled, run: views.showOne },
    { title: 'Second view', checked: views.isDouble.value, disabled, run: views.addView },
    {
      title: 'Split by…',
      checked: splitBy !== undefined,
      disabled: disabled || columns.length === 0,
      page: columnPage('split by', columns, splitBy, (name) => (display.beside.value = { splitBy: name })),
    },
  ];
  return <Menu icon="split-horizontal" label="Side by side" testId="side-by-side" groups={[items]} />;
}

function exports(panel: Panel, name: string, figure: typeof mapFigure, disabled: boolean): MenuItem[] {
  return (['png', 'svg'] as const).map((format) => ({
    title: `Export ${name} as ${format.toUpperCase()}…`,
    disabled,
    run: () => exportFile(panel, `${name}.${format}`, () => FIGURE_FORMATS[format](figure(panel))),
  }));
}

function comparisonActions(panel: Panel): MenuItem[][] {
  const disabled = panel.session.status.value !== 'done';
  const table = (name: string, format: 'csv' | 'markdown') => () =>
    exportFile(panel, name, () => panel.session.ask('comparisonTable', { format }));
  return [
    [
      ...exports(panel, 'comparison', comparisonFigure, disabled),
      ...exports(panel, 'eigenvalues', barsFigure, disabled),
    ],
    [
      { title: 'Export table as CSV…', disabled, run: table('comparison.csv', 'csv') },
      { title: 'Export table as Markdown…', disabled, run: table('comparison.md', 'markdown') },
    ],
  ];
}

function resultActions(panel: Panel): MenuItem[][] {
  const { computedResult, shown, job, canCompute, tell, rerun } = panel.session;
  const { finishedPicture, isLaidOut, isMapAlone } = panel.view;
  const result = computedResult.value;
  const onModel = (title: string, type: 'saveModel' | 'addRows' | 'sql'): MenuItem => ({
    title,
    disabled: result === undefined,
    run: () => tell({ type, result: finishedPicture.value ?? result! }),
  });
  const ofAxes = isLaidOut.value ? ' of the MDS axes' : '';
  const canCompare = canCompute.value && job.value?.kind !== 'compare';
  const unready = !panel.isAtRest.value;
  if (isMapAlone.value) return [exports(panel, 'plot', mapFigure, unready)];
  return [
    [
      ...exports(panel, 'plot', mapFigure, unready),
      ...exports(panel, 'eigenvalues', barsFigure, unready),
      {
        title: 'Copy methods text',
        disabled: unready || !shown.value?.summary,
        run: () => tell({ type: 'copyMethods', result: finishedPicture.value! }),
      },
    ],
    [
      onModel(`Save model${ofAxes}…`, 'saveModel'),
      onModel('Add rows from file…', 'addRows'),
      onModel(`Show SQL${ofAxes}…`, 'sql'),
    ],
    [{ title: 'Compare methods', disabled: !canCompare, run: () => rerun({}, BIG_METHODS) }],
  ];
}

export function ActionsMenu(): VNode {
  const { comparing, tell, canEdit } = useSession();
  const panel = usePanel();
  const groups = comparing.value ? comparisonActions(panel) : resultActions(panel);
  const log = { title: 'Show log', run: () => tell({ type: 'showLog' }) };
  const page = { title: 'Export as web page…', disabled: !panel.isAtRest.value, run: panel.exportPage };
  // A web page can export figures and tables, but the other actions need the editor.
  const offered = canEdit.value
    ? [[page, ...groups[0]], ...groups.slice(1), [log]]
    : groups.slice(0, comparing.value ? 2 : 1);
  return <Menu icon="ellipsis" label="More actions" testId="more" groups={offered} />;
}
