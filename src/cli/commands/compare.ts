import { extname } from 'node:path';
import { Option, type Command } from 'commander';
import { UsageError } from '../../contract/errors';
import { allWordedFor } from '../../contract/option-wording';
import { FOLLOW_UP_NAMES, METHOD_TITLES, OPTION_NAMES } from '../../contract/options';
import { resolveMethods } from '../../engine/comparison/methods';
import { comparisonTable, type TableFormat } from '../../engine/comparison/table';
import type { Control } from '../../engine/jobs/control';
import { print, printable } from '../../system/standard-output';
import { sayDecisions } from '../../terminal/decisions';
import { warn } from '../../terminal/messages';
import { clearProgress } from '../../terminal/progress-bar';
import { addOptionFlags, optionsFromFlags, parseNames } from '../flags';
import { addPageFlags, checkPageFlags, savePage, type PageFlags } from '../page-flags';
import { inTerminal } from '../terminal-job';

interface CompareFlags extends PageFlags {
  methods?: string[];
  method?: string;
  out?: string;
  report?: string;
}

const FORMATS: Record<string, TableFormat | undefined> = { '.csv': 'csv', '.md': 'markdown' };

function formatOf(path: string): TableFormat {
  const format = FORMATS[extname(path).toLowerCase()];
  if (!format)
    throw new UsageError(`The table cannot be saved as ${path}: its name must end in .csv or .md.`);
  return format;
}

async function compare(file: string, flags: CompareFlags, control: Required<Control>): Promise<void> {
  const { MethodComparison, optionsForComparing } = await import('../../engine/comparison/compare');
  const { withDataset } = await import('../../engine/jobs/dataset');
  const { saveReport, saveText } = await import('../../engine/jobs/report-file');
  const { checkOutputs, sourcesOf } = await import('../../engine/jobs/save');
  const methods = resolveMethods(flags.methods ?? (flags.method === undefined ? undefined : [flags.method]));
  const options = optionsForComparing(optionsFromFlags(flags), methods);
  const table = flags.out === undefined ? undefined : { path: flags.out, format: formatOf(flags.out) };
  checkPageFlags(flags);
  const outputs = { table: flags.out, report: flags.report, html: flags.html };
  await checkOutputs(outputs, await sourcesOf(file, options));

  const pages = flags.html === undefined ? undefined : await import('../../engine/unseen-page');
  // Only for a page are all maps kept.
  const results = pages ? methods.length + 1 : 2;
  await withDataset({ source: file, options, results, ...control }, async (dataset, compute) => {
    const comparison = await MethodComparison.prepare(methods, dataset, options);
    sayDecisions(comparison.featureSet.summary);
    const active = pages?.unseenJob({ kind: 'compare', path: file, options, methods }, control.signal);
    const filling = active && pages?.showComparison(active, comparison, dataset.table);
    const told = new Set<string>();
    await comparison.run({
      dataset,
      compute,
      options,
      ...control,
      ...filling,
      onEmbedded(method, run) {
        filling?.onEmbedded(method, run);
        for (const warning of run.embedding.summary.warnings) {
          if (!warning.isAboutError && !told.has(warning.message)) warn(warning);
          told.add(warning.message);
        }
      },
    });
    const report = comparison.report();
    for (const { method, error } of report.methods) {
      if (error !== null) warn({ message: `${METHOD_TITLES[method]} failed. ${error}` });
    }
    const shown = allWordedFor('terminal', report);
    clearProgress();
    await print(printable(comparisonTable(shown, 'text')));
    if (table) await saveText(table.path, comparisonTable(shown, table.format));
    if (flags.report !== undefined) await saveReport(flags.report, report);
    if (active) await savePage(active, flags, control);
  });
}

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .summary('Run several methods on one file.')
    .description(
      'Runs the methods one after another, and prints their time, quality and error against a reference: ' +
        'exact classical MDS where that is affordable.',
    )
    .argument('<file>', 'A table or a matrix of distances, or a folder of shards.')
    .option('--methods <a,b>', "The methods to compare. Default: the paper's six.", parseNames)
    // So that the flags of a run can be reused as they are.
    .addOption(new Option('--method <name>').hideHelp())
    .option('--out <file>', 'Also save the table, as .csv or .md.')
    .option('--report <file>', "A JSON report with every method's results and the agreement matrix.")
    .action((file: string, flags: CompareFlags) => inTerminal((control) => compare(file, flags, control)));
  addOptionFlags(
    addPageFlags(command),
    OPTION_NAMES.filter((name) => name !== 'method' && !FOLLOW_UP_NAMES.includes(name)),
  );
}
