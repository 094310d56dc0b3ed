// Sorts rows by a column. Each value becomes bytes that sort as it should, and those are sorted four at a time:
// comparing a million texts by the rules of a language would take many seconds.
import { groupByLabel, listAt } from '../../mds/passes/executor';
import { batches } from '../../table/columns/cells';
import type { Table } from '../../table/types';
import { rowsFrom } from '../explain/shown-table';

/** Row `r` has the bytes from `starts[r]` to `starts[r + 1]`. A missing value has none. */
export interface SortKeys {
  bytes: Uint8Array;
  starts: Uint32Array;
}

export function numberKeys(values: Float64Array): SortKeys {
  const bytes = new Uint8Array(8 * values.length);
  const starts = new Uint32Array(values.length + 1);
  const view = new DataView(bytes.buffer);
  for (let row = 0, at = 0; row < values.length; starts[++row] = at) {
    if (Number.isNaN(values[row])) continue;
    // Adding 0 makes -0 the same as 0. A negative number's bits count backward.
    view.setFloat64(at, values[row] + 0);
    const sign = view.getInt32(at) >> 31;
    view.setInt32(at, view.getInt32(at) ^ (sign | 0x80000000));
    view.setInt32(at + 4, view.getInt32(at + 4) ^ sign);
    at += 8;
  }
  return { bytes, starts };
}

/** Texts are compared on as much of their beginnings as fits in this, and on no more than the next. */
const KEY_BYTES = 2 ** 27;
const LONGEST_KEY = 1000;
const BATCH = 8192;
const [ZERO, NINE] = [48, 57];
const NOT_ASCII = /[^\0-\x7f]/;
/** Latin letters that Unicode does not take apart. */
const PLAIN: Record<string, string> = {
  æ: 'ae',
  đ: 'd',
  ð: 'd',
  ħ: 'h',
  ı: 'i',
  ł: 'l',
  ø: 'o',
  œ: 'oe',
  ß: 'ss',
};

const isDigit = (code: number): boolean => code >= ZERO && code <= NINE;

/** Case and accents do not count, and digits count as a number, so that S9 comes before S10. Gives the key's end. */
function writeKey(cell: string, bytes: Uint8Array, start: number, limit: number): number {
  const text = NOT_ASCII.test(cell)
    ? cell
        .toLowerCase()
        .normalize('NFD')
        .replace(/[\u00df-\u0153]|[\u0300-\u036f]/g, (sign) => PLAIN[sign] ?? (sign < '\u0300' ? sign : ''))
    : cell;
  let at = start;
  for (let i = 0; i < text.length && at < limit; i++) {
    const code = text.charCodeAt(i);
    if (isDigit(code)) {
      let end = i + 1;
      while (end < text.length && isDigit(text.charCodeAt(end))) end++;
      while (i < end - 1 && text.charCodeAt(i) === ZERO) i++;
      bytes[at++] = ZERO;
      bytes[at++] = Math.min(255, end - i);
      while (i < end && at < limit) bytes[at++] = text.charCodeAt(i++);
      i = end - 1;
    } else if (code < 128) bytes[at++] = code >= 65 && code <= 90 ? code + 32 : code;
    else {
      bytes[at++] = 128 | (code >> 14);
      bytes[at++] = (code >> 7) & 127;
      bytes[at++] = code & 127;
    }
  }
  return at;
}

function sharedStart(a: string, b: string): string {
  let length = 0;
  while (length < a.length && a.charCodeAt(length) === b.charCodeAt(length)) length++;
  return a.slice(0, length);
}

/** The first `skipped` characters of every text are left out. */
export async function textKeys(
  table: Pick<Table, 'rows' | 'textsAt'>,
  name: string,
  skipped: number = 0,
): Promise<SortKeys> {
  const longest = Math.min(LONGEST_KEY, Math.max(16, Math.floor(KEY_BYTES / table.rows)));
  // A key may pass its limit by two bytes. Memory that is never written costs nothing.
  const bytes = new Uint8Array(table.rows * (longest + 2));
  const starts = new Uint32Array(table.rows + 1);
  let shared: string | undefined;
  let isCut = false;
  for await (const [start, count] of batches(table.rows, BATCH)) {
    table.textsAt(name, rowsFrom(start, count)).forEach((cell, i) => {
      const at = starts[start + i];
      starts[start + i + 1] = cell ? writeKey(cell.slice(skipped), bytes, at, at + longest) : at;
      isCut ||= starts[start + i + 1] >= at + longest;
      if (cell) shared = sharedStart(shared ?? cell, cell);
    });
  }
  // Paths and URLs may fill their keys with what all have in common. Its last character stays, so that no key is
  // empty, and so do the digits that follow that, which may begin a number.
  const spare = isCut ? shared!.search(/\D\d*$/) : 0;
  // A few characters more are not worth reading the column again.
  return spare > skipped + longest / 4 ? textKeys(table, name, spare) : { bytes, starts };
}

/**
 * Writes a pair for each row: the row, and above it four bytes of its key from `depth` on, with zeros past the end.
 * Sorted as 64-bit numbers, pairs are in order of both. Tells if they are so already, and if any key goes on.
 */
function writePairs(
  { bytes, starts }: SortKeys,
  rows: Uint32Array,
  depth: number,
  descending: boolean,
  pairs: Uint32Array,
): { isSorted: boolean; goesOn: boolean } {
  const flip = descending ? -1 : 0;
  let isSorted = true;
  let goesOn = false;
  for (let i = 0; i < rows.length; i++) {
    const at = starts[rows[i]] + depth;
    const left = starts[rows[i] + 1] - at;
    const word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    pairs[2 * i] = rows[i];
    pairs[2 * i + 1] = (left >= 4 ? word : left > 0 ? word & ~(-1 >>> (8 * left)) : 0) ^ flip;
    isSorted &&= i === 0 || pairs[2 * i + 1] >= pairs[2 * i - 1];
    goesOn ||= left > 4;
  }
  return { isSorted, goesOn };
}

/** Rows of equal value keep the file's order, and missing values come last, in either direction. */
export function sortedRows(keys: SortKeys, descending: boolean): Uint32Array {
  const { starts } = keys;
  const isMissing = new Uint32Array(starts.length - 1);
  for (let row = 0; row < isMissing.length; row++) if (starts[row + 1] === starts[row]) isMissing[row] = 1;
  const order = groupByLabel(isMissing, 2);
  const pairs = new Uint32Array(2 * order.starts[1]);
  const wholes = new BigUint64Array(pairs.buffer);
  const open = [{ rows: listAt(order, 0), depth: 0 }];
  const refine = (rows: Uint32Array, depth: number): void => {
    const { isSorted, goesOn } = writePairs(keys, rows, depth, descending, pairs);
    if (!isSorted) wholes.subarray(0, rows.length).sort();
    for (let i = 0, first = 0; i < rows.length; i++) {
      rows[i] = pairs[2 * i];
      if (i + 1 < rows.length && pairs[2 * i + 3] === pairs[2 * i + 1]) continue;
      // Rows that are alike so far are told apart by their next bytes.
      if (goesOn && i > first) open.push({ rows: rows.subarray(first, i + 1), depth: depth + 4 });
      first = i + 1;
    }
  };
  for (let next = open.pop(); next; next = open.pop()) refine(next.rows, next.depth);
  return order.rows;
}
