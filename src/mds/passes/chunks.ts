export interface RowRange {
  start: number;
  count: number;
}

/** A split of rows into near-equal ranges. It depends on the data's shape alone, never on the machine. */
export interface Chunks {
  rows: number;
  count: number;
}

const MOST_CHUNKS = 128;

export function chunksOf(rows: number, columns: number, most: number = MOST_CHUNKS): Chunks {
  const fewestRows = Math.min(1024, Math.ceil(2 ** 21 / columns));
  return { rows, count: Math.max(1, Math.min(most, Math.floor(rows / fewestRows))) };
}

export function chunkAt({ rows, count }: Chunks, index: number): RowRange {
  const start = Math.floor((rows * index) / count);
  return { start, count: Math.floor((rows * (index + 1)) / count) - start };
}

/** Rows that are worked on at once: few enough to stay in the cache, enough to keep the kernels busy. */
export function tileRows(columns: number): number {
  return 4 * Math.max(8, Math.min(64, Math.floor(25_000 / columns)));
}

/** A number stands for the range from 0 up to it. */
export function* tilesOf(range: RowRange | number, rows: number): Iterable<RowRange> {
  const { start, count } = typeof range === 'number' ? { start: 0, count: range } : range;
  for (let done = 0; done < count; done += rows)
    yield { start: start + done, count: Math.min(rows, count - done) };
}

/** Visits the numbers below `size` a range at a time, with a pause between two ranges. */
export async function inRanges(
  size: number,
  slice: number,
  pause: () => Promise<void>,
  visit: (from: number, to: number) => void,
): Promise<void> {
  for (const { start, count } of tilesOf(size, slice)) {
    if (start > 0) await pause();
    visit(start, start + count);
  }
}
