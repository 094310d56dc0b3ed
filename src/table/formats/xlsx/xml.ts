import { TextDecoder } from 'node:util';
import { DataError } from '../../../contract/errors';
import { quoted } from '../../../contract/wording';
import { loadLibrary } from '../../../system/bundles';
import type { ZipArchive } from '../../files/zip-archive';
import type * as XmlLibrary from './library';

const MOST_HELD_BYTES = 2 ** 29;
const DEEPEST = 64;
/** Excel's longest cell has 32,767 characters. */
const LONGEST_TOKEN = 2 ** 22;

/** Names come without their prefixes, which writers choose freely. */
export interface XmlListener {
  open(name: string, attribute: (name: string) => string | undefined): void;
  text?(text: string): void;
  close?(name: string): void;
  /** Whether it keeps what it reads out of memory, so that the member may be of any size. */
  isStreaming?: boolean;
  /** Whether it has seen enough. */
  isDone?: boolean;
}

const ENTITIES: Record<string, string | undefined> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The parser's own decoding cuts a character's number to 16 bits. */
function decode(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(?:#(x[\da-f]+|\d+)|(\w+));/gi, (entity, number?: string, name = '') => {
    if (number === undefined) return Object.hasOwn(ENTITIES, name) ? ENTITIES[name]! : entity;
    return Number(`0${number}`) <= 0x10ffff ? String.fromCodePoint(Number(`0${number}`)) : '\ufffd';
  });
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** Streams a member through a listener. Entities that a document defines for itself are not expanded. */
export async function readXml(archive: ZipArchive, member: string, listener: XmlListener): Promise<void> {
  const { Parser } = loadLibrary<typeof XmlLibrary>('xml-library');
  const where = `${archive.file.path}: its member ${quoted(member)}`;
  let [depth, sinceTag] = [0, 0];
  const parser = new Parser()
    .on('openTag', (name, attributes) => {
      if (++depth > DEEPEST)
        throw new DataError(`${where} nests deeper than the limit of ${DEEPEST} levels.`);
      sinceTag = 0;
      listener.open(localName(name), (key) => {
        const all = attributes();
        const value =
          all[key] ??
          (key === 'id' ? all[Object.keys(all).find((other) => other.endsWith(':id'))!] : undefined);
        return value && decode(value);
      });
    })
    .on('closeTag', (name) => {
      depth--;
      listener.close?.(localName(name));
    })
    .on('text', (text) => listener.text?.(decode(text)))
    .on('cdata', (text) => listener.text?.(text))
    .on('error', ({ message }) => {
      throw new DataError(`${where} is damaged (${quoted(message)}).`);
    });
  let decoder: TextDecoder | undefined;
  for await (const piece of archive.stream(member, listener.isStreaming ? undefined : MOST_HELD_BYTES)) {
    decoder ??= new TextDecoder(piece[0] === 0xff ? 'utf-16le' : piece[0] === 0xfe ? 'utf-16be' : 'utf-8');
    if ((sinceTag += piece.length) > LONGEST_TOKEN)
      throw new DataError(`${where} has a value longer than the limit of ${LONGEST_TOKEN / 2 ** 20} MB.`);
    parser.write(decoder.decode(piece, { stream: true }));
    if (listener.isDone) return;
  }
  parser.end();
}
