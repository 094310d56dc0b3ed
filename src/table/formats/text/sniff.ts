// All that the head of a text file tells: its dialect, its decimal mark, and where its rows begin.
import { isUtf8 } from 'node:buffer';
import { DataError } from '../../../contract/errors';
import { option } from '../../../contract/wording';
import { checkColumnCount } from '../../columns/column';
import { cellVector, type Notation } from '../../columns/notation';
import type { SourceFile } from '../../files/source-file';
import { MAX_FIELDS, MAX_LINE_BYTES } from '../../limits';
import { decodeCell } from '../../store/text-pack';
import { toolDialectOf } from '../../tools';
import type { ToolDialect } from '../../tools/tool';
import { detectDecimal, type DecimalFinding } from './decimal';
import { detectDelimiter, Head, isSpacedTable, tooLong } from './head';
import { annotationsAbove, findOutline, usualWidth, withoutComments } from './header';
import type { HeadRecord, TableOutline } from './header';
import { chooseSection, type ChosenSection } from './sections';
import { TextFile, unquotedLine, type TextOptions } from './text-file';
import { swallowsRows, type Delimiter } from './tokenizer';

export interface Sniffed extends TableOutline {
  text: TextFile;
  /** Those that were given, and for the rest those of a known tool. */
  options: TextOptions;
  tool?: ToolDialect;
  section?: ChosenSection;
  delimiter: Delimiter;
  hasQuotes: boolean;
  decimal: DecimalFinding;
  notation: Notation;
  /** The byte and the line, from 0, at which the rows begin. */
  start: number;
  startLine: number;
  /** Whether the lines above the rows hold bytes that are not UTF-8. */
  hasLegacyHeader: boolean;
}

/** From this many fields on, the first look may end among the lines that describe the samples. */
const WIDE = 1000;

export function openQuote(path: string, line: number): DataError {
  return new DataError(
    `${path}, line ${line}: a quote opens here and is never closed. The file may be cut off. ` +
      `If quotes are ordinary characters in it, set ${option('quotes', 'none')}.`,
  );
}

/** The head with or without quoting, whichever keeps its rows apart. */
function settleQuotes(head: Head, { quotes, delimiter: given }: TextOptions): Head {
  if (quotes === 'double' || (!quotes && !head.text.includes('"'))) return head;
  const plain = head.withoutQuotes();
  if (quotes === 'none') return plain;
  const { spanning } = head.records(given ?? detectDelimiter(head));
  if (spanning === undefined) return head;
  const delimiter = given ?? detectDelimiter(plain);
  const records = withoutComments(plain.records(delimiter).records);
  const fields = usualWidth(records.filter(({ cells }) => !cells.some((cell) => cell.includes('"'))));
  // Where the head merely ends within a record, no quote is to blame.
  const [line] = head.text.slice(spanning).split(/[\r\n]/, 1);
  const isOpen = line.split('"').length % 2 === 0;
  return isOpen && swallowsRows(head.bytes.subarray(spanning), delimiter, fields) ? plain : head;
}

function lacksNumbers(records: HeadRecord[]): boolean {
  const wordy = records.slice(-12).filter(({ cells }) => /^[^\d+-.]/.test(cells.at(-2) ?? ''));
  return records.length < 60 && usualWidth(records) > WIDE && wordy.length > Math.min(12, records.length) / 3;
}

/** A head that holds some whole rows. */
async function readRows(text: TextFile, first: Head, options: TextOptions): Promise<[Head, Delimiter]> {
  const { path } = text.file;
  for (let head = first; ; head = await Head.read(text, options.skipLines, 4 * head.bytes.length)) {
    head = settleQuotes(head, options);
    const delimiter = options.delimiter ?? detectDelimiter(head);
    const { records, end, endLine } = head.records(delimiter);
    // Line breaks within quotes can make the head seem to hold more rows than it does.
    const isStuck = records.length < 4 && end < head.bytes.length;
    if (isStuck && head.isWhole) throw openQuote(path, endLine + 1);
    const mayGrow = !head.isWhole && head.bytes.length < 2 * MAX_LINE_BYTES;
    if (mayGrow && (isStuck || lacksNumbers(records))) continue;
    if (isStuck && records.length < 2) throw tooLong(path, endLine + 1);
    if (records.length === 0) {
      throw new DataError(`${path} is empty${options.skipLines ? ' below the skipped lines' : ''}.`);
    }
    if (/^\s*(?:\[\s*)?\{\s*"/.test(head.text.slice(head.start, head.start + 100))) {
      throw new DataError(`${path} is JSON. Give it the ending .json.`);
    }
    for (const { cells } of records) checkColumnCount(path, cells.length, 'columns', MAX_FIELDS);
    return [head, delimiter];
  }
}

/** Whether each line is one cell in quotes that holds a row of the table, and no vector or sentence. */
function isQuotedWhole({ text, start }: Head): boolean {
  if (text[start] !== '"') return false;
  const lines = text
    .slice(start)
    .split(/[\r\n]+/, 20)
    .slice(0, -1)
    .map(unquotedLine);
  const rows = lines.filter((line) => line !== undefined);
  if (rows.length < Math.max(2, lines.length) || rows.every((line) => cellVector(line))) return false;
  return [',', ';', '\t'].some((delimiter) => {
    const cells = rows.map((line) => line.replace(/"[^"]*"/g, '').split(delimiter));
    const hasNumbers = cells.at(-1)!.some((cell) => /^-?\d[\d.,]*$/.test(cell));
    return (
      hasNumbers &&
      cells.every(({ length }) => length > 2 && length >= cells[0].length && length <= cells[0].length + 1)
    );
  });
}

export async function sniff(file: SourceFile, given: TextOptions): Promise<Sniffed> {
  const { path } = file;
  const stored = await TextFile.open(file, given.encoding);
  const storedTop = await Head.read(stored);
  const whole = given.quotes !== 'none' && isQuotedWhole(storedTop) ? stored.unquoted() : stored;
  const top = whole === stored ? storedTop : await Head.read(whole);
  const tool = toolDialectOf(top.text.slice(top.start), path);
  const stated = Object.entries(given).filter(([, value]) => value !== undefined);
  const options = { ...tool?.options, ...Object.fromEntries(stated) } as TextOptions;
  const section = tool?.sections && (await chooseSection(whole, tool.sections, options));
  const text = section?.text ?? whole;
  const first = section || options.skipLines ? await Head.read(text, options.skipLines) : top;
  const [head, delimiter] = await readRows(text, first, options);
  const split = head.records(delimiter);
  const mark = tool?.commentMark;
  const records = mark ? split.records.filter(({ cells }) => !cells[0].startsWith(mark)) : split.records;
  if (records.length === 0) throw new DataError(`${path} is empty below the skipped lines.`);
  const decimal = options.decimal
    ? { decimal: options.decimal, isCertain: true }
    : detectDecimal(path, withoutComments(records), delimiter);
  const notation = { decimal: decimal.decimal, missingValues: options.missingValues ?? [] };
  const outline = findOutline(path, records, { ...options, annotationRows: tool?.annotationRows }, notation);
  if (outline.firstLine > 0 && outline.names[0] !== undefined) {
    const above = annotationsAbove(top.records(delimiter).records, outline.firstLine, outline.names.length);
    outline.annotations.unshift(...(tool?.tidyAnnotations?.(above) ?? above));
  }
  if (whole !== stored) outline.notes.unshift('Each whole line is in quotes, which were taken off.');
  const { offset: start, line } = outline.body[0] ?? { offset: split.end, line: split.endLine };
  return {
    ...outline,
    text,
    options,
    tool,
    section,
    delimiter,
    decimal,
    notation,
    start,
    hasQuotes: head.hasQuotes,
    startLine: line + (section?.lineOffset ?? 0),
    hasLegacyHeader: !isUtf8(head.bytes.subarray(0, start)),
  };
}

/** The lines of a file of one column. Each is a label, even a blank one or a lone quote. */
export async function readLabelLines(file: SourceFile): Promise<string[] | undefined> {
  const text = await TextFile.open(file);
  const head = await Head.read(text);
  if (isQuotedWhole(head)) return undefined;
  const delimiter = detectDelimiter(head);
  const records = withoutComments(head.records(delimiter).records);
  const isTabbed = /\.(?:tsv|tab)(?:\.gz)?$/i.test(file.path);
  // Labels such as "class 1" or "Smith, J" have separators too, but then under a name that has none.
  const isEven = records.every(({ cells }) => cells.length === records[0].cells.length);
  const isTable =
    delimiter === 'tab' || (delimiter === 'space' ? isEven && usualWidth(records) > 2 : !isTabbed || isEven);
  if ((isTable && usualWidth(records) > 1) || (delimiter !== 'tab' && isSpacedTable(head))) return undefined;
  let { bytes } = await text.head(file.size * 1000);
  if (!isUtf8(bytes)) {
    await text.guessEncoding();
    ({ bytes } = await text.head(file.size * 1000));
  }
  const lines = decodeCell(bytes.subarray(head.start))
    .split(/\r\n?|\n/)
    .map((line) => (/^".*"$/.test(line) && !isTabbed ? line.slice(1, -1).replaceAll('""', '"') : line));
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
}
