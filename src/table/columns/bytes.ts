// A binary column is kept as DuckDB writes it in text, with \xFF for each byte that is no plain character.
import { cellsOf, scalar } from './cells-of';
import type { Column } from './column';

const BACKSLASH = 92;
/** The value of a hexadecimal digit in either case. */
const digit = (code: number): number => (code & 15) + 9 * (code >> 6);

export const isBinary = ({ sqlType, texts }: Column): boolean => sqlType === 'BLOB' && texts !== undefined;

/** The first `most` bytes of one cell. */
export function bytesAt(column: Column, row: number, most: number): Uint8Array {
  const text = cellsOf(scalar(column), row, 1)[0] ?? '';
  const bytes = new Uint8Array(Math.min(most, text.length));
  let count = 0;
  for (let at = 0; at < text.length && count < bytes.length; count++) {
    const code = text.charCodeAt(at);
    const isEscaped = code === BACKSLASH;
    bytes[count] = isEscaped ? 16 * digit(text.charCodeAt(at + 2)) + digit(text.charCodeAt(at + 3)) : code;
    at += isEscaped ? 4 : 1;
  }
  return bytes.subarray(0, count);
}
