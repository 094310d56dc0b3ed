import { UsageError } from '../../contract/errors';
import { NO_GROUPS, NO_LAYOUT } from '../../contract/follow-ups';
import { resolveOptions, type MethodName, type Options } from '../../contract/options';
import type { Job } from '../../contract/protocol';
import type { EngineToHost, HostToEngine, Query } from '../../contract/queries';
import { checkParameters } from '../../mds/methods/parameters';
import { optionsForComparing } from '../comparison/compare';
import { resolveMethods } from '../comparison/methods';
import { Compute } from '../compute/compute';
import type { ShownTable } from '../explain/shown-table';
import type { Control } from '../jobs/control';
import { warmUpFor } from '../jobs/dataset';
import { ActiveJob } from './active-job';
import { AddedColumns, stampTable } from './added-columns';
import { performComparison, performOpen, performRun } from './perform';
import { Previews } from './previews';
import { readingKey, TableCache } from './table-cache';

const INTERVAL_MS = 100;

/** Calls `publish` about ten times a second at most, and without that delay for urgent changes. */
export function createPublisher(publish: () => void): (urgent?: boolean) => void {
  let lastTime = -Infinity;
  let timer: NodeJS.Timeout | undefined;
  let queued = false;
  const flush = (): void => {
    clearTimeout(timer);
    timer = undefined;
    queued = false;
    lastTime = performance.now();
    publish();
  };
  return (urgent = false) => {
    if (queued) return;
    const wait = lastTime + INTERVAL_MS - performance.now();
    if (urgent || wait <= 0) {
      // Not at once: the caller may be halfway through a change.
      queued = true;
      queueMicrotask(flush);
    } else {
      timer ??= setTimeout(flush, wait);
    }
  };
}

/** Checks a job before anything is read. */
function checkJob(job: Job): { options: Options; methods: MethodName[] } {
  if (!['run', 'compare', 'open'].includes(job.kind) || typeof job.path !== 'string') {
    throw new UsageError('A job needs a path and a kind: run, compare or open.');
  }
  // The panel asks for a layout and for groups once the map is there.
  const options = { ...resolveOptions(job.options), ...NO_LAYOUT, ...NO_GROUPS };
  if (job.kind === 'compare') {
    const methods = resolveMethods(job.methods);
    return { options: optionsForComparing(options, methods), methods };
  }
  if (job.kind === 'open') {
    // The other options are meant for source files, not for ones that Big MDS wrote.
    const { metadata, threads, memory, formulas } = options;
    return { options: resolveOptions({ input: 'table', metadata, threads, memory, formulas }), methods: [] };
  }
  checkParameters(options);
  return { options, methods: [] };
}

type AnswerQuery = (active: ActiveJob, query: Query, onProgress: Control['onProgress']) => Promise<unknown>;

/**
 * One panel's engine, which lives as long as its process. Each `start` ends the active job and begins another,
 * which takes over the table and the workers if they still suit. Every change is published as a whole state,
 * and queries are answered for the active job only. `close` waits for saves, and frees the rest.
 */
export class Session {
  private readonly tables = new TableCache();
  private readonly added = new AddedColumns();
  private readonly changed = createPublisher(() => this.publish());
  private readonly closing = new AbortController();
  private workers?: { key: string; compute: Compute };
  private active?: ActiveJob;
  /** Settles when all earlier jobs have let go of the table. */
  private idle: Promise<unknown> = Promise.resolve();
  /** The table of the last job, which stays on show while a rerun starts. */
  private kept?: { key: string; shownTable: ShownTable };
  private published?: ShownTable['featureSet'];
  private tableRevision = 0;
  private jobs = 0;

  constructor(
    private readonly send: (message: EngineToHost) => void,
    private readonly answerQuery: AnswerQuery,
  ) {}

  receive(message: HostToEngine): void {
    if (message.type === 'start') this.start(message.job);
    else if (message.type === 'cancelRest') this.active?.comparison?.cancelRest();
    else if (message.type === 'namings') {
      this.added.namings = message.namings;
      this.active?.changed(true);
    } else void this.answer(message);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all([this.idle, this.active?.end()]);
    await this.workers?.compute.close();
    await this.tables.close();
  }

  private start(job: Job): void {
    this.jobs++;
    const idle = (this.idle = Promise.all([this.idle, this.active?.end()]));
    const log = (text: string): void => this.send({ type: 'log', text });
    const outlet = { changed: this.changed, log, closing: this.closing.signal };
    const active = (this.active = new ActiveJob(job, outlet, this.added));
    if (this.kept?.key === readingKey(job.path, job.options)) active.shownTable = this.kept.shownTable;
    active.changed(true);
    void active
      .track((onProgress) => this.perform(active, idle, onProgress))
      .then(
        () => (active.status = 'done'),
        (error: unknown) => {
          active.status = 'failed';
          active.failure = active.explain(error);
          for (const result of active.results) {
            if (result.lineage.provisional) active.drop(result);
            else if (!result.run && !result.failure) result.fail(active.failure);
          }
        },
      )
      .then(() => active.changed(true));
  }

  private async perform(
    active: ActiveJob,
    idle: Promise<unknown>,
    onProgress: Control['onProgress'],
  ): Promise<void> {
    const { job, signal } = active;
    const { options, methods } = checkJob(job);
    await idle;
    signal.throwIfAborted();
    const compute = await this.computeFor(options);
    await this.freeMemory(compute);
    const previews = new Previews(active, compute, options);
    const onSnapshot = job.kind === 'open' ? undefined : previews.offer;
    // Under `auto`, a first look is held beside the final map.
    const results = job.kind === 'compare' ? methods.length + 1 : options.method ? 1 : 2;
    const dataset = await this.tables
      .get({ source: job.path, options, results, signal, onProgress, onSnapshot }, async (closed) => {
        // A later job may already be showing the table that is closing.
        this.kept = this.active!.shownTable = undefined;
        this.changed(true);
        await closed;
        await this.freeMemory(compute);
        if (job.kind !== 'open') await warmUpFor(job.path, compute);
      })
      .catch((error: unknown) => {
        // A snapshot ends with the read that failed.
        active.shownTable = undefined;
        throw error;
      })
      .finally(() => previews.stop());
    stampTable(dataset.table, options.metadata);
    active.tools = { dataset, compute };
    const context = { active, previews, dataset, compute, options, signal, onProgress };
    if (job.kind === 'run') await performRun(context);
    else if (job.kind === 'compare') await performComparison(context, methods);
    else await performOpen(context);
  }

  /** The first job has nothing to free, and its first picture should not wait. */
  private async freeMemory(compute: Compute): Promise<void> {
    if (this.jobs > 1) await compute.freeMemory();
  }

  private async computeFor({ threads, memory }: Options): Promise<Compute> {
    const key = `${threads} ${memory}`;
    if (this.workers?.key !== key) {
      await this.workers?.compute.close();
      this.workers = { key, compute: new Compute({ threads, memory }) };
    }
    return this.workers.compute;
  }

  private async answer({ id, query }: HostToEngine & { type: 'query' }): Promise<void> {
    const { active } = this;
    if (!active) {
      return this.send({ type: 'refusal', id, failure: { kind: 'usage', message: 'No job has started.' } });
    }
    try {
      const answer = await active.track((onProgress) => this.answerQuery(active, query, onProgress));
      this.send({ type: 'answer', id, answer });
    } catch (error) {
      this.send({ type: 'refusal', id, failure: active.explain(error) });
    }
  }

  private publish(): void {
    this.active!.dropStaleTests();
    const { job, shownTable, tools } = this.active!;
    if (shownTable && shownTable.table === tools?.dataset.table)
      this.kept = { key: readingKey(job.path, job.options), shownTable };
    if (shownTable?.featureSet !== this.published) this.tableRevision++;
    this.published = shownTable?.featureSet;
    this.send({ type: 'state', state: this.active!.state(this.tableRevision) });
  }
}
