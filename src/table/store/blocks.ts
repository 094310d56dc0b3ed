import { copyValues } from '../../linalg/copy';
import { readFully } from './temporary-file';

export const BLOCK_TYPES = {
  uint8: Uint8Array,
  int16: Int16Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;

export type BlockType = keyof typeof BLOCK_TYPES;
export type BlockValues = Uint8Array | Int16Array | Int32Array | Float32Array | Float64Array;

/** Numbers in shared memory, or at a byte position in the spool's file. */
export interface Kept {
  type: BlockType;
  at: BlockValues | number;
}

/** Consecutive rows, row-major. A sparse block keeps only the values that are not zero, and where they stand. */
export interface Block extends Kept {
  firstRow: number;
  rows: number;
  /** As in `SparseRows`. Up to `SHORT_COLUMNS`, an index is kept as its low 16 bits. */
  sparse?: { starts: Uint32Array; indices: Kept };
}

export const SHORT_COLUMNS = 2 ** 16;

/** Plain data, so that it can be sent to a worker without copying any row. */
export interface StoredRows {
  rows: number;
  columns: number;
  /** Either all are sparse, or none is. */
  blocks: Block[];
  /** The spool's file descriptor, when some block is on disk. */
  file?: number;
}

const NARROWEST_FIRST = Object.keys(BLOCK_TYPES) as BlockType[];

/** The narrowest type that holds every value of both. */
export function widerType(a: BlockType, b: BlockType): BlockType {
  if (a !== b && [a, b].every((type) => type === 'int32' || type === 'float32')) return 'float64';
  return NARROWEST_FIRST[Math.max(NARROWEST_FIRST.indexOf(a), NARROWEST_FIRST.indexOf(b))];
}

export function typeOf(values: BlockValues): BlockType {
  return NARROWEST_FIRST.find((type) => values instanceof BLOCK_TYPES[type])!;
}

export function viewOf(
  type: BlockType,
  buffer: ArrayBufferLike,
  length: number,
  byteOffset = 0,
): BlockValues {
  return new BLOCK_TYPES[type](buffer as ArrayBuffer, byteOffset, length);
}

export function sharedValues(type: BlockType, length: number): BlockValues {
  return viewOf(type, new SharedArrayBuffer(length * BLOCK_TYPES[type].BYTES_PER_ELEMENT), length);
}

/** Of the blocks that are in memory. */
export function heldBytes({ blocks }: StoredRows): number {
  return blocks
    .flatMap(partsOf)
    .reduce((sum, { at }) => sum + (typeof at === 'number' ? 0 : at.byteLength), 0);
}

export const partsOf = (block: Block): Kept[] => (block.sparse ? [block, block.sparse.indices] : [block]);

/** All bits that the values have, or a negative number unless they are counts. A loop over one type of array is far quicker. */
function bitsOfCounts(values: Float32Array): number {
  let bits = 0;
  for (let i = 0; i < values.length; i++) {
    const whole = values[i] | 0;
    if (whole !== values[i]) return -1;
    bits |= whole;
  }
  return bits;
}

/** The narrowest type that loses nothing. Real-valued data is recognised within its first few values. */
export function narrowestType(values: BlockValues): BlockType {
  if (values instanceof Uint8Array) return 'uint8';
  const bits = values instanceof Float32Array ? bitsOfCounts(values) : -1;
  if (bits >= 0) return bits <= 0xff ? 'uint8' : bits <= 0x7fff ? 'int16' : 'int32';
  let min = 0;
  let max = 0;
  let i = 0;
  for (; i < values.length; i++) {
    const value = values[i];
    if ((value | 0) !== value) break;
    if (value < min) min = value;
    else if (value > max) max = value;
  }
  if (i === values.length) {
    if (min >= 0 && max <= 0xff) return 'uint8';
    return min >= -0x8000 && max <= 0x7fff ? 'int16' : 'int32';
  }
  if (values instanceof Float32Array) return 'float32';
  for (i = 0; i < values.length; i++) {
    const value = values[i];
    if (Math.fround(value) !== value && !Number.isNaN(value)) return 'float64';
  }
  return 'float32';
}

/** Makes blocks in shared memory. Those that will not be kept go in a lent buffer, which saves fresh pages. */
export class BlockMaker {
  private used = 0;

  constructor(private readonly spare?: SharedArrayBuffer) {}

  make(type: BlockType, length: number): BlockValues {
    const bytes = length * BLOCK_TYPES[type].BYTES_PER_ELEMENT;
    if (!this.spare || this.used + bytes >= this.spare.byteLength) return sharedValues(type, length);
    const values = viewOf(type, this.spare, length, this.used);
    this.used += Math.ceil(bytes / 8) * 8;
    return values;
  }

  copyOf(values: BlockValues): BlockValues {
    const block = this.make(narrowestType(values), values.length);
    copyValues(values, block);
    return block;
  }
}

/** A block in a lent buffer never fills it. */
export function isLent(values: BlockValues): boolean {
  return values.byteLength !== values.buffer.byteLength;
}

/** One buffer that serves again and again, so that memory does not wait on the collector. */
export class ReusedBuffer {
  private buffer = new ArrayBuffer(0);

  /** Valid until the next call. */
  view(type: BlockType, length: number): BlockValues {
    const bytes = length * BLOCK_TYPES[type].BYTES_PER_ELEMENT;
    if (this.buffer.byteLength < bytes) this.buffer = new ArrayBuffer(Math.ceil((1.1 * bytes) / 8) * 8);
    return viewOf(type, this.buffer, length);
  }

  /** Some of the numbers: where they lie or, from the spool's file, in this buffer. */
  load({ type, at }: Kept, file: number | undefined, start: number, length: number): BlockValues {
    if (typeof at !== 'number') return at.subarray(start, start + length);
    const values = this.view(type, length);
    readFully(file!, values, at + start * values.BYTES_PER_ELEMENT);
    return values;
  }
}

const BATCH_NUMBERS = 2 ** 18;

/** How many rows of this width to work on at a time. */
export function batchRows(width: number): number {
  return Math.max(1, Math.min(8192, Math.floor(BATCH_NUMBERS / width)));
}
