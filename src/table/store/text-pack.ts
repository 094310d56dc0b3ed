// The texts of some rows in one buffer, so that no object is held per row: a 32-bit 0, then column by column
// the end of each cell (inverted for a missing one), then the UTF-8 bytes that those ends point into.
import { isAscii, isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';

/** Null is a missing value. */
export type Cells = (string | null)[];

export const endOf = (mark: number): number => (mark < 0 ? ~mark : mark);

export function packTexts(columns: Cells[]): Uint8Array {
  const ends = new Int32Array(columns.reduce((count, cells) => count + cells.length, 1));
  const pieces: Uint8Array[] = [new Uint8Array(ends.buffer)];
  let index = 1;
  let end = 0;
  for (const cells of columns) {
    const [start, bytes] = [end, Buffer.from(cells.join(''))];
    const ascii = isAscii(bytes);
    for (const cell of cells) {
      if (cell !== null) end += ascii ? cell.length : Buffer.byteLength(cell);
      ends[index++] = cell === null ? ~end : end;
    }
    // The halves of a character that was cut between two cells become one when they are joined.
    if (bytes.length === end - start) pieces.push(bytes);
    else pieces.push(Buffer.concat(cells.map((cell) => Buffer.from(cell ?? ''))));
  }
  return Buffer.concat(pieces);
}

/** `ends` starts with the end of the cell before the first, which is where `bytes` starts. */
export function decodeCells(ends: Int32Array, bytes: Buffer, out: Cells): void {
  const base = endOf(ends[0]);
  const text = isAscii(bytes) ? bytes.toString('latin1') : undefined;
  for (let i = 1, start = 0; i < ends.length; i++) {
    const end = endOf(ends[i]) - base;
    out.push(ends[i] < 0 ? null : (text?.slice(start, end) ?? bytes.toString('utf8', start, end)));
    start = end;
  }
}

/**
 * The cells of the `picked` rows of a pack that came straight from a file, and so may not be UTF-8. `onLegacy`
 * hears of each row with such a cell.
 */
export function unpackTexts(
  pack: Uint8Array,
  columns: number,
  rows: number,
  picked: number[],
  onLegacy?: (row: number) => void,
): Cells[] {
  const ends = new Int32Array(new Uint8Array(pack.subarray(0, 4 * (columns * rows + 1))).buffer);
  const bytes = Buffer.from(pack.buffer, pack.byteOffset + ends.byteLength);
  return Array.from({ length: columns }, (_, column) =>
    picked.map((row) => {
      const index = column * rows + row;
      if (ends[index + 1] < 0) return null;
      const cell = bytes.subarray(endOf(ends[index]), ends[index + 1]);
      if (onLegacy && !isUtf8(cell)) onLegacy(row);
      return decodeCell(cell);
    }),
  );
}

export const LEGACY_ENCODING = 'windows-1252';

const UTF8_RUN = /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+)/;

let legacyDecoder: TextDecoder | undefined;

function decodeRun(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  // Without `stream`, some versions of Node decode this as Latin-1 and lose the euro sign and curly quotes.
  return (legacyDecoder ??= new TextDecoder(LEGACY_ENCODING)).decode(bytes, { stream: true });
}

/** Bytes that are not valid UTF-8 are taken for Windows-1252, and those around them stay UTF-8. */
export function decodeCell(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const runs = bytes.toString('latin1').split(UTF8_RUN);
  return runs.map((run) => decodeRun(Buffer.from(run, 'latin1'))).join('');
}
