// Turns a sheet into the text that Excel would export, but with every digit of its numbers.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { DataError } from '../../../contract/errors';
import { grouped, quoted } from '../../../contract/wording';
import { cellNumber, type Notation } from '../../columns/notation';
import { TemporaryBytes } from '../../files/byte-source';
import type { ZipArchive } from '../../files/zip-archive';
import { momentText } from '../arrays/binary-numbers';
import { detectDecimal } from '../text/decimal';
import type { HeadRecord } from '../text/header';
import { unescaped, type TimeStyle, type Workbook } from './workbook';
import { readXml, type XmlListener } from './xml';

/** Excel's own limits. */
const MOST_ROWS = 2 ** 20;
const MOST_COLUMNS = 2 ** 14;
/** Empty cells take no room in a sheet, but do in its text. */
const MOST_CELLS = 2 ** 31;
const PIECE_LENGTH = 2 ** 20;
const DAY_MILLISECONDS = 86_400_000;
/** Days from each of Excel's two starts of time to 1970. */
const DAYS_TO_1970 = { from1900: 25_569, from1904: 24_107 };

function timeText(serial: number, style: TimeStyle, countsFrom1904: boolean): string | null {
  // Excel counts a 29th of February in 1900.
  const days = countsFrom1904
    ? serial - DAYS_TO_1970.from1904
    : serial - DAYS_TO_1970.from1900 + Number(serial < 60);
  const text = Math.abs(days) < 1e7 ? momentText(BigInt(Math.round(days * DAY_MILLISECONDS)), 3) : null;
  return text && (style === 'time' && serial < 1 ? text.slice(11) : text.replace(' 00:00:00', ''));
}

/** From a reference such as AB12, counting from 0. */
function columnOf(reference: string): number {
  let column = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++) column = column * 26 + (reference.charCodeAt(i) & 31);
  return column - 1;
}

/** A row that has cells: its number, its cells, and the columns of those that spell a number as text. */
type Row = [row: number, cells: (string | null)[], spelled: number[]];

/** Cells that show as one. Only the first holds the value. */
interface Merged {
  top: number;
  bottom: number;
  left: number;
  right: number;
  value?: string | null;
}

/** Gives a function that copies each merged cell's value to all of its cells. Rows must come in order. */
function unmerger(merged: Merged[], width: number): (row: number, cells: Row[1]) => void {
  const waiting = merged.toSorted((a, b) => b.top - a.top);
  let open: Merged[] = [];
  return (row, cells) => {
    while (waiting.length > 0 && waiting.at(-1)!.top <= row) open.push(waiting.pop()!);
    open = open.filter(({ bottom }) => bottom >= row);
    // A title or a footnote, alone in its row, would look like a row of the table.
    const isAlone = open.length === 1 && cells.filter(Boolean).length === 1;
    for (const range of open) {
      if (range.top === row) range.value = cells[range.left];
      const end = Math.min(width, (isAlone ? range.left : range.right) + 1);
      for (let column = range.left; range.value && column < end; column++) cells[column] ??= range.value;
    }
  };
}

/** A number with a decimal comma, written the other way. Any other text stays as it is. */
function withPoint(text: string): string {
  if (cellNumber(text, { decimal: 'comma', missingValues: [] }) === undefined) return text;
  return text.replace(/(?<=\d)\.(?=\d)/g, '').replace(',', '.');
}

/** Digits around a point or a comma, perhaps with a sign such as € or %. */
const SPELLED_NUMBER = /^\D{0,5}[\d\s.,'’]*\d[.,]\d[\d\s.,'’eE+-]*\D{0,5}$/;
const MOST_SPELLED = 2000;
/** Fewer rows of numbers than this are a cover's date and version, and no table. */
const LEAST_NUMERIC_ROWS = 3;
const PEEKED_ROWS = 1000;

/**
 * `read` takes in a sheet's cells. Its width, its merged cells and the decimal mark of its texts are known only at the
 * end, so the rows wait in a temporary file until `toText` writes them out. `discard` removes that file.
 */
export class Sheet implements XmlListener {
  readonly isStreaming = true;
  filledRows = 0;
  private numericRows = 0;
  /** Formulas whose results were not saved. */
  readonly unevaluated: { count: number; first?: string } = { count: 0 };
  private readonly waiting: TemporaryBytes;
  private readonly merged: Merged[] = [];
  /** The first texts that spell numbers. */
  private readonly spelledSample: HeadRecord[] = [];
  private readonly pieceEnds: number[] = [];
  private rows: Row[] = [];
  private heldLength = 0;
  /** Rows with line breaks in their cells, and the line after each. */
  private readonly tallRows: { row: number; nextLine: number }[] = [];
  private span = { first: Infinity, end: 0, lastRow: 0 };
  private row = 0;
  private cells: string[] = [];
  private spelled: number[] = [];
  private hasNumber = false;
  private cell = { column: -1, type: 'n', style: 0, text: '', hasFormula: false, reference: '' };
  private isValue = false;
  private isPhonetic = false;

  private constructor(
    private readonly where: string,
    private readonly workbook: Workbook,
    private readonly isPeek: boolean,
  ) {
    this.waiting = new TemporaryBytes(where);
  }

  get hasNumbers(): boolean {
    return this.numericRows >= LEAST_NUMERIC_ROWS;
  }

  get isDone(): boolean {
    return this.isPeek && (this.hasNumbers || this.filledRows > PEEKED_ROWS);
  }

  /** With `isPeek`, only as far as it takes to tell whether it has numbers. */
  static async read(
    archive: ZipArchive,
    workbook: Workbook,
    { name, member }: Workbook['sheets'][0],
    isPeek = false,
  ): Promise<Sheet> {
    const sheet = new Sheet(`${archive.file.path}, sheet ${quoted(name)}`, workbook, isPeek);
    await readXml(archive, member, sheet).catch((error: unknown) => {
      sheet.discard();
      throw error;
    });
    sheet.flush();
    return sheet;
  }

  open(name: string, attribute: (name: string) => string | undefined): void {
    this.isValue = name === 'v' || (name === 't' && !this.isPhonetic);
    if (name === 'c') {
      const reference = attribute('r') ?? '';
      const column = reference ? columnOf(reference) : this.cell.column + 1;
      const [type, style] = [attribute('t') ?? 'n', Number(attribute('s') ?? 0)];
      this.cell = { column, type, style, text: '', hasFormula: false, reference };
    } else if (name === 'row') {
      const row = Number(attribute('r') ?? this.row + 1);
      if (!(Number.isInteger(row) && row > this.row && row <= MOST_ROWS))
        throw new DataError(
          `${this.where} is damaged: its rows are out of order, or more than Excel allows.`,
        );
      [this.row, this.cells, this.spelled, this.hasNumber, this.cell.column] = [row, [], [], false, -1];
    } else if (name === 'mergeCell') {
      const [from, to = from] = (attribute('ref') ?? '').split(':');
      const [top, bottom] = [from, to].map((reference) => Number(reference.replace(/\D/g, '')));
      this.merged.push({ top, bottom, left: columnOf(from), right: columnOf(to) });
    } else if (name === 'f') this.cell.hasFormula = true;
    else if (name === 'rPh') this.isPhonetic = true;
  }

  text(text: string): void {
    if (this.isValue) this.cell.text += text;
  }

  close(name: string): void {
    this.isValue = false;
    if (name === 'c') this.endCell();
    else if (name === 'row') this.endRow();
    else if (name === 'rPh') this.isPhonetic = false;
  }

  /** The mark that its texts use, where they leave no doubt. True numbers have none. */
  get decimal(): Notation['decimal'] {
    return this.spelledSample.length > 0
      ? detectDecimal(this.where, this.spelledSample, 'comma').decimal
      : 'point';
  }

  /** One line for each row from the sheet's first, without the empty columns at either side, and with decimal points. */
  async toText(decimal: Notation['decimal'], signal?: AbortSignal): Promise<TemporaryBytes> {
    const { first, end, lastRow } = this.span;
    if ((end - first) * lastRow > MOST_CELLS)
      throw new DataError(
        `${this.where} spans more cells than the limit of ${grouped(MOST_CELLS)}. Delete stray cells far from the table.`,
      );
    const bytes = new TemporaryBytes(this.where);
    const unmerge = unmerger(this.merged, end);
    let [text, previousRow, line] = ['', 0, 1];
    try {
      for (const [i, pieceEnd] of this.pieceEnds.entries()) {
        const start = this.pieceEnds[i - 1] ?? 0;
        const rows = JSON.parse(this.waiting.read(start, pieceEnd - start).toString()) as Row[];
        for (const [row, cells, spelled] of rows) {
          for (const column of decimal === 'comma' ? spelled : []) cells[column] = withPoint(cells[column]!);
          unmerge(row, cells);
          const own = cells.slice(first).join('\t');
          text += `${'\n'.repeat(row - previousRow - 1)}${own}${'\t'.repeat(end - cells.length)}\n`;
          const breaks = own.includes('"') ? (own.match(/\r\n?|\n/g)?.length ?? 0) : 0;
          line += row - previousRow + breaks;
          previousRow = row;
          if (breaks > 0) this.tallRows.push({ row, nextLine: line });
          if (text.length < PIECE_LENGTH) continue;
          bytes.append(Buffer.from(text));
          text = '';
        }
        await nextTurn();
        signal?.throwIfAborted();
      }
      bytes.append(Buffer.from(text));
      return bytes;
    } catch (error) {
      bytes.close();
      throw error;
    }
  }

  rowAt(line: number): number {
    const tall = this.tallRows.findLast(({ nextLine }) => nextLine <= line);
    return tall ? tall.row + 1 + line - tall.nextLine : line;
  }

  discard(): void {
    this.waiting.close();
  }

  private cellText(): string {
    const { type, style, text } = this.cell;
    const { texts, timeStyles, countsFrom1904 } = this.workbook;
    // An error such as #DIV/0! is a missing value.
    if (text === '' || type === 'e') return '';
    if (type === 'b') return String(text !== '0' && text !== 'false');
    if (type === 'n') {
      const time = timeStyles[style] && timeText(Number(text), timeStyles[style], countsFrom1904);
      this.hasNumber ||= !time;
      // Excel stores 0.1 as 0.10000000000000001, and a carried column should show it as it was typed.
      return time || (/^-?\d+$/.test(text) ? text : String(Number(text)));
    }
    const own = type === 's' ? texts[Number(text)] : unescaped(text);
    if (own === undefined)
      throw new DataError(
        `${this.where} is damaged: the workbook lacks the shared text of a cell in row ${this.row}.`,
      );
    if (own.length < 40 && SPELLED_NUMBER.test(own)) {
      this.spelled.push(this.cell.column);
      this.hasNumber ||= /^[-\d.,]+$/.test(own) && !/\..*\./.test(own);
      if (this.spelledSample.length < MOST_SPELLED)
        this.spelledSample.push({ cells: [own], offset: 0, line: this.row - 1, isComment: false });
    }
    return /["\t\r\n]/.test(own) ? `"${own.replaceAll('"', '""')}"` : own;
  }

  private endCell(): void {
    const { column, type, text, hasFormula, reference } = this.cell;
    if (column < 0 || column >= MOST_COLUMNS)
      throw new DataError(`${this.where} is damaged: it has more columns than Excel allows.`);
    if (hasFormula && text === '' && type !== 'str') {
      this.unevaluated.count++;
      this.unevaluated.first ??= reference;
    }
    const cell = this.cellText();
    if (cell === '') return;
    this.cells[column] = cell;
    this.span.first = Math.min(this.span.first, column);
  }

  private endRow(): void {
    if (this.cells.length === 0) return;
    this.rows.push([this.row, this.cells, this.spelled]);
    Object.assign(this.span, { end: Math.max(this.span.end, this.cells.length), lastRow: this.row });
    this.filledRows++;
    this.numericRows += Number(this.hasNumber);
    this.heldLength += this.cells.reduce((sum, cell) => sum + cell.length, 4 * this.cells.length);
    this.cells = [];
    if (this.heldLength > PIECE_LENGTH) this.flush();
  }

  private flush(): void {
    this.waiting.append(Buffer.from(JSON.stringify(this.rows)));
    this.pieceEnds.push(this.waiting.size);
    [this.rows, this.heldLength] = [[], 0];
  }
}
