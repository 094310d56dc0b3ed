import type { BlockType, BlockValues } from './blocks';
import { BLOCK_TYPES, viewOf } from './blocks';

/** One buffer that serves again and again, so that memory does not wait on the collector. */
export class ReusedBuffer {
  private buffer = new ArrayBuffer(0);

  /** Valid until the next call. */
  view(type: BlockType, length: number): BlockValues {
    const bytes = length * BLOCK_TYPES[type].BYTES_PER_ELEMENT;
    if (this.buffer.byteLength < bytes) this.buffer = new ArrayBuffer(Math.ceil((1.1 * bytes) / 8) * 8);
    return viewOf(type, this.buffer, length);
  }
}
