import { layoutColumn, layoutSettings, type GivenMap, type LayoutSettings } from '../../contract/follow-ups';
import type { Options } from '../../contract/options';
import type { LayoutReport } from '../../contract/report';
import { marksOf } from '../../contract/row-sets';
import { givenLayout } from '../../mds/layout/given';
import {
  runStage,
  startLayout,
  type Layout,
  type LayoutStage,
  type StageControl,
} from '../../mds/layout/stage';
import { axisNames, chooseMap } from '../../table/kinds/maps';
import type { ExtraColumn } from '../../table/types';
import type { Compute } from '../compute/compute';
import { secondsSince } from './control';
import { searchOf, type FollowUpRequest } from './neighbor-search';
import type { Run } from './run';

export interface LayoutRun extends Layout {
  seconds: number;
}

export interface LayoutRequest extends FollowUpRequest, StageControl {
  /** Called when the rows are about to move. */
  onStart?(stage: LayoutStage): void;
}

/** The layout that the options ask for. Where a file's map is all that it has, `auto` asks for that. */
export function wantedLayout(
  { table, featureSet: { summary } }: Pick<Run, 'table' | 'featureSet'>,
  options: Partial<Options>,
): LayoutSettings | undefined {
  const { layoutFrom, layoutDims, auto } = options;
  const { layout = layoutFrom || (auto && summary.content === 'map') ? 'given' : 'none' } = options;
  if (layout !== 'given') return layoutSettings({ ...options, layout });
  return { kind: layout, ...chooseMap(table.scan, summary.maps ?? [], layoutFrom, layoutDims) };
}

async function takeGiven(run: Run, map: GivenMap, compute: Compute): Promise<Layout> {
  const { table, featureSet, embedding, subset } = run;
  const axes: Float64Array[] = [];
  for (const name of axisNames(map)) axes.push(await table.numbers(name));
  if (subset) marksOf(subset, table.rows).forEach((isIn, row) => isIn || (axes[0][row] = NaN));
  // It answers questions for as long as the embedding does, so no signal ends it.
  const executor = compute.executorFor(featureSet.features, embedding.space.size);
  try {
    const layout = givenLayout(executor, embedding, map, axes, subset?.length ?? table.rows);
    if (featureSet.summary.content === 'map') layout.summary.isAlone = true;
    return layout;
  } catch (error) {
    throw await table.explain(error, featureSet);
  }
}

export async function layOut(run: Run, settings: LayoutSettings, request: LayoutRequest): Promise<LayoutRun> {
  const { compute, signal, stop } = request;
  const start = performance.now();
  const { kind, name, from, dims } = settings;
  if (kind === 'given') {
    const given = await takeGiven(run, { name: name!, from: from!, dims }, compute);
    signal?.throwIfAborted();
    return { ...given, seconds: secondsSince(start) };
  }
  const { executor, ...search } = searchOf(run, request);
  search.onProgress?.('Preparing the layout', 0);
  const stage = await startLayout(executor, run.embedding, { ...settings, kind }, search);
  request.onStart?.(stage);
  const onStep = (done: number): void => {
    search.onProgress?.('Moving rows', done);
    request.onStep?.(done);
  };
  const layout = await runStage(stage, { stop, onStep });
  signal?.throwIfAborted();
  return { ...layout, seconds: secondsSince(start) };
}

export function layoutColumns(axes: Float64Array[] = []): ExtraColumn[] {
  return axes.map((values, axis) => ({ name: layoutColumn(axis), values }));
}

export async function layoutReport({ embedding }: Run, layout: Layout): Promise<LayoutReport> {
  const { summary, judged = { views: embedding.views, axes: layout.axes } } = layout;
  const { quality } = await judged.views.quality(judged.axes);
  const { distanceCorrelation, neighborhoodPreservation, neighbors, sampledRows } = quality;
  return { ...summary, distanceCorrelation, neighborhoodPreservation, neighbors, sampledRows };
}
