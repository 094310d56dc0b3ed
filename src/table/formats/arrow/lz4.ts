// LZ4's frame format, a block at a time.
import type { ByteSource } from '../../files/byte-source';

const MAGIC = 0x184d2204;
const FLAG = { blockChecksum: 16, contentSize: 8, contentChecksum: 4, dictionary: 1 };
/** How far back a match may reach, even into an earlier block. */
const WINDOW = 2 ** 16;
const LEAST_MATCH = 4;
/** Shorter stretches are copied by a loop. */
const LONG_COPY = 24;

/** Unpacks into `out` from `start`, and returns the end. */
function unpackBlock(block: Buffer, out: Buffer, start: number): number {
  let [from, to] = [0, start];
  const lengthOf = (nibble: number): number => {
    let length = nibble;
    for (let byte = nibble === 15 ? 255 : 0; byte === 255; length += byte) byte = block[from++];
    return length;
  };
  while (from < block.length) {
    const token = block[from++];
    const literals = lengthOf(token >> 4);
    if (!(from + literals <= block.length && to + literals <= out.length))
      throw new RangeError('LZ4 data ends early.');
    if (literals > LONG_COPY) block.copy(out, to, from, from + literals);
    else for (let i = 0; i < literals; i++) out[to + i] = block[from + i];
    from += literals;
    to += literals;
    if (from === block.length) break;
    const distance = block[from++] | (block[from++] << 8);
    const length = lengthOf(token & 15) + LEAST_MATCH;
    if (!(distance > 0 && distance <= to && to + length <= out.length))
      throw new RangeError('An LZ4 match lies outside the data.');
    if (length > LONG_COPY && distance >= length) out.copyWithin(to, to - distance, to - distance + length);
    else for (let i = to; i < to + length; i++) out[i] = out[i - distance];
    to += length;
  }
  return to;
}

/** `take` must copy what it is given. Throws a RangeError at data that makes no sense. */
export function unpackLz4(source: ByteSource, size: number, take: (bytes: Uint8Array) => void): void {
  let position = 0;
  const next = (length: number): Buffer => {
    if (position + length > source.size) throw new RangeError('LZ4 data ends early.');
    return source.read((position += length) - length, length);
  };
  while (position < source.size) {
    const header = next(6);
    const [flags, blockBytes] = [header[4], 2 ** (8 + 2 * ((header[5] >> 4) & 7))];
    if (header.readUInt32LE() !== MAGIC) throw new RangeError('This is no LZ4 frame.');
    next(1 + (flags & FLAG.contentSize ? 8 : 0) + (flags & FLAG.dictionary ? 4 : 0));
    const out = Buffer.allocUnsafe(Math.min(size, WINDOW + blockBytes));
    for (let start = 0, mark = next(4).readUInt32LE(); mark !== 0; mark = next(4).readUInt32LE()) {
      const block = next(mark & 0x7fffffff);
      const end = mark >>> 31 ? start + block.copy(out, start) : unpackBlock(block, out, start);
      take(out.subarray(start, end));
      start = Math.min(end, WINDOW);
      out.copyWithin(0, end - start, end);
      if (flags & FLAG.blockChecksum) next(4);
    }
    if (flags & FLAG.contentChecksum) next(4);
  }
}
