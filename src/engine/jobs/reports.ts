import { resolve } from 'node:path';
import type { CheckOptions, CheckSummary } from '../../contract/checks';
import { settled, type Options, type SettledOptions } from '../../contract/options';
import {
  REPORT_VERSION,
  VERSION,
  type InputReport,
  type MethodReport,
  type Report,
} from '../../contract/report';
import type { TableSummary, Warning } from '../../contract/summary';
import type { FollowUps } from './follow-ups';
import { layoutReport } from './layout';
import type { Run } from './run';

/** What saving added to a run. */
export interface Written {
  rows: number;
  warnings: Warning[];
  formulas: Options['formulas'];
  seconds: number;
}

const rowNumbers = (rows: Uint32Array): number[] => Array.from(rows, (row) => row + 1);

export function inputReport(table: TableSummary): InputReport {
  const { path, format, input, rows, dialect, columns, notes } = table;
  return {
    version: REPORT_VERSION,
    generator: `big-mds ${VERSION}`,
    source: { path: format === 'array' ? null : resolve(path), format, input },
    rows,
    columns: columns.filter(({ used }) => used).map(({ name }) => name),
    reading: { dialect, columns, notes },
  };
}

/** What was asked for, then what reading found, then what the mathematics used. Paths are absolute. */
export function optionsUsed(asked: Options, table: TableSummary, used: Partial<Options>): SettledOptions {
  const read = { ...asked, input: table.input, ...table.dialect, ...table.chosenOptions };
  const [metadata, tree] = [asked.metadata, asked.tree].map((path) => path && resolve(path));
  return settled({ ...read, ...used, metadata, tree });
}

function checkOptions(done: CheckSummary[]): CheckOptions {
  return {
    checkLabels: done.find((check) => check.kind === 'labels')?.column ?? undefined,
    findOutliers: done.some(({ kind }) => kind === 'outliers') || undefined,
    findDuplicates: done.some(({ kind }) => kind === 'duplicates') || undefined,
  };
}

export async function methodReport(
  run: Run,
  written?: Written,
  { layout, groups, checks = [] }: FollowUps = {},
): Promise<MethodReport> {
  const { summary, sample } = run.embedding;
  const table = run.featureSet.summary;
  const { quality, seconds: qualitySeconds } = await run.measure();
  const seconds = {
    ...run.seconds,
    layout: layout?.seconds ?? 0,
    groups: groups?.seconds ?? 0,
    checks: checks.reduce((sum, check) => sum + check.seconds, 0),
    quality: qualitySeconds,
    write: written?.seconds ?? 0,
  };
  return {
    options: optionsUsed(run.options, table, {
      ...summary.options,
      layout: layout?.summary.kind,
      layoutFrom: layout?.summary.from,
      layoutDims: layout?.summary.dims,
      layoutFrame: layout?.summary.frame,
      neighborAxes: run.planned.neighborAxes,
      findGroups: groups && true,
      groupDetail: groups?.summary.detail,
      ...checkOptions(checks.map(({ summary }) => summary)),
      formulas: written?.formulas ?? run.options.formulas,
    }),
    choices: table.choices?.map(({ message }) => message) ?? [],
    skippedRows: summary.skippedRows,
    ...(summary.taxaNotInTree && { taxaNotInTree: summary.taxaNotInTree }),
    eigenvalues: summary.eigenvalues,
    spread: summary.spread ?? null,
    variances: summary.variances,
    explained: summary.explained,
    negativeShare: summary.negativeShare,
    partitions: summary.partitions,
    approximation: summary.approximation!,
    quality,
    sample: rowNumbers(sample),
    warnings: [table, summary, layout, written].flatMap((part) => part?.warnings ?? []).map((w) => w.message),
    seconds: { ...seconds, total: Object.values(seconds).reduce((sum, part) => sum + part) },
  };
}

export async function runReport(
  run: Run,
  written: Written | undefined,
  followUps: FollowUps,
): Promise<Report> {
  const { layout, groups, checks = [] } = followUps;
  const { reading, ...input } = inputReport(run.featureSet.summary);
  return {
    ...input,
    savedRows: written?.rows ?? input.rows,
    layout: layout ? await layoutReport(run, layout) : null,
    ...(groups && { groups: groups.summary }),
    ...(checks.length > 0 && { checks: checks.map(({ summary }) => summary) }),
    ...(await methodReport(run, written, followUps)),
    // The long fields go last, where they are not in a reader's way.
    reading,
    subset: run.subset ? rowNumbers(run.subset) : null,
  };
}
