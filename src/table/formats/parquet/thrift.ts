// Thrift's compact protocol, in which Parquet writes its footer and page headers.

/** A scalar, a list of one shape, or a struct with the name and the shape of each field under its number. */
type Shape = keyof Scalars | readonly [Shape] | Struct;
interface Struct {
  readonly [field: number]: readonly [name: string, shape: Shape];
}

type Scalars = Record<'byte' | 'int32' | 'int64', number> & { boolean: boolean; binary: Buffer };
type Part<Field, At extends 0 | 1> = Field extends readonly unknown[] ? Field[At] : never;

/** What is read for a shape. A field that the writer left out is undefined. */
export type Value<Of> = Of extends keyof Scalars
  ? Scalars[Of]
  : Of extends readonly [infer Item]
    ? Value<Item>[]
    : { [Field in keyof Of as Part<Of[Field], 0> & string]: Value<Part<Of[Field], 1>> };

/** What is written for a value: any of its fields, and text for its bytes. */
export type Draft<Of> = Of extends Buffer
  ? string
  : Of extends (infer Item)[]
    ? Draft<Item>[]
    : { [Key in keyof Of]?: Draft<Of[Key]> };

/** The protocol's own types. A boolean field has no further bytes, and is `false` by the next type. */
const WIRE = { boolean: 1, byte: 3, int32: 5, int64: 6, double: 7, binary: 8, list: 9, set: 10, struct: 12 };

const DEEPEST = 32;

/** Throws a RangeError at data that ends early or makes no sense. */
export class ThriftReader {
  position = 0;

  constructor(private readonly bytes: Buffer) {}

  /** Fields that the shape lacks are passed over. */
  struct<Of extends Struct>(shape: Of, depth = 0): Value<Of> {
    const struct: Record<string, unknown> = {};
    for (let field = 0, head = this.byte(); head !== 0; head = this.byte()) {
      field = head >> 4 ? field + (head >> 4) : this.signed();
      const [type, known] = [head & 15, shape[field]];
      const value = type < WIRE.byte ? type === WIRE.boolean : this.value(type, known?.[1], depth + 1);
      if (known) struct[known[0]] = value;
    }
    return struct as Value<Of>;
  }

  private byte(): number {
    if (this.position >= this.bytes.length) throw new RangeError('The data ends early.');
    return this.bytes[this.position++];
  }

  private unsigned(): number {
    let value = 0;
    for (let factor = 1, byte = 128; byte >= 128; factor *= 128) {
      byte = this.byte();
      value += (byte & 127) * factor;
    }
    return value;
  }

  private signed(): number {
    const value = this.unsigned();
    return value % 2 ? -(value + 1) / 2 : value / 2;
  }

  private take(length: number): Buffer {
    if (!(this.position + length <= this.bytes.length)) throw new RangeError('The data ends early.');
    return this.bytes.subarray(this.position, (this.position += length));
  }

  private value(type: number, shape: Shape | undefined, depth: number): unknown {
    if (depth > DEEPEST) throw new RangeError('The data nests too deeply.');
    if (type <= WIRE.byte) return this.byte();
    if (type <= WIRE.int64) return this.signed();
    if (type === WIRE.double) return this.take(8);
    if (type === WIRE.binary) return this.take(this.unsigned());
    if (type === WIRE.struct) return this.struct((shape ?? {}) as Struct, depth);
    if (type !== WIRE.list && type !== WIRE.set) throw new RangeError(`There is no type ${type}.`);
    const head = this.byte();
    const items: unknown[] = [];
    for (let left = head >> 4 === 15 ? this.unsigned() : head >> 4; left > 0; left--)
      items.push(this.value(head & 15, shape?.[0] as Shape, depth + 1));
    return items;
  }
}

const wireTypeOf = (shape: Shape): number =>
  WIRE[typeof shape === 'string' ? shape : Array.isArray(shape) ? 'list' : 'struct'];

export function pushVarint(bytes: number[], value: number): void {
  for (; value >= 128; value = Math.floor(value / 128)) bytes.push((value % 128) | 128);
  bytes.push(value);
}

/** Numbers are never negative here, and fields are never more than 15 apart. */
function push(bytes: number[], shape: Shape, value: unknown): void {
  if (shape === 'byte') bytes.push(value as number);
  else if (shape === 'int32' || shape === 'int64') pushVarint(bytes, 2 * (value as number));
  else if (shape === 'binary') {
    pushVarint(bytes, Buffer.byteLength(value as string));
    for (const byte of Buffer.from(value as string)) bytes.push(byte);
  } else if (Array.isArray(value)) {
    const [item] = shape as [Shape];
    bytes.push((Math.min(value.length, 15) << 4) | wireTypeOf(item));
    if (value.length >= 15) pushVarint(bytes, value.length);
    for (const element of value) push(bytes, item, element);
  } else if (shape !== 'boolean') {
    let last = 0;
    for (const [field, [name, own]] of Object.entries(shape as Struct)) {
      const member = (value as Record<string, unknown>)[name];
      if (member === undefined) continue;
      bytes.push(((Number(field) - last) << 4) | (wireTypeOf(own) + Number(member === false)));
      push(bytes, own, member);
      last = Number(field);
    }
    bytes.push(0);
  }
}

export function encodeThrift<Of extends Struct>(shape: Of, value: NoInfer<Draft<Value<Of>>>): Buffer {
  const bytes: number[] = [];
  push(bytes, shape, value);
  return Buffer.from(bytes);
}
