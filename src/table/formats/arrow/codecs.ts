// Arrow's two codecs, which hand over a buffer a piece at a time, and their checksums.
import { loadLibrary } from '../../../system/bundles';
import { sourceOf, type ByteSource } from '../../files/byte-source';
import { Wasm } from '../wasm';
import { simd } from './kernels/xxhash.generated';
import type * as ArrowLibrary from './library';

/** Small pieces, since each may unpack to thousands of times its size. */
const ZSTD_PIECE_BYTES = 2 ** 16;

type Hash = 'xxh32' | 'xxh64';

/** What a frame says of the bytes that it unpacks to, or of a stretch of them. */
interface Checksum {
  hash: Hash;
  start?: number;
  size?: number;
  stated: number;
}

const HASHED_BYTES = 2 ** 20;
let hasher: Wasm<Record<Hash, (from: number, end: number, length: number) => number>> | undefined;

export function verify(source: ByteSource, { hash, start = 0, size = source.size, stated }: Checksum): void {
  hasher ??= new Wasm(simd);
  hasher.reserve(Wasm.START + HASHED_BYTES);
  let done = 0;
  let found: number;
  do {
    const length = Math.min(HASHED_BYTES, size - done);
    source.readInto(hasher.bytes(Wasm.START, length), start + done);
    found = hasher.exports[hash](Wasm.START, Wasm.START + length, (done += length));
  } while (done < size);
  if (found >>> 0 !== stated) throw new RangeError('A buffer fails its checksum.');
}

/** The library passes over a checksum. It follows the first frame's last block, and Arrow writes only one frame. */
function zstdChecksums(source: ByteSource): Checksum[] {
  const flags = source.read(4, 1)[0];
  if (!(flags & 4)) return [];
  const isOneSegment = (flags >> 5) & 1;
  let at = 6 - isOneSegment + [0, 1, 2, 4][flags & 3] + [isOneSegment, 2, 4, 8][flags >> 6];
  for (let block = 0; !(block & 1); at += 3 + ((block & 6) === 2 ? 1 : block >> 3))
    block = source.read(at, 3).readUIntLE(0, 3);
  return at + 4 === source.size ? [{ hash: 'xxh64', stated: source.read(at, 4).readUInt32LE() }] : [];
}

export function unpackZstd(source: ByteSource, take: (bytes: Uint8Array) => void): Checksum[] {
  const stream = new (loadLibrary<typeof ArrowLibrary>('arrow-library').Unzstd)(take);
  for (let at = 0; at < source.size; at += ZSTD_PIECE_BYTES)
    stream.push(new Uint8Array(source.read(at, ZSTD_PIECE_BYTES)), at + ZSTD_PIECE_BYTES >= source.size);
  return zstdChecksums(source);
}

// LZ4's frame format, a block at a time.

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
export function unpackLz4(source: ByteSource, size: number, take: (bytes: Uint8Array) => void): Checksum[] {
  const checksums: Checksum[] = [];
  let [position, total] = [0, 0];
  const next = (length: number): Buffer => {
    if (position + length > source.size) throw new RangeError('LZ4 data ends early.');
    return source.read((position += length) - length, length);
  };
  const nextWord = (): number => next(4).readUInt32LE();
  while (position < source.size) {
    const [header, frameStart] = [next(6), total];
    const [flags, blockBytes] = [header[4], 2 ** (8 + 2 * ((header[5] >> 4) & 7))];
    if (header.readUInt32LE() !== MAGIC) throw new RangeError('This is no LZ4 frame.');
    next(1 + (flags & FLAG.contentSize ? 8 : 0) + (flags & FLAG.dictionary ? 4 : 0));
    const out = Buffer.allocUnsafe(Math.min(size, WINDOW + blockBytes));
    for (let start = 0, mark = nextWord(); mark !== 0; mark = nextWord()) {
      const block = next(mark & 0x7fffffff);
      const end = mark >>> 31 ? start + block.copy(out, start) : unpackBlock(block, out, start);
      take(out.subarray(start, end));
      total += end - start;
      start = Math.min(end, WINDOW);
      out.copyWithin(0, end - start, end);
      if (flags & FLAG.blockChecksum) verify(sourceOf(block), { hash: 'xxh32', stated: nextWord() });
    }
    if (flags & FLAG.contentChecksum)
      checksums.push({ hash: 'xxh32', start: frameStart, size: total - frameStart, stated: nextWord() });
  }
  return checksums;
}
