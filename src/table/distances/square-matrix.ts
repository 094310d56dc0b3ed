import { batches } from '../columns/cells-of';
import type { StoredRows } from '../store/blocks';
import { BLOCK_TYPES, viewOf } from '../store/blocks';
import { readFully } from '../store/file-bytes';
import { RowReader } from '../store/row-reader';
import { RowWriter } from '../store/row-writer';
import type { Spool } from '../store/spool';

export interface DistanceFault {
  kind: 'missing' | 'negative' | 'diagonal' | 'asymmetric';
  row: number;
  column: number;
  value: number;
  mirror: number;
}

export interface Inspection {
  /** The first, row by row. */
  fault?: DistanceFault;
  largest: number;
  /** The most that rounding has moved a cell from its mirror image, or from zero. */
  largestGap: number;
  /** Among the pairs of which a cell is not zero, the share that is sound. */
  symmetricShare: number;
}

const BAND_NUMBERS = 2 ** 21;
/** Relative to the largest distance: what arithmetic in single precision, or five printed digits, can leave. */
const NOISE = 1e-4;
/** A step in the last printed place is rounding too, unless it is more than this share of the largest distance. */
const COARSEST_STEP = 0.02;

/** Checks a matrix against its transpose one band of rows at a time, so that it may be larger than memory. */
export class SquareMatrix {
  private readonly size: number;

  constructor(readonly stored: StoredRows) {
    this.size = stored.rows;
  }

  async inspect(): Promise<Inspection> {
    const { size } = this;
    const { largest, step } = await this.measure();
    const noise = NOISE * largest;
    const tolerance = Math.max(noise, step <= COARSEST_STEP * largest ? step * (1 + 1e-6) : 0);
    let fault: DistanceFault | undefined;
    let [largestGap, pairs, unsound] = [0, 0, 0];
    await this.eachBand((start, count, rows, mirrors) => {
      for (let i = 0; i < count; i++) {
        for (let column = 0; column < size; column++) {
          const value = rows[i * size + column];
          const mirror = column === start + i ? 0 : mirrors[column * count + i];
          const gap = Math.max(Math.abs(value - mirror), -value);
          if (value !== 0 || mirror !== 0) pairs++;
          if (gap <= tolerance && value >= -noise) {
            if (gap > largestGap) largestGap = gap;
            continue;
          }
          unsound++;
          // A bad mirror image is named in its own turn.
          if (
            fault ||
            (Number.isFinite(value) && value >= -noise && !(mirror >= -noise && mirror < Infinity))
          )
            continue;
          const kind = !Number.isFinite(value)
            ? 'missing'
            : value < -noise
              ? 'negative'
              : column === start + i
                ? 'diagonal'
                : 'asymmetric';
          fault = { kind, row: start + i, column, value, mirror };
        }
      }
    });
    return { fault, largest, largestGap, symmetricShare: 1 - unsound / pairs };
  }

  /** The mean of the matrix and its transpose, with zeros on the diagonal and nothing below zero. */
  async symmetrized(spool: Spool): Promise<StoredRows> {
    const { size } = this;
    const writer = new RowWriter(spool, size);
    await this.eachBand((start, count, rows, mirrors) => {
      for (let i = 0; i < count; i++) {
        for (let column = 0; column < size; column++) {
          rows[i * size + column] = Math.max(0, (rows[i * size + column] + mirrors[column * count + i]) / 2);
        }
        rows[i * size + start + i] = 0;
      }
      writer.append(rows.subarray(0, count * size));
    });
    return writer.stored();
  }

  /** The largest distance, and the last decimal place in use if there are only a few. */
  private async measure(): Promise<{ largest: number; step: number }> {
    const reader = new RowReader(this.stored);
    const row = new Float64Array(this.size);
    let largest = 0;
    let scale = 1;
    for await (const [start] of batches(this.size, 1)) {
      reader.readRows(start, 1, row);
      for (const value of row) {
        if (value > largest && value < Infinity) largest = value;
        while (scale < 1e9 && Math.abs(value * scale - Math.round(value * scale)) > 1e-6) scale *= 10;
      }
    }
    return { largest, step: scale < 1e9 ? 1 / scale : 0 };
  }

  /** `rows` holds the band's rows, and `mirrors` the same columns of every row. */
  private async eachBand(
    visit: (start: number, count: number, rows: Float64Array, mirrors: Float64Array) => void,
  ): Promise<void> {
    const { size, stored } = this;
    const height = Math.min(size, Math.ceil(BAND_NUMBERS / size));
    const [rows, mirrors] = [new Float64Array(height * size), new Float64Array(height * size)];
    const reader = new RowReader(stored);
    for await (const [start, count] of batches(size, height)) {
      reader.readRows(start, count, rows);
      for (const { firstRow, rows: blockRows, type, at } of stored.blocks) {
        const scratch = viewOf(type, new ArrayBuffer(8 * count), count);
        for (let i = 0, from = start; i < blockRows; i++, from += size) {
          if (typeof at === 'number')
            readFully(stored.file!, scratch, at + from * BLOCK_TYPES[type].BYTES_PER_ELEMENT);
          mirrors.set(
            typeof at === 'number' ? scratch : at.subarray(from, from + count),
            (firstRow + i) * count,
          );
        }
      }
      visit(start, count, rows, mirrors);
    }
  }
}
