// JSON has no header, so its columns are those of its first rows. If a later row has another, all the rows are
// surveyed and the files are read again.
import { batchRows } from '../../columns/cells';
import { checkColumnCount, uniqueNames, type Column } from '../../columns/column';
import { folderColumns } from '../../files/shards';
import type { SourceFile } from '../../files/source-file';
import type { Cells } from '../../store/text-pack';
import { BatchReader } from '../batch-reader';
import { commonest, HEAD_ROWS, HEAD_VECTORS, judgeFirstValues, withConstants } from '../contents';
import type { BatchRequest, BatchValues, ColumnBatch } from '../contents';
import type { Opener } from '../format';
import { JsonRecords, type FlatRecord } from './records';

type Value = ReturnType<FlatRecord['get']>;

/** The first values under each key, in the order in which the keys appear. */
type Survey = Map<string, Value[]>;

const HEAD_PIECES = 8;
const LONG_TEXT = 1000;
const LONG_WHOLE = /^-?\d{16,}$/;

/** Kept for the second reading of the same files. */
const surveys = new WeakMap<SourceFile, { source: JsonRecords; heads: Survey; revision: number }>();

function survey(path: string, heads: Survey, records: FlatRecord[]): void {
  for (const record of records) {
    for (const [key, value] of record) {
      if (!heads.has(key)) checkColumnCount(path, heads.set(key, []).size);
      const head = heads.get(key)!;
      const isLarge = Array.isArray(value) || (typeof value === 'string' && value.length > LONG_TEXT);
      if (value !== undefined && head.length < (isLarge || heads.size > HEAD_ROWS ? HEAD_VECTORS : HEAD_ROWS))
        head.push(value);
    }
  }
}

/** A key that is always null is no column. */
const filledKeys = (heads: Survey): string[] =>
  [...heads].flatMap(([key, head]) => (head.length > 0 ? key : []));

const isVector = (value: Value): value is number[] =>
  Array.isArray(value) && value.every((item) => typeof item === 'number' || item === null);

const textOf = (value: Value): string | null =>
  value === undefined ? null : typeof value === 'string' ? value : JSON.stringify(value);

function describe(name: string, head: Value[]): Column {
  const isMost = (values: Value[]): boolean => values.length > head.length / 2;
  if (isMost(head.filter(Array.isArray))) {
    const widths = head.filter(isVector).map(({ length }) => length);
    return isMost(widths)
      ? { name, kind: 'vector', width: commonest(widths) }
      : { name, kind: 'other', width: 1 };
  }
  const long = head.filter((value) => typeof value === 'string' && LONG_WHOLE.test(value));
  if (isMost([...long, ...head.filter((value) => typeof value === 'number')]))
    return { name, kind: 'number', width: 1, isLong: long.length > 0 };
  return { name, kind: 'text', width: 1, isBoolean: head.every((value) => typeof value === 'boolean') };
}

/** A list of numbers with NaN for null. Anything else is left to be read as text. */
function listOf(value: Value): number[] | string | null {
  if (Array.isArray(value) && value.every((item) => typeof item === 'number')) return value;
  return isVector(value) ? value.map((item) => item ?? NaN) : textOf(value);
}

function valuesOf(own: Value[], { kind }: Column, index: number, request: BatchRequest): BatchValues {
  if (kind === 'vector') return request.vectors(index, own.map(listOf));
  const isPlain = kind === 'number' && own.every((value) => value === undefined || typeof value === 'number');
  return isPlain ? new Float64Array(own as number[]) : own.map(textOf);
}

async function surveyHead(source: JsonRecords, file: SourceFile): Promise<Survey> {
  const { revision } = source;
  const heads: Survey = new Map();
  let [rows, pieces] = [0, 0];
  for await (const { records } of source.of(file)) {
    survey(file.path, heads, records);
    rows += records.length;
    const isEnough = rows >= HEAD_ROWS || (rows > 1 && ++pieces >= HEAD_PIECES);
    if (isEnough && filledKeys(heads).length > 0) break;
  }
  return revision === source.revision ? heads : surveyHead(source, file);
}

export const openJson: Opener = async (files, options, { signal }) => {
  const earlier = surveys.get(files[0]);
  const source = earlier?.source ?? new JsonRecords(options, files.length > 1, signal);
  let heads: Survey = earlier?.revision === source.revision ? earlier.heads : new Map();
  // Spark's first shards may have no rows.
  for (const file of files)
    if (filledKeys(heads).length === 0) heads = await file.whileOpen(() => surveyHead(source, file));
  const { revision } = source;
  surveys.set(files[0], { source, heads, revision });
  const keys = filledKeys(heads);
  const notes: string[] = [];
  const columns = uniqueNames(keys, notes).map((name, i) => describe(name, heads.get(keys[i])!));
  judgeFirstValues(columns, (index, rows): Cells => heads.get(keys[index])!.slice(0, rows).map(textOf));
  const size = batchRows(columns.reduce((sum, { width }) => sum + width, 0));
  const isOutdated = (): boolean => source.revision !== revision || filledKeys(heads).length > keys.length;

  async function* batches(file: SourceFile, request: BatchRequest): AsyncGenerator<ColumnBatch> {
    for await (const { records, fraction } of source.of(file)) {
      survey(file.path, heads, records);
      const rows = isOutdated() ? 0 : records.length;
      if (rows === 0) yield { rows, values: [], fraction };
      for (let start = 0; start < rows; start += size) {
        const some = records.slice(start, start + size);
        const values = keys.map((key, index) => {
          const own = request.isWanted(index) ? some.map((record) => record.get(key)) : [];
          return valuesOf(own, columns[index], index, request);
        });
        yield { rows: some.length, values, fraction };
      }
    }
  }
  const constants = await folderColumns(files);
  const reader = await BatchReader.open('jsonl', files, options, async (file) => {
    const contents = { columns, notes, part: source.part, warnings: source.warnings, isOutdated };
    return withConstants({ ...contents, batches: (request) => batches(file, request) }, constants.get(file));
  });
  reader.notes.push(...source.notes);
  return reader;
};
