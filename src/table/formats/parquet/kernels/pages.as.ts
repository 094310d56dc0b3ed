// The inner loops of decoding Parquet pages. Each returns false, or -1, at data that makes no sense.
// They may read and write up to 32 bytes past the ends that they are given.

let cursor: usize = 0;

function readVarint(): u32 {
  let value: u32 = 0;
  for (let shift: u32 = 0; shift < 35; shift += 7) {
    const byte = <u32>load<u8>(cursor++);
    value |= (byte & 127) << shift;
    if (byte < 128) break;
  }
  return value;
}

/** Snappy's raw format. The input lies after `start`, and the output may grow over the part of it that is done. */
export function unsnappy(from: usize, end: usize, start: usize, length: usize): bool {
  cursor = from;
  if (readVarint() !== length) return false;
  const stop = start + length;
  let p = cursor;
  let out = start;
  while (p < end) {
    if (out + 128 > p) return false;
    const tag = <u32>load<u8>(p++);
    let count = <usize>(tag >> 2) + 1;
    if ((tag & 3) === 0) {
      if (count > 60) {
        const bytes = count - 60;
        count = (load<u32>(p) & (0xffffffff >>> (32 - 8 * <u32>bytes))) + 1;
        p += bytes;
      }
      if (p > end || count > end - p || count > stop - out) return false;
      if (count <= 32) {
        v128.store(out, v128.load(p));
        v128.store(out, v128.load(p, 16), 16);
      } else memory.copy(out, p, count);
      p += count;
      out += count;
      continue;
    }
    let offset: usize;
    if ((tag & 3) === 1) {
      count = ((tag >> 2) & 7) + 4;
      offset = ((tag >> 5) << 8) | load<u8>(p++);
    } else if ((tag & 3) === 2) {
      offset = load<u16>(p);
      p += 2;
    } else {
      offset = load<u32>(p);
      p += 4;
    }
    if (offset - 1 >= out - start || count > stop - out) return false;
    if (offset >= 16)
      for (let i: usize = 0; i < count; i += 16) v128.store(out + i, v128.load(out + i - offset));
    else if (offset >= 8)
      for (let i: usize = 0; i < count; i += 8) store<u64>(out + i, load<u64>(out + i - offset));
    else for (let i: usize = 0; i < count; i++) store<u8>(out + i, load<u8>(out + i - offset));
    out += count;
  }
  return out === stop;
}

// The state of a walk through runs in the hybrid of run-length encoding and bit packing.
let runCount: u32 = 0;
let runPacked = false;
let runStart: usize = 0;

function nextRun(end: usize, bits: u32, left: u32): bool {
  if (cursor >= end) return false;
  const head = readVarint();
  runPacked = (head & 1) === 1;
  runStart = cursor;
  runCount = <u32>min<u64>(runPacked ? <u64>(head >> 1) * 8 : head >> 1, left);
  const bytes = runPacked ? (<u64>runCount * bits + 7) >> 3 : <u64>((bits + 7) >> 3);
  if (<u64>cursor + bytes > <u64>end) return false;
  cursor += <usize>bytes;
  return true;
}

function packedAt(start: usize, index: u32, bits: u32): u32 {
  const bit = <u64>index * bits;
  return <u32>((load<u64>(start + <usize>(bit >> 3)) >> (bit & 7)) & (((<u64>1) << bits) - 1));
}

/** Looks up `count` codes in a dictionary of `size` values of type T. */
function lookUpAs<T>(
  from: usize,
  end: usize,
  bits: u32,
  count: u32,
  dictionary: usize,
  size: u32,
  out: usize,
): bool {
  cursor = from;
  for (let left = count; left > 0; left -= runCount) {
    if (!nextRun(end, bits, left)) return false;
    const start = runStart;
    const run = runCount;
    if (!runPacked) {
      const code = packedAt(start, 0, bits);
      if (code >= size) return false;
      const value = load<T>(dictionary + sizeof<T>() * code);
      for (let i: u32 = 0; i < run; i++) store<T>(out + sizeof<T>() * i, value);
    } else {
      let i: u32 = 0;
      // Four short codes come out of one word.
      const mask = <u32>(((<u64>1) << bits) - 1);
      for (
        let bit: u32 = 0, at = out;
        bits <= 14 && i + 4 <= run;
        i += 4, bit += 4 * bits, at += 4 * sizeof<T>()
      ) {
        const word = load<u64>(start + (bit >> 3)) >> (bit & 7);
        const a = (<u32>word) & mask;
        const b = (<u32>(word >> bits)) & mask;
        const c = (<u32>(word >> (2 * bits))) & mask;
        const d = (<u32>(word >> (3 * bits))) & mask;
        if (a >= size || b >= size || c >= size || d >= size) return false;
        store<T>(at, load<T>(dictionary + sizeof<T>() * a));
        store<T>(at, load<T>(dictionary + sizeof<T>() * b), sizeof<T>());
        store<T>(at, load<T>(dictionary + sizeof<T>() * c), 2 * sizeof<T>());
        store<T>(at, load<T>(dictionary + sizeof<T>() * d), 3 * sizeof<T>());
      }
      for (; i < run; i++) {
        const code = packedAt(start, i, bits);
        if (code >= size) return false;
        store<T>(out + sizeof<T>() * i, load<T>(dictionary + sizeof<T>() * code));
      }
    }
    out += sizeof<T>() * run;
  }
  return true;
}

/** The dictionary's values, and those that come out, have `bytes` bytes each. */
export function lookUp(
  from: usize,
  end: usize,
  bits: u32,
  count: u32,
  dictionary: usize,
  size: u32,
  bytes: u32,
  out: usize,
): bool {
  if (bits > 32) return false;
  if (bytes === 1) return lookUpAs<u8>(from, end, bits, count, dictionary, size, out);
  if (bytes === 2) return lookUpAs<u16>(from, end, bits, count, dictionary, size, out);
  if (bytes === 4) return lookUpAs<u32>(from, end, bits, count, dictionary, size, out);
  return lookUpAs<u64>(from, end, bits, count, dictionary, size, out);
}

/** How many of `count` levels equal `level`, or -1 unless each of them stands at a multiple of `period`. */
export function countLevel(
  from: usize,
  end: usize,
  bits: u32,
  count: u32,
  level: u32,
  period: u32,
  phase: u32,
): i32 {
  let found = 0;
  cursor = from;
  for (let done: u32 = 0; done < count; done += runCount) {
    if (!nextRun(end, bits, count - done)) return -1;
    if (runPacked) {
      for (let i: u32 = 0; i < runCount; i++) {
        if (packedAt(runStart, i, bits) !== level) continue;
        if (period > 1 && (phase + done + i) % period) return -1;
        found++;
      }
    } else if (runCount > 0 && packedAt(runStart, 0, bits) === level) {
      if (period > 1 && (runCount > 1 || (phase + done) % period)) return -1;
      found += runCount;
    }
  }
  return found;
}

/** Turns 64-bit integers into doubles where they stand. */
export function widenIntegers(p: usize, count: u32, isUnsigned: bool): void {
  for (const end = p + 8 * count; p < end; p += 8)
    store<f64>(p, isUnsigned ? <f64>load<u64>(p) : <f64>load<i64>(p));
}
