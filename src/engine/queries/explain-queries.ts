// Questions about what the rows on a map are.
import { textColumns } from '../explain/column-sample';
import { nameColumn } from '../explain/name-column';
import type { Handlers } from './query-schemas';
import { checkRows } from './query-schemas';

/** No place in the panel shows more of a name. */
const LONGEST_NAME = 400;

export const EXPLAIN_QUERIES: Handlers<'nameColumn' | 'names'> = {
  nameColumn: (active) => nameColumn(textColumns(active.shown())),

  names(active, { column, rows }) {
    const { table } = active.shown();
    checkRows(rows, table.rows);
    return table
      .textsAt(column, rows)
      .map((cell) => cell?.slice(0, LONGEST_NAME).replace(/\s+/g, ' ').trim() ?? '');
  },
};
