// A square matrix beside its transpose, one band of rows at a time, so that it may be larger than memory.
import { batches } from '../../columns/cells';
import { BLOCK_TYPES, type BlockValues, type StoredRows } from '../../store/blocks';
import { commonType } from '../../store/buckets';
import { RowWriter } from '../../store/row-writer';
import { RowReader } from '../../store/row-reader';
import { Spool } from '../../store/spool';

const BAND_NUMBERS = 2 ** 21;
/** In MB. Small matrices need no temporary file. */
const SCRATCH_MEMORY = 16;

/** Fills `mirrors` with some rows of the transpose. */
type Mirror = (start: number, count: number, mirrors: Float64Array) => void;

const bandHeight = (size: number): number => Math.min(size, Math.ceil(BAND_NUMBERS / size));

/** For numbers on their way to the table's own spool, which frees nothing. */
export async function withScratchSpool<Value>(use: (scratch: Spool) => Promise<Value>): Promise<Value> {
  const scratch = new Spool(SCRATCH_MEMORY);
  try {
    return await use(scratch);
  } finally {
    scratch.close();
  }
}

function mirrorInMemory({ blocks, rows: size }: StoredRows): Mirror {
  return (start, count, mirrors) => {
    for (const { firstRow, rows, at } of blocks) {
      const values = at as BlockValues;
      for (let row = firstRow, from = start; row < firstRow + rows; row++, from += size)
        for (let i = 0; i < count; i++) mirrors[i * size + row] = values[from + i];
    }
  };
}

/** Copies each band on its side. A band of the transpose is then one read from each copy, not one from each row. */
async function mirrorOnDisk(
  stored: StoredRows,
  scratch: Spool,
  rows: Float64Array,
  signal?: AbortSignal,
): Promise<Mirror> {
  const size = stored.rows;
  const reader = new RowReader(stored);
  const turned = new BLOCK_TYPES[commonType(stored)](rows.length);
  const copies: { first: number; width: number; reader: RowReader }[] = [];
  for await (const [first, width] of batches(size, bandHeight(size))) {
    signal?.throwIfAborted();
    reader.readRows(first, width, rows);
    turn(rows, width, size, turned);
    const writer = new RowWriter(scratch, width);
    writer.append(turned.subarray(0, size * width));
    copies.push({ first, width, reader: new RowReader(writer.stored()) });
  }
  const tile = new Float64Array(bandHeight(size) ** 2);
  return (start, count, mirrors) => {
    for (const { first, width, reader } of copies) {
      reader.readRows(start, count, tile);
      for (let i = 0; i < count; i++)
        for (let j = 0; j < width; j++) mirrors[i * size + first + j] = tile[i * width + j];
    }
  };
}

function turn(rows: Float64Array, count: number, size: number, out: BlockValues): void {
  for (let column = 0, at = 0; column < size; column++)
    for (let i = 0; i < count; i++) out[at++] = rows[i * size + column];
}

type BandVisitor = (start: number, count: number, rows: Float64Array, mirrors: Float64Array) => void;

/** Goes through the bands, as often as it is called. `mirrors` has each cell's mirror image, in the cell's place. */
export type BandWalk = (visit: BandVisitor) => Promise<void>;

export function withBands<Value>(
  stored: StoredRows,
  { isSymmetric, signal }: { isSymmetric: boolean; signal?: AbortSignal },
  use: (walk: BandWalk) => Promise<Value>,
): Promise<Value> {
  return withScratchSpool(async (scratch) => {
    const size = stored.rows;
    const rows = new Float64Array(bandHeight(size) * size);
    const mirrors = isSymmetric ? rows : new Float64Array(rows.length);
    let mirror: Mirror | undefined;
    if (!isSymmetric) {
      // The first rows of a lower triangle are mostly zeros, so a large one is kept sparse.
      const isAtHand = stored.blocks.every(({ at, sparse }) => typeof at !== 'number' && !sparse);
      mirror = isAtHand ? mirrorInMemory(stored) : await mirrorOnDisk(stored, scratch, rows, signal);
    }
    const reader = new RowReader(stored);
    return use(async (visit) => {
      for await (const [start, count] of batches(size, bandHeight(size))) {
        signal?.throwIfAborted();
        reader.readRows(start, count, rows);
        mirror?.(start, count, mirrors);
        visit(start, count, rows, mirrors);
      }
    });
  });
}
