// The column that names the rows.
import { computed } from '@preact/signals';
import { remembered } from './memento';
import { followed, question, useAnswer } from './query';
import { columns, table } from './session';

/** Null leaves it to the engine. */
export const nameColumnChoice = remembered<string | null>('nameColumn', null);
/** Whether names are written on the map. Null leaves it to the kind of name. */
export const rowNamesChoice = remembered<boolean | null>('rowNames', null);

const suggested = followed(() => table.value && question('nameColumn', {}));

export const nameableColumns = computed(() =>
  columns.value
    .filter(({ kind, used }) => kind === 'text' || (kind === 'number' && !used))
    .map(({ name }) => name),
);

export const nameColumn = computed(() =>
  [nameColumnChoice.value, suggested.value.value?.name].find(
    (name): name is string => typeof name === 'string' && nameableColumns.value.includes(name),
  ),
);

/** Names such as "S0417" that nobody has asked for. */
export const namesAreCodes = computed(
  () => nameColumn.value !== nameColumnChoice.value && suggested.value.value?.isCode === true,
);

/** The names of these rows. Until `fresh`, they are those of the rows asked for before. */
export function useNames(rows: number[] | undefined): { names?: string[]; fresh: boolean } {
  const column = nameColumn.value;
  const { value, fresh } = useAnswer(
    rows && column !== undefined ? question('names', { column, rows: Uint32Array.from(rows) }) : undefined,
  );
  return { names: value, fresh };
}
