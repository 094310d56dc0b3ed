import type { VNode } from 'preact';
import { FilteredList } from '../controls/filtered-list';
import { nameableColumns } from '../state/row-names';
import { shapeChoice } from '../state/shapes';

export function ShapeList({ close }: { close(): void }): VNode {
  return (
    <FilteredList
      label="columns to give shapes"
      items={[null, ...nameableColumns.value]}
      rows={12}
      nameOf={(name) => name ?? 'No shapes'}
      isSelected={(name) => name === shapeChoice.value}
      onChoose={(name) => {
        shapeChoice.value = name;
        close();
      }}
    >
      {(name) => <span class="clipped">{name ?? <i>No shapes</i>}</span>}
    </FilteredList>
  );
}
