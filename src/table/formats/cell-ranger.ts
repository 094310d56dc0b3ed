// The counts that 10x Genomics' Cell Ranger writes, with a column for each cell: in HDF5, or as Matrix Market between
// a list of barcodes and one of features. The cells become the rows.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { DataError } from '../../contract/errors';
import { CELL_MATRIX } from '../../contract/formats';
import { counted, grouped, quoted } from '../../contract/wording';
import { SourceFile } from '../files/source-file';
import { decodeCell, type Cells } from '../store/text-pack';
import { arrayContents, asIds, textArray, type ColumnArray } from './arrays/array-contents';
import { damagedMatrix } from './arrays/matrix';
import { checkedStarts, compressedRows, scattered, someColumns, type SparseMatrix } from './arrays/sparse';
import { BatchReader } from './batch-reader';
import type { Contents } from './contents';
import type { Opener } from './format';
import { openAnnData } from './h5ad';
import { compressedAt, Hdf5Dataset } from './hdf5/dataset';
import { Hdf5File } from './hdf5/hdf5-file';
import { openMatrixMarket } from './matrix-market';
import { findPart, otherPartsWarnings, partNote } from './parts';
import { TextFile } from './text/text-file';

const GENES = 'Gene Expression';

interface Counts {
  barcodes: (start: number, count: number) => Cells;
  /** Each feature's symbol, and its type. */
  names: string[];
  types: string[];
  matrix: SparseMatrix;
  labels?: ColumnArray[];
}

/**
 * Most barcodes of a raw matrix are droplets without a cell, which have next to nothing. Either half of all are far
 * below the barcode that a typical entry belongs to. Or, where the droplets hold most entries, nine in ten are far
 * below the hundredth fullest.
 */
function refuseRaw(path: string, entries: Uint32Array): void {
  const typical = entries.reduce((sum, n) => sum + n * n, 0) / entries.reduce((sum, n) => sum + n, 0);
  const fewerThan = (least: number): number => entries.reduce((sum, n) => sum + Number(n < least), 0);
  const limits = [
    { least: Math.ceil(Math.min(typical / 4, Math.max(3, typical / 50))), share: 0.5 },
    { least: Math.ceil((entries.toSorted().at(-100) ?? 0) / 20), share: 0.9 },
  ];
  const least = limits.find(
    ({ least, share }) => fewerThan(least) >= Math.max(100, share * entries.length),
  )?.least;
  if (least === undefined) return;
  const empty = fewerThan(least);
  throw new DataError(
    `${path} is a raw matrix: ${grouped(empty)} of its ${counted(entries.length, 'barcode')} have fewer than ` +
      `${counted(least, 'feature')}, and are empty droplets. Map the cells alone, which Cell Ranger saves as filtered_feature_bc_matrix.`,
  );
}

/** Each type of feature is a part. */
function contentsOf(path: string, counts: Counts, wanted?: string): Contents {
  const { barcodes, names, types, matrix, labels = [] } = counts;
  if (matrix.rows === 0 || names.length === 0)
    throw new DataError(`${path} has no ${names.length ? 'barcodes' : 'features'}.`);
  const parts = [...new Set(types)];
  const part =
    wanted === undefined ? (parts.includes(GENES) ? GENES : parts[0]) : findPart(path, wanted, parts);
  const kept = types.flatMap((type, column) => (type === part ? column : []));
  const contents = arrayContents(path, matrix.rows, [asIds(textArray('barcode', barcodes)), ...labels], {
    matrix: someColumns(matrix, kept),
    names: kept.map((column) => names[column]),
  });
  contents.notes!.unshift(partNote(part, parts));
  return { ...contents, part, ...(part === GENES && { content: 'gene counts' }) };
}

/** Version 3 has one group. Version 2 has one for each genome, and those are then the parts. */
const groupsOf = (file: Hdf5File): string[] =>
  file
    .children('/')
    .filter((group) => ['barcodes', 'indptr'].every((name) => file.children(group).includes(name)));

function decodeHdf5(file: Hdf5File, wanted?: string): Contents {
  const { path } = file;
  const groups = groupsOf(file);
  const hasGenomes = groups.length > 1;
  const group = hasGenomes && wanted !== undefined ? findPart(path, wanted, groups) : (groups[0] ?? 'matrix');
  const at = (name: string): Hdf5Dataset => Hdf5Dataset.at(file, `${group}/${name}`);
  const isVersion2 = !file.kind(`${group}/features`);
  const [barcodes, names] = [at('barcodes'), at(isVersion2 ? 'gene_names' : 'features/name').texts()];
  const types = isVersion2 ? names.map(() => GENES) : at('features/feature_type').texts();
  const [columns, rows] = at('shape').numbers(0, 2);
  if (barcodes.length !== rows || names.length !== columns || types.length !== columns) {
    const listed = `${counted(barcodes.length, 'barcode')} and ${counted(names.length, 'feature')}`;
    const stated = `${grouped(rows)} and ${grouped(columns)}`;
    throw damagedMatrix(path, `${quoted(group)} lists ${listed}, but its matrix has ${stated}`);
  }
  const [where, compressed] = [`${path}: the part ${quoted(group)}`, compressedAt(file, group)];
  const starts = checkedStarts(where, compressed, rows, 'barcode');
  const entries = new Uint32Array(rows).map((_, row) => starts[row + 1] - starts[row]);
  refuseRaw(path, entries);
  const matrix = compressedRows(where, { rows, columns, sqlType: compressed.values.sqlType }, compressed);
  const counts: Counts = { barcodes: (start, count) => barcodes.texts(start, count), names, types, matrix };
  const contents = contentsOf(path, counts, hasGenomes ? undefined : wanted);
  contents.close = () => file.close();
  if (!hasGenomes) return contents;
  const warnings = wanted === undefined ? otherPartsWarnings(path, 'genomes', group, groups) : [];
  return { ...contents, part: group, warnings, notes: contents.notes!.with(0, partNote(group, groups)) };
}

/** Any other HDF5 under this ending is left to AnnData's reader. */
export const openCellRanger: Opener = async (files, options, intent) => {
  const isCounts = (file: Hdf5File): boolean => {
    const found = groupsOf(file).length > 0;
    file.close();
    return found;
  };
  if (!(await files[0].whileOpen(() => Hdf5File.with(files[0].path, files[0], isCounts))))
    return openAnnData(files, options, intent);
  return BatchReader.open('cellranger', files, options, (source, part) =>
    Hdf5File.with(source.path, source, (file) => decodeHdf5(file, part)),
  );
};

/** The lines of a list, held as bytes, since a raw matrix has millions of barcodes. */
function readList(file: SourceFile): Promise<{ length: number; fields(line: number): string[] }> {
  return file.whileOpen(async () => {
    const text = await TextFile.open(file);
    const ends = [0];
    for await (const { lines } of text.lines())
      for (const { text, end } of lines) if (text[0] !== 13) ends.push(end);
    const { bytes } = await text.head(ends.at(-1)!);
    const fields = (line: number): string[] =>
      decodeCell(bytes.subarray(ends[line], ends[line + 1]))
        .trim()
        .split('\t');
    return { length: ends.length - 1, fields };
  });
}

/** With no lists beside it, the matrix is read as it stands. */
async function decodeMatrixMarket(
  file: SourceFile,
  wanted: string | undefined,
  isOneOfMany: boolean,
): Promise<Contents> {
  const { path } = file;
  const market = await openMatrixMarket(file);
  const prefix = CELL_MATRIX.exec(basename(path))?.[1];
  const beside = (...names: string[]): string | undefined =>
    names
      .flatMap((name) => ['.tsv.gz', '.tsv'].map((ending) => join(dirname(path), prefix + name + ending)))
      .find((list) => prefix !== undefined && existsSync(list));
  const lists = [beside('barcodes'), beside('features', 'genes')];
  if (!lists[0] && !lists[1] && !market.comments.includes('%metadata_json'))
    return arrayContents(path, market.rows, [], { matrix: scattered(path, market, market.entries) });
  if (!lists[0] || !lists[1]) {
    const lacking = `${prefix ?? ''}${lists[0] ? 'features' : 'barcodes'}.tsv`;
    throw new DataError(
      `${path} is a matrix of Cell Ranger's, but ${lacking} does not lie beside it, plain or gzipped.`,
    );
  }
  const companions = lists.map((list) => new SourceFile(list!));
  const [barcodes, features] = [await readList(companions[0]), await readList(companions[1])];
  // Some other tools write the same files with a row for each cell.
  const isTurned =
    barcodes.length !== market.columns &&
    barcodes.length === market.rows &&
    features.length === market.columns;
  const [rows, columns] = isTurned ? [market.rows, market.columns] : [market.columns, market.rows];
  const check = (list: number, length: number, noun: string, stated: number): void => {
    if (length !== stated)
      throw new DataError(
        `${lists[list]} lists ${counted(length, noun)}, but ${path} has ${grouped(stated)}. One may be cut off.`,
      );
  };
  check(0, barcodes.length, 'barcode', rows);
  check(1, features.length, 'feature', columns);
  const matrix = scattered(path, { rows, columns, sqlType: market.sqlType }, async function* () {
    const entries = new Uint32Array(rows);
    for await (const some of market.entries()) {
      const byCell = isTurned ? some : { rows: some.columns, columns: some.rows, values: some.values };
      for (let i = 0; i < some.values.length; i++) entries[byCell.rows[i]]++;
      yield byCell;
    }
    refuseRaw(path, entries);
  });
  const described = Array.from({ length: columns }, (_, line) => features.fields(line));
  const sample = prefix!.replace(/[-_.]$/, '');
  const counts: Counts = {
    barcodes: (start, count) => Array.from({ length: count }, (_, i) => barcodes.fields(start + i)[0]),
    names: described.map(([id, symbol]) => symbol || id),
    types: described.map(([, , type]) => type || GENES),
    matrix,
    labels: isOneOfMany ? [textArray('sample', (_, count) => new Array<string>(count).fill(sample))] : [],
  };
  return { ...contentsOf(path, counts, wanted), companions };
}

export const openMatrices: Opener = (files, options) =>
  BatchReader.open('mtx', files, options, (file, part) => decodeMatrixMarket(file, part, files.length > 1));
