import type { FeatureInfo } from '../../mds/space/features';
import type { ReadOptions } from '../../options';
import type { Column } from '../columns/column';
import { isScalar } from '../columns/column';
import { ColumnStores } from '../columns/column-stores';
import { kindOf } from '../columns/sql-types';
import type { TableData } from '../columns/table-data';
import { chooseFeatures, chooseLike, noFeatures } from '../features/choose';
import type { SourceFile } from '../files/source-file';
import type { TableReader } from '../formats/format';
import { ReadThreads } from '../formats/read-threads';
import { Reading } from '../formats/reading';
import { openReader } from '../formats/registry';
import { areSlips } from '../infer/review';
import { StoredTable } from '../stored-table';
import type { ReadRequest, Table } from '../types';

/** A text file this small also keeps the text of its features, in case they are carried later. */
const VERBATIM_BYTES = 8 * 2 ** 20;

interface Purpose {
  /** Features, unless only the labels or only the number of rows is wanted. */
  keeps?: 'texts' | 'nothing';
  /** Columns that will be joined, and that the options may therefore name. */
  laterColumns?: Column[];
}

const bytesOf = (files: SourceFile[]): number => files.reduce((sum, file) => sum + file.size, 0);

/** A column whose first rows are all empty, or that has no rows, does not show that it holds vectors. */
function expectVectors(columns: Column[], { vectors = [] }: FeatureInfo): void {
  for (const { name, width } of vectors) {
    const column = columns.find((other) => other.name === name);
    const isList =
      column?.sqlType === undefined ? column?.kind === 'text' : kindOf(column.sqlType) === 'vector';
    if (column && isList && column.kind !== 'vector') Object.assign(column, { kind: 'vector', width });
  }
}

/** Wrong names are refused here, before any row is read. */
function placeColumns(
  reader: TableReader,
  request: ReadRequest,
  { keeps, laterColumns = [] }: Purpose,
): ColumnStores {
  const { path, options, like, spool, keepRows } = request;
  const { columns, isTyped, files } = reader;
  if (keeps) {
    const wanted = { numbers: [], vectors: [], alsoAsText: () => true };
    return new ColumnStores(spool, keeps === 'texts' ? columns : [], wanted, keepRows);
  }
  // Whether a metadata file of one column has a name is not known until the rows are counted.
  const isPartial = options.metadata !== undefined && laterColumns.length === 0;
  const all = [...laterColumns, ...columns];
  const chosen = like
    ? chooseLike(path, all, like, isPartial)
    : chooseFeatures(path, all, options, isPartial);
  const isSmall = bytesOf(files) <= VERBATIM_BYTES;
  if (!isSmall && !like && chosen.features.length === 0 && ['auto', 'table'].includes(options.input) && !isPartial) {
    throw noFeatures(path, columns, chosen);
  }
  const expected = new Set(
    chosen.features.filter((_, i) => !like?.categories?.[i]).map(({ column }) => column),
  );
  const wanted = {
    numbers: [...expected].filter((column) => column.kind === 'number' && !column.fromMetadata),
    vectors: columns.filter((column) => column.kind === 'vector' && (!like || expected.has(column))),
    alsoAsText: ({ isLong }: Column) => (isTyped ? !!isLong : isSmall),
  };
  return new ColumnStores(spool, columns, wanted, keepRows);
}

async function scanOnce(
  reader: TableReader,
  request: ReadRequest,
  purpose: Purpose,
  threads: ReadThreads,
): Promise<{ data: TableData; betterOptions?: Partial<ReadOptions> }> {
  const { path, options, spool, keepRows, like } = request;
  const stores = placeColumns(reader, request, purpose);
  const soFar = (): TableData => ({
    ...{ path, options, spool, keepRows, like, origin: reader, notes: [], warnings: [] },
    files: [...reader.files],
    columns: [...reader.columns],
    rows: stores.rows,
    seenRows: stores.seenRows,
  });
  const snapshot = async (): Promise<Table> => new StoredTable({ ...soFar(), isPartial: true });
  const report = (rows: number, fraction: number): void => request.onProgress?.({ rows, fraction, snapshot });
  const { columns, betterOptions } = await reader.scan(
    new Reading(request, reader.files, stores, threads, report),
  );
  for (const [column, findings] of columns) Object.assign(column, findings);
  return { data: soFar(), betterOptions };
}

/** Reads the rows. Where the whole file contradicts its first lines, it is read again with what was learned. */
export async function scanFiles(
  files: SourceFile[],
  request: ReadRequest,
  purpose: Purpose,
): Promise<TableData> {
  const threads = await ReadThreads.start(request, bytesOf(files));
  const wordy = new Set<string>();
  let { options } = request;
  try {
    for (;;) {
      const reader = await openReader(files, options);
      const columns: Column[] = reader.columns;
      for (const column of columns) if (wordy.has(column.name)) column.kind = 'text';
      if (request.like) expectVectors(columns, request.like);
      const { data, betterOptions } = await scanOnce(reader, request, purpose, threads).finally(() =>
        reader.close?.(),
      );
      if (betterOptions) {
        options = { ...options, ...betterOptions };
        continue;
      }
      const isWordy = (column: Column): boolean =>
        isScalar(column) && !request.like && !areSlips(column.strays?.count ?? 0, data.seenRows);
      const changed = columns.filter(isWordy);
      for (const column of changed) wordy.add(column.name);
      if (changed.some((column) => !column.texts)) continue;
      for (const column of changed)
        Object.assign(column, { kind: 'text', numbers: undefined, strays: undefined });
      return data;
    }
  } finally {
    await threads.close();
  }
}
