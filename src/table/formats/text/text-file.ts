import { isUtf8 } from 'node:buffer';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { TextDecoder } from 'node:util';
import { DataError } from '../../../contract/errors';
import type { Options, ReadOptions } from '../../../contract/options';
import type { Warning } from '../../../contract/summary';
import { option } from '../../../contract/wording';
import { piecesOf, unpacked } from '../../files/byte-source';
import { readFailure, type SourceFile } from '../../files/source-file';
import { MAX_LINE_BYTES } from '../../limits';
import { detectEncoding, guessLegacyEncoding, LegacySample } from './encoding';

export type TextOptions = ReadOptions & Pick<Options, 'auto'>;

/** Text that is not UTF-8 is looked for this far at first. A scan that meets some later starts again. */
const FIRST_LOOK_BYTES = 2 ** 16;
const PIECE_BYTES = 2 ** 18;

/** A stretch of a file's text, under a header line of its own. */
interface Excerpt {
  header: Buffer;
  from: number;
  to: number;
}

/** The look may end within a character. */
function startsAsUtf8(bytes: Buffer): boolean {
  const end = bytes.length < FIRST_LOOK_BYTES ? bytes.length : bytes.findLastIndex((byte) => byte < 0x80) + 1;
  return isUtf8(bytes.subarray(0, end));
}

export interface Line {
  /** Without its line feed, but with any carriage return. */
  text: Buffer;
  /** From 1. */
  line: number;
  /** Where the next line starts in the text. */
  end: number;
}

/** What a line holds that is one cell in quotes, as a spreadsheet saves a table that it took for one column. */
export function unquotedLine(line: string): string | undefined {
  const inner = /^"(.*)"\r?$/.exec(line)?.[1];
  return inner?.replaceAll('""', '').includes('"') ? undefined : inner?.replaceAll('""', '"');
}

const [LF, CR] = [10, 13];

/** Cuts text that comes in pieces into lines. Empty ones are only counted. */
export class LineCutter {
  private pending: Buffer[] = [];
  private offset = 0;
  pendingBytes = 0;
  line = 0;

  cut(piece: Buffer, isLast: boolean): Line[] {
    const lines: Line[] = [];
    const add = (last: Buffer, end: number): void => {
      let text = this.pendingBytes > 0 ? Buffer.concat([...this.pending, last]) : last;
      [this.pending, this.pendingBytes] = [[], 0];
      if (this.line++ === 0 && text.toString('latin1', 0, 3) === '\xef\xbb\xbf') text = text.subarray(3);
      if (text.length > 0) lines.push({ text, line: this.line, end: this.offset + end });
    };
    let start = 0;
    for (let end; (end = piece.indexOf(LF, start)) >= 0; start = end + 1) {
      add(piece.subarray(start, end), end + 1);
      for (let next; piece[(next = end + 1 + Number(piece[end + 1] === CR))] === LF; end = next) this.line++;
    }
    this.pending.push(piece.subarray(start));
    this.pendingBytes += piece.length - start;
    if (isLast) add(Buffer.alloc(0), piece.length);
    this.offset += piece.length;
    return lines;
  }
}

/**
 * A text file as UTF-8 bytes, however it is compressed and encoded. `open` settles both from the first bytes. After
 * that its head, its pieces or its lines can be read any number of times, while the file is open.
 */
export class TextFile {
  /** How far into the file on disk the last stream has come. */
  bytesRead = 0;
  /** Whether the encoding is a guess from the letters. */
  isGuessed = false;

  private constructor(
    readonly file: SourceFile,
    private readonly gzipped: boolean,
    public encoding: string,
    private readonly stretch?: Excerpt,
    private readonly isQuotedWhole = false,
  ) {}

  static async open(file: SourceFile, encoding?: string): Promise<TextFile> {
    let start = file.read(0, FIRST_LOOK_BYTES);
    const text = new TextFile(file, start[0] === 0x1f && start[1] === 0x8b, 'utf-8');
    if (text.gzipped) start = (await text.head(FIRST_LOOK_BYTES)).bytes;
    text.encoding = detectEncoding(file.path, start, encoding);
    if (encoding === undefined && text.encoding === 'utf-8' && !startsAsUtf8(start))
      await text.guessEncoding();
    return text;
  }

  /** For a file that is not all UTF-8. It stays so if it has just some stray bytes, or Western letters. */
  async guessEncoding(): Promise<void> {
    const sample = new LegacySample();
    for await (const piece of this.stream()) if (!sample.add(piece)) break;
    this.encoding = guessLegacyEncoding(sample) ?? 'utf-8';
    this.isGuessed = this.encoding !== 'utf-8';
  }

  excerpt(stretch: Excerpt): TextFile {
    const text = new TextFile(this.file, this.gzipped, this.encoding, stretch);
    return Object.assign(text, { isGuessed: this.isGuessed });
  }

  /** Without the quotes that stand around each whole line. */
  unquoted(): TextFile {
    const text = new TextFile(this.file, this.gzipped, this.encoding, undefined, true);
    return Object.assign(text, { isGuessed: this.isGuessed });
  }

  /** Whether the bytes on disk are the text, so that threads can each read a part. */
  get isSeekable(): boolean {
    return !this.gzipped && this.encoding === 'utf-8' && !this.stretch && !this.isQuotedWhole;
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

  /** Some lines at a time. Only the last that are given can lack their line feed. */
  async *lines(): AsyncGenerator<{ lines: Line[]; isLast: boolean }> {
    const cutter = new LineCutter();
    for await (const piece of this.stream(4 * PIECE_BYTES)) {
      yield { lines: cutter.cut(piece, false), isLast: false };
      if (cutter.pendingBytes <= MAX_LINE_BYTES) continue;
      throw new DataError(
        `${this.file.path}, line ${cutter.line + 1} is longer than the limit of ${MAX_LINE_BYTES / 2 ** 20} MB.`,
      );
    }
    yield { lines: cutter.cut(Buffer.alloc(0), true), isLast: true };
  }

  async *stream(pieceBytes = PIECE_BYTES): AsyncGenerator<Buffer> {
    if (this.isQuotedWhole) return yield* this.unquotedStream();
    if (!this.stretch) return yield* this.wholeStream(pieceBytes);
    const { header, from, to } = this.stretch;
    yield header;
    let offset = 0;
    for await (const piece of this.wholeStream(pieceBytes)) {
      if (offset >= to) break;
      yield piece.subarray(Math.max(0, from - offset), to - offset);
      offset += piece.length;
    }
  }

  private async *unquotedStream(): AsyncGenerator<Buffer> {
    const inner = new TextFile(this.file, this.gzipped, this.encoding);
    let last = 0;
    for await (const { lines } of Object.assign(inner, { isGuessed: this.isGuessed }).lines()) {
      this.bytesRead = inner.bytesRead;
      const texts = lines.map(({ text, line }) => {
        const blanks = '\n'.repeat(line - last - 1);
        last = line;
        return `${blanks}${unquotedLine(text.toString('latin1')) ?? text.toString('latin1')}\n`;
      });
      yield Buffer.from(texts.join(''), 'latin1');
    }
  }

  private *rawPieces(pieceBytes: number): Generator<Buffer> {
    this.bytesRead = 0;
    for (const piece of piecesOf(this.file, pieceBytes)) {
      this.bytesRead += piece.length;
      yield piece;
    }
  }

  private async *wholeStream(pieceBytes: number): AsyncGenerator<Buffer> {
    const { path } = this.file;
    const gunzip = this.gzipped && (await import('node:zlib')).createGunzip({ chunkSize: 2 ** 20 });
    const decoder = this.encoding !== 'utf-8' && new TextDecoder(this.encoding, { fatal: !this.isGuessed });
    try {
      const pieces = gunzip ? unpacked(this.rawPieces(PIECE_BYTES), gunzip) : this.rawPieces(pieceBytes);
      for await (const piece of pieces) {
        yield decoder ? Buffer.from(decoder.decode(piece, { stream: true })) : piece;
        await nextTurn();
      }
      if (decoder) decoder.decode();
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (code === 'Z_BUF_ERROR') throw new DataError(`${path} is cut off: its gzip data ends early.`);
      if (code.startsWith('Z_')) throw new DataError(`${path} is damaged: its gzip data is not valid.`);
      if (code !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw readFailure(path, error);
      throw new DataError(`${path} is cut off or is not ${this.encoding} text. Check ${option('encoding')}.`);
    }
  }
}

export function guessedEncoding(path: string, encoding: string): Warning {
  return {
    message:
      `${path} is not UTF-8, and was read as ${encoding}, judging by its letters. ` +
      `If names or labels look wrong, set ${option('encoding')}.`,
  };
}
