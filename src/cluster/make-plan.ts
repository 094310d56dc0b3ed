import { mkdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { DataError } from '../contract/errors';
import { namesIn, type Options } from '../contract/options';
import type { TableSummary, Warning } from '../contract/summary';
import { counted } from '../contract/wording';
import { withCompute } from '../engine/compute/compute';
import { secondsSince, type Control } from '../engine/jobs/control';
import { saveReport, saveText } from '../engine/jobs/report-file';
import { inputReport, methodReport } from '../engine/jobs/reports';
import { Run } from '../engine/jobs/run';
import { modelText } from '../engine/model/model-file';
import { optionsFor } from '../engine/model/project-file';
import { withTimeLeft } from '../engine/time-left';
import { createRandom, drawRows, STREAMS } from '../mds/passes/random';
import type { Model } from '../mds/result/model/model';
import { MAX_ROWS } from '../table/limits';
import type { ReadRequest } from '../table/types';
import { sayDecisions } from '../terminal/decisions';
import { say, warn } from '../terminal/messages';
import { showProgress } from '../terminal/progress-bar';
import { outputsStillValid, type EarlierRun } from './earlier-run';
import { digest, type OutputFolder } from './output-folder';
import { PLAN_VERSION, rowsOf, type Plan } from './plan';
import type { ClusterRequest } from './request';
import { countShards, sameStamp, withTable, type ShardStamp } from './shards';

export interface PlanRequest {
  request: ClusterRequest;
  folder: OutputFolder;
  stamps: ShardStamp[];
  given?: { model: Model; digest: string };
  earlier: EarlierRun;
}

/** A fit is seeded, so what was asked for identifies the outputs before any row is read. */
export function planId({ request, stamps, given }: PlanRequest): string {
  const { options, format, far, sampleRows } = request;
  return digest(JSON.stringify([stamps, format, far, options, given?.digest ?? sampleRows]));
}

/**
 * The options of reading as they were given, with the first shard's dialect. As in a folder that is read as one table,
 * each shard may have its own encoding and lines of title. The model says what kind of input it takes.
 */
function taskOptions(
  given: Options,
  { dialect: { delimiter, decimal, header } }: TableSummary,
): Plan['options'] {
  const options = { ...given, delimiter, decimal, header, input: undefined };
  const names = namesIn('read', 'save').filter((name) => options[name] !== undefined);
  return Object.fromEntries(names.map((name) => [name, options[name]]));
}

/** A model that was fitted here earlier keeps its report, except for row numbers that may have moved. */
function describeFit({ given, earlier: { plan }, stamps }: PlanRequest, fitted: ShardModel): Plan['fit'] {
  if (!given || given.digest !== plan?.model) {
    return { columns: inputReport(fitted.table).columns, ...fitted.fit };
  }
  return plan.shards.every((shard, index) => sameStamp(shard, stamps[index]))
    ? plan.fit
    : { ...plan.fit, sample: undefined };
}

/** Counts, fits if no model is given, and only then changes the folder. */
export async function makePlan(asked: PlanRequest, signal: AbortSignal): Promise<Plan> {
  const { request, folder, stamps, given, earlier } = asked;
  const { options, format, far, overwrite, sampleRows } = request;
  const control = { signal, onProgress: withTimeLeft(showProgress) };
  const reading = given
    ? { options: optionsFor(given.model, options), like: given.model.features }
    : { options };
  const { shards, first } = await countShards(stamps, reading, control);
  const fitted = given
    ? describeModel(given.model, first)
    : await fitOnSample(shards, options, sampleRows, control);
  signal.throwIfAborted();
  const text = modelText(fitted.model);
  const plan: Plan = {
    version: PLAN_VERSION,
    id: planId(asked),
    model: digest(text),
    format,
    far,
    options: taskOptions(options, fitted.table),
    columns: fitted.table.columns.map(({ name }) => name),
    fit: describeFit(asked, fitted),
    shards,
  };
  say(`${counted(shards.length, 'shard')} with ${counted(rowsOf(shards), 'row')}.`);
  if (!given) {
    say(`Fitted on a sample of ${counted(fitted.table.rows, 'row')}.`);
    sayDecisions(fitted.table);
  }
  fitted.warnings.forEach(warn);

  // Outputs go before the plan changes, so that a crash never leaves one under a plan that it does not fit.
  const valid = overwrite ? new Set() : outputsStillValid(earlier, plan);
  await rm(folder.report, { force: true });
  for (const name of await folder.outputs()) if (!valid.has(name)) await rm(join(folder.path, name));
  await mkdir(dirname(folder.plan), { recursive: true });
  await saveText(folder.model, text);
  await saveReport(folder.plan, plan);
  return plan;
}

/** What the submitting machine learns from the shards. */
interface ShardModel {
  model: Model;
  table: TableSummary;
  fit: Plan['fit'];
  warnings: Warning[];
}

/** Fits on rows drawn uniformly from all shards together. Only those rows are kept in memory. */
export function fitOnSample(
  shards: Plan['shards'],
  options: Options,
  sampleRows: number,
  { signal, onProgress }: Control,
): Promise<ShardModel> {
  const start = performance.now();
  const total = rowsOf(shards);
  if (total > MAX_ROWS) {
    throw new DataError(
      `The shards have ${total} rows, but a sample can be drawn from at most ${MAX_ROWS}. ` +
        'Fit a model on some of them, and pass it with --model.',
    );
  }
  const keepRows = drawRows(createRandom(options.seed, STREAMS.shards), total, Math.min(total, sampleRows));
  const paths = shards.filter(({ rows }) => rows > 0).map(({ path }) => path);
  const reading: Omit<ReadRequest, 'spool'> = {
    path: dirname(paths[0]),
    shards: paths,
    keepRows,
    options,
    signal,
    onProgress: ({ rows, fraction }) => onProgress?.({ phase: 'reading', label: 'Sampling', rows, fraction }),
  };
  return withTable(reading, (table) =>
    withCompute(options, async (compute) => {
      const dataset = {
        table,
        chooseFeatures: table.chooseFeatures.bind(table),
        readSeconds: secondsSince(start),
      };
      const run = await Run.embed({ dataset, compute, options, signal, onProgress });
      const { sample, ...report } = await methodReport(run);
      const fit = {
        ...report,
        fittedRows: keepRows.length,
        sample: sample.map((row) => keepRows[row - 1] + 1),
      };
      return {
        model: await run.embedding.model(),
        table: run.featureSet.summary,
        fit,
        warnings: run.embedding.summary.warnings,
      };
    }),
  );
}

/** A model that is given tells less about its fit. */
function describeModel(model: Model, table: TableSummary): ShardModel {
  const { method, metric, scale, missing, features, variances, explained } = model;
  const { input } = features;
  const options = { method, metric, scale, missing, input, dims: variances.length, ...table.dialect };
  return { model, table, fit: { options, eigenvalues: variances, variances, explained }, warnings: [] };
}
