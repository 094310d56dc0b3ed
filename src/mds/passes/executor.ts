import type { SparseRows } from '../../linalg/sparse';
import type { Chunks, RowRange } from './chunks';

/** Rows that are kept without their zeros. */
export interface SparseSource {
  /** In all rows together. */
  readonly entries: number;
  /** The result is scratch. */
  read(rows: RowRange | Uint32Array): SparseRows;
}

/** Rows of numbers, wherever they are kept. NaN and infinities are missing values. Output is row-major. */
export interface RowSource {
  readonly rows: number;
  readonly columns: number;
  readonly sparse?: SparseSource;
  readRows(start: number, count: number, out: Float64Array): void;
  gatherRows(rows: ArrayLike<number>, out: Float64Array): void;
}

/** A temporary file, by its descriptor. Places count doubles. */
export interface Disk {
  read(file: number, place: number, out: Float64Array): void;
  write(file: number, place: number, values: Float64Array): void;
}

/** What a pass does for one index, on any thread. Its context and result are plain data; list it in tasks.ts. */
export interface Task<Context, Result> {
  name: string;
  run(source: RowSource, context: Context, index: number, disk: Disk): Result;
}

/** List i is `rows[starts[i]]` up to `rows[starts[i + 1]]`. */
export interface RowLists {
  rows: Uint32Array;
  starts: Uint32Array;
}

export function listAt({ rows, starts }: RowLists, index: number): Uint32Array {
  return rows.subarray(starts[index], starts[index + 1]);
}

/** For each label below `count`, the places in `labels` that hold it, ascending. A negative label is in no list. */
export function groupByLabel(labels: Uint32Array | Int32Array, count: number): RowLists {
  const starts = new Uint32Array(count + 1);
  for (let i = 0; i < labels.length; i++) if (labels[i] >= 0) starts[labels[i] + 1]++;
  for (let label = 0; label < count; label++) starts[label + 1] += starts[label];
  const next = starts.slice();
  const rows = new Uint32Array(starts[count]);
  for (let i = 0; i < labels.length; i++) if (labels[i] >= 0) rows[next[labels[i]]++] = i;
  return { rows, starts };
}

export interface Pass<Context, Result> {
  task: Task<Context, Result>;
  context: Context;
  count: number;
  /** Called in the order of the indices, so that sums do not depend on which thread was faster. */
  onResult(result: Result, index: number): void;
  /** The scattered rows that each index will gather. Rows on disk can then be bucketed beforehand. */
  gathers?: RowLists;
}

/** Lets others have a turn. It rejects when the work is no longer wanted. */
export type Pause = () => Promise<void>;

export interface Executor {
  readonly source: RowSource;
  /** Bytes of the memory budget that the rows leave. It may change where things are kept, never a result. */
  readonly room: number;
  /** Lends a temporary file, for tasks to use through their `Disk`. It is refused at once if `bytes` do not fit. */
  withFile<Value>(use: (file: number) => Promise<Value>, bytes?: number): Promise<Value>;
  /** How many indices run at once. Only work whose result is the same however it is cut may ask. */
  readonly lanes: number;
  /** For long work on the calling thread, to call between its slices. */
  readonly pause: Pause;
  run<Context, Result>(pass: Pass<Context, Result>): Promise<void>;
}

/** A pass with an index for each of its context's chunks. */
export function runChunks<Context extends { chunks: Chunks }, Result>(
  executor: Executor,
  task: Task<Context, Result>,
  context: Context,
  onResult: (result: Result, index: number) => void = () => {},
): Promise<void> {
  return executor.run({ task, context, count: context.chunks.count, onResult });
}

/** A pass of one index, for work that should not hold up the calling thread. */
export async function runOnce<Context, Result>(
  executor: Executor,
  task: Task<Context, Result>,
  context: Context,
): Promise<Result> {
  let result: Result | undefined;
  await executor.run({ task, context, count: 1, onResult: (only) => (result = only) });
  return result!;
}

/** Lets two passes share the threads. Like a single one, it settles only when no thread is still at work. */
export async function together<A, B>(first: A | Promise<A>, second: B | Promise<B>): Promise<[A, B]> {
  await Promise.allSettled([first, second]);
  return Promise.all([first, second]);
}
