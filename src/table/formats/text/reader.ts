import { DataError } from '../../../contract/errors';
import type { ReadOptions } from '../../../contract/options';
import type { Choice, Warning } from '../../../contract/summary';
import { counted, grouped, option, quoted } from '../../../contract/wording';
import { matchColumns, uniqueNames, type Column } from '../../columns/column';
import { profileColumns, signsAmong } from '../../columns/first-cells';
import { cellNumber, plainNumber, type Notation } from '../../columns/notation';
import type { SourceFile } from '../../files/source-file';
import type { Annotation, Place } from '../../scan';
import { lastAtOrBefore } from '../../store/sorted-rows';
import { SpooledBytes, type Spool } from '../../store/spool';
import { LEGACY_ENCODING } from '../../store/text-pack';
import { applyRoles } from '../../tools';
import type { ToolFacts } from '../../tools/tool';
import type { Misread, TableReader } from '../format';
import type { Reading } from '../reading';
import { tooLong } from './head';
import { scanPlan, type ScanPlan } from './scan-plan';
import { RANGE_BYTES, scanRange, scanStream, TEXT_ROUTINE } from './scan-range';
import type { Scanned, TextBatch, TextRange } from './scan-range';
import { openQuote, sniff, type Sniffed } from './sniff';
import { countSummaries, TAIL_ROWS } from './summaries';
import { guessedEncoding, TextFile, type TextOptions } from './text-file';
import { releaseTokenizer } from './tokenizer';

function faultOf(scanned: Scanned, path: string, line: number, fields: number): DataError | undefined {
  const { status, cells } = scanned;
  if (status === 'open-quote') return openQuote(path, line);
  if (status === 'incomplete') return tooLong(path, line);
  if (status !== 'misfit') return undefined;
  const hint = cells! < fields ? 'The file may be cut off, or' : 'A cell may lack its quotes, or';
  return new DataError(
    `${path}, line ${line} has ${counted(cells!, 'field')}, but the table has ${grouped(fields)}. ` +
      `${hint} ${option('delimiter')} or ${option('skipLines')} may need to be set.`,
  );
}

/**
 * One or more text files with the same columns. `open` works out the dialect and the columns from the first file's
 * head. `scan` then reads all rows once, and ends early with better options where a later row shows the dialect wrong.
 * From then on the reader only tells where its rows lie.
 */
export class TextReader implements TableReader {
  readonly format = 'text';
  readonly isTyped = false;
  readonly columns: Readonly<Column>[];
  readonly notation: Notation;
  readonly notes: string[];
  readonly warnings: Warning[];
  readonly annotations: Annotation[];
  readonly choices?: Choice[];
  readonly writer?: string;
  readonly content: ToolFacts['content'];
  readonly samplesIn: ToolFacts['samplesIn'];
  private readonly skipped = { blankLines: 0, commentLines: 0 };
  private readonly lines = new LineIndex();
  private legacy: Place | undefined;
  private styled: { row: number; text: string } | undefined;

  private constructor(
    readonly files: SourceFile[],
    private readonly options: TextOptions,
    private readonly first: Sniffed,
  ) {
    const { names, body, notation, decimal, tool, section, text } = first;
    const rows = body.filter((record) => !record.isComment || record.cells.length >= names.length);
    this.notation = notation;
    this.notes = [...first.notes];
    this.warnings = [...first.warnings, ...(decimal.warning ? [decimal.warning] : [])];
    const summaries =
      first.options.totalsRow === false || rows.length < 2 ? 0 : countSummaries(rows.slice(-TAIL_ROWS));
    const cells = rows.slice(0, rows.length - summaries).map((record) => record.cells);
    this.columns = profileColumns(files[0].path, uniqueNames(names, this.notes), cells, notation);
    this.annotations = first.annotations;
    this.choices = section?.choice && [section.choice];
    if (tool?.facts) applyRoles(tool.facts, this.columns);
    ({ writer: this.writer, content: this.content, samplesIn: this.samplesIn } = tool?.facts ?? {});
    if (!first.hasQuotes && !tool) this.notes.push('Quotes are read as ordinary characters.');
    if (text.isGuessed) this.warnings.push(guessedEncoding(files[0].path, text.encoding));
  }

  static async open(files: SourceFile[], options: TextOptions): Promise<TextReader> {
    return new TextReader(files, options, await files[0].whileOpen(() => sniff(files[0], options)));
  }

  get dialect(): Partial<ReadOptions> {
    const { delimiter, text, names, firstLine, hasQuotes, section } = this.first;
    const { decimal, missingValues } = this.notation;
    return {
      delimiter,
      decimal,
      encoding: text.encoding,
      header: names[0] === undefined ? 'no' : 'yes',
      skipLines: firstLine,
      ...(!hasQuotes && { quotes: 'none' }),
      ...(section && { part: section.part }),
      ...(missingValues.length > 0 && { missingValues }),
    };
  }

  place(row: number): Place {
    return this.lines.place(row);
  }

  async scan(reading: Reading): Promise<Misread | undefined> {
    try {
      for (const file of this.files) {
        if (reading.isSatisfied) break;
        const misread = await file.whileOpen(() => this.scanShard(file, reading));
        if (misread) return misread;
      }
    } finally {
      releaseTokenizer();
    }
    const { blankLines, commentLines } = this.skipped;
    if (blankLines > 0) this.notes.push(`Skipped ${counted(blankLines, 'empty line')}.`);
    if (commentLines > 0) this.notes.push(`Skipped ${counted(commentLines, 'comment line')}.`);
    this.remarkOnSpelling();
    return this.checkDecimal(reading);
  }

  /** Whole numbers in the head say nothing of the decimal mark, and a later cell may show the guess wrong. */
  private checkDecimal({ found }: Reading): Misread | undefined {
    if (this.first.decimal.isCertain || this.first.delimiter === 'comma') return undefined;
    const decimal = this.notation.decimal === 'point' ? 'comma' : 'point';
    const words = [...found.values()].flatMap(({ strays }) => strays?.text ?? []);
    const isOther = words.some((word) => plainNumber(word, decimal) !== undefined);
    return isOther ? { betterOptions: { decimal } } : undefined;
  }

  private async scanShard(file: SourceFile, reading: Reading): Promise<Misread | undefined> {
    const { delimiter, decimal, header, part } = this.dialect;
    const isFirst = file === this.files[0];
    const shard = isFirst
      ? this.first
      : await sniff(file, { ...this.options, delimiter, decimal, header, part });
    const names = uniqueNames(shard.names);
    const columns = isFirst ? this.columns : matchColumns(this.columns, names, this.files[0].path, file.path);
    if (!isFirst) this.warnings.push(...shard.warnings);
    if (shard.hasLegacyHeader) this.legacy ??= { path: file.path, line: shard.firstLine + 1 };
    let line = shard.startLine + 1;
    let isJudged = this.options.encoding !== undefined || this.legacy !== undefined;
    let misread: Misread | undefined;
    const receive: Receiver = async (scanned, fraction) => {
      if (scanned.status === 'stray-quote') {
        misread = { betterOptions: { quotes: 'none' } };
        return false;
      }
      const rows = scanned.batches.reduce((sum, batch) => sum + batch.rows, 0);
      reading.expect(file, fraction, rows);
      for (const batch of scanned.batches) {
        this.take(batch, columns, file.path, line, reading);
        line += batch.lines;
      }
      if (this.legacy && !isJudged) {
        isJudged = true;
        if ((misread = await this.checkEncoding(file))) return false;
      }
      const fault = faultOf(scanned, file.path, line, columns.length);
      if (fault) throw fault;
      await reading.advance();
      return true;
    };
    const plan = scanPlan(shard, columns, reading.stores);
    if (shard.text.isSeekable) await scanSeekable(shard.text, plan, shard.start, reading, receive);
    else
      for await (const scanned of scanStream(shard.text, plan, shard.start))
        if (!(await receive(scanned, scanned.fraction))) break;
    return misread;
  }

  /** The first text that is not UTF-8 may lie far down. */
  private async checkEncoding(file: SourceFile): Promise<Misread | undefined> {
    const text = await TextFile.open(file, 'utf-8');
    await text.guessEncoding();
    if (!text.isGuessed) return undefined;
    return { betterOptions: { encoding: text.encoding }, warning: guessedEncoding(file.path, text.encoding) };
  }

  private take(batch: TextBatch, columns: Column[], path: string, line: number, reading: Reading): void {
    const { stores, request } = reading;
    this.skipped.blankLines += batch.blankLines;
    this.skipped.commentLines += batch.commentLines;
    const firstRow = this.lines.rows;
    this.lines.append(path, line, batch.rows, batch.rowLines, request.spool);
    batch.numbers.forEach((values, i) => stores.numberStores[i].append(values));
    stores.texts.append(batch.texts, batch.rows);
    for (const { field, kind, count, text, row: rowInBatch } of batch.findings) {
      const row = firstRow + rowInBatch;
      const found = reading.findings(columns[field]);
      if (kind === 'styled') this.styled ??= { row, text };
      else if (kind === 'signed') found.signed ??= columns[field].signed ?? signsAmong([text]);
      else if (kind === 'flaw') found.flaw ??= { row, text };
      else (found.strays ??= { count: 0, row, text }).count += count;
    }
    if (batch.legacyRow !== undefined) this.legacy ??= this.place(firstRow + batch.legacyRow);
    const [from, ...rest] = batch.summaryLines.map((own) => line + own);
    if (from === undefined) return;
    const message =
      rest.length === 0
        ? `${path}, line ${from} is a row of totals, another summary or a note, and was left out.`
        : `${path}, lines ${from} to ${rest.at(-1)} summarize the table, and were left out.`;
    const fix = { title: rest.length === 0 ? 'Keep it' : 'Keep them', options: { totalsRow: false } };
    if (this.options.totalsRow) this.notes.push(message);
    else this.warnings.push({ message, fix });
  }

  private remarkOnSpelling(): void {
    if (this.styled) {
      const { path, line } = this.place(this.styled.row);
      const { text } = this.styled;
      const reading = `${quoted(text)} was read as ${cellNumber(text, this.notation)}`;
      if (this.first.decimal.isCertain || this.first.decimal.warning)
        this.notes.push(`On line ${line}, ${reading}.`);
      else
        this.warnings.push({
          message: `${path}, line ${line}: ${reading}. If that is wrong, set ${option('decimal')}.`,
        });
    }
    if (!this.legacy) return;
    this.warnings.push({
      message:
        `${this.legacy.path}, line ${this.legacy.line} is not UTF-8, so such text was read as ${LEGACY_ENCODING}. ` +
        `If names or labels look wrong, set ${option('encoding')}, for example to windows-1251, gbk or shift_jis.`,
    });
  }
}

/** Takes each part of the file in order, with the share of the file that is done. False ends the scan. */
type Receiver = (scanned: Scanned, fraction: number) => Promise<boolean>;

/** From the byte `start` of the text, on several threads. */
async function scanSeekable(
  { file }: TextFile,
  plan: ScanPlan,
  start: number,
  reading: Reading,
  receive: Receiver,
): Promise<void> {
  const { descriptor, size } = file;
  const parts: TextRange[] = [];
  for (let from = start; from < size; from += RANGE_BYTES) {
    const stop = Math.min(size, from + RANGE_BYTES);
    parts.push({ descriptor, size, plan, from, stop, isAligned: from === start });
  }
  let position = start;
  const spareBytes = 4 * RANGE_BYTES;
  await reading.threads.inOrder(TEXT_ROUTINE, parts, spareBytes, async (guess, part) => {
    if (position >= part.stop) return;
    const range = guess.start === position ? guess : scanRange({ ...part, from: position, isAligned: true });
    position = range.end;
    return receive(range, position / size);
  });
}

/** The line of every row. Stretches with one row to a line, which are the rule, take no room. */
class LineIndex {
  private readonly stretches: { firstRow: number; path: string; line: number; rowLines?: SpooledBytes }[] =
    [];
  rows = 0;

  append(path: string, line: number, rows: number, rowLines: Int32Array | undefined, spool: Spool): void {
    if (rows === 0) return;
    const spooled = rowLines && new SpooledBytes(spool, rowLines);
    this.stretches.push({ firstRow: this.rows, path, line, rowLines: spooled });
    this.rows += rows;
  }

  place(row: number): Place {
    const { firstRow, path, line, rowLines } = this.stretches[lastAtOrBefore(this.stretches, row)];
    return { path, line: line + (rowLines ? rowLines.integers(row - firstRow, 1)[0] : row - firstRow) };
  }
}
