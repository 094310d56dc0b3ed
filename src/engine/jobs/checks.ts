// The checks of a run's rows, as columns of its table.
import {
  CHECK_COLUMNS,
  checkCheckedRows,
  UNUSUAL_SCORE,
  type Check,
  type CheckSummary,
} from '../../contract/checks';
import { DataError, UsageError } from '../../contract/errors';
import { counted, grouped, option, quoted } from '../../contract/wording';
import { doubtLabels, findDuplicates, scoreOutliers } from '../../mds/graph/checks';
import { graphOf, type RowGraph } from '../../mds/graph/row-graph';
import type { Pause } from '../../mds/passes/executor';
import { rowAt } from '../../mds/space/members';
import type { ExtraColumn } from '../../table/types';
import { secondsSince } from './control';
import { factorOf, type Labels } from './labels';
import { searchOf, type FollowUpRequest } from './neighbor-search';
import type { Run } from './run';

/** With fewer, there is no neighborhood to judge a row by. */
const FEWEST_ROWS = { labels: 5, outliers: 5, duplicates: 2 };
const DOING = { labels: 'Checking labels', outliers: 'Finding outliers', duplicates: 'Finding duplicates' };

export interface CheckRun {
  check: Check;
  /** As `CHECK_COLUMNS` lists them. A row that is not on the map has no value. */
  columns: ExtraColumn[];
  summary: CheckSummary;
  seconds: number;
}

export interface CheckRequest extends FollowUpRequest {
  /** A label for each row of the table, in place of the column. */
  labels?: Exclude<Labels, string>;
}

type Judge = (graph: RowGraph, pause: Pause) => Promise<Pick<CheckRun, 'columns' | 'summary'>>;

/** From positions to the table's rows. */
function byRow<Values extends Float64Array | Int32Array>(run: Run, values: Values, out: Values): Values {
  const { spec } = run.embedding.space;
  for (let position = 0; position < values.length; position++) out[rowAt(spec, position)] = values[position];
  return out;
}

const numbersByRow = (run: Run, values: Float64Array): Float64Array =>
  byRow(run, values, new Float64Array(run.table.rows).fill(NaN));

function countOf(values: Float64Array | Int32Array, holds: (value: number) => boolean): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (holds(values[i])) count++;
  return count;
}

async function labelsJudge(run: Run, given: Labels): Promise<Judge> {
  const { table, featureSet, embedding } = run;
  const column = typeof given === 'string' ? table.describe(given).name : null;
  const subject = column === null ? option('checkLabels') : `The column ${quoted(column)}`;
  if (column !== null && featureSet.features.input === 'table' && featureSet.features.names.includes(column))
    throw new UsageError(
      `${subject} is among the features, so it cannot be checked against them. Exclude it first.`,
    );
  const { names, codes } = await factorOf(table, column ?? given, 'checkLabels');
  const { spec, size } = embedding.space;
  const labels = new Int32Array(size).map((_, position) => {
    const code = codes[rowAt(spec, position)];
    return code < names.length ? code : -1;
  });
  const isPresent = new Uint8Array(names.length);
  for (const label of labels) if (label >= 0) isPresent[label] = 1;
  const present = names.filter((_, label) => isPresent[label]);
  const labeled = countOf(labels, (label) => label >= 0);
  if (present.length < 2) {
    const what = present.length === 0 ? 'no value' : `only the value ${quoted(present[0])}`;
    throw new DataError(
      `${subject} has ${what} in the mapped rows. Checking labels needs two values or more.`,
    );
  }
  if (present.length > 0.9 * labeled) {
    throw new DataError(
      `${subject} has ${grouped(present.length)} different values in ${counted(labeled, 'row')}. ` +
        'Checking labels needs values that rows share, such as classes.',
    );
  }
  return async (graph, pause) => {
    const { doubts, likely } = await doubtLabels(graph, labels, names.length, pause);
    const [doubt, label] = CHECK_COLUMNS.labels;
    return {
      columns: [
        { name: doubt, values: numbersByRow(run, doubts) },
        { name: label, codes: byRow(run, likely, new Int32Array(table.rows).fill(-1)), labels: names },
      ],
      summary: { kind: 'labels', column, labeled, doubtful: countOf(doubts, (value) => value > 0) },
    };
  };
}

function outliersJudge(run: Run): Judge {
  return async (graph, pause) => {
    const scores = await scoreOutliers(graph, pause);
    return {
      columns: [{ name: CHECK_COLUMNS.outliers[0], values: numbersByRow(run, scores) }],
      summary: {
        kind: 'outliers',
        unusual: countOf(scores, (score) => score > UNUSUAL_SCORE),
        highest: scores.reduce((most, score) => Math.max(most, score), 0),
      },
    };
  };
}

function duplicatesJudge(run: Run): Judge {
  return async (graph, pause) => {
    const { spec, size } = run.embedding.space;
    const firsts = await findDuplicates(graph, run.embedding.space, pause);
    const sizes = new Uint32Array(size);
    for (const first of firsts) sizes[first]++;
    const numbers = new Float64Array(size).map((_, position) =>
      sizes[firsts[position]] > 1 ? rowAt(spec, firsts[position]) + 1 : NaN,
    );
    const sets = sizes.filter((rows) => rows > 1);
    return {
      columns: [{ name: CHECK_COLUMNS.duplicates[0], values: numbersByRow(run, numbers), isWhole: true }],
      summary: {
        kind: 'duplicates',
        sets: sets.length,
        rows: sets.reduce((sum, rows) => sum + rows, 0),
        exact: size - graph.size,
        largest: sets.reduce((most, rows) => Math.max(most, rows), 0),
      },
    };
  };
}

/** Refuses at once what can be refused without the neighbors. The function that it gives does the work. */
export async function prepareCheck(
  run: Run,
  check: Check,
  request: CheckRequest,
): Promise<() => Promise<CheckRun>> {
  const { space } = run.embedding;
  const { kind } = check;
  checkCheckedRows(space.size);
  if (space.size < FEWEST_ROWS[kind])
    throw new DataError(
      `${DOING[kind]} needs at least ${FEWEST_ROWS[kind]} rows, but the map has ${space.size}.`,
    );
  const judge =
    check.kind === 'labels'
      ? await labelsJudge(run, request.labels ?? check.column)
      : (kind === 'outliers' ? outliersJudge : duplicatesJudge)(run);
  return async () => {
    const start = performance.now();
    const { executor, ...search } = searchOf(run, request);
    const graph = await graphOf(executor, space, search);
    // Duplicates have an answer even then.
    if (graph.size === 1 && kind !== 'duplicates')
      throw new DataError(`${DOING[kind]} needs rows that differ, but all ${grouped(space.size)} are equal.`);
    search.onProgress?.(DOING[kind]);
    const judged = await judge(graph, executor.pause);
    request.signal?.throwIfAborted();
    return { check, ...judged, seconds: secondsSince(start) };
  };
}

/** The first check of a run finds the neighbors, unless a layout or a search for groups has. */
export async function runCheck(run: Run, check: Check, request: CheckRequest): Promise<CheckRun> {
  return (await prepareCheck(run, check, request))();
}
