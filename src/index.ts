// The library. It runs the same jobs as the editor and the command line, in the caller's process.
import type {
  Aligned,
  CompareRequest,
  Embedded,
  EmbedRequest,
  Input,
  Model,
  PermanovaRequest,
  Projected,
  ProjectRequest,
} from './contract/library';
import { resolveOptions } from './contract/options';
import type { ComparisonReport, PermanovaReport } from './contract/report';
import { MethodComparison, optionsForComparing } from './engine/comparison/compare';
import { resolveMethods } from './engine/comparison/methods';
import { withDataset } from './engine/jobs/dataset';
import { checkFollowUpRows, checkFollowUps } from './engine/jobs/follow-up-checks';
import { followUp } from './engine/jobs/follow-ups';
import { groupNumbers } from './engine/jobs/groups';
import { runPermanova } from './engine/jobs/permanova';
import { runReport } from './engine/jobs/reports';
import { Run } from './engine/jobs/run';
import { alignAxes, checkedInput, checkFields, projectSource } from './engine/library';
import { loadModel, modelDocument, modelFromDocument } from './engine/model/model-file';
import { checkParameters } from './mds/methods/parameters';

export type * from './contract/library';
export { DataError, UsageError } from './contract/errors';
export type { LayoutName } from './contract/follow-ups';
export type { MethodName, MetricName } from './contract/options';
export type { Progress } from './contract/protocol';
export type { ComparisonReport, PermanovaReport, Report } from './contract/report';

/** However a step notices an abort, the caller gets the signal's own reason. */
async function abortable<Value>(signal: AbortSignal | undefined, job: () => Promise<Value>): Promise<Value> {
  signal?.throwIfAborted();
  try {
    return await job();
  } finally {
    signal?.throwIfAborted();
  }
}

/** Embeds every row of a file or an array. */
export function embed(input: Input, request: EmbedRequest = {}): Promise<Embedded> {
  const { signal, onProgress, checkLabels, ...given } = request;
  return abortable(signal, () => {
    const labels = typeof checkLabels === 'object' ? (checkLabels ?? undefined) : undefined;
    const options = resolveOptions({ ...given, checkLabels: labels ? undefined : checkLabels });
    checkParameters(options);
    checkFollowUps(options);
    const job = { options, signal, onProgress };
    return withDataset({ source: checkedInput(input), results: 1, ...job }, async (dataset, compute) => {
      checkFollowUpRows(options, dataset.table.rows);
      const run = await Run.embed({ dataset, compute, ...job });
      const { layout, groups, checks } = await followUp(run, { compute, labels, ...job });
      await run.measure(onProgress);
      return {
        axes: run.embedding.axes,
        ...(layout && { layout: layout.axes }),
        ...(groups && { groups: groupNumbers(groups.codes) }),
        ...checkFields(checks),
        report: await runReport(run, undefined, { layout, groups, checks }),
        model: modelDocument(await run.embedding.model()),
      };
    });
  });
}

/** Runs several methods on one input, and measures each against a reference. */
export function compare(input: Input, request: CompareRequest = {}): Promise<ComparisonReport> {
  const { signal, onProgress, methods: chosen, ...given } = request;
  return abortable(signal, () => {
    const methods = resolveMethods(chosen);
    const job = { options: optionsForComparing(resolveOptions(given), methods), signal, onProgress };
    return withDataset({ source: checkedInput(input), results: 2, ...job }, async (dataset, compute) => {
      const comparison = await MethodComparison.prepare(methods, dataset, job.options);
      await comparison.run({ dataset, compute, ...job });
      return comparison.report();
    });
  });
}

/** Tests whether groups of rows differ, on their true distances. */
export function permanova(input: Input, request: PermanovaRequest): Promise<PermanovaReport> {
  const { signal, onProgress, by, byType, strata, permutations, ...given } = request ?? {};
  const test = { by, byType, strata, permutations, signal, onProgress };
  return abortable(signal, () =>
    runPermanova({ source: checkedInput(input), options: resolveOptions(given), ...test }),
  );
}

/** Places new rows in an existing map. `model` is what `embed` returned, or the path of a model file. */
export function project(
  model: Model | string,
  input: Input,
  request: ProjectRequest = {},
): Promise<Projected> {
  const { signal, onProgress, ...given } = request;
  return abortable(signal, async () => {
    const options = resolveOptions(given);
    const loaded = typeof model === 'string' ? await loadModel(model) : modelFromDocument(model, 'argument');
    return projectSource(loaded, checkedInput(input), options, { signal, onProgress });
  });
}

/**
 * Rotates, reflects and shifts `source` onto `target`, without scaling. Both are lists of axes over the same
 * rows, as `embed` returns them. A row that is NaN in either does not count.
 */
export function procrustes(
  source: readonly ArrayLike<number>[],
  target: readonly ArrayLike<number>[],
): Aligned {
  return alignAxes(source, target);
}
