// AnnData's tables of annotations, in its three encodings: records (before 0.7), and groups of columns whose
// categories lie apart (0.7) or with their codes (since 0.8).
import { quoted } from '../../../contract/wording';
import { textArray, textsIn, type ColumnArray } from '../arrays/array-contents';
import { damagedMatrix } from '../arrays/matrix';
import { Hdf5Dataset } from './dataset';
import type { Hdf5File } from './hdf5-file';

interface Frame {
  rows: number;
  index: ColumnArray;
  /** Those of the columns that have one plain value a row. */
  columns(): ColumnArray[];
}

type Sized = ColumnArray & { rows: number };

function plain(name: string, dataset: Hdf5Dataset): Sized | undefined {
  const array = dataset.column(name);
  return array && { ...array, rows: dataset.length };
}

function categorical(name: string, codes: Hdf5Dataset, categories: Sized | undefined): Sized | undefined {
  if (!categories || codes.holds !== 'numbers') return plain(name, codes);
  let names: string[] | undefined;
  const array = textArray(name, (start, count) => {
    names ??= textsIn(categories, categories.rows);
    return Array.from(codes.numbers(start, count), (code) => names![code] ?? null);
  });
  return { ...array, rows: codes.length };
}

/** pandas' nullable types: values, and a mask that is true where one is missing. */
function masked(array: Sized | undefined, mask: Hdf5Dataset): Sized | undefined {
  if (array?.rows !== mask.length) return undefined;
  const values: ColumnArray['values'] = (start, count) => {
    const [own, isMissing] = [array.values(start, count), mask.numbers(start, count)];
    return Array.isArray(own)
      ? own.map((cell, i) => (isMissing[i] ? null : cell))
      : Float64Array.from(own, (value, i) => (isMissing[i] ? NaN : value));
  };
  return { ...array, values };
}

/** `categoriesAt` is where an older encoding keeps the categories, if the column has any. */
function columnAt(file: Hdf5File, path: string, name: string, categoriesAt?: string): Sized | undefined {
  const has = (child: string): boolean => file.kind(`${path}/${child}`) === 'dataset';
  const child = (child: string): Hdf5Dataset => Hdf5Dataset.at(file, `${path}/${child}`);
  const kind = file.kind(path);
  if (kind === 'dataset') {
    const categories = categoriesAt ? columnAt(file, categoriesAt, name) : undefined;
    return categorical(name, Hdf5Dataset.at(file, path), categories);
  }
  if (kind === undefined) return undefined;
  if (has('codes')) return categorical(name, child('codes'), columnAt(file, `${path}/categories`, name));
  return has('values') && has('mask') ? masked(plain(name, child('values')), child('mask')) : undefined;
}

export function frameAt(file: Hdf5File, path: string): Frame {
  const fields = file.kind(path) === 'dataset' ? Hdf5Dataset.at(file, path).fields() : undefined;
  const names = fields ? [...fields.keys()] : file.attribute(path, 'column-order');
  const indexName = fields ? names.shift() : (file.attribute(path, '_index')[0] ?? '_index');
  const columnOf = (key: string, name = key): Sized | undefined =>
    fields
      ? categorical(name, fields.get(key)!, columnAt(file, `uns/${key}_categories`, name))
      : columnAt(file, `${path}/${key}`, name, `${path}/__categories/${key}`);
  const index =
    indexName === undefined ? undefined : columnOf(indexName, /^_?index$/.test(indexName) ? 'id' : indexName);
  if (!index) throw damagedMatrix(file.path, `its table ${quoted(path)} has no index`);
  return {
    rows: index.rows,
    index,
    columns: () =>
      names
        .flatMap((name) => (name === indexName ? [] : (columnOf(name) ?? [])))
        .filter(({ rows }) => rows === index.rows),
  };
}
