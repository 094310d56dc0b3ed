import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { TextDecoder } from 'node:util';
import { DataError } from '../../../errors';
import type { SourceFile } from '../../files/source-file';
import { readFailure } from '../../files/source-file';
import { detectEncoding } from './encoding';

/** A text file as UTF-8 bytes, however it is compressed and encoded. */
export class TextFile {
  /** How far into the file on disk the last stream has come. */
  bytesRead = 0;

  private constructor(
    readonly file: SourceFile,
    private readonly gzipped: boolean,
    public encoding: string,
  ) {}

  static async open(file: SourceFile, encoding?: string): Promise<TextFile> {
    let start = file.read(0, 4096);
    const text = new TextFile(file, start[0] === 0x1f && start[1] === 0x8b, 'utf-8');
    if (text.gzipped) start = (await text.head(4096)).bytes;
    text.encoding = detectEncoding(file.path, start, encoding);
    return text;
  }

  /** Whether the bytes on disk are the text, so that threads can each read a part. */
  get isSeekable(): boolean {
    return !this.gzipped && this.encoding === 'utf-8';
  }

  async head(length: number): Promise<{ bytes: Buffer; isWhole: boolean }> {
    if (this.isSeekable) return { bytes: this.file.read(0, length), isWhole: length >= this.file.size };
    const pieces: Buffer[] = [];
    let total = 0;
    for await (const piece of this.stream()) {
      pieces.push(piece);
      total += piece.length;
      if (total > length) return { bytes: Buffer.concat(pieces, length), isWhole: false };
    }
    return { bytes: Buffer.concat(pieces), isWhole: true };
  }

  async *stream(): AsyncGenerator<Buffer> {
    const { path } = this.file;
    const gunzip = this.gzipped && (await import('node:zlib')).createGunzip({ chunkSize: 2 ** 20 });
    const decoder = this.encoding !== 'utf-8' && new TextDecoder(this.encoding, { fatal: true });
    const raw = createReadStream(path, { highWaterMark: 2 ** 18 });
    try {
      // A failure of either stream reaches the loop, so the callback has nothing to do.
      for await (const piece of gunzip ? pipeline(raw, gunzip, () => {}) : raw) {
        this.bytesRead = raw.bytesRead;
        yield decoder ? Buffer.from(decoder.decode(piece, { stream: true })) : piece;
      }
      if (decoder) decoder.decode();
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (code === 'Z_BUF_ERROR') throw new DataError(`${path} is cut off: its gzip data ends early.`);
      if (code.startsWith('Z_')) throw new DataError(`${path} is damaged: its gzip data is not valid.`);
      if (code !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw readFailure(path, error);
      throw new DataError(`${path} is cut off or is not ${this.encoding} text. Check the encoding option.`);
    } finally {
      raw.destroy();
    }
  }
}
