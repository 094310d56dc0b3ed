// Coordinates on their way to the panel, which draws them in single precision.
import { UsageError } from '../../contract/errors';
import { FRAME_STEPS, type PointPage } from '../../contract/protocol';
import type { Answer, Asked } from '../../contract/queries';
import { entry, matrixOf, toLists, type Matrix } from '../../linalg/matrix';
import type { PlacedRows } from '../../mds/passes/listener';
import { align, type Alignment } from '../../mds/result/alignment';

const LARGEST_FLOAT32 = 3.4e38;
/** Sizes between this and its inverse are sent as they are, and even their squares fit a float32. */
const ORDINARY = 1e12;

/** A power of ten to divide by: 1, unless the values are extreme. Undefined if all are zero or missing. */
export function unitOf(values: Float64Array, rows?: Uint32Array): number | undefined {
  let largest = 0;
  for (let i = 0, count = (rows ?? values).length; i < count; i++) {
    const size = Math.abs(values[rows ? rows[i] : i]);
    if (size > largest && size < Infinity) largest = size;
  }
  if (largest === 0) return undefined;
  return largest < ORDINARY && largest > 1 / ORDINARY ? 1 : 10 ** Math.floor(Math.log10(largest)) || largest;
}

/** Which rows to take: those listed, or `count` in a row. */
type Picked = Uint32Array | { start: number; count: number };

function combine(terms: [Float64Array, number][], shift: number, picked: Picked, unit: number): Float32Array {
  const listed = picked instanceof Uint32Array ? picked : undefined;
  const { start, count } = picked instanceof Uint32Array ? { start: 0, count: picked.length } : picked;
  const sums = new Float64Array(count).fill(shift);
  for (const [values, weight] of terms) {
    if (listed) for (let i = 0; i < count; i++) sums[i] += values[listed[i]] * weight;
    else for (let i = 0; i < count; i++) sums[i] += values[start + i] * weight;
  }
  const out = new Float32Array(count);
  for (let i = 0; i < count; i++)
    out[i] = Math.max(-LARGEST_FLOAT32, Math.min(LARGEST_FLOAT32, sums[i] / unit));
  return out;
}

export function toFloat32(values: Float64Array, unit: number): Float32Array {
  return combine([[values, 1]], 0, { start: 0, count: values.length }, unit);
}

/** One axis of the target that `axes` are aligned to, or of their own. An axis that is absent is zero. */
function axisValues(
  axes: Float64Array[],
  axis: number,
  picked: Picked,
  unit: number,
  alignment?: Pick<Alignment, 'rotation' | 'translation'>,
): Float32Array {
  if (!alignment) return combine(axis < axes.length ? [[axes[axis], 1]] : [], 0, picked, unit);
  const terms = axes.map((values, from): [Float64Array, number] => [
    values,
    alignment.rotation[from][axis] ?? 0,
  ]);
  return combine(terms, alignment.translation[axis] ?? 0, picked, unit);
}

/** Two bytes a coordinate are finer than any screen, and half the traffic. */
export function toFrame(axes: Float64Array[], revision: number): Answer<'frame'> {
  const coarse = axes.map((values) => {
    let [min, max] = [Infinity, -Infinity];
    for (let row = 0; row < values.length; row++) {
      if (values[row] < min) min = values[row];
      if (values[row] > max) max = values[row];
    }
    const levels = new Uint16Array(values.length);
    const span = max - min || 1;
    // NaN is stored as 0.
    for (let row = 0; row < values.length; row++)
      levels[row] = 1.5 + FRAME_STEPS * ((values[row] - min) / span);
    return { levels, min, max };
  });
  return { revision, axes: coarse };
}

const LARGEST_PAGE = 2 ** 21;
/** A running result is aligned again as it doubles, until the alignment rests on this many rows. */
const ALIGNMENT_ROWS = 2000;

/** The rotation that lays these axes of a finished map on the same ones of the reference. */
export type Turn = (axes: number[]) => Matrix;

/** A result's coordinates as the panel may fetch them: in the order of placing, and at the end by row. */
export class LivePoints {
  revision = 0;
  placed = 0;
  axes: Float64Array[] = [];
  turn?: Turn;
  /** The row of each point. Absent when point and row are the same. */
  private order?: Uint32Array;
  private unit?: number;
  /** The panel may still ask for an axis that finishing dropped. */
  private mostAxes = 0;
  private reference?: Float64Array[];
  private alignment?: Alignment;
  private alignedRows = 0;
  private rewriting?: { ended: Promise<void>; end(): void };

  get dims(): number {
    return this.axes.length;
  }

  /** With a `reference`, points can also be fetched in its frame. */
  start(axes: Float64Array[], reference?: Float64Array[]): void {
    this.axes = axes;
    this.mostAxes = axes.length;
    this.order = new Uint32Array(axes[0]?.length ?? 0);
    this.reference = reference;
  }

  add(rows: PlacedRows): void {
    const order = this.order!;
    const before = this.placed;
    if ('count' in rows) for (let i = 0; i < rows.count; i++) order[before + i] = rows.start + i;
    else order.set(rows, before);
    this.placed += 'count' in rows ? rows.count : rows.length;
    if (this.unit === undefined && this.dims > 0) {
      this.unit = unitOf(this.axes[0], order.subarray(before, this.placed));
      if (before > 0 && this.unit !== undefined) this.revision++;
    }
    if (this.reference && this.alignedRows < ALIGNMENT_ROWS && this.placed > 2 * this.alignedRows) {
      this.alignedRows = Math.min(this.placed, ALIGNMENT_ROWS);
      const stride = this.placed / this.alignedRows;
      const spread = Uint32Array.from({ length: this.alignedRows }, (_, i) => order[Math.floor(i * stride)]);
      this.alignment = align(this.axes, this.reference, spread);
      if (before > 0) this.revision++;
    }
  }

  /** Pages wait from now until `replace`, because the axes are being rewritten. */
  hold(): void {
    let end!: () => void;
    const ended = new Promise<void>((resolve) => (end = resolve));
    this.rewriting ??= { ended, end };
  }

  /** Puts whole coordinates in place of all that was sent. `rows` lists the placed rows, unless all are. */
  replace(axes: Float64Array[], rows?: Uint32Array, turn?: Turn): void {
    this.axes = axes;
    this.order = rows;
    this.turn = turn;
    this.alignment = this.reference = undefined;
    this.placed = (rows ?? axes[0])?.length ?? 0;
    this.mostAxes = Math.max(this.mostAxes, axes.length);
    this.unit = axes.length > 0 ? unitOf(axes[0], rows) : undefined;
    this.revision++;
    this.rewriting?.end();
    this.rewriting = undefined;
  }

  checkAxes(axes: number[], count = this.mostAxes): void {
    const absent = axes.find((axis) => axis >= count);
    if (absent !== undefined) throw new UsageError(`There is no axis ${absent + 1}: the map has ${count}.`);
  }

  /** Finished maps are turned within the axes in view, so that what they lack there can be seen. */
  private alignmentFor(axes: number[]): Pick<Alignment, 'rotation' | 'translation'> | undefined {
    if (!this.turn) return this.alignment;
    const turn = this.turn(axes);
    const rotation = matrixOf(this.dims, this.mostAxes, (from, to) =>
      axes.includes(from) && axes.includes(to) ? entry(turn, axes.indexOf(from), axes.indexOf(to)) : 0,
    );
    return { rotation: toLists(rotation), translation: [] };
  }

  async page({ axes, from, limit, aligned }: Omit<Asked<'points'>, 'result'>): Promise<PointPage> {
    while (this.rewriting) await this.rewriting.ended;
    const alignment = aligned ? this.alignmentFor(axes) : undefined;
    if (this.placed > 0)
      this.checkAxes(axes, Math.max(this.mostAxes, this.alignment?.translation.length ?? 0));
    const count = Math.max(0, Math.min(limit, LARGEST_PAGE, this.placed - from));
    const rows = this.order && new Uint32Array(this.order.subarray(from, from + count));
    const unit = this.unit ?? 1;
    const values = axes.map((axis) =>
      axisValues(this.axes, axis, rows ?? { start: from, count }, unit, alignment),
    );
    return { revision: this.revision, from, count, ...(rows && { rows }), axes: values, unit };
  }
}
