// Rows at the end of a table that are totals, other statistics or notes.

const CENTER = /^(?:(?:grand )?totals?|sum|mean|average|avg|median)(?: \(.*\))?\W*$/i;
const SPREAD =
  /^(?:s\.?[de]|sem|std?\.? ?(?:dev|err)\w*|std|standard \w+|var(?:iance)?|cv|min(?:imum)?|max(?:imum)?|range|iqr|count|n|\d\d%)\W*$/i;
export const TAIL_ROWS = 40;

export type TailRow = { cells: string[]; line: number };

const labelOf = ({ cells }: TailRow): string => cells.find((cell) => cell !== '') ?? '';
const isNote = ({ cells }: TailRow): boolean =>
  cells.length > 2 && /\p{L}/u.test(cells[0]) && !cells.slice(1).some(Boolean);
export const maySummarize = (row: TailRow): boolean =>
  isNote(row) ||
  ([CENTER, SPREAD].some((name) => name.test(labelOf(row))) && row.cells.some((cell) => /\d/.test(cell)));

/**
 * How many of a table's last rows only summarize it: a total or a mean, with any other statistics after it or, below
 * a blank line, around it. Notes below a blank line count too. A label that other rows have is a category.
 */
export function countSummaries(tail: TailRow[]): number {
  const labels = tail.map(labelOf);
  let start = tail.length;
  while (start > 0 && maySummarize(tail[start - 1]) && labels.indexOf(labels[start - 1]) === start - 1)
    start--;
  const center = labels.findIndex((label, row) => row >= start && CENTER.test(label));
  const apart = tail.findIndex(
    ({ line }, row) =>
      row >= Math.max(1, start) &&
      line > tail[row - 1].line + 1 &&
      (center >= 0 || tail.slice(row).every(isNote)),
  );
  const first = Math.min(...[center, apart].filter((row) => row >= 0));
  return first < tail.length && (start > 0 || tail.length === 1) ? tail.length - first : 0;
}
