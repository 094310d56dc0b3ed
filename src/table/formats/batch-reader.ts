// The short way to a reader, for a format that can give its rows as batches of typed columns.
import { DataError } from '../../errors';
import type { FormatName } from '../../file-formats';
import type { ReadOptions } from '../../options';
import type { Warning } from '../../summary';
import { counted, quoted } from '../../wording';
import { numberText } from '../columns/cells-of';
import type { Column } from '../columns/column';
import { checkColumnCount, matchColumns } from '../columns/column';
import type { ColumnStores } from '../columns/column-stores';
import type { Notation } from '../columns/notation';
import { blankOut, missingNumbers } from '../columns/notation';
import type { Place } from '../columns/table-origin';
import type { SourceFile } from '../files/source-file';
import type { BlockValues } from '../store/blocks';
import { lastAtOrBefore } from '../store/sorted-rows';
import type { Cells } from '../store/text-pack';
import { packTexts } from '../store/text-pack';
import type { ScanFindings, TableReader } from './format';
import type { Reading } from './reading';

export interface ColumnBatch {
  rows: number;
  /** One entry per column: numbers with NaN for a missing one (row-major for a vector), or text. */
  values: (BlockValues | Cells)[];
  /** The share of the file that is read with this batch. */
  fraction: number;
}

/** Each function is called while its file is open. */
export interface BatchDecoder {
  /** Names must be unique: see `uniqueNames`. */
  describe(file: SourceFile): Promise<Column[]>;
  /** A batch is copied before the next is asked for, so its arrays may be used again. See `batchRows`. */
  batches(file: SourceFile): AsyncIterable<ColumnBatch> | Iterable<ColumnBatch>;
}

/** Takes care of shards, stores, markers of missing values, samples, progress and cancelling. */
export class BatchReader implements TableReader {
  readonly isTyped = true;
  readonly notes: string[] = [];
  readonly warnings: Warning[] = [];
  readonly notation: Notation;
  readonly dialect: Partial<ReadOptions>;
  private readonly starts: { firstRow: number; path: string }[] = [];

  private constructor(
    readonly format: FormatName,
    readonly files: SourceFile[],
    { missingValues }: ReadOptions,
    private readonly decoder: BatchDecoder,
    readonly columns: Readonly<Column>[],
  ) {
    this.notation = { decimal: 'point', missingValues: missingValues ?? [] };
    this.dialect = missingValues ? { missingValues } : {};
  }

  static async open(
    format: FormatName,
    files: SourceFile[],
    options: ReadOptions,
    decoder: BatchDecoder,
  ): Promise<BatchReader> {
    const columns = await files[0].whileOpen(() => decoder.describe(files[0]));
    checkColumnCount(files[0].path, columns.length);
    for (const { width } of columns) checkColumnCount(files[0].path, width, 'numbers in a vector');
    return new BatchReader(
      format,
      files,
      options,
      decoder,
      columns.map((column) => ({ ...column })),
    );
  }

  place(row: number): Place {
    const { firstRow, path } = this.starts[lastAtOrBefore(this.starts, row)];
    return { path, row: row - firstRow + 1 };
  }

  async scan(reading: Reading): Promise<ScanFindings> {
    for (const file of this.files) {
      if (reading.isSatisfied) break;
      await file.whileOpen(async () => {
        const columns = this.match(file, await this.decoder.describe(file));
        this.starts.push({ firstRow: reading.stores.seenRows, path: file.path });
        for await (const batch of this.decoder.batches(file)) {
          reading.expect(file, batch.fraction, batch.rows);
          this.append(batch, columns, reading.stores);
          await reading.advance();
          if (reading.isSatisfied) break;
        }
      });
    }
    return { columns: new Map() };
  }

  /** The table's columns in this file's order. */
  private match({ path }: SourceFile, own: Column[]): Column[] {
    const columns = matchColumns(
      this.columns,
      own.map(({ name }) => name),
      this.files[0].path,
      path,
    );
    const misfit = columns.find(
      ({ kind, width, numbers, texts }, i) =>
        (numbers || texts) && (kind !== own[i].kind || width !== own[i].width),
    );
    if (!misfit) return columns;
    const expected =
      misfit.kind === 'vector'
        ? `vectors of ${counted(misfit.width, 'number')}`
        : misfit.kind === 'number'
          ? 'numbers'
          : 'text';
    throw new DataError(`${path}: the column ${quoted(misfit.name)} should hold ${expected}, but does not.`);
  }

  private append({ rows, values }: ColumnBatch, columns: Column[], stores: ColumnStores): void {
    const blocks = new Map(stores.numberStores.map((store) => [store, new Float64Array(rows * store.width)]));
    const cells = new Array<Cells>(stores.texts.columns);
    columns.forEach((column, i) => {
      const { numbers, texts, width } = column;
      const own = values[i];
      if (texts)
        cells[texts.index] = Array.isArray(own) ? own : Array.from(own, (value) => numberText(value, column));
      if (!numbers || Array.isArray(own)) return;
      const block = blocks.get(numbers.store)!;
      for (let row = 0, at = numbers.offset; row < rows; row++, at += numbers.store.width) {
        for (let element = 0; element < width; element++) block[at + element] = own[row * width + element];
      }
    });
    for (const [store, block] of blocks) {
      blankOut(block, missingNumbers(this.notation));
      store.append(block);
    }
    stores.texts.append(packTexts(cells), rows);
  }
}
