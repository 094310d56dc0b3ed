import { isUtf8 } from 'node:buffer';
import { DataError } from '../../../errors';
import type { ReadOptions } from '../../../options';
import { checkColumnCount } from '../../columns/column';
import type { Notation } from '../../columns/notation';
import type { SourceFile } from '../../files/source-file';
import type { TableOutline } from '../../infer/header/outline';
import { findOutline } from '../../infer/header/outline';
import { withoutComments } from '../../infer/header/records';
import { MAX_LINE_BYTES } from '../../limits';
import type { DecimalFinding } from './decimal';
import { detectDecimal } from './decimal';
import { detectDelimiter } from './delimiter';
import { Head, tooLong } from './head';
import { TextFile } from './text-file';
import type { Delimiter } from './tokenizer';

/** All that the first bytes of a text file tell. */
export interface Sniffed extends TableOutline {
  text: TextFile;
  delimiter: Delimiter;
  decimal: DecimalFinding;
  notation: Notation;
  /** The byte and the line, from 0, at which the rows begin. */
  start: number;
  startLine: number;
  /** Whether the lines above the rows hold bytes that are not UTF-8. */
  hasLegacyHeader: boolean;
}

export function openQuote(path: string, line: number): DataError {
  return new DataError(
    `${path}, line ${line}: a quote opens here and is never closed. The file may be cut off.`,
  );
}

export async function sniff(file: SourceFile, options: ReadOptions): Promise<Sniffed> {
  const { path } = file;
  const text = await TextFile.open(file, options.encoding);
  for (let head = await Head.read(text, options.skipLines); ;) {
    const delimiter = options.delimiter ?? detectDelimiter(head);
    const { records, end, endLine } = head.records(delimiter);
    const isStuck = records.length < 4 && end < head.bytes.length;
    if (isStuck && head.isWhole) throw openQuote(path, endLine + 1);
    if (isStuck && head.bytes.length < 2 * MAX_LINE_BYTES) {
      // Line breaks within quotes made the head seem to hold more rows than it does.
      head = await Head.read(text, options.skipLines, 4 * head.bytes.length);
      continue;
    }
    if (isStuck && records.length < 2) throw tooLong(path, endLine + 1);
    if (records.length === 0) {
      throw new DataError(`${path} is empty${options.skipLines ? ' below the skipped lines' : ''}.`);
    }
    if (/^\s*(?:\[\s*)?\{\s*"/.test(head.text.slice(head.start, head.start + 100))) {
      throw new DataError(`${path} is JSON, which cannot be read. Save it as CSV or Parquet.`);
    }
    for (const { cells } of records) checkColumnCount(path, cells.length);
    const decimal = options.decimal
      ? { decimal: options.decimal, isCertain: true }
      : detectDecimal(path, withoutComments(records), delimiter);
    const notation = { decimal: decimal.decimal, missingValues: options.missingValues ?? [] };
    const outline = findOutline(path, records, options, notation);
    const { offset: start, line: startLine } = outline.body[0] ?? { offset: end, line: endLine };
    const hasLegacyHeader = !isUtf8(head.bytes.subarray(0, start));
    return { ...outline, text, delimiter, decimal, notation, start, startLine, hasLegacyHeader };
  }
}
