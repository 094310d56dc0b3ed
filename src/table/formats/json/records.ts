// The rows of JSON Lines, or of one JSON value, as flat records.
import { isUtf8 } from 'node:buffer';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { DataError } from '../../../contract/errors';
import type { ReadOptions } from '../../../contract/options';
import type { Warning } from '../../../contract/summary';
import { quoted } from '../../../contract/wording';
import { TemporaryBytes } from '../../files/byte-source';
import type { SourceFile } from '../../files/source-file';
import { MAX_LINE_BYTES } from '../../limits';
import { decodeCell, LEGACY_ENCODING } from '../../store/text-pack';
import { isSparkVector, sparkVector } from '../spark-vector';
import { guessedEncoding, LineCutter, TextFile } from '../text/text-file';
import { JsonDocument, type Item, type Outline } from './document';
import { DEEPEST_JSON, JSON_BYTES, parseLooseJson, depthAfter } from './syntax';

/** A row's values by the paths to them, such as `meta.author`. A list is one value. */
export type FlatRecord = Map<string, string | number | boolean | unknown[] | undefined>;

/** The JSON of one row, in parts that go under these names. */
interface RowText {
  /** As in "line 7". */
  place: string;
  id?: string;
  parts: { name: string; text: Buffer; fields?: string[] }[];
}

/** The name of the one column of a file whose rows are lists. */
const BARE = 'vector';
const PIECE_BYTES = 2 ** 20;
/** An object is a map once it has had this many keys, and lacks nearly all of them each time. */
const MAP = { keys: 100, share: 1 / 20 };
/** Shorter lists are boxes or points, unless their name says otherwise. */
const LEAST_EMBEDDING = 16;
const EMBEDDING_NAME = /embed|vector/i;

/** Only a line with that many brackets can nest too deeply, and counting them is quick. */
function hasManyBrackets(line: Buffer): boolean {
  let count = 0;
  for (const bracket of [JSON_BYTES.openList, JSON_BYTES.openObject]) {
    for (let at = line.indexOf(bracket); at >= 0 && count <= DEEPEST_JSON; at = line.indexOf(bracket, at + 1))
      count++;
  }
  return count > DEEPEST_JSON;
}

const pathTo = (path: string, key: string): string => (path ? `${path}.${key}` : key);

/** The keys of a chat's speaker and words: as OpenAI and Hugging Face have them, and as ShareGPT does. */
const CHAT_KEYS = [
  ['role', 'content'],
  ['from', 'value'],
];

/** A message's words are a text, or a list of parts of which some are. */
const wordsIn = (content: unknown): string[] =>
  [content].flat().flatMap((part) => {
    const text = (part as { text?: unknown } | null)?.text ?? part;
    return typeof text === 'string' && text !== '' ? text : [];
  });

/** Replaces each list of messages by their words as one text, under the name that a single message's words have. */
function joinChats(record: FlatRecord): FlatRecord {
  for (const [name, list] of record) {
    if (!Array.isArray(list)) continue;
    const messages = list as (Record<string, unknown> | null)[];
    const [, key] = CHAT_KEYS.find(([speaker]) => messages.every((message) => message?.[speaker])) ?? [];
    const words = key ? messages.flatMap((message) => wordsIn(message![key])) : [];
    if (words.length === 0) continue;
    record.delete(name);
    record.set(pathTo(name === BARE ? '' : name, key!), words.join('\n\n'));
  }
  return record;
}

function embeddingWidth(record: FlatRecord): number {
  let width = 0;
  for (const [name, value] of record) {
    if (!Array.isArray(value) || typeof value[0] !== 'number') continue;
    if (value.length >= LEAST_EMBEDDING || EMBEDDING_NAME.test(name)) width = Math.max(width, value.length);
  }
  return width;
}

/**
 * Reads the files of one table as records, any number of times, and keeps what it learns of them: where their rows
 * lie, their encoding, and which objects are maps. Whenever that makes earlier records wrong, `revision` goes up.
 */
export class JsonRecords {
  revision = 0;
  part?: string;
  readonly notes = new Set<string>();
  readonly warnings: Warning[] = [];
  private encoding?: string;
  private readonly outlines = new Map<SourceFile, Outline>();
  /** For each path, how often it held an object, and each key. A map's keys are the common ones, and stay so. */
  private readonly objects = new Map<
    string,
    { count: number; filled: number; keys: Map<string, number>; isMap?: boolean }
  >();
  private isInexact = false;

  constructor(
    private readonly options: ReadOptions,
    private readonly isOneOfMany: boolean,
    private readonly signal?: AbortSignal,
  ) {
    this.encoding = options.encoding;
  }

  /** Some at a time, with the share of the file that has been read. It ends early at a revision. */
  async *of(file: SourceFile): AsyncGenerator<{ records: FlatRecord[]; fraction: number }> {
    const { revision } = this;
    const text = await TextFile.open(file, this.encoding);
    if (text.isGuessed) this.warnings.push(guessedEncoding(file.path, (this.encoding = text.encoding)));
    for await (const { rows, fraction } of (await isDocument(text))
      ? this.documentRows(text)
      : lineRows(text)) {
      if (!this.encoding && rows.some(({ parts }) => parts.some((part) => !isUtf8(part.text))))
        await this.guessEncoding(file);
      const records = revision === this.revision ? rows.flatMap((row) => this.parse(file.path, row)) : [];
      if (revision !== this.revision) return;
      yield { records, fraction };
    }
  }

  private async guessEncoding(file: SourceFile): Promise<void> {
    const text = await TextFile.open(file, 'utf-8');
    await text.guessEncoding();
    this.encoding = text.encoding;
    this.warnings.push(guessedEncoding(file.path, text.isGuessed ? text.encoding : LEGACY_ENCODING));
    if (text.isGuessed) this.revision++;
  }

  private async *documentRows(text: TextFile): AsyncGenerator<{ rows: RowText[]; fraction: number }> {
    const { file } = text;
    const copy = text.isSeekable ? undefined : new TemporaryBytes(file.path);
    try {
      for await (const piece of copy ? text.stream() : []) {
        copy!.append(piece);
        this.signal?.throwIfAborted();
      }
      const document = new JsonDocument(file.path, copy ?? file, this.signal);
      const { root } = document;
      // In a folder, an object with values of its own is one record, as each line of a shard is.
      if (this.isOneOfMany && root.kind === '{' && /["0t]/.test((await document.summarize(root)).kinds))
        return yield {
          rows: [{ place: 'row 1', parts: [{ name: '', text: document.textOf(root) }] }],
          fraction: 1,
        };
      if (!this.outlines.has(file)) {
        const outline = await document.outline(root, this.options.part);
        this.outlines.set(file, outline);
        this.part ??= outline.part;
        this.warnings.push(...(outline.warnings ?? []));
      }
      const { members } = this.outlines.get(file)!;
      const [first, ...others] = members.map(({ item }) => item);
      const finders = others.map((member) => finderIn(document, member));
      let [rows, bytes, count] = [[] as RowText[], 0, 0];
      for (const item of document.itemsOf(first)) {
        const parts = [item, ...finders.map((find) => find(item.key))].flatMap((own, i) =>
          own ? { ...members[i], text: document.textOf(own) } : [],
        );
        rows.push({ place: `row ${++count}`, id: item.key, parts });
        if ((bytes += parts.reduce((sum, { text }) => sum + text.length, 0)) < PIECE_BYTES) continue;
        yield { rows, fraction: (item.to - first.from) / (first.to - first.from) };
        [rows, bytes] = [[], 0];
        await nextTurn();
      }
      yield { rows, fraction: 1 };
    } finally {
      copy?.close();
    }
  }

  private parse(path: string, row: RowText): FlatRecord[] {
    const texts = row.parts.map(({ text }) => {
      if (text.length > 2 * DEEPEST_JSON && hasManyBrackets(text)) depthAfter(`${path}, ${row.place}`, text);
      return decodeCell(text).trim();
    });
    if (texts[0] === '') return [];
    // The second try is slower, but knows Python's NaN and keeps the digits of long ids.
    for (const parseJson of [JSON.parse, parseLooseJson]) {
      const values: unknown[] = [];
      try {
        for (const text of texts) values.push(parseJson(text));
      } catch {
        if (parseJson === JSON.parse) continue;
        throw new DataError(`${path}, ${row.place} is not valid JSON: ${quoted(texts[values.length])}.`);
      }
      this.isInexact = false;
      const records = this.flattened(row, values);
      if (!this.isInexact || parseJson !== JSON.parse) return records;
    }
    return [];
  }

  private flattened({ id, parts }: RowText, values: unknown[]): FlatRecord[] {
    const record: FlatRecord = new Map(id === undefined ? [] : [['id', id]]);
    values.forEach((value, i) => {
      const { name, fields } = parts[i];
      const named =
        fields &&
        Array.isArray(value) &&
        Object.fromEntries(fields.map((field, at) => [field, value[at] ?? null]));
      this.flatten(named || value, name, record);
    });
    if (id !== undefined && String(record.get('id')) !== id) record.set('key', id);
    // The reply to a batch of requests lists their embeddings, each of which is a row.
    for (const [name, list] of record) {
      if (
        !Array.isArray(list) ||
        typeof list[0] !== 'object' ||
        (Array.isArray(list[0]) && !EMBEDDING_NAME.test(name))
      )
        continue;
      const path = name === BARE ? '' : name;
      const first: FlatRecord = new Map();
      this.flatten(list[0], path, first);
      if (embeddingWidth(first) <= embeddingWidth(record)) continue;
      this.notes.add(`Each item of ${path ? `the list ${quoted(name)}` : 'a list'} is a row.`);
      return list.map((item, i) => {
        const row = new Map(record);
        row.delete(name);
        for (const [key, other] of row)
          if (Array.isArray(other) && other.length === list.length && typeof other[i] === 'string')
            row.set(key, other[i]);
        this.flatten(item, path, row);
        return row;
      });
    }
    return [joinChats(record)];
  }

  private flatten(value: unknown, path: string, record: FlatRecord): void {
    if (typeof value !== 'object' || value === null) {
      record.set(path || BARE, (value as string | number | boolean | null) ?? undefined);
      this.isInexact ||= typeof value === 'number' && Math.abs(value) >= 2 ** 53;
    } else if (!Array.isArray(value)) {
      const keys = Object.keys(value);
      const vector = isSparkVector(keys) && sparkVector(value);
      if (vector) return this.flatten(vector, path, record);
      for (const key of this.columnKeys(path, keys))
        this.flatten(value[key as keyof object], pathTo(path, key), record);
    }
    // A batch of one, as models and their services return it.
    else if (value.length === 1 && typeof value[0] === 'object' && value[0] !== null)
      this.flatten(value[0], path, record);
    else if (value.length > 0) record.set(path || BARE, value);
  }

  /** Those keys of an object that are columns. */
  private columnKeys(path: string, keys: string[]): string[] {
    if (!this.objects.has(path)) this.objects.set(path, { count: 0, filled: 0, keys: new Map() });
    const seen = this.objects.get(path)!;
    if (seen.isMap) return keys.filter((key) => seen.keys.has(key));
    seen.count++;
    seen.filled += keys.length;
    for (const key of keys) seen.keys.set(key, (seen.keys.get(key) ?? 0) + 1);
    if (seen.keys.size < MAP.keys || seen.filled >= MAP.share * seen.count * seen.keys.size) return keys;
    seen.isMap = true;
    for (const [key, count] of seen.keys)
      if (count < Math.max(3, MAP.share * seen.count)) seen.keys.delete(key);
    this.notes.add(`Left out the keys${path && ` of ${quoted(path)}`} that differ from row to row.`);
    this.revision++;
    return [];
  }
}

/** Gives a member's item for each row in turn. One that lists its ids in another order is held whole. */
function finderIn(document: JsonDocument, member: Item): (key?: string) => Item | undefined {
  const items = document.itemsOf(member);
  let byKey: Map<string | undefined, Item> | undefined;
  return (key) => {
    const next: Item | undefined = byKey ? undefined : items.next().value;
    if (next && next.key === key) return next;
    byKey ??= new Map(
      Array.from(document.itemsOf(member), (item) => [item.key, { ...item, text: undefined }]),
    );
    return byKey.get(key);
  };
}

async function* lineRows(text: TextFile): AsyncGenerator<{ rows: RowText[]; fraction: number }> {
  const { path, size } = text.file;
  for await (const { lines, isLast } of text.lines()) {
    const last = isLast ? lines.at(-1) : undefined;
    if (last && depthAfter(`${path}, line ${last.line}`, last.text) !== 0)
      throw new DataError(`${path} is cut off within line ${last.line}.`);
    const rows = lines.map(({ text, line }) => ({ place: `line ${line}`, parts: [{ name: '', text }] }));
    yield { rows, fraction: text.bytesRead / size };
  }
}

/** Spark and Hugging Face write JSON Lines under the ending .json, so the first lines decide. */
async function isDocument(text: TextFile): Promise<boolean> {
  const isNamedSo = /\.json(?:\.gz)?$/i.test(text.file.path);
  for (let length = PIECE_BYTES / 16; ; length *= 8) {
    const { bytes, isWhole } = await text.head(length);
    const start = bytes.toString('latin1', 0, 1000).replace(/^\xef\xbb\xbf/, '');
    if (/^\s*[[{]\s*\n/.test(start)) return true;
    if (!isNamedSo || !/^\s*[[{]/.test(start)) return false;
    const [first, second] = new LineCutter()
      .cut(bytes, true)
      .filter((line) => line.text.some((byte) => byte > 32));
    if (second) return depthAfter(text.file.path, first.text) !== 0;
    if (isWhole || length >= MAX_LINE_BYTES) return true;
  }
}
