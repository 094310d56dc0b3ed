// Turns a stretch of text into rows. It runs on any thread, and knows nothing of what came before the stretch.
import { isUtf8 } from 'node:buffer';
import { quoted } from '../../../contract/wording';
import { raggedVector } from '../../columns/column';
import {
  blankOut,
  cellNumber,
  cellVector,
  isMissing,
  isShortenedVector,
  missingNumbers,
  plainNumber,
  splitSign,
} from '../../columns/notation';
import { MAX_LINE_BYTES } from '../../limits';
import { BlockMaker, type BlockValues } from '../../store/blocks';
import { readFully } from '../../store/temporary-file';
import { packTexts, unpackTexts } from '../../store/text-pack';
import type { ThreadRoutine } from '../read-threads';
import { FIELD_WORDS, scannerTables, writePlan, type ScannerTables, type ScanPlan } from './scan-plan';
import { countSummaries, maySummarize, TAIL_ROWS, type TailRow } from './summaries';
import type { TextFile } from './text-file';
import { INPUT, STATUSES, swallowsRows, tokenizer } from './tokenizer';

/** Lines count from the start of the batch. */
export interface TextBatch {
  rows: number;
  numbers: BlockValues[];
  texts: Uint8Array;
  lines: number;
  /** The line of each row, unless that is its own number. */
  rowLines?: Int32Array;
  blankLines: number;
  commentLines: number;
  findings: OddCellFinding[];
  /** The first row whose text is not UTF-8. */
  legacyRow?: number;
  /** Those of the last rows that were left out as totals or other summaries. */
  summaryLines: number[];
}

export interface Scanned {
  batches: TextBatch[];
  /** The offset in the input at which the scan stopped, and why. */
  end: number;
  status: (typeof STATUSES)[number] | 'stray-quote';
  /** The number of cells in a record that does not fit. */
  cells?: number;
}

/** The last rows of the input. Going back by lines, it may start within a cell of several lines, far from any summary. */
function lastRows(rowLines: Int32Array, fields: number): TailRow[] {
  const scanner = tokenizer();
  const input = scanner.bytes(INPUT, scanner.length);
  const tail: TailRow[] = [];
  let [start, line] = [scanner.exports.lastRowStart.value - INPUT, rowLines.at(-1)!];
  for (const wanted of rowLines.slice(-TAIL_ROWS).reverse()) {
    for (; line > wanted; line--) {
      start -= input[start - 1] === 10 && input[start - 2] === 13 ? 2 : 1;
      while (start > 0 && input[start - 1] !== 10 && input[start - 1] !== 13) start--;
    }
    tail.unshift({ cells: scanner.record(start)?.cells.slice(0, fields) ?? [], line });
    if (!maySummarize(tail.at(-1)!)) break;
  }
  return tail;
}

function collect(plan: ScanPlan, tables: ScannerTables, endsFile: boolean, blocks: BlockMaker): TextBatch {
  const scanner = tokenizer();
  const { exports, buffer } = scanner;
  const [lines, blankLines, commentLines] = [exports.lines, exports.blankLines, exports.commentLines].map(
    (counter) => counter.value,
  );
  const rowLines = new Int32Array(buffer, tables.rowLines, exports.rows.value);
  const mayEndInTotals = endsFile && rowLines.length > 0 && plan.totalsRow !== false;
  const summaries = mayEndInTotals
    ? countSummaries(lastRows(rowLines, tables.fields)) || Number(!!plan.totalsRow)
    : 0;
  const rows = rowLines.length - summaries;

  const values = plan.storeWidths.map(
    (width, i) => new Float64Array(buffer, tables.numbers[i], width * rows),
  );
  const odd = new OddCells(plan, values);
  const entries = new Int32Array(buffer, tables.odd, 4 * exports.oddCells.value);
  for (let i = 0; i < entries.length && entries[i] < rows; i += 4) {
    odd.resolve(entries[i], entries[i + 1], scanner.cell(entries[i + 2], entries[i + 3]));
  }
  for (const block of values) blankOut(block, missingNumbers(plan));

  const length = exports.packTexts(tables.spans, 8 * tables.rows, plan.textColumns, rows, tables.pack);
  const batch: TextBatch = {
    rows,
    numbers: values.map((block) => blocks.copyOf(block)),
    texts: new Uint8Array(buffer, tables.pack, length).slice(),
    lines,
    rowLines: rows > 0 && rowLines[rows - 1] !== rows - 1 ? rowLines.slice(0, rows) : undefined,
    blankLines,
    commentLines,
    findings: odd.findings(),
    summaryLines: [...rowLines.subarray(rows)],
  };
  if (!isUtf8(batch.texts.subarray(4 * (plan.textColumns * rows + 1)))) recodeTexts(batch, plan.textColumns);
  return batch;
}

function recodeTexts(batch: TextBatch, columns: number): void {
  const rows = Array.from({ length: batch.rows }, (_, row) => row);
  const cells = unpackTexts(batch.texts, columns, batch.rows, rows, (row) => {
    batch.legacyRow = Math.min(row, batch.legacyRow ?? row);
  });
  batch.texts = packTexts(cells);
}

/** Scans the records of the tokenizer's input that start from `from` and before `stop`. */
function scanInput(plan: ScanPlan, from: number, stop: number, isLast: boolean, blocks: BlockMaker): Scanned {
  const scanner = tokenizer();
  const { exports } = scanner;
  const tables = scannerTables(plan, scanner.length);
  scanner.reserve(tables.end);
  scanner.open(plan, isLast);
  writePlan(plan, tables, new Int32Array(scanner.buffer, tables.plan, 5 * tables.fields));
  const scanned: Scanned = { batches: [], end: from, status: 'full' };
  while (scanned.status === 'full') {
    const { fields, rows, rowLines, odd, mostOdd } = tables;
    exports.scan(INPUT + scanned.end, INPUT + stop, tables.plan, fields, rows, rowLines, odd, mostOdd);
    scanned.status = STATUSES[exports.status.value];
    scanned.end = exports.position.value - INPUT;
    const spanning = plan.doubtsQuotes ? exports.firstSpanning.value : 0;
    const rest = spanning > 0 && scanner.bytes(spanning, INPUT + scanner.length - spanning);
    if (rest && swallowsRows(rest, plan.delimiter, fields)) return { ...scanned, status: 'stray-quote' };
    scanned.batches.push(collect(plan, tables, isLast && scanned.end === scanner.length, blocks));
  }
  if (scanned.status === 'misfit') scanned.cells = scanner.record(scanned.end)!.cells.length;
  return scanned;
}

/** Cells of one field that the user should hear about, with the first of them. */
interface OddCellFinding {
  field: number;
  /** A word among numbers, a number such as (1,200) or $5, or a cell that spoils a vector column. */
  kind: 'stray' | 'styled' | 'signed' | 'flaw';
  count: number;
  row: number;
  text: string;
}

/** Settles the cells of numeric columns that the scanner could not. */
class OddCells {
  private readonly found = new Map<string, OddCellFinding>();

  constructor(
    private readonly plan: ScanPlan,
    private readonly numbers: Float64Array[],
  ) {}

  resolve(row: number, field: number, text: string): void {
    const [store, offset, width] = this.plan.fields.subarray(FIELD_WORDS * field);
    const at = row * this.plan.storeWidths[store] + offset;
    if (width > 0) return this.resolveVector(row, field, text, this.numbers[store].subarray(at, at + width));
    const value = cellNumber(text, this.plan);
    this.numbers[store][at] = value ?? NaN;
    if (value === undefined) this.note(field, 'stray', row, text);
    else if (!Number.isNaN(value) && plainNumber(text.trim(), this.plan.decimal) === undefined) {
      this.note(field, splitSign(text) ? 'signed' : 'styled', row, text);
    }
  }

  findings(): OddCellFinding[] {
    return [...this.found.values()];
  }

  private resolveVector(row: number, field: number, text: string, out: Float64Array): void {
    out.fill(NaN);
    const numbers = isMissing(text, this.plan) ? [] : cellVector(text);
    if (numbers?.length === out.length) out.set(numbers);
    else if (numbers?.length) this.note(field, 'flaw', row, raggedVector(numbers.length, out.length));
    else if (numbers) return;
    else if (isShortenedVector(text))
      this.note(field, 'flaw', row, 'the vector was saved with "..." for most of its numbers');
    else if (text.startsWith('[')) this.note(field, 'flaw', row, `${quoted(text)} is not a list of numbers`);
    else this.note(field, 'stray', row, text);
  }

  private note(field: number, kind: OddCellFinding['kind'], row: number, text: string): void {
    const known = this.found.get(kind + field);
    if (known) known.count++;
    else this.found.set(kind + field, { field, kind, count: 1, row, text: text.slice(0, 200) });
  }
}

export interface TextRange {
  descriptor: number;
  size: number;
  plan: ScanPlan;
  /** The records that start in this range of bytes are scanned, to their ends. */
  from: number;
  stop: number;
  /** Whether a record is known to start at `from`. */
  isAligned: boolean;
  spare?: SharedArrayBuffer;
}

export interface ScannedRange extends Scanned {
  /** Where the scan began. A guess that fell inside a quoted cell differs from where the last range ended. */
  start: number;
}

function afterLineEnd(bytes: Buffer): number {
  let at = 0;
  while (at < bytes.length && bytes[at] !== 10 && bytes[at] !== 13) at++;
  return at + (bytes[at] === 13 && bytes[at + 1] === 10 ? 2 : 1);
}

export function scanRange({ descriptor, size, plan, from, stop, isAligned, spare }: TextRange): ScannedRange {
  const blocks = new BlockMaker(spare);
  const first = isAligned ? from : from - 1;
  const range: ScannedRange = { batches: [], start: from, end: first, status: 'incomplete' };
  let seeking = !isAligned;
  for (let margin = 2 ** 16; range.status === 'incomplete'; margin *= 4, seeking = false) {
    const base = range.end;
    const end = Math.min(size, stop + margin, base + MAX_LINE_BYTES + 2);
    const bytes = tokenizer().input(end - base);
    readFully(descriptor, bytes, base);
    const skipped = seeking ? afterLineEnd(bytes) : 0;
    if (seeking) range.start = base + skipped;
    const scanned = scanInput(plan, skipped, stop - base, end === size, blocks);
    const batches = [...range.batches, ...scanned.batches];
    Object.assign(range, scanned, { batches, end: base + scanned.end });
    if (end - range.end > MAX_LINE_BYTES) break;
  }
  return range;
}

export const TEXT_ROUTINE: ThreadRoutine<TextRange, ScannedRange> = { name: 'scanRange', decode: scanRange };

export const RANGE_BYTES = 4 * 2 ** 20;

/** Scans text that comes in order, from its byte `start`. With `spare`, a part's numbers last until the next. */
export async function* scanStream(
  text: TextFile,
  plan: ScanPlan,
  start: number,
  spare?: SharedArrayBuffer,
): AsyncGenerator<Scanned & { fraction: number }> {
  let pieces: Buffer[] = [];
  let length = 0;
  let wanted = RANGE_BYTES;
  const scan = (isLast: boolean): Scanned & { fraction: number } => {
    const input = tokenizer().input(length);
    pieces.reduce((at, piece) => at + piece.copy(input, at), 0);
    const scanned = scanInput(plan, 0, length, isLast, new BlockMaker(spare));
    length -= scanned.end;
    pieces = [Buffer.from(tokenizer().bytes(INPUT + scanned.end, length))];
    wanted = Math.max(RANGE_BYTES, Math.min(2 * length, MAX_LINE_BYTES + 2));
    if (scanned.status === 'incomplete' && length <= MAX_LINE_BYTES) scanned.status = 'done';
    return { ...scanned, fraction: isLast ? 1 : Math.min(0.999, text.bytesRead / text.file.size) };
  };
  for await (const piece of text.stream()) {
    pieces.push(piece.subarray(start));
    length += Math.max(0, piece.length - start);
    start = Math.max(0, start - piece.length);
    if (length >= wanted) yield scan(false);
  }
  yield scan(true);
}
