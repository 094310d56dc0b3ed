// Gathers lines into the rows of a triangle, by the number of values that each row must have.
import { counted, grouped, quoted } from '../../../contract/wording';
import { cellNumber, type Notation } from '../../columns/notation';
import { MAX_COLUMNS } from '../../limits';
import { decodeCell } from '../../store/text-pack';
import type { Half } from '../matrix/survey';

export interface Shape {
  separator: Separator;
  /** Undefined for a whole square. */
  half?: Half;
  hasDiagonal: boolean;
  hasNames: boolean;
  /** Whether a name may end in whole numbers, as "E. coli 12" does, with only spaces before the values. */
  hasNumberedNames: boolean;
  /** PHYLIP breaks long rows into several lines. */
  wraps: boolean;
  /** 1 where the first row is left out, having no values. */
  firstRow: number;
  /** Points in all. A lower triangle can be followed without it. */
  size: number;
}

export interface TriangleRow {
  index: number;
  name?: string;
  /** Valid until the next row. */
  values: Float64Array;
  /** The column of the first value. */
  from: number;
  line: number;
}

function spanOf({ half, hasDiagonal, size }: Shape, row: number): [from: number, to: number] {
  if (!half) return [0, size];
  return half === 'lower' ? [0, row + Number(hasDiagonal)] : [row + Number(!hasDiagonal), size];
}

const isIndented = (line: Buffer): boolean => line[0] <= 32;

/**
 * Takes a triangle's lines one by one, and hands on each row when the next begins or `finish` is called. At the first
 * line that does not fit, it notes the `misfit` and takes no more.
 */
export class RowGatherer {
  misfit?: { line: number; cause: string };
  /** The row that comes next. */
  index: number;
  private open?: { name?: string; line: number; isIndented: boolean; first: Buffer; nameEnd: number };
  private values = new Float64Array(0);
  private count = 0;

  constructor(
    private readonly shape: Shape,
    private readonly parser: LineParser,
    /** May answer with the reason why the row does not fit. */
    private readonly onRow: (row: TriangleRow) => string | undefined,
  ) {
    this.index = shape.firstRow;
  }

  private get expected(): number {
    const [from, to] = spanOf(this.shape, this.index);
    return to - from;
  }

  /** `text` is not blank. `line` counts from 1. */
  take(text: Buffer, line: number): void {
    const { shape, parser, open } = this;
    if (this.misfit) return;
    if (open && shape.wraps && (shape.hasNames || this.count > 1)) {
      // A number that ends a name can make a row seem whole too soon.
      const mayGoOn = this.count < this.expected || (isIndented(text) && !open.isIndented);
      if (mayGoOn && parser.numbers(text, 0)) return this.append();
    }
    this.finish();
    if (this.misfit) return;
    if (this.index >= shape.size)
      return this.refuse(line, `there are more than the ${counted(shape.size, 'row')} expected`);
    let nameEnd = shape.hasNames ? parser.firstCellEnd(text) : 0;
    if (!parser.numbers(text, nameEnd)) {
      const isInName =
        shape.hasNames && shape.separator === ' ' && !/ -?\d*\.\d+ /.test(nameIn(text, 0, parser.wordEnd));
      if (!isInName)
        return this.refuse(line, `${quoted(nameIn(text, parser.wordStart, parser.wordEnd))} is not a number`);
      nameEnd = parser.wordEnd;
    }
    const name = shape.hasNames ? nameIn(text, 0, nameEnd) : undefined;
    if (name === '') return this.refuse(line, 'the row has no name');
    this.open = { name, line, isIndented: isIndented(text), first: text, nameEnd };
    this.count = 0;
    this.append();
    if (this.count === 0 && this.expected > 0) this.finish();
  }

  /** Hands on the row that is open. */
  finish(): void {
    const { open, shape, expected, count, index } = this;
    if (!open || this.misfit) return;
    let { name } = open;
    const surplus = count - expected;
    if (surplus > 0 && shape.hasNumberedNames) {
      const rest = open.first.toString('latin1', open.nameEnd, open.nameEnd + 200);
      const ending = new RegExp(`^(?: \\d[\\d.]*){${surplus}}(?=\\s|$)`).exec(rest)?.[0];
      // Padding, or decimals in the values, must set it apart.
      if (ending && !ending.includes('.') && /^\s\s|\.|^\s*$/.test(rest.slice(ending.length))) name += ending;
    }
    if (surplus !== 0 && name === open.name) {
      const row = name === undefined ? `row ${index + 1}` : `the row ${quoted(name)}`;
      const cause = `${row} has ${counted(count, 'value')}, but should have ${grouped(expected)}`;
      return this.refuse(open.line, cause);
    }
    this.open = undefined;
    this.index++;
    const values = this.values.subarray(surplus, count);
    const cause = this.onRow({ index, name, values, from: spanOf(shape, index)[0], line: open.line });
    if (cause) this.refuse(open.line, cause);
  }

  private refuse(line: number, cause: string): void {
    this.misfit = { line, cause };
  }

  private append(): void {
    const { values, count } = this.parser;
    if (this.count + count > this.values.length) {
      // Endless lines of numbers must not fill the memory.
      if (this.count > this.expected + 8) return this.finish();
      const larger = new Float64Array(2 * (this.count + count));
      larger.set(this.values);
      this.values = larger;
    }
    this.values.set(values.subarray(0, count), this.count);
    this.count += count;
  }
}

// One line of a triangle: a name, and however many numbers follow it.

export type Separator = '\t' | ',' | ';' | ' ';

const [SPACE, QUOTE, ZERO, MINUS] = [32, 34, 48, 45];
/** In a name. Prose is not read to its end. */
const MOST_WORDS = 50;
const POWERS = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** Cells without a value count for nothing, so that a half-empty square reads like a ragged triangle. */
export class LineParser {
  /** The numbers after the last word. One too many is enough to see that there are too many. */
  readonly values = new Float64Array(MAX_COLUMNS + 2);
  count = 0;
  /** Where that word starts and ends, or where the numbers begin if there is none. */
  wordStart = 0;
  wordEnd = 0;
  private readonly separator: number;
  private readonly mark: number;

  constructor(
    separator: Separator,
    private readonly notation: Notation,
  ) {
    this.separator = separator.charCodeAt(0);
    this.mark = (notation.decimal === 'comma' ? ',' : '.').charCodeAt(0);
  }

  /** Whether all from `from` on are numbers. */
  numbers(line: Buffer, from: number): boolean {
    const { values, separator, mark } = this;
    const end = line.length;
    let [count, words] = [0, 0];
    this.wordStart = this.wordEnd = from;
    for (let at = from; at < end; at++) {
      let byte = line[at];
      if (byte <= SPACE || byte === separator) continue;
      const start = at;
      let digits = 0;
      let markAt = -1;
      let isPlain = true;
      for (; at < end && (byte = line[at]) > SPACE && byte !== separator; at++) {
        if (byte >= ZERO && byte <= ZERO + 9) digits = 10 * digits + (byte - ZERO);
        else if (byte === mark && markAt < 0 && at > start) markAt = at;
        else isPlain = false;
      }
      // Up to 15 digits fit a double exactly, so one division rounds correctly.
      const value =
        isPlain && at - start < 16
          ? digits / POWERS[markAt < 0 ? 0 : at - markAt - 1]
          : this.otherNumber(line, start, at);
      if (value !== undefined) {
        if (count < values.length) values[count++] = value;
        continue;
      }
      count = 0;
      if (++words > MOST_WORDS) break;
      this.wordStart = start;
      this.wordEnd = at;
    }
    this.count = count;
    return this.wordEnd === from;
  }

  /** Where the first cell ends. Without a separator other than spaces, a name may go on. */
  firstCellEnd(line: Buffer, from = 0): number {
    let at = from;
    while (line[at] === SPACE) at++;
    if (line[at] === QUOTE) {
      let close = line.indexOf(QUOTE, at + 1);
      while (close > 0 && line[close + 1] === QUOTE) close = line.indexOf(QUOTE, close + 2);
      if (close > 0) return close + 1;
    }
    const end = line.indexOf(this.separator, at);
    return end < 0 ? line.length : end;
  }

  /** All cells as text, but for those that are empty. */
  words(line: Buffer): string[] {
    const words: string[] = [];
    for (let from = 0, end; from < line.length; from = end + 1)
      words.push(nameIn(line, from, (end = this.firstCellEnd(line, from))));
    return words.filter(Boolean);
  }

  private otherNumber(line: Buffer, start: number, end: number): number | undefined {
    const text = line.toString('utf8', start, end);
    const first = line[start + Number(line[start] === MINUS)];
    const isLikely =
      this.notation.decimal === 'point' && first >= ZERO && first <= ZERO + 9 && !/^0[box]/i.test(text);
    const value = isLikely ? Number(text) : NaN;
    return Number.isNaN(value) ? cellNumber(text.replace(/^"(.*)"$/, '$1'), this.notation) : value;
  }
}

function nameIn(line: Buffer, start: number, end: number): string {
  const text = decodeCell(line.subarray(start, end)).trim();
  return /^".*"$/.test(text) ? text.slice(1, -1).replaceAll('""', '"') : text;
}
