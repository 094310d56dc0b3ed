import { copyValues } from '../../linalg/copy';
import type { BlockType, BlockValues } from './blocks';
import { BLOCK_TYPES, narrowestType, sharedValues, viewOf } from './blocks';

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
