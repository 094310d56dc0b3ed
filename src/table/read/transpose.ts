// Reads a table whose samples are its columns, in any format.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { DataError, UsageError } from '../../contract/errors';
import { counted, grouped, listed, quoted } from '../../contract/wording';
import { assemble, sharedStore, type Assembled } from '../assemble';
import { cellsOf, numbersOf, scalar } from '../columns/cells';
import {
  ColumnFinder,
  featureName,
  featuresOf,
  freeName,
  uniqueNames,
  UNNAMED_FIRST,
  type Column,
  type Feature,
  type Strays,
} from '../columns/column';
import { labelColumn } from '../columns/first-cells';
import { roleOf } from '../columns/roles';
import { marginsOf, type Margins } from '../decide/orientation';
import type { SourceFile } from '../files/source-file';
import { MAX_COLUMNS } from '../limits';
import { profileOf } from '../profile';
import { reviewed, withTextColumns } from '../review';
import { joinRemarks, remarked, whereIs, type Remarks, type Scan, type TableOrigin } from '../scan';
import { NumberStore } from '../store/number-store';
import { defaultMemory, Spool } from '../store/spool';
import type { Cells } from '../store/text-pack';
import { joinBands, makeBands, type Band } from '../store/transpose-rows';
import { isTally, levelsOf } from '../tools';
import type { ReadRequest } from '../types';
import { scanRows } from './scan-files';

/** The numbers pass through two stores on their way, which keep only a small table in memory. */
const PASSING = { megabytes: 32, share: 1 / 8 };
/** The share of the time that goes to the scan. */
const SCANNING = 0.7;

export const tooManyFeatures = (path: string): DataError =>
  new DataError(
    `${path} cannot be transposed: its rows would be more features than the limit of ${grouped(MAX_COLUMNS)}. ` +
      'Keep the rows that vary most.',
  );

/** The scan is partial, and not transposed, if the rows are too many to be features. */
export async function scanSideways(files: SourceFile[], request: ReadRequest): Promise<Scan> {
  const { path, options, keepRows, signal } = request;
  if (keepRows && files.length > 1)
    throw new UsageError(`The files of ${path} cannot be transposed one by one. Join them into one table.`);
  const memory = Math.min(PASSING.megabytes, PASSING.share * (options.memory ?? defaultMemory()));
  const [spool, aside] = [new Spool(memory), new Spool(memory)];
  // No row is whole before the last line is read, so there is nothing to preview.
  const snapshot = (): Promise<never> => Promise.reject(new DataError(`${path} has no whole sample yet.`));
  const report = (fraction: number): void => request.onProgress?.({ rows: 0, fraction, snapshot });
  const reading: ReadRequest = {
    path,
    spool,
    signal,
    options: { ...options, columns: undefined, include: undefined, exclude: undefined, metric: undefined },
    onProgress: ({ fraction = 0 }) => report(SCANNING * fraction),
  };
  try {
    const source = await scanRows(files, reading, { mostRows: MAX_COLUMNS });
    if (source.isPartial) return source;
    const onProgress = (fraction: number): void => report(SCANNING + (1 - SCANNING) * fraction);
    return await transposed({ ...source, like: request.like }, { request, aside, onProgress });
  } finally {
    spool.close();
    aside.close();
  }
}

/** Only this near the top or the bottom is a row called "cluster" or "batch" not a feature of that name. */
const EDGE_ROWS = 10;
const SAMPLES_SEEN = 15;
const ALL_LEVELS = 'all';

interface PlannedRow {
  row: number;
  column: Column;
}

/** Rows in which most samples have a word. They can be found where the cells' text was kept. */
function wordRows(source: Scan, samples: Column[]): Set<number> {
  const seen = samples.slice(0, SAMPLES_SEEN);
  const words = new Map<number, number>();
  if (!samples.every(({ texts }) => texts)) return new Set();
  for (const column of seen.filter(({ kind, strays }) => kind === 'text' || strays)) {
    numbersOf(scalar({ ...column, numbers: undefined }), 0, source.rows, source.origin.notation, (row) =>
      words.set(row, (words.get(row) ?? 0) + 1),
    );
  }
  return new Set([...words].filter(([, count]) => count > seen.length / 2).map(([row]) => row));
}

/** The level to embed, where the rows count the same things at several. */
function chooseLevel(
  { path, like, options: { part, auto } }: Scan,
  names: string[],
): { isOfLevel(row: number): boolean } & Partial<Remarks> {
  const levels = like ? undefined : levelsOf(names);
  if (!levels) return { isOfLevel: () => true };
  const present = [...new Set(levels.ofRows)].filter((level) => level !== undefined);
  const level = part ?? (auto ? levels.usual : ALL_LEVELS);
  if (level !== ALL_LEVELS && !present.includes(level))
    throw new UsageError(
      `${path} has no level ${quoted(level)}. The part can be ${listed([...present, ALL_LEVELS], 20)}.`,
    );
  const isOfLevel = (row: number): boolean => level === ALL_LEVELS || (levels.ofRows[row] ?? level) === level;
  if (part !== undefined) return { isOfLevel, chosenOptions: { part } };
  if (auto) {
    const undo = { title: 'Use every level', options: { part: ALL_LEVELS } };
    const message = `Only the level ${quoted(level)}, since the others repeat it`;
    return { isOfLevel, choices: [{ message, undo }], chosenOptions: { part: level } };
  }
  const message = `${path} counts everything at ${counted(present.length, 'level')}, all of which are embedded: ${listed(present)}.`;
  const fix = { title: `Use only ${quoted(levels.usual)}`, options: { part: levels.usual } };
  return { isOfLevel, warnings: [{ message, fix }] };
}

/** What becomes of each row: a feature, a label, or nothing. */
function planRows(
  source: Scan,
  { key, samples }: Margins,
): { features: PlannedRow[]; labels: PlannedRow[]; remarks: Remarks } {
  const given = key ? cellsOf(scalar(key), 0, source.rows) : new Array<null>(source.rows).fill(null);
  const notes: string[] = [];
  const names = uniqueNames(
    Array.from(given, (name, row) => name ?? `row${row + 1}`),
    notes,
  );
  const level = chooseLevel(source, names);
  const wordy = wordRows(source, samples);
  const [features, labels]: PlannedRow[][] = [[], []];
  names.forEach((name, row) => {
    const column: Column = { name, kind: wordy.has(row) ? 'text' : 'number', width: 1 };
    const isInside = Math.min(row, source.rows - 1 - row) >= EDGE_ROWS;
    if (isTally(name)) column.known = { role: 'bookkeeping', reason: 'counts what was not assigned' };
    else if (!wordy.has(row) && (isInside || source.stated?.writer)) column.known = { role: 'measurement' };
    if (wordy.has(row) || roleOf(column)) labels.push({ row, column });
    else if (level.isOfLevel(row)) features.push({ row, column });
  });
  return { features, labels, remarks: joinRemarks({ notes }, level) };
}

interface Transposing {
  /** Its spool takes the result. Its `keepRows` count the samples. */
  request: ReadRequest;
  /** For the half-turned numbers. The source's own spool is closed as soon as they are all there. */
  aside: Spool;
  onProgress(fraction: number): void;
}

interface Label {
  column: Column;
  cells: Cells;
}

/** The options `columns` and `exclude` may name the source's columns too, to say which are samples. */
function chooseSamples(source: Scan, { options }: ReadRequest): Margins & { spent: Set<string> } {
  const { key, samples } = marginsOf(profileOf(source));
  const finder = new ColumnFinder(source.columns);
  const own = (names: string[] = []): string[] => names.filter((name) => finder.column(name));
  const [named, excluded] = [own(options.columns), own(options.exclude)];
  const unwanted = new Set(excluded.map((name) => finder.column(name)));
  const wanted = named.length > 0 ? [...new Set(named.map((name) => finder.column(name)!))] : samples;
  return {
    key,
    samples: wanted.filter((column) => !unwanted.has(column) && column.kind !== 'other'),
    spent: new Set([...named, ...excluded]),
  };
}

async function numbersIn(
  source: Scan,
  samples: Feature[],
): Promise<Pick<Assembled, 'stored' | 'strays'> & { offsets: Int32Array }> {
  const shared = sharedStore(samples);
  if (!shared) return { ...(await assemble(source, samples)), offsets: Int32Array.from(samples.keys()) };
  return { stored: shared.store.stored(source.rows), strays: new Map(), offsets: shared.offsets };
}

function annotationLabels(source: Scan, samples: Feature[]): Label[] {
  const fields = new Map(source.columns.map((column, field) => [column, field]));
  return (source.origin.annotations ?? []).map(({ name, cells: all }) => {
    const cells = samples.map(({ column }) => all[fields.get(column)!] || null);
    return { column: labelColumn(name, cells, source.origin.notation), cells };
  });
}

function remarkOnColumns(
  source: Scan,
  { key, samples }: Margins,
  strays: Assembled['strays'],
  wordRows: number,
): Partial<Remarks> {
  const kept = new Set([key, ...samples]);
  const others = source.columns.filter((column) => !kept.has(column)).map(({ name }) => name);
  const notes = others.length > 0 ? [`Not samples, and left out: ${listed(others)}.`] : [];
  const straysOf = (column: Column): Strays | undefined => strays.get(column) ?? column.strays;
  const wordy = samples.filter((column) => (straysOf(column)?.count ?? 0) > wordRows);
  if (wordy.length === 0) return { notes };
  const { row, text } = straysOf(wordy[0])!;
  const place =
    wordRows > 0 ? `${source.path}: words` : `${whereIs(source, row)}: words such as ${quoted(text)}`;
  const names = wordy.map(({ name }) => name);
  const message = `${place} count as missing in ${counted(wordy.length, 'sample')}: ${listed(names, 3)}. A row of labels belongs right under the header.`;
  return { notes, warnings: [{ message }] };
}

function originOf({ origin, path }: Scan, names: string[]): TableOrigin {
  const { format, files, notation, warnings, choices, chosenOptions } = origin;
  const notes = origin.notes.filter((note) => !note.startsWith(UNNAMED_FIRST));
  return {
    format,
    files,
    notation,
    notes,
    warnings,
    choices,
    chosenOptions,
    isTyped: false,
    dialect: { ...origin.dialect, transpose: true },
    place: (row) => ({ path, row: row + 1, column: names[row] }),
  };
}

async function transposed(source: Scan, { request, aside, onProgress }: Transposing): Promise<Scan> {
  const { path, spool, keepRows, like, options, signal } = request;
  const margins = chooseSamples(source, request);
  const all = margins.samples.flatMap(featuresOf);
  if (all.length === 0) throw new DataError(`${path} has no columns of numbers that could be samples.`);
  const samples = keepRows ? Array.from(keepRows).flatMap((row) => all[row] ?? []) : all;
  const { features, labels: labelRows, remarks } = planRows(source, margins);
  if (features.length === 0) throw new DataError(`${path} has no rows of numbers that could be features.`);
  const labels: Label[] = [
    ...annotationLabels(source, samples),
    ...labelRows.map(({ row, column }) => ({
      column,
      cells: samples.map((sample) => cellsOf(sample, row, 1)[0]),
    })),
  ];
  const advance = async (fraction: number): Promise<void> => {
    onProgress(fraction);
    await nextTurn();
    signal?.throwIfAborted();
  };

  const store = new NumberStore(spool, features.length);
  spool.expectRows(samples.length);
  let ofColumns: Partial<Remarks> = {};
  if (samples.length > 0) {
    const { stored, offsets, strays } = await numbersIn(source, samples);
    const bands: Band[] = [];
    const rows = Uint32Array.from(features, ({ row }) => row);
    let done = 0;
    for (const band of makeBands(stored, rows, offsets, aside)) {
      bands.push(band);
      await advance((done += band.rows) / features.length / 2);
    }
    const wordRows = labelRows.filter(({ column }) => column.kind === 'text').length;
    ofColumns = remarkOnColumns(source, margins, strays, wordRows);
    source.spool.close();
    for (const block of joinBands(bands, samples.length, aside)) {
      store.append(block);
      await advance(0.5 + store.rows / samples.length / 2);
    }
  }

  const columns = features.map(({ column }, offset): Column => ({ ...column, numbers: { store, offset } }));
  const notes = [`Transposed: ${counted(all.length, 'column is a sample', 'columns are the samples')}.`];
  const { samplesIn, content } = source.stated ?? {};
  const scan = await reviewed({
    ...remarked(source, remarks, ofColumns, { notes }),
    spool,
    keepRows,
    like,
    options,
    columns,
    rows: samples.length,
    seenRows: all.length,
    origin: originOf(source, all.map(featureName)),
    // What a tool says of its samples does not hold for its features.
    stated: { samplesIn: 'rows', content: samplesIn === 'columns' ? content : undefined },
    transposed: { key: margins.key?.name, spentNames: margins.spent },
  });

  const taken = new Set([...columns, ...labels.map(({ column }) => column)].map(({ name }) => name));
  const known = { role: 'id', reason: 'names the samples' } as const;
  const name = freeName('sample', (other) => taken.has(other));
  labels.unshift({ column: { name, kind: 'text', width: 1, known }, cells: samples.map(featureName) });
  const { columns: labeled, ...rest } = await withTextColumns(
    scan,
    labels.map(({ column }) => column),
    (start, count) => labels.map(({ cells }) => cells.slice(start, start + count)),
  );
  return { ...rest, columns: [...labeled.slice(features.length), ...labeled.slice(0, features.length)] };
}
