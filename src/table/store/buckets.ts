// Scattered rows on disk are copied to a second file in which each list's rows lie together, so that
// the source and the copy are both read in long runs.
import { copyAsDoubles } from '../../linalg/copy';
import type { RowLists, RowSource } from '../../mds/passes/executor';
import { BLOCK_TYPES, ReusedBuffer, widerType, type BlockType, type StoredRows } from './blocks';
import { lowerBound } from './sorted-rows';
import { writeFully } from './temporary-file';

const STRETCH_BYTES = 2 ** 24;
const PIECE_VALUES = 2 ** 16;

/** Plain data. The lists are sorted, and the copy holds the rows in exactly their order. */
export interface Buckets extends RowLists {
  file: number;
  type: BlockType;
}

export function commonType({ blocks }: StoredRows): BlockType {
  return blocks.map(({ type }) => type).reduce(widerType);
}

function stretchRows(columns: number): number {
  return Math.ceil(STRETCH_BYTES / 8 / columns);
}

export function countStretches({ rows, columns }: StoredRows): number {
  return Math.ceil(rows / stretchRows(columns));
}

/** One for each thread serves every stretch and bucket. */
const buffer = new ReusedBuffer();

/** Deals one stretch of consecutive rows out to the buckets. */
export function fillBuckets(source: RowSource, { rows, starts, file, type }: Buckets, stretch: number): void {
  const { columns } = source;
  const first = stretch * stretchRows(columns);
  const count = Math.min(stretchRows(columns), source.rows - first);
  const values = buffer.view('float64', count * columns) as Float64Array;
  source.readRows(first, count, values);
  const pieceRows = Math.ceil(PIECE_VALUES / columns);
  const piece = new BLOCK_TYPES[type](pieceRows * columns);
  for (let bucket = 0; bucket + 1 < starts.length; bucket++) {
    const end = lowerBound(rows, starts[bucket], starts[bucket + 1], first + count);
    for (let at = lowerBound(rows, starts[bucket], end, first); at < end; at += pieceRows) {
      const length = Math.min(pieceRows, end - at);
      for (let i = 0; i < length; i++) {
        const from = (rows[at + i] - first) * columns;
        piece.set(values.subarray(from, from + columns), i * columns);
      }
      writeFully(file, piece.subarray(0, length * columns), at * columns * piece.BYTES_PER_ELEMENT);
    }
  }
}

/** Serves one bucket's rows from memory, until this thread loads another. */
export function loadBucket(
  source: RowSource,
  { rows, starts, file, type }: Buckets,
  bucket: number,
): RowSource {
  const { columns } = source;
  const [start, end] = [starts[bucket], starts[bucket + 1]];
  const values = buffer.load({ type, at: 0 }, file, start * columns, (end - start) * columns);
  return {
    rows: source.rows,
    columns,
    readRows: (first, count, out) => source.readRows(first, count, out),
    gatherRows(wanted, out) {
      for (let i = 0; i < wanted.length; i++) {
        const at = lowerBound(rows, start, end, wanted[i]);
        const from = (at - start) * columns;
        if (at < end && rows[at] === wanted[i])
          copyAsDoubles(values.subarray(from, from + columns), out, i * columns);
        else source.gatherRows([wanted[i]], out.subarray(i * columns));
      }
    },
  };
}
