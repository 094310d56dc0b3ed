import { DataError } from '../../contract/errors';
import type { Warning } from '../../contract/summary';
import { counted, grouped, option } from '../../contract/wording';
import type { FeatureInfo } from '../../mds/space/features';
import { ABSENT, isScalar, kindOf, type Column } from '../columns/column';
import { ColumnStores } from '../columns/column-stores';
import { SPARSE_COLUMNS } from '../store/row-writer';
import { chooseFeatures, chooseLike, noFeatures } from '../decide/features';
import type { SourceFile } from '../files/source-file';
import type { Misread, TableReader } from '../formats/format';
import { ReadThreads } from '../formats/read-threads';
import { Reading } from '../formats/reading';
import { openReader } from '../formats/registry';
import { MAX_COLUMNS } from '../limits';
import { areSlips } from '../review';
import { noted, withChanges, type Scan } from '../scan';
import { StoredTable } from '../table';
import { recognizeTool } from '../tools';
import type { ReadRequest } from '../types';

/** A text file this small also keeps the text of its features, in case they are carried later. */
const VERBATIM_BYTES = 8 * 2 ** 20;

export interface Purpose {
  /** Features, unless only the labels or only the number of rows is wanted. */
  keeps?: 'texts' | 'nothing';
  /** Columns that will be joined, and that the options may therefore name. */
  laterColumns?: readonly Column[];
  /** Is shown the first rows of a table that may yet prove to lie sideways. If it does, the scan ends there. */
  liesSideways?(firstRows: Scan): boolean;
  /** The scan ends once it has more rows. */
  mostRows?: number;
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

function checkWidth(path: string, { length }: readonly Column[]): void {
  if (length <= MAX_COLUMNS) return;
  throw new DataError(
    `${path} has more columns than the limit of ${grouped(MAX_COLUMNS)}. ` +
      `If its ${counted(length, 'column')} are the samples, set ${option('transpose', true)}.`,
  );
}

/** Whether a metadata file of one column has a name is not known until the rows are counted. */
const awaitsNames = ({ options }: ReadRequest, { laterColumns = [] }: Purpose): boolean =>
  options.metadata !== undefined && laterColumns.length === 0;

/** Wrong names are refused here, before any row is read. */
function placeColumns(reader: TableReader, request: ReadRequest, purpose: Purpose): ColumnStores {
  const { keeps, laterColumns = [], liesSideways } = purpose;
  const { path, options, like, spool, keepRows } = request;
  const { columns, isTyped, files } = reader;
  if (!options.transpose && !liesSideways) checkWidth(path, columns);
  if (keeps) {
    const wanted = { numbers: [], vectors: [], alsoAsText: () => true };
    return new ColumnStores(spool, keeps === 'texts' ? columns : [], wanted, keepRows);
  }
  // The options may name what are now rows.
  const isPartial = awaitsNames(request, purpose) || !!liesSideways;
  const all = [...laterColumns, ...columns];
  let chosen = like ? chooseLike(path, all, like) : chooseFeatures(path, all, options, { isPartial });
  if (liesSideways && chosen.features.length === 0)
    chosen = chooseFeatures(path, all, { ...options, columns: undefined }, { isPartial });
  const mayHaveOthers =
    (isTyped || !!options.transpose || !!options.auto) && columns.some(({ kind }) => kind === 'text');
  const isSmall = bytesOf(files) <= VERBATIM_BYTES;
  if (
    !isSmall &&
    !like &&
    chosen.features.length === 0 &&
    ['auto', 'table'].includes(options.input) &&
    !awaitsNames(request, purpose) &&
    !mayHaveOthers
  ) {
    throw noFeatures(path, columns, chosen);
  }
  const expected = new Set(
    chosen.features.filter((_, i) => !like?.categories?.[i]).map(({ column }) => column),
  );
  // Thousands of genes stay together as numbers, whichever of them are chosen.
  const genes = columns.filter(({ known }) => known?.role === 'measurement');
  const numeric = new Set([
    ...(genes.length >= SPARSE_COLUMNS && !like?.categories ? genes : []),
    ...expected,
  ]);
  const wanted = {
    numbers: [...numeric].filter(
      (column) => column.kind === 'number' && !column.fromMetadata && column !== ABSENT,
    ),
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
): Promise<{ scan: Scan } & Partial<Misread>> {
  const { path, options, spool, keepRows, like } = request;
  const { laterColumns = [], mostRows = Infinity } = purpose;
  const isStated = reader.samplesIn !== undefined || purpose.keeps;
  const { writer, content, samplesIn } = (!isStated && recognizeTool(reader.columns)) || reader;
  const stores = placeColumns(reader, request, purpose);
  const soFar = (isPartial: boolean): Scan => ({
    path,
    options,
    spool,
    keepRows,
    like,
    isPartial,
    origin: reader,
    stated: { writer, content, samplesIn },
    files: reader.files,
    columns: reader.columns,
    rows: stores.rows,
    seenRows: stores.seenRows,
  });
  const all = [...laterColumns, ...reader.columns];
  if (like && !awaitsNames(request, purpose) && chooseLike(path, all, like).lacking.length > 0)
    return { scan: { ...soFar(true), columns: all } };

  // A reader is stopped as the user would stop it, by its signal.
  const enough = new AbortController();
  let early: Scan | undefined;
  let { liesSideways } = purpose;
  const report = (rows: number, fraction: number): void => {
    const isDue = fraction < 1 || reader.columns.length > MAX_COLUMNS;
    if (early || rows > mostRows || (isDue && liesSideways?.(soFar(true)))) {
      early ??= soFar(true);
      return enough.abort();
    }
    if (isDue && liesSideways) {
      liesSideways = undefined;
      checkWidth(path, reader.columns);
      chooseFeatures(path, all, options, { isPartial: awaitsNames(request, purpose) });
    }
    request.onProgress?.({ rows, fraction, snapshot: async () => new StoredTable(soFar(true)) });
  };
  const signal = AbortSignal.any([enough.signal, request.signal ?? []].flat());
  try {
    const reading = new Reading({ ...request, signal }, reader.files, stores, threads, report);
    const misread = await reader.scan(reading);
    for (const [column, findings] of reading.found) Object.assign(column, findings);
    return { scan: early ?? soFar(false), ...misread };
  } catch (error) {
    if (early && error === enough.signal.reason) return { scan: early };
    throw error;
  }
}

/**
 * Reads the rows. Where the whole file contradicts its first lines, it is read again with what was learned. The scan
 * is partial if its purpose ended it early, or if the files lack columns of the model.
 */
export async function scanFiles(files: SourceFile[], request: ReadRequest, purpose: Purpose): Promise<Scan> {
  const { like, spool } = request;
  const threads = await ReadThreads.start(request, bytesOf(files));
  const forget = spool.checkpoint();
  const intent = { like, signal: request.signal, isMetadata: purpose.keeps === 'texts' };
  const wordy = new Set<string>();
  const warnings: Warning[] = [];
  try {
    for (let { options } = request; ; forget()) {
      const reader = await openReader(files, options, intent);
      const columns: Column[] = reader.columns;
      for (const column of columns) if (wordy.has(column.name)) column.kind = 'text';
      if (like) expectVectors(columns, like);
      const { scan, betterOptions, warning } = await scanOnce(reader, request, purpose, threads).finally(() =>
        reader.close?.(),
      );
      if (scan.isPartial) return scan;
      options = { ...options, ...betterOptions };
      if (warning) warnings.push(warning);
      if (betterOptions) continue;
      const changed = columns.filter(
        (column) => isScalar(column) && !like && !areSlips(column.strays?.count ?? 0, scan.seenRows),
      );
      for (const column of changed) wordy.add(column.name);
      if (changed.some((column) => !column.texts)) continue;
      reader.warnings.push(...warnings);
      const asText = { kind: 'text', numbers: undefined, strays: undefined } as const;
      return withChanges(scan, new Map(changed.map((column) => [column, asText])));
    }
  } finally {
    await threads.close();
  }
}

/** As `scanFiles`, for a table that must have rows unless a model is to place them. */
export async function scanRows(files: SourceFile[], request: ReadRequest, purpose: Purpose): Promise<Scan> {
  const scan = await scanFiles(files, request, purpose);
  if (scan.seenRows === 0 && !request.like)
    throw new DataError(`${request.path} has column names but no rows.`);
  return files.length > 1 ? noted(scan, `Read ${counted(files.length, 'file')} as one table.`) : scan;
}
