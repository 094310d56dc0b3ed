// A second column, shown by the shapes of the points.
import { computed } from '@preact/signals';
import { makeShaping } from '../color/shaping';
import { remembered } from './memento';
import { nameableColumns } from './row-names';
import { followed, question } from './query';
import { shownCloud } from './selection';

/** Among more points, shapes cannot be told apart. */
const MOST_ROWS = 5000;

export const shapeChoice = remembered<string | null>('shapeColumn', null);

export const canHaveShapes = computed(
  () => nameableColumns.value.length > 0 && (shownCloud.value?.count ?? Infinity) <= MOST_ROWS,
);

const shaped = followed(() => {
  const name = shapeChoice.value;
  if (name === null || !canHaveShapes.value || !nameableColumns.value.includes(name)) return undefined;
  const { key, load } = question('column', { name, as: 'categories' });
  return {
    key,
    load: () =>
      load().then((values) => (values.kind === 'categories' ? makeShaping(name, values) : undefined)),
  };
});

export const shaping = computed(() => (canHaveShapes.value ? shaped.value.value : undefined));
