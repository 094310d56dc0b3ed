import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { messageOf } from '../../contract/errors';
import type { Failure, Job, Naming, ResultState, RowsStamp, SessionState } from '../../contract/protocol';
import type { Answer, Query, QueryName } from '../../contract/queries';
import { EngineProcess, Refusal } from './engine-process';

const CANCELLED: Failure = { kind: 'fault', message: 'The run was cancelled.' };
const NOT_RUNNING: Failure = { kind: 'fault', message: 'The results are gone. Run it again first.' };

/**
 * One panel's job: the engine that runs it, if any, and the latest state. `start` forks an engine unless one is
 * alive. A cancel or a crash loses that engine and its results, but not the session, which can start another.
 * It ends with `close`, after its panel.
 */
export class Session extends EventEmitter<{
  state: [SessionState];
  log: [string];
  savedWhole: [Naming[], RowsStamp];
}> {
  /** Changes with every new engine. */
  id: string = randomUUID();
  state: SessionState;
  private engine?: EngineProcess;
  private namings: Naming[] = [];
  private closed = false;
  /** Engines that are still ending, and files that are still being saved. */
  private readonly unfinished = new Set<Promise<unknown>>();

  /** Until `start`, the job counts as cancelled, for the reason given. */
  constructor(
    private readonly script: string,
    job: Job,
    reason?: Failure,
  ) {
    super();
    this.state = { job, status: 'cancelled', tableRevision: 0, results: [], failure: reason };
  }

  /** A living engine takes the new job, so that it need not read the file again. */
  start(job: Job): void {
    if (this.closed) return;
    if (!this.engine) this.launch(job);
    this.engine?.start(job);
  }

  /** Runs the job again, with these of its options changed. */
  restart(changes: Partial<Job['options']>): void {
    const { job } = this.state;
    this.start({ ...job, options: { ...job.options, ...changes } });
  }

  setNamings(namings: Naming[]): void {
    this.namings = namings;
    this.engine?.send({ type: 'namings', namings });
  }

  get isBusy(): boolean {
    return this.state.status === 'working' || this.stoppers().length > 0;
  }

  /** What would stop the layouts, the searches for groups and the checks that are running. */
  private stoppers(): Query<'stopLayout' | 'dropGroups' | 'dropCheck'>[] {
    return this.state.results.flatMap(({ id, layouts, groups, checks = [] }) => [
      ...layouts
        .filter(({ status }) => status === 'running')
        .map((layout) => ({ name: 'stopLayout' as const, ask: { result: layout.id } })),
      ...(groups?.status === 'running' ? [{ name: 'dropGroups' as const, ask: { result: id } }] : []),
      ...checks
        .filter(({ status }) => status === 'running')
        .map(({ check: { kind } }) => ({ name: 'dropCheck' as const, ask: { result: id, kind } })),
    ]);
  }

  /** A comparison keeps its finished methods, and a layout its picture. Otherwise the engine ends, and its results with it. */
  cancel(): void {
    const { comparison, results, status } = this.state;
    const hasFinished = results.some((result) => result.status === 'done');
    if (comparison && status === 'working' && hasFinished) this.engine?.send({ type: 'cancelRest' });
    else if (status === 'done' && this.isBusy) this.stopFollowUps();
    else this.endEngine();
  }

  private stopFollowUps(): void {
    for (const query of this.stoppers())
      this.query(query).catch((error) => this.emit('log', messageOf(error)));
  }

  private endEngine(): void {
    if (!this.engine) return;
    void this.track(this.engine.stop(CANCELLED));
    this.loseEngine('cancelled');
  }

  query<Name extends QueryName>(query: Query<Name>): Promise<Answer<Name>> {
    if (!this.engine) return Promise.reject(new Refusal(NOT_RUNNING));
    const answer = this.engine.query(query);
    if (query.name === 'save') return this.track(this.noteSaved(query as Query<'save'>, answer));
    return query.name === 'saveModel' || query.name === 'savePage' ? this.track(answer) : answer;
  }

  private async noteSaved<T>({ ask }: Query<'save'>, saving: Promise<T>): Promise<T> {
    const { namings, state } = this;
    const answer = await saving;
    const isWhole = !ask.rows && resultOf(state, ask.result)?.parent === undefined;
    if (isWhole && state.added) this.emit('savedWhole', namings, state.added.stamp);
    return answer;
  }

  /** Lets a file that is being saved finish, then ends the engine. Resolves when no process is left. */
  async close(): Promise<void> {
    this.closed = true;
    this.removeAllListeners('state');
    await Promise.allSettled(this.unfinished);
    this.endEngine();
    await Promise.allSettled(this.unfinished);
  }

  private launch(job: Job): void {
    this.id = randomUUID();
    this.update({ job, status: 'working', tableRevision: 0, results: [] });
    try {
      this.engine = new EngineProcess(this.script, {
        onState: (state) => this.update(state),
        onCrash: (failure) => this.loseEngine('failed', failure),
        onLog: (text) => this.emit('log', text),
      });
      if (this.namings.length > 0) this.setNamings(this.namings);
    } catch (error) {
      const message = `The computing process could not be started: ${messageOf(error)}.`;
      this.loseEngine('failed', { kind: 'fault', message });
    }
  }

  private loseEngine(status: 'cancelled' | 'failed', failure?: Failure): void {
    const { job, table, tableRevision } = this.state;
    this.engine = undefined;
    this.update({ job, status, table, tableRevision, results: [], failure });
  }

  private update(state: SessionState): void {
    this.state = state;
    this.emit('state', state);
  }

  private track<T>(work: Promise<T>): Promise<T> {
    this.unfinished.add(work);
    return work.finally(() => this.unfinished.delete(work));
  }
}

/** The result with this id, or the one whose layout has it. */
export function resultOf({ results }: SessionState, id: number | null): ResultState | undefined {
  return results.find((result) => [result, ...result.layouts].some((own) => own.id === id));
}
