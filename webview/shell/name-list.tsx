import type { VNode } from 'preact';
import { FilteredList } from '../controls/filtered-list';
import { nameableColumns, nameColumnChoice, nameColumn } from '../state/row-names';

export function NameList({ close }: { close(): void }): VNode {
  return (
    <FilteredList
      label="columns to name rows by"
      items={nameableColumns.value}
      rows={12}
      nameOf={(name) => name}
      isSelected={(name) => name === nameColumn.value}
      onChoose={(name) => {
        nameColumnChoice.value = name;
        close();
      }}
    >
      {(name) => <span class="clipped">{name}</span>}
    </FilteredList>
  );
}
