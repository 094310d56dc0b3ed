// Finds a dataset's numbers in the file itself, which is several times faster than through the library. It knows the
// structures that h5py, anndata and Cell Ranger write by default, by the names of the HDF5 specification.
import { inflateSync } from 'node:zlib';
import { grouped, quoted } from '../../../contract/wording';
import { joinedSource, sourceOf, stretchOf, type ByteSource } from '../../files/byte-source';
import { damagedMatrix, product } from '../arrays/matrix';
import type { Hdf5File, Metadata } from './hdf5-file';

const MESSAGE = { dataLayout: 8, continuation: 16 };
const STORAGE = { contiguous: 1, chunked: 2 };
const FILTER = { deflate: 1, shuffle: 2 };
const NODE_HEAD_BYTES = 24;
const MOST_CHUNK_BYTES = 2 ** 28;

/** An address that is undefined has all its bits set, and so lies beyond any file. */
const addressAt = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));

/** The message that says how the data is stored, from an object header of version 1. */
function storageMessage(source: ByteSource, address: number): Buffer | undefined {
  const head = source.read(address, 16);
  const blocks = head[0] === 1 ? [source.read(address + 16, head.readUInt32LE(8))] : [];
  for (const block of blocks) {
    for (let at = 0; at + 8 <= block.length; at += 8 + block.readUInt16LE(at + 2)) {
      const [type, body] = [block.readUInt16LE(at), block.subarray(at + 8)];
      if (type === MESSAGE.dataLayout) return body;
      if (type === MESSAGE.continuation && blocks.length < head.readUInt16LE(2))
        blocks.push(source.read(addressAt(body, 0), addressAt(body, 8)));
    }
  }
  return undefined;
}

/** The chunks of a B-tree of version 1, in order. Each must start at the row after the last, and have passed every filter. */
function collectChunks(
  source: ByteSource,
  address: number,
  sizes: number[],
  chunks: ByteSource[],
  above = 256,
): void {
  const head = source.read(address, NODE_HEAD_BYTES);
  const [level, keyBytes] = [head[5], 8 + 8 * (sizes.length + 1)];
  if (head.toString('latin1', 0, 4) !== 'TREE' || level >= above) throw new RangeError('This is no node.');
  const entries = source.read(address + NODE_HEAD_BYTES, head.readUInt16LE(6) * (keyBytes + 8));
  for (let at = 0; at < entries.length; at += keyBytes + 8) {
    const [bytes, skippedFilters] = [entries.readUInt32LE(at), entries.readUInt32LE(at + 4)];
    const child = addressAt(entries, at + keyBytes);
    const isNext = addressAt(entries, at + 8) === chunks.length * sizes[0];
    if (level > 0) collectChunks(source, child, sizes, chunks, level);
    else if (isNext && !skippedFilters && child + bytes <= source.size)
      chunks.push(stretchOf(source, child, bytes));
    else throw new RangeError('A chunk is unusual.');
  }
}

function unshuffled(bytes: Buffer, size: number): Buffer {
  const [out, count] = [Buffer.allocUnsafeSlow(bytes.length), bytes.length / size];
  for (let byte = 0; byte < size; byte++)
    for (let i = 0; i < count; i++) out[i * size + byte] = bytes[byte * count + i];
  return out;
}

function chunkedBytes(file: Hdf5File, path: string, dataset: Metadata, tree: number): ByteSource | undefined {
  const [shape, sizes, size] = [dataset.shape!, dataset.chunks!, dataset.size];
  const filters = file.call((module, id) => module.get_dataset_filters(id, path)).map(({ id }) => id);
  const isShuffled = filters[0] === FILTER.shuffle;
  const isDeflated = filters.at(-1) === FILTER.deflate;
  const chunkBytes = size * product(sizes);
  const holdsWholeRows = sizes.every((length, axis) => axis === 0 || length === shape[axis]);
  const hasOtherFilters = filters.length > Number(isShuffled) + Number(isDeflated);
  if (hasOtherFilters || !holdsWholeRows || chunkBytes > MOST_CHUNK_BYTES) return undefined;
  const chunks: ByteSource[] = [];
  collectChunks(file.source, tree, sizes, chunks);
  if (chunks.length * sizes[0] < shape[0]) return undefined;
  if (!isDeflated && chunks.some((chunk) => chunk.size !== chunkBytes)) return undefined;
  let last: { index: number; bytes: ByteSource } | undefined;
  const unpack = (index: number): ByteSource => {
    if (last?.index === index) return last.bytes;
    let bytes = chunks[index].read(0, chunks[index].size);
    try {
      if (isDeflated) bytes = inflateSync(bytes, { maxOutputLength: chunkBytes, chunkSize: chunkBytes + 64 });
    } catch {
      bytes = Buffer.alloc(0);
    }
    if (bytes.length !== chunkBytes)
      throw damagedMatrix(
        file.path,
        `${quoted(path)} cannot be unpacked from item ${grouped(index * sizes[0] + 1)} on`,
      );
    last = { index, bytes: sourceOf(isShuffled ? unshuffled(bytes, size) : bytes) };
    return last.bytes;
  };
  const starts = chunks.map((_, index) => index * chunkBytes);
  return joinedSource(starts, size * product(shape), filters.length > 0 ? unpack : (index) => chunks[index]);
}

/** A dataset of plain numbers as its bytes, row-major. Undefined for whatever is unusual, which the library then reads. */
export function directBytes(file: Hdf5File, path: string, metadata: Metadata): ByteSource | undefined {
  const { source } = file;
  const superblock = source.read(8, 8);
  const hasLongAddresses = superblock[0] <= 1 && superblock[5] === 8 && superblock[6] === 8;
  if (!hasLongAddresses || !metadata.littleEndian) return undefined;
  const reference = Buffer.from(file.call((module, id) => module.create_object_reference(id, path)));
  try {
    const message = storageMessage(source, addressAt(reference, 0));
    if (message?.[0] !== 3) return undefined;
    if (message[1] === STORAGE.chunked) return chunkedBytes(file, path, metadata, addressAt(message, 3));
    const [start, size] = [addressAt(message, 2), metadata.size * product(metadata.shape!)];
    return message[1] === STORAGE.contiguous && start + size <= source.size
      ? stretchOf(source, start, size)
      : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
