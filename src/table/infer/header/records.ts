// The first records of a file, in which its header is sought.

export interface HeadRecord {
  cells: string[];
  /** Byte offset and line, from 0. */
  offset: number;
  line: number;
  isComment: boolean;
}

/** The records that speak for the table: comments do only if there is little else, as with colors like #fff. */
export function withoutComments(records: HeadRecord[]): HeadRecord[] {
  const plain = records.filter((record) => !record.isComment);
  const lastIsComment = records.length > 2 && records.slice(-2).every((record) => record.isComment);
  return plain.length === 0 || (plain.length === 1 && lastIsComment) ? records : plain;
}

/** The commonest number of cells. Later records win a tie, because titles come first. */
export function usualWidth(records: HeadRecord[]): number {
  const counts = new Map<number, number>();
  let width = 0;
  for (const { cells } of records) {
    counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
    if (counts.get(cells.length)! >= (counts.get(width) ?? 0)) width = cells.length;
  }
  return width;
}
