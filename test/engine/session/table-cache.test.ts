import { fstatSync, writeFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, beforeAll, expect, it } from 'vitest';
import { resolveOptions } from '../../../src/contract/options';
import type { Dataset } from '../../../src/engine/jobs/dataset';
import { TableCache } from '../../../src/engine/session/table-cache';
import { RowReader } from '../../../src/table/store/row-reader';
import { scratch } from '../support/data';

const [ROWS, COLUMNS] = [40_000, 20];
const file = scratch();
const cache = new TableCache();
afterEach(() => cache.close());

// 6.1 MB of doubles, and 1.8 MB for each result.
beforeAll(() => {
  const line = (cell: (column: number) => string) =>
    `${Array.from({ length: COLUMNS }, (_, column) => cell(column))}\n`;
  const rows = Array.from({ length: ROWS }, (_, row) => line((column) => `${row % 97}.${column}1`));
  writeFileSync(file('rows.csv'), line((column) => `c${column}`) + rows.join(''));
});

function get(memory: number, results = 1) {
  const options = resolveOptions({ memory, dims: 2, threads: 1 });
  return cache.get(
    { source: file('rows.csv'), options, results, signal: new AbortController().signal },
    (closed) => closed,
  );
}

const storedOf = async (dataset: Dataset, exclude?: string[]) =>
  (await dataset.chooseFeatures({ exclude })).features.stored;

it(
  'reads again when the rows no longer fit the budget, or when more of them would',
  { tags: 'slow' },
  async () => {
    const first = await get(100);
    expect((await storedOf(first)).file).toBeUndefined();
    expect([await get(50), await get(200), await get(100, 7)].map((next) => next === first)).toEqual([
      true,
      true,
      true,
    ]);
    const tight = await get(2);
    expect((await storedOf(tight)).blocks.every(({ at }) => typeof at === 'number')).toBe(true);
    expect([await get(2), await get(1), await get(2, 7)].map((next) => next === tight)).toEqual([
      true,
      true,
      true,
    ]);
    expect((await storedOf(await get(20))).file).toBeUndefined();
    expect((await storedOf(await get(20, 10))).file).toBeDefined();
  },
);

it('does not take over a read that has another budget', async () => {
  const first = get(100).catch(() => 'stopped');
  await nextTurn();
  expect((await storedOf(await get(2))).file).toBeDefined();
  await first;
});

it(
  "gives back the memory of earlier choices of columns, but never one's that is in use",
  { tags: 'slow' },
  async () => {
    // Room for the rows, their text, and three copies.
    const dataset = await get(38);
    const kept = await storedOf(dataset, ['c0']);
    for (let column = 1; column < 8; column++) {
      await nextTurn();
      expect((await storedOf(dataset, [`c${column}`])).file).toBeUndefined();
    }
    const row = new Float64Array(COLUMNS - 1);
    new RowReader(kept).readRows(ROWS - 1, 1, row);
    expect(row[0]).toBe(Number(`${(ROWS - 1) % 97}.11`));
  },
);

it('gives back their disk too', { tags: 'slow' }, async () => {
  const dataset = await get(1);
  const files = new Set<number>();
  for (let column = 0; column < 6; column++) {
    await nextTurn();
    const { file: descriptor } = await storedOf(dataset, [`c${column}`]);
    expect(fstatSync(descriptor!).size).toBe(8 * ROWS * (COLUMNS - 1));
    files.add(descriptor!);
  }
  expect(files.size).toBeLessThanOrEqual(3);
});
