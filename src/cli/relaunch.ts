// Some things can be set only as a process starts: flags for a limit on address space, and huge pages.
import type { StdioOptions } from 'node:child_process';
import { once } from 'node:events';
import { fstatSync, statSync } from 'node:fs';
import { constants } from 'node:os';
import { addressFlags, hugePagesEnvironment } from '../system/memory';

export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** From this size of input on, huge pages save more time than a second start takes. */
const LARGE_BYTES = 2 ** 27;
const RELAUNCHED = 'BIG_MDS_RELAUNCHED';
const DESCRIPTOR = /\/(?:dev|proc\/self)\/fd\/(\d+)$/;

function isOpen(descriptor: number): boolean {
  try {
    fstatSync(descriptor);
    return true;
  } catch {
    return false;
  }
}

function isLargeFile(path: string): boolean {
  try {
    return statSync(path).size >= LARGE_BYTES;
  } catch {
    return false;
  }
}

/** The descriptors that paths such as /dev/fd/3 name, each under its own number, and then the channel. */
function stdioFor(args: string[]): StdioOptions {
  const named = args.map((arg) => Number(DESCRIPTOR.exec(arg)?.[1])).filter(isOpen);
  const passed = Array.from({ length: Math.max(2, ...named) + 1 }, (_, descriptor) =>
    descriptor <= 2 || named.includes(descriptor) ? descriptor : 'ignore',
  );
  return [...passed, 'ipc'];
}

/** Runs the same command in a process that has them, and gives its status. Undefined if this one will do. */
export async function relaunchIfNeeded(): Promise<number | undefined> {
  // A program further down, such as a Slurm task, inherits the variable but not the channel.
  if (process.env[RELAUNCHED] && process.send) {
    // Should the first process be killed, this one cleans up and ends too.
    const end = (): boolean => process.kill(process.pid, 'SIGTERM');
    if (process.connected) process.once('disconnect', end);
    else end();
    return undefined;
  }
  const args = process.argv.slice(2);
  const flags = addressFlags().filter((flag) => !process.execArgv.includes(flag));
  const pages = args.some(isLargeFile) ? hugePagesEnvironment() : undefined;
  if (flags.length === 0 && !pages) return undefined;
  // Loaded only now, since it brings Node's sockets with it.
  const { fork } = process.getBuiltinModule('node:child_process');
  const child = fork(process.argv[1], args, {
    execArgv: [...process.execArgv, ...flags],
    env: { ...process.env, ...pages, [RELAUNCHED]: '1' },
    stdio: stdioFor(args),
  });
  if (child.pid === undefined) {
    // No second process is to be had, as under a limit on their number.
    child.on('error', () => {});
    return undefined;
  }
  let received: NodeJS.Signals | undefined;
  for (const name of SIGNALS) {
    process.on(name, () => {
      // A terminal's Ctrl-C reaches the child too, which must not take ours for the second one.
      child.kill(received === 'SIGINT' && name === 'SIGINT' ? 'SIGKILL' : 'SIGTERM');
      received = name;
    });
  }
  const [status, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
  if (status === 0) return 0;
  return received || status === null ? 128 + constants.signals[received ?? signal] : status;
}
