import { DataError } from '../../../contract/errors';
import type { ReadOptions } from '../../../contract/options';
import type { Warning } from '../../../contract/summary';
import { quoted } from '../../../contract/wording';
import { kindOf, matchColumns, type Column } from '../../columns/column';
import { missingNumbers, type Notation } from '../../columns/notation';
import { folderColumns, type Constants } from '../../files/shards';
import type { SourceFile } from '../../files/source-file';
import type { Place } from '../../scan';
import { lastAtOrBefore, rowsWithin } from '../../store/sorted-rows';
import { EMBEDDING_VERSION, EMBEDDING_VERSION_KEY, type TableReader } from '../format';
import type { Reading } from '../reading';
import { releaseDecoder } from './decode-rows';
import { describeColumns } from './describe';
import { scanDirectly } from './direct-scan';
import { Database, parquetFailure } from './duckdb';
import { QueryScan } from './query-scan';
import { openShard, type ParquetShard, type ShardColumn } from './schema';

function whileOpen<T>(file: SourceFile, use: () => Promise<T>): Promise<T> {
  return file.whileOpen(() =>
    use().catch((error: unknown) => Promise.reject(parquetFailure(file.path, error))),
  );
}

function checkVersion({ file, footer }: ParquetShard): void {
  const version = footer.properties.get(EMBEDDING_VERSION_KEY) ?? EMBEDDING_VERSION;
  if (version === EMBEDDING_VERSION) return;
  throw new DataError(
    `${file.path} is an embedding in format ${quoted(version)}. Update Big MDS to open it.`,
  );
}

/**
 * One or more Parquet files with the same columns. `open` describes them from the first footer that has rows. `scan`
 * takes the files in turn: plain numbers are decoded directly, and DuckDB reads the rest beside them. `close` ends
 * DuckDB, if it was ever started.
 */
export class ParquetReader implements TableReader {
  readonly format = 'parquet';
  readonly isTyped = true;
  readonly warnings: Warning[] = [];
  readonly notation: Notation;
  readonly dialect: Partial<ReadOptions>;
  private readonly starts: { firstRow: number; path: string }[] = [];

  private constructor(
    readonly files: SourceFile[],
    { missingValues }: ReadOptions,
    private readonly database: Database,
    private readonly constants: Map<SourceFile, Constants>,
    private readonly first: ParquetShard,
    readonly columns: Readonly<Column>[],
    readonly notes: string[],
  ) {
    this.notation = { decimal: 'point', missingValues: missingValues ?? [] };
    this.dialect = missingValues ? { missingValues } : {};
  }

  static async open(files: SourceFile[], options: ReadOptions): Promise<ParquetReader> {
    const constants = await folderColumns(files);
    const database = new Database();
    try {
      // Only a shard with rows can tell how long its vectors are.
      for (let i = 0; ; i++) {
        const [file, notes] = [files[i], [] as string[]];
        const shard = await whileOpen(file, () => openShard(database, file, constants.get(file), notes));
        if (shard.footer.rows === 0 && i + 1 < files.length) continue;
        checkVersion(shard);
        const columns = await whileOpen(file, () => describeColumns(database, shard));
        return new ParquetReader(files, options, database, constants, shard, columns, notes);
      }
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  place(row: number): Place {
    const { firstRow, path } = this.starts[lastAtOrBefore(this.starts, row)];
    return { path, row: row - firstRow + 1 };
  }

  async scan(reading: Reading): Promise<undefined> {
    const { first, database, constants } = this;
    for (const file of this.files) {
      if (reading.isSatisfied) break;
      await whileOpen(file, async () => {
        const shard = file === first.file ? first : await openShard(database, file, constants.get(file));
        await this.scanShard(shard, reading);
      });
    }
  }

  async close(): Promise<void> {
    await this.database.close();
    releaseDecoder();
  }

  /** The field of this shard that holds each column. Shards may differ in the order and the exact types. */
  private fieldsIn({ file, columns: fields }: ParquetShard, reading: Reading): Map<Column, ShardColumn> {
    const names = fields.map(({ name }) => name);
    const columns = matchColumns(this.columns, names, this.first.file.path, file.path);
    columns.forEach((column, i) => {
      const { type } = fields[i];
      if (type === column.sqlType || !(column.numbers || column.texts) || type === '"NULL"') return;
      if (column.numbers && kindOf(type) !== column.kind) {
        throw new DataError(
          `${file.path}: the column ${quoted(column.name)} is ${type}, but ${column.sqlType} in ${this.first.file.path}.`,
        );
      }
      // No one type is sure to hold the values of both, so they are saved as a text file's would be.
      reading.findings(column).sqlType = undefined;
      if (kindOf(type) !== column.kind) reading.findings(column).kind = 'text';
    });
    return new Map(columns.map((column, i) => [column, fields[i]]));
  }

  private async scanShard(shard: ParquetShard, reading: Reading): Promise<void> {
    const { numberStores, texts, seenRows } = reading.stores;
    const { keepRows } = reading.request;
    const { rows } = shard.footer;
    if (rows === 0) return;
    const fields = this.fieldsIn(shard, reading);
    const markers = missingNumbers(this.notation);
    const query = new QueryScan(this.database, shard, reading);
    this.starts.push({ firstRow: seenRows, path: shard.file.path });
    reading.expect(shard.file, 1, rows);
    if (keepRows && rowsWithin(keepRows, seenRows, rows).length === 0) {
      for (const store of [...numberStores, texts]) store.seenRows += rows;
      return reading.advance();
    }
    const scans = numberStores.map(async (store) => {
      const columns = this.columns.filter(({ numbers }) => numbers?.store === store);
      const own = columns
        .sort((a, b) => a.numbers!.offset - b.numbers!.offset)
        .map((column) => fields.get(column)!);
      const done = await scanDirectly(shard, own, store, reading, markers);
      if (done === rows) return;
      if (columns[0].kind === 'vector') await query.lists(own[0], columns[0], done, markers);
      else await query.numbers(own, store, done, markers);
    });
    const textFields = this.columns.filter((column) => column.texts).map((column) => fields.get(column)!);
    if (textFields.length > 0) scans.push(query.texts(textFields));
    else texts.append(new Uint8Array(0), rows);
    await reading.together(scans);
  }
}
