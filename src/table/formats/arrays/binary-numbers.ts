// Numbers as binary formats store them.
import { bytesOf, type ByteSource } from '../../files/byte-source';
import type { BlockType, BlockValues } from '../../store/blocks';
import type { BatchValues } from '../contents';

export interface NumberType {
  kind: 'int' | 'uint' | 'float';
  bytes: number;
  isBigEndian?: boolean;
  /** For a float of two bytes: whether it is the upper half of one of four, as bfloat16 is. */
  isTruncated?: boolean;
  /** For 64-bit integers: whether the lowest stands for a missing one, as NumPy's NaT does. */
  hasMissing?: boolean;
}

/** Gives an array to be filled. */
export type MakeValues = (type: BlockType, length: number) => BlockValues;

const BLOCK_TYPE_OF: Record<string, BlockType | undefined> = {
  uint1: 'uint8',
  int2: 'int16',
  int4: 'int32',
  float4: 'float32',
  float8: 'float64',
};

/** Numbers that need no decoding are read straight into what `make` gives. */
export function readNumbers(
  source: ByteSource,
  type: NumberType,
  start: number,
  count: number,
  make?: MakeValues,
): BlockValues {
  const blockType = type.isBigEndian ? undefined : BLOCK_TYPE_OF[type.kind + type.bytes];
  if (!make || !blockType) return decodeNumbers(source.read(start * type.bytes, count * type.bytes), type);
  const values = make(blockType, count);
  source.readInto(bytesOf(values), start * type.bytes);
  return values;
}

export const isReadable = ({ kind, bytes }: NumberType): boolean =>
  [2, 4, 8].includes(bytes) || (bytes === 1 && kind !== 'float');

/** DuckDB's name, under which a carried column is saved. */
export function sqlTypeOf({ kind, bytes }: NumberType): string {
  if (kind === 'float') return bytes === 8 ? 'DOUBLE' : 'FLOAT';
  return (kind === 'uint' ? 'U' : '') + ['TINYINT', 'SMALLINT', 'INTEGER', 'BIGINT'][Math.log2(bytes)];
}

let halves: Float32Array | undefined;

function halfValue(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const finite = exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14;
  const size = exponent < 31 ? finite : fraction ? NaN : Infinity;
  return bits >> 15 ? -size : size;
}

/** Little-endian and aligned. The bytes that were given stay as they are. */
function native(bytes: Buffer, { bytes: size, isBigEndian }: NumberType): Buffer<ArrayBuffer> {
  const mustSwap = isBigEndian && size > 1;
  if (!mustSwap && bytes.byteOffset % size === 0) return bytes as Buffer<ArrayBuffer>;
  const copy = Buffer.from(new Uint8Array(bytes).buffer);
  if (mustSwap) copy[`swap${8 * size}` as 'swap16']();
  return copy;
}

/** The result may be a view of `bytes`. Whole numbers beyond 2^53 are rounded. */
export function decodeNumbers(bytes: Buffer, type: NumberType): BlockValues {
  const { buffer, byteOffset, length: byteLength } = native(bytes, type);
  const length = Math.floor(byteLength / type.bytes);
  const place = [buffer, byteOffset, length] as const;
  const isSigned = type.kind === 'int';
  if (type.kind === 'float') {
    if (type.bytes > 2) return type.bytes === 4 ? new Float32Array(...place) : new Float64Array(...place);
    if (type.isTruncated)
      return new Float32Array(new Uint32Array(new Uint16Array(...place)).map((bits) => bits << 16).buffer);
    halves ??= Float32Array.from({ length: 2 ** 16 }, (_, bits) => halfValue(bits));
    const [bits, values] = [new Uint16Array(...place), new Float32Array(length)];
    for (let i = 0; i < length; i++) values[i] = halves[bits[i]];
    return values;
  }
  if (type.bytes === 1) return isSigned ? new Int16Array(new Int8Array(...place)) : new Uint8Array(...place);
  if (type.bytes === 2)
    return isSigned ? new Int16Array(...place) : new Int32Array(new Uint16Array(...place));
  if (type.bytes === 4)
    return isSigned ? new Int32Array(...place) : new Float64Array(new Uint32Array(...place));
  const [words, values] = [new Uint32Array(buffer, byteOffset, 2 * length), new Float64Array(length)];
  for (let i = 0; i < length; i++)
    values[i] = (isSigned ? words[2 * i + 1] | 0 : words[2 * i + 1]) * 2 ** 32 + words[2 * i];
  return type.hasMissing ? values.map((value) => (value === -(2 ** 63) ? NaN : value)) : values;
}

export function decodeBigIntegers(bytes: Buffer, type: NumberType): BigInt64Array | BigUint64Array {
  const { buffer, byteOffset, length } = native(bytes, type);
  const Integers = type.kind === 'uint' ? BigUint64Array : BigInt64Array;
  return new Integers(buffer, byteOffset, Math.floor(length / 8));
}

/** As `decodeNumbers`, but as text where a double would lose digits, since such a column is likely an id. */
export function decodeColumn(bytes: Buffer, type: NumberType): BatchValues {
  const values = decodeNumbers(bytes, type);
  const isLong =
    type.kind !== 'float' && type.bytes === 8 && values.some((value) => Math.abs(value) >= 2 ** 53);
  if (!isLong) return values;
  return Array.from(decodeBigIntegers(bytes, type), (whole, i) =>
    Number.isNaN(values[i]) ? null : String(whole),
  );
}

/** One field of each record, side by side. */
export function fieldBytes(records: Buffer, recordBytes: number, offset: number, size: number): Buffer {
  if (size === recordBytes) return records;
  const count = records.length / recordBytes;
  const out = Buffer.allocUnsafeSlow(count * size);
  for (let i = 0, to = 0; i < count; i++) {
    for (let from = i * recordBytes + offset, end = from + size; from < end; from++)
      out[to++] = records[from];
  }
  return out;
}

/** A moment as pandas and DuckDB print it, from ticks since 1970 of 10^-`digits` seconds. */
export function momentText(ticks: bigint, digits: number): string | null {
  const perSecond = 10n ** BigInt(digits);
  const fraction = ((ticks % perSecond) + perSecond) % perSecond;
  const date = new Date(Number((ticks - fraction) / perSecond) * 1000);
  if (Number.isNaN(date.getTime())) return null;
  const decimals = `.${String(fraction).padStart(digits, '0')}`.replace(/\.?0*$/, '');
  return date.toISOString().slice(0, -5).replace('T', ' ') + decimals;
}
