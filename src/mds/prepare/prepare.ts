// From stored numbers to the space that a method works in.
import { DataError, UsageError } from '../../contract/errors';
import { METRIC_OPTION, type SpaceOptions } from '../../contract/options';
import type { Warning } from '../../contract/summary';
import { counted, option } from '../../contract/wording';
import { largestMagnitude, type Matrix } from '../../linalg/matrix';
import type { Executor } from '../passes/executor';
import { isMostlyZeros } from '../space/feature-space';
import type { FeatureInfo } from '../space/features';
import type { Membership } from '../space/members';
import { METRIC_TABLE } from '../space/metrics';
import { openSpace } from '../space/open-space';
import { rawSpec, type FeatureSpec, type Space } from '../space/space';
import { totalOf, transformOf } from '../space/transforms';
import { dataWarnings, dominantColumn, incompleteColumns, lostCounts, missingValues } from './data-warnings';
import { scatterFrom } from './early-scatter';
import { inspectForMetric, inspectValues, type Inspection } from './inspect-values';
import { chooseScaling, keepingZeros, unitFor } from './scaling';
import { variableColumns } from './variable-columns';

/** Metrics without a unit give distances near 1, so a variance below this is rounding. */
const UNITLESS_FLOOR = 1e-28;

export interface Prepared {
  space: Space;
  /** What would replace a missing value, whether or not these rows have one. NaN: nothing. */
  fill?: Float64Array;
  /** Known for spaces with a shortcut: the mean row, and the mean squared distance from it. */
  spread?: { mean: Float64Array; variance: number };
  /** Y'Y for the centered rows Y, if it was summed on the way. */
  scatter?: Matrix;
  /** A variance at or below this is rounding. */
  floor: number;
  skippedRows: number;
  /** A column that holds nearly all the variance. */
  dominant?: { name: string; share: number };
  taxaNotInTree?: string[];
  warnings: Warning[];
}

type PreparedSpace = Omit<Prepared, 'floor' | 'skippedRows'>;

/** With a `center` from `scatterCenter`, it sums the scatter matrix too. */
export async function prepare(
  executor: Executor,
  members: Membership,
  features: FeatureInfo,
  options: SpaceOptions,
  onProgress?: (done: number, total: number) => void,
  center?: Float64Array,
): Promise<Prepared> {
  if (members.size === 0) throw new DataError('There are no rows to embed.');
  const isTable = features.input === 'table';
  const prepared = isTable
    ? await prepareFeatures(executor, members, features, options, onProgress, center)
    : prepareDistances(executor, members, options);
  const floor = isTable && !METRIC_TABLE[options.metric].geometric ? UNITLESS_FLOOR : 0;
  return { ...prepared, floor, skippedRows: members.size - prepared.space.size };
}

async function prepareFeatures(
  executor: Executor,
  members: Membership,
  features: FeatureInfo,
  options: SpaceOptions,
  onProgress?: (done: number, total: number) => void,
  center?: Float64Array,
): Promise<PreparedSpace> {
  const metric = METRIC_TABLE[options.metric];
  const side = metric.side?.make(features, options);
  const found = await inspectForMetric(executor, members, options, { center, onProgress });
  const { kept } = found;
  if (kept.size === 0 && !found.firstMissing)
    throw new DataError('Every row is all zero, and so cannot be normalized.');
  if (kept.size === 0) {
    throw new DataError(
      `Every row has a missing or infinite value, in ${incompleteColumns(found, features.names)}. ` +
        `Exclude those columns, or set ${option('missing', 'mean')}.`,
    );
  }
  const fill = await fillValues(executor, found, features, options);
  const hasGaps = found.stats.count.some((count) => count < kept.size);
  const gapFill = hasGaps ? (fill ?? found.stats.mean.map(() => NaN)) : undefined;
  const values: FeatureSpec = {
    ...rawSpec(kept),
    fill: gapFill,
    transform: transformOf(options),
    total: totalOf(options),
  };
  if (values.transform && features.categories?.some(Boolean)) {
    throw new UsageError(
      `The ${values.transform} transform takes only numbers, but some columns hold text. Exclude those.`,
    );
  }
  if (options.variable && (metric.mixed || METRIC_OPTION[options.metric] === 'tree'))
    throw new UsageError(
      `The ${options.metric} metric takes every column, so it cannot go with ${option('variable')}.`,
    );
  const columns = await variableColumns(executor, values, options.variable);
  const names = columns ? Array.from(columns, (j) => features.names[j]) : features.names;
  const isChanged = values.transform || columns || (hasGaps && options.missing === 'zero');
  const { stats } = isChanged
    ? await inspectValues(executor, { ...values, columns }, { drop: 'none' })
    : found;
  const chosen = chooseScaling(stats, kept.size, { ...features, names }, options);
  const scaling =
    isMostlyZeros(executor.source) && metric.geometric ? keepingZeros(chosen.scaling, stats) : chosen.scaling;
  const spec: FeatureSpec = {
    ...values,
    columns,
    metric: { name: options.metric, side: side?.side },
    scaling,
    unit: chosen.unit,
    ...(features.words && { areWords: true }),
  };
  const taxaNotInTree = features.names.filter((_, j) => side?.unused?.[j]);
  const warnings = [
    ...(side?.warnings ?? []),
    ...(taxaNotInTree.length > 0
      ? await lostCounts(executor, { ...rawSpec(kept), fill: gapFill }, found, side!.unused!, options)
      : []),
    ...missingValues(found, members.size, features.names, options),
    ...dataWarnings({ ...found, stats }, names, options),
  ];
  const common = {
    fill,
    warnings,
    dominant: features.words ? undefined : dominantColumn(stats, names, options),
    ...(taxaNotInTree.length > 0 && { taxaNotInTree }),
  };

  if (!metric.shortcut) return { space: openSpace(executor.source, spec), ...common };
  if (!metric.prepare) {
    const variance =
      stats.squares.reduce((sum, squares, j) => sum + squares * scaling.factor[j] ** 2, 0) / kept.size;
    const mean = stats.mean.map((mean, j) => (mean - scaling.offset[j]) * scaling.factor[j]);
    const scatter = found.products && scatterFrom(found.products, kept.size, scaling.factor);
    return { space: openSpace(executor.source, spec), spread: { mean, variance }, scatter, ...common };
  }

  // Unit rows have a mean and a variance of their own, and some rows may have no unit form.
  const units = await inspectValues(executor, spec, { drop: 'incomplete' });
  const skipped = kept.size - units.kept.size;
  if (units.kept.size === 0)
    throw new DataError(`Every row is ${metric.undefinedRows}. Choose another ${option('metric')}.`);
  if (skipped > 0)
    warnings.push({
      message: features.words
        ? `Skipped ${counted(skipped, 'text')} without a usable word.`
        : `Skipped ${counted(skipped, 'row that is', 'rows that are')} ${metric.undefinedRows}.`,
    });
  const variance = units.stats.squares.reduce((sum, squares) => sum + squares, 0) / units.kept.size;
  const space = openSpace(executor.source, { ...spec, ...units.kept });
  return { space, spread: { mean: units.stats.mean, variance }, ...common };
}

/** The mean of a few presences would make every gap a presence, so there the majority decides. */
async function fillValues(
  executor: Executor,
  { stats, kept }: Inspection,
  { categories }: FeatureInfo,
  { metric, missing }: SpaceOptions,
): Promise<Float64Array | undefined> {
  if (missing === 'zero') return stats.mean.map((_, j) => (categories?.[j] ? NaN : 0));
  if (missing !== 'mean') return undefined;
  const { presence } = METRIC_TABLE[metric];
  const shares = presence
    ? (await inspectValues(executor, { ...rawSpec(kept), transform: 'presence' }, { drop: 'none' })).stats
        .mean
    : undefined;
  return stats.mean.map((mean, j) =>
    categories?.[j] ? NaN : !shares ? mean : shares[j] > 0.5 ? mean || 1 : 0,
  );
}

function prepareDistances({ source }: Executor, members: Membership, options: SpaceOptions): PreparedSpace {
  const first = new Float64Array(source.columns);
  source.readRows(0, 1, first);
  const unit = unitFor(largestMagnitude(first), 'The distances are');
  const ignored = options.metric !== 'euclidean' || options.scale !== 'none' || transformOf(options);
  const message = `The file already holds distances, so ${option('metric')}${transformOf(options) ? `, ${option('transform')}` : ''} and ${option('scale')} do not apply.`;
  return {
    space: openSpace(source, { kind: 'distances', ...members, unit }),
    warnings: ignored ? [{ message }] : [],
  };
}
