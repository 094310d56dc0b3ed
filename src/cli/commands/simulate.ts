import type { Command } from 'commander';
import { UsageError } from '../../contract/errors';
import { counted } from '../../contract/wording';
import type { Control } from '../../engine/jobs/control';
import { withTimeLeft } from '../../engine/time-left';
import { say } from '../../terminal/messages';
import { addOptionFlags, optionsFromFlags, wholeNumber } from '../flags';
import { inTerminal } from '../terminal-job';

interface SimulateFlags {
  rows: number;
  cols: number;
  dominant?: number;
  out: string;
}

const MOST_ROWS = 2 ** 31 - 1;
const MOST_COLUMNS = 30_000;
const DOMINANT = 2;

async function simulate(flags: SimulateFlags, { signal, onProgress }: Control): Promise<void> {
  const { simulateBlocks } = await import('../../mds/simulation');
  const { checkOutputPath, writeNumbers } = await import('../../table');
  const { rows, cols, dominant = Math.min(DOMINANT, cols), out } = flags;
  if (dominant > cols) {
    throw new UsageError(`--dominant is ${dominant}, but must be from 0 to ${cols}, the number of columns.`);
  }
  await checkOutputPath(out, [], 'table');
  const report = withTimeLeft(onProgress);
  function* blocks(): Iterable<Float64Array> {
    let done = 0;
    for (const block of simulateBlocks({ rows, cols, dominant, seed: optionsFromFlags(flags).seed })) {
      signal?.throwIfAborted();
      yield block;
      done += block.length / cols;
      report({ phase: 'writing', label: 'Simulating', rows: done, fraction: done / rows });
    }
  }
  const names = Array.from({ length: cols }, (_, column) => `x${column + 1}`);
  await writeNumbers(out, names, blocks());
  say(`Saved ${counted(rows, 'row')} of ${counted(cols, 'column')} as ${out}.`);
}

export function addSimulateCommand(program: Command): void {
  const command = program
    .command('simulate')
    .summary("Write the paper's simulated data.")
    .description(
      'Writes independent normal columns x1, x2, ...: variance 15 in the first few, and 1 in the rest.',
    )
    .option('--rows <n>', 'Rows to write.', wholeNumber('--rows', 1, MOST_ROWS), 10_000)
    .option('--cols <n>', 'Columns to write.', wholeNumber('--cols', 1, MOST_COLUMNS), 10)
    .option(
      '--dominant <n>',
      `Columns with variance 15; the rest have 1. Default: ${DOMINANT}.`,
      wholeNumber('--dominant', 0, MOST_COLUMNS),
    )
    .requiredOption('--out <file>', 'The file to write: .csv, .tsv or .parquet.')
    .action((flags: SimulateFlags) => inTerminal((control) => simulate(flags, control)));
  addOptionFlags(command, ['seed']);
}
