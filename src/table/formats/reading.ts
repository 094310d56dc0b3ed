import { setImmediate as nextTurn } from 'node:timers/promises';
import { DataError } from '../../contract/errors';
import { grouped } from '../../contract/wording';
import type { Column } from '../columns/column';
import type { ColumnStores } from '../columns/column-stores';
import type { SourceFile } from '../files/source-file';
import { MAX_ROWS } from '../limits';
import type { ReadRequest } from '../types';
import type { ReadThreads } from './read-threads';

/** What only all of a column's cells can show. */
type ColumnFindings = Partial<Pick<Column, 'strays' | 'flaw' | 'kind' | 'sqlType' | 'signed'>>;

/**
 * One scan of the files: where its rows go, and who hears of its progress. It is made for a reader's `scan`, and ends
 * with it. For each part, the reader calls `expect`, appends the rows to the stores, and awaits `advance`.
 */
export class Reading {
  readonly found = new Map<Column, ColumnFindings>();
  private readonly bytesBefore = new Map<SourceFile, number>();
  private totalBytes = 0;
  private announcedRows = 0;
  private expectedRows = 0;
  private failure: { error: unknown } | undefined;

  constructor(
    readonly request: ReadRequest,
    files: SourceFile[],
    readonly stores: ColumnStores,
    readonly threads: ReadThreads,
    private readonly report: (rows: number, fraction: number) => void,
  ) {
    for (const file of files) {
      this.bytesBefore.set(file, this.totalBytes);
      this.totalBytes += file.size;
    }
  }

  /** Whether every row to be kept has been read. An empty list, or metadata, calls for a count of all rows. */
  get isSatisfied(): boolean {
    return (
      this.stores.seenRows > (this.request.keepRows?.at(-1) ?? Infinity) && !this.request.options.metadata
    );
  }

  findings(column: Column): ColumnFindings {
    if (!this.found.has(column)) this.found.set(column, {});
    return this.found.get(column)!;
  }

  /** Announces `rows` more rows, which reach to this fraction of the file. */
  expect(file: SourceFile, fraction: number, rows: number): void {
    this.announcedRows += rows;
    if (this.announcedRows > MAX_ROWS) {
      throw new DataError(`${this.request.path} has more rows than the limit of ${grouped(MAX_ROWS)}.`);
    }
    const share = (this.bytesBefore.get(file)! + fraction * file.size) / this.totalBytes;
    this.expectedRows = share > 0 ? Math.round(this.announcedRows / share) : 0;
    this.request.spool.expectRows(this.request.keepRows?.length ?? this.expectedRows);
  }

  /** Called after each part: lets messages in, and throws if the read is to stop. */
  async advance(): Promise<void> {
    const rows = this.stores.seenRows;
    if (rows > 0 && !this.failure) this.report(rows, Math.min(1, rows / this.expectedRows));
    await nextTurn();
    this.request.signal?.throwIfAborted();
    if (this.failure) throw this.failure.error;
  }

  /** Runs scans side by side. The first to fail stops the others, and all have ended when this returns. */
  async together(scans: Promise<void>[]): Promise<void> {
    await Promise.all(scans.map((scan) => scan.catch((error: unknown) => (this.failure ??= { error }))));
    if (this.failure) throw this.failure.error;
  }
}
