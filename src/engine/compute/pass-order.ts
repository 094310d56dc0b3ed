// What a thread does with one index of a pass. The same code runs on workers and inline.
import { listAt, type Disk, type Task } from '../../mds/passes/executor';
import { TASKS } from '../../mds/tasks';
import type { StoredRows } from '../../table/store/blocks';
import { fillBuckets, loadBucket, type Buckets } from '../../table/store/buckets';
import { RowReader } from '../../table/store/row-reader';
import { readFully, writeFully } from '../../table/store/temporary-file';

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

const DISK: Disk = {
  read: (file, place, out) => readFully(file, out, 8 * place),
  write: (file, place, values) => writeFully(file, values, 8 * place),
};

export const sortBucketTask: Task<Buckets, void> = {
  name: 'sortBucket',
  run: (_source, buckets, index) => void listAt(buckets, index).sort(),
};

export const fillBucketsTask: Task<Buckets, void> = { name: 'fillBuckets', run: fillBuckets };

/** The function returned counts from the order's first index. */
export function performer(order: PassOrder): (offset: number) => unknown {
  const { task: name, context, first, stored, buckets } = order;
  const task = [...TASKS, sortBucketTask, fillBucketsTask].find((known) => known.name === name);
  if (!task) throw new Error(`There is no task named ${name}.`);
  const reader = new RowReader(stored);
  return (offset) =>
    task.run(buckets ? loadBucket(reader, buckets, offset) : reader, context as never, first + offset, DISK);
}
