// The header of a .npy file: a Python literal that gives the array's type, order and shape.
import { DataError } from '../../../contract/errors';
import { quoted } from '../../../contract/wording';
import { isReadable, type NumberType } from '../arrays/binary-numbers';
import { product } from '../arrays/matrix';

/** A type's code, or a record's fields as name, type and perhaps shape. */
type Description = string | [name: string | string[], type: Description, shape?: number[]][];

/** One value of an item: the whole of it, unless the array holds records. */
export interface Field {
  name: string;
  offset: number;
  /** Values in a row, each of `type.bytes`. */
  count: number;
  holds: 'numbers' | 'booleans' | 'unicode' | 'bytes' | 'moments';
  type: NumberType;
  /** Of moments, such as ns or D. */
  unit?: string;
}

export interface Header {
  shape: number[];
  isFortran: boolean;
  hasRecords: boolean;
  fields: Field[];
  itemBytes: number;
  /** Where the items begin. */
  start: number;
}

/** The array is sound, but of a type that is no table's. */
export class UnreadableType extends DataError {}

const MOST_HEADER_BYTES = 2 ** 22;
const DEEPEST_RECORD = 16;

const TOKEN = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|,\s*(?=[)\]}])|[()]|True|False|(?<=\d)L/g;
const JSON_WORDS: Record<string, string> = { '(': '[', ')': ']', True: 'true', False: 'false' };

function parseLiteral(text: string): unknown {
  const asJson = (token: string, single?: string, double?: string): string => {
    const string = single ?? double;
    return string === undefined
      ? (JSON_WORDS[token] ?? '')
      : JSON.stringify(string.replace(/\\(['"\\])/g, '$1'));
  };
  return JSON.parse(text.replace(TOKEN, asJson));
}

const HOLDS: Record<string, Field['holds'] | undefined> = {
  f: 'numbers',
  i: 'numbers',
  u: 'numbers',
  m: 'numbers',
  b: 'booleans',
  U: 'unicode',
  S: 'bytes',
  M: 'moments',
};

const UNREADABLE: Record<string, string | undefined> = {
  O: 'Python objects, which only Python can unpickle. Save it with a numeric or string type, as by astype(float) or astype(str)',
  c: 'complex numbers. Save their real and imaginary parts as columns',
  f: 'numbers of extended precision. Save it as float64',
};

export const isShape = (shape: unknown): shape is number[] =>
  Array.isArray(shape) && shape.every((size) => Number.isSafeInteger(size) && size >= 0);

/** Appends the fields, and returns the offset after them. */
function addFields(
  where: string,
  description: Description,
  field: Pick<Field, 'name' | 'offset' | 'count'>,
  fields: Field[],
  depth = 0,
): number {
  if (typeof description !== 'string') {
    if (depth > DEEPEST_RECORD || field.count !== 1)
      throw new UnreadableType(`${where} holds records that nest too deeply to be a table.`);
    return description.reduce((offset, [title, type, shape = []]) => {
      if (!isShape(shape)) throw new SyntaxError();
      const name = [field.name, [title].flat().at(-1)].filter(Boolean).join('.');
      return addFields(where, type, { name, offset, count: product(shape) }, fields, depth + 1);
    }, field.offset);
  }
  const [, order, code, size, unit] = /^([<>|=]?)([a-zA-Z])(\d*)(?:\[(\w+)\])?$/.exec(description) ?? [];
  const bytes = Number(size) * (code === 'U' ? 4 : 1);
  const type: NumberType = {
    kind: code === 'f' ? 'float' : /[ub]/.test(code) ? 'uint' : 'int',
    bytes,
    isBigEndian: order === '>',
    hasMissing: code === 'm',
  };
  const holds = HOLDS[code];
  if (holds && (holds === 'unicode' || holds === 'bytes' || isReadable(type)))
    fields.push({ ...field, holds, type, unit });
  // In a record, raw bytes are padding.
  else if (code !== 'V' || depth === 0)
    throw new UnreadableType(
      `${where} holds ${UNREADABLE[code] ?? `values of the type ${quoted(description)}, which cannot be read`}.`,
    );
  return field.offset + bytes * field.count;
}

/** How long the header is, from the file's first 12 bytes. */
export function headerBytes(where: string, start: Buffer): number {
  if (start.length < 12) throw new DataError(`${where} is cut off within its header.`);
  if (start.toString('latin1', 0, 6) !== '\x93NUMPY') throw new DataError(`${where} is not a NumPy array.`);
  if (start[6] > 3)
    throw new DataError(`${where} is in version ${start[6]} of NumPy's format, but only 1 to 3 can be read.`);
  const bytes = start[6] === 1 ? 10 + start.readUInt16LE(8) : 12 + start.readUInt32LE(8);
  if (bytes <= MOST_HEADER_BYTES) return bytes;
  throw new DataError(`${where} has a header longer than the limit of ${MOST_HEADER_BYTES / 2 ** 20} MB.`);
}

export function parseHeader(where: string, head: Buffer): Header {
  const start = headerBytes(where, head);
  if (head.length < start) throw new DataError(`${where} is cut off within its header.`);
  try {
    const text = head.toString(head[6] === 3 ? 'utf8' : 'latin1', head[6] === 1 ? 10 : 12, start);
    const { descr, fortran_order: isFortran, shape } = parseLiteral(text) as Record<string, unknown>;
    if (!isShape(shape)) throw new SyntaxError();
    const fields: Field[] = [];
    const itemBytes = addFields(where, descr as Description, { name: '', offset: 0, count: 1 }, fields);
    const hasRecords = typeof descr !== 'string';
    return { shape, isFortran: isFortran === true, hasRecords, fields, itemBytes, start };
  } catch (error) {
    throw error instanceof DataError
      ? error
      : new DataError(`${where} is damaged: its header cannot be read.`);
  }
}
