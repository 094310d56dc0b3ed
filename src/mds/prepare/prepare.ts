// From stored numbers to the space that a method works in.
import { DataError } from '../../errors';
import { largestMagnitude } from '../../linalg/matrix';
import type { EmbedOptions } from '../../options';
import type { Warning } from '../../summary';
import { counted } from '../../wording';
import type { Executor } from '../passes/executor';
import type { FeatureInfo } from '../space/features';
import type { Membership } from '../space/members';
import { METRIC_TABLE } from '../space/metrics';
import { openSpace } from '../space/open-space';
import type { FeatureSpec, Space } from '../space/space';
import { dataWarnings, incompleteColumns } from './data-warnings';
import { inspectForMetric, inspectValues } from './inspect-values';
import { chooseScaling, unitFor } from './scaling';

/** Metrics without a unit give distances near 1, so a variance below this is rounding. */
const UNITLESS_FLOOR = 1e-28;

export interface Prepared {
  space: Space;
  /** What would replace a missing value, whether or not these rows have one. NaN: nothing. */
  fill?: Float64Array;
  /** Known for spaces with a shortcut: the mean row, and the mean squared distance from it. */
  spread?: { mean: Float64Array; variance: number };
  /** A variance at or below this is rounding. */
  floor: number;
  skippedRows: number;
  warnings: Warning[];
}

type PreparedSpace = Omit<Prepared, 'floor' | 'skippedRows'>;

export async function prepare(
  executor: Executor,
  members: Membership,
  features: FeatureInfo,
  options: EmbedOptions,
  onProgress?: (done: number, total: number) => void,
): Promise<Prepared> {
  if (members.size === 0) throw new DataError('There are no rows to embed.');
  const isTable = features.input === 'table';
  const prepared = isTable
    ? await prepareFeatures(executor, members, features, options, onProgress)
    : prepareDistances(executor, members, options);
  const floor = isTable && !METRIC_TABLE[options.metric].geometric ? UNITLESS_FLOOR : 0;
  return { ...prepared, floor, skippedRows: members.size - prepared.space.size };
}

async function prepareFeatures(
  executor: Executor,
  members: Membership,
  features: FeatureInfo,
  options: EmbedOptions,
  onProgress?: (done: number, total: number) => void,
): Promise<PreparedSpace> {
  const metric = METRIC_TABLE[options.metric];
  const found = await inspectForMetric(executor, members, options, { onProgress });
  const { stats, kept } = found;
  if (kept.size === 0) {
    throw new DataError(
      `Every row has a missing or infinite value, in ${incompleteColumns(found, features.names)}. ` +
        'Exclude those columns, or set the option missing to mean.',
    );
  }
  const fill =
    options.missing === 'mean'
      ? stats.mean.map((mean, j) => (features.categories?.[j] ? NaN : mean))
      : undefined;
  const hasGaps = stats.count.some((count) => count < kept.size);
  const { scaling, unit } = chooseScaling(stats, kept.size, features, options);
  const gapFill = hasGaps ? (fill ?? stats.mean.map(() => NaN)) : undefined;
  const spec: FeatureSpec = {
    kind: 'features',
    ...kept,
    metric: { name: options.metric },
    fill: gapFill,
    scaling,
    unit,
  };
  const warnings = dataWarnings(found, members.size, features.names, options);

  if (!metric.shortcut) return { space: openSpace(executor.source, spec), fill, warnings };
  if (!metric.prepare) {
    const variance =
      stats.squares.reduce((sum, squares, j) => sum + squares * scaling.factor[j] ** 2, 0) / kept.size;
    const spread = { mean: new Float64Array(stats.mean.length), variance };
    return { space: openSpace(executor.source, spec), fill, spread, warnings };
  }

  // Unit rows have a mean and a variance of their own, and some rows may have no unit form.
  const units = await inspectValues(executor, spec, { drop: 'incomplete' });
  const skipped = kept.size - units.kept.size;
  if (units.kept.size === 0)
    throw new DataError(`Every row is ${metric.undefinedRows}. Choose another metric.`);
  if (skipped > 0)
    warnings.push({
      message: `Skipped ${counted(skipped, 'row that is', 'rows that are')} ${metric.undefinedRows}.`,
    });
  const variance = units.stats.squares.reduce((sum, squares) => sum + squares, 0) / units.kept.size;
  const space = openSpace(executor.source, { ...spec, ...units.kept });
  return { space, fill, spread: { mean: units.stats.mean, variance }, warnings };
}

function prepareDistances({ source }: Executor, members: Membership, options: EmbedOptions): PreparedSpace {
  const first = new Float64Array(source.columns);
  source.readRows(0, 1, first);
  const unit = unitFor(largestMagnitude(first), 'The distances are');
  const ignored = options.metric !== 'euclidean' || options.scale !== 'none';
  const message = 'The file already holds distances, so the options metric and scale do not apply.';
  return {
    space: openSpace(source, { kind: 'distances', ...members, unit }),
    warnings: ignored ? [{ message }] : [],
  };
}
