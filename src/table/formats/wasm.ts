const PAGE = 65536;

interface Instance {
  exports: { memory: { buffer: ArrayBuffer; grow(pages: number): number } };
}

// Node's typings leave this global to the DOM library.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => Instance;
};

const modules = new Map<string, object>();

/** A WebAssembly module whose memory is laid out from JavaScript. The first page is the module's own. */
export class Wasm<Exports> {
  static readonly START = PAGE;
  readonly exports: Exports;
  private readonly memory: Instance['exports']['memory'];

  constructor(base64: string, imports: object = {}) {
    if (!modules.has(base64)) modules.set(base64, new WebAssembly.Module(Buffer.from(base64, 'base64')));
    const { exports } = new WebAssembly.Instance(modules.get(base64)!, imports);
    this.exports = exports as Exports;
    this.memory = exports.memory;
  }

  get buffer(): ArrayBuffer {
    return this.memory.buffer;
  }

  /** Growing detaches every earlier view of the memory. */
  reserve(end: number): void {
    const lacking = end - this.buffer.byteLength;
    if (lacking > 0) this.memory.grow(Math.ceil(lacking / PAGE));
  }

  bytes(start: number, length: number): Buffer {
    return Buffer.from(this.buffer, start, length);
  }
}

/** The next address after `end` that is aligned, and leaves room for loads that look ahead. */
export function after(end: number): number {
  return Math.ceil(end / 64) * 64 + 64;
}
