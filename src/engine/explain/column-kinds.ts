// The columns that can say something about a set of rows.
import { embeddingAxes } from '../../table';
import type { ShownTable } from './shown-table';
import { textColumns } from './column-sample';
import { pictureColumns } from './pictures/inside';
import { timeReader, type TimeReader } from './times';

export interface ColumnKinds {
  numbers: string[];
  categories: string[];
  times: { name: string; read: TimeReader }[];
}

/** Ids, pixels, the elements of a vector, the distances of a matrix and saved coordinates mean nothing to a reader. */
export function columnKinds(shown: ShownTable): ColumnKinds {
  const { summary } = shown.featureSet;
  const isSaved = embeddingAxes(summary).length > 0;
  const pictures = pictureColumns(shown);
  const numeric = summary.columns.filter(
    ({ name, kind, used, role }) =>
      kind === 'number' &&
      role !== 'id' &&
      !pictures.has(name) &&
      !(used && summary.input === 'distances') &&
      !(isSaved && /^(?:row|mds\d+|layout\d)$/.test(name)),
  );
  const times = textColumns(shown).flatMap(({ name, cells }) => {
    const read = timeReader(cells);
    return read ? [{ name, read }] : [];
  });
  const texts = textColumns(shown).filter((text) => !times.some(({ name }) => name === text.name));
  const classes = [
    ...(shown.added ?? []),
    ...numeric.filter(({ role }) => role),
    ...texts.filter(({ role, variety }) => role === 'label' || variety <= 0.5),
  ];
  return {
    numbers: numeric.filter(({ role }) => !role).map(({ name }) => name),
    times,
    categories: classes.map(({ name }) => name),
  };
}
