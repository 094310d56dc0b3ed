// AnnData: the observations are the rows, `obs` labels them, and one of the file's matrices measures them.
import { DataError } from '../../contract/errors';
import { counted, listed, option, quoted } from '../../contract/wording';
import { checkColumnCount } from '../columns/column';
import type { SourceFile } from '../files/source-file';
import { MAP_PART } from '../kinds/maps';
import type { GenePart } from '../scan';
import { BLOCK_TYPES, type BlockValues } from '../store/blocks';
import { arrayContents, asAnnotation, asIds, storedMatrix, textsIn } from './arrays/array-contents';
import type { ColumnArray, FileMatrix, MatrixPart } from './arrays/array-contents';
import { damagedMatrix, product, rowMajor } from './arrays/matrix';
import { compressedColumns, compressedRows } from './arrays/sparse';
import { BatchReader } from './batch-reader';
import type { Contents } from './contents';
import type { Intent, Opener } from './format';
import { compressedAt, Hdf5Dataset } from './hdf5/dataset';
import { frameAt } from './hdf5/frames';
import { Hdf5File } from './hdf5/hdf5-file';
import { findPart, partNote } from './parts';

const PCA = 'obsm/X_pca';
/** The part that is the annotations alone. */
const OBS = 'obs';

/** Each matrix that has a row for each observation, with the table that names its columns, if any does. */
type Parts = Map<string, { matrix(): FileMatrix; variables?: string }>;

/** The numeric columns of a data frame, side by side. */
function frameMatrix(file: Hdf5File, path: string): (() => FileMatrix) | undefined {
  const { rows, columns: all } = frameAt(file, path);
  const columns = all().filter(({ column }) => column.kind === 'number');
  const readRows = (start: number, count: number): Float64Array => {
    const block = new Float64Array(count * columns.length);
    columns.forEach(({ values }, i) =>
      values(start, count).forEach((value, row) => (block[row * columns.length + i] = Number(value ?? NaN))),
    );
    return block;
  };
  if (columns.length === 0) return undefined;
  return () => rowMajor({ rows, columns: columns.length, sqlType: 'DOUBLE' }, readRows);
}

/** Undefined for what has no numbers, such as the X of a file that only keeps its coordinates. */
function matrixAt(file: Hdf5File, path: string): (() => FileMatrix) | undefined {
  const kind = file.kind(path);
  if (kind === 'dataset') {
    const dataset = Hdf5Dataset.at(file, path);
    return dataset.isNumeric && dataset.shape.length > 0 && product(dataset.shape.slice(1)) > 0
      ? () => dataset.matrix()
      : undefined;
  }
  if (kind === undefined) return undefined;
  const [encoding = ''] = [
    ...file.attribute(path, 'encoding-type'),
    ...file.attribute(path, 'h5sparse_format'),
  ];
  if (encoding === 'dataframe') return frameMatrix(file, path);
  const [rows, columns] = [...file.attribute(path, 'shape'), ...file.attribute(path, 'h5sparse_shape')].map(
    Number,
  );
  if (!/^cs[rc]/.test(encoding) || columns === 0) return undefined;
  return () => {
    const compressed = compressedAt(file, path);
    if (!(rows >= 0 && columns >= 0)) throw damagedMatrix(file.path, `${quoted(path)} has no shape`);
    const shape = { rows, columns, sqlType: compressed.values.sqlType };
    const where = `${file.path}: the part ${quoted(path)}`;
    return (encoding.startsWith('csr') ? compressedRows : compressedColumns)(where, shape, compressed);
  };
}

function partsOf(file: Hdf5File): Parts {
  const parts: Parts = new Map();
  const add = (name: string, variables?: string, path = name): void => {
    const matrix = matrixAt(file, path);
    if (matrix) parts.set(name, { matrix, variables });
  };
  add('X', 'var');
  for (const name of file.children('obsm')) add(`obsm/${name}`);
  // Before 0.7, these were the fields of one dataset.
  for (const [name, field] of file.kind('obsm') === 'dataset' ? Hdf5Dataset.at(file, 'obsm').fields() : [])
    if (field.isNumeric) parts.set(`obsm/${name}`, { matrix: () => field.matrix() });
  for (const name of file.children('layers')) add(`layers/${name}`, 'var');
  add('raw/X', 'raw/var');
  add('raw/X', 'raw.var', 'raw.X');
  return parts;
}

function matrixPart(file: Hdf5File, part: string, parts: Parts, rows: number): MatrixPart {
  const { variables } = parts.get(part)!;
  const matrix = parts.get(part)!.matrix();
  const misfit = (found: string, listed: string): DataError =>
    damagedMatrix(file.path, `${quoted(part)} has ${found} for ${listed}`);
  if (matrix.rows !== rows) throw misfit(counted(matrix.rows, 'row'), counted(rows, 'observation'));
  if (!variables) return { matrix, vector: part.slice(part.indexOf('/') + 1) };
  checkColumnCount(file.path, matrix.columns, `variables in ${quoted(part)}`);
  const { index, rows: count } = frameAt(file, variables);
  if (count !== matrix.columns) throw misfit(counted(matrix.columns, 'column'), counted(count, 'variable'));
  return { matrix, names: textsIn(index, count) };
}

/** The parts of obsm that have two or three columns, each as a vector column that is never a feature. */
function mapsOf(parts: Parts, rows: number): Map<string, ColumnArray> {
  const maps = new Map<string, ColumnArray>();
  for (const [name, part] of parts) {
    const matrix = name.startsWith(MAP_PART) ? soundOrNone(part.matrix) : undefined;
    if (!matrix || !('blocks' in matrix) || matrix.rows !== rows || ![2, 3].includes(matrix.columns))
      continue;
    const { columns: width, sqlType } = matrix;
    let all: BlockValues | undefined;
    const values: ColumnArray['values'] = (start, count) => {
      if (!all) [all] = matrix.blocks(rows, { makeBlock: (type, length) => new BLOCK_TYPES[type](length) });
      return all.subarray(start * width, (start + count) * width);
    };
    const known = { role: 'bookkeeping', reason: "the file's own map" } as const;
    maps.set(name, { column: { name, kind: 'vector', width, sqlType: `${sqlType}[]`, known }, values });
  }
  return maps;
}

/** Damage in one part must not keep another from being mapped. */
function soundOrNone<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DataError) return undefined;
    throw error;
  }
}

/** The part to read when none is named, and what the user is to be told of that. */
function defaultPart(
  path: string,
  parts: Parts,
  auto: boolean,
  { like }: Intent,
): Partial<Contents> & { part: string } {
  const first = [...parts].find(([, { variables }]) => variables)?.[0] ?? [...parts.keys()][0] ?? OBS;
  if (like) {
    const part = `obsm/${like.vectors?.[0]?.name}`;
    return { part: parts.has(part) ? part : first };
  }
  if (!parts.has(PCA) || first === PCA) return { part: first };
  if (auto) {
    const undo = { title: `Read ${first}`, options: { part: first } };
    return {
      part: PCA,
      choices: [{ message: `${PCA}, the file's own principal components`, undo }],
      chosenOptions: { part: PCA },
    };
  }
  const message = `${path} also holds principal components, which single-cell tools map in place of ${first}. To use them, set ${option('part', PCA)}.`;
  return { part: first, warnings: [{ message, fix: { title: `Read ${PCA}`, options: { part: PCA } } }] };
}

/** Where CELLxGENE, scanpy and others keep the names of genes that go by accession. */
const SYMBOLS = /^(?:feature_names?|(?:gene_?|hgnc_)?symbols?|gene_?names?|gene_short_name)$/i;

/** Opens the file again, since a part that was not mapped is read only when the panel wants it. */
function partReader(source: SourceFile, part: string, rows: number): GenePart['read'] {
  return (spool, signal) =>
    source.whileOpen(() =>
      Hdf5File.with(source.path, source, (file) => {
        const { matrix } = matrixPart(file, part, partsOf(file), rows);
        return storedMatrix(matrix, spool, signal).finally(() => file.close());
      }),
    );
}

/** The genes are those of raw/X, as in scanpy's plots, since X is often scaled and cut down to the variable ones. */
function genePart(
  file: Hdf5File,
  source: SourceFile,
  parts: Parts,
  mapped: string,
  rows: number,
): GenePart | undefined {
  const isCopy = !!parts.get(mapped)?.variables;
  const part =
    isCopy && mapped !== 'X' ? mapped : ['raw/X', ...parts.keys()].find((name) => parts.get(name)?.variables);
  if (part === undefined) return undefined;
  return soundOrNone(() => {
    const frame = frameAt(file, parts.get(part)!.variables!);
    const ids = textsIn(frame.index, frame.rows);
    const named =
      ids.filter((id) => /^(?:[A-Za-z]+\d{6,}|\d+$)/.test(id)).length > ids.length / 2 &&
      frame.columns().find(({ column }) => SYMBOLS.test(column.name));
    const symbols = named ? textsIn(named, frame.rows).map((symbol, at) => symbol || ids[at]) : undefined;
    const read = partReader(source, part, rows);
    return { part, ids, symbols, isCopy, ...(part !== mapped && { read }) };
  });
}

function notAnnData(file: Hdf5File): DataError {
  const kind = file.kind('observation/matrix')
    ? 'BIOM. Give it the ending .biom'
    : file.kind('matrix/barcodes')
      ? "Cell Ranger's HDF5. Give it the ending .h5"
      : file.kind('col_attrs')
        ? 'Loom. Read it with anndata.read_loom, and save it as .h5ad'
        : `HDF5, but not AnnData, BIOM or Cell Ranger's: it holds ${listed(file.children('/')) || 'nothing'}. Save its table as .npy or Parquet`;
  return new DataError(`${file.path} is ${kind}.`);
}

function decode(
  file: Hdf5File,
  source: SourceFile,
  wanted: string | undefined,
  { auto, hasMaps }: { auto: boolean; hasMaps: boolean },
  intent: Intent,
): Contents {
  const { path } = file;
  if (file.kind('mod')) throw new DataError(`${path} is MuData. Save one of its modalities as .h5ad.`);
  if (!file.kind(OBS)) throw notAnnData(file);
  const obs = frameAt(file, OBS);
  const parts = intent.isMetadata ? (new Map() as Parts) : partsOf(file);
  const maps = intent.like ? new Map<string, ColumnArray>() : mapsOf(parts, obs.rows);
  // Under `auto`, a map gives way to any other part, and to a UMAP.
  const rankOf = (name: string): number => (auto && maps.has(name) ? (/umap/i.test(name) ? 1 : 2) : 0);
  const chosen =
    wanted === undefined
      ? defaultPart(path, new Map([...parts].sort(([a], [b]) => rankOf(a) - rankOf(b))), auto, intent)
      : { part: findPart(path, wanted, [...parts.keys(), OBS]) };
  const { part } = chosen;
  const matrix = part === OBS ? undefined : matrixPart(file, part, parts, obs.rows);
  const labels = matrix ? obs.columns().map(asAnnotation) : obs.columns();
  const arrays = [asIds(obs.index), ...labels, ...(hasMaps ? maps.values() : [])];
  const contents = arrayContents(path, obs.rows, arrays, matrix);
  contents.notes!.unshift(partNote(part, [...parts.keys()]));
  return {
    ...contents,
    ...chosen,
    samplesIn: 'rows',
    genes: genePart(file, source, parts, part, obs.rows),
    ...(matrix?.vector && { content: 'coordinates' }),
    close: () => file.close(),
  };
}

export const openAnnData: Opener = (files, options, intent) => {
  // The maps of several files share no frame, and those of the cells say nothing of the genes.
  const how = { auto: !!options.auto, hasMaps: files.length === 1 && !options.transpose };
  return BatchReader.open('h5ad', files, options, (source, part) =>
    Hdf5File.with(source.path, source, (file) => decode(file, source, part, how, intent)),
  );
};
