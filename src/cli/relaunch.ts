// Under a limit on address space, Node.js needs flags that it takes only as it starts.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { addressFlags } from '../address-space';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs the same command in a process that has those flags, and gives its status. Undefined if this one will do. */
export async function relaunchIfLimited(): Promise<number | undefined> {
  const flags = addressFlags();
  if (flags.length === 0) return undefined;
  if (flags.every((flag) => process.execArgv.includes(flag))) {
    // Should the first process be killed, this one cleans up and ends too.
    process.once('disconnect', () => process.kill(process.pid, 'SIGTERM'));
    return undefined;
  }
  const child = fork(process.argv[1], process.argv.slice(2), { execArgv: [...process.execArgv, ...flags] });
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
