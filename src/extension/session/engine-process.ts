import { fork, type ChildProcess } from 'node:child_process';
import { wordedFor } from '../../contract/option-wording';
import type { Failure, Job, SessionState } from '../../contract/protocol';
import type { Answer, EngineToHost, HostToEngine, Query, QueryName } from '../../contract/queries';
import { option } from '../../contract/wording';
import { addressFlags, hugePagesEnvironment } from '../../system/memory';

/** How long an engine may take to remove its half-written files before it is killed. */
const GRACE_MS = 3000;
const KEPT_ERROR_OUTPUT = 16_000;

/** A query that got no answer, with the reason to show to the user. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

/** Nothing but `onLog` is called once the engine has been stopped. */
export interface EngineListener {
  onState(state: SessionState): void;
  onCrash(failure: Failure): void;
  onLog(text: string): void;
}

type Asker = { resolve(answer: unknown): void; reject(error: Refusal): void };

/** One forked engine. Every query settles, however the process ends. */
export class EngineProcess {
  /** Resolves when the process is gone. */
  readonly ended: Promise<void>;
  private readonly child: ChildProcess;
  private readonly pending = new Map<number, Asker>();
  private nextId = 1;
  private errorOutput = '';
  private endedBy?: Failure;

  constructor(
    script: string,
    private readonly listener: EngineListener,
  ) {
    this.child = fork(script, [], {
      serialization: 'advanced',
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
      // The extension host's own flags, such as its debugging port, are not for the child.
      execArgv: addressFlags(),
      // On the desktop, the executable is Electron.
      env: { ...process.env, ...hugePagesEnvironment(), ELECTRON_RUN_AS_NODE: '1' },
    });
    this.child.on('message', (message) => this.receive(message as EngineToHost));
    this.child.stdout?.setEncoding('utf8').on('data', (text: string) => listener.onLog(text));
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.errorOutput = (this.errorOutput + text).slice(-KEPT_ERROR_OUTPUT);
      listener.onLog(text);
    });
    this.ended = this.watch();
  }

  start(job: Job): void {
    this.send({ type: 'start', job });
  }

  query<Name extends QueryName>(query: Query<Name>): Promise<Answer<Name>> {
    if (this.endedBy) return Promise.reject(new Refusal(this.endedBy));
    const id = this.nextId++;
    return new Promise((resolve, reject) => {
      this.pending.set(id, { resolve, reject });
      this.send({ type: 'query', id, query: query as Query });
    });
  }

  /** Refuses all pending queries with `reason`, and ends the process. */
  stop(reason: Failure): Promise<void> {
    if (this.endedBy) return this.ended;
    this.refuseAll(reason);
    // Windows has no signal that a process can catch, but the engine also tidies up when it is disconnected.
    if (process.platform !== 'win32') this.child.kill('SIGTERM');
    else if (this.child.connected) this.child.disconnect();
    const deadline = setTimeout(() => this.child.kill('SIGKILL'), GRACE_MS);
    return this.ended.then(() => clearTimeout(deadline));
  }

  private watch(): Promise<void> {
    return new Promise((resolve) => {
      const end = (failure: Failure): void => {
        resolve();
        if (this.endedBy) return;
        this.refuseAll(failure);
        this.listener.onCrash(failure);
      };
      // 'close' follows the last of the error output, which tells a lack of memory from other crashes.
      this.child.on('close', (code, signal) => end(describeCrash(code, signal, this.errorOutput)));
      // After a disconnect from this side, 'close' never comes.
      this.child.on('exit', () => this.endedBy && resolve());
      this.child.on('error', (error) => {
        this.listener.onLog(error.message);
        if (this.child.pid !== undefined) return;
        end({ kind: 'fault', message: `The computing process could not be started: ${error.message}.` });
      });
    });
  }

  send(message: HostToEngine): void {
    // A message is lost only when the process is ending, and `watch` reports that.
    if (this.child.connected) this.child.send(message, () => undefined);
  }

  private receive(message: EngineToHost): void {
    if (message.type === 'log') return this.listener.onLog(message.text);
    if (this.endedBy) return;
    if (message.type === 'state') return this.listener.onState(message.state);
    const asker = this.pending.get(message.id);
    this.pending.delete(message.id);
    if (message.type === 'answer') asker?.resolve(message.answer);
    else asker?.reject(new Refusal(message.failure));
  }

  private refuseAll(reason: Failure): void {
    this.endedBy = reason;
    for (const { reject } of this.pending.values()) reject(new Refusal(reason));
    this.pending.clear();
  }
}

const OUT_OF_MEMORY = /out of memory|allocation failed|bad_alloc|ERR_WORKER_OUT_OF_MEMORY/i;
const NO_DUCKDB = /Cannot find module '@duckdb\/|ERR_DLOPEN_FAILED/;
const ADVICE = `Lower ${option('memory')} to keep more of the rows on disk.`;

function cause(code: number | null, signal: string | null, errorOutput: string): string {
  if (OUT_OF_MEMORY.test(errorOutput)) return `ran out of memory. ${ADVICE}`;
  if (signal === 'SIGKILL') return `was killed, which the system does when memory runs out. ${ADVICE}`;
  if (NO_DUCKDB.test(errorOutput)) {
    return `could not load DuckDB. Install the Big MDS package for ${process.platform}-${process.arch}.`;
  }
  return `ended unexpectedly (${signal ?? `exit status ${code}`}). The log has the details.`;
}

/** Puts into words why an engine ended that nobody had asked to. */
export function describeCrash(code: number | null, signal: string | null, errorOutput: string): Failure {
  return {
    kind: 'fault',
    message: wordedFor('panel', `The computing process ${cause(code, signal, errorOutput)}`),
  };
}
