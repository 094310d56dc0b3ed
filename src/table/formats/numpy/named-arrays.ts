// Files of named arrays, .npz and safetensors: one is the table, and those with a value for each of its rows are its labels.
import { DataError } from '../../../contract/errors';
import { grouped, listed, quoted } from '../../../contract/wording';
import type { SourceFile } from '../../files/source-file';
import { withArchive, type ZipArchive } from '../../files/zip-archive';
import { arrayContents, asAnnotation, textsIn, type ColumnArray } from '../arrays/array-contents';
import { isReadable, sqlTypeOf, type NumberType } from '../arrays/binary-numbers';
import { damagedMatrix, product } from '../arrays/matrix';
import { compressedColumns, compressedRows, coordinates, type SparseMatrix } from '../arrays/sparse';
import { BatchReader } from '../batch-reader';
import type { Contents } from '../contents';
import type { Intent, Opener } from '../format';
import { findPart, otherPartsWarnings } from '../parts';
import { headerBytes, isShape, parseHeader, UnreadableType, type Field, type Header } from './header';
import { isNumeric, NumpyArray } from './npy';

const MOST_ARRAYS = 2000;
const COLUMN_NAMES = /col|feat|var|gene|header/i;

interface NamedArrays {
  path: string;
  headers: Map<string, Header>;
  /** Those of a type that is no table's, with the reason. */
  unreadable: Map<string, Error>;
  open(name: string): Promise<NumpyArray>;
}

const whereIn = (path: string, name: string): string => `The array ${quoted(name)} of ${path}`;
const isList = ({ shape, hasRecords }: Header): boolean =>
  !hasRecords && shape.length > 0 && product(shape) === shape[0];

async function textsOf(arrays: NamedArrays, name: string): Promise<string[]> {
  const array = await arrays.open(name);
  return textsIn(array.columns(name)[0], array.rows);
}

/** The arrays of a sparse matrix have SciPy's names, after a prefix if there are several matrices. */
const SPARSE_PIECES = ['data', 'indices', 'indptr', 'row', 'col', 'shape', 'format'];

function sparsePrefixes({ headers }: NamedArrays): string[] {
  const has = (prefix: string, ...pieces: string[]): boolean =>
    pieces.every((piece) => headers.has(prefix + piece));
  const isSparse = (prefix: string): boolean =>
    has(prefix, 'indices', 'indptr') || has(prefix, 'row', 'col', 'shape') || has(prefix, 'format', 'shape');
  return [...headers.keys()]
    .flatMap((name) => (name.endsWith('data') ? name.slice(0, -4) : []))
    .filter(isSparse);
}

/** As scipy.sparse.save_npz writes it, or as its arrays are saved by hand. */
async function sparseMatrix(arrays: NamedArrays, prefix: string): Promise<SparseMatrix> {
  const { path, headers } = arrays;
  const where = prefix ? whereIn(path, `${prefix}data`) : path;
  const numbersOf = async (piece: string): Promise<NumpyArray> => {
    const array = await arrays.open(prefix + piece);
    if (isNumeric(array.header)) return array;
    throw damagedMatrix(path, `its array ${quoted(prefix + piece)} holds no numbers`);
  };
  if (!headers.has(`${prefix}shape`))
    throw new DataError(`${where} is a sparse matrix without its shape. Save it with scipy.sparse.save_npz.`);
  const [rows, columns, ...further] = (await textsOf(arrays, `${prefix}shape`)).map(Number);
  const starts = headers.get(`${prefix}indptr`)?.shape[0];
  const evident =
    starts === undefined ? 'coo' : starts !== rows + 1 && starts === columns + 1 ? 'csc' : 'csr';
  const [format] = headers.has(`${prefix}format`) ? await textsOf(arrays, `${prefix}format`) : [evident];
  if (!['csr', 'csc', 'coo'].includes(format))
    throw new DataError(
      `${where} is a sparse matrix in the format ${quoted(format)}. Save it after tocsr().`,
    );
  if (further.length > 0 || !isShape([rows, columns]))
    throw new DataError(`${where} is a sparse array, but not one of rows and columns.`);
  const values = await numbersOf('data');
  const shape = { rows, columns, sqlType: sqlTypeOf(values.header.fields[0].type) };
  if (format === 'coo')
    return coordinates(where, shape, [await numbersOf('row'), await numbersOf('col'), values]);
  const compressed = { starts: await numbersOf('indptr'), indices: await numbersOf('indices'), values };
  return (format === 'csr' ? compressedRows : compressedColumns)(where, shape, compressed);
}

async function decode(arrays: NamedArrays, wanted: string | undefined, intent: Intent): Promise<Contents> {
  const { path, headers, unreadable } = arrays;
  const prefixes = sparsePrefixes(arrays);
  // A sparse matrix goes by the name of its values.
  const sparse = new Map(prefixes.map((prefix) => [`${prefix}data`, prefix]));
  const pieces = new Set(prefixes.flatMap((prefix) => SPARSE_PIECES.map((piece) => prefix + piece)));
  const shapeOf = (name: string): number[] => headers.get(name)!.shape;
  const names = [...headers.keys()].filter(
    (name) => sparse.has(name) || (shapeOf(name).length > 0 && !pieces.has(name)),
  );
  if (names.length === 0)
    throw [...unreadable.values()][0] ?? new DataError(`${path} holds no arrays with rows.`);
  const sizeOf = (name: string): number => {
    const numeric = headers
      .get(name)!
      .fields.filter(({ holds }) => holds === 'numbers' || holds === 'booleans');
    return product(shapeOf(name)) * numeric.reduce((sum, { count }) => sum + count, 0);
  };
  const bySize = names.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  const tables = bySize.filter((name) => sparse.has(name) || !isList(headers.get(name)!));
  const part = wanted === undefined ? tables[0] : findPart(path, wanted, [...bySize, ...unreadable.keys()]);
  if (unreadable.has(part)) throw unreadable.get(part);
  const matrix = sparse.has(part) ? await sparseMatrix(arrays, sparse.get(part)!) : undefined;
  const [rows, width] = matrix ? [matrix.rows, matrix.columns] : shapeOf(part ?? bySize[0]);
  const lists = names.filter((name) => name !== part && !tables.includes(name));
  const labels: ColumnArray[] = [];
  for (const name of lists)
    if (shapeOf(name)[0] === rows) labels.push(...(await arrays.open(name)).columns(name));
  const skipped = `${path}: the arrays ${listed([...unreadable.keys()])} were left out, since they hold Python objects or other unusual values.`;
  const warnings =
    unreadable.size > 0 ? [{ message: `${skipped} To keep labels, save them after astype(str).` }] : [];
  // Lists alone are the columns of a table.
  if (part === undefined || (intent.isMetadata && labels.length > 0))
    return { ...arrayContents(path, rows, labels), warnings };

  const namesColumns = (name: string): boolean =>
    shapeOf(name)[0] === width && !isNumeric(headers.get(name)!) && COLUMN_NAMES.test(name);
  const named = width === rows ? undefined : lists.find(namesColumns);
  const columnNames = named === undefined ? undefined : await textsOf(arrays, named);
  const contents = matrix
    ? arrayContents(path, rows, labels.map(asAnnotation), { matrix, names: columnNames })
    : (await arrays.open(part)).contents(path, labels.map(asAnnotation), columnNames);
  if (matrix && tables.length === 1 && wanted === undefined) return { ...contents, warnings };
  contents.notes!.unshift(`Read the array ${quoted(part)}.`);
  if (wanted === undefined) warnings.push(...otherPartsWarnings(path, 'arrays', part, tables));
  return { ...contents, part, warnings };
}

async function arraysIn(archive: ZipArchive): Promise<NamedArrays> {
  const { path } = archive.file;
  const names = archive.names.filter((name) => name.endsWith('.npy')).map((name) => name.slice(0, -4));
  if (names.length > MOST_ARRAYS)
    throw new DataError(`${path} has more arrays than the limit of ${grouped(MOST_ARRAYS)}.`);
  const [headers, unreadable] = [new Map<string, Header>(), new Map<string, Error>()];
  for (const name of names) {
    const where = whereIn(path, name);
    let head = await archive.head(`${name}.npy`, 12);
    if (head.length < headerBytes(where, head))
      head = await archive.head(`${name}.npy`, headerBytes(where, head));
    try {
      headers.set(name, parseHeader(where, head));
    } catch (error) {
      if (!(error instanceof UnreadableType)) throw error;
      unreadable.set(name, error);
    }
  }
  const open = async (name: string): Promise<NumpyArray> =>
    new NumpyArray(whereIn(path, name), await archive.source(`${name}.npy`));
  return { path, headers, unreadable, open };
}

export const openNpz: Opener = (files, options, intent) =>
  BatchReader.open('npz', files, options, (file, part) =>
    withArchive(file, intent.signal, async (archive) => ({
      ...(await decode(await arraysIn(archive), part, intent)),
      close: () => archive.close(),
    })),
  );

/** The limit of the format's own library. */
const MOST_TENSOR_HEADER_BYTES = 1e8;

/** The length of a header in JSON, that header, and then the tensors, little-endian and row-major. */
function tensorsIn(file: SourceFile): NamedArrays {
  const { path } = file;
  const start = 8 + file.read(0, 4).readUInt32LE();
  if (start > Math.min(file.size, MOST_TENSOR_HEADER_BYTES))
    throw new DataError(`${path} is cut off within its header.`);
  const [headers, unreadable] = [new Map<string, Header>(), new Map<string, Error>()];
  let described: Record<string, { dtype?: unknown; shape?: unknown; data_offsets?: unknown } | null>;
  try {
    described = JSON.parse(file.read(8, start - 8).toString());
  } catch {
    throw damagedMatrix(path, 'its header cannot be read');
  }
  for (const [name, tensor] of Object.entries(described)) {
    if (name === '__metadata__') continue;
    const { dtype, shape, data_offsets: offsets } = tensor ?? {};
    const [, code, bits = 8] = /^(F|BF(?=16)|I|U|BOOL)(\d+)?$/.exec(String(dtype)) ?? [];
    const kind = code?.endsWith('F') ? 'float' : code === 'I' ? 'int' : 'uint';
    const type: NumberType = { kind, bytes: Number(bits) / 8, isTruncated: code === 'BF' };
    if (!code || !isReadable(type)) {
      const cause = `holds values of the type ${quoted(String(dtype))}, which cannot be read. Save it as float16 or float32`;
      unreadable.set(name, new DataError(`${whereIn(path, name)} ${cause}.`));
      continue;
    }
    if (!isShape(shape) || !isShape(offsets) || offsets[1] - offsets[0] !== product(shape) * type.bytes)
      throw damagedMatrix(whereIn(path, name), 'its shape does not fit its bytes');
    const holds = code === 'BOOL' ? 'booleans' : 'numbers';
    const fields: Field[] = [{ name: '', offset: 0, count: 1, holds, type }];
    const header = { shape, isFortran: false, hasRecords: false, fields, itemBytes: type.bytes };
    headers.set(name, { ...header, start: start + offsets[0] });
  }
  const open: NamedArrays['open'] = async (name) =>
    new NumpyArray(whereIn(path, name), file, headers.get(name));
  return { path, headers, unreadable, open };
}

export const openSafetensors: Opener = (files, options, intent) =>
  BatchReader.open('safetensors', files, options, (file, part) => decode(tensorsIn(file), part, intent));
