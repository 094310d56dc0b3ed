import { withV8Flag } from '../system/v8';
import { fused, simd, type KernelName } from './kernels/kernels.generated';

type Kernel = (...pointersAndSizes: number[]) => number;
export type PairwiseKernel = 'sumProducts' | 'sumSquaredGaps' | 'sumMinima' | 'sumClipped';
export type WideningKernel = 'widenUint8' | 'widenInt16' | 'widenInt32' | 'widenFloat32';

interface Memory {
  buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

// TypeScript has these types only in its DOM library.
declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => Memory;
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Record<KernelName, Kernel> };
};

interface Wasm {
  kernels: Record<KernelName, Kernel>;
  memory: Memory;
}

let instance: Wasm | undefined;

function compileFused(): object | undefined {
  try {
    return new WebAssembly.Module(Buffer.from(fused, 'base64'));
  } catch {
    return undefined;
  }
}

function instantiate(): Wasm {
  // Only this thread uses the memory. It is declared shared because then growing it leaves old views valid.
  const memory = new WebAssembly.Memory({ initial: 64, maximum: 65536, shared: true });
  // Node 20 has fused multiply-add behind a flag. Editors and later Nodes have it on.
  const isBehindFlag = process.versions.v8.startsWith('11.3.');
  const module =
    (isBehindFlag ? withV8Flag('experimental-wasm-relaxed-simd', compileFused) : compileFused()) ??
    new WebAssembly.Module(Buffer.from(simd, 'base64'));
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  return { kernels: exports, memory };
}

/** This thread's kernels and their memory. */
export function wasm(): Wasm {
  return (instance ??= instantiate());
}
