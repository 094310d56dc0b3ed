import { readFully } from './file-bytes';
import type { Spool } from './spool';

/** Bytes in the spool: in memory or on disk, under the same budget as the rows. Bulk always goes to disk. */
export class SpooledBytes {
  private readonly at: Uint8Array | number;

  constructor(
    private readonly spool: Spool,
    data: Uint8Array | Int32Array,
    isBulk: boolean = false,
  ) {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    this.at = isBulk ? spool.write(bytes) : (spool.keep(bytes).at as Uint8Array | number);
  }

  bytes(start: number, length: number): Buffer {
    if (typeof this.at !== 'number') return Buffer.from(this.at.buffer, this.at.byteOffset + start, length);
    const bytes = Buffer.allocUnsafeSlow(length);
    readFully(this.spool.file!, bytes, this.at + start);
    return bytes;
  }

  integers(index: number, count: number): Int32Array {
    const { buffer, byteOffset } = this.bytes(4 * index, 4 * count);
    return new Int32Array(buffer, byteOffset, count);
  }
}
