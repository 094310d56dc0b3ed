import type { BlockValues } from '../../store/blocks';

/** Some columns side by side, each starting `stride` values after the one before. */
export interface ColumnGroup {
  values: BlockValues;
  stride: number;
  count: number;
  rows: number;
}

function transposeValues(
  { values, stride, count, rows }: ColumnGroup,
  out: BlockValues,
  first: number,
  width: number,
  firstRow: number,
): void {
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
function transposeBytes(
  { values, stride, count, rows }: ColumnGroup,
  out: Uint8Array,
  first: number,
  width: number,
): number {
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

/** Writes the group into a row-major block, from its column `first` on. `stride` is a multiple of 4. */
export function transpose(group: ColumnGroup, out: BlockValues, first: number, width: number): void {
  const isBytes = group.values instanceof Uint8Array && out instanceof Uint8Array && group.count % 4 === 0;
  transposeValues(group, out, first, width, isBytes ? transposeBytes(group, out, first, width) : 0);
}
