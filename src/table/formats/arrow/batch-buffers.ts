import { DataError } from '../../../contract/errors';
import { sourceOf, stretchOf, TemporaryBytes, type ByteSource } from '../../files/byte-source';
import { unpackLz4, unpackZstd, verify } from './codecs';
import type { RecordBatch } from './messages';

/** What a batch may hold in memory when unpacked. The rest goes to a temporary file. */
const IN_MEMORY_BYTES = 2 ** 25;
const MOST_BUFFER_BYTES = 2 ** 36;
const NOT_COMPRESSED = -1;

/** Hands out a batch's nodes and buffers in their order. A buffer is unpacked only if it is read. */
export class BatchBuffers {
  private readonly next = { node: 0, buffer: 0, variadic: 0 };
  private heldBytes = 0;
  private spilled: TemporaryBytes | undefined;

  constructor(
    private readonly path: string,
    private readonly batch: RecordBatch,
  ) {}

  node(): RecordBatch['nodes'][0] {
    return this.batch.nodes[this.next.node++];
  }

  /** The result gives exactly the bytes that are asked for, or throws. */
  buffer(): (position: number, length: number) => Buffer {
    const packed = this.batch.buffers[this.next.buffer++];
    if (!packed) throw new RangeError('A batch lacks a buffer.');
    let source: ByteSource | undefined;
    return (position, length) => {
      if (length === 0) return Buffer.alloc(0);
      source ??= this.unpacked(packed);
      if (!(position >= 0 && length > 0 && position + length <= source.size))
        throw new RangeError('A value lies outside its buffer.');
      return source.read(position, length);
    };
  }

  variadicCount(): number {
    return this.batch.variadicCounts[this.next.variadic++] ?? 0;
  }

  close(): void {
    this.spilled?.close();
  }

  private unpacked(packed: ByteSource): ByteSource {
    if (!this.batch.codec || packed.size === 0) return packed;
    const size = Number(packed.read(0, 8).readBigInt64LE());
    const data = stretchOf(packed, 8, packed.size - 8);
    if (size === NOT_COMPRESSED) return data;
    if (size > MOST_BUFFER_BYTES)
      throw new DataError(
        `${this.path} has a column that unpacks to more than the limit of ${MOST_BUFFER_BYTES / 2 ** 30} GB in one batch.`,
      );
    const bytes = this.heldBytes + size <= IN_MEMORY_BYTES ? Buffer.allocUnsafeSlow(size) : undefined;
    if (bytes) this.heldBytes += size;
    const spilled = bytes ? undefined : (this.spilled ??= new TemporaryBytes(this.path));
    let length = 0;
    const take = (piece: Uint8Array): void => {
      if (length + piece.length > size) throw new RangeError('A buffer is longer than it says.');
      bytes?.set(piece, length);
      spilled?.append(piece);
      length += piece.length;
    };
    const checksums = this.batch.codec === 'lz4' ? unpackLz4(data, size, take) : unpackZstd(data, take);
    if (length < size) throw new RangeError('A buffer is shorter than it says.');
    const source = bytes ? sourceOf(bytes) : stretchOf(spilled!, spilled!.size - size, size);
    for (const checksum of checksums) verify(source, checksum);
    return source;
  }
}
