import { batch, computed, effect, signal, type ReadonlySignal, type Signal } from '@preact/signals';
import { CHECK_COLUMNS } from '../../src/contract/checks';
import { messageOf } from '../../src/contract/errors';
import type { MethodName } from '../../src/contract/methods';
import type { OptionName, Options } from '../../src/contract/options';
import {
  withoutFolders,
  type Abilities,
  type LayoutState,
  type ResultState,
  type SessionState,
  type Update,
} from '../../src/contract/protocol';
import type { Answer, Asked, PanelQueryName, Query } from '../../src/contract/queries';
import type { ColumnSummary } from '../../src/contract/summary';
import { CloudLoader, type Cloud, type CloudRequest } from '../cloud';
import type { Host } from '../host';

/** Null, unlike undefined, survives being remembered. */
export type Changes = { [Name in keyof Options]?: Options[Name] | null };

export interface Question<Value> {
  key: string;
  load(): Promise<Value>;
  /** What `load` asks. */
  queries?: Query[];
}

/** The latest question's outcome. While `key` differs from the wanted one, it is an earlier question's. */
export interface Outcome<Value> {
  key?: string;
  value?: Value;
  error?: string;
}

type WantedCloud = Pick<CloudRequest, 'arrangement' | 'axes' | 'aligned'> & {
  of?: ResultState | LayoutState;
};

/** The queries whose answers change with the user's names and the found groups. */
const ABOUT_ADDED: PanelQueryName[] = ['column', 'rows', 'names', 'sortedRows', 'traits'];
const SCORES: string[] = Object.values(CHECK_COLUMNS).map(([score]) => score);
const QUIET_MS = 100;

/**
 * The panel's side of the host's session. It starts empty, and each update replaces its whole state, from which
 * the signals here pick the values whose changes matter. All else in the panel asks, remembers and watches
 * through it, and so stops when it has `ended`. A hidden panel is destroyed: only what is `remembered` returns.
 */
export class Session {
  private readonly saved = (this.host.memento?.version === 1 && this.host.memento.view) || {};
  private readonly kept = new Map<string, ReadonlySignal<unknown>>();
  private readonly exported = new Map<string, () => unknown>([['draft', () => ({})]]);
  private readonly following: (() => Query[] | undefined)[] = [];
  private readonly cleanups: (() => void)[] = [];
  readonly ask = this.host.ask;
  readonly tell = this.host.tell;

  readonly sessionId = signal('');
  readonly state = signal<SessionState | undefined>(undefined);
  private readonly abilities = signal<Abilities>({});
  readonly canCompute = computed(() => this.abilities.value.compute === true);
  readonly canExplain = computed(() => this.abilities.value.explain === true);
  readonly canEdit = computed(() => this.abilities.value.edit === true);
  readonly hasNotebook = computed(() => this.abilities.value.notebook === true);
  readonly status = computed(() => this.state.value?.status ?? 'starting');
  /** Cancelling ends the engine, so what is on show stays but nothing more can be asked. */
  readonly canAsk = computed(() => this.status.value === 'working' || this.status.value === 'done');
  readonly job = computed(() => this.state.value?.job);

  readonly table = computed(() => this.state.value?.table);
  readonly tableKey = computed(() => `${this.sessionId.value}:${this.state.value?.tableRevision}`);
  readonly tableRows = computed(() => this.table.value?.rows ?? 0);
  readonly added = computed(() => this.state.value?.added);
  readonly addedRevision = computed(() => this.added.value?.revision);
  /** The user's names, the found groups and what checks add, and then the table's own. */
  readonly columns = computed((): ColumnSummary[] => {
    const names = this.added.value?.columns ?? [];
    return [
      ...names.map(
        (name) => ({ name, kind: SCORES.includes(name) ? 'number' : 'text', used: false }) as const,
      ),
      ...(this.table.value?.columns ?? []).filter(({ name }) => !names.includes(name)),
    ];
  });

  /** A compared result or an embedded selection that the user has opened. */
  private readonly opened = this.remembered<{ session: string; result: number } | null>('opened', null);
  private readonly openedResult = computed(() =>
    this.opened.value?.session === this.sessionId.value
      ? this.resultById(this.opened.value.result)
      : undefined,
  );
  readonly comparing = computed(() => this.state.value?.comparison !== undefined && !this.openedResult.value);
  /** The result in the full view: a preview gives way as soon as the real one has points. */
  readonly shown = computed((): ResultState | undefined => {
    if (this.openedResult.value || this.comparing.value) return this.openedResult.value;
    const own = this.state.value?.results.filter(({ parent }) => parent === undefined) ?? [];
    const drawable = own.filter(({ placed }) => placed > 0);
    return drawable.find(({ provisional }) => !provisional) ?? drawable.at(-1) ?? own.at(-1);
  });
  /** The shown result's id, once it is final and the host can be asked about it. */
  readonly finished = computed(() => {
    const result = this.shown.value;
    return result?.status === 'done' && !result.provisional && this.canAsk.value ? result.id : undefined;
  });
  /** The same, if its original space can be asked about too. */
  readonly computedResult = computed(() => (this.canCompute.value ? this.finished.value : undefined));
  /** Axes that every picture on show has. */
  readonly dims = computed(() => {
    const result = this.shown.value ?? this.resultById(this.state.value?.comparison?.reference);
    return Math.max(1, result?.dims || 2);
  });

  /** Why the user's last action failed. */
  readonly complaint = signal<string | undefined>(undefined);
  /** Changed options that have not been run yet. */
  readonly draft = this.remembered<Changes>('draft', {});
  /** Fields whose text cannot be used. Nothing runs while there are any. */
  readonly faultyFields = signal<OptionName[]>([]);

  constructor(
    private readonly host: Host,
    private readonly ended: AbortSignal,
  ) {
    ended.addEventListener('abort', () => this.cleanups.forEach((clean) => clean()));
  }

  /** Called once all that is remembered has been made. */
  connect(onExport: () => void): void {
    const receive = ({ session, state, can }: Update): void =>
      batch(
        () => void ([this.sessionId.value, this.state.value, this.abilities.value] = [session, state, can]),
      );
    this.keepMemento();
    this.host.connect(receive, this.ended, onExport);
  }

  watch(act: () => void): void {
    this.cleanups.push(effect(act));
  }

  recall<Value>(name: string, initial: Value): Value {
    return Reflect.has(this.saved, name) ? (Reflect.get(this.saved, name) as Value) : initial;
  }

  remember(name: string, value: () => unknown): void {
    this.kept.set(name, computed(value));
  }

  remembered<Value>(name: string, initial: Value): Signal<Value> {
    const value = signal(this.recall(name, initial));
    this.kept.set(name, value);
    return value;
  }

  /** A web page is given this value in place of the remembered one. */
  exportAs(name: string, value: () => unknown): void {
    this.exported.set(name, value);
  }

  /** What a web page needs to open as this panel is: all that is remembered, and the questions that are followed. */
  asLeft(): { view: Record<string, unknown>; onShow: Query[] } {
    const values = [...this.kept].map(([name, { value }]) => [name, this.exported.get(name)?.() ?? value]);
    return { view: Object.fromEntries(values), onShow: this.following.flatMap((queries) => queries() ?? []) };
  }

  /** The finished result, if this query about its original space can be asked. */
  resultFor(name: PanelQueryName): number | undefined {
    const { compute, recall } = this.abilities.value;
    return compute || recall?.includes(name) ? this.finished.value : undefined;
  }

  /** Saves at once and then at most every QUIET_MS, since a drag changes the view in every frame. */
  private keepMemento(): void {
    let due: (() => void) | undefined;
    let resting = true;
    const flush = (): void => {
      resting = !due;
      if (due) setTimeout(flush, QUIET_MS);
      due?.();
      due = undefined;
    };
    this.watch(() => {
      const job = this.job.value;
      if (!job) return;
      const view = Object.fromEntries([...this.kept].map(([name, value]) => [name, value.value]));
      due = () => this.host.keep({ version: 1, job, view });
      if (resting) flush();
    });
  }

  /** With `shape`, the answer is made into something else when it comes. */
  readonly question = <Name extends PanelQueryName, Value = Answer<Name>>(
    name: Name,
    what: Asked<Name>,
    shape = (answer: Answer<Name>): Value => answer as Value,
  ): Question<Value> => {
    const revision = ABOUT_ADDED.includes(name) && this.addedRevision.value;
    return {
      key: JSON.stringify([this.tableKey.value, revision, name, Object.entries(what).flat().map(keyOf)]),
      load: () => this.ask(name, what).then(shape),
      queries: [{ name, ask: what } as Query],
    };
  };

  /** An answer that follows signals. The old answer stays until the new one is here, unless nothing is asked. */
  followed<Value>(compute: () => Question<Value> | undefined): ReadonlySignal<Outcome<Value>> {
    const outcome = signal<Outcome<Value>>({});
    const wanted = computed(compute);
    const key = computed(() => wanted.value?.key);
    this.following.push(() => wanted.value?.queries);
    const request = latestOnly<Value>((next) => (outcome.value = next));
    this.watch(() => {
      const open = key.value !== outcome.peek().key;
      request(this.canAsk.value && open ? wanted.peek() : undefined);
      if (this.canAsk.value && key.value === undefined) outcome.value = {};
    });
    return outcome;
  }

  /**
   * The latest picture that is ready to be drawn, which may still be that of an earlier request. It stays while
   * the request names no result, and is dropped when there is no request.
   */
  followedCloud(compute: () => WantedCloud | undefined): ReadonlySignal<Cloud | undefined> {
    const cloud = signal<Cloud | undefined>(undefined);
    const log = (error: unknown): void => this.tell({ type: 'log', text: `Points: ${messageOf(error)}` });
    let loader: CloudLoader | undefined;
    this.watch(() => {
      const wanted = this.canAsk.value ? compute() : undefined;
      if (!wanted?.of) {
        loader?.want(undefined);
        if (!wanted) loader = cloud.value = undefined;
        return;
      }
      const { of, ...rest } = wanted;
      const provisional = 'provisional' in of && of.provisional;
      loader ??= new CloudLoader(this.ask, (next) => (cloud.value = next), log);
      loader.want({
        ...rest,
        session: this.sessionId.value,
        tableRows: this.tableRows.value,
        result: of.id,
        revision: of.revision,
        placed: of.placed,
        provisional,
        moving: !('provisional' in of) && of.status === 'running',
        done: of.status === 'done' && !provisional,
      });
    });
    this.following.push(() => {
      const { of, axes = [] } = compute() ?? {};
      return of && [{ name: 'points', ask: { result: of.id, axes, from: 0, limit: 0 } }];
    });
    this.cleanups.push(() => loader?.want(undefined));
    return cloud;
  }

  /** The element of a vector counts too. */
  readonly hasColumn = (wanted: string): boolean => {
    const vector = wanted.replace(/\[\d+\]$/, '');
    return this.columns.value.some(({ name }) => name === wanted || name === vector);
  };

  readonly brief = (message: string): string =>
    this.job.value ? withoutFolders(message, this.job.value) : message;

  readonly resultById = (id: number | undefined): ResultState | undefined =>
    this.state.value?.results.find((result) => result.id === id);

  readonly layoutById = (id: number): LayoutState | undefined =>
    this.state.value?.results.flatMap(({ layouts }) => layouts).find((own) => own.id === id);

  readonly openResult = (result: number | undefined): void => {
    this.opened.value = result === undefined ? null : { session: this.sessionId.value, result };
  };

  readonly attempt = async (action: () => Promise<unknown>): Promise<void> => {
    this.complaint.value = undefined;
    await action().catch((error) => (this.complaint.value = messageOf(error)));
  };

  /** Asks for an action, whose outcome comes with a later state. */
  readonly request = <Name extends PanelQueryName>(name: Name, what: Asked<Name>): void =>
    void this.attempt(() => this.ask(name, what));

  readonly drafted = <Name extends OptionName>(name: Name): Options[Name] | undefined =>
    (name in this.draft.value
      ? (this.draft.value[name] ?? undefined)
      : this.job.value?.options[name]) as Options[Name];

  readonly setDraft = (changes: Changes): void => {
    const differs = ([name, value]: [string, unknown]): boolean =>
      JSON.stringify(value ?? null) !== JSON.stringify(this.job.value?.options[name as OptionName] ?? null);
    this.draft.value = Object.fromEntries(
      Object.entries({ ...this.draft.value, ...changes }).filter(differs),
    );
  };

  /** Runs the file again with these changes. `methods` makes it a comparison, and none a single run. */
  readonly rerun = (changes: Changes, methods?: readonly MethodName[]): void => {
    const job = this.job.value;
    if (!job) return;
    const entries = Object.entries({ ...job.options, ...changes }).filter(([, value]) => value != null);
    const compared = methods ?? (job.kind === 'compare' ? job.methods : []);
    batch(() => {
      this.draft.value = {};
      this.complaint.value = undefined;
      this.openResult(undefined);
    });
    const options = Object.fromEntries(entries) as unknown as Options;
    this.tell({ type: 'rerun', options, methods: compared.length > 0 ? [...compared] : undefined });
  };

  /** Runs the file again without this column among the features. */
  readonly leaveOut = (column: string): void =>
    this.rerun({ exclude: [...(this.job.value?.options.exclude ?? []), column] });
}

/** More rows are too many to spell out in a question's key, so they go by the identity of their array. */
const MOST_SPELLED = 1000;
const identities = new WeakMap<Uint32Array, number>();
let lastIdentity = 0;

function keyOf(value: unknown): unknown {
  if (!(value instanceof Uint32Array)) return value;
  if (value.length <= MOST_SPELLED) return [...value];
  return identities.get(value) ?? identities.set(value, ++lastIdentity).get(value);
}

/** A computed list of rows that changes only when they do, since a table starts over and questions are asked anew then. */
export function computedRows<Rows extends Uint32Array | undefined>(
  compute: () => Rows,
): ReadonlySignal<Rows> {
  let last: Rows;
  return computed((): Rows => {
    const [before, rows]: Rows[] = [last, compute()];
    const isSame = rows && before?.length === rows.length && rows.every((row, at) => row === before[at]);
    return (last = isSame ? before : rows);
  });
}

/** Keeps one question in flight. Of those that come meanwhile, only the last is asked. */
export function latestOnly<Value>(
  deliver: (outcome: Outcome<Value>) => void,
): (question?: Question<Value>) => void {
  let wanted: Question<Value> | undefined;
  let running = false;
  const run = async (): Promise<void> => {
    running = true;
    while (wanted) {
      const asked = wanted;
      const outcome = await asked.load().then(
        (value) => ({ value }),
        (error) => ({ error: messageOf(error) }),
      );
      if (wanted !== asked) continue;
      wanted = undefined;
      deliver({ key: asked.key, ...outcome });
    }
    running = false;
  };
  return (question) => {
    wanted = question;
    if (!running) void run();
  };
}
