import { CommanderError } from 'commander';
import { failureOf } from '../engine/failure';
import { say } from '../terminal/messages';
import { createProgram } from './program';
import { interruptedStatus } from './terminal-job';

const BAD_DATA = 1;
const BAD_USAGE = 2;

/** Says what went wrong, without a stack trace, and gives the exit status. */
function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_USAGE;
  const interrupted = interruptedStatus();
  if (interrupted) {
    say('Cancelled.');
    return interrupted;
  }
  const { kind, message } = failureOf(error);
  say(`Error: ${message}`);
  return kind === 'usage' ? BAD_USAGE : BAD_DATA;
}

async function main(): Promise<void> {
  // A reader such as `head` may close the pipe once it has seen enough. Files are still written.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    say(`Error: Standard output cannot be written: ${error.message}`);
    process.exit(BAD_DATA);
  });
  process.stderr.on('error', () => {});
  process.on('uncaughtException', (error) => process.exit(explain(error)));
  try {
    await createProgram().parseAsync();
  } catch (error) {
    process.exitCode = explain(error);
  }
  // Pipes take their data later, and exiting would cut it off.
  const flush = (stream: NodeJS.WriteStream): Promise<unknown> =>
    new Promise((done) => stream.write('', done));
  if (!interruptedStatus()) await Promise.all([flush(process.stdout), flush(process.stderr)]);
  process.exit();
}

void main();
