// What each kind of job does once its table has been read.
import type { MethodName, Options } from '../../contract/options';
import type { Answer } from '../../contract/queries';
import type { Table } from '../../table/types';
import { MethodComparison, type CompareRequest } from '../comparison/compare';
import { describeGroups } from '../explain/group-names';
import type { Dataset } from '../jobs/dataset';
import { offersFor } from '../jobs/offers';
import { openEmbedding } from '../jobs/open';
import { Run, type RunRequest } from '../jobs/run';
import type { ActiveJob } from './active-job';
import type { Turn } from './live-points';
import type { Previews } from './previews';
import { nextId, Result } from './result';
import { checkRoom } from './room';

export interface JobContext extends Pick<RunRequest, 'compute' | 'options' | 'signal' | 'onProgress'> {
  dataset: Dataset;
  active: ActiveJob;
  previews: Previews;
}

/** Embeds into `result` and then measures it. `onShown` is called when it first has points. */
async function fill(
  active: ActiveJob,
  result: Result,
  request: Omit<RunRequest, 'listener'>,
  onShown?: () => void,
): Promise<void> {
  const listener = result.follow((firstPoints) => {
    if (firstPoints) onShown?.();
    active.changed(firstPoints);
  });
  const run = await Run.embed({ ...request, listener });
  onShown?.();
  result.finish(run);
  const measured = run.measure(request.onProgress);
  active.changed(true);
  result.quality = (await measured).quality;
}

export async function performRun({ active, previews, ...request }: JobContext): Promise<void> {
  const result = new Result(request.options.method);
  const show = (): void => {
    previews.remove();
    if (!active.results.includes(result) && !active.signal.aborted) active.results.push(result);
  };
  if (active.results.length === 0) show();
  const onFeatures: RunRequest['onFeatures'] = (featureSet) => {
    // Under `auto`, a first look is held beside the final map.
    checkRoom(featureSet, request.options.method ? 1 : 2, request.options.dims);
    active.shownTable = { table: request.dataset.table, featureSet };
  };
  await fill(active, result, { ...request, onFeatures }, show);
  // The job is done without waiting for these. Whoever asks for a gene hears of any fault in reading them.
  const { genes } = result.run!.featureSet;
  if (genes?.areAtHand) genes.open().catch(() => undefined);
  void active.track(async () => {
    active.offers = await offersFor(active.job.path, result.run!);
    if (active.offers.length > 0) active.changed(true);
  });
}

/** Makes a result for each method, and gives what fills those as the comparison runs. */
export function showComparison(
  active: ActiveJob,
  comparison: MethodComparison,
  table: Table,
  cancelRest: () => void = () => {},
): Required<Pick<CompareRequest, 'listenerFor' | 'onEmbedded' | 'onMeasured' | 'onFailed'>> {
  const { featureSet, agreement, methods } = comparison;
  const results = new Map(comparison.order.map((method) => [method, new Result(method)]));
  const resultOf = (method: MethodName): Result => results.get(method)!;
  const misfits = (axes: number[]): Answer<'misfits'> =>
    [...results].flatMap(([method, { id }]) => {
      const misfit = agreement.overlay(method, comparison.reference, axes)?.misfit;
      return misfit === undefined ? [] : [{ result: id, misfit }];
    });
  const update = (): void => {
    const report = comparison.report();
    const { method, exact, note } = report.reference;
    const state = {
      reference: resultOf(method).id,
      exact,
      note,
      results: methods.map((compared) => resultOf(compared).id),
      correlation: report.methods.map(({ correlation }) => correlation),
      agreement: report.agreement,
    };
    active.comparison = { state, report, misfits, cancelRest };
    active.changed(true);
  };
  active.shownTable = { table, featureSet };
  active.results = [...results.values()];
  update();
  return {
    listenerFor: (method) =>
      resultOf(method).follow(active.changed, resultOf(comparison.reference).run?.embedding.axes),
    onEmbedded(method, run) {
      const { reference } = comparison;
      const turn: Turn = (axes) => agreement.overlay(method, reference, axes)!.rotation;
      resultOf(method).finish(run, method === reference ? undefined : turn);
      update();
    },
    onMeasured(method, { quality }) {
      resultOf(method).quality = quality;
      update();
    },
    onFailed(method, error) {
      resultOf(method).fail(active.explain(error));
      update();
    },
  };
}

export async function performComparison(
  { active, previews, ...request }: JobContext,
  methods: MethodName[],
): Promise<void> {
  const comparison = await MethodComparison.prepare(methods, request.dataset, request.options);
  active.signal.throwIfAborted();
  checkRoom(comparison.featureSet, comparison.order.length, request.options.dims);
  const cancelled = new AbortController();
  previews.remove();
  const filling = showComparison(active, comparison, request.dataset.table, () => cancelled.abort());
  const signal = AbortSignal.any([active.signal, cancelled.signal]);
  await comparison.run({ ...request, ...filling, signal }).catch((error: unknown) => {
    if (!cancelled.signal.aborted || active.signal.aborted) throw error;
    for (const result of active.results) if (!result.run && !result.failure) result.cancel();
    active.changed(true);
  });
}

export async function performOpen({ active, dataset }: JobContext): Promise<void> {
  const saved = await openEmbedding(active.job.path, dataset);
  active.signal.throwIfAborted();
  const result = new Result(saved.summary?.options.method);
  result.open(saved);
  active.shownTable = { table: dataset.table, featureSet: saved.featureSet };
  active.results = [result];
  if (!saved.groups) return;
  active.changed(true);
  const column = await describeGroups(active.shownTable, saved.groups.codes, active.signal);
  result.groups = { id: nextId(), detail: saved.groups.summary?.detail, column };
}

/** Starts embedding some of `parent`'s rows on their own, with the same options. */
export function embedSelection(
  active: ActiveJob,
  parent: Result,
  options: Options,
  subset: Uint32Array,
): Result {
  checkRoom(active.shown().featureSet, active.results.length + 1, options.dims);
  const result = new Result(options.method, { parent });
  const tools = active.tools!;
  result.status = 'running';
  active.results.push(result);
  active.changed(true);
  void active.track(async (onProgress) => {
    try {
      await fill(active, result, { ...tools, options, subset, signal: result.signal, onProgress });
    } catch (error) {
      result.fail(active.explain(error));
    }
  });
  return result;
}
