import { copyOf, matrix, matrixOf, rowsOf, toLists, type Matrix } from '../../../linalg/matrix';
import { columnProducts, multiply } from '../../../linalg/products';
import { centerColumns, columnMeans, shiftRows } from '../../../linalg/rows';
import { withScratch } from '../../../linalg/scratch';
import { classicalMds, gowerPlacer, placeSeen, scaleColumns, seenFrom, type Placer } from '../../classical';
import { tileRows, tilesOf } from '../../passes/chunks';
import { createRandom, drawRows, STREAMS, type Random } from '../../passes/random';
import { pointsAt } from '../../space/axes';
import { rowsAt } from '../../space/members';
import { sideOf, type FeatureSpec, type Space } from '../../space/space';
import { transformOf } from '../../space/transforms';
import type { Finish } from '../finishing';
import type { Coordinates, Provenance } from '../provenance';
import { limitOf, offsetsOf, squaresOf, type Model, type Offsets, type Placement } from './model';

const ANCHOR_ROWS = 1000;
/** Anchors get more axes than the map, because the map's weakest axes mix with their next ones. */
const ANCHOR_AXES_PER_AXIS = 4;
const CHECKED_ROWS = 2000;

interface Rule {
  placer: Placer;
  anchors: Uint32Array;
  finishing: Omit<Finish, 'variances'>;
}

/** For stitched configurations: Gower's formula against a fresh sample, regressed on its final coordinates. */
function interpolatedRule(space: Space, axes: Float64Array[], random: Random): Rule {
  const dims = axes.length;
  const anchors = drawRows(random, space.size, Math.max(ANCHOR_ROWS, 10 * dims));
  return withScratch(() => {
    const rows = space.load(anchors);
    const own = classicalMds(space, rows, ANCHOR_AXES_PER_AXIS * dims);
    const gower = gowerPlacer(space, rows, own);
    const final = pointsAt(space.spec, axes, anchors);
    const mean = centerColumns(final).map((value) => -value);
    const slopes = columnProducts(
      scaleColumns(copyOf(own.coordinates), own.eigenvalues, (value) => 1 / value),
      final,
    );
    const shift = multiply(matrix(1, gower.shift.length, gower.shift), slopes).data;
    const placer = { ...gower, weights: multiply(gower.weights, slopes), shift };
    return { placer, anchors, finishing: { mean, rotation: matrixOf(dims, dims, (i, j) => +(i === j)) } };
  });
}

/** Places rows of the embedding by the rule, to measure its error and what is usual for a row. */
function check(
  space: Space,
  axes: Float64Array[],
  rule: Rule,
  random: Random,
): Pick<Model, 'farness' | 'error'> {
  const { placer, anchors, finishing } = rule;
  const place = (positions: Uint32Array): { seen: Matrix; placed: Matrix } => {
    const seen = seenFrom(space, placer, space.load(positions));
    return { seen, placed: placeSeen(placer, seen) };
  };
  // A sample's own coordinates are centered, except for pivots.
  const center = placer.sample
    ? withScratch(() => columnMeans(place(anchors.subarray(0, CHECKED_ROWS)).placed))
    : placer.shift;
  const positions = drawRows(random, space.size, CHECKED_ROWS);
  const offsets: Offsets[] = [];
  let gaps = 0;
  let sizes = 0;
  for (const { start, count } of tilesOf(positions.length, tileRows(space.width))) {
    withScratch(() => {
      const some = positions.subarray(start, start + count);
      const { seen, placed } = place(some);
      squaresOf(placer, seen).forEach((square, row) => offsets.push(offsetsOf(center, square, placed, row)));
      shiftRows(placed, finishing.mean);
      const projected = multiply(placed, finishing.rotation).data;
      pointsAt(space.spec, axes, some).data.forEach((value, at) => {
        gaps += (projected[at] - value) ** 2;
        sizes += value ** 2;
      });
    });
  }
  // Where the axes hold all of the data, residuals are rounding and must not flag a row.
  const floor = (1e-6 * sizes) / positions.length;
  const [radiusLimit, residualLimit] = [
    limitOf(offsets, 'radius', floor),
    limitOf(offsets, 'residual', floor),
  ];
  return {
    farness: { center: Array.from(center), radiusLimit, residualLimit },
    error: sizes > 0 ? Math.sqrt(gaps / sizes) : 0,
  };
}

function withNulls(values: ArrayLike<number>): (number | null)[] {
  return Array.from(values, (value) => (Number.isNaN(value) ? null : value));
}

function placementOf({ center, sample, weights, shift }: Placer, keepSample: boolean): Placement {
  const map = { weights: toLists(weights), shift: Array.from(shift) };
  if (center) return { kind: 'affine', center: Array.from(center), ...map };
  return {
    kind: 'sample',
    sample: toLists(keepSample ? sample : rowsOf(sample, 0, 0)).map(withNulls),
    ...map,
  };
}

export function fitModel(
  { features, prepared, raw, finishing }: Provenance,
  { axes, summary }: Coordinates,
): Model {
  const { space, fill } = prepared;
  const { unit } = space.spec;
  const { scaling, total, columns } =
    space.spec.kind === 'features' ? space.spec : ({} as Partial<FeatureSpec>);
  const { method, metric, scale, seed } = summary.options;
  // A model fills gaps with the values that it holds, whether those are means or zeros.
  const missing = summary.options.missing === 'zero' ? 'mean' : summary.options.missing;
  const side = sideOf(space.spec);
  const transform = transformOf(summary.options);
  const random = createRandom(seed, STREAMS.model);
  const rule = raw.placer
    ? { placer: raw.placer(), anchors: raw.anchors ?? raw.sample, finishing }
    : interpolatedRule(space, axes, random);

  const { input, vectors, booleans, missingValues, conversion, categories, words } = features;
  const names = scaling
    ? features.names
    : Array.from(rowsAt(space.spec, rule.anchors), (row) => features.names[row]);
  return {
    method,
    ...(scaling
      ? { metric, ...(side !== undefined && { side }), ...(transform && { transform }), scale, missing }
      : { metric: 'euclidean', scale: 'none', missing: missing === 'error' ? missing : 'skip' }),
    ...(total && { total }),
    ...(columns && { variable: Array.from(columns) }),
    features: {
      input,
      names,
      ...(vectors && { vectors }),
      ...(booleans && { booleans }),
      ...(missingValues && { missingValues }),
      ...(conversion && { conversion }),
      ...(categories && { categories }),
      ...(words && { words }),
      ...(total && { areCounts: true }),
    },
    preparation: {
      fill: fill ? withNulls(fill) : null,
      offset: scaling ? Array.from(scaling.offset) : names.map(() => 0),
      factor: scaling ? Array.from(scaling.factor) : names.map(() => 1 / unit),
    },
    placement: placementOf(rule.placer, input === 'table'),
    finishing: { mean: Array.from(rule.finishing.mean), rotation: toLists(rule.finishing.rotation), unit },
    ...check(space, axes, rule, random),
    variances: summary.variances,
    explained: summary.explained,
  };
}
