// V8 reserves about 10 GB of addresses for each WebAssembly memory, so that a stray access traps. That is
// free unless addresses are scarce: under `ulimit -v`, as on many clusters, and within Electron's sandbox.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { option } from '../contract/wording';

const MEGABYTE = 2 ** 20;
const PAGES_PER_MEGABYTE = 16;

// All in MB.
/** Node.js itself, and DuckDB. */
const PROGRAM = 1200;
/** A worker's code range and stack, and the allocator's arena. */
const THREAD = 600;
/** What a WebAssembly memory can hold at most, and what it should be able to before another thread is allowed. */
const MEMORY = { most: 4096, usual: 512, least: 128 };

/** Its sandbox has 1 TB of addresses, which ran out at 96 threads. Reading threads come on top. */
const ELECTRON_THREADS = 48;
/** All its buffers together may take 8 GiB. The rest is left for results, comparisons and layouts. */
const ELECTRON_MEMORY = 4096;
const MOST_READING_THREADS = 8;
/** On the main thread: the kernels, a scanner, and one that is yet to be collected. */
const MAIN_MEMORIES = 3;

const NO_GUARDS = '--disable-wasm-trap-handler';

/** How a limit is shared out, in MB. */
export interface AddressPlan {
  /** For rows and coordinates. */
  rows: number;
  threads: number;
  /** For each WebAssembly memory. */
  memory: number;
}

export function planAddresses(limit: number, cores: number): AddressPlan {
  const rows = Math.floor(limit / 4);
  const memoryWith = (threads: number): number => {
    const workers = threads > 1 ? threads + Math.min(threads, MOST_READING_THREADS) : 0;
    return Math.floor((limit - rows - PROGRAM - workers * THREAD) / (workers + MAIN_MEMORIES));
  };
  let threads = cores;
  while (threads > 1 && memoryWith(threads) < MEMORY.usual) threads--;
  return { rows, threads, memory: Math.max(MEMORY.least, Math.min(MEMORY.most, memoryWith(threads))) };
}

/** One of Linux's files about itself. It is empty elsewhere, and where it cannot be read. */
function kernelFile(path: string): string {
  try {
    return process.platform === 'linux' ? readFileSync(path, 'latin1') : '';
  } catch {
    return '';
  }
}

let limit: number | undefined;

/** The soft limit in MB, or infinity. Only Linux enforces one. */
const addressLimit = (): number =>
  (limit ??=
    Number(/^Max address space +(\d+)/m.exec(kernelFile('/proc/self/limits'))?.[1] ?? Infinity) / MEGABYTE);

const currentPlan = (): AddressPlan | undefined =>
  addressLimit() < Infinity ? planAddresses(addressLimit(), availableParallelism()) : undefined;

/** As many of the threads that were asked for as there are addresses for. Results do not depend on it. */
export function usableThreads(wanted: number = availableParallelism()): number {
  const most = process.versions.electron ? ELECTRON_THREADS : Infinity;
  return Math.min(wanted, most, currentPlan()?.threads ?? Infinity);
}

/** The same for the memory budget, in MB. */
export function usableMemory(wanted: number): number {
  const most = process.versions.electron ? ELECTRON_MEMORY : Infinity;
  return Math.min(wanted, most, currentPlan()?.rows ?? Infinity);
}

/** The flags with which Node.js must be started to keep within the limit. Without one, there are none. */
export function addressFlags(): string[] {
  const plan = currentPlan();
  if (!plan || !process.allowedNodeEnvironmentFlags.has(NO_GUARDS)) return [];
  return [NO_GUARDS, `--wasm-max-mem-pages=${plan.memory * PAGES_PER_MEGABYTE}`];
}

/** What to do about an allocation that failed, if addresses may be the cause. */
export function addressAdvice(): string | undefined {
  if (addressLimit() === Infinity) return undefined;
  const cause = `Address space is limited to ${Math.round(addressLimit())} MB (ulimit -v).`;
  return process.execArgv.includes(NO_GUARDS)
    ? `${cause} Raise that, or lower ${option('dims')} or ${option('size')}.`
    : `${cause} Raise that, or start Node.js with ${addressFlags().join(' ') || NO_GUARDS}.`;
}

// Filling fresh memory costs a fault for every page, which in a virtual machine can be half of a run's time.
// Many Linux systems give huge pages only on request, and glibc asks only if it is told to as a process starts.

const TUNABLE = 'glibc.malloc.hugetlb';

/** What to add to a new process's environment for it to get huge pages. Undefined where that changes nothing. */
export function hugePagesEnvironment(): { GLIBC_TUNABLES: string } | undefined {
  const given = process.env.GLIBC_TUNABLES;
  const isOnRequest = kernelFile('/sys/kernel/mm/transparent_hugepage/enabled').includes('[madvise]');
  if (!isOnRequest || given?.includes(TUNABLE)) return undefined;
  return { GLIBC_TUNABLES: `${given ? `${given}:` : ''}${TUNABLE}=1` };
}
