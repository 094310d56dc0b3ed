// The words in a row's text.
import type { ColumnValues } from '../../contract/protocol';
import { batches } from '../../table/columns/cells';
import { wordsOf } from '../../table/words/split';
import { isProse, textColumns } from './columns';
import { rowsFrom, type ShownTable } from './shown-table';

/** Only the start of a long text is read. */
const LONGEST_TEXT = 1000;
const MOST_COLUMNS = 6;

/** The start of all prose in each of these rows, in small letters. */
export function proseAt(shown: ShownTable, rows: Uint32Array): string[] {
  const columns = textColumns(shown).filter(isProse).slice(0, MOST_COLUMNS);
  const cells = columns.map(({ name }) => shown.table.textsAt(name, rows));
  return Array.from(rows, (_, at) =>
    cells
      .map((own) => own[at]?.slice(0, LONGEST_TEXT) ?? '')
      .join(' ')
      .toLowerCase(),
  );
}

/** Which rows have a word, as a column to color by. */
export async function wordColumn(shown: ShownTable, word: string): Promise<ColumnValues> {
  const { rows } = shown.table;
  const has = new Uint8Array(rows);
  const plain = word.normalize('NFKC');
  let total = 0;
  for await (const [start, count] of batches(rows, 2048)) {
    proseAt(shown, rowsFrom(start, count)).forEach((text, at) => {
      if (!text.normalize('NFKC').includes(plain) || !wordsOf(text).includes(word)) return;
      has[start + at] = 1;
      total++;
    });
  }
  // The commoner category comes first.
  return total > rows / 2
    ? {
        kind: 'categories',
        names: ['Present', 'Absent'],
        counts: [total, rows - total],
        codes: has.map((code) => 1 - code),
      }
    : { kind: 'categories', names: ['Absent', 'Present'], counts: [rows - total, total], codes: has };
}
