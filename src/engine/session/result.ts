import { CHECK_KINDS, type CheckKind } from '../../contract/checks';
import { UsageError } from '../../contract/errors';
import type { LayoutSettings } from '../../contract/follow-ups';
import type { MethodName } from '../../contract/options';
import type {
  CheckState,
  Failure,
  GroupsState,
  LayoutState,
  ResultState,
  TestState,
} from '../../contract/protocol';
import type { Answer } from '../../contract/queries';
import type { Quality, Spectrum } from '../../contract/summary';
import type { Moorings } from '../../mds/layout/added-rows';
import type { LayoutStage } from '../../mds/layout/stage';
import type { AddedColumn } from '../../table/table';
import type { ExtraColumn } from '../../table/types';
import type { CheckRun } from '../jobs/checks';
import type { GroupsRun } from '../jobs/groups';
import { layOut, type LayoutRequest, type LayoutRun } from '../jobs/layout';
import type { SavedEmbedding, SavedLayout } from '../jobs/open';
import type { Run, RunRequest } from '../jobs/run';
import type { ProjectedFile } from '../model/project-file';
import { LivePoints, toFrame, type Turn } from './live-points';

/** A layout in the panel: a child of a result, from its first step to where it ends or is stopped. */
export class LayoutResult {
  readonly points = new LivePoints();
  status: LayoutState['status'] = 'running';
  failure?: Failure;
  /** Set when it is done, unless it was read from a file. */
  outcome?: LayoutRun;
  private saved?: SavedLayout;
  private stage?: LayoutStage;
  private steps = 0;
  private readonly stopped = new AbortController();
  private readonly abandoned = new AbortController();

  constructor(
    readonly id: number,
    readonly settings: Partial<LayoutSettings> & { dims: number },
    private readonly placed: number,
  ) {}

  async compute(
    run: Run,
    settings: LayoutSettings,
    request: Pick<LayoutRequest, 'compute' | 'onProgress'>,
    changed: (urgent: boolean) => void,
  ): Promise<void> {
    try {
      this.outcome = await layOut(run, settings, {
        ...request,
        signal: this.abandoned.signal,
        stop: this.stopped.signal,
        onStart: (stage) => (this.stage = stage),
        onStep: () => changed(++this.steps === 1),
      });
    } finally {
      this.stage = undefined;
    }
    this.status = 'done';
    this.points.replace(this.outcome.axes, this.outcome.rows);
    changed(true);
  }

  open(saved: SavedLayout): void {
    this.saved = saved;
    this.status = 'done';
    this.points.replace(saved.axes, saved.rows);
  }

  /** Keeps the picture so far. Before the first step there is none, and the layout is cancelled. */
  stop(): void {
    if (this.status !== 'running') return;
    if (this.steps > 0) return this.stopped.abort();
    this.status = 'cancelled';
    this.abandoned.abort();
  }

  fail(failure: Failure): void {
    if (this.status === 'running') [this.status, this.failure] = ['failed', failure];
  }

  discard(): void {
    this.abandoned.abort();
  }

  /** The finished axes, which `what` needs. */
  axesFor(what: string): Float64Array[] {
    if (this.status === 'done') return this.points.axes;
    throw new UsageError(
      `${what} needs a finished layout, but this one ${this.failure ? 'failed' : 'is not ready'}.`,
    );
  }

  /** Made when it is asked for, so a panel that is slow or hidden costs nothing. */
  frame(): Answer<'frame'> {
    return toFrame(this.stage?.snapshot() ?? this.axesFor('A picture'), this.steps);
  }

  state(): LayoutState {
    const { id, settings, status, failure, outcome, saved, steps, points } = this;
    const isDone = status === 'done';
    return {
      id,
      ...settings,
      status,
      revision: isDone ? points.revision : steps,
      placed: isDone ? points.placed : status === 'running' && steps > 0 ? this.placed : 0,
      summary: outcome?.summary ?? saved?.report,
      warnings: outcome?.warnings ?? [],
      seconds: outcome?.seconds,
      failure,
    };
  }
}

export interface Overlay extends ProjectedFile {
  id: number;
  path: string;
  moorings?: Promise<Moorings>;
}

export interface ShownGroups {
  id: number;
  detail?: number;
  /** Its labels say what sets each group apart. */
  column: AddedColumn;
  /** Absent if they were read from a file. */
  run?: GroupsRun;
}

/** Any two columns make a layout, so without a limit they would pile up. */
const MOST_LAYOUTS = 10;

let lastId = 0;
export const nextId = (): number => ++lastId;

/**
 * One map in the panel. It waits, is filled with points by `follow`, and ends in `finish`, `fail` or `cancel`; a
 * saved one starts finished, by `open`. Layouts, groups, checks, a test and added files then hang on it until `discard`.
 */
export class Result {
  readonly id = nextId();
  readonly points = new LivePoints();
  readonly overlays: Overlay[] = [];
  private layouts: LayoutResult[] = [];
  private readonly discarded = new AbortController();
  readonly signal = this.discarded.signal;
  status: ResultState['status'] = 'waiting';
  spectrum?: Spectrum;
  quality?: Quality;
  failure?: Failure;
  run?: Run;
  saved?: SavedEmbedding;
  /** `added` are the columns in it that come from the user's work. */
  test?: { state: TestState; stop: AbortController; added: ExtraColumn[] };
  groups?: ShownGroups;
  /** A search for groups that runs, or has failed. */
  search?: { state: GroupsState; stop: AbortController };
  readonly checks = new Map<CheckKind, { state: CheckState; stop: AbortController; run?: CheckRun }>();

  constructor(
    private readonly method: MethodName | undefined,
    readonly lineage: { provisional?: boolean; parent?: Result } = {},
  ) {}

  /** Marks the result as running. The listener fills it, and calls `changed` as it does. */
  follow(changed: (firstPoints: boolean) => void, reference?: Float64Array[]): RunRequest['listener'] {
    this.status = 'running';
    const { points } = this;
    return {
      onStart: (axes) => points.start(axes, reference),
      onSpectrum: (spectrum) => {
        this.spectrum = spectrum;
        changed(false);
      },
      onPlaced: (rows) => {
        if (this.signal.aborted) return;
        const first = points.placed === 0;
        points.add(rows);
        changed(first);
      },
      onFinishing: () => {
        if (!this.signal.aborted) points.hold();
      },
    };
  }

  finish(run: Run, turn?: Turn): void {
    const { axes, rows, summary } = run.embedding;
    this.run = run;
    this.status = 'done';
    const { eigenvalues, spread, explained } = summary;
    this.spectrum = { eigenvalues, spread, explained };
    this.points.replace(axes, rows, turn);
  }

  open(saved: SavedEmbedding): void {
    this.saved = saved;
    this.status = 'done';
    this.spectrum = saved.spectrum;
    this.quality = saved.report?.quality ?? undefined;
    this.points.replace(saved.axes, saved.rows);
    if (saved.layout) this.openLayout(saved.layout);
  }

  /** Adds a layout that is finished already. */
  openLayout(saved: SavedLayout): void {
    const { kind, frame, name, from } = saved.report ?? {};
    const settings = { kind, frame, name, from, dims: saved.axes.length };
    const layout = new LayoutResult(nextId(), settings, this.points.placed);
    layout.open(saved);
    this.addLayout(layout);
  }

  get finishedChecks(): CheckRun[] {
    return CHECK_KINDS.flatMap((kind) => this.checks.get(kind)?.run ?? []);
  }

  layout(id: number): LayoutResult | undefined {
    return this.layouts.find((layout) => layout.id === id);
  }

  /** Finished layouts of other kinds stay, so that going back to them is instant. */
  addLayout(added: LayoutResult): void {
    const keyOf = ({ settings: { kind, dims, from } }: LayoutResult): string =>
      JSON.stringify([kind, dims, from]);
    const stays = (layout: LayoutResult): boolean =>
      layout.status === 'done' && keyOf(layout) !== keyOf(added);
    const kept = this.layouts.filter(stays).slice(1 - MOST_LAYOUTS);
    for (const layout of this.layouts) if (!kept.includes(layout)) layout.discard();
    this.layouts = [...kept, added];
  }

  /** The points of this result, or of its layout if `id` names one. */
  pointsOf(id: number): LivePoints {
    return (this.layout(id) ?? this).points;
  }

  fail(failure: Failure): void {
    this.status = 'failed';
    this.failure = failure;
    this.run = this.spectrum = undefined;
    this.points.replace([]);
  }

  cancel(): void {
    this.status = 'cancelled';
    this.spectrum = undefined;
    this.points.replace([]);
  }

  /** The finished run, which `what` needs. */
  runFor(what: string): Run {
    if (this.run) return this.run;
    if (this.saved) {
      throw new UsageError(
        `${what} needs the original data, which a saved embedding does not hold. Run big MDS on its source.`,
      );
    }
    throw new UsageError(
      `${what} needs a finished result, but this one ${this.failure ? 'failed' : 'is not ready'}.`,
    );
  }

  overlay(id: number): Overlay {
    const overlay = this.overlays.find((candidate) => candidate.id === id);
    if (!overlay) throw new UsageError(`This map has no added file ${id}.`);
    return overlay;
  }

  /** Stops the work on it, and lets pages that were waiting go. */
  async discard(): Promise<void> {
    this.discarded.abort();
    for (const layout of this.layouts) layout.discard();
    this.points.replace([]);
    await Promise.allSettled(this.overlays.splice(0).map((overlay) => overlay.close()));
  }

  state(): ResultState {
    const { id, status, spectrum, quality, failure, points, run, saved, groups } = this;
    const seconds = run?.seconds ?? saved?.report?.seconds;
    return {
      id,
      method: run?.embedding.summary.options.method ?? this.method,
      status,
      provisional: this.lineage.provisional ?? false,
      parent: this.lineage.parent?.id,
      revision: points.revision,
      placed: points.placed,
      dims: points.dims,
      spectrum,
      summary: run?.embedding.summary ?? saved?.summary,
      quality,
      seconds: seconds && { read: seconds.read, compute: seconds.compute },
      overlays: this.overlays.map(({ id, path, table, projection, warnings }) => {
        return { id, path, rows: table.rows, far: projection.farRows, warnings };
      }),
      layouts: this.layouts.map((layout) => layout.state()),
      test: this.test?.state,
      checks: Array.from(this.checks.values(), ({ state }) => state),
      groups:
        this.search?.state ??
        (groups && { status: 'done', detail: groups.detail, count: groups.column.labels.length }),
      failure,
    };
  }
}
