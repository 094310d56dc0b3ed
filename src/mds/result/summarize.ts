import type { EmbedOptions } from '../../options';
import { METRIC_OPTION } from '../../options';
import type { EmbeddingSummary } from '../../summary';
import { METHOD_TABLE } from '../methods';
import { spectrumOf, type MethodParameters } from '../methods/steps/method';
import { createRandom, STREAMS } from '../passes/random';
import { sideOf } from '../space/space';
import type { Verdict } from './approximation';
import { depthWarnings } from './depth';
import { EXACT_ROWS, measureSpectrum } from './negative-share';
import type { Provenance } from './provenance';
import { resultWarnings } from './result-warnings';

export function summarize(
  { executor, prepared, raw, finishing: { variances } }: Provenance,
  axes: Float64Array[],
  options: EmbedOptions,
  parameters: MethodParameters,
  verdict: Verdict | undefined,
): EmbeddingSummary {
  const { space, spread, floor, skippedRows, dominant, warnings } = prepared;
  const { unit } = space.spec;
  const { negativeShare, ...measured } = spread
    ? { total: spread.variance, negativeShare: 0 }
    : measureSpectrum(space, createRandom(options.seed, STREAMS.spectrum));
  const isOwnBetter = raw.exact || (raw.error !== undefined && space.size > EXACT_ROWS);
  const total = isOwnBetter ? raw.total : measured.total;
  const explained = variances.map((variance) => (variance > 0 && total > 0 ? variance / total : 0));
  const facts = {
    options,
    rows: space.size,
    sought: parameters.dims,
    found: variances.filter((variance) => variance > 0).length,
    unexplained: spread && total > floor ? 1 - explained.reduce((sum, share) => sum + share, 0) : 0,
    sampled: Boolean(raw.placer) && !raw.exact,
    negativeShare,
    dominant,
    verdict,
    shape: space,
    size: parameters.size,
  };
  return {
    ...spectrumOf(raw, unit, variances.length),
    explained,
    variances: variances.map((variance) => variance * unit * unit),
    options: usedOptions(options, parameters, sideOf(space.spec)),
    placedRows: space.size,
    skippedRows,
    negativeShare,
    partitions: typeof raw.partitions === 'number' ? raw.partitions : raw.partitions.starts.length - 1,
    ...(verdict && { approximation: { exact: raw.exact ?? false, error: verdict.error } }),
    warnings: [
      ...warnings,
      ...resultWarnings(facts),
      ...depthWarnings(executor.source, space, axes, options),
    ],
  };
}

/** Given back as options, these repeat the run. */
function usedOptions(
  options: EmbedOptions,
  { dims, size, links, selection }: MethodParameters,
  side: unknown,
): EmbeddingSummary['options'] {
  const { method, metric, tree, transform, scale, missing, seed } = options;
  const has = METHOD_TABLE[method];
  return {
    method,
    dims,
    ...(has.size && { size }),
    ...(has.mostLinks && { links }),
    ...(has.selection && { selection }),
    metric,
    ...(METRIC_OPTION[metric] === 'pseudocount' && side !== undefined && { pseudocount: side as number }),
    ...(tree && { tree }),
    ...(transform && { transform }),
    scale,
    missing,
    seed,
  };
}
