// How well a picture of a few axes shows the rows, judged against all rows and not among a sample.
import { copyOf, scratchMatrix, type Matrix } from '../../linalg/matrix';
import { pairwise } from '../../linalg/products';
import { withScratch } from '../../linalg/scratch';
import { chunkAt, chunksOf, tilesOf, type Chunks } from '../passes/chunks';
import type { Executor, Task } from '../passes/executor';
import { createRandom, drawRows, STREAMS } from '../passes/random';
import { pointsAt } from '../space/axes';
import { rowAt } from '../space/members';
import { openSpace } from '../space/open-space';
import type { Found } from '../space/smallest';
import { forEachTile, type Space, type SpaceSpec } from '../space/space';
import { NearestKeeper, neighborsTask, searchAll, searchFor, type Search } from './neighbors';
import { measureQuality, NEIGHBORS, TIE, type MeasuredQuality } from './quality';

/** Each judged row costs a search of all rows, so large tables have fewer. */
const JUDGED = { most: 1000, fewest: 30, work: 1e10, values: 2 ** 22 };
/** A row's error is measured against this many others. */
const WITNESSES = 64;

const squaredGaps = (a: Matrix, b: Matrix): Matrix =>
  pairwise('sumSquaredGaps', a, b, scratchMatrix(a.rows, b.rows));

export const mapNeighborsTask: Task<Search & { axes: Float64Array[] }, Found[]> = {
  name: 'mapNeighbors',
  run: (_source, search, index) =>
    withScratch(() => {
      const { spec, axes } = search;
      const targets = pointsAt(spec, axes, search.targets);
      const keeper = new NearestKeeper(search);
      for (const tile of tilesOf(chunkAt(search.chunks, index), 256)) {
        withScratch(() => keeper.offer(squaredGaps(pointsAt(spec, axes, tile), targets), tile.start));
      }
      return keeper.found();
    }),
};

interface ErrorContext {
  spec: SpaceSpec;
  chunks: Chunks;
  axes: Float64Array[];
  witnesses: { rows: Matrix; points: Matrix };
}

export const rowErrorsTask: Task<ErrorContext, Float32Array> = {
  name: 'rowErrors',
  run(source, { spec, chunks, axes, witnesses }, index) {
    const space = openSpace(source, spec);
    const chunk = chunkAt(chunks, index);
    const errors = new Float32Array(chunk.count);
    forEachTile(space, chunk, (block, tile) => {
      const original = space.squaredDistances(block, witnesses.rows);
      const shown = squaredGaps(pointsAt(spec, axes, tile), witnesses.points).data;
      for (let i = 0, at = 0; i < tile.count; i++) {
        let [gaps, sizes] = [0, 0];
        for (let j = 0; j < original.columns; j++, at++) {
          gaps += (Math.sqrt(original.data[at]) - Math.sqrt(shown[at])) ** 2;
          sizes += original.data[at];
        }
        errors[tile.start - chunk.start + i] = sizes > 0 ? Math.sqrt(gaps / sizes) : 0;
      }
    });
    return errors;
  },
};

/** Judges any coordinates of a space's rows. They are one shared array per axis, by the table's rows. */
export class ViewJudge {
  private original?: Promise<{ search: Search; nearest: Found[] }>;

  constructor(
    private readonly executor: Executor,
    private readonly space: Space,
    private readonly seed: number,
  ) {}

  /** As `measureQuality`, but the neighbors are those among all rows, of `sampledRows` rows. */
  async quality(axes: Float64Array[]): Promise<MeasuredQuality> {
    const { executor, space } = this;
    const { search, nearest } = await (this.original ??= this.findOriginalNeighbors());
    const onMap = await searchAll(executor, mapNeighborsTask, { ...search, axes });
    // A neighbor on the map counts if it was no farther than the last of the original neighbors.
    const kept = onMap.map(({ ids }, i) =>
      withScratch(() => {
        const { data } = space.squaredDistances(
          space.load(search.targets.subarray(i, i + 1)),
          space.load(Uint32Array.from(ids)),
        );
        return data.filter((square) => square <= nearest[i].scores.at(-1)! * (1 + TIE)).length;
      }),
    );
    const asked = search.count * kept.length;
    const measured = measureQuality(space, axes, this.seed);
    const neighborhoodPreservation = space.size > 1 ? kept.reduce((sum, count) => sum + count) / asked : 1;
    return {
      ...measured,
      quality: {
        ...measured.quality,
        neighborhoodPreservation,
        neighbors: search.count,
        sampledRows: kept.length,
      },
    };
  }

  /** By the table's rows: the stress of each row's distances to some random rows. NaN where there is no point. */
  async rowErrors(axes: Float64Array[]): Promise<Float32Array> {
    const { spec, size, width } = this.space;
    const positions = drawRows(createRandom(this.seed, STREAMS.quality), size, WITNESSES);
    const witnesses = withScratch(() => ({
      rows: copyOf(this.space.load(positions)),
      points: copyOf(pointsAt(spec, axes, positions)),
    }));
    const chunks = chunksOf(size, width, 32);
    const errors = new Float32Array(axes[0].length).fill(NaN);
    await this.executor.run({
      task: rowErrorsTask,
      context: { spec, chunks, axes, witnesses },
      count: chunks.count,
      onResult(part, index) {
        const { start } = chunkAt(chunks, index);
        part.forEach((error, i) => (errors[rowAt(spec, start + i)] = error));
      },
    });
    return errors;
  }

  private async findOriginalNeighbors(): Promise<{ search: Search; nearest: Found[] }> {
    const { size, width } = this.space;
    const affordable = Math.min(JUDGED.work / size / (width + 20), JUDGED.values / width);
    const count = Math.floor(Math.min(JUDGED.most, Math.max(JUDGED.fewest, affordable)));
    const targets = drawRows(createRandom(this.seed, STREAMS.quality), size, count);
    const search = searchFor(
      this.space,
      targets,
      Math.max(1, Math.min(NEIGHBORS, Math.ceil((size - 1) / 2))),
    );
    return { search, nearest: await searchAll(this.executor, neighborsTask, search) };
  }
}
