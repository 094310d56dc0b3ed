import { narrowestType, typeOf, viewOf, type BlockType, type BlockValues } from '../../store/blocks';
import { readFully } from '../../store/temporary-file';
import { after, Wasm } from '../wasm';
import type { ColumnChunk, Leaf } from './footer';
import { simd } from './kernels/pages.generated';
import { ENCODING } from './metadata';
import { checksumOf, UnusualPage, type Page } from './pages';

interface PageExports {
  unsnappy(from: number, end: number, out: number, length: number): boolean;
  lookUp(from: number, end: number, bits: number, count: number, ...dictionaryAndOut: number[]): boolean;
  countLevel(from: number, end: number, bits: number, count: number, ...levelPeriodPhase: number[]): number;
  widenIntegers(at: number, count: number, isUnsigned: boolean): void;
}

/** A leaf of 32- or 64-bit numbers, with `width` of them in every row. */
export interface NumericLeaf extends Leaf {
  width: number;
  isUnsigned: boolean;
}

type ByteRange = [from: number, end: number];

const LEVEL_TABLE = Wasm.START;
const DICTIONARY = after(LEVEL_TABLE + 2);

type Inflater = (bytes: Buffer, options: object) => Buffer;

function inflate(codec: ColumnChunk['codec'], bytes: Buffer, maxOutputLength: number): Buffer {
  // Loaded only when needed. Zstandard came to Node in version 22.15.
  const zlib = process.getBuiltinModule('node:zlib') as unknown as Record<string, Inflater | undefined>;
  const inflaters = {
    gzip: zlib.gunzipSync,
    brotli: zlib.brotliDecompressSync,
    zstd: zlib.zstdDecompressSync,
  };
  const inflater = inflaters[codec as keyof typeof inflaters];
  if (!inflater) throw new UnusualPage();
  return inflater(bytes, { maxOutputLength, chunkSize: Math.max(64, maxOutputLength) });
}

/** Decodes plain and dictionary pages. What it returns is a view that the next call spoils. */
export class PageDecoder extends Wasm<PageExports> {
  private dictionary: { type: BlockType; size: number; bytes: number } | undefined;

  constructor() {
    super(simd);
    this.reserve(DICTIONARY);
    this.bytes(LEVEL_TABLE, 2).set([0, 1]);
  }

  startChunk(): void {
    this.dictionary = undefined;
  }

  readDictionary(descriptor: number, page: Page, leaf: NumericLeaf, { codec }: ColumnChunk): void {
    this.dictionary = undefined;
    const values = this.plain(leaf, this.load(descriptor, page, codec, 0), page.values);
    const type = narrowestType(values);
    const narrow = viewOf(type, this.buffer, values.length, DICTIONARY);
    narrow.set(values);
    this.dictionary = { type, size: values.length, bytes: narrow.BYTES_PER_ELEMENT };
  }

  /** One value for each that the page counts: NaN for a null. `type` is the narrowest that holds them all. */
  readValues(
    descriptor: number,
    page: Page,
    leaf: NumericLeaf,
    { codec }: ColumnChunk,
  ): { values: BlockValues; type: BlockType } {
    const count = page.values;
    const isPlain = page.encoding === ENCODING.plain;
    const body = this.load(descriptor, page, codec, isPlain && leaf.repetition > 0 ? 0 : 17 * count + 256);
    const repetitions = this.levels(page, 0, leaf.repetition, body);
    const definitions = this.levels(page, 1, leaf.definition, body);
    if (leaf.repetition > 0) {
      // A row starts at every multiple of the width, and nowhere else.
      const rowStarts = Math.ceil((page.first + count) / leaf.width) - Math.ceil(page.first / leaf.width);
      const found = this.exports.countLevel(...repetitions, 1, count, 0, leaf.width, page.first % leaf.width);
      if (found !== rowStarts) throw new UnusualPage();
    }
    const bits = 32 - Math.clz32(leaf.definition);
    const present =
      bits === 0 ? count : this.exports.countLevel(...definitions, bits, count, leaf.definition, 1, 0);
    if (present < 0 || (present < count && leaf.repetition > 0)) throw new UnusualPage();
    const out = after(body[1]);
    const flags = after(out + 8 * count);
    if (present < count && !this.exports.lookUp(...definitions, 1, count, LEVEL_TABLE, 2, 1, flags))
      throw new UnusualPage();
    const values = isPlain ? this.plain(leaf, body, present) : this.coded(page, body, present, out);
    if (present === count) return { values, type: isPlain ? narrowestType(values) : typeOf(values) };
    const spread = new Float64Array(this.buffer, after(flags + count), count);
    const isPresent = this.bytes(flags, count);
    for (let i = 0, next = 0; i < count; i++) spread[i] = isPresent[i] ? values[next++] : NaN;
    return { values: spread, type: narrowestType(spread) };
  }

  /** Reads and decompresses a page's body, and leaves `room` after it. */
  private load(descriptor: number, page: Page, codec: ColumnChunk['codec'], room: number): ByteRange {
    const { bytes, rawBytes } = page;
    const levels = page.levelBytes ? page.levelBytes[0] + page.levelBytes[1] : 0;
    const isRaw = codec === 'none' || !page.isCompressed || rawBytes === levels;
    if (!(levels >= 0 && levels <= Math.min(bytes, rawBytes)) || (codec === 'none' && bytes !== rawBytes))
      throw new UnusualPage();
    const out = after(DICTIONARY + (this.dictionary ? this.dictionary.size * this.dictionary.bytes : 0));
    // A page may have 100 MB, so it is unpacked over itself. Snappy makes no stretch more than a sixth longer.
    const from = isRaw ? out : after(out + Math.max(0, rawBytes - bytes) + rawBytes / 6 + 256);
    this.reserve(after(Math.max(from + bytes, out + rawBytes + room)));
    readFully(descriptor, this.bytes(from, bytes), page.start);
    if (page.checksum !== undefined && page.checksum !== checksumOf(this.bytes(from, bytes)))
      throw new UnusualPage();
    if (isRaw) return [from, from + Math.min(bytes, rawBytes)];
    this.bytes(out, levels).set(this.bytes(from, levels));
    if (codec === 'snappy') {
      if (!this.exports.unsnappy(from + levels, from + bytes, out + levels, rawBytes - levels))
        throw new UnusualPage();
    } else {
      const inflated = inflate(codec, this.bytes(from + levels, bytes - levels), rawBytes - levels);
      if (inflated.length !== rawBytes - levels) throw new UnusualPage();
      this.bytes(out + levels, inflated.length).set(inflated);
    }
    return [out, out + rawBytes];
  }

  /** Takes one kind of levels off the front of `body`. */
  private levels(page: Page, kind: 0 | 1, highest: number, body: ByteRange): ByteRange {
    let length = page.levelBytes?.[kind] ?? 0;
    if (page.levelEncodings && highest > 0) {
      if (page.levelEncodings[kind] !== ENCODING.runs) throw new UnusualPage();
      length = this.bytes(body[0], 4).readUInt32LE();
      body[0] += 4;
    }
    if (length < 0 || body[0] + length > body[1]) throw new UnusualPage();
    return [body[0], (body[0] += length)];
  }

  private plain({ physical, isUnsigned }: NumericLeaf, [from, end]: ByteRange, count: number): BlockValues {
    const bytes = count * (physical === 'int32' || physical === 'float' ? 4 : 8);
    if (from + bytes > end) throw new UnusualPage();
    // A typed array must be aligned, and the levels before the values have been used.
    const start = from - (from % 8);
    if (start < from) new Uint8Array(this.buffer).copyWithin(start, from, from + bytes);
    if (physical === 'int64') this.exports.widenIntegers(start, count, isUnsigned);
    if (physical !== 'int32')
      return viewOf(physical === 'float' ? 'float32' : 'float64', this.buffer, count, start);
    const values = new Int32Array(this.buffer, start, count);
    return isUnsigned && values.some((value) => value < 0)
      ? new Float64Array(new Uint32Array(this.buffer, start, count))
      : values;
  }

  private coded({ encoding }: Page, [from, end]: ByteRange, count: number, out: number): BlockValues {
    if (!this.dictionary || (encoding !== ENCODING.plainDictionary && encoding !== ENCODING.runsDictionary))
      throw new UnusualPage();
    const { type, size, bytes } = this.dictionary;
    const bits = this.bytes(from, 1)[0];
    if (count > 0 && !this.exports.lookUp(from + 1, end, bits, count, DICTIONARY, size, bytes, out))
      throw new UnusualPage();
    return viewOf(type, this.buffer, count, out);
  }
}
