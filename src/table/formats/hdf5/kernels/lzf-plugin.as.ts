// HDF5's filter for LZF, which h5py offers beside gzip. It only unpacks. The one in h5wasm-plugins fails on a chunk
// whose size was not recorded, which is every chunk of strings.
import { free, malloc } from './env';
import { unpackLzf as unpackLzfPointer } from './GOT.func';

const LZF_ID = 32000;

/** Gives the unpacked length, or 0 for bad data. With `out` 0, it only measures. */
function unpack(from: usize, end: usize, out: usize): usize {
  let length: usize = 0;
  while (from < end) {
    const control = <usize>load<u8>(from++);
    let count = control >> 5;
    if (count === 0) {
      count = control + 1;
      if (from + count > end) return 0;
      if (out) memory.copy(out + length, from, count);
      from += count;
    } else {
      if (count === 7) count += load<u8>(from++);
      const distance = ((control & 31) << 8) + load<u8>(from++) + 1;
      count += 2;
      if (from > end || distance > length) return 0;
      if (out)
        for (let to = out + length; to < out + length + count; to++) store<u8>(to, load<u8>(to - distance));
    }
    length += count;
    if (length >= 1 << 30) return 0;
  }
  return length;
}

/** An H5Z_func_t: it replaces the buffer at `bufferAt`, and gives the new length. */
export function unpackLzf(
  _flags: u32,
  _count: usize,
  _settings: usize,
  bytes: usize,
  sizeAt: usize,
  bufferAt: usize,
): usize {
  const from = load<usize>(bufferAt);
  const length = unpack(from, from + bytes, 0);
  const out = length ? malloc(length) : 0;
  if (!out) return 0;
  unpack(from, from + bytes, out);
  free(from);
  store<usize>(bufferAt, out);
  store<usize>(sizeAt, length);
  return length;
}

/** A filter. */
export function H5PLget_plugin_type(): i32 {
  return 0;
}

/** An H5Z_class2_t: version, id, whether it packs, whether it unpacks, name, two hooks, and the function. */
export function H5PLget_plugin_info(): usize {
  const info = malloc(32);
  memory.fill(info, 0, 32);
  store<i32>(info, 1);
  store<i32>(info, LZF_ID, 4);
  store<i32>(info, 1, 12);
  store<usize>(info, unpackLzfPointer, 28);
  return info;
}
