// The members of a ZIP archive, checked against their sizes and checksums. No member is ever opened as an archive.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { crc32, createInflateRaw } from 'node:zlib';
import type { Entry as Member } from 'yauzl';
import { DataError, messageOf } from '../../contract/errors';
import { grouped, quoted } from '../../contract/wording';
import { loadLibrary } from '../../system/bundles';
import { piecesOf, sourceOf, stretchOf, TemporaryBytes, unpacked, type ByteSource } from './byte-source';
import type { SourceFile } from './source-file';
import type * as ZipLibrary from './zip-library';

const MEGABYTE = 2 ** 20;
const MOST_MEMBERS = 50_000;
const MOST_MEMBER_BYTES = 2 ** 36;
/** Deflate can do no better, even on one repeated byte. */
const MOST_RATIO = 1032;
const MOST_TEXT_BYTES = 256 * MEGABYTE;
const IN_MEMORY_BYTES = 4 * MEGABYTE;

const METHOD = { stored: 0, deflated: 8 };
const LOCAL_HEADER = { bytes: 30, signature: 0x04034b50, nameLength: 26, extraLength: 28 };

/**
 * `open` reads the list of members, which are then streamed or unpacked by name while the file is open. What was
 * unpacked to disk lasts until `close`.
 */
export class ZipArchive {
  private readonly opened: TemporaryBytes[] = [];

  private constructor(
    readonly file: SourceFile,
    private readonly members: Map<string, Member>,
    private readonly signal?: AbortSignal,
  ) {}

  static async open(file: SourceFile, signal?: AbortSignal): Promise<ZipArchive> {
    const { fromFdPromise } = loadLibrary<typeof ZipLibrary>('zip-library');
    const members = new Map<string, Member>();
    try {
      // It is never closed, since the descriptor is the file's.
      const zip = await fromFdPromise(file.descriptor, {
        autoClose: false,
        lazyEntries: true,
        decodeStrings: false,
      });
      if (zip.entryCount > MOST_MEMBERS)
        throw new DataError(`${file.path} has more members than the limit of ${grouped(MOST_MEMBERS)}.`);
      for await (const entry of zip.eachEntry())
        members.set(entry.fileNameRaw.toString().replaceAll('\\', '/'), entry);
    } catch (error) {
      if (error instanceof DataError || (error as NodeJS.ErrnoException).syscall) throw error;
      throw new DataError(
        /end of central directory/i.test(messageOf(error))
          ? `${file.path} is cut off or still being written: its archive lacks the list of members at its end.`
          : `${file.path} is damaged: the list of its archive's members cannot be read.`,
      );
    }
    return new ZipArchive(file, members, signal);
  }

  get names(): string[] {
    return [...this.members.keys()];
  }

  /** A name as the archive spells it. Office's packages ignore case. */
  find(name: string): string | undefined {
    return this.members.has(name) ? name : this.names.find((own) => own.toLowerCase() === name.toLowerCase());
  }

  /** The member's bytes, a piece at a time. The checksum is compared after the last. */
  async *stream(name: string, mostBytes = MOST_MEMBER_BYTES): AsyncGenerator<Buffer> {
    const member = this.checked(name, mostBytes);
    const packed = piecesOf(this.packed(name, member), MEGABYTE);
    const isStored = member.compressionMethod === METHOD.stored;
    const pieces = isStored ? packed : unpacked(packed, createInflateRaw({ chunkSize: MEGABYTE / 4 }));
    let [size, checksum] = [0, 0];
    try {
      for await (const piece of pieces) {
        size += piece.length;
        if (size > member.uncompressedSize) throw this.damaged(name, 'is larger than the archive says');
        checksum = crc32(piece, checksum);
        yield piece;
        await nextTurn();
        this.signal?.throwIfAborted();
      }
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code?.toString().startsWith('Z_')
        ? this.damaged(name, 'cannot be unpacked')
        : error;
    }
    if (size < member.uncompressedSize || checksum !== member.crc32)
      throw this.damaged(name, 'fails its checksum');
  }

  /** At least `length` bytes from the start, if there are that many. */
  async head(name: string, length: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for await (const piece of this.stream(name)) {
      pieces.push(piece);
      if ((length -= piece.length) < 0) break;
    }
    return Buffer.concat(pieces);
  }

  async text(name: string): Promise<string> {
    this.checked(name, MOST_TEXT_BYTES);
    return (await this.head(name, Infinity)).toString();
  }

  /** A copy on disk, which `close` removes. */
  async extract(name: string): Promise<TemporaryBytes> {
    const copy = new TemporaryBytes(this.file.path, this.checked(name, MOST_MEMBER_BYTES).uncompressedSize);
    this.opened.push(copy);
    for await (const piece of this.stream(name)) copy.append(piece);
    return copy;
  }

  /** The member, to be read in any order until `close`. */
  async source(name: string): Promise<ByteSource> {
    const member = this.checked(name, MOST_MEMBER_BYTES);
    if (member.uncompressedSize <= IN_MEMORY_BYTES) return sourceOf(await this.head(name, Infinity));
    if (member.compressionMethod !== METHOD.stored) return this.extract(name);
    for (const pieces = this.stream(name); !(await pieces.next()).done;); // For the checksum.
    return this.packed(name, member);
  }

  close(): void {
    for (const copy of this.opened.splice(0)) copy.close();
  }

  private damaged(name: string, cause: string): DataError {
    return new DataError(`${this.file.path} is damaged: its member ${quoted(name)} ${cause}.`);
  }

  private checked(name: string, mostBytes: number): Member {
    const member = this.members.get(this.find(name) ?? name);
    if (!member) throw this.damaged(name, 'is missing');
    const { uncompressedSize: size, compressedSize, compressionMethod } = member;
    const refusal = (cause: string): DataError =>
      new DataError(`${this.file.path}: its member ${quoted(name)} ${cause}.`);
    const megabytes = (bytes: number): string => `${grouped(Math.ceil(bytes / MEGABYTE))} MB`;
    if (member.isEncrypted()) throw refusal('is encrypted, and cannot be read');
    if (!Object.values(METHOD).includes(compressionMethod))
      throw refusal(`is packed by method ${compressionMethod}, but only Deflate can be read`);
    if (size > mostBytes)
      throw refusal(`unpacks to ${megabytes(size)}, beyond the limit of ${megabytes(mostBytes)}`);
    if (size > MOST_RATIO * compressedSize)
      throw this.damaged(name, `is too short to unpack to ${megabytes(size)}`);
    return member;
  }

  private packed(name: string, { relativeOffsetOfLocalHeader: at, compressedSize }: Member): ByteSource {
    const { file } = this;
    const header = at + LOCAL_HEADER.bytes <= file.size ? file.read(at, LOCAL_HEADER.bytes) : undefined;
    if (header?.readUInt32LE() !== LOCAL_HEADER.signature)
      throw this.damaged(name, 'is not where the archive says');
    const { nameLength, extraLength } = LOCAL_HEADER;
    const start = at + header.length + header.readUInt16LE(nameLength) + header.readUInt16LE(extraLength);
    if (start + compressedSize > file.size) throw this.damaged(name, 'ends early');
    return stretchOf(file, start, compressedSize);
  }
}

/** Hands the archive to `use`, whose result must close it. If that fails, it is closed here. */
export async function withArchive<Result>(
  file: SourceFile,
  signal: AbortSignal | undefined,
  use: (archive: ZipArchive) => Promise<Result>,
): Promise<Result> {
  const archive = await ZipArchive.open(file, signal);
  return use(archive).catch((error: unknown) => {
    archive.close();
    throw error;
  });
}
