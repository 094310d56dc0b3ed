// Numbers of which nothing more is known.
import { deviation, max, median, min, pairs, sum } from 'd3-array';
import { takesCategories } from '../../contract/options';
import { isFlat } from '../../mds/prepare/data-warnings';
import { METRIC_TABLE } from '../../mds/space/metrics';
import { areSparseCounts, seriesOf, shareOneScale } from './families';
import { leavingOut, shareWith, type Candidates, type Decision, type Kind, type Sampled } from './kind';

/** So many of a column's values are cut back at either end, so that a few far rows decide nothing. */
const TRIMMED = 0.02;
/** Columns with names of their own are unlike when one spreads this many times as far as another. */
const UNLIKE = 2.5;
/** Without names, it takes such a leap from one column to the next, which the columns of a family never make. */
const LEAP = { ratio: 5, share: 0.05 };

function spreadOf({ values }: Sampled): number {
  const sorted = values.filter(Number.isFinite).sort();
  const cut = Math.floor(TRIMMED * sorted.length);
  const [low, high] = [sorted[cut], sorted[sorted.length - 1 - cut]];
  return high > low ? deviation(sorted, (value) => Math.max(low, Math.min(high, value)))! : 0;
}

function haveUnlikeUnits({ features, names }: Candidates): boolean {
  if (features.every(({ column }) => column.kind === 'vector') || areSparseCounts(features)) return false;
  const all = features.map(spreadOf);
  const spreads = all.filter((spread) => spread > 0 && spread < Infinity);
  const series = seriesOf(names);
  if (!series) return max(spreads)! >= UNLIKE * min(spreads)!;
  const [inside, outside] = [true, false].map(
    (isIn) => max(all.filter((_, i) => series.has(names[i]) === isIn)) ?? 0,
  );
  if (outside >= UNLIKE * inside) return inside > 0;
  if (series.kind !== 'made up' || shareOneScale(features)) return false;
  const leaps = shareWith(pairs(spreads), ([a, b]) => Math.max(a / b, b / a) >= LEAP.ratio);
  return (
    leaps >= LEAP.share || isFlat(max(spreads)! ** 2 / sum(spreads, (spread) => spread ** 2), spreads.length)
  );
}

/** So many columns of a series make a curve, if most differ from the next by less than this share of their spread. */
const CURVE = { columns: 20, step: 0.3 };

/** What stands beside a spectrum or a time course. With it, the curve would be either drowned or standardized. */
function besideCurve(candidates: Candidates): Sampled[] {
  const { features, names } = candidates;
  const series = seriesOf(names);
  const curve = features.filter((_, i) => series?.has(names[i]));
  if (curve.length < CURVE.columns || curve.length === features.length) return [];
  const step = median(
    pairs(curve),
    ([a, b]) => deviation(a.values, (value, row) => value - b.values[row])! / a.deviation,
  );
  const isApart = step! < CURVE.step && haveUnlikeUnits(candidates);
  return isApart ? features.filter((_, i) => !series!.has(names[i])) : [];
}

const STANDARD: Decision = {
  message: 'Standardized columns, since their scales are unlike',
  options: { scale: 'standard' },
  undo: { title: 'Keep the scales', options: { scale: 'none' } },
};

export const measurements: Kind = {
  name: 'measurements',
  columns(candidates) {
    const { features, others, given } = candidates;
    const [{ column }] = features;
    if (column.kind !== 'vector') {
      const beside =
        given.scale || takesCategories(given.metric)
          ? []
          : besideCurve(candidates).map(({ column }) => column);
      return leavingOut(beside, given, 'is no part of the series', 'are no part of the series');
    }
    // A short vector, such as a box or a place, should not displace as many numbers as it has.
    if (others.filter(({ kind }) => kind === 'number').length < column.width) return [];
    const vectors = [column, ...others].filter(({ kind }) => kind === 'vector');
    return leavingOut(
      vectors,
      given,
      'has no more numbers than the other columns',
      'are vectors beside more columns',
    );
  },
  space(candidates) {
    const { scale, transform = 'none', metric = 'euclidean' } = candidates.given;
    return !scale && transform === 'none' && METRIC_TABLE[metric].geometric && haveUnlikeUnits(candidates)
      ? [STANDARD]
      : [];
  },
};
