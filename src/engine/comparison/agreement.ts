import type { MethodName } from '../../contract/options';
import { matrixOf, type Matrix } from '../../linalg/matrix';
import { misfit, nearestOrthogonal } from '../../linalg/procrustes';
import { columnProducts } from '../../linalg/products';
import { createRandom, drawRows, STREAMS } from '../../mds/passes/random';
import { align, type Alignment } from '../../mds/result/alignment';
import type { Embedding } from '../../mds/result/embedding';
import { drawProbes, weighted, type Probes } from '../../mds/space/probes';

const MOST_ROWS = 50_000;
const FEWEST_ROWS = 2_000;
/** Procrustes costs rows times axes squared, for every pair of methods. */
const WORK_LIMIT = 5e6;

function drawPlacedRows({ axes, rows, summary }: Embedding): Uint32Array {
  const wanted = Math.min(MOST_ROWS, Math.max(FEWEST_ROWS, Math.floor(WORK_LIMIT / axes.length ** 2)));
  const count = Math.min(wanted, summary.placedRows);
  const drawn = drawRows(createRandom(summary.options.seed, STREAMS.quality), summary.placedRows, count);
  return rows ? drawn.map((index) => rows[index]) : drawn;
}

/** The rows that misfits are measured on favor those far out on the reference, which a uniform sample misses. */
const PROBES = 10_000;

function drawFarRows({ axes, rows, summary }: Embedding): Probes {
  const eccentricity = new Float64Array(summary.placedRows);
  const unit = Math.sqrt(summary.variances[0]) || 1;
  for (const axis of axes)
    for (let i = 0; i < eccentricity.length; i++) eccentricity[i] += (axis[rows ? rows[i] : i] / unit) ** 2;
  const probes = drawProbes(eccentricity, PROBES, createRandom(summary.options.seed, STREAMS.probes));
  return rows ? { ...probes, positions: probes.positions.map((index) => rows[index]) } : probes;
}

const valuesAt = ({ axes }: Embedding, rows: Uint32Array): Float64Array[] =>
  axes.map((axis) => Float64Array.from(rows, (row) => axis[row]));

/** Compares embeddings of one table on a common sample of rows, so that none has to be kept whole. */
export class Agreement {
  private rows?: Uint32Array;
  private readonly samples = new Map<MethodName, Float64Array[]>();
  private probes?: Probes & { unit: number };
  private readonly probed = new Map<MethodName, Float64Array[]>();
  private readonly alignments = new Map<string, Alignment>();

  /** The reference comes first. */
  add(method: MethodName, embedding: Embedding): void {
    this.rows ??= drawPlacedRows(embedding);
    this.probes ??= { ...drawFarRows(embedding), unit: Math.sqrt(embedding.summary.variances[0]) || 1 };
    this.samples.set(method, valuesAt(embedding, this.rows));
    this.probed.set(method, valuesAt(embedding, this.probes.positions));
  }

  /** How one map lies on another when only these axes are seen. Undefined until both have been added. */
  overlay(
    from: MethodName,
    to: MethodName,
    axes: number[],
  ): { misfit: number; rotation: Matrix } | undefined {
    if (!this.probed.has(from) || !this.probed.has(to)) return undefined;
    const { weights, unit } = this.probes!;
    const [source, target] = [from, to].map((method) => {
      const values = this.probed.get(method)!;
      return weighted(
        matrixOf(weights.length, axes.length, (i, j) => (values[axes[j]]?.[i] ?? 0) / unit),
        weights,
      );
    });
    return {
      misfit: from === to ? 0 : misfit(source, target),
      rotation: nearestOrthogonal(columnProducts(source, target)),
    };
  }

  private alignment(from: MethodName, to: MethodName): Alignment | undefined {
    const [source, target] = [this.samples.get(from), this.samples.get(to)];
    if (!source || !target) return undefined;
    const key = `${from} ${to}`;
    if (!this.alignments.has(key)) this.alignments.set(key, align(source, target));
    return this.alignments.get(key);
  }

  correlation(from: MethodName, to: MethodName): number | null {
    if (from === to) return this.samples.has(from) ? 1 : null;
    const correlation = this.alignment(from, to)?.correlation ?? NaN;
    return Number.isFinite(correlation) ? correlation : null;
  }

  /** The measure runs along the target's axes, so both directions are averaged. */
  between(first: MethodName, second: MethodName): number | null {
    const [there, back] = [this.correlation(first, second), this.correlation(second, first)];
    return there === null || back === null ? null : (there + back) / 2;
  }
}
