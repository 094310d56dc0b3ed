import { Option, type Command } from 'commander';
import {
  BY_TYPES,
  DEFAULT_PERMUTATIONS,
  formatF,
  formatP,
  MOST_PERMUTATIONS,
  type ByType,
} from '../../contract/group-test';
import { EMBEDDING_ONLY, OPTION_NAMES } from '../../contract/options';
import type { PermanovaReport } from '../../contract/report';
import { grouped, paddedColumns } from '../../contract/wording';
import type { Control } from '../../engine/jobs/control';
import { print, printable } from '../../system/standard-output';
import { sayDecisions } from '../../terminal/decisions';
import { warn } from '../../terminal/messages';
import { clearProgress } from '../../terminal/progress-bar';
import { addOptionFlags, optionsFromFlags, wholeNumber } from '../flags';
import { inTerminal } from '../terminal-job';

interface PermanovaFlags {
  by: string;
  byType?: ByType;
  strata?: string;
  permutations: number;
  report?: string;
}

function resultText({ conclusion, groups, pairs }: PermanovaReport): string {
  const ofGroups = groups.map(({ name, rows, dispersion }) => [
    name,
    grouped(rows),
    dispersion.toPrecision(4),
  ]);
  const ofPairs = pairs.map(({ a, b, f, r2, p, adjustedP }) => [
    `${a} – ${b}`,
    formatF(f),
    r2.toFixed(3),
    ...[p, adjustedP].map(formatP),
  ]);
  const tables = [
    [['Group', 'Rows', 'Dispersion'], ...ofGroups],
    [['Pair', 'F', 'R²', 'p', 'Adjusted p'], ...ofPairs],
  ].filter(({ length }) => length > 2);
  // A last column is aligned to the left, so an empty one is added.
  const texts = tables.map((rows) =>
    paddedColumns(rows.map((row) => [...row, '']))
      .map((row) => row.join('  ').trimEnd())
      .join('\n'),
  );
  return printable(`${[conclusion, ...texts].join('\n\n')}\n`);
}

async function permanova(file: string, flags: PermanovaFlags, control: Control): Promise<void> {
  const { runPermanova } = await import('../../engine/jobs/permanova');
  const { saveReport } = await import('../../engine/jobs/report-file');
  const { checkOutputs, sourcesOf } = await import('../../engine/jobs/save');
  const options = optionsFromFlags(flags);
  await checkOutputs(flags, await sourcesOf(file, options));
  const listeners = { onRead: sayDecisions, onWarning: warn };
  const report = await runPermanova({ ...flags, ...control, ...listeners, source: file, options });
  clearProgress();
  await print(resultText(report));
  if (flags.report !== undefined) await saveReport(flags.report, report);
}

export function addPermanovaCommand(program: Command): void {
  const command = program
    .command('permanova')
    .summary('Test whether groups of rows differ.')
    .description(
      'Runs PERMANOVA with pairwise tests and the test of dispersion, on the true distances between rows.',
    )
    .argument('<file>', 'A table, or a matrix of distances.')
    .requiredOption(
      '--by <column>',
      'The column of the file or of its metadata that holds the groups, or a measured number.',
    )
    .addOption(
      new Option(
        '--by-type <type>',
        'Whether that column holds groups or a number. Default: a few numbers that repeat are groups.',
      ).choices(BY_TYPES),
    )
    .option('--strata <column>', 'A column of blocks. Rows are shuffled only within them.')
    .option(
      '--permutations <n>',
      'How often to shuffle.',
      wholeNumber('--permutations', 1, MOST_PERMUTATIONS),
      DEFAULT_PERMUTATIONS,
    )
    .option('--report <file>', 'A JSON report with every figure.')
    .action((file: string, flags: PermanovaFlags) =>
      inTerminal((control) => permanova(file, flags, control)),
    );
  addOptionFlags(
    command,
    OPTION_NAMES.filter((name) => !EMBEDDING_ONLY.includes(name)),
  );
}
