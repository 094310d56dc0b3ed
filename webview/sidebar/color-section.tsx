import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { GapLegend } from '../comparison/sections';
import { FilteredList } from '../controls/filtered-list';
import { Icon } from '../controls/icon';
import { Popover } from '../controls/popover';
import { Section } from '../controls/section';
import { IconButton } from '../controls/toolkit';
import { titleOf } from '../format';
import { computedResult } from '../state/annotations';
import { activeColor, colorChoice, coloring, colorValues, type ColorChoice } from '../state/color';
import { addedRevision, columns, comparing, tableKey, tableRows } from '../state/session';
import { Legend } from './legend';
import { FindGroupsLink, GroupControls, LastName } from './own-columns';

interface Entry {
  choice: ColorChoice;
  icon: string;
}

/** So few points seldom overlap, and show no density. */
const FEW_ROWS = 1000;
const showsDensity = (): boolean => tableRows.value === 0 || tableRows.value > FEW_ROWS;

function nameOf(choice: ColorChoice): string {
  if (choice.kind === 'density' && !showsDensity()) return 'One color';
  if (choice.kind === 'word') return `“${choice.name}”`;
  return choice.kind === 'column' ? choice.name : titleOf(choice.kind);
}

/** Labels are what people color by, so they come before the features. */
function entries(): Entry[] {
  const sorted = columns.value.toSorted((a, b) => Number(a.used) - Number(b.used));
  const named = sorted.flatMap(({ name, kind, width = 0, used }): Entry[] => {
    const names =
      kind !== 'vector' ? [name] : Array.from({ length: used ? width : 0 }, (_, at) => `${name}[${at}]`);
    const icon = kind === 'text' || kind === 'other' ? 'symbol-string' : 'symbol-numeric';
    return names.map((each) => ({ choice: { kind: 'column', name: each }, icon }));
  });
  const partition: Entry[] =
    computedResult.value === undefined ? [] : [{ choice: { kind: 'partition' }, icon: 'layers' }];
  const error: Entry[] =
    partition.length > 0 || comparing.value ? [{ choice: { kind: 'error' }, icon: 'pulse' }] : [];
  return [{ choice: { kind: 'density' }, icon: 'color-mode' }, ...partition, ...error, ...named];
}

function ColumnList({ close }: { close(): void }): VNode {
  const items = useMemo(entries, [tableKey.value, addedRevision.value]);
  const active = activeColor.value;
  return (
    <FilteredList
      label="columns to color by"
      items={items}
      rows={12}
      nameOf={({ choice }) => nameOf(choice)}
      isSelected={({ choice }) => choice.kind === active.kind && nameOf(choice) === nameOf(active)}
      onChoose={({ choice }) => {
        colorChoice.value = choice;
        close();
      }}
    >
      {({ choice, icon }) => (
        <>
          <Icon name={icon} />
          <span class="clipped">{nameOf(choice)}</span>
        </>
      )}
    </FilteredList>
  );
}

export function ColorSection(): VNode {
  const active = activeColor.value;
  const ramp = coloring.value?.ends !== undefined;
  const values = colorValues.value.value?.values;
  const isTime = values?.kind === 'numbers' && values.time !== undefined;
  const numeric =
    active.kind === 'column' &&
    (isTime || active.isTime || columns.value.find(({ name }) => name === active.name)?.kind === 'number');
  return (
    <Section name="color" title="Color" actions={<FindGroupsLink />}>
      <div class="color-picker">
        <Popover
          trigger={(toggle, open) => (
            <button
              class="select"
              aria-label={`Color by ${nameOf(active)}`}
              aria-haspopup="listbox"
              aria-expanded={open}
              onClick={toggle}
            >
              <span class="clipped">{nameOf(active)}</span>
              <Icon name="chevron-down" />
            </button>
          )}
        >
          {(close) => <ColumnList close={close} />}
        </Popover>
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
      {active.kind === 'error' && comparing.value && <GapLegend />}
      {active.kind === 'error' && !comparing.value && (
        <p class="caption">How far each row's distances in view are off, as a share of the original ones.</p>
      )}
      {active.kind === 'density' && showsDensity() && (
        <p class="caption">The stronger the color, the more rows lie there.</p>
      )}
      <LastName />
    </Section>
  );
}
