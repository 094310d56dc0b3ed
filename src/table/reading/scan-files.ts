import type { FeatureInfo } from '../../mds/space/features';
import { chooseFeatures, chooseLike, noFeatures } from '../columns/choice';
import type { Column } from '../columns/column';
import { isScalar } from '../columns/column';
import { Contents } from '../columns/contents';
import { areSlips } from '../columns/review';
import type { SourceFile } from '../files/source-file';
import { kindOf } from '../parquet/schema';
import { StoredTable } from '../stored-table';
import type { TableData } from '../table-data';
import type { ReadRequest, Table } from '../types';
import { openSource } from './open-source';
import { Reading } from './reading';
import type { Source } from './source';
import { Tasks } from './tasks';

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
function planContents(source: Source, request: ReadRequest, { keeps, laterColumns = [] }: Purpose): Contents {
  const { path, options, like, spool, keepRows } = request;
  const { columns, format, files } = source;
  if (keeps) {
    const plan = { numbers: [], vectors: [], alsoAsText: () => true };
    return new Contents(spool, keeps === 'texts' ? columns : [], plan, keepRows);
  }
  // Whether a metadata file of one column has a name is not known until the rows are counted.
  const isPartial = options.metadata !== undefined && laterColumns.length === 0;
  const all = [...laterColumns, ...columns];
  const chosen = like
    ? chooseLike(path, all, like, isPartial)
    : chooseFeatures(path, all, options, isPartial);
  const isSmall = bytesOf(files) <= VERBATIM_BYTES;
  if (!isSmall && !like && chosen.features.length === 0 && options.input !== 'distances' && !isPartial) {
    throw noFeatures(path, columns, chosen);
  }
  const expected = new Set(
    chosen.features.filter((_, i) => !like?.categories?.[i]).map(({ column }) => column),
  );
  const plan = {
    numbers: [...expected].filter((column) => column.kind === 'number' && !column.fromMetadata),
    vectors: columns.filter((column) => column.kind === 'vector' && (!like || expected.has(column))),
    alsoAsText: ({ isLong }: Column) => (format === 'text' ? isSmall : !!isLong),
  };
  return new Contents(spool, columns, plan, keepRows);
}

async function scanOnce(
  source: Source,
  request: ReadRequest,
  purpose: Purpose,
  tasks: Tasks,
): Promise<TableData> {
  const { path, options, spool, keepRows, like } = request;
  const contents = planContents(source, request, purpose);
  const soFar = (): TableData => ({
    ...{ path, options, spool, keepRows, like, origin: source, notes: [], warnings: [] },
    files: [...source.files],
    columns: [...source.columns],
    rows: contents.rows,
    seenRows: contents.seenRows,
  });
  const snapshot = async (): Promise<Table> => new StoredTable({ ...soFar(), isPartial: true });
  const report = (rows: number, fraction: number): void => request.onProgress?.({ rows, fraction, snapshot });
  await source.scan(new Reading(request, source.files, contents, tasks, report));
  return soFar();
}

/** Reads the rows. Where the whole file contradicts its first lines, it is read again with what was learned. */
export async function scanFiles(
  files: SourceFile[],
  request: ReadRequest,
  purpose: Purpose,
): Promise<TableData> {
  const tasks = await Tasks.start(request, bytesOf(files));
  const wordy = new Set<string>();
  let { options } = request;
  try {
    for (;;) {
      const source = await openSource(files, options);
      for (const column of source.columns) if (wordy.has(column.name)) column.kind = 'text';
      if (request.like) expectVectors(source.columns, request.like);
      const data = await scanOnce(source, request, purpose, tasks).finally(() => source.close?.());
      const better = source.betterOptions?.();
      if (better) {
        options = { ...options, ...better };
        continue;
      }
      const isWordy = (column: Column): boolean =>
        isScalar(column) && !request.like && !areSlips(column.strays?.count ?? 0, data.seenRows);
      const changed = source.columns.filter(isWordy);
      for (const column of changed) wordy.add(column.name);
      if (changed.some((column) => !column.texts)) continue;
      for (const column of changed)
        Object.assign(column, { kind: 'text', numbers: undefined, strays: undefined });
      return data;
    }
  } finally {
    await tasks.close();
  }
}
