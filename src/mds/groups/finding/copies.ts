// Rows that are equal after preparation. They belong in one group, and many of them would hide all other neighbors.
import { scratchMatrix } from '../../../linalg/matrix';
import { withScratch } from '../../../linalg/scratch';
import { chunkAt, chunksOf, type Chunks } from '../../passes/chunks';
import type { Executor, Task } from '../../passes/executor';
import { sharedIndices } from '../../passes/shared-arrays';
import { rowsAt } from '../../space/members';
import { openSpace } from '../../space/open-space';
import { forEachTile, type Space, type SpaceSpec } from '../../space/space';
import type { Division } from './network';

/** Writes 64 bits that tell these values from any others. */
function fingerprint(values: Float64Array, prints: Uint32Array, position: number): void {
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  let a = 0x243f6a88;
  let b = 0x13198a2e;
  for (let i = 0; i < values.length; i++) {
    // Minus zero equals zero.
    const high = values[i] === 0 ? 0 : words[2 * i + 1];
    a = Math.imul(a ^ words[2 * i], 0x9e3779b1);
    b = Math.imul(b ^ high ^ (high >>> 16), 0x85ebca77);
    a = ((a << 13) | (a >>> 19)) + b;
    b = ((b << 17) | (b >>> 15)) ^ a;
  }
  prints[2 * position] = a;
  prints[2 * position + 1] = b;
}

export const fingerprintTask: Task<{ spec: SpaceSpec; chunks: Chunks; prints: Uint32Array }, void> = {
  name: 'fingerprint',
  run(source, { spec, chunks, prints }, index) {
    const range = chunkAt(chunks, index);
    if (spec.kind === 'features') {
      return forEachTile(openSpace(source, spec), range, ({ data, columns }, { start, count }) => {
        for (let i = 0; i < count; i++)
          fingerprint(data.subarray(i * columns, (i + 1) * columns), prints, start + i);
      });
    }
    // Among precomputed distances, copies have the same row of the matrix.
    withScratch(() => {
      const { data } = scratchMatrix(1, source.columns);
      for (let position = range.start; position < range.start + range.count; position++) {
        source.gatherRows(rowsAt(spec, Uint32Array.of(position)), data);
        fingerprint(data, prints, position);
      }
    });
  },
};

/** Labels the distinct rows in order of appearance. */
export interface Copies extends Division {
  /** The position of each one's first copy. */
  firsts: Uint32Array;
}

export async function findCopies(executor: Executor, { spec, size }: Space): Promise<Copies> {
  const prints = sharedIndices(2 * size);
  const chunks = chunksOf(size, executor.source.columns);
  await executor.run({
    task: fingerprintTask,
    context: { spec, chunks, prints },
    count: chunks.count,
    onResult() {},
  });
  const [labels, firsts] = [new Uint32Array(size), new Uint32Array(size)];
  // A hash table of positions, counted from 1.
  const slots = new Uint32Array(2 * size + 1);
  let count = 0;
  for (let position = 0; position < size; position++) {
    const [a, b] = [prints[2 * position], prints[2 * position + 1]];
    let slot = a % slots.length;
    while (slots[slot] && (prints[2 * slots[slot] - 2] !== a || prints[2 * slots[slot] - 1] !== b))
      slot = (slot + 1) % slots.length;
    if (slots[slot]) labels[position] = labels[slots[slot] - 1];
    else {
      slots[slot] = position + 1;
      firsts[count] = position;
      labels[position] = count++;
    }
  }
  return { labels, count, firsts: firsts.subarray(0, count) };
}
