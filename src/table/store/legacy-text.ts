import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';

export const LEGACY_ENCODING = 'windows-1252';

let legacyDecoder: TextDecoder | undefined;

/** Text that is not valid UTF-8 is taken for Windows-1252, cell by cell, since files mix the two. */
export function decodeCell(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  // Without `stream`, some versions of Node decode this as Latin-1 and lose the euro sign and curly quotes.
  return (legacyDecoder ??= new TextDecoder(LEGACY_ENCODING)).decode(bytes, { stream: true });
}
