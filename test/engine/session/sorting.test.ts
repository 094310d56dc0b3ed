import { writeFileSync } from 'node:fs';
import { range } from 'd3-array';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { numberKeys, sortedRows, textKeys } from '../../../src/engine/queries/sorting';
import { scratch } from '../support/data';
import { Engine, runJob } from '../support/engine';

const SEEDED = { seed: 3, numRuns: 100 };

/** By the language's own stable sort. */
function expected<Value>(
  values: (Value | null)[],
  compare: (a: Value, b: Value) => number,
  descending: boolean,
) {
  const [present, missing] = [true, false].map((side) =>
    range(values.length).filter((row) => (values[row] !== null) === side),
  );
  return [...present.sort((a, b) => (descending ? -1 : 1) * compare(values[a], values[b])), ...missing];
}

async function sortedTexts(values: (string | null)[], descending: boolean) {
  const table = { rows: values.length, textsAt: (_, rows) => Array.from(rows, (row) => values[row]) };
  return [...sortedRows(await textKeys(table, 'text'), descending)];
}

describe('sorted rows', () => {
  it('follow numbers of any size and sign', () => {
    const number = fc.oneof(fc.double({ noNaN: true }), fc.integer({ min: -3, max: 3 }), fc.constant(-0));
    const numbers = fc.array(fc.option(number), { maxLength: 300, size: 'max' });
    const property = fc.property(numbers, fc.boolean(), (values, descending) => {
      const keys = numberKeys(Float64Array.from(values, (value) => value ?? NaN));
      const compare = (a, b) => Number(a > b) - Number(a < b);
      expect([...sortedRows(keys, descending)]).toEqual(expected(values, compare, descending));
    });
    fc.assert(property, SEEDED);
  });

  it('follow texts as a dictionary does, with numbers in them by size', async () => {
    const { compare } = new Intl.Collator('en', { numeric: true, sensitivity: 'base' });
    const text = fc.string({ unit: fc.constantFrom(...'aAébzøŁßжЯ中 019'), minLength: 1, maxLength: 5 });
    const texts = fc.array(fc.option(text), { minLength: 1, maxLength: 300, size: 'max' });
    const property = fc.asyncProperty(texts, fc.boolean(), async (values, descending) => {
      expect(await sortedTexts(values, descending)).toEqual(expected(values, compare, descending));
    });
    await fc.assert(property, SEEDED);
  });

  it('tell apart texts that all begin alike for longer than a key', async () => {
    const paths = (...ends) => ends.map((end) => (end === null ? null : 'folder/'.repeat(200) + end));
    expect(await sortedTexts(paths('b', null, '', 'a'), false)).toEqual([2, 3, 0, 1]);
    expect(await sortedTexts(paths('1005', '120', '13'), false)).toEqual([2, 1, 0]);
  });
});

describe('the table of rows', () => {
  const at = scratch();
  const engine = new Engine();
  afterAll(() => engine.close());
  beforeAll(async () => {
    const lines = [
      'id,day,note,a,b',
      'S10,31.01.2024,=1+1,2.5,1',
      'S9,15.03.2023,"two\nlines, ""quoted""",-1,4',
      's1,20.02.2024,,10,2',
      'S2,NA,plain,0.5,9',
    ];
    writeFileSync(at('rows.csv'), lines.join('\n'));
    await engine.finish(runJob(at('rows.csv')));
  });

  it.each([
    ['id', false, [2, 3, 1, 0]],
    ['day', false, [1, 0, 2, 3]],
    ['day', true, [2, 0, 1, 3]],
    ['a', true, [2, 0, 3, 1]],
  ])('sorts by %s, descending: %s', async (column, descending, rows) => {
    expect([...(await engine.ask('sortedRows', { column, descending })).rows]).toEqual(rows);
  });

  it('names a column that is not there', async () => {
    const { message } = await engine.refusal('sortedRows', { column: 'c', descending: true });
    expect(message).toMatch(/no scalar column "c"/);
  });

  it('puts columns first, also those that there was no room for', async () => {
    const texts = await engine.ask('rows', {
      rows: Uint32Array.of(3, 0),
      maxColumns: 3,
      first: ['b', 'day'],
    });
    expect(texts.columns).toEqual(['b', 'day', 'id']);
    expect(texts.cells[1]).toEqual(['1', '31.01.2024', 'S10']);
  });

  it('copies lines that a spreadsheet takes as text', async () => {
    const text = await engine.ask('copiedRows', {
      rows: Uint32Array.of(1, 0),
      maxColumns: 2,
      first: ['note', 'a'],
    });
    expect(text).toBe(`row\tnote\ta\n2\t"two\nlines, ""quoted"""\t-1\n1\t'=1+1\t2.5\n`);
  });
});
