import { readFile, rm } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { DataError, messageOf } from '../contract/errors';
import { counted } from '../contract/wording';
import { withTimeLeft } from '../engine/time-left';
import { say } from '../terminal/messages';
import { showProgress } from '../terminal/progress-bar';
import type { OutputFolder } from './output-folder';
import { missingShards, rowsOf, type Plan } from './plan';
import type { ClusterRequest } from './request';
import {
  arrayLimit,
  cancel,
  listTasks,
  splitIntoArrays,
  submissionFor,
  submit,
  type ArrayTask,
} from './slurm';

/** The controller serves a whole cluster, so the pause between two questions grows as a job goes on. */
const POLL_MS = { first: 500, last: 20_000, growth: 1.15 };
const TOLERATED_SILENCES = 5;
const FAILURES_SHOWN = 5;

/** Hands the missing shards to Slurm, and waits. An output's presence is the only sign of success. */
export class Supervisor {
  private readonly firstShardOfJob = new Map<string, number>();
  private readonly endings = new Map<number, string>();
  private readonly progress: ShardProgress;
  private pause = POLL_MS.first;

  constructor(
    private readonly folder: OutputFolder,
    private readonly plan: Plan,
    private readonly request: Pick<ClusterRequest, 'allocation' | 'arraySize' | 'retries'>,
    private readonly signal: AbortSignal,
  ) {
    this.progress = new ShardProgress(plan);
  }

  async placeAll(): Promise<void> {
    const { folder, plan, request, signal } = this;
    try {
      // Tasks of an invocation that lost its terminal may still be at work.
      let missing = await this.waitWhile((task) => task.active);
      for (let round = 0; missing.length > 0 && round <= request.retries; round++) {
        for (const array of splitIntoArrays(missing, await arrayLimit(request.arraySize))) {
          // One array waits at a time, which keeps far below a cluster's limit on queued jobs.
          if (array.first !== missing[0]) await this.waitWhile((task) => task.state === 'PENDING');
          signal.throwIfAborted();
          for (const task of array.tasks) await rm(folder.log(array.first + task), { force: true });
          const job = await submit(submissionFor(array, folder, plan.id, request.allocation));
          this.firstShardOfJob.set(job, array.first);
          this.pause = POLL_MS.first;
          say(
            `${round > 0 ? 'Resubmitted' : 'Submitted'} ${counted(array.tasks.length, 'shard')} as job ${job}.`,
          );
        }
        missing = await this.waitWhile((task) => task.active);
      }
      await rm(folder.drafts, { recursive: true, force: true });
      if (missing.length > 0) throw await this.failure(missing);
    } finally {
      if (signal.aborted) await this.cancelJobs();
    }
  }

  /** Gives the shards that are still missing once no task is in that condition. */
  private async waitWhile(condition: (task: ArrayTask) => boolean): Promise<number[]> {
    for (let silences = 0; ;) {
      const tasks = await listTasks(this.folder.jobName).catch((error) => {
        if (++silences < TOLERATED_SILENCES) return undefined;
        throw new DataError(
          `${messageOf(error)}\nThe jobs go on. Run the same command again to follow them.`,
        );
      });
      if (tasks) {
        silences = 0;
        for (const { job, index, state, active } of tasks.toSorted((a, b) => Number(a.job) - Number(b.job))) {
          const first = this.firstShardOfJob.get(job);
          if (first !== undefined && !active) this.endings.set(first + index, state);
        }
        // Looked at after the queue, or a task that ends in between would count as failed.
        const missing = missingShards(this.plan, await this.folder.outputs());
        if (!tasks.some(condition)) return missing;
        this.progress.show(missing, tasks);
      }
      await sleep(this.pause, undefined, { signal: this.signal });
      this.pause = Math.min(POLL_MS.last, this.pause * POLL_MS.growth);
    }
  }

  private async cancelJobs(): Promise<void> {
    const { jobName } = this.folder;
    await cancel(jobName).then(
      () => say('The jobs are cancelled. Finished shards are kept, and the same command places the rest.'),
      (error) => say(`${messageOf(error)}\nCancel the jobs with: scancel --name=${jobName}`),
    );
  }

  private async failure(missing: number[]): Promise<DataError> {
    const { folder, plan } = this;
    const lines = [`${missing.length} of ${counted(plan.shards.length, 'shard')} could not be placed.`];
    for (const shard of missing.slice(0, FAILURES_SHOWN)) {
      const log = await readFile(folder.log(shard), 'utf8').then(
        (text) => text.trim().slice(-600) || 'Its log is empty.',
        () => `It left no log. Can the nodes write to ${folder.path}?`,
      );
      lines.push(`- ${plan.shards[shard].path} (${this.endings.get(shard) ?? 'ended'}): ${log}`);
    }
    lines.push(`Logs are in ${folder.logs}. Finished shards are kept, and the same command places the rest.`);
    return new DataError(lines.join('\n'));
  }
}

/** Beside those that are pending, tasks can be held or suspended. */
function whyWaiting({ active, state, reason }: ArrayTask): string | undefined {
  if (!active || ['RUNNING', 'COMPLETING'].includes(state)) return undefined;
  return reason !== 'None' ? reason : state !== 'PENDING' ? state : undefined;
}

/** A bar on a terminal. Elsewhere a line for each change, since long runs are often followed in a log. */
class ShardProgress {
  private label = '';
  // The label counts shards, but the step whose rate is measured stays one.
  private readonly update = withTimeLeft((progress) => showProgress({ ...progress, label: this.label }));
  private said = '';
  private readonly heldJobs = new Set<string>();

  constructor(private readonly plan: Plan) {}

  show(missing: number[], tasks: ArrayTask[]): void {
    const { shards } = this.plan;
    this.tellOfHolds(tasks);
    const running = tasks.filter(({ state }) => state === 'RUNNING').length;
    const reason = tasks.map(whyWaiting).find(Boolean);
    const activity = running === 0 && reason ? `waiting (${reason})` : `${running} running`;
    const label = `${shards.length - missing.length} of ${counted(shards.length, 'shard')} placed, ${activity}`;
    const fraction = 1 - rowsOf(missing.map((shard) => shards[shard])) / rowsOf(shards);
    this.label = label;
    if (process.stderr.isTTY) this.update({ phase: 'computing', label: 'Placing shards', fraction, rows: 0 });
    else if (label !== this.said) say(`${(this.said = label)}.`);
  }

  /** A held task waits for a person, however free the cluster is. Slurm also holds one that it failed to start. */
  private tellOfHolds(tasks: ArrayTask[]): void {
    for (const { job, active, reason } of tasks) {
      if (!active || !/held|hold/i.test(reason) || this.heldJobs.has(job)) continue;
      this.heldJobs.add(job);
      say(
        `Slurm holds a task of job ${job} (${reason}). You, or an administrator, can start it with: scontrol release ${job}`,
      );
    }
  }
}
