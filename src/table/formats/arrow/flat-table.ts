/** A table of FlatBuffers, in which Arrow writes its headers. Reading beyond the bytes throws a RangeError. */
export class FlatTable {
  private constructor(
    private readonly bytes: Buffer,
    private readonly position: number,
  ) {}

  static root(bytes: Buffer): FlatTable {
    return new FlatTable(bytes, bytes.readUInt32LE(0));
  }

  integer(field: number, size: 1 | 2 | 8): number {
    const at = this.find(field);
    return at === undefined
      ? 0
      : size === 8
        ? Number(this.bytes.readBigInt64LE(at))
        : this.bytes.readIntLE(at, size);
  }

  table(field: number): FlatTable | undefined {
    const at = this.follow(field);
    return at === undefined ? undefined : new FlatTable(this.bytes, at);
  }

  /** A vector of structs, each of `words` 64-bit numbers. */
  structs(field: number, words: number): number[][] {
    const at = this.follow(field);
    const length = at === undefined ? 0 : this.bytes.readUInt32LE(at);
    if (8 * words * length > this.bytes.length) throw new RangeError('The header ends early.');
    return Array.from({ length }, (_, i) =>
      Array.from({ length: words }, (_, word) =>
        Number(this.bytes.readBigInt64LE(at! + 4 + 8 * (i * words + word))),
      ),
    );
  }

  /** Empties a vector, in the bytes themselves. */
  clear(field: number): void {
    const at = this.follow(field);
    if (at !== undefined) this.bytes.writeUInt32LE(0, at);
  }

  private find(field: number): number | undefined {
    const offsets = this.position - this.bytes.readInt32LE(this.position);
    const slot = 4 + 2 * field;
    const offset = slot < this.bytes.readUInt16LE(offsets) ? this.bytes.readUInt16LE(offsets + slot) : 0;
    return offset === 0 ? undefined : this.position + offset;
  }

  private follow(field: number): number | undefined {
    const at = this.find(field);
    return at && at + this.bytes.readUInt32LE(at);
  }
}
