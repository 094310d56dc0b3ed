// Counts that were sequenced more or less deeply can differ for that reason alone.
import { mean, rollup, sum } from 'd3-array';
import type { EmbedOptions } from '../../contract/options';
import type { Warning } from '../../contract/summary';
import { grouped, quoted } from '../../contract/wording';
import { dot, largestMagnitude, type Matrix } from '../../linalg/matrix';
import { rowSums } from '../../linalg/rows';
import { withScratch } from '../../linalg/scratch';
import type { RowSource } from '../passes/executor';
import { createRandom, drawRows, STREAMS } from '../passes/random';
import { addCompleteBlock, emptyStats, type ColumnStats } from '../prepare/column-stats';
import { rowsAt } from '../space/members';
import { METRIC_TABLE } from '../space/metrics';
import { openSpace } from '../space/open-space';
import { rawSpec, type Space } from '../space/space';
import { transformOf } from '../space/transforms';

const SAMPLE = { most: 1000, fewest: 100, values: 2 ** 21 };
const JUDGED_AXES = 2;
/** Totals vary much when the largest is this many times the smallest. */
const WIDE_RANGE = 3;
const STRONG_CORRELATION = 0.6;
/** Student's t that chance seldom reaches, so that a few samples raise no false alarm. */
const UNLIKELY_T = 3.5;

function correlation(a: number[], b: number[]): number {
  const [x, y] = [a, b].map((values) => {
    const center = mean(values)!;
    return values.map((value) => value - center);
  });
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

/** Fewer columns of whole numbers are as likely to be measurements. */
const FEWEST_COUNTED = 20;

/** Pixels and ratings are whole numbers too, but most of their columns reach one ceiling. In mixed units, one column outweighs the rest. */
function areCountsByShape({ count, mean, max }: ColumnStats): boolean {
  const top = largestMagnitude(max);
  const filled = max.filter((value) => value > 0);
  return (
    count.length >= FEWEST_COUNTED &&
    filled.filter((value) => value >= 0.8 * top).length < 0.3 * filled.length &&
    largestMagnitude(mean) <= sum(mean) / 2
  );
}

/** The totals of some rows that are not empty. There are none unless these are counts. */
function sampledDepths(source: RowSource, space: Space, seed: number): { rows: number[]; depths: number[] } {
  const { spec } = space;
  if (spec.kind !== 'features' || METRIC_TABLE[spec.metric.name].mixed) return { rows: [], depths: [] };
  const count = Math.min(SAMPLE.most, Math.max(SAMPLE.fewest, Math.floor(SAMPLE.values / source.columns)));
  const positions = drawRows(createRandom(seed, STREAMS.quality), space.size, count);
  const raw = openSpace(source, rawSpec(spec));
  const areWhole = ({ data }: Matrix): boolean => data.every((value) => !(value < 0 || value % 1 > 0));
  const totals = withScratch(() => {
    // One row settles it for most tables.
    if (!areWhole(raw.load(positions.subarray(0, 1)))) return [];
    const values = raw.load(positions);
    if (!areWhole(values) || !values.data.some((value) => value > 1)) return [];
    const stats = emptyStats(values.columns);
    const isMeantForCounts = METRIC_TABLE[spec.metric.name].fixedZero;
    return isMeantForCounts || (addCompleteBlock(stats, values) && areCountsByShape(stats))
      ? Array.from(rowSums(values))
      : [];
  });
  const rows = Array.from(rowsAt(space.spec, positions)).filter((_, i) => totals[i] > 0);
  return { rows, depths: totals.filter((total) => total > 0) };
}

const isUnlikely = (r: number, rows: number): boolean =>
  r >= STRONG_CORRELATION && r * Math.sqrt((rows - 2) / Math.max(0, 1 - r * r)) >= UNLIKELY_T;

/** For groups whose typical totals differ much. `codes` are by the table's rows. */
export function groupDepthCautions(
  source: RowSource,
  space: Space,
  { names, codes }: { names: string[]; codes: ArrayLike<number> },
  seed: number,
): string[] {
  const { rows, depths } = sampledDepths(source, space, seed);
  const logs = depths.map(Math.log);
  const means = rollup(
    logs.keys(),
    (places) => mean(places, (at) => logs[at])!,
    (at) => codes[rows[at]],
  );
  const ranked = [...means].sort(([, a], [, b]) => a - b);
  if (ranked.length < 2 || ranked.at(-1)![1] - ranked[0][1] < Math.log(WIDE_RANGE)) return [];
  const ofGroup = rows.map((row) => means.get(codes[row])!);
  if (!isUnlikely(correlation(logs, ofGroup), rows.length - means.size + 2)) return [];
  const [low, high] = [ranked[0], ranked.at(-1)!].map(
    ([code, log]) => `${grouped(Math.round(Math.exp(log)))} in ${quoted(names[code])}`,
  );
  return [
    `The rows' totals differ by group, from about ${low} to ${high}. If those are sequencing depths, they alone may set the groups apart.`,
  ];
}

/** What would take the totals out of the map, or else what to add to the warning. */
function remedyFor(options: EmbedOptions): { fix?: Warning['fix']; advice?: string } {
  const [metric, transform] = [METRIC_TABLE[options.metric], transformOf(options)];
  if (!metric.fixedZero) {
    if (transform === 'log-normalize')
      return { advice: ', though kinds of cells may also differ in their totals' };
    return { fix: { title: 'Log-normalize', options: { transform: 'log-normalize' } } };
  }
  // Proportions do nothing for a metric that takes them anyway, or that looks only at presence.
  if (transform || metric.presence || metric.side || metric.firstStep)
    return { advice: ': rarefy the table to one depth' };
  return { fix: { title: 'Use proportions', options: { transform: 'relative' } } };
}

export function depthWarnings(
  source: RowSource,
  space: Space,
  axes: Float64Array[],
  options: EmbedOptions,
): Warning[] {
  const { rows, depths } = sampledDepths(source, space, options.seed);
  const [least, most] = [Math.min(...depths), Math.max(...depths)];
  if (depths.length === 0 || !(most >= WIDE_RANGE * least)) return [];
  const logs = depths.map(Math.log);
  const places = axes.slice(0, JUDGED_AXES).map((axis) => rows.map((row) => axis[row]));
  const strengths = places.map((along) => Math.abs(correlation(logs, along)));
  const axis = strengths.findIndex((r) => isUnlikely(r, rows.length));
  if (axis < 0) return [];
  const { fix, advice = '' } = remedyFor(options);
  const message =
    `Axis ${axis + 1} follows the rows' totals (r = ${strengths[axis].toFixed(2)}), which run from ${grouped(least)} to ${grouped(most)}. ` +
    `If those are sequencing depths, the axis may show little else${advice}.`;
  return [{ message, ...(fix && { fix }) }];
}
