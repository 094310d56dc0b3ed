// BIOM tables of both versions, with the samples as the rows.
import { DataError } from '../../contract/errors';
import { counted, quoted } from '../../contract/wording';
import { checkColumnCount } from '../columns/column';
import type { ByteSource } from '../files/byte-source';
import { arrayContents, asAnnotation, asIds, textArray } from './arrays/array-contents';
import type { ColumnArray, FileMatrix } from './arrays/array-contents';
import { damagedMatrix, type MatrixShape } from './arrays/matrix';
import { BLOCK_ENTRIES, compressedRows, scattered, type Entries } from './arrays/sparse';
import { BatchReader } from './batch-reader';
import type { Contents } from './contents';
import type { Intent, Opener } from './format';
import { compressedAt, Hdf5Dataset } from './hdf5/dataset';
import { Hdf5File } from './hdf5/hdf5-file';
import { JsonDocument } from './json/document';
import { JSON_BYTES, parseLooseJson } from './json/syntax';

/** A BIOM table with its samples as the rows. */
interface Samples {
  ids: ColumnArray;
  metadata: ColumnArray[];
  observations: string[];
  matrix: FileMatrix;
  close?(): void;
}

// BIOM 1: one JSON object, whose rows are observations. Its entries are scanned, so that none becomes an object.

const MOST_BYTES = 500 * 2 ** 20;
const { comma, openList, closeList } = JSON_BYTES;
const SPACE = 32;

interface Described {
  id?: unknown;
  metadata?: Record<string, unknown> | null;
}

/** Each inner list of a list of lists of numbers. The array is used again. */
function* listsOf(path: string, bytes: Buffer): Generator<number[]> {
  const list: number[] = [];
  for (let at = 0, depth = 0, start = -1; at < bytes.length; at++) {
    const byte = bytes[at];
    const isGap = byte <= SPACE || byte === comma || byte === openList || byte === closeList;
    if (!isGap && start < 0) start = at;
    if (isGap && start >= 0) {
      const text = bytes.toString('latin1', start, at);
      const value = Number(text);
      if (depth !== 2 || (Number.isNaN(value) && !/^(?:null|nan)$/i.test(text)))
        throw damagedMatrix(path, `its data holds ${quoted(text)}`);
      list.push(value);
      start = -1;
    }
    if (byte === openList) depth++;
    if (byte !== closeList || depth-- !== 2) continue;
    yield list;
    list.length = 0;
  }
}

function* entriesOf(path: string, data: Buffer, isSparse: boolean, shape: MatrixShape): Generator<Entries> {
  const { rows: samples, columns: observations } = shape;
  // A dense row may overshoot the block.
  const [rows, columns, values] = [0, 1, 2].map(
    () => new Float64Array(Math.min(BLOCK_ENTRIES, data.length) + samples),
  );
  let [count, lists] = [0, 0];
  const add = (observation: number, sample: number, value: number): void => {
    if (value === 0) return;
    [rows[count], columns[count], values[count]] = [sample, observation, value];
    count++;
  };
  for (const list of listsOf(path, data)) {
    if (list.length !== (isSparse ? 3 : samples))
      throw damagedMatrix(path, `list ${lists + 1} of its data has the wrong length`);
    if (isSparse) add(list[0], list[1], list[2]);
    else list.forEach((value, sample) => add(lists, sample, value));
    lists++;
    if (count < BLOCK_ENTRIES) continue;
    yield { rows, columns, values: values.subarray(0, count) };
    count = 0;
  }
  if (!isSparse && lists !== observations)
    throw damagedMatrix(path, 'its data does not have a list for each observation');
  yield { rows, columns, values: values.subarray(0, count) };
}

function metadataOf(samples: Described[]): ColumnArray[] {
  const names = new Set(samples.flatMap(({ metadata }) => Object.keys(metadata ?? {})));
  return [...names].map((name) => {
    const values = samples.map(({ metadata }) =>
      metadata && Object.hasOwn(metadata, name) ? metadata[name] : null,
    );
    const cells = values.map((value) =>
      value === null || typeof value === 'string' ? value : JSON.stringify(value),
    );
    const array = textArray(name, (start, count) => cells.slice(start, start + count));
    const isNumeric = values.every((value) => value === null || typeof value === 'number');
    return isNumeric ? { ...array, column: { name, kind: 'number', width: 1 } } : array;
  });
}

function jsonSamples(path: string, source: ByteSource): Samples {
  if (source.size > MOST_BYTES) {
    throw new DataError(
      `${path} is BIOM in JSON, and larger than the limit of ${MOST_BYTES / 2 ** 20} MB. Convert it with "biom convert --to-hdf5".`,
    );
  }
  const document = new JsonDocument(path, source);
  const members = new Map(Array.from(document.itemsOf(document.root), (item) => [item.key, item]));
  const member = (key: string): Buffer => {
    const item = members.get(key);
    if (item) return source.read(item.from, item.to - item.from);
    throw new DataError(`${path} is JSON, but not a BIOM table: it lacks ${quoted(key)}.`);
  };
  const [observations, samples] = ['rows', 'columns'].map((key): Described[] => {
    const text = member(key).toString();
    try {
      const list = parseLooseJson(text) as Described[];
      if (list.every(({ id }) => id !== undefined)) return list;
    } catch {
      // It is refused below.
    }
    throw damagedMatrix(path, `its ${key} are not a list of ids`);
  });
  checkColumnCount(path, observations.length, 'observations');
  const [data, isSparse] = [member('data'), !member('matrix_type').includes('dense')];
  const shape = { rows: samples.length, columns: observations.length, sqlType: 'DOUBLE' };
  return {
    ids: textArray('id', (start, count) => samples.slice(start, start + count).map(({ id }) => String(id))),
    metadata: metadataOf(samples),
    observations: observations.map(({ id }) => String(id)),
    matrix: scattered(path, shape, () => entriesOf(path, data, isSparse, shape)),
  };
}

// BIOM 2, which holds its matrix twice: once by observation, and once by sample.

function hdf5Samples(file: Hdf5File): Samples {
  if (!file.kind('sample'))
    throw new DataError(`${file.path} is HDF5, but not a BIOM table: it has no samples.`);
  const [ids, observations] = ['sample/ids', 'observation/ids'].map((path) => Hdf5Dataset.at(file, path));
  checkColumnCount(file.path, observations.length, 'observations');
  const metadata = file.children('sample/metadata').flatMap((name) => {
    const path = `sample/metadata/${name}`;
    const dataset = file.kind(path) === 'dataset' ? Hdf5Dataset.at(file, path) : undefined;
    return (dataset?.length === ids.length && dataset.column(name.replaceAll('@@SLASH@@', '/'))) || [];
  });
  const where = `${file.path}: the part "sample/matrix"`;
  const shape = { rows: ids.length, columns: observations.length, sqlType: 'DOUBLE' };
  return {
    ids: textArray('id', (start, count) => ids.texts(start, count)),
    metadata,
    observations: observations.texts(),
    matrix: compressedRows(where, shape, compressedAt(file, 'sample/matrix')),
    close: () => file.close(),
  };
}

function contentsOf(path: string, samples: Samples, { isMetadata }: Intent): Contents {
  const { ids, metadata, observations, matrix, close } = samples;
  const { rows, columns } = matrix;
  const size = `${counted(rows, 'sample')} and ${counted(columns, 'observation')}`;
  if (rows === 0 || columns === 0) throw new DataError(`${path} is an empty table, with ${size}.`);
  if (isMetadata && metadata.length === 0)
    throw new DataError(`The metadata ${path} holds no labels for its samples.`);
  const part = isMetadata ? undefined : { matrix, names: observations };
  const contents = arrayContents(path, rows, [asIds(ids), ...metadata.map(asAnnotation)], part);
  contents.notes!.unshift(`Read a BIOM table of ${size}, with the samples as the points.`);
  return { ...contents, content: 'abundances', close };
}

export async function decodeBiom(path: string, source: ByteSource, intent: Intent): Promise<Contents> {
  if (source.read(0, 4).toString('latin1') !== '\x89HDF')
    return contentsOf(path, jsonSamples(path, source), intent);
  return Hdf5File.with(path, source, (file) => contentsOf(path, hdf5Samples(file), intent));
}

export const openBiom: Opener = (files, options, intent) =>
  BatchReader.open('biom', files, options, (file) => decodeBiom(file.path, file, intent));
