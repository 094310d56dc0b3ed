import { NO_CHECKS } from '../../contract/checks';
import { NO_GROUPS, NO_LAYOUT } from '../../contract/follow-ups';
import { METHOD_TITLES, METHODS, type MethodName, type Options } from '../../contract/options';
import type { ComparedMethod, ComparisonReport, MethodReport } from '../../contract/report';
import { grouped } from '../../contract/wording';
import { checkParameters, isExactReference } from '../../mds/methods/parameters';
import type { FeatureSet } from '../../table/types';
import { failureOf } from '../failure';
import { inputReport, methodReport } from '../jobs/reports';
import { Run, type RunRequest } from '../jobs/run';
import { setUp } from '../jobs/set-up';
import { Agreement } from './agreement';

/** From here on, a method's coordinates are worth freeing before the next one starts. */
const LARGE_TABLE_ROWS = 100_000;

export interface CompareRequest extends Omit<RunRequest, 'listener' | 'subset' | 'onFeatures'> {
  /** Called as a method starts. */
  listenerFor?(method: MethodName): RunRequest['listener'];
  onEmbedded?(method: MethodName, run: Run): void;
  onMeasured?(method: MethodName, report: MethodReport): void;
  onFailed?(method: MethodName, error: unknown): void;
}

/**
 * The options to read with. Before any reading, it refuses parameters that suit none of the methods. A method
 * that they do not suit fails alone later, and so does classical on too many rows.
 */
export function optionsForComparing(options: Options, methods: MethodName[]): Options {
  const errors = methods.flatMap((method) => {
    try {
      checkParameters({ ...options, method });
      return [];
    } catch (error) {
      return [error];
    }
  });
  if (errors.length === methods.length) throw errors[0];
  return {
    ...options,
    ...NO_LAYOUT,
    ...NO_GROUPS,
    ...NO_CHECKS,
    method: methods.find((method) => method !== 'classical') ?? 'classical',
  };
}

/**
 * Runs methods one after another on one table. `prepare` fixes their order, and `run` is called once. The first
 * method that succeeds is the reference for the rest. Of each only a report and a sample of its rows are kept,
 * so `report` may be asked for at any time.
 */
export class MethodComparison {
  /** The order of running: the methods, and classical too where it is affordable. */
  readonly order: MethodName[];
  readonly agreement = new Agreement();
  private readonly results = new Map<MethodName, MethodReport>();
  private readonly errors = new Map<MethodName, unknown>();

  private constructor(
    readonly methods: MethodName[],
    readonly featureSet: FeatureSet,
    isExactAffordable: boolean,
  ) {
    const exact = methods.includes('classical') || isExactAffordable;
    const first = exact
      ? 'classical'
      : (['refined', ...METHODS] as const).find((method) => methods.includes(method))!;
    this.order = [first, ...methods.filter((method) => method !== first)];
  }

  static async prepare(
    methods: MethodName[],
    dataset: CompareRequest['dataset'],
    asked: Options,
  ): Promise<MethodComparison> {
    const { featureSet, options } = await setUp(dataset, asked);
    const { input, rows } = featureSet.summary;
    return new MethodComparison(methods, featureSet, isExactReference(options.metric, input, rows));
  }

  get reference(): MethodName {
    return this.order.find((method) => !this.errors.has(method)) ?? this.order[0];
  }

  get note(): string {
    if (this.reference === 'classical') return 'The reference is exact classical MDS.';
    const standIn = `${METHOD_TITLES[this.reference]} stands in as the reference, because exact classical MDS`;
    return this.errors.has('classical')
      ? `${standIn} failed: ${failureOf(this.errors.get('classical')).message}`
      : `${standIn} of ${grouped(this.featureSet.summary.rows)} rows costs too much with these distances.`;
  }

  /** Fails only when every method does. */
  async run(request: CompareRequest): Promise<void> {
    for (const [index, method] of this.order.entries()) {
      request.signal?.throwIfAborted();
      if (index > 0 && this.featureSet.summary.rows >= LARGE_TABLE_ROWS) await request.compute.freeMemory();
      const step = `${METHOD_TITLES[method]} (${index + 1} of ${this.order.length})`;
      const onProgress: RunRequest['onProgress'] = (progress) =>
        request.onProgress?.({ ...progress, label: `${step}: ${progress.label}` });
      await this.runOne(method, { ...request, onProgress }).catch((error: unknown) => {
        request.signal?.throwIfAborted();
        this.errors.set(method, error);
        request.onFailed?.(method, error);
      });
    }
    request.signal?.throwIfAborted();
    if (this.methods.every((method) => this.errors.has(method))) throw this.errors.get(this.methods[0]);
  }

  private async runOne(method: MethodName, request: CompareRequest): Promise<void> {
    const options = { ...request.options, method };
    checkParameters(options);
    const run = await Run.embed({ ...request, options, listener: request.listenerFor?.(method) });
    this.agreement.add(method, run.embedding);
    request.onEmbedded?.(method, run);
    await run.measure(request.onProgress);
    const report = await methodReport(run);
    this.results.set(method, report);
    request.onMeasured?.(method, report);
  }

  /** What is known so far. */
  report(): ComparisonReport {
    const { reference, methods, agreement } = this;
    const entryOf = (method: MethodName): ComparedMethod => ({
      method,
      correlation: agreement.correlation(method, reference),
      misfit: agreement.overlay(method, reference, [0, 1])?.misfit ?? null,
      error: this.errors.has(method) ? failureOf(this.errors.get(method)).message : null,
      result: this.results.get(method) ?? null,
    });
    const { reading, ...input } = inputReport(this.featureSet.summary);
    return {
      ...input,
      reference: { exact: reference === 'classical', note: this.note, ...entryOf(reference) },
      methods: methods.map(entryOf),
      agreement: methods.map((first) => methods.map((second) => agreement.between(first, second))),
      reading,
    };
  }
}
