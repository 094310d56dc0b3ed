// The short way to a reader, for a format that can give its rows as batches of typed columns.
import { DataError } from '../../contract/errors';
import type { FormatName } from '../../contract/formats';
import type { ReadOptions } from '../../contract/options';
import type { Warning } from '../../contract/summary';
import { counted, option, quoted } from '../../contract/wording';
import { checkColumnCount, matchColumns, type Column } from '../columns/column';
import type { Notation } from '../columns/notation';
import type { SourceFile } from '../files/source-file';
import type { Place } from '../scan';
import { lastAtOrBefore } from '../store/sorted-rows';
import { BatchSink } from './batch-sink';
import type { Contents, Decoder } from './contents';
import type { Misread, TableReader } from './format';
import type { Reading } from './reading';

/**
 * Takes care of shards, stores, markers of missing values, samples, progress and cancelling. `open` decodes the first
 * file that has rows, for its columns, and keeps its contents. `scan` drains those and each later file's in turn,
 * closing each as it ends, and `close` lets go of the first's if no scan came.
 */
export class BatchReader implements TableReader {
  readonly isTyped = true;
  /** The shards and, once they are scanned, their companions. */
  readonly files: SourceFile[];
  readonly columns: Readonly<Column>[];
  readonly notes: string[];
  readonly warnings: Warning[];
  readonly notation: Notation;
  readonly dialect: Partial<ReadOptions>;
  readonly content: TableReader['content'];
  readonly samplesIn: TableReader['samplesIn'];
  readonly genes: TableReader['genes'];
  readonly choices: TableReader['choices'];
  readonly chosenOptions: TableReader['chosenOptions'];
  private readonly starts: { firstRow: number; path: string }[] = [];
  /** The columns as the first file stated them. The table's own may since have been judged otherwise. */
  private readonly stated: Map<Column, Column>;

  private constructor(
    readonly format: FormatName,
    private readonly shards: SourceFile[],
    { missingValues, part: wanted }: ReadOptions,
    private readonly decode: Decoder,
    private readonly firstFile: SourceFile,
    private first: Contents | undefined,
  ) {
    const { columns, part, notes = [], warnings = [], content, samplesIn, choices, chosenOptions } = first!;
    this.files = [...shards];
    this.genes = shards.length === 1 ? first!.genes : undefined;
    this.stated = new Map(columns.map((column) => [{ ...column }, column]));
    this.columns = [...this.stated.keys()];
    [this.notes, this.warnings, this.content, this.samplesIn] = [notes, warnings, content, samplesIn];
    [this.choices, this.chosenOptions] = [choices, chosenOptions];
    this.notation = { decimal: 'point', missingValues: missingValues ?? [] };
    this.dialect = { ...(part !== undefined && { part }), ...(missingValues && { missingValues }) };
    if (wanted !== undefined && part === undefined)
      warnings.push({ message: `${shards[0].path} holds one table, so ${option('part')} was not used.` });
  }

  static async open(
    format: FormatName,
    files: SourceFile[],
    options: ReadOptions,
    decode: Decoder,
  ): Promise<BatchReader> {
    for (const file of files) {
      const contents = await file.whileOpen(() => decode(file, options.part));
      let reader: BatchReader | undefined;
      try {
        checkColumnCount(file.path, contents.columns.length);
        for (const { width } of contents.columns) checkColumnCount(file.path, width, 'numbers in a vector');
        if (contents.columns.length > 0)
          return (reader = new BatchReader(format, files, options, decode, file, contents));
      } finally {
        if (!reader) contents.close?.();
      }
    }
    throw new DataError(`${files[0].path} has no rows.`);
  }

  place(row: number): Place {
    const { firstRow, path } = this.starts[lastAtOrBefore(this.starts, row)];
    return { path, row: row - firstRow + 1 };
  }

  async scan(reading: Reading): Promise<Misread | undefined> {
    let isOutdated = false;
    for (const file of this.shards.slice(this.shards.indexOf(this.firstFile))) {
      if (reading.isSatisfied) break;
      await file.whileOpen(async () => {
        const contents = this.first ?? (await this.decode(file, this.dialect.part));
        this.first = undefined;
        try {
          if (contents.columns.length > 0) await this.scanShard(file, contents, reading);
          this.files.push(...(contents.companions ?? []));
          isOutdated ||= !!contents.isOutdated?.();
        } finally {
          contents.close?.();
        }
      });
    }
    return isOutdated ? { betterOptions: {} } : undefined;
  }

  async close(): Promise<void> {
    this.first?.close?.();
    this.first = undefined;
  }

  private async scanShard(file: SourceFile, contents: Contents, reading: Reading): Promise<void> {
    const sink = new BatchSink(
      file.path,
      this.match(file, contents.columns, reading),
      reading,
      this.notation,
    );
    this.starts.push({ firstRow: reading.stores.seenRows, path: file.path });
    for await (const batch of contents.batches(sink)) {
      if (batch.rows > 0) {
        reading.expect(file, batch.fraction, batch.rows);
        sink.append(batch);
      }
      await reading.advance();
      if (reading.isSatisfied) break;
    }
  }

  /** The table's columns in this file's order. */
  private match({ path }: SourceFile, own: Column[], reading: Reading): Column[] {
    const names = own.map(({ name }) => name);
    const columns = matchColumns(this.columns, names, this.firstFile.path, path);
    columns.forEach((column, i) => {
      const { kind, width, sqlType } = this.stated.get(column)!;
      if (own[i].isAllNull || !(column.numbers || column.texts)) return;
      // No one type is sure to hold the values of both, so they are saved as a text file's would be.
      if (sqlType !== own[i].sqlType) reading.findings(column).sqlType = undefined;
      if (kind === own[i].kind && width === own[i].width) return;
      const expected =
        kind === 'vector' ? `vectors of ${counted(width, 'number')}` : kind === 'number' ? 'numbers' : 'text';
      throw new DataError(
        `${path}: the column ${quoted(column.name)} should hold ${expected}, but does not.`,
      );
    });
    return columns;
  }
}
