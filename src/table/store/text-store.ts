import { lastAtOrBefore, rowsWithin } from './sorted-rows';
import type { Spool } from './spool';
import { SpooledBytes } from './spooled-bytes';
import type { Cells } from './text-pack';
import { decodeCells, endOf, packTexts, unpackTexts } from './text-pack';

/** Columns that are kept exactly as they came. */
export class TextStore {
  private readonly packs: { firstRow: number; rows: number; kept: SpooledBytes }[] = [];
  /** Rows offered, and rows kept. */
  seenRows = 0;
  rows = 0;
  /** The mean length of a row where rows are longest. */
  rowBytes = 0;

  constructor(
    private readonly spool: Spool,
    readonly columns: number,
    private readonly keepRows?: Uint32Array,
  ) {}

  append(pack: Uint8Array, rows: number): void {
    const first = this.seenRows;
    const wanted = this.keepRows && rowsWithin(this.keepRows, first, rows);
    const count = wanted?.length ?? rows;
    if (count > 0 && this.columns > 0) {
      const picked = wanted && Array.from(wanted, (row) => row - first);
      const kept = picked ? packTexts(unpackTexts(pack, this.columns, rows, picked)) : pack;
      this.rowBytes = Math.max(this.rowBytes, kept.length / count);
      this.packs.push({ firstRow: this.rows, rows: count, kept: new SpooledBytes(this.spool, kept) });
    }
    this.seenRows += rows;
    this.rows += count;
  }

  cells(column: number, start: number, count: number): Cells {
    const out: Cells = [];
    for (let index = lastAtOrBefore(this.packs, start); out.length < count; index++) {
      const { firstRow, rows, kept } = this.packs[index];
      const from = start + out.length - firstRow;
      const ends = kept.integers(column * rows + from, Math.min(count - out.length, rows - from) + 1);
      const first = endOf(ends[0]);
      decodeCells(ends, kept.bytes(4 * (this.columns * rows + 1) + first, endOf(ends.at(-1)!) - first), out);
    }
    return out;
  }
}
