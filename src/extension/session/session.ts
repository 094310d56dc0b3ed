import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { messageOf } from '../../errors';
import type { Answer, Failure, Job, LayoutState, Query, QueryName, SessionState } from '../../protocol';
import { EngineProcess, Refusal } from './engine-process';

const CANCELLED: Failure = { kind: 'fault', message: 'The run was cancelled.' };
const NOT_RUNNING: Failure = { kind: 'fault', message: 'The results are gone. Run it again first.' };

/** One panel's job: the engine that runs it, if any, and the latest state. It outlives its engines. */
export class Session extends EventEmitter<{ state: [SessionState]; log: [string] }> {
  /** Changes with every new engine. */
  id: string = randomUUID();
  state: SessionState;
  private engine?: EngineProcess;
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

  get isBusy(): boolean {
    return this.state.status === 'working' || this.runningLayouts().length > 0;
  }

  private runningLayouts(): LayoutState[] {
    return this.state.results.flatMap(({ layouts }) => layouts).filter(({ status }) => status === 'running');
  }

  /** A comparison keeps its finished methods, and a layout its picture. Otherwise the engine ends, and its results with it. */
  cancel(): void {
    const { comparison, results, status } = this.state;
    const hasFinished = results.some((result) => result.status === 'done');
    if (comparison && status === 'working' && hasFinished) this.engine?.cancelRest();
    else if (status === 'done' && this.isBusy) this.stopLayouts();
    else this.endEngine();
  }

  private stopLayouts(): void {
    for (const { id } of this.runningLayouts())
      this.query({ name: 'stopLayout', ask: { result: id } }).catch((error) =>
        this.emit('log', messageOf(error)),
      );
  }

  private endEngine(): void {
    if (!this.engine) return;
    void this.track(this.engine.stop(CANCELLED));
    this.loseEngine('cancelled');
  }

  query<Name extends QueryName>(query: Query<Name>): Promise<Answer<Name>> {
    if (!this.engine) return Promise.reject(new Refusal(NOT_RUNNING));
    const answer = this.engine.query(query);
    return query.name === 'save' || query.name === 'saveModel' ? this.track(answer) : answer;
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
