import type { Command } from 'commander';
import { UsageError } from '../../errors';
import type { Options } from '../../options';
import { sayDecisions, sayEmbedding } from '../../terminal/decisions';
import { say, warn } from '../../terminal/messages';
import { counted } from '../../wording';
import { addOptionFlags, optionsFromFlags } from '../flags';
import type { TerminalControl } from '../terminal-job';
import { inTerminal } from '../terminal-job';

interface RunFlags {
  out?: string;
  report?: string;
  model?: string;
  repeat?: string;
}

async function settingsOf(
  flags: RunFlags,
): Promise<{ options: Options; subset?: Uint32Array; rows?: number }> {
  if (flags.repeat === undefined) return { options: optionsFromFlags(flags) };
  const { loadReport } = await import('../../engine/jobs/report-file');
  const { report, options } = await loadReport(flags.repeat);
  const subset = report.subset
    ? Uint32Array.from(new Set(report.subset), (row) => row - 1).sort()
    : undefined;
  return { options: optionsFromFlags(flags, options), subset, rows: report.rows };
}

async function run(file: string, flags: RunFlags, { clear, ...control }: TerminalControl): Promise<void> {
  const { checkParameters } = await import('../../mds/methods/parameters');
  const { withDataset } = await import('../../engine/jobs/dataset');
  const { Run } = await import('../../engine/jobs/run');
  const { checkOutputs, saveRun, sourcesOf } = await import('../../engine/jobs/save');
  const { options, subset, rows } = await settingsOf(flags);
  checkParameters(options);
  await checkOutputs(flags, await sourcesOf(file, options));

  await withDataset({ source: file, options, results: 1, ...control }, async (dataset, compute) => {
    if (subset && (dataset.table.rows !== rows || subset.some((row) => row >= rows))) {
      throw new UsageError(
        `${flags.repeat} describes a selection among ${rows} rows, but ${file} has ${dataset.table.rows}.`,
      );
    }
    const embedded = await Run.embed({
      ...{ dataset, compute, options, subset, ...control },
      onFeatures({ summary }) {
        clear();
        sayDecisions(summary);
      },
    });
    clear();
    sayEmbedding(embedded.embedding.summary, embedded.seconds.compute);
    // Rows printed to the terminal would run into the bar.
    const onProgress = flags.out === undefined && process.stdout.isTTY ? undefined : control.onProgress;
    const written = await saveRun(embedded, { ...flags, ...control, onProgress });
    if (flags.model !== undefined) {
      const { saveModel } = await import('../../engine/model/model-file');
      await saveModel(flags.model, await embedded.embedding.model(), dataset.table.sources);
    }
    clear();
    written.warnings.forEach(warn);
    if (flags.out !== undefined) say(`Saved ${counted(written.rows, 'row')} as ${flags.out}.`);
  });
}

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .summary('Embed every row of a file.')
    .description(
      'Embeds every row of a file, and writes its row number, its labels and the axes mds1, mds2, ...',
    )
    .argument('<file>', 'A CSV, TSV or Parquet file, or a folder of shards.')
    .option('--out <file>', 'The embedding: .csv, .tsv or .parquet. Default: CSV on standard output.')
    .option('--report <file>', 'A JSON report of options, eigenvalues, quality and reading decisions.')
    .option('--model <file>', 'A JSON model, with which project and sql place new rows.')
    .option('--repeat <report>', "Take the options from an earlier run's report. Other flags override them.")
    .action((file: string, flags: RunFlags) => inTerminal((control) => run(file, flags, control)));
  addOptionFlags(command);
}
