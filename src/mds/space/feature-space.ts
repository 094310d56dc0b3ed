import { rowsOf, scratchMatrix, type Matrix } from '../../linalg/matrix';
import { rowSums, shiftRows } from '../../linalg/rows';
import { withScratch } from '../../linalg/scratch';
import type { RowSource } from '../passes/executor';
import { countOf, rowsAt, type Positions } from './members';
import type { Metric } from './metrics/metric';
import type { FeatureSpec, Space } from './space';
import { TRANSFORM_TABLE } from './transforms';

/** A row is filled, transformed, scaled, and then given the metric's own step. */
export class FeatureSpace implements Space {
  readonly size: number;
  readonly width: number;
  readonly terms: number | undefined;
  readonly shortcut: boolean;
  private readonly rescales: boolean;

  constructor(
    private readonly source: RowSource,
    readonly spec: FeatureSpec,
    private readonly metric: Metric,
  ) {
    const { scaling } = spec;
    this.size = spec.size;
    this.width = metric.reshape?.width(spec.metric) ?? source.columns;
    this.terms = metric.terms?.(this.width);
    this.shortcut = metric.shortcut;
    this.rescales = scaling?.factor.some((factor, j) => factor !== 1 || scaling.offset[j] !== 0) ?? false;
  }

  load(positions: Positions, more?: Matrix): Matrix {
    const count = countOf(positions);
    const block = scratchMatrix(count + (more?.rows ?? 0), this.width);
    if (more) block.data.set(more.data, count * this.width);
    withScratch(() => this.loadInto(rowsOf(block, 0, count), rowsAt(this.spec, positions)));
    return block;
  }

  squaredDistances(a: Matrix, b: Matrix): Matrix {
    const out = scratchMatrix(a.rows, b.rows);
    withScratch(() => void this.metric.squaredDistances(a, b, out));
    return out;
  }

  private loadInto(block: Matrix, rows: Positions): void {
    const { source, metric, spec } = this;
    const read = metric.reshape ? scratchMatrix(block.rows, source.columns) : block;
    if (rows instanceof Uint32Array) source.gatherRows(rows, read.data);
    else source.readRows(rows.start, rows.count, read.data);
    if (spec.fill) fillMissing(read, spec.fill);
    if (spec.transform) TRANSFORM_TABLE[spec.transform](read);
    if (spec.scaling && this.rescales) shiftRows(read, spec.scaling.offset, spec.scaling.factor);
    metric.reshape?.apply(read, block, spec.metric);
    metric.prepare?.(block, spec.metric);
  }
}

function fillMissing(block: Matrix, fill: Float64Array): void {
  const { columns, data } = block;
  rowSums(block).forEach((sum, row) => {
    if (Number.isFinite(sum)) return;
    for (let j = 0, at = row * columns; j < columns; j++, at++)
      if (!Number.isFinite(data[at])) data[at] = fill[j];
  });
}
