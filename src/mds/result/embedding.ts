import type { EmbeddingSummary } from '../../contract/summary';
import { nearestRows, type Neighbors } from '../graph/exact';
import { chunkAt } from '../passes/chunks';
import { listAt } from '../passes/executor';
import type { Prepared } from '../prepare/prepare';
import { rowAt, rowsAt } from '../space/members';
import type { Space } from '../space/space';
import { loadings } from './loadings';
import { fitModel } from './model/fit-model';
import type { Model } from './model/model';
import type { Coordinates, Provenance } from './provenance';
import { measureQuality, ViewJudge, type MeasuredQuality } from './quality';

/**
 * Finished coordinates, which can still be asked about the rows they came from. `embed` makes one, and it never
 * changes. It holds its executor and its space, so its table must stay open for as long as it is asked. What is
 * kept by the space, such as the neighbor graph, is freed with it.
 */
export class Embedding implements Coordinates {
  /** The placed rows, ascending. Absent when that is every row. */
  readonly rows: Uint32Array | undefined;
  /** The sample, landmarks, pivots or connecting rows. */
  readonly sample: Uint32Array;
  readonly views: ViewJudge;
  readonly space: Space;
  /** What a test of groups needs. */
  readonly prepared: Prepared;

  constructor(
    readonly summary: EmbeddingSummary,
    readonly axes: Float64Array[],
    private readonly provenance: Provenance,
  ) {
    this.prepared = provenance.prepared;
    this.space = provenance.prepared.space;
    this.rows = this.space.spec.rows;
    this.views = new ViewJudge(provenance.executor, this.space, summary.options.seed);
    this.sample = rowsAt(this.space.spec, provenance.raw.sample);
  }

  /** For each row of the table its partition from 0, or -1. */
  partitionOfRows(): Int32Array {
    const { partitions, sample } = this.provenance.raw;
    const labels = new Int32Array(this.axes[0].length).fill(-1);
    const label = (position: number, partition: number): void => {
      labels[rowAt(this, position)] = partition;
    };
    // Connecting rows join every partition, and have the first one's coordinates.
    for (const position of sample) label(position, 0);
    for (let partition = 0; partition < this.summary.partitions; partition++) {
      if (typeof partitions === 'number') {
        const { start, count } = chunkAt({ rows: this.summary.placedRows, count: partitions }, partition);
        for (let i = 0; i < count; i++) label(start + i, partition);
      } else for (const position of listAt(partitions, partition)) label(position, partition);
    }
    return labels;
  }

  async quality(): Promise<MeasuredQuality> {
    return measureQuality(this.space, this.axes, this.summary.options.seed);
  }

  neighbors(row: number, count: number): Promise<Neighbors> {
    return nearestRows(this.provenance.executor, this.space, row, count);
  }

  /** For each feature, its correlation with each axis. */
  loadings(): Promise<number[][]> {
    return loadings(this.provenance, this);
  }

  async model(): Promise<Model> {
    return fitModel(this.provenance, this);
  }
}
