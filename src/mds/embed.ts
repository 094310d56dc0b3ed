import type { EmbedOptions } from '../contract/options';
import { METHOD_TABLE, runMethod } from './methods';
import { methodContext } from './methods/method';
import { bestMethod, checkClassicalSize, parametersFor } from './methods/parameters';
import { runOnce, together, type Executor } from './passes/executor';
import { stepper, type EmbedListener, type Step } from './passes/listener';
import { sharedCopy } from './passes/shared-arrays';
import { scatterCenter } from './prepare/early-scatter';
import { prepare, type Prepared } from './prepare/prepare';
import { judgeTask, placeProbes } from './result/approximation';
import { Embedding } from './result/embedding';
import { applyFinish, findFinish } from './result/finishing';
import { summarize } from './result/summarize';
import type { FeatureInfo } from './space/features';

export interface EmbedPlan {
  features: FeatureInfo;
  /** Without a method, it is the closest to exact that the data's shape affords. */
  options: Omit<EmbedOptions, 'method'> & Partial<Pick<EmbedOptions, 'method'>>;
  /** Embed only these rows (ascending). */
  rows?: Uint32Array;
  listener?: EmbedListener;
  /** A preview is not judged against the exact map. */
  isPreview?: boolean;
}

export async function embed(executor: Executor, request: EmbedPlan): Promise<Embedding> {
  const { features, options: asked, rows, isPreview } = request;
  const members = { size: rows?.length ?? executor.source.rows, rows: rows && sharedCopy(rows) };
  const step = stepper(request.listener);
  checkClassicalSize(asked, features.input, members.size);

  const usesScatter = features.input === 'table' && METHOD_TABLE[asked.method ?? 'classical'].usesScatter;
  const center = usesScatter ? scatterCenter(executor.source, members, asked) : undefined;
  const checked = step('Checking values', center ? 0.6 : 0.15);
  const prepared = await prepare(executor, members, features, asked, checked, center);
  const options = { ...asked, method: asked.method ?? bestMethod(prepared.space) };
  const parameters = parametersFor(options, prepared.space);

  // With the scatter matrix at hand, the exact map comes as soon as a first look would.
  const isWatched = !asked.method && !prepared.scatter && request.listener?.onStart !== undefined;
  const isShown = isWatched && (await showFirstLook(executor, prepared, options, step, request.listener!));
  const listener = isShown ? undefined : request.listener;
  const mds = methodContext(executor, prepared, parameters, { seed: options.seed, step, listener });
  const raw = await runMethod(options.method, mds);

  listener?.onFinishing?.();
  const finished = step('Finishing', 1);
  // Judging takes one thread as long as finishing takes all, so they go side by side.
  const isKnown = raw.exact || raw.error !== undefined;
  const [probes, found] = await together(
    isPreview || isKnown ? undefined : placeProbes(mds, options.seed),
    findFinish(mds, prepared.floor),
  );
  const [judged, finishing] = await together(
    probes && runOnce(executor, judgeTask, { spec: prepared.space.spec, probes, finish: found }),
    applyFinish(mds, found),
  );
  const verdict = isPreview ? undefined : (judged ?? { error: raw.error ?? 0, negativeAxes: [] });
  const provenance = { executor, features, prepared, raw, finishing };
  const axes = mds.axes.slice(0, finishing.variances.length);
  const summary = summarize(provenance, axes, options, parameters, verdict);
  finished(1, 1);
  return new Embedding(summary, axes, provenance);
}

/** Below this many rows and numbers the final map comes as soon as a first look would. */
const AT_ONCE = { rows: 1000, values: 100_000 };

/** Streams the interpolation map to the listener, to be looked at while a slower method works. Tells if it did. */
async function showFirstLook(
  executor: Executor,
  prepared: Prepared,
  options: EmbedOptions,
  step: Step,
  listener: EmbedListener,
): Promise<boolean> {
  const { size, width } = prepared.space;
  const parameters = parametersFor({ ...options, method: 'interpolation' }, prepared.space);
  if (size <= parameters.size || (size <= AT_ONCE.rows && size * width <= AT_ONCE.values)) return false;
  const early: Step = (label) => step(label, 0.16);
  await runMethod(
    'interpolation',
    methodContext(executor, prepared, parameters, { seed: options.seed, step: early, listener }),
  );
  return true;
}
