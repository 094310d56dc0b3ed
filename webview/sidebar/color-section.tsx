import type { VNode } from 'preact';
import { GROUP_COLUMN } from '../../src/contract/follow-ups';
import { titleOf } from '../../src/contract/option-wording';
import { NAME_COLUMN } from '../../src/contract/protocol';
import { counted } from '../../src/contract/wording';
import { GapLegend } from '../comparison';
import { ChoiceList, Popover, type MenuItem } from '../controls/menu';
import { Icon, IconButton, Link, Section, Slider } from '../controls/toolkit';
import { usePanel, useSession, useView } from '../state/hooks';
import type { ColorChoice, View } from '../state/view';
import { Legend } from './legend';
import { scalarColumns } from './option-values';

/** So few points seldom overlap, and show no density. */
const FEW_ROWS = 1000;
const showsDensity = (rows: number): boolean => rows === 0 || rows > FEW_ROWS;

function colorTitle(choice: ColorChoice, rows: number): string {
  if (choice.kind === 'density' && !showsDensity(rows)) return 'One color';
  if (choice.kind === 'word') return `“${choice.name}”`;
  return choice.kind === 'column' ? choice.name : titleOf(choice.kind);
}

function colorItems({ session, display, activeColor, colorChoice, canAsk }: View): MenuItem[] {
  const [active, rows] = [activeColor.value, session.tableRows.value];
  const item = (choice: ColorChoice, icon: string): MenuItem => {
    const title = colorTitle(choice, rows);
    const checked = choice.kind === active.kind && title === colorTitle(active, rows);
    return { title, icon, checked, run: () => (colorChoice.value = choice) };
  };
  return [
    item({ kind: 'density' }, 'color-mode'),
    ...(canAsk('partitions') ? [item({ kind: 'partition' }, 'layers')] : []),
    ...(canAsk('rowErrors') || session.comparing.value ? [item({ kind: 'error' }, 'pulse')] : []),
    ...scalarColumns(session.columns.value).map(({ name, icon }) => item({ kind: 'column', name }, icon)),
    ...display.genes.value.map((name) => item({ kind: 'column', name }, 'symbol-numeric')),
  ];
}

export function ColorPicker(): VNode {
  const view = useView();
  const title = colorTitle(view.activeColor.value, view.session.tableRows.value);
  return (
    <Popover
      trigger={(toggle, open) => (
        <button
          class="select"
          aria-label={`Color by ${title}`}
          aria-haspopup="listbox"
          aria-expanded={open}
          onClick={toggle}
        >
          <span class="clipped">{title}</span>
          <Icon name="chevron-down" />
        </button>
      )}
    >
      {(close) => <ChoiceList label="columns to color by" items={() => colorItems(view)} close={close} />}
    </Popover>
  );
}

export function ColorSection(): VNode {
  const { tableRows, columns, comparing } = useSession();
  const view = useView();
  const { activeColor, coloring, colorValues, colorChoice } = view;
  const active = activeColor.value;
  const ramp = coloring.value?.ends !== undefined;
  const values = colorValues.value.value?.values;
  const isTime = values?.kind === 'numbers' && values.time !== undefined;
  const numeric =
    active.kind === 'column' &&
    (isTime || active.isTime || columns.value.find(({ name }) => name === active.name)?.kind === 'number');
  return (
    <Section name="color" title="Color" actions={<FindGroupsLink />}>
      <div class="line color-picker">
        <ColorPicker />
        {numeric && (
          <IconButton
            icon={ramp ? 'list-unordered' : 'graph'}
            label={ramp ? 'Treat as categories' : active.isTime ? 'Treat as times' : 'Treat as numbers'}
            onClick={() => (colorChoice.value = { ...active, isTime, as: ramp ? 'categories' : 'numbers' })}
          />
        )}
      </div>
      <GroupControls />
      {colorValues.value.error && <p class="quiet">{colorValues.value.error}</p>}
      {coloring.value && <Legend key={coloring.value.title} coloring={coloring.value} />}
      {values?.kind === 'numbers' && values.scale && (
        <p class="caption" data-testid="scale">
          {values.scale}
        </p>
      )}
      {active.kind === 'error' && comparing.value && <GapLegend />}
      {active.kind === 'error' && !comparing.value && (
        <p class="caption">How far each row's distances in view are off, as a share of the original ones.</p>
      )}
      {active.kind === 'density' && showsDensity(tableRows.value) && (
        <p class="caption">The stronger the color, the more rows lie there.</p>
      )}
      <LastName />
    </Section>
  );
}

// What the Color section says of found groups and of the user's names.

/** Fewer rows are read one by one. */
const FEWEST_ROWS = 20;

function FindGroupsLink(): VNode | null {
  const { shown, computedResult } = useSession();
  const { groupColumn, colorBy } = useView();
  const { findGroups } = usePanel();
  const state = shown.value?.groups;
  if (computedResult.value === undefined || shown.value!.placed < FEWEST_ROWS) return null;
  if (state?.status === 'running' || (state?.status === 'done' && groupColumn.value === GROUP_COLUMN))
    return null;
  return state?.status === 'done' ? (
    <Link text="Show groups" onClick={() => colorBy(GROUP_COLUMN)} />
  ) : (
    <Link
      text="Find groups"
      title="Cluster the rows by their nearest neighbors in the original space"
      onClick={() => findGroups()}
    />
  );
}

function GroupControls(): VNode | null {
  const { shown, computedResult } = useSession();
  const { groupColumn } = useView();
  const { findGroups, dropGroups } = usePanel();
  const state = shown.value?.groups;
  if (!state || computedResult.value === undefined) return null;
  const { status, detail, count, failure } = state;
  const isShown = groupColumn.value === GROUP_COLUMN;
  if (status === 'done' && !isShown) return null;
  return (
    <div data-testid="groups" data-status={status}>
      {isShown && (
        <Slider
          label="Detail of the groups"
          ends={['Coarser', 'Finer']}
          value={detail!}
          onChange={findGroups}
        />
      )}
      <p class="caption own-column" aria-live="polite">
        <span class={failure && 'alarm'}>
          {failure?.message ??
            (status === 'running'
              ? 'Finding groups…'
              : `${counted(count!, 'group')}. Click one to see what sets it apart.`)}
        </span>
        <Link text={{ running: 'Cancel', failed: 'Dismiss', done: 'Remove' }[status]} onClick={dropGroups} />
      </p>
    </div>
  );
}

function LastName(): VNode | null {
  const { added } = useSession();
  const { groupColumn, colorBy } = useView();
  const { undoName } = usePanel();
  const name = added.value?.lastName;
  if (name === undefined) return null;
  return (
    <p class="caption own-column" data-testid="last-name" aria-live="polite">
      <span class="clipped">{name ? `Named “${name}”` : 'Took names away'}</span>
      {groupColumn.value !== NAME_COLUMN && <Link text="Show names" onClick={() => colorBy(NAME_COLUMN)} />}
      <Link text="Undo" onClick={undoName} />
    </p>
  );
}
