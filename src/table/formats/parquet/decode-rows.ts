// Decodes a range of rows of numeric columns straight from their pages into one row-major block.
import { copyValues } from '../../../linalg/copy';
import { BlockMaker, ReusedBuffer, typeOf, widerType } from '../../store/blocks';
import type { BlockType, BlockValues } from '../../store/blocks';
import type { ThreadRoutine } from '../read-threads';
import type { ColumnChunk } from './footer';
import { PageDecoder, type NumericLeaf } from './page-decoder';
import { pagesOf, UnusualPage } from './pages';

export interface PageRange {
  descriptor: number;
  /** Scalar columns, or one list column, with their chunks in one row group. */
  leaves: NumericLeaf[];
  chunks: ColumnChunk[];
  /** Within the row group. */
  start: number;
  rows: number;
  spare?: SharedArrayBuffer;
}

/** Columns are transposed this many at a time: writing long stretches of each row halves the time. */
const GROUP = 128;

/** An array that is made, and if need be made again, as narrow as the values so far allow. */
class Widening {
  values: BlockValues | undefined;

  constructor(private readonly make: (type: BlockType) => BlockValues) {}

  holding(type: BlockType): BlockValues {
    const earlier = this.values;
    if (earlier && widerType(type, typeOf(earlier)) === typeOf(earlier)) return earlier;
    this.values = this.make(earlier ? widerType(type, typeOf(earlier)) : type);
    // The two may share memory, which `set` allows for.
    if (earlier) this.values.set(earlier);
    return this.values;
  }
}

let decoder: PageDecoder | undefined;
let scratch = new ReusedBuffer();

/** Lets go of the memory, which never shrinks. */
export function releaseDecoder(): void {
  decoder = undefined;
  scratch = new ReusedBuffer();
}

function decodeColumn(part: PageRange, column: number, into: Widening, at: number): void {
  const { descriptor, leaves, chunks, start, rows } = part;
  const [leaf, chunk] = [leaves[column], chunks[column]];
  const [from, end] = [start * leaf.width, (start + rows) * leaf.width];
  decoder ??= new PageDecoder();
  decoder.startChunk();
  for (const page of pagesOf(descriptor, chunk)) {
    if (page.isDictionary) decoder.readDictionary(descriptor, page, leaf, chunk);
    if (page.isDictionary || page.first + page.values <= from) continue;
    const { values, type } = decoder.readValues(descriptor, page, leaf, chunk);
    const first = Math.max(from, page.first);
    copyValues(values.subarray(first - page.first, end - page.first), into.holding(type), at + first - from);
    if (page.first + page.values >= end) return;
  }
  throw new UnusualPage();
}

function decode(part: PageRange): BlockValues {
  const { leaves, rows, spare } = part;
  const width = leaves.length * leaves[0].width;
  const block = new Widening((type) => new BlockMaker(spare).make(type, rows * width));
  if (leaves.length === 1) {
    decodeColumn(part, 0, block, 0);
    return block.values!;
  }
  // The padding keeps the columns from sharing cache sets.
  const stride = 4 * Math.ceil(rows / 4) + 72;
  for (let first = 0; first < width; first += GROUP) {
    const count = Math.min(GROUP, width - first);
    const group = new Widening((type) => scratch.view(type, count * stride));
    for (let i = 0; i < count; i++) decodeColumn(part, first + i, group, i * stride);
    const values = group.values!;
    transpose({ values, stride, count, rows }, block.holding(typeOf(values)), first, width);
  }
  return block.values!;
}

/** Gives undefined if the pages are of a kind that is left to DuckDB. */
export const PARQUET_ROUTINE: ThreadRoutine<PageRange, BlockValues | undefined> = {
  name: 'decodeRows',
  decode(part) {
    try {
      return decode(part);
    } catch {
      // Damage shows in many ways here. DuckDB meets it too, and names it.
      return undefined;
    }
  },
};

/** Some columns side by side, each starting `stride` values after the one before. */
interface ColumnGroup {
  values: BlockValues;
  stride: number;
  count: number;
  rows: number;
}

/** Writes the group into a row-major block, from its column `first` on. `stride` is a multiple of 4. */
function transpose(group: ColumnGroup, out: BlockValues, first: number, width: number): void {
  const { values, stride, count, rows } = group;
  const isBytes = values instanceof Uint8Array && out instanceof Uint8Array && count % 4 === 0;
  const firstRow = isBytes ? transposeBytes(group, out, first, width) : 0;
  for (let row = firstRow; row < rows; row++) {
    let at = row * width + first;
    let from = row;
    const end = at + count;
    for (; at + 4 <= end; at += 4, from += 4 * stride) {
      out[at] = values[from];
      out[at + 1] = values[from + stride];
      out[at + 2] = values[from + 2 * stride];
      out[at + 3] = values[from + 3 * stride];
    }
    for (; at < end; at++, from += stride) out[at] = values[from];
  }
}

/** Moves squares of 4 by 4 bytes as four words. Returns the number of rows done. */
function transposeBytes(group: ColumnGroup, out: Uint8Array, first: number, width: number): number {
  const { values, stride, count, rows } = group;
  const words = new Int32Array(values.buffer, values.byteOffset, values.length >> 2);
  const view = new DataView(out.buffer, out.byteOffset, out.length);
  const step = stride >> 2;
  let row = 0;
  for (; row + 4 <= rows; row += 4) {
    for (
      let at = row * width + first, end = at + count, from = row >> 2;
      at < end;
      at += 4, from += 4 * step
    ) {
      const a = words[from];
      const b = words[from + step];
      const c = words[from + 2 * step];
      const d = words[from + 3 * step];
      const evenFront = (a & 0x00ff00ff) | ((b & 0x00ff00ff) << 8);
      const evenBack = (c & 0x00ff00ff) | ((d & 0x00ff00ff) << 8);
      const oddFront = ((a >>> 8) & 0x00ff00ff) | (b & ~0x00ff00ff);
      const oddBack = ((c >>> 8) & 0x00ff00ff) | (d & ~0x00ff00ff);
      view.setInt32(at, (evenFront & 0xffff) | (evenBack << 16), true);
      view.setInt32(at + width, (oddFront & 0xffff) | (oddBack << 16), true);
      view.setInt32(at + 2 * width, (evenFront >>> 16) | (evenBack & ~0xffff), true);
      view.setInt32(at + 3 * width, (oddFront >>> 16) | (oddBack & ~0xffff), true);
    }
  }
  return row;
}
