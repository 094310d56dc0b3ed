// Reads columns through DuckDB: all that are kept as text, and the numbers that the direct decoder leaves.
import type { Vector } from '@duckdb/node-bindings';
import { DataError } from '../../../contract/errors';
import { grouped } from '../../../contract/wording';
import { raggedVector, type Column } from '../../columns/column';
import { blankOut } from '../../columns/notation';
import type { NumberStore } from '../../store/number-store';
import type { Reading } from '../reading';
import { parquetScan, type Chunk, type Database } from './duckdb';
import { doublesOf, listsOf, packsOf } from './duckdb-vectors';
import { Checksums } from './pages';
import { unpackSpark, type ParquetShard, type ShardColumn } from './schema';

/** DuckDB's planning grows with the square of a query's columns, so wide tables take several queries in step. */
const QUERY_COLUMNS = 2000;

export class QueryScan {
  constructor(
    private readonly database: Database,
    private readonly shard: ParquetShard,
    private readonly reading: Reading,
  ) {}

  async texts(fields: ShardColumn[]): Promise<void> {
    const { texts } = this.reading.stores;
    // Pictures and other raw bytes are wanted a row at a time, so memory is kept for the numbers.
    const isBulk = fields.some(({ type }) => type === 'BLOB');
    await this.query(fields, 'VARCHAR', 0, async (vectors, chunkRows) => {
      let bytes = 32 * chunkRows * vectors.length;
      for (const { pack, rows } of packsOf(this.database.api, vectors, chunkRows)) {
        texts.append(pack, rows, isBulk);
        bytes += 3 * pack.length;
        if (rows < chunkRows) await this.reading.advance();
      }
      return bytes;
    });
  }

  async numbers(fields: ShardColumn[], store: NumberStore, from: number, markers: number[]): Promise<void> {
    const { width } = store;
    let block = new Float64Array(0);
    await this.query(fields, 'DOUBLE', from, (vectors, rows) => {
      if (block.length !== rows * width) block = new Float64Array(rows * width);
      vectors.forEach((vector, column) => {
        const values = doublesOf(this.database.api, vector, rows);
        for (let row = 0; row < rows; row++) block[row * width + column] = values[row];
      });
      blankOut(block, markers);
      store.append(block);
      return 2 * block.byteLength;
    });
  }

  /** The first list of another length is the column's flaw. */
  async lists(field: ShardColumn, column: Column, from: number, markers: number[]): Promise<void> {
    const [{ store }, found] = [column.numbers!, this.reading.findings(column)];
    const { width } = store;
    let block = new Float64Array(0);
    await this.query([field], 'DOUBLE[]', from, ([vector], rows) => {
      if (block.length !== rows * width) block = new Float64Array(rows * width);
      listsOf(this.database.api, vector, rows).forEach((stored, row) => {
        const list = field.sparkLength ? unpackSpark(stored) : stored;
        if (list?.length === width) return block.set(list, row * width);
        block.fill(NaN, row * width, (row + 1) * width);
        if (list?.length === 0) return;
        const text = list
          ? raggedVector(list.length, width)
          : 'the indices of the sparse vector do not fit it';
        found.flaw ??= { row: store.seenRows + row, text };
      });
      blankOut(block, markers);
      store.append(block);
      return 2 * block.byteLength;
    });
  }

  /** `take` returns about how many bytes the chunk held. */
  private async query(
    fields: ShardColumn[],
    type: string,
    from: number,
    take: (vectors: Vector[], rows: number) => number | Promise<number>,
  ): Promise<void> {
    const { file, footer } = this.shard;
    const checksums = new Checksums(file, footer, [...new Set(fields.flatMap(({ origin }) => origin ?? []))]);
    const casts = fields.map(({ expression }) => `CAST(${expression} AS ${type})`);
    const usesZones = fields.some((field) => field.type.endsWith('ZONE'));
    const relation = `${parquetScan(file.path)}${from > 0 ? ` OFFSET ${from}` : ''}`;
    const streams = Array.from({ length: Math.ceil(casts.length / QUERY_COLUMNS) }, (_, i) =>
      this.database.stream(
        `SELECT ${casts.slice(i * QUERY_COLUMNS, (i + 1) * QUERY_COLUMNS).join()} FROM ${relation}`,
        usesZones,
      ),
    );
    let done = from;
    checksums.checkUpTo(from + 1);
    try {
      for (;;) {
        const chunks: (Chunk | undefined)[] = [];
        for (const stream of streams) chunks.push((await stream.next()).value);
        const rows = chunks[0]?.rows;
        if (!rows || chunks.some((chunk) => chunk?.rows !== rows)) break;
        checksums.checkUpTo(done + rows);
        const vectors = chunks.flatMap((chunk) => chunk!.vectors);
        await this.database.discard(await take(vectors, rows));
        await this.reading.advance();
        done += rows;
      }
    } finally {
      for (const stream of streams) await stream.return(undefined);
    }
    if (done === footer.rows) return;
    checksums.checkUpTo(footer.rows);
    // A stream that fails just ends. Asked for a whole result, DuckDB says why.
    const counts = casts.map((cast) => `CAST(max(hash(${cast})) AS VARCHAR)`);
    await this.database.texts(`SELECT ${counts.join()} FROM ${parquetScan(file.path)}`);
    throw new DataError(
      `${file.path} is damaged: ${grouped(done)} of its ${grouped(footer.rows)} rows could be read.`,
    );
  }
}
