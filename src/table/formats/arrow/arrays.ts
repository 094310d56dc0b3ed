// One field of one batch, read a stretch at a time, so that a batch may be larger than memory.
import type { DataType } from '@uwdata/flechette';
import { loadLibrary } from '../../../system/bundles';
import type { Cells } from '../../store/text-pack';
import {
  decodeBigIntegers,
  decodeColumn,
  decodeNumbers,
  momentText,
  sqlTypeOf,
} from '../arrays/binary-numbers';
import type { NumberType } from '../arrays/binary-numbers';
import type { BatchValues } from '../contents';
import type { BatchBuffers } from './batch-buffers';
import type * as ArrowLibrary from './library';

type Stretch<Values> = (start: number, count: number) => Values;
type Bytes = Stretch<Buffer>;
type MaybeText = string | null | undefined;

export interface Scalars {
  holds: 'numbers' | 'text';
  sqlType: string;
  /** Whatever lies at a missing value is given too: see `validity`. */
  values: Stretch<BatchValues>;
  /** For text of any length: about how many bytes these rows take. */
  bytes?: Stretch<number>;
}

/** Whether a row of a stretch has a value. Undefined if all have. */
export type Validity = ((row: number) => boolean) | undefined;

type Content =
  | Scalars
  | { holds: 'lists'; items: ArrowArray; /** One more than `count`. */ offsets: Stretch<ArrayLike<number>> }
  | { holds: 'records'; fields: Map<string, ArrowArray> }
  | { holds: 'nulls' | 'other' };

export type ArrowArray = Content & { length: number; validity: Stretch<Validity> };

/** The values of each dictionary so far, by its id. */
export type Dictionaries = Map<number, Cells>;

const INT32: NumberType = { kind: 'int', bytes: 4 };
const INT64: NumberType = { kind: 'int', bytes: 8 };
const VIEW = { bytes: 16, inline: 12, buffer: 8, offset: 12 };
const DAY_SECONDS = 86_400n;

function bitsOf(bytes: Bytes, start: number, count: number): (row: number) => boolean {
  const first = Math.floor(start / 8);
  const bits = bytes(first, Math.ceil((start + count) / 8) - first);
  const shift = start % 8;
  return (row) => (bits[(row + shift) >> 3] & (1 << ((row + shift) & 7))) !== 0;
}

const numbersIn =
  (bytes: Bytes, type: NumberType): Stretch<ArrayLike<number>> =>
  (start, count) =>
    decodeNumbers(bytes(start * type.bytes, count * type.bytes), type);

function offsetsIn(bytes: Bytes, type: NumberType): Stretch<ArrayLike<number>> {
  return (start, count) => {
    const offsets = count === 0 ? [0] : numbersIn(bytes, type)(start, count + 1);
    for (let i = 0; i < count; i++)
      if (offsets[i] > offsets[i + 1]) throw new RangeError('Offsets are out of order.');
    return offsets;
  };
}

function texts(offsets: Stretch<ArrayLike<number>>, bytes: Bytes): Scalars {
  const values = (start: number, count: number): Cells => {
    const at = offsets(start, count);
    const all = bytes(at[0], at[count] - at[0]);
    return Array.from({ length: count }, (_, i) => all.toString('utf8', at[i] - at[0], at[i + 1] - at[0]));
  };
  const size: Stretch<number> = (start, count) => offsets(start, count)[count] - offsets(start, 1)[0];
  return { holds: 'text', sqlType: 'VARCHAR', values, bytes: size };
}

function textViews(views: Bytes, buffers: Bytes[], validity: Stretch<Validity>): Scalars {
  const eachView = <Value>(
    start: number,
    count: number,
    use: (view: Buffer, length: number) => Value,
  ): Value[] => {
    const [all, isValid] = [views(VIEW.bytes * start, VIEW.bytes * count), validity(start, count)];
    return Array.from({ length: count }, (_, i) => {
      const view = all.subarray(VIEW.bytes * i);
      return use(view, isValid?.(i) === false ? 0 : view.readInt32LE());
    });
  };
  const textOf = (view: Buffer, length: number): string =>
    length <= VIEW.inline
      ? view.toString('utf8', 4, 4 + length)
      : buffers[view.readInt32LE(VIEW.buffer)](view.readInt32LE(VIEW.offset), length).toString();
  return {
    holds: 'text',
    sqlType: 'VARCHAR',
    values: (start, count) => eachView(start, count, textOf),
    bytes: (start, count) =>
      eachView(start, count, (_, length) => length).reduce((sum, length) => sum + length, 0),
  };
}

function times(sqlType: string, bytes: Bytes, size: number, textOf: (ticks: bigint) => MaybeText): Scalars {
  const values = (start: number, count: number): Cells => {
    const own = bytes(start * size, count * size);
    const ticks = size === 8 ? decodeBigIntegers(own, INT64) : Array.from(decodeNumbers(own, INT32), BigInt);
    return Array.from(ticks, (tick) => textOf(tick) ?? null);
  };
  return { holds: 'text', sqlType, values };
}

function decimals(bytes: Bytes, size: number, precision: number, scale: number): Scalars {
  const textOf = (own: Buffer): string => {
    const whole = BigInt.asIntN(8 * size, BigInt(`0x${Buffer.from(own).reverse().toString('hex')}`));
    if (scale <= 0) return String(whole) + '0'.repeat(whole === 0n ? 0 : -scale);
    const digits = String(whole < 0n ? -whole : whole).padStart(scale + 1, '0');
    return `${whole < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  };
  if (Math.abs(scale) > 1000) throw new RangeError('A decimal has too many digits.');
  return {
    holds: 'numbers',
    sqlType:
      precision <= 38 && scale >= 0 && scale <= precision ? `DECIMAL(${precision},${scale})` : 'DOUBLE',
    values(start, count) {
      const all = bytes(start * size, count * size);
      return Array.from({ length: count }, (_, i) => textOf(all.subarray(i * size, (i + 1) * size)));
    },
  };
}

function numbers(bytes: Bytes, type: NumberType): Scalars {
  return {
    holds: 'numbers',
    sqlType: sqlTypeOf(type),
    values: (start, count) => decodeColumn(bytes(start * type.bytes, count * type.bytes), type),
  };
}

const integerType = ({ signed, bitWidth }: { signed: boolean; bitWidth: number }): NumberType => ({
  kind: signed ? 'int' : 'uint',
  bytes: bitWidth / 8,
});

/** Takes the field's share of the batch's nodes and buffers, even if it is of a type that is not read. */
export function arrayOf(type: DataType, batch: BatchBuffers, dictionaries: Dictionaries): ArrowArray {
  const { Type } = loadLibrary<typeof ArrowLibrary>('arrow-library');
  const { length, nulls } = batch.node();
  const hasBitmap =
    type.typeId !== Type.Null && type.typeId !== Type.Union && type.typeId !== Type.RunEndEncoded;
  const bitmap = hasBitmap ? batch.buffer() : undefined;
  const validity: Stretch<Validity> = (start, count) =>
    bitmap && nulls !== 0 ? bitsOf(bitmap, start, count) : undefined;
  return { length, validity, ...contentOf(type, batch, dictionaries, validity) };
}

function contentOf(
  type: DataType,
  batch: BatchBuffers,
  dictionaries: Dictionaries,
  validity: Stretch<Validity>,
): Content {
  const { Type } = loadLibrary<typeof ArrowLibrary>('arrow-library');
  const fields = 'children' in type ? type.children : [];
  const children = (): [string, ArrowArray][] =>
    fields.map((field) => [field.name, arrayOf(field.type, batch, dictionaries)]);
  const buffers = (length: number): Bytes[] => Array.from({ length }, () => batch.buffer());
  const other = (bufferCount: number): Content => {
    buffers(bufferCount);
    children();
    return { holds: 'other' };
  };
  switch (type.typeId) {
    case Type.Int:
      return numbers(batch.buffer(), integerType(type));
    case Type.Float:
      return numbers(batch.buffer(), { kind: 'float', bytes: 2 << type.precision });
    case Type.Duration:
      return numbers(batch.buffer(), INT64);
    case Type.Decimal:
      return decimals(batch.buffer(), type.bitWidth / 8, type.precision, type.scale);
    case Type.Bool: {
      const bytes = batch.buffer();
      const values = (start: number, count: number): Cells => {
        const isSet = bitsOf(bytes, start, count);
        return Array.from({ length: count }, (_, row) => String(isSet(row)));
      };
      return { holds: 'text', sqlType: 'BOOLEAN', values };
    }
    case Type.Utf8:
    case Type.LargeUtf8:
      return texts(offsetsIn(batch.buffer(), type.typeId === Type.Utf8 ? INT32 : INT64), batch.buffer());
    case Type.Utf8View:
      return textViews(batch.buffer(), buffers(batch.variadicCount()), validity);
    case Type.Date: {
      const textOf = (ticks: bigint): MaybeText =>
        (type.unit ? momentText(ticks, 3) : momentText(ticks * DAY_SECONDS, 0))?.split(' ')[0];
      return times('DATE', batch.buffer(), type.unit ? 8 : 4, textOf);
    }
    case Type.Time: {
      const textOf = (ticks: bigint): MaybeText => momentText(ticks, 3 * type.unit)?.split(' ')[1];
      return times('VARCHAR', batch.buffer(), type.bitWidth / 8, textOf);
    }
    case Type.Timestamp: {
      const local = type.unit === 3 ? 'TIMESTAMP_NS' : 'TIMESTAMP';
      const [sqlType, zone] = type.timezone ? ['TIMESTAMP WITH TIME ZONE', '+00'] : [local, ''];
      return times(sqlType, batch.buffer(), 8, (ticks) => momentText(ticks, 3 * type.unit)?.concat(zone));
    }
    case Type.Dictionary: {
      const codes = numbersIn(batch.buffer(), integerType(type.indices));
      const values = (start: number, count: number): Cells => {
        const names = dictionaries.get(type.id) ?? [];
        return Array.from(codes(start, count), (code) => names[code] ?? null);
      };
      return { holds: 'text', sqlType: 'VARCHAR', values };
    }
    case Type.List:
    case Type.LargeList: {
      const offsets = offsetsIn(batch.buffer(), type.typeId === Type.List ? INT32 : INT64);
      return { holds: 'lists', offsets, items: children()[0][1] };
    }
    case Type.FixedSizeList: {
      const offsets = (start: number, count: number): Float64Array =>
        new Float64Array(count + 1).map((_, i) => (start + i) * type.stride);
      return { holds: 'lists', offsets, items: children()[0][1] };
    }
    case Type.Struct:
      return { holds: 'records', fields: new Map(children()) };
    case Type.Null:
      return { holds: 'nulls' };
    case Type.RunEndEncoded:
      return other(0);
    case Type.Union:
      return other(type.mode ? 2 : 1);
    case Type.BinaryView:
      return other(1 + batch.variadicCount());
    case Type.Binary:
    case Type.LargeBinary:
    case Type.ListView:
    case Type.LargeListView:
      return other(2);
    default:
      return other(1);
  }
}
