// Arrow's nested arrays as a table's columns: a record's fields side by side, and lists of numbers as vectors.
import type { DataType, Field } from '@uwdata/flechette';
import { DataError, messageOf } from '../../../contract/errors';
import { quoted } from '../../../contract/wording';
import type { Column } from '../../columns/column';
import { folderColumns } from '../../files/shards';
import type { SourceFile } from '../../files/source-file';
import type { BlockValues } from '../../store/blocks';
import type { Cells } from '../../store/text-pack';
import { BatchReader } from '../batch-reader';
import {
  cellsIn,
  commonest,
  HEAD_ROWS,
  HEAD_VECTORS,
  judgeFirstValues,
  uniquelyNamed,
  withConstants,
} from '../contents';
import type { BatchRequest, BatchValues, ColumnBatch, Contents } from '../contents';
import type { Opener } from '../format';
import { isSparkVector, sparkVector } from '../spark-vector';
import { arrayOf, type ArrowArray, type Dictionaries, type Scalars, type Validity } from './arrays';
import { BatchBuffers } from './batch-buffers';
import { messagesOf, type Messages } from './messages';

/** Rows of numbers: row i has those from `offsets[i]` up to `offsets[i + 1]`, counted from the first row's. */
interface Lists {
  offsets: ArrayLike<number>;
  numbers(): BlockValues;
}

interface Stored {
  array: ArrowArray;
  /** The array itself, and the records that it lies in. */
  owners: ArrowArray[];
}

/** A vector's width is yet to be found from its values. */
type ArrowColumn = Stored & { column: Column };

const isSpark = (array: ArrowArray): boolean =>
  array.holds === 'records' && array.fields.size === 4 && isSparkVector([...array.fields.keys()]);
const innermost = (array: ArrowArray): ArrowArray =>
  array.holds === 'lists' ? innermost(array.items) : array;

function columnsOf(name: string, array: ArrowArray, parents: ArrowArray[] = []): ArrowColumn[] {
  const owners = [...parents, array];
  if (array.holds === 'records' && !isSpark(array))
    return [...array.fields].flatMap(([field, child]) => columnsOf(`${name}.${field}`, child, owners));
  const item = innermost(array);
  const column: Column = { name, kind: 'other', width: 1 };
  if (isSpark(array)) Object.assign(column, { kind: 'vector', sqlType: 'DOUBLE[]' });
  else if (array.holds === 'lists' && item.holds === 'numbers')
    Object.assign(column, { kind: 'vector', sqlType: `${item.sqlType}[]` });
  else if (item.holds === 'nulls') column.isAllNull = true;
  else if (array.holds === 'numbers') Object.assign(column, { kind: 'number', sqlType: array.sqlType });
  else if (array.holds === 'text')
    Object.assign(column, { kind: 'text', sqlType: array.sqlType, isBoolean: array.sqlType === 'BOOLEAN' });
  return [{ column, array, owners }];
}

function presence(owners: ArrowArray[], start: number, count: number): Validity {
  const tests = owners.flatMap((owner) => owner.validity(start, count) ?? []);
  return tests.length > 0 ? (row) => tests.every((test) => test(row)) : undefined;
}

function scalarsOf({ array, owners }: Stored, start: number, count: number): BatchValues {
  const values = (array as Scalars).values(start, count);
  const isPresent = presence(owners, start, count);
  if (!isPresent) return values;
  if (Array.isArray(values)) return values.map((cell, row) => (isPresent(row) ? cell : null));
  return new Float64Array(values).map((value, row) => (isPresent(row) ? value : NaN));
}

function numbersOf(array: ArrowArray, start: number, count: number): BlockValues {
  const values = scalarsOf({ array, owners: [array] }, start, count);
  return Array.isArray(values) ? Float64Array.from(values, (cell) => Number(cell ?? NaN)) : values;
}

/** Lists of lists are flattened, so a vector of shape 1 × d is one of d. */
function listsOf(array: ArrowArray, start: number, count: number): Lists {
  if (array.holds === 'records') return sparkLists(array.fields, start, count);
  let offsets = new Float64Array(count + 1).map((_, i) => start + i);
  let items: ArrowArray = array;
  for (; items.holds === 'lists'; items = items.items) {
    const first = offsets[0];
    const inner = items.offsets(first, offsets[count] - first);
    offsets = offsets.map((offset) => inner[offset - first]);
  }
  const [first, leaf] = [offsets[0], items];
  const numbers = (): BlockValues => numbersOf(leaf, first, offsets[count] - first);
  return { offsets: offsets.map((offset) => offset - first), numbers };
}

function sparkLists(fields: Map<string, ArrowArray>, start: number, count: number): Lists {
  const [types, sizes] = ['type', 'size'].map((name) => numbersOf(fields.get(name)!, start, count));
  const [indices, values] = ['indices', 'values'].map((name) => {
    const { offsets, numbers } = listsOf(fields.get(name)!, start, count);
    const all = numbers();
    return (row: number): number[] => Array.from(all.subarray(offsets[row], offsets[row + 1]));
  });
  const vectors = Array.from(
    types,
    (type, row) => sparkVector({ type, size: sizes[row], indices: indices(row), values: values(row) }) ?? [],
  );
  const offsets = [0];
  for (const { length } of vectors) offsets.push(offsets.at(-1)! + length);
  return { offsets, numbers: () => Float64Array.from(vectors.flat()) };
}

/** Some rows' lists, and the length of each, which is 0 for a missing one. */
function measuredLists(
  { array, owners }: Stored,
  start: number,
  count: number,
): Lists & { lengths: number[] } {
  const [{ offsets, numbers }, isPresent] = [listsOf(array, start, count), presence(owners, start, count)];
  const lengths = new Array<number>(count);
  for (let row = 0; row < count; row++)
    lengths[row] = isPresent?.(row) === false ? 0 : offsets[row + 1] - offsets[row];
  return { offsets, numbers, lengths };
}

const BATCH_NUMBERS = 2 ** 20;
const BATCH_ROWS = 8192;
const BATCH_TEXT_BYTES = 2 ** 23;

interface Batch {
  rows: number;
  columns: ArrowColumn[];
  /** The file's share before and after it. */
  span: [number, number];
}

/** Sound files raise none of JavaScript's own errors here. */
function failure(path: string, error: unknown): unknown {
  if (error instanceof DataError || (error as NodeJS.ErrnoException).syscall) return error;
  const isPlain = error instanceof RangeError && !(error as NodeJS.ErrnoException).code;
  return new DataError(
    `${path} is damaged: its Arrow data cannot be read${isPlain ? ` (${quoted(messageOf(error))})` : ''}.`,
  );
}

function dictionaryTypes(fields: Field[], types = new Map<number, DataType>()): Map<number, DataType> {
  for (const { type } of fields) {
    if ('dictionary' in type) types.set(type.id, type.dictionary);
    if ('children' in type) dictionaryTypes(type.children, types);
  }
  return types;
}

function dictionaryCells(type: DataType, buffers: BatchBuffers, dictionaries: Dictionaries): Cells {
  const [only, ...others] = columnsOf('', arrayOf(type, buffers, dictionaries));
  if (others.length > 0 || (only?.array.holds !== 'text' && only?.array.holds !== 'numbers')) return [];
  return cellsIn(scalarsOf(only, 0, only.array.length), only.column);
}

/** Each is valid until the next. */
function* batchesOf({ path, size }: SourceFile, { fields, batches }: Messages): Generator<Batch> {
  const [types, dictionaries]: [Map<number, DataType>, Dictionaries] = [dictionaryTypes(fields), new Map()];
  let start = 0;
  for (const batch of batches()) {
    const buffers = new BatchBuffers(path, batch);
    try {
      if (batch.dictionary) {
        const { id, isDelta } = batch.dictionary;
        const cells = types.has(id) ? dictionaryCells(types.get(id)!, buffers, dictionaries) : [];
        dictionaries.set(id, isDelta ? dictionaries.get(id)!.concat(cells) : cells);
        continue;
      }
      const columns = fields.flatMap(({ name, type }) =>
        columnsOf(name ?? '', arrayOf(type, buffers, dictionaries)),
      );
      if (columns.some(({ array }) => array.length < batch.rows))
        throw new RangeError('A column is shorter than its batch.');
      if (batch.rows > 0) yield { rows: batch.rows, columns, span: [start / size, batch.end / size] };
      start = batch.end;
    } finally {
      buffers.close();
    }
  }
}

/** The usual length of the first lists that are neither missing nor empty, or 0 if the batch has none. */
function listWidth(column: Stored, rows: number): number {
  for (
    let start = 0, step = HEAD_VECTORS;
    start < rows;
    start += step, step = Math.min(2 * step, HEAD_ROWS)
  ) {
    const lengths = measuredLists(column, start, Math.min(step, rows - start)).lengths.filter(Boolean);
    if (lengths.length > 0) return commonest(lengths);
  }
  return 0;
}

/** From the first batch, and for a vector that is missing there, from as many more as it takes. */
function describe(file: SourceFile, messages: Messages): Column[] {
  let columns: Column[] = [];
  for (const { rows, columns: own } of batchesOf(file, messages)) {
    if (columns.length === 0) {
      columns = own.map(({ column }) => ({ ...column, width: column.kind === 'vector' ? 0 : 1 }));
      judgeFirstValues(columns, (index, count) => scalarsOf(own[index], 0, Math.min(count, rows)));
    }
    columns.forEach((column, index) => (column.width ||= listWidth(own[index], rows)));
    if (columns.every(({ width }) => width > 0)) break;
  }
  return columns.map((column) =>
    column.width > 0 ? column : { ...column, kind: 'other', width: 1, isAllNull: true },
  );
}

function* columnBatches(
  file: SourceFile,
  messages: Messages,
  described: Column[],
  request: BatchRequest,
): Generator<ColumnBatch> {
  const width = described.reduce((sum, column) => sum + column.width, 0);
  const size = Math.max(1, Math.min(BATCH_ROWS, Math.floor(BATCH_NUMBERS / width)));
  try {
    for (const { rows, columns, span } of batchesOf(file, messages)) {
      const wanted = columns.filter((_, index) => request.isWanted(index));
      const textBytes = (start: number, count: number): number =>
        wanted.reduce((sum, { array }) => sum + ((array as Scalars).bytes?.(start, count) ?? 0), 0);
      for (let start = 0, count = 0; start < rows; start += count) {
        count = Math.min(size, rows - start);
        while (count > 1 && textBytes(start, count) > BATCH_TEXT_BYTES) count >>= 1;
        const values = columns.map((own, index): BatchValues => {
          if (!request.isWanted(index)) return [];
          if (described[index].isAllNull) return new Array<null>(count).fill(null);
          if (own.column.kind !== 'vector') return scalarsOf(own, start, count);
          const { offsets, numbers, lengths } = measuredLists(own, start, count);
          const all = numbers();
          if (lengths.every((length) => length === described[index].width)) return all;
          const lists = lengths.map((length, row) => all.subarray(offsets[row], offsets[row] + length));
          return request.vectors(index, lists);
        });
        yield { rows: count, values, fraction: span[0] + ((span[1] - span[0]) * (start + count)) / rows };
      }
    }
  } catch (error) {
    throw failure(file.path, error);
  }
}

function decode(file: SourceFile): Contents {
  try {
    const messages = messagesOf(file);
    const notes: string[] = [];
    const columns = uniquelyNamed(describe(file, messages), notes);
    return { columns, notes, batches: (request) => columnBatches(file, messages, columns, request) };
  } catch (error) {
    throw failure(file.path, error);
  }
}

export const openArrow: Opener = async (files, options) => {
  const constants = await folderColumns(files);
  return BatchReader.open('arrow', files, options, async (file) =>
    withConstants(decode(file), constants.get(file)),
  );
};
