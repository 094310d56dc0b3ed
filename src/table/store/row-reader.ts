import { copyAsDoubles } from '../../linalg/copy';
import type { RowSource } from '../../mds/passes/executor';
import { ReusedBuffer, type Block, type StoredRows } from './blocks';
import { SparseReader } from './sparse-reader';
import { readFully } from './temporary-file';

/** Below this many numbers, a plain loop beats making a view to copy from. */
const SHORT_RUN = 24;
const GAP_VALUES = 1024;

/** Reads stored rows as doubles, on any thread. */
export class RowReader implements RowSource {
  readonly rows: number;
  readonly columns: number;
  readonly sparse: SparseReader | undefined;
  private readonly firstRows: Uint32Array;
  private readonly scratch = new ReusedBuffer();
  /** The block of each row in the batch being gathered. */
  private readonly owners = new Uint32Array(256);
  private spanned = new Float64Array(0);
  /** Kept so that the compiler cannot drop the reads. */
  touched = 0;

  constructor(private readonly stored: StoredRows) {
    this.rows = stored.rows;
    this.columns = stored.columns;
    this.sparse = stored.blocks[0]?.sparse && new SparseReader(stored);
    this.firstRows = Uint32Array.from(stored.blocks, (block) => block.firstRow);
  }

  readRows(start: number, count: number, out: Float64Array): void {
    if (this.sparse) return this.sparse.fill({ start, count }, out);
    for (let done = 0, index = this.blockIndex(start); done < count; index++) {
      const block = this.stored.blocks[index];
      const rows = Math.min(count - done, block.firstRow + block.rows - start - done);
      this.copy(block, start + done, rows, out, done * this.columns);
      done += rows;
    }
  }

  gatherRows(rows: ArrayLike<number>, out: Float64Array): void {
    if (this.sparse) return this.sparse.fill(rows, out);
    const { blocks } = this.stored;
    const { owners } = this;
    for (let from = 0; from < rows.length; from += owners.length) {
      const end = Math.min(rows.length, from + owners.length);
      for (let i = from; i < end; i++) owners[i - from] = this.blockIndex(rows[i]);
      this.touch(rows, from, end);
      for (let i = from; i < end;) i += this.gatherStretch(blocks[owners[i - from]], rows, i, end, out);
    }
  }

  /** Reads both ends of each row in a tight loop, so that their cache misses overlap instead of queueing. */
  private touch(rows: ArrayLike<number>, from: number, end: number): void {
    const { columns, owners } = this;
    const { blocks } = this.stored;
    let sum = 0;
    for (let i = from; i < end; i++) {
      const { firstRow, at } = blocks[owners[i - from]];
      const start = (rows[i] - firstRow) * columns;
      if (typeof at !== 'number') sum += at[start] + at[start + columns - 1];
    }
    this.touched = sum;
  }

  /** Copies `rows[i]` and those after it that lie close by, and returns how many that were. */
  private gatherStretch(
    block: Block,
    rows: ArrayLike<number>,
    i: number,
    end: number,
    out: Float64Array,
  ): number {
    const { columns } = this;
    const first = rows[i];
    // On disk, reading across a few unwanted rows is cheaper than a second read.
    const reach = typeof block.at === 'number' ? Math.ceil(GAP_VALUES / columns) : 1;
    let last = first;
    let count = 1;
    for (; i + count < end; count++) {
      const row = rows[i + count];
      if (row <= last || row > last + reach || row >= block.firstRow + block.rows) break;
      last = row;
    }
    const span = last - first + 1;
    if (span === count) this.copy(block, first, count, out, i * columns);
    else {
      if (this.spanned.length < span * columns) this.spanned = new Float64Array(2 * span * columns);
      this.copy(block, first, span, this.spanned, 0);
      for (let next = i; next < i + count; next++) {
        const from = (rows[next] - first) * columns;
        out.set(this.spanned.subarray(from, from + columns), next * columns);
      }
    }
    return count;
  }

  private blockIndex(row: number): number {
    let low = 0;
    for (let span = this.firstRows.length; span > 1;) {
      const half = span >>> 1;
      // Without a branch, which random rows would mispredict half the time.
      low += half & -Number(this.firstRows[low + half] <= row);
      span -= half;
    }
    return low;
  }

  private copy(block: Block, row: number, rows: number, out: Float64Array, to: number): void {
    const { firstRow, type, at } = block;
    const from = (row - firstRow) * this.columns;
    const length = rows * this.columns;
    if (typeof at !== 'number' && length < SHORT_RUN) {
      for (let i = 0; i < length; i++) out[to + i] = at[from + i];
    } else if (typeof at === 'number' && type === 'float64') {
      readFully(this.stored.file!, out.subarray(to, to + length), at + from * out.BYTES_PER_ELEMENT);
    } else copyAsDoubles(this.scratch.load(block, this.stored.file, from, length), out, to);
  }
}
