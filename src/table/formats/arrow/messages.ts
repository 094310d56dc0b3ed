// The messages of an Arrow file or stream, by their headers alone. Bodies stay on disk.
import type { Field } from '@uwdata/flechette';
import { DataError } from '../../../contract/errors';
import { loadLibrary } from '../../../system/bundles';
import { stretchOf, type ByteSource } from '../../files/byte-source';
import type { SourceFile } from '../../files/source-file';
import type * as ArrowLibrary from './library';

// The numbers that Arrow's schemas give to fields and constants.
const MESSAGE = { headerType: 1, header: 2, bodyLength: 3 };
const HEADER_TYPE = { dictionary: 2, records: 3 };
const FOOTER = { dictionaries: 2, records: 3 };
const DICTIONARY = { id: 0, data: 1, isDelta: 2 };
const RECORDS = { length: 0, nodes: 1, buffers: 2, compression: 3, variadicCounts: 4 };
const CODECS = ['lz4', 'zstd'] as const;

const CONTINUATION = -1;
const MOST_HEADER_BYTES = 2 ** 26;

export interface RecordBatch {
  rows: number;
  /** For each field, depth first. */
  nodes: { length: number; nulls: number }[];
  buffers: ByteSource[];
  /** How many buffers of text each field of views has. */
  variadicCounts: number[];
  codec?: (typeof CODECS)[number];
  /** Set if these are not rows, but the values of a dictionary. */
  dictionary?: { id: number; isDelta: boolean };
  /** Where the message ends in the file. */
  end: number;
}

export interface Messages {
  fields: Field[];
  batches(): Iterable<RecordBatch>;
}

type Message = { bytes: Buffer; body: ByteSource; end: number };

const cutOff = ({ path }: SourceFile, cause: string): DataError =>
  new DataError(`${path} is cut off or still being written: ${cause}.`);

/** Undefined at the end of a stream. */
function messageAt(file: SourceFile, position: number): Message | undefined {
  const read = (at: number, length: number): Buffer => {
    if (at + length > file.size) throw cutOff(file, 'it ends within a batch of rows');
    return file.read(at, length);
  };
  if (position === file.size) return undefined;
  const lengthAt = read(position, 4).readInt32LE() === CONTINUATION ? position + 4 : position;
  const length = read(lengthAt, 4).readUInt32LE();
  if (length === 0) return undefined;
  if (length > MOST_HEADER_BYTES) throw new RangeError('A header is too long.');
  const bytes = read(lengthAt + 4, length);
  const [start, size] = [lengthAt + 4 + length, FlatTable.root(bytes).integer(MESSAGE.bodyLength, 8)];
  if (size < 0) throw new RangeError('A body has no length.');
  read(start + size, 0);
  return { bytes, body: stretchOf(file, start, size), end: start + size };
}

function batchAt(file: SourceFile, position: number): RecordBatch | undefined {
  const found = messageAt(file, position);
  if (!found) return undefined;
  const { bytes, body, end } = found;
  const message = FlatTable.root(bytes);
  const type = message.integer(MESSAGE.headerType, 1);
  const header = message.table(MESSAGE.header);
  const records = type === HEADER_TYPE.dictionary ? header?.table(DICTIONARY.data) : header;
  if (!header || !records || (type !== HEADER_TYPE.dictionary && type !== HEADER_TYPE.records))
    throw new RangeError('A message holds no rows.');
  const compression = records.table(RECORDS.compression);
  const codec = compression && CODECS[compression.integer(0, 1)];
  if (compression && !codec)
    throw new DataError(`${file.path} is compressed by a codec other than LZ4 and Zstandard.`);
  return {
    rows: records.integer(RECORDS.length, 8),
    nodes: records.structs(RECORDS.nodes, 2).map(([length, nulls]) => ({ length, nulls })),
    buffers: records.structs(RECORDS.buffers, 2).map(([start, size]) => {
      if (start < 0 || size < 0 || start + size > body.size)
        throw new RangeError('A buffer lies outside its batch.');
      return stretchOf(body, start, size);
    }),
    variadicCounts: records.structs(RECORDS.variadicCounts, 1).flat(),
    codec,
    ...(type === HEADER_TYPE.dictionary && {
      dictionary: {
        id: header.integer(DICTIONARY.id, 8),
        isDelta: header.integer(DICTIONARY.isDelta, 1) > 0,
      },
    }),
    end,
  };
}

/** The library decodes a schema only as part of a stream or file, so it is given one without rows. */
function fieldsOf(path: string, empty: Buffer): Field[] {
  const { schema } = loadLibrary<typeof ArrowLibrary>('arrow-library').tableFromIPC(empty);
  if (schema.endianness)
    throw new DataError(`${path} was written in big-endian order, which cannot be read.`);
  return schema.fields;
}

function streamMessages(file: SourceFile): Messages {
  const first = messageAt(file, 0);
  if (!first) throw new RangeError('There is no schema.');
  // The schema's message, and then the mark that ends a stream.
  const empty = Buffer.concat([file.read(0, first.end), Buffer.alloc(4)]);
  return {
    fields: fieldsOf(file.path, empty),
    *batches() {
      for (let batch = batchAt(file, first.end); batch; batch = batchAt(file, batch.end)) yield batch;
    },
  };
}

function fileMessages(file: SourceFile): Messages {
  const tail = file.read(Math.max(0, file.size - 10), 10);
  if (tail.toString('latin1', 4) !== 'ARROW1') throw cutOff(file, "it lacks Arrow's footer");
  const length = tail.readUInt32LE();
  if (length > Math.min(file.size - 18, MOST_HEADER_BYTES)) throw new RangeError('The footer is too long.');
  const bytes = file.read(file.size - 10 - length, length);
  const footer = FlatTable.root(bytes);
  const positions = [FOOTER.dictionaries, FOOTER.records].flatMap((field) =>
    footer.structs(field, 3).map(([position]) => position),
  );
  footer.clear(FOOTER.dictionaries);
  footer.clear(FOOTER.records);
  return {
    fields: fieldsOf(file.path, Buffer.concat([file.read(0, 8), bytes, tail])),
    *batches() {
      for (const position of positions) {
        const batch = position >= 0 && batchAt(file, position);
        if (!batch) throw new RangeError('A batch is not where the footer says.');
        yield batch;
      }
    },
  };
}

export function messagesOf(file: SourceFile): Messages {
  return file.read(0, 6).toString('latin1') === 'ARROW1' ? fileMessages(file) : streamMessages(file);
}

/** A table of FlatBuffers, in which Arrow writes its headers. Reading beyond the bytes throws a RangeError. */
class FlatTable {
  private constructor(
    private readonly bytes: Buffer,
    private readonly position: number,
  ) {}

  static root(bytes: Buffer): FlatTable {
    return new FlatTable(bytes, bytes.readUInt32LE(0));
  }

  integer(field: number, size: 1 | 8): number {
    const at = this.find(field);
    if (at === undefined) return 0;
    return size === 8 ? Number(this.bytes.readBigInt64LE(at)) : this.bytes.readIntLE(at, size);
  }

  table(field: number): FlatTable | undefined {
    const at = this.follow(field);
    return at === undefined ? undefined : new FlatTable(this.bytes, at);
  }

  /** A vector of structs, each of `words` 64-bit numbers. */
  structs(field: number, words: number): number[][] {
    const at = this.follow(field);
    const length = at === undefined ? 0 : this.bytes.readUInt32LE(at);
    if (8 * words * length > this.bytes.length) throw new RangeError('The header ends early.');
    return Array.from({ length }, (_, i) =>
      Array.from({ length: words }, (_, word) =>
        Number(this.bytes.readBigInt64LE(at! + 4 + 8 * (i * words + word))),
      ),
    );
  }

  /** Empties a vector, in the bytes themselves. */
  clear(field: number): void {
    const at = this.follow(field);
    if (at !== undefined) this.bytes.writeUInt32LE(0, at);
  }

  private find(field: number): number | undefined {
    const offsets = this.position - this.bytes.readInt32LE(this.position);
    const slot = 4 + 2 * field;
    const offset = slot < this.bytes.readUInt16LE(offsets) ? this.bytes.readUInt16LE(offsets + slot) : 0;
    return offset === 0 ? undefined : this.position + offset;
  }

  private follow(field: number): number | undefined {
    const at = this.find(field);
    return at && at + this.bytes.readUInt32LE(at);
  }
}
