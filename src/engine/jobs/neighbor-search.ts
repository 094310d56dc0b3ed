// Where layouts, groups and checks seek neighbors: among a run's rows, or on the first MDS axes, which leave out
// much of the noise in wide rows.
import type { RowGraphRequest, Searched, StandIn } from '../../mds/graph/row-graph';
import { tilesOf } from '../../mds/passes/chunks';
import { sharedDoubles } from '../../mds/passes/shared-arrays';
import { rowAt } from '../../mds/space/members';
import { openSpace } from '../../mds/space/open-space';
import { rawSpec, type SpaceSpec } from '../../mds/space/space';
import type { Block, StoredRows } from '../../table/store/blocks';
import type { Compute } from '../compute/compute';
import { stepReporter } from '../time-left';
import type { Control } from './control';
import type { Run } from './run';

export interface FollowUpRequest extends Control {
  compute: Compute;
}

const BLOCK_ROWS = 2 ** 14;
const BEST_METHOD = { method: undefined, size: undefined, links: undefined, selection: undefined };

/** A row for each position of the space, in its unit. */
function storeAxes(axes: Float64Array[], spec: SpaceSpec): StoredRows {
  const columns = axes.length;
  const blocks = [...tilesOf(spec.size, BLOCK_ROWS)].map(({ start, count }): Block => {
    const at = sharedDoubles(count * columns);
    axes.forEach((axis, a) => {
      for (let i = 0; i < count; i++) at[i * columns + a] = axis[rowAt(spec, start + i)] / spec.unit;
    });
    return { firstRow: start, rows: count, type: 'float64', at };
  });
  return { rows: spec.size, columns, blocks };
}

/** The map's own axes serve if they are exact and enough. Otherwise the closest to exact are computed for this. */
function standInFor(
  { embedding, featureSet, planned, subset }: Run,
  { compute, signal, onProgress }: FollowUpRequest,
): StandIn | undefined {
  const dims = planned.neighborAxes;
  if (!dims) return undefined;
  const { space, summary } = embedding;
  async function open(): Promise<Searched> {
    let { axes } = embedding;
    if (!summary.approximation?.exact || axes.length < dims!) {
      const options = { ...planned, dims, ...BEST_METHOD };
      const report = stepReporter(onProgress, space.size);
      const listener = {
        onProgress: (_: string, done: number) => report('Finding axes for neighbors', done),
      };
      const control = { rows: subset, listener, signal, isPreview: true };
      ({ axes } = await compute.embed(featureSet.features, options, control));
    }
    const stored = storeAxes(axes.slice(0, dims), space.spec);
    const executor = compute.executorFor({ stored }, space.size, signal);
    return { executor, space: openSpace(executor.source, rawSpec({ size: space.size })) };
  }
  return { axes: dims, open };
}

export function searchOf(run: Run, request: FollowUpRequest): Searched & RowGraphRequest {
  const { space, summary } = run.embedding;
  return {
    executor: request.compute.executorFor(run.featureSet.features, space.size, request.signal),
    space,
    seed: summary.options.seed,
    standIn: standInFor(run, request),
    onProgress: stepReporter(request.onProgress, space.size),
  };
}
