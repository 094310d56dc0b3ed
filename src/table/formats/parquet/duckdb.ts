import { resolve, win32 } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type * as Bindings from '@duckdb/node-bindings';
import { DataError, messageOf } from '../../../contract/errors';
import { collectGarbage } from '../../../system/v8';
import type { Cells } from '../../store/text-pack';
import { stringsOf, type Api } from './duckdb-vectors';

export const identifier = (name: string): string => `"${name.replaceAll('\0', '').replaceAll('"', '""')}"`;
export const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

const WINDOWS_LONGEST_PATH = 259;

/** A pattern for one absolute path: DuckDB would take *, ? and [ for wildcards, also the ? of Windows' \\?\. */
export function patternFor(path: string, isWindows: boolean = process.platform === 'win32'): string {
  const plain = isWindows
    ? path.replace(/^\\\\\?\\UNC\\/i, '\\\\').replace(/^\\\\\?\\(?=[a-z]:)/i, '')
    : path;
  const escape = (part: string): string => part.replace(/[*?[]/g, '[$&]');
  // Some paths work only with that prefix, which DuckDB knows. What follows it is still a pattern.
  if (isWindows && (plain.length > WINDOWS_LONGEST_PATH || plain.startsWith('\\\\?\\')))
    return `\\\\?\\${escape(win32.toNamespacedPath(plain).slice(4))}`;
  return escape(plain);
}

/** The one file at this path. DuckDB would take a folder's name for a column. */
export function parquetScan(path: string): string {
  return `read_parquet(${literal(patternFor(resolve(path)))}, hive_partitioning = false)`;
}

const SETTINGS = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  enable_external_file_cache: 'false',
  temp_directory: '',
  // Results must come in order, which leaves more threads little to do but hold memory.
  threads: '1',
};

const GARBAGE_BYTES = 48 * 2 ** 20;

async function freeChunks(): Promise<void> {
  collectGarbage();
  await nextTurn(); // Finalizers run in a later turn.
}

export type Chunk = { rows: number; vectors: Bindings.Vector[] };

let bindings: Api | undefined;

/** An in-memory DuckDB that never uses the network. It is loaded at first use, which takes a tenth of a second. */
export class Database {
  private opening: Promise<Bindings.Database> | undefined;
  private garbage = 0;
  /** A chunk is still in use when it is discarded, so it goes only with the next collection. */
  private hasLargeChunk = false;

  get api(): Api {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- import() would start the ES module loader
    return (bindings ??= require('@duckdb/node-bindings') as Api);
  }

  /** With `usesZones`, times with a zone are written in UTC, wherever the machine is. */
  async connect(usesZones = false): Promise<Bindings.Connection> {
    const connection = await this.api.connect(await (this.opening ??= this.open()));
    if (usesZones) await this.api.query(connection, "SET TimeZone = 'UTC'");
    return connection;
  }

  /** A result's chunks. The next is fetched while the caller works on one. */
  async *stream(sql: string, usesZones = false): AsyncGenerator<Chunk> {
    const { api } = this;
    const connection = await this.connect(usesZones);
    let next: Promise<Bindings.DataChunk | null> | undefined;
    try {
      // DuckDB reads ahead until this is full, and counts a text as 16 bytes however long it is.
      await api.query(connection, "SET streaming_buffer_size = '1KB'");
      const result = await api.execute_prepared_streaming(await api.prepare(connection, sql));
      for (next = api.fetch_chunk(result); ;) {
        const chunk: Bindings.DataChunk | null = await next;
        const rows = chunk ? api.data_chunk_get_size(chunk) : 0;
        if (!chunk || rows === 0) return;
        next = api.fetch_chunk(result);
        next.catch(() => undefined); // It is awaited in its turn.
        const length = api.data_chunk_get_column_count(chunk);
        yield { rows, vectors: Array.from({ length }, (_, i) => api.data_chunk_get_vector(chunk, i)) };
        // The vectors point into the chunk, so it must stay reachable until they have been read.
        api.data_chunk_get_size(chunk);
      }
    } finally {
      await next?.catch(() => undefined);
      api.disconnect_sync(connection);
    }
  }

  /** A small result whose columns are all text. */
  async texts(sql: string): Promise<Cells[]> {
    const columns: Cells[] = [];
    for await (const { rows, vectors } of this.stream(sql)) {
      vectors.forEach((vector, i) => (columns[i] ??= []).push(...stringsOf(this.api, vector, rows)));
    }
    return columns;
  }

  /** Called with the size of each chunk that has been used. */
  async discard(bytes: number): Promise<void> {
    this.garbage += bytes;
    if (this.garbage < GARBAGE_BYTES) return;
    this.garbage = 0;
    this.hasLargeChunk = bytes >= GARBAGE_BYTES;
    await freeChunks();
  }

  async close(): Promise<void> {
    if (this.hasLargeChunk) await freeChunks();
    if (this.opening) this.api.close_sync(await this.opening);
  }

  private open(): Promise<Bindings.Database> {
    const config = this.api.create_config();
    for (const [name, value] of Object.entries(SETTINGS)) this.api.set_config(config, name, value);
    return this.api.open(undefined, config);
  }
}

const CAUSES: [RegExp, string][] = [
  [
    /LZ4|compression codec/i,
    'it is compressed with legacy LZ4 or LZO. Save it again with Snappy or Zstandard',
  ],
  [
    /BYTE_STREAM_SPLIT/,
    'it uses the BYTE_STREAM_SPLIT encoding on a type other than float and double. Save it again without that encoding',
  ],
  [/MAP_KEY_VALUE/, 'it has a map column without values. Save it again without that column'],
];

/** DuckDB's complaint about a file, with the cause in plain words where it is known. Other errors pass. */
export function parquetFailure(path: string, error: unknown): unknown {
  const [message] = messageOf(error).split('\n');
  if (error instanceof DataError || !/^[A-Za-z ]*Error: |^TProtocolException|^Invalid/.test(message))
    return error;
  const cause = CAUSES.find(([pattern]) => pattern.test(message))?.[1];
  const detail = message.slice(0, 300).replace(/\p{Cc}/gu, ' ');
  return new DataError(`${path} cannot be read: ${cause ?? `it is damaged or unusual (${detail})`}.`);
}
