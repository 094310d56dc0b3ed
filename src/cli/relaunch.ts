// Some things can be set only as a process starts: flags for a limit on address space, and huge pages.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { constants } from 'node:os';
import { addressFlags } from '../address-space';
import { hugePagesEnvironment } from '../huge-pages';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** From this size of input on, huge pages save more time than a second start takes. */
const LARGE_BYTES = 2 ** 27;
const RELAUNCHED = 'BIG_MDS_RELAUNCHED';

function isLargeFile(path: string): boolean {
  try {
    return statSync(path).size >= LARGE_BYTES;
  } catch {
    return false;
  }
}

/** Runs the same command in a process that has them, and gives its status. Undefined if this one will do. */
export async function relaunchIfLimited(): Promise<number | undefined> {
  if (process.env[RELAUNCHED] === String(process.ppid)) {
    // Should the first process be killed, this one cleans up and ends too.
    process.once('disconnect', () => process.kill(process.pid, 'SIGTERM'));
    return undefined;
  }
  const args = process.argv.slice(2);
  const flags = addressFlags().filter((flag) => !process.execArgv.includes(flag));
  // A path such as /dev/fd/63 means something else in another process.
  const mayMove = !args.some((arg) => /\/(?:dev|proc\/self)\/fd\//.test(arg));
  const pages = mayMove && args.some(isLargeFile) ? hugePagesEnvironment() : undefined;
  if (flags.length === 0 && !pages) return undefined;
  const child = fork(process.argv[1], args, {
    execArgv: [...process.execArgv, ...flags],
    env: { ...process.env, ...pages, [RELAUNCHED]: String(process.pid) },
  });
  let received: NodeJS.Signals | undefined;
  for (const name of SIGNALS) {
    process.on(name, () => {
      // A terminal's Ctrl-C reaches the child too, which must not take ours for the second one.
      child.kill(received === 'SIGINT' && name === 'SIGINT' ? 'SIGKILL' : 'SIGTERM');
      received = name;
    });
  }
  const [status, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
  return status === 0
    ? 0
    : received || status === null
      ? 128 + constants.signals[received ?? signal]
      : status;
}
