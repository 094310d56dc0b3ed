// An HDF5 file, through the HDF Group's library in WebAssembly. The library's file system holds nothing but the
// bytes that are lent to it here, so a link in the file cannot lead to any other.
import { DataError, messageOf } from '../../../contract/errors';
import { counted, grouped, quoted } from '../../../contract/wording';
import { loadLibrary } from '../../../system/bundles';
import type { ByteSource } from '../../files/byte-source';
import { decodeCell } from '../../store/text-pack';
import { decodeNumbers, type NumberType } from '../arrays/binary-numbers';
import { plugin as lzfPlugin } from './kernels/lzf-plugin.generated';
import type * as Hdf5Library from './library';

type Hdf5Module = Awaited<typeof Hdf5Library.ready>;
export type Metadata = ReturnType<Hdf5Module['get_dataset_metadata']>;

/** HDF5's classes of types. */
export const CLASS = { integer: 0, float: 1, string: 3, enum: 8 } as const;

interface MemoryFile {
  usedBytes: number;
  stream_ops: object;
}

const MOST_READ_BYTES = 2 ** 29;

/** The library gives every number in little-endian order. */
export function numberTypeOf({ type, size, signed }: Metadata): NumberType {
  return { kind: type === CLASS.float ? 'float' : signed ? 'int' : 'uint', bytes: size };
}

let loading: Promise<Hdf5Module> | undefined;
let isSpoiled = false;
let opened = 0;

/** Emscripten loads a module whose first section says how much memory and table it needs, which here is none. */
function asSharedLibrary(wasm: Buffer): Buffer {
  const section = Buffer.from('\0\x0f\x08dylink.0\x01\x04\0\0\0\0', 'latin1');
  return Buffer.concat([wasm.subarray(0, 8), section, wasm.subarray(8)]);
}

async function load(): Promise<Hdf5Module> {
  const { ready } = loadLibrary<typeof Hdf5Library>('hdf5-library', true);
  const module = await ready;
  // Otherwise a failed read gives garbage.
  module.activate_throwing_error_handler();
  const [folder] = module.get_plugin_search_paths();
  (module.FS as unknown as { mkdirTree(path: string): void }).mkdirTree(folder);
  module.FS.writeFile(`${folder}/libH5Zlzf.so`, asSharedLibrary(Buffer.from(lzfPlugin, 'base64')));
  return module;
}

function causeOf(message: string): string {
  const [, size, stated] = /eof = (\d+),.*stored_eof = (\d+)/.exec(message)?.map(Number) ?? [];
  if (stated)
    return `is cut off or still being written: it ends after ${grouped(size)} of its ${counted(stated, 'byte')}`;
  if (/truncated file|addr overflow/.test(message))
    return 'is cut off or still being written: it is shorter than its HDF5 header says';
  if (/required filter|can't find plugin|filter.*not registered/.test(message)) {
    const name = /required filter '([^';]+)/.exec(message)?.[1];
    return `is compressed with ${name ? quoted(name) : 'a filter'}, which cannot be read. Save it again with gzip, LZF or no compression`;
  }
  if (/already open for write/.test(message)) return 'is still open in the program that writes it';
  // The library lists its calls from the outermost in.
  const detail = [...message.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? message;
  return `is damaged or cut off: HDF5 reports ${quoted(detail)}`;
}

/**
 * `with` lends the bytes to the library, which all files share, and `close` takes them back. Between the two, the file
 * is read on demand, so its source must be open. Once a call has failed, the file is of no more use.
 */
export class Hdf5File {
  private id = 0n;
  private readonly name = `/file${opened++}`;
  private hasFailed = false;

  private constructor(
    readonly path: string,
    readonly source: ByteSource,
    private readonly module: Hdf5Module,
  ) {}

  /** Hands the file to `use`, whose result must close it. If that fails, it is closed here. */
  static async with<Result>(
    path: string,
    source: ByteSource,
    use: (file: Hdf5File) => Result | Promise<Result>,
  ): Promise<Result> {
    if (isSpoiled) [loading, isSpoiled] = [undefined, false];
    const file = new Hdf5File(path, source, await (loading ??= load()));
    try {
      file.open();
      return use(file);
    } catch (error) {
      file.close();
      throw error;
    }
  }

  /** A failure leaves the library in no known state, so the next file gets a new one. */
  call<Result>(use: (module: Hdf5Module, id: bigint) => Result): Result {
    try {
      return use(this.module, this.id);
    } catch (error) {
      this.hasFailed = isSpoiled = true;
      if (error instanceof DataError || (error as NodeJS.ErrnoException).syscall) throw error;
      throw new DataError(`${this.path} ${causeOf(messageOf(error))}.`);
    }
  }

  kind(path: string): 'group' | 'dataset' | undefined {
    const type = this.call((module, id) => module.get_type(id, path));
    if (type === this.module.H5G_GROUP) return 'group';
    return type === this.module.H5G_DATASET ? 'dataset' : undefined;
  }

  children(path: string): string[] {
    return this.kind(path) === 'group' ? this.call((module, id) => module.get_names(id, path, false)) : [];
  }

  /** An attribute of texts or of whole numbers, as texts. One that is absent, or of another type, is empty. */
  attribute(path: string, name: string): string[] {
    const metadata = this.call((module, id) =>
      module.get_attribute_names(id, path).includes(name)
        ? module.get_attribute_metadata(id, path, name)
        : undefined,
    );
    if (!metadata?.shape || (metadata.type !== CLASS.string && metadata.type !== CLASS.integer)) return [];
    const bytes = this.readBytes(metadata.size * metadata.total_size, (module, id, into) =>
      module.get_attribute_data(id, path, name, into),
    );
    return metadata.type === CLASS.string
      ? this.takeTexts(bytes, metadata)
      : Array.from(decodeNumbers(bytes, numberTypeOf(metadata)), String);
  }

  /** What `read` puts at the address that it is given. */
  readBytes(length: number, read: (module: Hdf5Module, id: bigint, into: bigint) => void): Buffer {
    return this.call((module, id) => {
      const address = length < MOST_READ_BYTES ? module._malloc(Math.max(1, length)) : 0;
      if (address === 0)
        throw new DataError(
          `${this.path} has a piece of over ${MOST_READ_BYTES / 2 ** 20} MB that cannot be read in parts.`,
        );
      read(module, id, BigInt(address));
      const bytes = Buffer.from(module.HEAPU8.slice(address, address + length).buffer);
      module._free(address);
      return bytes;
    });
  }

  /** Texts of any length are read as addresses, which this frees. */
  takeTexts(bytes: Buffer, { vlen, size }: Metadata): string[] {
    return Array.from({ length: bytes.length / size }, (_, i) => {
      const address = vlen ? bytes.readUInt32LE(i * size) : 0;
      const heap = this.module.HEAPU8;
      const own = address
        ? Buffer.from(heap.buffer, address, heap.indexOf(0, address) - address)
        : bytes.subarray(i * size, (i + 1) * size);
      const text = decodeCell(own.includes(0) ? own.subarray(0, own.indexOf(0)) : own);
      if (address) this.module._free(address);
      return text;
    });
  }

  close(): void {
    if (this.hasFailed) return;
    this.call((module, id) => module.close_file(id));
    this.module.FS.unlink(this.name);
  }

  private open(): void {
    const { source } = this;
    const { FS } = this.module;
    FS.writeFile(this.name, '');
    const node = FS.lookupPath(this.name, {}).node as unknown as MemoryFile;
    const read = (_: unknown, heap: Int8Array, at: number, length: number, position: number): number => {
      const bytes = position < source.size ? source.read(position, length) : Buffer.alloc(0);
      new Uint8Array(heap.buffer).set(bytes, at);
      return bytes.length;
    };
    Object.assign(node, { usedBytes: source.size, stream_ops: { ...node.stream_ops, read } });
    this.id = this.call((module) => module.open(this.name, module.H5F_ACC_RDONLY, false));
  }
}
