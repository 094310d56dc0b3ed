import { DataError } from '../../../contract/errors';

export const DEEPEST_JSON = 64;

export const JSON_BYTES = {
  quote: 34,
  comma: 44,
  colon: 58,
  openList: 91,
  backslash: 92,
  closeList: 93,
  openObject: 123,
  closeObject: 125,
} as const;
const { quote, backslash, openList, closeList, openObject, closeObject } = JSON_BYTES;

export const tooDeep = (where: string): DataError =>
  new DataError(`${where} nests deeper than the limit of ${DEEPEST_JSON} levels.`);

/** The depth at the end of some JSON, which is -1 within a string. Refuses deep nesting. */
export function depthAfter(where: string, bytes: Uint8Array): number {
  let depth = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === quote) {
      for (at++; at < bytes.length && bytes[at] !== quote; at++) if (bytes[at] === backslash) at++;
      if (at >= bytes.length) return -1;
      continue;
    }
    if (byte === closeList || byte === closeObject) depth--;
    if ((byte === openList || byte === openObject) && ++depth > DEEPEST_JSON) throw tooDeep(where);
  }
  return depth;
}

/** For parsed JSON, before anything recursive meets it. */
export function nestsTooDeeply(value: unknown, levels: number = DEEPEST_JSON): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const items: unknown[] = Array.isArray(value) ? value : Object.values(value);
  return levels === 0 || items.some((item) => typeof item === 'object' && nestsTooDeeply(item, levels - 1));
}

const STRING_OR_ODD_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;

/** Also takes NaN and Infinity, which Python writes, as null. Whole numbers too long for a double become text. */
export function parseLooseJson(text: string): unknown {
  const mend = (token: string): string => {
    if (token[0] === '"' || Number.isSafeInteger(Number(token))) return token;
    return /\d/.test(token) ? `"${token}"` : 'null';
  };
  return JSON.parse(text.replace(STRING_OR_ODD_NUMBER, mend));
}
