// The scatter matrix, summed while the values are checked, which saves exact and pivot MDS a pass over the rows.
import type { SpaceOptions } from '../../contract/options';
import { matrixOf, rowOf, rowsOf, scratchMatrix, type Matrix } from '../../linalg/matrix';
import { addScatter } from '../../linalg/products';
import { columnMeans, shiftRows } from '../../linalg/rows';
import { withScratch } from '../../linalg/scratch';
import type { RowSource } from '../passes/executor';
import type { Membership } from '../space/members';
import { openSpace } from '../space/open-space';
import { rawSpec } from '../space/space';
import { transformOf } from '../space/transforms';

const SAMPLE_ROWS = 256;
/** Fewer rows gain nothing. Wider ones, like whole numbers, are summed sooner as short integers. */
const WORTHWHILE = { rows: 4096, columns: 256 };

/** A point near the mean, around which products keep their digits. Undefined if the rows will not stay as they are. */
export function scatterCenter(
  source: RowSource,
  members: Membership,
  options: SpaceOptions,
): Float64Array | undefined {
  const isFilled = options.missing === 'mean' || options.missing === 'zero';
  if (options.metric !== 'euclidean' || isFilled || options.variable || transformOf(options))
    return undefined;
  if (source.sparse || members.size < WORTHWHILE.rows || source.columns > WORTHWHILE.columns)
    return undefined;
  return withScratch(() => {
    const positions = Uint32Array.from({ length: SAMPLE_ROWS }, (_, i) => (i * members.size) / SAMPLE_ROWS);
    const sample = openSpace(source, rawSpec(members)).load(positions);
    const center = columnMeans(sample);
    return center.every(Number.isFinite) && !sample.data.every(Number.isSafeInteger) ? center : undefined;
  });
}

/** Sums over rows less a center, in scratch: the lower triangle of their products, and in a last row the rows. */
export class ProductSums {
  readonly sums: Matrix;

  constructor(private readonly center: Float64Array) {
    this.sums = scratchMatrix(center.length + 1, center.length);
    this.sums.data.fill(0);
  }

  /** Changes `block`. `gaps` are the sums of its rows less the first. */
  add(block: Matrix, gaps: Float64Array): void {
    const { columns, data } = block;
    shiftRows(block, this.center);
    addScatter(block, rowsOf(this.sums, 0, columns));
    const sums = rowOf(this.sums, columns);
    for (let j = 0; j < columns; j++) sums[j] += block.rows * data[j] + gaps[j];
  }
}

/** From such sums, Y'Y for the rows centered and each column times its factor. */
export function scatterFrom(sums: Float64Array, rows: number, factor: Float64Array): Matrix {
  const width = factor.length;
  const totals = sums.subarray(width ** 2);
  return matrixOf(width, width, (i, j) => {
    const product = sums[Math.max(i, j) * width + Math.min(i, j)] - (totals[i] * totals[j]) / rows;
    return product * (factor[i] * factor[j]);
  });
}
