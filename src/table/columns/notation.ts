// What the text of one cell means. The scanner settles plain numbers itself, and leaves the rest to this file.

export interface Notation {
  decimal: 'point' | 'comma';
  /** The user's own markers of a missing value. */
  missingValues: string[];
}

export const PLAIN_NOTATION: Notation = { decimal: 'point', missingValues: [] };

const MISSING =
  /^(?:|na|n\/a|#n\/a|#na|<na>|[+-]?nan|nat|null|none|\\n|\?|\.|-{1,2}|[–—]|[+-]?(?:inf|infinity|∞))$/i;
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = {
  point: /^[+-]?[1-9](?:\d{0,2}(?:([,' ’])\d{3})(?:\1\d{3})*|\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}(?:([.' ’])\d{3})(?:\1\d{3})*(?:,\d*)?$/,
};

export function isMissing(text: string, { missingValues }: Pick<Notation, 'missingValues'>): boolean {
  return (text.length < 10 && MISSING.test(text)) || missingValues.includes(text);
}

/** Among categories, None is one: no dose, no treatment. */
export function isMissingCategory(text: string, notation: Pick<Notation, 'missingValues'>): boolean {
  return /^none$/i.test(text) ? notation.missingValues.includes(text) : isMissing(text, notation);
}

/** A number as programs write it. */
export function plainNumber(text: string, decimal: Notation['decimal']): number | undefined {
  if (decimal === 'comma' && text.includes('.')) return undefined;
  const standard = decimal === 'comma' ? text.replace(',', '.') : text;
  return PLAIN.test(standard) ? Number(standard) : undefined;
}

const LONGEST_STYLED = 400;

const SIGN =
  /(?:US|AU?|CA?|NZ|HK|R|S)?\$|[€£¥₹₩₽₺₪₫₴฿%]|(?<![a-z])(?:USD|EUR|GBP|CHF|JPY|kr\.?|zł|Kč)(?![a-z])/;
const SIGNED = new RegExp(
  `^([-−+(]*)\\s*(?:(${SIGN.source})\\s*([^$€£%]+)|([^$€£%]+?)\\s*(${SIGN.source})(\\)?))$`,
);

/** An amount such as $1,200.50, $(3), -€4, 5 € or 12%, as its sign and the rest. An accountant's $- is 0. */
export function splitSign(cell: string): { sign: string; amount: string } | undefined {
  const match = cell.length < 40 && SIGN.test(cell) && SIGNED.exec(cell.trim());
  if (!match) return undefined;
  const [, opening, before, following, leading, after, closing = ''] = match;
  const amount = `${opening}${(following ?? leading ?? '').trim()}${closing}`;
  // USD123 and %20 are codes.
  if (before === '%' || (/^[A-Z]{3}$/.test(before ?? '') && !/[\s.,]/.test(cell.trim()))) return undefined;
  return { sign: before ?? after, amount: amount === '-' ? '0' : amount };
}

/** A number as people and spreadsheets write it: 1,234.5, −3, (3), 3- or with full-width digits. */
function styledNumber(cell: string, decimal: Notation['decimal']): number | undefined {
  if (cell.length > LONGEST_STYLED || !/[\d０-９]/.test(cell) || /[²³¹⁰-₉①-⓿]/.test(cell)) return undefined;
  const text = cell
    .normalize('NFKC')
    .trim()
    .replace(/[−–]/g, '-')
    .replace(/^\(([\d.,' ]+)\)$|^([\d.,' ]+)-$/, '-$1$2')
    .replace(/^([+-]?\d*\.\d+)D([+-]\d+)$/i, '$1e$2');
  if (!GROUPED[decimal].test(text)) return plainNumber(text, decimal);
  return plainNumber(text.replace(decimal === 'point' ? /[,' ’]/g : /[.' ’]/g, ''), decimal);
}

/** NaN for a missing value, and undefined for a word. */
export function cellNumber(text: string, notation: Notation): number | undefined {
  if (isMissing(text, notation)) return NaN;
  const plain = plainNumber(text, notation.decimal);
  if (plain !== undefined) return plain;
  if (isMissing(text.trim(), notation)) return NaN;
  return styledNumber(splitSign(text)?.amount ?? text, notation.decimal);
}

export function cellBoolean(text: string): number | undefined {
  return /^(?:true|false)$/i.test(text) ? Number(text.length === 4) : undefined;
}

/** The user's markers that are numbers, such as -999, which must also match -999.0. */
export function missingNumbers({ missingValues, decimal }: Notation): number[] {
  return missingValues.flatMap((marker) => plainNumber(marker, decimal) ?? []);
}

export function blankOut(values: Float64Array, markers: number[]): void {
  if (markers.length === 0) return;
  for (let i = 0; i < values.length; i++) if (markers.includes(values[i])) values[i] = NaN;
}

/** The numbers of a cell such as "[0.1, 0.2]", as JSON, Python, NumPy, R or PostgreSQL print it. */
export function cellVector(cell: string): number[] | undefined {
  const text = cell.trim().replace(/np\.(?:float|u?int)\d+\(([^()]*)\)/g, '$1');
  const inner = /^(?:(?:array|tensor|c)?\()?[[{]{0,2}([^[\]{}()]*)[\]}]{0,2}(?:, dtype=[\w.]+)?\)?$/.exec(
    text,
  )?.[1];
  // A half-open interval, such as (55,65], names a bin.
  if (inner === undefined || /^\([^()[]*\]$|^\[[^()\]]*\)$/.test(text)) return undefined;
  const parts = inner.trim() === '' ? [] : inner.trim().split(/\s*[,;]\s*|\s+/);
  const bare = inner.length === text.length;
  if (bare && (parts.length < 4 || !inner.includes('.'))) return undefined;
  if (parts.length === 1 && text.startsWith('(')) return undefined;
  const numbers: number[] = [];
  for (const part of parts) {
    const value = plainNumber(part, 'point') ?? (isMissing(part, PLAIN_NOTATION) ? NaN : undefined);
    if (value === undefined) return undefined;
    numbers.push(value);
  }
  return numbers;
}

/** NumPy prints only the ends of a long array, and pandas saves what NumPy prints. */
export function isShortenedVector(text: string): boolean {
  return /^(?:\w+\()?\[\s*-?\d[^\]]*\s\.\.\.[\s,]/.test(text);
}
