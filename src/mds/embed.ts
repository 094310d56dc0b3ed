import type { EmbedOptions } from '../options';
import { runMethod } from './methods';
import { checkClassicalSize, parametersFor } from './methods/parameters';
import { methodContext } from './methods/steps/method';
import type { Executor } from './passes/executor';
import { stepper, type EmbedListener } from './passes/listener';
import { sharedCopy } from './passes/shared-arrays';
import { prepare } from './prepare/prepare';
import { Embedding } from './result/embedding';
import { finish } from './result/finishing';
import { summarize } from './result/summarize';
import type { FeatureInfo } from './space/features';

export interface EmbedRequest {
  features: FeatureInfo;
  options: EmbedOptions;
  /** Embed only these rows (ascending). */
  rows?: Uint32Array;
  listener?: EmbedListener;
}

export async function embed(
  executor: Executor,
  { features, options, rows, listener }: EmbedRequest,
): Promise<Embedding> {
  const members = { size: rows?.length ?? executor.source.rows, rows: rows && sharedCopy(rows) };
  const step = stepper(listener);
  checkClassicalSize(options, features.input, members.size);

  const prepared = await prepare(executor, members, features, options, step('Checking values', 0.15));
  const parameters = parametersFor(options, prepared.space);
  const mds = methodContext(executor, prepared, parameters, { seed: options.seed, step, listener });
  const raw = await runMethod(options.method, mds);

  listener?.onFinishing?.();
  const finished = step('Finishing', 1);
  const finishing = await finish(mds, prepared.floor);
  const provenance = { executor, features, prepared, raw, finishing };
  const summary = summarize(provenance, options, parameters);
  finished(1, 1);
  return new Embedding(summary, mds.axes.slice(0, finishing.variances.length), provenance);
}
