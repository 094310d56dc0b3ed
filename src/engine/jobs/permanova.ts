// Testing whether groups differ, from a file or on a finished run.
import { rollup } from 'd3-array';
import { UsageError } from '../../contract/errors';
import {
  BY_TYPES,
  conclusionOf,
  DEFAULT_PERMUTATIONS,
  MOST_GROUPS,
  MOST_PERMUTATIONS,
  type ByType,
  type GroupTest,
} from '../../contract/group-test';
import { EMBEDDING_ONLY, type Options } from '../../contract/options';
import type { PermanovaReport } from '../../contract/report';
import type { TableSummary, Warning } from '../../contract/summary';
import { counted, option, quoted } from '../../contract/wording';
import { testGroups, testTrend } from '../../mds/groups/permanova';
import { columnNames } from '../../mds/space/features';
import type { Executor } from '../../mds/passes/executor';
import { stepper, type Step } from '../../mds/passes/listener';
import { prepare, type Prepared } from '../../mds/prepare/prepare';
import { sideOptions } from '../../mds/result/summarize';
import type { Table } from '../../table/types';
import type { Compute } from '../compute/compute';
import { stepReporter } from '../time-left';
import { secondsSince, type Control } from './control';
import { withDataset, type DataInput, type Dataset } from './dataset';
import { factorOf, type Labels } from './labels';
import type { FollowUpRequest } from './neighbor-search';
import { inputReport, optionsUsed } from './reports';
import type { Run } from './run';
import { setUp } from './set-up';

export interface Question {
  by: Labels;
  /** Whether `by` holds groups or a measured number. Left out, its values tell. */
  byType?: ByType;
  strata?: Labels;
  permutations?: number;
}

export interface PermanovaJob extends Question, Control {
  source: DataInput;
  options: Options;
  onRead?(table: TableSummary): void;
  onWarning?(warning: Warning): void;
}

const FEW_NUMBERS = 12;

/** A few numbers that repeat are groups, such as doses. So is a numbering, and any design with equal replicates. */
function areGroups(values: Float64Array): boolean {
  const present = values.filter(Number.isFinite);
  const counts = rollup(
    present,
    ({ length }) => length,
    (value) => value,
  );
  if (counts.size > Math.min(MOST_GROUPS, Math.max(2, present.length / 2))) return false;
  const isNumbering = [...counts.keys()].every(
    (value) => Number.isInteger(value) && value >= 0 && value <= counts.size,
  );
  return counts.size <= FEW_NUMBERS || isNumbering || new Set(counts.values()).size === 1;
}

/** The numbers of `by`, if it is to be tested as a measured quantity. */
async function numbersOf(table: Table, { by, byType }: Question): Promise<Float64Array | undefined> {
  if (byType !== undefined && !BY_TYPES.includes(byType))
    throw new UsageError(
      `The type of the test is ${JSON.stringify(byType)}, but must be ${BY_TYPES.join(' or ')}.`,
    );
  if (byType === 'groups' || (typeof by !== 'string' && by?.length !== table.rows)) return undefined;
  const column = typeof by === 'string' ? table.describe(by) : undefined;
  const isNumeric = column
    ? column.kind !== 'text'
    : Array.from(by).every((value) => typeof value !== 'string');
  if (!isNumeric && byType)
    throw new UsageError(`${quoted(column?.name ?? 'by')} holds text, so it cannot be tested as a number.`);
  if (!isNumeric) return undefined;
  const values = column
    ? await table.numbers(column.name)
    : Float64Array.from(by, (value) => Number(value ?? NaN));
  // Whole numbers that are given as labels, or that stand in a column of labels, name groups.
  const isCode = (!column || !!column.role) && values.every((value) => !(value % 1));
  return byType || !(isCode || areGroups(values)) ? values : undefined;
}

/** Each column's name is resolved here and nowhere else, so that every later step means the same column. */
async function prepareTest(
  table: Table,
  question: Question,
): Promise<{
  columns: string[];
  run(executor: Executor, prepared: Prepared, seed: number, step: Step): Promise<GroupTest>;
}> {
  const [by, blocks] = [question.by, question.strata].map((labels) =>
    typeof labels === 'string' ? table.describe(labels).name : labels,
  );
  const permutations = checkedPermutations(question.permutations);
  const values = await numbersOf(table, question);
  const strata = blocks == null ? undefined : await factorOf(table, blocks, 'strata');
  const title = typeof by === 'string' ? by : 'by';
  const groups = values ? undefined : await factorOf(table, by!, 'by');
  return {
    columns: [by, blocks].filter((labels) => typeof labels === 'string'),
    run: (executor, prepared, seed, step) =>
      values
        ? testTrend(executor, prepared, { by: { title, values }, strata, permutations, seed }, step)
        : testGroups(executor, prepared, { by: groups!, strata, permutations, seed }, step),
  };
}

function checkedPermutations(permutations: number = DEFAULT_PERMUTATIONS): number {
  if (Number.isInteger(permutations) && permutations >= 1 && permutations <= MOST_PERMUTATIONS)
    return permutations;
  throw new UsageError(
    `${option('permutations')} is ${permutations}, but must be a whole number from 1 to ${MOST_PERMUTATIONS}.`,
  );
}

const stepsFor = ({ onProgress }: Control, rows: number): Step =>
  stepper({ onProgress: stepReporter(onProgress, rows) });

/** On the rows and distances of a map. */
export async function testRun(
  { table, featureSet, embedding }: Pick<Run, 'table' | 'featureSet' | 'embedding'>,
  question: Question,
  request: FollowUpRequest,
): Promise<GroupTest> {
  const { size } = embedding.space;
  const test = await prepareTest(table, question);
  const [{ input }, names] = [featureSet.features, columnNames(featureSet.features)];
  if (input === 'table' && typeof question.by === 'string' && names.includes(test.columns[0])) {
    throw new UsageError(
      `${quoted(test.columns[0])} is among the features of this map, so it would be tested against itself. Exclude it first.`,
    );
  }
  const executor = request.compute.executorFor(featureSet.features, size, request.signal);
  return test.run(executor, embedding.prepared, embedding.summary.options.seed, stepsFor(request, size));
}

async function testDataset(job: PermanovaJob, dataset: Dataset, compute: Compute): Promise<PermanovaReport> {
  const start = performance.now();
  const { table } = dataset;
  const { columns, run } = await prepareTest(table, job);
  const { featureSet, options } = await setUp(dataset, job.options, columns);
  const { features, summary } = featureSet;
  job.onRead?.(summary);
  const executor = compute.executorFor(features, table.rows, job.signal);
  const step = stepsFor(job, table.rows);
  try {
    const checked = step('Checking values', 0.05);
    const prepared = await prepare(executor, { size: table.rows }, features, options, checked);
    const { cautions, ...test } = await run(executor, prepared, options.seed, step);
    if (test.unlabeledRows > 0) {
      const where = quoted(test.by) + (test.strata === null ? '' : ` or ${quoted(test.strata)}`);
      cautions.unshift(`Left out ${counted(test.unlabeledRows, 'row')} without a value in ${where}.`);
    }
    const warnings = [...prepared.warnings, ...cautions.map((message) => ({ message }))];
    for (const warning of warnings) job.onWarning?.(warning);
    const { reading, ...input } = inputReport(summary);
    const { metric, transform, scale } = options;
    const used = Object.entries(
      optionsUsed(job.options, summary, { metric, transform, scale, ...sideOptions(prepared.space.spec) }),
    ).filter(([name]) => !EMBEDDING_ONLY.some((other) => other === name));
    return {
      ...input,
      options: Object.fromEntries(used),
      ...(prepared.taxaNotInTree && { taxaNotInTree: prepared.taxaNotInTree }),
      ...test,
      conclusion: conclusionOf(test),
      warnings: [...summary.warnings, ...warnings].map(({ message }) => message),
      seconds: { read: dataset.readSeconds, compute: secondsSince(start) },
      reading,
    };
  } catch (error) {
    job.signal?.throwIfAborted();
    throw await table.explain(error, featureSet);
  }
}

export function runPermanova(job: PermanovaJob): Promise<PermanovaReport> {
  checkedPermutations(job.permutations);
  return withDataset({ ...job, results: 1 }, (dataset, compute) => testDataset(job, dataset, compute));
}
