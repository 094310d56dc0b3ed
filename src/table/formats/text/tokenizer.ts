import { MAX_FIELDS } from '../../limits';
import { decodeCell } from '../../store/text-pack';
import { after, Wasm } from '../wasm';
import { simd } from './kernels/scanner.generated';

export const DELIMITERS = { tab: '\t', semicolon: ';', pipe: '|', comma: ',', space: ' ' } as const;
export type Delimiter = keyof typeof DELIMITERS;

/** How lines are cut into cells. */
export interface Syntax {
  delimiter: Delimiter;
  decimal: 'point' | 'comma';
  hasQuotes: boolean;
  /** A character that starts lines which are never rows. */
  commentMark?: string;
}

/** Why a scan stopped, in the order of scanner.as.ts. */
export const STATUSES = ['done', 'full', 'incomplete', 'misfit', 'open-quote'] as const;

type Counter =
  | 'status'
  | 'rows'
  | 'lines'
  | 'blankLines'
  | 'commentLines'
  | 'oddCells'
  | 'lastRowStart'
  | 'firstSpanning'
  | 'position';

interface ScannerExports extends Record<Counter, { value: number }> {
  prepare(powers: number): void;
  open(
    delimiter: number,
    mark: number,
    hasQuotes: boolean,
    comment: number,
    end: number,
    isLast: boolean,
  ): void;
  split(start: number, spans: number, most: number): number;
  skipBlankRecords(start: number): number;
  scan(...words: [from: number, stop: number, plan: number, fields: number, ...tables: number[]]): void;
  packTexts(spans: number, stride: number, columns: number, rows: number, pack: number): number;
}

const MIN_POWER = -342;
const MAX_POWER = 308;
const POWERS = Wasm.START;
const SPANS = after(POWERS + 8 * (MAX_POWER - MIN_POWER + 1));

/** Where the input starts in the module's memory. */
export const INPUT = after(SPANS + 8 * (MAX_FIELDS + 1));

/** The leading 64 bits of each power of ten, which are those of the power of five. */
function fillPowers(table: BigUint64Array): void {
  const bitsOf = (power: number): number => Math.floor(power * Math.log2(5)) + 1;
  for (let power = 0, fives = 1n; power <= -MIN_POWER; power++, fives *= 5n) {
    if (power <= MAX_POWER) table[power - MIN_POWER] = (fives << 64n) >> BigInt(bitsOf(power));
    if (power > 0) table[-power - MIN_POWER] = (1n << BigInt(63 + bitsOf(power))) / fives;
  }
}

/** Holds a stretch of text in the scanner's memory, and splits single records of it. */
class Tokenizer extends Wasm<ScannerExports> {
  length = 0;

  constructor() {
    super(simd);
    this.reserve(INPUT);
    fillPowers(new BigUint64Array(this.buffer, POWERS, MAX_POWER - MIN_POWER + 1));
    this.exports.prepare(POWERS);
  }

  /** Room for the input, which the caller fills. */
  input(length: number): Buffer {
    this.length = length;
    this.reserve(after(INPUT + length));
    this.bytes(INPUT + length, 32).fill('\n');
    return this.bytes(INPUT, length);
  }

  open({ delimiter, decimal, hasQuotes, commentMark }: Syntax, isLast: boolean): void {
    // An unquoted comma cannot be both marks, and quoted numbers are left to notation.ts.
    const mark = decimal === 'point' ? 46 : delimiter === 'comma' ? -1 : 44;
    const comment = commentMark?.charCodeAt(0) ?? -1;
    const separator = DELIMITERS[delimiter].charCodeAt(0);
    this.exports.open(separator, mark, hasQuotes, comment, INPUT + this.length, isLast);
  }

  /** `stop` is negative for a cell that was in quotes. */
  cell(start: number, stop: number): string {
    const text = decodeCell(this.bytes(start, Math.abs(stop) - start));
    return stop < 0 ? text.replaceAll('""', '"') : text;
  }

  /** Where the blank records from this offset on end. */
  skipBlanks(offset: number): { end: number; lines: number } {
    const lines = this.exports.skipBlankRecords(INPUT + offset);
    return { end: this.exports.position.value - INPUT, lines };
  }

  /** The record at this offset of the input, unless it is incomplete. At most one cell too many is listed. */
  record(offset: number): { cells: string[]; end: number; lines: number } | undefined {
    const count = this.exports.split(INPUT + offset, SPANS, MAX_FIELDS + 1);
    if (count < 0) return undefined;
    const start = INPUT + offset;
    const end = this.exports.position.value;
    const line = this.bytes(start, end - start).toString('latin1');
    const isAscii = !/[\x80-\xff]/.test(line);
    const spans = new Int32Array(this.buffer, SPANS, 2 * Math.min(count, MAX_FIELDS + 1));
    const cells: string[] = [];
    for (let i = 0; i < spans.length; i += 2) {
      const isPlain = isAscii && spans[i + 1] > 0;
      cells.push(
        isPlain ? line.slice(spans[i] - start, spans[i + 1] - start) : this.cell(spans[i], spans[i + 1]),
      );
    }
    return { cells, end: end - INPUT, lines: this.exports.lines.value };
  }
}

let shared: Tokenizer | undefined;

/** One per thread is enough, because nothing waits between filling it and reading it. */
export function tokenizer(): Tokenizer {
  return (shared ??= new Tokenizer());
}

/** Lets go of the memory, which never shrinks. */
export function releaseTokenizer(): void {
  shared = undefined;
}

// Tells a quote that is part of a word, in a file that has no quoting, from one that opens a cell of several lines.

const LINES_SEEN = 12;
const BYTES_SEEN = 2 ** 22;
const NUMBER = /^\s*[+-]?(?:\d+[.,]?\d*|\.\d+)(?:e[+-]?\d+)?\s*$/i;

function cellsIn(line: string, delimiter: Delimiter, fields: number): string[] {
  const cells = delimiter === 'space' ? line.trim().split(/[ \t]+/) : line.split(DELIMITERS[delimiter]);
  while (cells.length > fields && cells.at(-1) === '') cells.pop();
  return cells;
}

/** Whether the lines that a quote in the first line of `bytes` would join are each a row of `fields` cells. */
export function swallowsRows(bytes: Buffer, delimiter: Delimiter, fields: number): boolean {
  const lines = bytes.toString('latin1', 0, BYTES_SEEN).split(/[\r\n]+/, LINES_SEEN + 1);
  // The last may be cut.
  if (lines.length > 1) lines.pop();
  if (fields < 2 || lines[0].split('"').length === 1) return false;
  const closing = lines.findIndex((line, i) => i > 0 && line.includes('"'));
  const rows = lines
    .slice(0, closing < 0 ? undefined : closing + 1)
    .map((line) => cellsIn(line, delimiter, fields));
  if (rows.some((cells) => cells.length !== fields)) return false;
  // In the last column, a cell of several lines or a file that is cut off can look the same.
  const opensLast = !rows[0].slice(0, -1).some((cell) => cell.trimStart().startsWith('"'));
  const isCsv = delimiter === 'comma' || delimiter === 'semicolon';
  if (opensLast && (isCsv || (closing < 0 && rows.length < 3))) return false;
  const hasNumbers = rows[0].some((_, field) => rows.every((cells) => NUMBER.test(cells[field])));
  return hasNumbers || (delimiter === 'tab' && rows.length > 1);
}
