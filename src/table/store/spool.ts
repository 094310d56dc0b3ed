import { closeSync } from 'node:fs';
import { totalmem } from 'node:os';
import { usableMemory } from '../../address-space';
import type { Block, BlockValues } from './blocks';
import { BLOCK_TYPES, narrowestType, sharedValues, typeOf, viewOf } from './blocks';
import { writeFully } from './file-bytes';
import { openTemporaryFile } from './temporary-file';

const MEGABYTE = 2 ** 20;

/** A quarter of the machine, or of the container, leaves room for the editor and a browser. */
export function defaultMemory(): number {
  return Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 4 / MEGABYTE);
}

/** Keeps blocks in shared memory up to a budget, and in a temporary file beyond it. */
export class Spool {
  private readonly budget: number;
  private held = 0;
  private reserved = 0;
  private written = 0;
  file: number | undefined;

  /** `memory` is in MB. `bytesPerRow` is what each row will need later, for its coordinates. */
  constructor(
    memory: number = defaultMemory(),
    private readonly bytesPerRow = 0,
  ) {
    this.budget = usableMemory(memory) * MEGABYTE;
  }

  /** Readers call this as soon as they can estimate the row count, to leave room for the result. */
  expectRows(rows: number): void {
    this.reserved = rows * this.bytesPerRow;
  }

  /** Whether this many more bytes would stay in memory. */
  hasRoom(bytes: number): boolean {
    return this.held + this.reserved + bytes <= this.budget;
  }

  /**
   * Values in a SharedArrayBuffer are handed over: they must be as narrow as they can be, and never change
   * again. Any others are narrowed and copied, so the caller may reuse them.
   */
  keep(values: BlockValues): Pick<Block, 'type' | 'at'> {
    const handedOver = values.buffer instanceof SharedArrayBuffer;
    const type = handedOver ? typeOf(values) : narrowestType(values);
    const bytes = values.length * BLOCK_TYPES[type].BYTES_PER_ELEMENT;
    if (this.hasRoom(bytes)) {
      this.held += bytes;
      if (handedOver) return { type, at: values };
      const at = sharedValues(type, values.length);
      at.set(values);
      return { type, at };
    }
    let narrow = values;
    if (type !== typeOf(values)) {
      narrow = viewOf(type, new ArrayBuffer(bytes), values.length);
      narrow.set(values);
    }
    const at = this.written;
    writeFully((this.file ??= openTemporaryFile()), narrow, at);
    this.written += bytes;
    return { type, at };
  }

  /** Returns a function that gives back the memory of all blocks kept since, which must no longer be used. */
  checkpoint(): () => void {
    const { held } = this;
    return () => void (this.held = held);
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }
}
