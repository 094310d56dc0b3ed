import { copyAsDoubles, copyValues } from '../../linalg/copy';
import { scratchSparse, widenIndices, type SparseRows } from '../../linalg/sparse';
import type { SparseSource } from '../../mds/passes/executor';
import type { Positions } from '../../mds/space/members';
import { ReusedBuffer, SHORT_COLUMNS, type Block, type BlockValues, type StoredRows } from './blocks';
import { lastAtOrBefore } from './sorted-rows';

/** Consecutive rows of one block. `starts` is the block's own, so the entries begin at `starts[0]`. */
interface Stretch {
  block: Block;
  starts: Uint32Array;
}

interface Entries {
  indices: BlockValues;
  values: BlockValues;
}

/** Reads sparse blocks, on any thread. */
export class SparseReader implements SparseSource {
  readonly entries: number;
  private readonly mask: number;
  private readonly buffers = [new ReusedBuffer(), new ReusedBuffer()];
  /** Several columns of the same rows are often asked for in turn. */
  private latest: (Entries & { block: Block; from: number; to: number }) | undefined;

  constructor(private readonly stored: StoredRows) {
    this.entries = stored.blocks.reduce((sum, { sparse, rows }) => sum + sparse!.starts[rows], 0);
    this.mask = stored.columns <= SHORT_COLUMNS ? SHORT_COLUMNS - 1 : -1;
  }

  read(rows: Positions): SparseRows {
    const stretches = this.stretchesIn(rows);
    const out = scratchSparse(
      stretches.reduce((sum, { starts }) => sum + starts.length - 1, 0),
      stretches.reduce((sum, { starts }) => sum + starts[starts.length - 1] - starts[0], 0),
    );
    let row = 0;
    for (const stretch of stretches) {
      const { starts } = stretch;
      const { indices, values } = this.entriesOf(stretch);
      const first = out.starts[row];
      for (let i = 1; i < starts.length; i++) out.starts[++row] = first + starts[i] - starts[0];
      copyAsDoubles(values, out.values, first);
      if (indices instanceof Int16Array) widenIndices(indices, out, first);
      else copyValues(indices, out.indices, first);
    }
    return out;
  }

  /** With their zeros, row-major. */
  fill(rows: ArrayLike<number> | Positions, out: Float64Array): void {
    const { mask } = this;
    const { columns } = this.stored;
    let base = 0;
    for (const stretch of this.stretchesIn(rows)) {
      const { starts } = stretch;
      const { indices, values } = this.entriesOf(stretch);
      out.fill(0, base, base + (starts.length - 1) * columns);
      for (let row = 1, at = 0; row < starts.length; row++, base += columns)
        for (const end = starts[row] - starts[0]; at < end; at++)
          out[base + (indices[at] & mask)] = values[at];
    }
  }

  column(index: number, start: number, count: number): Float64Array {
    const { mask } = this;
    const out = new Float64Array(count);
    let done = 0;
    for (const stretch of this.stretchesOf(start, count)) {
      const { starts } = stretch;
      const { indices, values } = this.entriesOf(stretch);
      for (let row = 1; row < starts.length; row++, done++) {
        const end = starts[row] - starts[0];
        let low = starts[row - 1] - starts[0];
        for (let high = end; low < high;) {
          const middle = (low + high) >>> 1;
          if ((indices[middle] & mask) < index) low = middle + 1;
          else high = middle;
        }
        if (low < end && (indices[low] & mask) === index) out[done] = values[low];
      }
    }
    return out;
  }

  /** Of each row. A missing value adds nothing. */
  sums(start: number, count: number): Float64Array {
    const out = new Float64Array(count);
    let done = 0;
    for (const stretch of this.stretchesOf(start, count)) {
      const { starts } = stretch;
      const { values } = this.entriesOf(stretch);
      for (let row = 1, at = 0; row < starts.length; row++) {
        let sum = 0;
        for (const end = starts[row] - starts[0]; at < end; at++) sum += values[at] || 0;
        out[done++] = sum;
      }
    }
    return out;
  }

  private stretchesOf(start: number, count: number): Stretch[] {
    const { blocks } = this.stored;
    const stretches: Stretch[] = [];
    for (let row = start, index = lastAtOrBefore(blocks, start); row < start + count; index++) {
      const block = blocks[index];
      const end = Math.min(start + count, block.firstRow + block.rows);
      const starts = block.sparse!.starts.subarray(row - block.firstRow, end - block.firstRow + 1);
      stretches.push({ block, starts });
      row = end;
    }
    return stretches;
  }

  private stretchesIn(rows: ArrayLike<number> | Positions): Stretch[] {
    if ('start' in rows) return this.stretchesOf(rows.start, rows.count);
    const stretches: Stretch[] = [];
    for (let from = 0, end = 1; from < rows.length; from = end++) {
      while (end < rows.length && rows[end] === rows[end - 1] + 1) end++;
      stretches.push(...this.stretchesOf(rows[from], end - from));
    }
    return stretches;
  }

  /** Valid until the next call. */
  private entriesOf({ block, starts }: Stretch): Entries {
    const [from, to] = [starts[0], starts[starts.length - 1]];
    const { latest } = this;
    if (latest?.block === block && latest.from === from && latest.to === to) return latest;
    const { file } = this.stored;
    const indices = this.buffers[0].load(block.sparse!.indices, file, from, to - from);
    const values = this.buffers[1].load(block, file, from, to - from);
    this.latest = { block, from, to, indices, values };
    return this.latest;
  }
}
