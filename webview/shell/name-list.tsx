import type { VNode } from 'preact';
import { FilteredList } from '../controls/filtered-list';
import { nameableColumns, nameChoice, nameColumn } from '../state/names';

export function NameList({ close }: { close(): void }): VNode {
  return (
    <FilteredList
      label="columns to name rows by"
      items={nameableColumns.value}
      rows={12}
      nameOf={(name) => name}
      isSelected={(name) => name === nameColumn.value}
      onChoose={(name) => {
        nameChoice.value = name;
        close();
      }}
    >
      {(name) => <span class="clipped">{name}</span>}
    </FilteredList>
  );
}
