// Sets of rows are ascending arrays without repeats.

export function rowsWhere(length: number, include: (row: number) => boolean): Uint32Array {
  const rows = new Uint32Array(length);
  let count = 0;
  for (let row = 0; row < length; row++) if (include(row)) rows[count++] = row;
  return rows.slice(0, count);
}

function endOf(rows: Uint32Array): number {
  return rows.length === 0 ? 0 : rows[rows.length - 1] + 1;
}

export function combine(old: Uint32Array, rows: Uint32Array, how: 'add' | 'subtract'): Uint32Array {
  const members = new Uint8Array(Math.max(endOf(old), endOf(rows)));
  for (let i = 0; i < old.length; i++) members[old[i]] = 1;
  for (let i = 0; i < rows.length; i++) members[rows[i]] = how === 'add' ? 1 : 0;
  return rowsWhere(members.length, (row) => members[row] === 1);
}

/** One bit per row of the table, as text. */
export function encodeRows(rows: Uint32Array): string {
  const bits = new Uint8Array(Math.ceil(endOf(rows) / 8));
  for (let i = 0; i < rows.length; i++) bits[rows[i] >>> 3] |= 1 << (rows[i] & 7);
  let text = '';
  for (let at = 0; at < bits.length; at += 8192) text += String.fromCharCode(...bits.subarray(at, at + 8192));
  return btoa(text);
}

export function decodeRows(encoded: string): Uint32Array {
  const bits = atob(encoded);
  return rowsWhere(bits.length * 8, (row) => ((bits.charCodeAt(row >>> 3) >> (row & 7)) & 1) === 1);
}
