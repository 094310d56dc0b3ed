import type { Column } from '../columns/column';

const NUMBER = /[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/gi;
const WITH_UNIT = /^[<>~]?\s?-?\d[\d.,]*\s?[a-zµ°][a-z/²³]{0,5}$/i;
/** Dates, times and addresses have up to seven numbers. */
const LEAST_LIST = 8;
/** With fewer different values, "5 mg" or "3" is a category. */
const LEAST_VARIETY = 12;

/** Tells whether the filled cells of a text column are lists of numbers, numbers with a unit, or just numbers. */
export function numericText(cells: string[]): Column['numericText'] {
  const [example] = cells;
  if (example === undefined) return undefined;
  const first = cells.slice(0, 10).map((cell) => cell.slice(0, 100_000));
  const counts = first.map((cell) =>
    /[a-z]{3}|[a-df]\d|\d[a-df]/i.test(cell.slice(20, -30)) ? 0 : (cell.match(NUMBER)?.length ?? 0),
  );
  const isList = (cell: string, i: number): boolean =>
    counts[i] >= LEAST_LIST &&
    !/^[\da-f-]{32,36}$|^\d{4}-\d\d-\d\d/i.test(cell) &&
    cell.replace(NUMBER, '').length < 3 * counts[i] + 30;
  if (first.every(isList)) return { example, width: counts[0], isPlain: false };
  if (new Set(cells).size < LEAST_VARIETY) return undefined;
  const isPlain = cells.every((cell) => /^-?(?:0|[1-9]\d{0,14})$/.test(cell));
  return isPlain || cells.every((cell) => WITH_UNIT.test(cell)) ? { example, width: 1, isPlain } : undefined;
}
