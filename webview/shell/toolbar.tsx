import { range } from 'd3-array';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Arrangement } from '../cloud';
import { Button, Dropdown, IconButton, TextField } from '../controls/toolkit';
import { axisName } from '../format';
import { RowsMenu } from '../selection/checks';
import type { Tool } from '../state/display';
import { useDisplay, usePanel, useSelection, useSession, useView } from '../state/hooks';
import { choiceOf } from '../state/layout-choice';
import { LayoutPicker } from './layout-picker';
import { ActionsMenu, DisplayMenu, SideBySideMenu } from './menus';

// These are switches. With none of them on, the map is flat and a drag moves it.
const ARRANGEMENTS: [Arrangement, icon: string, label: string][] = [
  ['matrix', 'matrix', 'Scatter matrix'],
  ['space', 'cube', '3D view'],
];
const TOOLS: [Tool, icon: string, label: string][] = [
  ['box', 'box', 'Select with a box'],
  ['lasso', 'lasso', 'Select with a lasso'],
];

function AxisPickers(): VNode {
  const { comparing, dims } = useSession();
  const { arrangement, axes, chooseAxis } = useView();
  const count = comparing.value || arrangement.value === 'map' ? 2 : arrangement.value === 'space' ? 3 : 0;
  const choices = range(dims.value).map((axis): [string, string] => [`${axis}`, axisName(axis)]);
  return (
    <div class="group axes" role="group" aria-label="Axes">
      {axes.value.slice(0, count).map((axis, slot) => (
        <Dropdown
          label={`${'XYZ'[slot]} axis`}
          value={`${axis}`}
          choices={choices}
          onChange={(next) => chooseAxis(slot, Number(next))}
        />
      ))}
    </div>
  );
}

/** A view's layout and axes. */
export function MapPickers(): VNode {
  const { session, isLaidOut } = useView();
  return (
    <>
      {!session.comparing.value && <LayoutPicker />}
      {!isLaidOut.value && <AxisPickers />}
    </>
  );
}

/** Cancel is up here because the editor's own progress notification covers the bottom of the panel. */
function MainButton(): VNode | null {
  const { shown, status, tell, request, comparing, canEdit } = useSession();
  const { finishedPicture } = useView();
  const { goBack, views } = usePanel();
  const embedding = shown.value?.parent !== undefined && shown.value.status === 'running';
  if (embedding || status.value === 'working') {
    return (
      <Button key="cancel" testId="cancel" onClick={embedding ? goBack : () => tell({ type: 'cancel' })}>
        Cancel
      </Button>
    );
  }
  const running = views.open.value.map(({ layout }) => layout.value).find((own) => own?.status === 'running');
  if (running) {
    return (
      <Button
        key="stop"
        testId="stop"
        title="End the layout, and keep the picture so far"
        onClick={() => request('stopLayout', { result: running.id })}
      >
        Stop
      </Button>
    );
  }
  const result = finishedPicture.value;
  return comparing.value || !canEdit.value ? null : (
    <Button
      key="save"
      primary
      testId="save"
      disabled={result === undefined}
      onClick={() => tell({ type: 'save', result: result! })}
    >
      Save embedding
    </Button>
  );
}

function NotebookButton(): VNode | null {
  const { hasNotebook, comparing, tell } = useSession();
  const result = useView().finishedPicture.value;
  const { selected } = useSelection();
  return !hasNotebook.value || comparing.value ? null : (
    <Button
      testId="send"
      title="Make a variable with the coordinates, groups, names and selection"
      disabled={result === undefined}
      onClick={() => tell({ type: 'sendToNotebook', result: result!, rows: selected.value })}
    >
      Send to notebook
    </Button>
  );
}

export function Toolbar(): VNode {
  const { canAsk, canCompute, dims, shown, state, comparing } = useSession();
  const { tool, showSidebar, isSideBySide } = useDisplay();
  const { isLaidOut, layout, givenMap, arrangement, chosenArrangement } = useView();
  const { goBack, views } = usePanel();
  const off = !canAsk.value;
  const hasSolid = shown.value?.layouts.some(
    (own) => own.dims > 2 && layout.value && choiceOf(own) === choiceOf(layout.value),
  );
  const isFlat = !isLaidOut.value
    ? dims.value < 3
    : canCompute.value
      ? givenMap.value?.dims === 2
      : !hasSolid;
  const canShow = (own: Arrangement): boolean =>
    !isFlat && (own === 'space' || !(isLaidOut.value || isSideBySide.value));
  const nested = shown.value?.parent !== undefined;
  return (
    <div class="toolbar" role="toolbar" aria-label="Map">
      {shown.value && (nested || state.value?.comparison) && (
        <Button
          testId="back"
          title={nested ? 'Back to the map that these rows were selected in' : 'Back to the comparison'}
          onClick={goBack}
        >
          ← Back
        </Button>
      )}
      {!comparing.value && (
        <div class="group" role="group" aria-label="View">
          {ARRANGEMENTS.map(([own, icon, label]) => (
            <IconButton
              icon={icon}
              label={label}
              pressed={arrangement.value === own}
              disabled={off || (arrangement.value !== own && !canShow(own))}
              onClick={() => (chosenArrangement.value = arrangement.value === own ? 'map' : own)}
            />
          ))}
          <SideBySideMenu />
        </div>
      )}
      {!off && !views.isDouble.value && <MapPickers />}
      <div class="group" role="group" aria-label="Tools">
        {TOOLS.map(([own, icon, label]) => (
          <IconButton
            icon={icon}
            label={label}
            pressed={tool.value === own}
            disabled={off}
            onClick={() => (tool.value = tool.value === own ? 'pan' : own)}
          />
        ))}
        <DisplayMenu />
        {!comparing.value && <RowsMenu />}
      </div>
      <div class="group ending">
        {!off && <Search />}
        <NotebookButton />
        <MainButton />
        <ActionsMenu />
        <IconButton
          icon={showSidebar.value ? 'layout-sidebar-right' : 'layout-sidebar-right-off'}
          label={showSidebar.value ? 'Hide the sidebar' : 'Show the sidebar'}
          onClick={() => (showSidebar.value = !showSidebar.value)}
        />
      </div>
    </div>
  );
}

const PAUSE_MS = 180;

/** Selects the rows whose ids or labels hold the text. */
function Search(): VNode {
  const { ask, attempt } = useSession();
  const { searchText, selected, select } = useSelection();
  const [typed, setTyped] = useState(searchText.value);
  const timer = useRef(0);
  // Any other way of selecting empties the box, and abandons a search that is under way.
  useLayoutEffect(() => {
    if (searchText.value !== '') return;
    clearTimeout(timer.current);
    timer.current = 0;
    setTyped('');
  }, [searchText.value, selected.value]);

  const onInput = (text: string): void => {
    setTyped(text);
    clearTimeout(timer.current);
    const search = async (): Promise<void> => {
      const rows = text.trim() ? (await ask('search', { text: text.trim() })).rows : new Uint32Array(0);
      if (timer.current === own) select(rows, 'replace', text);
    };
    const own = (timer.current = setTimeout(() => attempt(search), PAUSE_MS));
  };
  const fruitless = typed.trim() !== '' && typed === searchText.value && !selected.value;
  return (
    <div class="search" role="search">
      <TextField
        label="Search rows"
        placeholder="Search"
        icon="search"
        value={typed}
        invalid={fruitless}
        onInput={onInput}
      />
      {fruitless && (
        <p class="search-message" role="alert">
          No point has this text in an id or label.
        </p>
      )}
    </div>
  );
}
