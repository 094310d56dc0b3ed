import { closeSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { pipeline, Readable, type Transform } from 'node:stream';
import { DataError, messageOf } from '../../contract/errors';
import { counted } from '../../contract/wording';
import { lastAtOrBefore } from '../store/sorted-rows';
import { freeTemporaryBytes, openTemporaryFile, readFully } from '../store/temporary-file';
import { SourceFile } from './source-file';

/** Bytes that can be read in any order: a file, a stretch of one, or something that was unpacked. */
export interface ByteSource {
  readonly size: number;
  /** Gives fewer bytes only at the end. */
  read(position: number, length: number): Buffer;
  /** Fills `target`, for which there must be enough bytes. */
  readInto(target: Uint8Array, position: number): void;
}

export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export function sourceOf(bytes: Buffer): ByteSource {
  return {
    size: bytes.length,
    read: (position, length) => bytes.subarray(position, position + length),
    readInto: (target, position) => target.set(bytes.subarray(position, position + target.length)),
  };
}

export function stretchOf(source: ByteSource, start: number, size: number): ByteSource {
  return {
    size,
    read: (position, length) => source.read(start + position, Math.min(length, size - position)),
    readInto: (target, position) => source.readInto(target, start + position),
  };
}

/** Stretches one after another, which begin at `starts`. */
export function joinedSource(
  starts: number[],
  size: number,
  stretchAt: (index: number) => ByteSource,
): ByteSource {
  const stretches = starts.map((firstRow) => ({ firstRow }));
  const readInto = (target: Uint8Array, position: number): void => {
    for (let done = 0, i = lastAtOrBefore(stretches, position); done < target.length; i++) {
      const end = Math.min(target.length, (starts[i + 1] ?? size) - position);
      stretchAt(i).readInto(target.subarray(done, end), position + done - starts[i]);
      done = end;
    }
  };
  const read = (position: number, length: number): Buffer => {
    const bytes = Buffer.allocUnsafeSlow(Math.min(length, size - position));
    readInto(bytes, position);
    return bytes;
  };
  return { size, read, readInto };
}

export function* piecesOf(source: ByteSource, pieceBytes: number): Generator<Buffer> {
  for (let at = 0; at < source.size; at += pieceBytes) yield source.read(at, pieceBytes);
}

/** Pieces as one of zlib's streams unpacks them, which it does on a thread of its own. */
export function unpacked(pieces: Iterable<Buffer>, unpacker: Transform): AsyncIterable<Buffer> {
  // A failure of either stream reaches the loop that reads them, so the callback has nothing to do.
  return pipeline(Readable.from(pieces, { highWaterMark: 1 }), unpacker, () => {});
}

/** What is unpacked from the file at `path`, in a temporary file that has no name. No memory budget spares it. */
export class TemporaryBytes implements ByteSource {
  descriptor: number;
  size = 0;

  constructor(
    private readonly path: string,
    expectedBytes = 0,
  ) {
    if (expectedBytes > freeTemporaryBytes())
      throw this.failure(`it lacks room for ${counted(Math.ceil(expectedBytes / 2 ** 20), 'MB', 'MB')}`);
    try {
      this.descriptor = openTemporaryFile();
    } catch {
      throw this.failure('no file can be made there');
    }
  }

  /** Gives where they begin. */
  append(bytes: ArrayBufferView): number {
    try {
      writeFileSync(this.descriptor, bytesOf(bytes));
    } catch (error) {
      const isFull = ['ENOSPC', 'EDQUOT'].includes((error as NodeJS.ErrnoException).code ?? '');
      throw this.failure(isFull ? 'the disk is full' : messageOf(error));
    }
    return (this.size += bytes.byteLength) - bytes.byteLength;
  }

  readInto(target: Uint8Array, position: number): void {
    readFully(this.descriptor, target, position);
  }

  read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(Math.min(length, this.size - position));
    this.readInto(bytes, position);
    return bytes;
  }

  close(): void {
    if (this.descriptor >= 0) closeSync(this.descriptor);
    this.descriptor = -1;
  }

  private failure(cause: string): DataError {
    return new DataError(
      `${this.path} cannot be unpacked into ${tmpdir()}: ${cause}. ` +
        'Free some space, or set TMPDIR (TEMP on Windows) to another disk.',
    );
  }
}

/** Text that was drawn from a file, and that stands in for it: messages and checks for change are the file's. */
export class DrawnFile extends SourceFile {
  constructor(
    private readonly original: SourceFile,
    private readonly bytes: TemporaryBytes,
  ) {
    super(original.path);
    this.descriptor = bytes.descriptor;
  }

  override get size(): number {
    return this.bytes.size;
  }

  override change(): 'changed' | 'vanished' | undefined {
    return this.original.change();
  }

  override async whileOpen<T>(use: () => Promise<T> | T): Promise<T> {
    return use();
  }
}
