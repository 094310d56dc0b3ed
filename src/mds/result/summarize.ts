import type { EmbedOptions } from '../../options';
import type { EmbeddingSummary } from '../../summary';
import { METHOD_TABLE } from '../methods';
import { spectrumOf, type MethodParameters } from '../methods/steps/method';
import { createRandom, STREAMS } from '../passes/random';
import type { Verdict } from './approximation';
import { EXACT_ROWS, measureSpectrum } from './negative-share';
import type { Provenance } from './provenance';
import { resultWarnings } from './result-warnings';

export function summarize(
  { prepared, raw, finishing: { variances } }: Provenance,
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
    options: usedOptions(options, parameters),
    placedRows: space.size,
    skippedRows,
    negativeShare,
    partitions: typeof raw.partitions === 'number' ? raw.partitions : raw.partitions.starts.length - 1,
    ...(verdict && { approximation: { exact: raw.exact ?? false, error: verdict.error } }),
    warnings: [...warnings, ...resultWarnings(facts)],
  };
}

/** Given back as options, these repeat the run. */
function usedOptions(
  options: EmbedOptions,
  { dims, size, links, selection }: MethodParameters,
): EmbeddingSummary['options'] {
  const { method, metric, transform, scale, missing, seed } = options;
  const has = METHOD_TABLE[method];
  return {
    method,
    dims,
    ...(has.size && { size }),
    ...(has.mostLinks && { links }),
    ...(has.selection && { selection }),
    metric,
    ...(transform && { transform }),
    scale,
    missing,
    seed,
  };
}
