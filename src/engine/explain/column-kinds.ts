// The columns that can say something about a set of rows.
import { embeddingAxes } from '../../table';
import type { ShownTable } from '../session/active-job';
import { textColumns } from './column-sample';

export interface ColumnKinds {
  numbers: string[];
  categories: string[];
}

/** Ids, the elements of a vector, the distances of a matrix and saved coordinates mean nothing to a reader. */
export function columnKinds(shown: ShownTable): ColumnKinds {
  const { summary } = shown.featureSet;
  const isSaved = embeddingAxes(summary).length > 0;
  const numeric = summary.columns.filter(
    ({ name, kind, used, role }) =>
      kind === 'number' &&
      role !== 'id' &&
      !(used && summary.input === 'distances') &&
      !(isSaved && /^(?:row|mds\d+|layout\d)$/.test(name)),
  );
  const texts = textColumns(shown);
  const classes = [...numeric.filter(({ role }) => role), ...texts.filter(({ variety }) => variety <= 0.5)];
  return {
    numbers: numeric.filter(({ role }) => !role).map(({ name }) => name),
    categories: classes.map(({ name }) => name),
  };
}
