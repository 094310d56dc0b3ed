// Plans the direct decoding of a number store's columns: several times faster than through DuckDB, and on every core.
import { blankOut } from '../../columns/notation';
import type { NumberStore } from '../../store/number-store';
import { rowsWithin } from '../../store/sorted-rows';
import { defaultMemory } from '../../store/spool';
import type { Reading } from '../reading';
import { PARQUET_ROUTINE, type PageRange } from './decode-rows';
import type { ColumnChunk, Footer } from './footer';
import type { NumericLeaf } from './page-decoder';
import { pagesOf } from './pages';
import type { ParquetShard, ShardColumn } from './schema';

const PLAIN_TYPE = /^(?:U?(?:TINYINT|SMALLINT|INTEGER|BIGINT)|FLOAT|DOUBLE)(\[\d*\])?$/;
const LARGEST_BLOCK = 128 * 2 ** 20;
/** Enough to keep a thread busy, where a list's pages allow a cut. */
const LIST_BLOCK = 8 * 2 ** 20;
/** Bounds the columns that wait to be transposed. */
const MOST_ROWS = 2 ** 18;

/** With its first row in the file. */
type PlacedRange = PageRange & { firstRow: number };

function numericLeaf(footer: Footer, { type, leaf }: ShardColumn, width: number): NumericLeaf | undefined {
  const match = PLAIN_TYPE.exec(type);
  if (!match || !leaf) return undefined;
  const isPlain =
    /^(?:int32|int64|float|double)$/.test(leaf.physical) && leaf.repetition === Number(!!match[1]);
  const isRectangular = footer.groups.every(({ rows, chunks }) => chunks[leaf.index].values === rows * width);
  return isPlain && isRectangular ? { ...leaf, width, isUnsigned: type.startsWith('U') } : undefined;
}

function expectedBytes({ physical }: NumericLeaf, { magnitude = Infinity }: ColumnChunk): number {
  if (magnitude < 2 ** 15) return magnitude < 2 ** 8 ? 1 : 2;
  return physical === 'int32' || physical === 'float' ? 4 : 8;
}

/** The rows at which a list column's pages start: cutting there decodes no page twice. */
function pageCuts(descriptor: number, chunk: ColumnChunk, width: number, leastRows: number): number[] {
  const cuts = [0];
  try {
    for (const { first } of pagesOf(descriptor, chunk)) {
      if (first % width === 0 && first / width - cuts.at(-1)! >= leastRows) cuts.push(first / width);
    }
  } catch {
    // The decoder meets the same fault, and hands over to DuckDB.
  }
  return cuts;
}

function planRanges(
  { file, footer }: ParquetShard,
  leaves: NumericLeaf[],
  blockBytes: number,
): { parts: PlacedRange[]; largest: number } {
  const { descriptor } = file;
  const width = leaves.length * leaves[0].width;
  const parts: PlacedRange[] = [];
  let largest = 0;
  let groupStart = 0;
  for (const group of footer.groups) {
    const chunks = leaves.map(({ index }) => group.chunks[index]);
    const rowBytes =
      width * leaves.reduce((most, leaf, i) => Math.max(most, expectedBytes(leaf, chunks[i])), 1);
    const cuts = leaves[0].repetition ? pageCuts(descriptor, chunks[0], width, LIST_BLOCK / rowBytes) : [0];
    cuts.forEach((cut, i) => {
      const end = cuts[i + 1] ?? group.rows;
      const count = Math.ceil((end - cut) / Math.min(MOST_ROWS, Math.ceil(blockBytes / rowBytes)));
      const size = Math.ceil((end - cut) / count);
      for (let start = cut; start < end; start += size) {
        const rows = Math.min(size, end - start);
        parts.push({ descriptor, leaves, chunks, start, rows, firstRow: groupStart + start });
        largest = Math.max(largest, size * rowBytes);
      }
    });
    groupStart += group.rows;
  }
  return { parts, largest };
}

/** Reads as many of the shard's rows as it can into the store, and returns how many that is. */
export async function scanDirectly(
  shard: ParquetShard,
  fields: ShardColumn[],
  store: NumberStore,
  reading: Reading,
  markers: number[],
): Promise<number> {
  const leaves = fields.map((field) => numericLeaf(shard.footer, field, store.width / fields.length));
  if (!leaves.every((leaf) => leaf !== undefined)) return 0;
  const { options, keepRows } = reading.request;
  const share = ((options.memory ?? defaultMemory()) * 2 ** 20) / (4 * reading.threads.count);
  const blockBytes = Math.min(LARGEST_BLOCK, Math.max(LARGEST_BLOCK / 8, share));
  const { parts, largest } = planRanges(shard, leaves, blockBytes);
  const base = store.seenRows;
  const wanted = parts.filter(
    ({ firstRow, rows }) => !keepRows || rowsWithin(keepRows, base + firstRow, rows).length > 0,
  );
  let done = shard.footer.rows;
  await reading.threads.inOrder(PARQUET_ROUTINE, wanted, largest, async (values, { firstRow }) => {
    store.seenRows = base + firstRow;
    if (!values) {
      done = firstRow;
      return false;
    }
    if (markers.length > 0) blankOut((values = new Float64Array(values)), markers);
    store.append(values);
    await reading.advance();
    return true;
  });
  store.seenRows = base + done;
  return done;
}
