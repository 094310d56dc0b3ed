import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';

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
