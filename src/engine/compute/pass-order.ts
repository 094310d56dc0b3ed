// What a thread does with one index of a pass. The same code runs on workers and inline.
import type { Task } from '../../mds/passes/executor';
import { listAt } from '../../mds/passes/executor';
import { TASKS } from '../../mds/tasks';
import type { StoredRows } from '../../table/store/blocks';
import { fillBuckets, loadBucket, type Buckets } from '../../table/store/buckets';
import { RowReader } from '../../table/store/row-reader';

/** A pass as plain data. */
export interface PassOrder {
  task: string;
  context: unknown;
  /** The first of `count` indices. */
  first: number;
  count: number;
  stored: StoredRows;
  /** Where each of those indices finds the rows that it gathers. */
  buckets?: Buckets;
}

export const sortBucketTask: Task<Buckets, void> = {
  name: 'sortBucket',
  run: (_source, buckets, index) => void listAt(buckets, index).sort(),
};

export const fillBucketsTask: Task<Buckets, void> = { name: 'fillBuckets', run: fillBuckets };

/** The function returned counts from the order's first index. */
export function performer({
  task: name,
  context,
  first,
  stored,
  buckets,
}: PassOrder): (offset: number) => unknown {
  const task = [...TASKS, sortBucketTask, fillBucketsTask].find((known) => known.name === name);
  if (!task) throw new Error(`There is no task named ${name}.`);
  const reader = new RowReader(stored);
  return (offset) =>
    task.run(buckets ? loadBucket(reader, buckets, offset) : reader, context as never, first + offset);
}
