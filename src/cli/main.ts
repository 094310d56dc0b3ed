import { Command, CommanderError } from 'commander';
import { failureOf } from '../engine/failure';
import { printable } from '../standard-output';
import { say } from '../terminal/messages';
import { VERSION } from '../version';
import { addClusterCommand } from './commands/cluster';
import { addCompareCommand } from './commands/compare';
import { addPermanovaCommand } from './commands/permanova';
import { addProjectCommand } from './commands/project';
import { addRunCommand } from './commands/run';
import { addSimulateCommand } from './commands/simulate';
import { addSqlCommand } from './commands/sql';
import { interruptedStatus } from './interrupt';
import { relaunchIfLimited } from './relaunch';

const BAD_DATA = 1;
const BAD_USAGE = 2;

const EXAMPLES = `
Examples:
  big-mds run data.csv --out data.mds.parquet --report data.mds.report.json
  big-mds run counts.tsv --metric bray-curtis --dims 3 > map.csv
  big-mds compare data.parquet --methods interpolation,pivot,fast

Progress and warnings go to standard error. The exit status is 0, 1 for bad data, or 2 for bad usage.`;

function createProgram(): Command {
  const program = new Command('big-mds')
    .description('Multidimensional scaling of CSV and Parquet files with millions of rows.')
    .version(VERSION, '-V, --version', 'Print the version.')
    .helpOption('-h, --help', 'Print this help.')
    .helpCommand('help [command]', "Print a command's help.")
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(printable(text.replace(/^error:/, 'Error:'))) })
    .showHelpAfterError('Add --help to see the options.')
    .addHelpText('after', EXAMPLES);
  addRunCommand(program);
  addCompareCommand(program);
  addPermanovaCommand(program);
  addSimulateCommand(program);
  addProjectCommand(program);
  addSqlCommand(program);
  addClusterCommand(program);
  return program;
}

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
  const status = await relaunchIfLimited();
  if (status !== undefined) process.exit(status);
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
