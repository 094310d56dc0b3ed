// A layout has no formula, so a new row goes where its nearest embedded rows went.
import { inFours, type Vectors } from '../../linalg/nearest';
import { findAmongVectors, findForOutsiders } from '../graph/outsiders';
import type { Executor, RowSource } from '../passes/executor';
import { allRows } from '../passes/random';
import type { Embedding } from '../result/embedding';
import type { Projection } from '../result/model/model';
import { openSpace } from '../space/open-space';
import type { Found } from '../space/smallest';
import { tableRows } from './motion';

const NEIGHBORS = 10;
const ROUNDS = 10;

/** For every added row, `count` rows of the embedding and their weights. A skipped row has weights of 0. */
export interface Moorings {
  count: number;
  rows: Uint32Array;
  weights: Float32Array;
}

function vectorsOf(axes: Float64Array[], rows: Uint32Array, unit: number): Vectors {
  const dims = inFours(axes.length);
  const values = new Float32Array(rows.length * dims);
  axes.forEach((axis, a) => rows.forEach((row, i) => (values[i * dims + a] = axis[row] / unit)));
  return { dims, values };
}

/** These serve every layout of the embedding. `executor` is the embedding's, and `source` has the added rows. */
export async function moor(
  executor: Executor,
  { space, axes, summary }: Pick<Embedding, 'space' | 'axes' | 'summary'>,
  source: RowSource,
  { spec, axes: projected }: Pick<Projection, 'spec' | 'axes'>,
): Promise<Moorings> {
  const count = Math.min(NEIGHBORS, space.size);
  const moorings = {
    count,
    rows: new Uint32Array(source.rows * count),
    weights: new Float32Array(source.rows * count),
  };
  const [members, kept] = [tableRows(space.spec), tableRows(spec)];
  const positions = allRows(spec.size).filter((position) => !Number.isNaN(projected[0][kept[position]]));
  const added = positions.map((position) => kept[position]);
  const onFound = (index: number, { ids, scores }: Found): void =>
    ids.forEach((position, rank) => {
      moorings.rows[added[index] * count + rank] = members[position];
      // The copy of an embedded row lands on that row.
      moorings.weights[added[index] * count + rank] =
        (scores[rank] > 0 ? scores[0] / scores[rank] : 1) / (rank + 1);
    });
  if (space.spec.kind === 'distances') {
    // Such a row holds its distances to the sample only, so the MDS axes stand in for the rest.
    const unit = members.reduce((most, row) => Math.max(most, Math.abs(axes[0][row])), 0) || 1;
    findAmongVectors(vectorsOf(axes, members, unit), vectorsOf(projected, added, unit), { count, onFound });
  } else {
    const others = openSpace(source, spec);
    const { seed } = summary.options;
    await findForOutsiders(executor, space, { others, positions, count, seed, onFound });
  }
  return moorings;
}

/** Near the weighted median of its neighbors. Their mean would fall between the clusters of a row on a border. */
export function placeAdded(
  { count, rows: all, ...moorings }: Moorings,
  layout: Float64Array[],
): Float64Array[] {
  // A given map may lack some of the neighbors. They weigh nothing, and a row that it has stands in for them.
  const anyPlaced = layout[0].findIndex((value) => !Number.isNaN(value));
  const rows = all.map((row) => (Number.isNaN(layout[0][row]) ? anyPlaced : row));
  const weights = moorings.weights.map((weight, at) => (rows[at] === all[at] ? weight : 0));
  const placed = layout.map(() => new Float64Array(rows.length / count).fill(NaN));
  const pulls = new Float64Array(count);
  const gaps = new Float64Array(count);
  for (let row = 0, first = 0; first < rows.length; row++, first += count) {
    gaps.fill(1);
    for (let round = 0; round < ROUNDS; round++) {
      let [total, mean] = [0, 0];
      for (let j = 0; j < count; j++) mean += (gaps[j] * weights[first + j]) / count;
      if (mean === 0) break;
      for (let j = 0; j < count; j++) total += pulls[j] = weights[first + j] / (gaps[j] / mean + 0.5);
      gaps.fill(0);
      layout.forEach((axis, a) => {
        let place = 0;
        for (let j = 0; j < count; j++) place += (pulls[j] / total) * axis[rows[first + j]];
        for (let j = 0; j < count; j++) gaps[j] = Math.hypot(gaps[j], axis[rows[first + j]] - place);
        placed[a][row] = place;
      });
    }
  }
  return placed;
}
