import { closeSync } from 'node:fs';
import { totalmem } from 'node:os';
import { copyValues } from '../../linalg/copy';
import { usableMemory } from '../../system/memory';
import { collectGarbage } from '../../system/v8';
import {
  BLOCK_TYPES,
  narrowestType,
  sharedValues,
  typeOf,
  type Block,
  type BlockValues,
  type Kept,
  type StoredRows,
} from './blocks';
import { openTemporaryFile, readFully, writeFully } from './temporary-file';

const MEGABYTE = 2 ** 20;
/** Smaller copies are not worth a collection, and go with the next one. */
const RECLAIMED_BYTES = 4 * MEGABYTE;

/** A quarter of the machine, or of the container, leaves room for the editor and a browser. */
export function defaultMemory(): number {
  return Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 4 / MEGABYTE);
}

/** Keeps blocks in shared memory up to a budget, and in a temporary file beyond it. */
export class Spool {
  private readonly budget: number;
  private held = 0;
  private expectedRows = 0;
  private written = 0;
  /** See `copy`. Each has its rows once it is complete. */
  private readonly copies = new Map<Spool, WeakRef<Block[]> | undefined>();
  file: number | undefined;

  /** `memory` is in MB. `bytesPerRow` is what each row will need later, for its coordinates. */
  constructor(
    memory: number = defaultMemory(),
    private readonly bytesPerRow = 0,
    private readonly parent?: Spool,
  ) {
    this.budget = usableMemory(memory) * MEGABYTE;
  }

  /** Readers call this as soon as they can estimate the row count, to leave room for the result. */
  expectRows(rows: number): void {
    this.expectedRows = rows;
  }

  /** Whether this many more bytes would stay in memory. */
  hasRoom(bytes: number): boolean {
    if (this.parent) return this.parent.hasRoom(bytes);
    return this.held + this.copiedBytes('held') + this.expectedRows * this.bytesPerRow + bytes <= this.budget;
  }

  /** Whether reading the rows again into `other`, an empty spool with other limits, would gain nothing. */
  isAsGoodAs(other: Spool): boolean {
    const roomIn = ({ budget, bytesPerRow }: Spool): number =>
      Math.max(0, budget - this.expectedRows * bytesPerRow);
    const holdsTooMuch = roomIn(other) < Math.min(roomIn(this), this.held + this.copiedBytes('held'));
    const couldHoldMore = other.budget > this.budget && this.written + this.copiedBytes('written') > 0;
    return !holdsTooMuch && !couldHoldMore;
  }

  /**
   * For rows that are made from others, and wanted only for a while. They share this budget, but have a file of
   * their own, so that both memory and disk are given back once nothing refers to them.
   */
  async copy<Made extends { stored: StoredRows }>(make: (spool: Spool) => Promise<Made>): Promise<Made> {
    if (this.copiedBytes('held') + this.copiedBytes('written') >= RECLAIMED_BYTES) collectGarbage();
    for (const [copy, blocks] of this.copies) if (blocks && !blocks.deref()) this.release(copy);
    const copy = new Spool(0, 0, this);
    this.copies.set(copy, undefined);
    try {
      const made = await make(copy);
      this.copies.set(copy, new WeakRef(made.stored.blocks));
      return made;
    } catch (error) {
      this.release(copy);
      throw error;
    }
  }

  private copiedBytes(where: 'held' | 'written'): number {
    return [...this.copies.keys()].reduce((sum, copy) => sum + copy[where], 0);
  }

  private release(copy: Spool): void {
    copy.close();
    this.copies.delete(copy);
  }

  /**
   * Values in a SharedArrayBuffer are handed over: they must be as narrow as they can be, and never change
   * again. Any others are narrowed and copied, so the caller may reuse them. With `keepsType`, they are only copied.
   */
  keep(values: BlockValues, keepsType = false): Kept {
    const handedOver = values.buffer instanceof SharedArrayBuffer;
    const type = handedOver || keepsType ? typeOf(values) : narrowestType(values);
    const bytes = values.length * BLOCK_TYPES[type].BYTES_PER_ELEMENT;
    if (this.hasRoom(bytes)) {
      this.held += bytes;
      if (handedOver) return { type, at: values };
      const at = sharedValues(type, values.length);
      copyValues(values, at);
      return { type, at };
    }
    return { type, at: this.write(type === typeOf(values) ? values : new BLOCK_TYPES[type](values)) };
  }

  /** Puts values on disk, whatever the budget, and returns their position. */
  write(values: BlockValues): number {
    const at = this.written;
    writeFully((this.file ??= openTemporaryFile()), values, at);
    this.written += values.byteLength;
    return at;
  }

  /** Returns a function that gives back the memory of all blocks kept since, which must no longer be used. */
  checkpoint(): () => void {
    const { held } = this;
    return () => void (this.held = held);
  }

  close(): void {
    for (const copy of this.copies.keys()) this.release(copy);
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }
}

/** Bytes in the spool: in memory or on disk, under the same budget as the rows. Bulk always goes to disk. */
export class SpooledBytes {
  private readonly at: Uint8Array | number;

  constructor(
    private readonly spool: Spool,
    data: Uint8Array | Int32Array,
    isBulk: boolean = false,
  ) {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    this.at = isBulk ? spool.write(bytes) : (spool.keep(bytes).at as Uint8Array | number);
  }

  bytes(start: number, length: number): Buffer {
    if (typeof this.at !== 'number') return Buffer.from(this.at.buffer, this.at.byteOffset + start, length);
    const bytes = Buffer.allocUnsafeSlow(length);
    readFully(this.spool.file!, bytes, this.at + start);
    return bytes;
  }

  integers(index: number, count: number): Int32Array {
    const { buffer, byteOffset } = this.bytes(4 * index, 4 * count);
    return new Int32Array(buffer, byteOffset, count);
  }
}
