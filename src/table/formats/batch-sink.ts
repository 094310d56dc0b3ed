import { tmpdir } from 'node:os';
import { DataError } from '../../contract/errors';
import { counted, grouped, quoted } from '../../contract/wording';
import { batchRows, numberText } from '../columns/cells';
import { raggedVector, type Column } from '../columns/column';
import { blankOut, cellNumber, cellVector, isMissing, missingNumbers } from '../columns/notation';
import type { Notation } from '../columns/notation';
import { BLOCK_TYPES, BlockMaker, sharedValues, type BlockType, type BlockValues } from '../store/blocks';
import type { NumberStore } from '../store/number-store';
import { freeTemporaryBytes } from '../store/temporary-file';
import { packTexts, type Cells } from '../store/text-pack';
import type { BatchRequest, ColumnBatch } from './contents';
import type { Reading } from './reading';

/** Where a column's numbers lie in a batch. */
interface Strided {
  values: BlockValues;
  first: number;
  step: number;
}

/** Puts one file's batches into the stores. */
export class BatchSink implements BatchRequest {
  /** The indices of each store's columns, in the store's order. */
  private readonly members = new Map<NumberStore, number[]>();
  private readonly asText: number[];
  private readonly markers: number[];
  /** Of the next batch. */
  private firstRow: number;
  private spare: SharedArrayBuffer | undefined;

  /** `columns` are the table's, in this file's order. */
  constructor(
    private readonly path: string,
    private readonly columns: Column[],
    private readonly reading: Reading,
    private readonly notation: Notation,
  ) {
    this.markers = missingNumbers(notation);
    this.firstRow = reading.stores.seenRows;
    this.asText = [...columns.keys()].filter((index) => columns[index].texts);
    for (const store of reading.stores.numberStores) this.members.set(store, []);
    columns.forEach(({ numbers }, i) => numbers && (this.members.get(numbers.store)![numbers.offset] = i));
  }

  isWanted(column: number): boolean {
    return !!(this.columns[column].numbers ?? this.columns[column].texts);
  }

  takesSparse(first: number): boolean {
    const rest = this.columns.slice(first);
    const store = rest[0].numbers?.store;
    return (
      !!store?.takesSparse &&
      this.markers.length === 0 &&
      this.members.get(store)!.length === rest.length &&
      rest.every(({ numbers, texts }, i) => numbers?.store === store && numbers.offset === i && !texts)
    );
  }

  /** A block that stays in memory is made in its final place. The others share one buffer. */
  makeBlock(type: BlockType, length: number): BlockValues {
    const bytes = length * BLOCK_TYPES[type].BYTES_PER_ELEMENT;
    const { spool, keepRows } = this.reading.request;
    const last = this.columns.at(-1)!.numbers?.store;
    const mayStay = !keepRows && this.markers.length === 0 && last && length % last.width === 0;
    if (mayStay && spool.hasRoom(bytes)) return sharedValues(type, length);
    if (!this.spare || this.spare.byteLength <= bytes) this.spare = new SharedArrayBuffer(bytes + 8);
    Buffer.from(this.spare, 0, bytes).fill(0);
    return new BlockMaker(this.spare).make(type, length);
  }

  checkRoom(rows: number, rowBytes: number): void {
    const { spool, keepRows } = this.reading.request;
    const bytes = (keepRows?.length ?? rows) * rowBytes;
    const free = spool.hasRoom(bytes) ? Infinity : freeTemporaryBytes();
    if (spool.hasRoom(bytes - free)) return;
    throw new DataError(
      `${this.path} has ${counted(rows, 'row')}, which take at least ${grouped(Math.ceil(bytes / 2 ** 30))} GB once ` +
        `read, but ${tmpdir()} has ${grouped(Math.floor(free / 2 ** 30))} GB free. ` +
        'Read a smaller part, or set TMPDIR (TEMP on Windows) to another disk.',
    );
  }

  vectors(index: number, lists: (ArrayLike<number> | string | null)[]): Float64Array {
    const column = this.columns[index];
    const { width } = column;
    const out = new Float64Array(lists.length * width).fill(NaN);
    lists.forEach((list, i) => {
      if (list === null || (typeof list === 'string' && isMissing(list, this.notation))) return;
      const vector = typeof list === 'string' ? cellVector(list) : list;
      if (vector?.length === width) return out.set(vector, i * width);
      if (vector?.length === 0) return;
      const text = vector ? raggedVector(vector.length, width) : `${quoted(list as string)} is not a vector`;
      this.reading.findings(column).flaw ??= { row: this.firstRow + i, text };
    });
    return out;
  }

  append(batch: ColumnBatch): void {
    for (const [store, members] of this.members) {
      if (batch.sparse && members[0] === batch.values.length) {
        store.appendSparse(batch.sparse);
        continue;
      }
      let block = this.asItIs(batch, members) ?? this.gathered(batch, store, members);
      if (this.markers.length > 0) blankOut((block = new Float64Array(block)), this.markers);
      store.append(block);
    }
    this.appendTexts(batch);
    this.firstRow += batch.rows;
  }

  /** The store's rows, if the batch has them in one piece. */
  private asItIs({ values, matrix }: ColumnBatch, members: number[]): BlockValues | undefined {
    const only = members.length === 1 ? values[members[0]] : undefined;
    if (only) return Array.isArray(only) ? undefined : only;
    const isMatrix =
      members.length === this.columns.length - values.length &&
      members.every((index, i) => index === values.length + i);
    return isMatrix ? matrix : undefined;
  }

  private gathered(batch: ColumnBatch, store: NumberStore, members: number[]): Float64Array {
    const block = new Float64Array(batch.rows * store.width);
    members.forEach((index, offset) => {
      const { width } = this.columns[index];
      const own = batch.values[index];
      const { values, first, step } = Array.isArray(own)
        ? { values: this.parsed(index, own), first: 0, step: width }
        : this.strided(batch, index);
      for (let row = 0; row < batch.rows; row++) {
        for (let element = 0; element < width; element++)
          block[row * store.width + offset + element] = values[first + row * step + element];
      }
    });
    return block;
  }

  private strided({ values, matrix, rows }: ColumnBatch, index: number): Strided {
    if (index >= values.length)
      return { values: matrix!, first: index - values.length, step: matrix!.length / rows };
    return { values: values[index] as BlockValues, first: 0, step: this.columns[index].width };
  }

  private parsed(index: number, cells: Cells): Float64Array {
    const column = this.columns[index];
    if (column.kind === 'vector') return this.vectors(index, cells);
    const out = new Float64Array(cells.length).fill(NaN);
    cells.forEach((text, i) => {
      if (text === null || isMissing(text, this.notation)) return;
      const value = cellNumber(text, this.notation);
      if (value !== undefined) out[i] = value;
      else (this.reading.findings(column).strays ??= { count: 0, row: this.firstRow + i, text }).count++;
    });
    return out;
  }

  /** A few rows at a time, since a matrix's columns may be kept as text. */
  private appendTexts(batch: ColumnBatch): void {
    const { texts } = this.reading.stores;
    const size = texts.columns > 0 ? batchRows(texts.columns) : batch.rows;
    for (let start = 0; start < batch.rows; start += size) {
      const length = Math.min(size, batch.rows - start);
      const cells = new Array<Cells>(texts.columns);
      this.asText.forEach((index) => {
        const column = this.columns[index];
        const own = batch.values[index];
        if (Array.isArray(own)) return void (cells[column.texts!.index] = own.slice(start, start + length));
        const { values, first, step } = this.strided(batch, index);
        cells[column.texts!.index] = Array.from({ length }, (_, row) =>
          numberText(values[first + (start + row) * step], column),
        );
      });
      texts.append(packTexts(cells), length);
    }
  }
}
