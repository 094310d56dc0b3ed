import type { Command } from 'commander';
import { NO_CHECKS } from '../../contract/checks';
import { UsageError } from '../../contract/errors';
import type { Options } from '../../contract/options';
import { counted } from '../../contract/wording';
import type { Control } from '../../engine/jobs/control';
import { checkFollowUpRows, checkFollowUps } from '../../engine/jobs/follow-up-checks';
import type { StoredReport } from '../../engine/jobs/report-file';
import {
  sayCheck,
  sayDecisions,
  sayEmbedding,
  sayGivenLayout,
  sayGroups,
  sayLayout,
} from '../../terminal/decisions';
import { say, warn } from '../../terminal/messages';
import { clearProgress } from '../../terminal/progress-bar';
import { addOptionFlags, optionsFromFlags } from '../flags';
import { addPageFlags, checkPageFlags, savePage, type PageFlags } from '../page-flags';
import { inTerminal } from '../terminal-job';

interface RunFlags extends Partial<Options>, PageFlags {
  out?: string;
  report?: string;
  model?: string;
  repeat?: string;
}

/** With one of these flags, other columns are wanted than a repeated report had. */
const CHOOSING_COLUMNS = [
  'columns',
  'include',
  'exclude',
  'text',
  'metric',
  'transpose',
  'part',
  'input',
  'auto',
];

async function settingsOf(
  flags: RunFlags,
): Promise<{ options: Options; subset?: Uint32Array; report?: StoredReport }> {
  if (flags.repeat === undefined) return { options: optionsFromFlags(flags) };
  const { loadReport } = await import('../../engine/jobs/report-file');
  const { optionsToRepeat, repeatWarnings } = await import('../../engine/jobs/repeat');
  const { report, options: recorded } = await loadReport(flags.repeat);
  const options = optionsFromFlags(flags, optionsToRepeat(report, recorded, flags));
  repeatWarnings(report, options).forEach(warn);
  const subset = report.subset
    ? Uint32Array.from(new Set(report.subset), (row) => row - 1).sort()
    : undefined;
  return { options, subset, report };
}

async function run(file: string, flags: RunFlags, control: Required<Control>): Promise<void> {
  const { checkParameters } = await import('../../mds/methods/parameters');
  const { withDataset } = await import('../../engine/jobs/dataset');
  const { Run } = await import('../../engine/jobs/run');
  const { followUp } = await import('../../engine/jobs/follow-ups');
  const { layoutReport, wantedLayout } = await import('../../engine/jobs/layout');
  const { checkOutputs, saveRun, sourcesOf } = await import('../../engine/jobs/save');
  const { options, subset, report } = await settingsOf(flags);
  checkParameters(options);
  checkFollowUps(options);
  checkPageFlags(flags);
  await checkOutputs(flags, await sourcesOf(file, options));

  // A selection may be few enough for a layout, groups or checks that its file is too large for.
  const reading = subset ? { ...options, layout: undefined, findGroups: undefined, ...NO_CHECKS } : options;

  await withDataset({ source: file, options: reading, results: 1, ...control }, async (dataset, compute) => {
    const rows = report?.rows;
    if (subset && (dataset.table.rows !== rows || subset.some((row) => row >= rows))) {
      throw new UsageError(
        `${flags.repeat} describes a selection among ${rows} rows, but ${file} has ${dataset.table.rows}.`,
      );
    }
    if (report && !CHOOSING_COLUMNS.some((name) => name in flags)) {
      const { columnsToRepeat } = await import('../../engine/jobs/repeat');
      // Today's rules may leave no column at all of those that the report had.
      const today = await dataset.chooseFeatures(options).catch(() => undefined);
      options.columns = (today ? columnsToRepeat(report, today.summary) : report.columns) ?? options.columns;
    }
    checkFollowUpRows(options, subset?.length ?? dataset.table.rows);
    const embedded = await Run.embed({
      dataset,
      compute,
      options,
      subset,
      ...control,
      onFeatures(featureSet) {
        sayDecisions(featureSet.summary);
        // A map that is not there is refused before the wait.
        wantedLayout({ table: dataset.table, featureSet }, options);
      },
    });
    sayEmbedding(embedded.embedding.summary, embedded.seconds.compute);
    const { layout, groups, checks } = await followUp(embedded, { compute, ...control });
    if (layout?.summary.kind === 'given')
      sayGivenLayout(layout, layout.summary.isAlone ? undefined : await layoutReport(embedded, layout));
    else if (layout) sayLayout(layout);
    if (groups) sayGroups(groups);
    checks?.forEach(sayCheck);
    // Rows printed to the terminal would run into the bar.
    clearProgress();
    const onProgress = flags.out === undefined && process.stdout.isTTY ? undefined : control.onProgress;
    const written = await saveRun(embedded, { ...flags, ...control, layout, groups, checks, onProgress });
    if (flags.model !== undefined) {
      const { saveModel } = await import('../../engine/model/model-file');
      await saveModel(flags.model, await embedded.embedding.model(), dataset.table.sources);
    }
    written.warnings.forEach(warn);
    if (layout && flags.model !== undefined) say('The model places rows on the MDS axes, not on the layout.');
    if (flags.out !== undefined) say(`Saved ${counted(written.rows, 'row')} as ${flags.out}.`);
    if (flags.html === undefined) return;
    const { showRun, unseenJob } = await import('../../engine/unseen-page');
    const active = unseenJob({ kind: 'run', path: file, options }, control.signal);
    await showRun(active, embedded, { layout, groups, checks });
    await savePage(active, flags, control);
  });
}

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .summary('Embed every row of a file.')
    .description(
      'Embeds every row of a file, and writes its row number, its labels and the axes mds1, mds2, ...',
    )
    .argument('<file>', 'A table or a matrix of distances, or a folder of shards.')
    .option('--out <file>', 'The embedding: .csv, .tsv or .parquet. Default: CSV on standard output.')
    .option('--report <file>', 'A JSON report: options, eigenvalues, quality and reading decisions.')
    .option('--model <file>', 'A JSON model, with which project and sql place new rows.')
    .option(
      '--repeat <report>',
      'Take the options, and any selection, from a report. Other flags override them.',
    )
    .action((file: string, flags: RunFlags) => inTerminal((control) => run(file, flags, control)));
  addOptionFlags(addPageFlags(command));
}
