import { DataError } from '../../../contract/errors';
import { grouped, quoted } from '../../../contract/wording';
import type { SourceFile } from '../../files/source-file';
import { readFully } from '../../store/temporary-file';
import type { ColumnChunk, Footer } from './footer';
import { PAGE_HEADER, PAGE_TYPE, type PageHeader } from './metadata';
import { ThriftReader } from './thrift';

/** Pages that the direct decoder does not handle, or that are damaged. DuckDB takes over, and has the last word. */
export class UnusualPage extends Error {}

export interface Page {
  isDictionary: boolean;
  /** Where its body lies in the file, and how long that is once decompressed. */
  start: number;
  bytes: number;
  rawBytes: number;
  isCompressed: boolean;
  /** The CRC-32 of its body as stored, with a sign, if the writer gave one. */
  checksum?: number;
  /** The index in the chunk of its first value, and how many it has, nulls included. */
  first: number;
  values: number;
  encoding: number;
  /** In version 2, the bytes of repetition and definition levels, which stand uncompressed before the values. */
  levelBytes?: [number, number];
  /** In version 1, how those levels are encoded. */
  levelEncodings?: [number, number];
}

const MOST_PAGE_BYTES = 2 ** 28;
const MOST_HEADER_BYTES = 2 ** 24;

const isSize = (count: number): boolean => count >= 0 && count < MOST_PAGE_BYTES;

/** `start` is where the page's body lies. */
function readHeader(descriptor: number, position: number, end: number): PageHeader & { start: number } {
  // A header is short, unless its statistics quote long texts.
  for (let length = 512; ; length *= 16) {
    const bytes = Buffer.allocUnsafe(Math.min(length, end - position));
    readFully(descriptor, bytes, position);
    const reader = new ThriftReader(bytes);
    try {
      return Object.assign(reader.struct(PAGE_HEADER), { start: position + reader.position });
    } catch {
      if (bytes.length < length || length > MOST_HEADER_BYTES) throw new UnusualPage();
    }
  }
}

/** The pages of a chunk, by their headers alone. */
export function* pagesOf(descriptor: number, chunk: ColumnChunk): Generator<Page> {
  const end = chunk.start + chunk.bytes;
  for (let position = chunk.start, first = 0; first < chunk.values;) {
    if (!(position < end)) throw new UnusualPage();
    const header = readHeader(descriptor, position, end);
    const { type, start, uncompressedPageSize: rawBytes, compressedPageSize: bytes } = header;
    const isDictionary = type === PAGE_TYPE.dictionary;
    const v1 = type === PAGE_TYPE.data ? header.dataPageHeader : undefined;
    const v2 = type === PAGE_TYPE.dataV2 ? header.dataPageHeaderV2 : undefined;
    const details = isDictionary ? header.dictionaryPageHeader : (v1 ?? v2);
    if (!details || ![rawBytes, bytes, details.numValues].every(isSize) || start + bytes > end)
      throw new UnusualPage();
    yield {
      isDictionary,
      start,
      bytes,
      rawBytes,
      isCompressed: v2?.isCompressed !== false,
      checksum: header.crc,
      first,
      values: details.numValues,
      encoding: details.encoding,
      levelBytes: v2 && [v2.repetitionLevelsByteLength, v2.definitionLevelsByteLength],
      levelEncodings: v1 && [v1.repetitionLevelEncoding, v1.definitionLevelEncoding],
    };
    if (!isDictionary) first += details.numValues;
    position = start + bytes;
  }
}

// DuckDB ignores the checksums of pages, so those that it reads are checked here.

const PIECE_BYTES = 2 ** 20;

/** CRC-32 with a sign, as Parquet stores it. `before` is that of the bytes that precede these. */
export function checksumOf(bytes: Uint8Array, before: number = 0): number {
  return process.getBuiltinModule('node:zlib').crc32(bytes, before >>> 0) | 0;
}

/** Writers give all pages a checksum or none, so a chunk without costs one header. */
function failsChecksum(file: SourceFile, chunk: ColumnChunk): boolean {
  const end = Math.min(file.size, chunk.start + chunk.bytes);
  for (let position = chunk.start; position > 0 && position < end;) {
    const { start, crc: stated, compressedPageSize: bytes } = readHeader(file.descriptor, position, end);
    position = start + bytes;
    if (stated === undefined || !(bytes >= 0 && position <= end)) break;
    let found = 0;
    for (let at = start; at < position; at += PIECE_BYTES)
      found = checksumOf(file.read(at, Math.min(PIECE_BYTES, position - at)), found);
    if (found !== stated) return true;
  }
  return false;
}

/** Checks the pages of some fields, a row group at a time as the rows are read. */
export class Checksums {
  private group = 0;
  private firstRow = 0;

  constructor(
    private readonly file: SourceFile,
    private readonly footer: Footer,
    private readonly fields: Footer['fields'],
  ) {}

  checkUpTo(row: number): void {
    const { groups } = this.footer;
    for (; this.group < groups.length && this.firstRow < row; this.group++) {
      const { rows, chunks } = groups[this.group];
      const damaged = this.fields.find(({ leaves }) => leaves.some(({ index }) => this.fails(chunks[index])));
      if (damaged) {
        throw new DataError(
          `${this.file.path} is damaged: a page of the column ${quoted(damaged.name)}, within rows ` +
            `${grouped(this.firstRow + 1)} to ${grouped(this.firstRow + rows)}, fails its checksum. Copy or export the file again.`,
        );
      }
      this.firstRow += rows;
    }
  }

  private fails(chunk: ColumnChunk): boolean {
    try {
      return failsChecksum(this.file, chunk);
    } catch (error) {
      // DuckDB meets a damaged header too, and names it.
      if (error instanceof UnusualPage) return false;
      throw error;
    }
  }
}
