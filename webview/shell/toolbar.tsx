import type { VNode } from 'preact';
import { Button, Dropdown, IconButton } from '../controls/toolkit';
import { axisName } from '../format';
import { tell } from '../host';
import { Search } from '../selection/search';
import { goBack } from '../state/actions';
import { chosenArrangement } from '../state/arrangement';
import type { Arrangement } from '../state/cloud';
import { finishedPicture, isLaidOut, layout, savedLayout } from '../state/layout';
import { stopLayout } from '../state/layout-actions';
import { canAsk, comparing, dims, session, shown, status } from '../state/session';
import { arrangement, axes, chooseAxis, showSidebar, tool, type Tool } from '../state/view';
import { LayoutPicker } from './layout-picker';
import { ActionsMenu, DisplayMenu } from './menus';

const ARRANGEMENTS: [Arrangement, icon: string, label: string][] = [
  ['map', 'graph-scatter', 'Map'],
  ['matrix', 'matrix', 'Scatter matrix'],
  ['space', 'cube', '3D view'],
];
const TOOLS: [Tool, icon: string, label: string][] = [
  ['pan', 'move', 'Move the view'],
  ['box', 'box', 'Select with a box'],
  ['lasso', 'lasso', 'Select with a lasso'],
];

function canShow(view: Arrangement): boolean {
  if (view === 'map') return true;
  return isLaidOut.value ? view === 'space' && savedLayout.value?.dims !== 2 : dims.value >= 3;
}

function AxisPickers(): VNode {
  const count = comparing.value || arrangement.value === 'map' ? 2 : arrangement.value === 'space' ? 3 : 0;
  const choices = Array.from({ length: dims.value }, (_, axis): [string, string] => [
    `${axis}`,
    axisName(axis),
  ]);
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

/** Cancel is up here because the editor's own progress notification covers the bottom of the panel. */
function MainButton(): VNode | null {
  const embedding = shown.value?.parent !== undefined && shown.value.status === 'running';
  if (embedding || status.value === 'working') {
    return (
      <Button key="cancel" testId="cancel" onClick={embedding ? goBack : () => tell({ type: 'cancel' })}>
        Cancel
      </Button>
    );
  }
  if (layout.value?.status === 'running') {
    return (
      <Button
        key="stop"
        testId="stop"
        title="End the layout, and keep the picture so far"
        onClick={stopLayout}
      >
        Stop
      </Button>
    );
  }
  const result = finishedPicture.value;
  return comparing.value ? null : (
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

export function Toolbar(): VNode {
  const off = !canAsk.value;
  const nested = shown.value?.parent !== undefined;
  return (
    <div class="toolbar" role="toolbar" aria-label="Map">
      {shown.value && (nested || session.value?.comparison) && (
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
              disabled={off || !canShow(own)}
              onClick={() => (chosenArrangement.value = own)}
            />
          ))}
        </div>
      )}
      {!off && !comparing.value && <LayoutPicker />}
      {!off && !isLaidOut.value && <AxisPickers />}
      <div class="group" role="group" aria-label="Tools">
        {TOOLS.map(([own, icon, label]) => (
          <IconButton
            icon={icon}
            label={label}
            pressed={tool.value === own}
            disabled={off}
            onClick={() => (tool.value = own)}
          />
        ))}
        <DisplayMenu />
      </div>
      <div class="group ending">
        {!off && <Search />}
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
