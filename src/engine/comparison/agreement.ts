import { createRandom, drawRows, STREAMS } from '../../mds/passes/random';
import type { Alignment } from '../../mds/result/alignment';
import { align } from '../../mds/result/alignment';
import type { Embedding } from '../../mds/result/embedding';
import type { MethodName } from '../../options';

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

/** Compares embeddings of one table on a common sample of rows, so that none has to be kept whole. */
export class Agreement {
  private rows?: Uint32Array;
  private readonly samples = new Map<MethodName, Float64Array[]>();
  private readonly alignments = new Map<string, Alignment>();

  add(method: MethodName, embedding: Embedding): void {
    const rows = (this.rows ??= drawPlacedRows(embedding));
    this.samples.set(
      method,
      embedding.axes.map((axis) => Float64Array.from(rows, (row) => axis[row])),
    );
  }

  /** Undefined until both have been added. */
  alignment(from: MethodName, to: MethodName): Alignment | undefined {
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
