import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { combine, unpackRows, packRows } from '../../src/contract/row-sets';
import type { ColumnSummary } from '../../src/contract/summary';
import {
  bearingOptions,
  featureChanges,
  columnOptions,
  chosenColumns,
  optionText,
  parseOption,
} from '../../webview/sidebar/option-values';
import { completeAxes, withAxis } from '../../webview/state/view';
import { SEEDED } from './support';

const rowSet = fc
  .uniqueArray(fc.oneof(fc.nat(40), fc.nat(200_000)))
  .map((rows) => Uint32Array.from(rows).sort());

describe('a selection', () => {
  it('grows and shrinks as sets do', () => {
    const property = fc.property(rowSet, rowSet, (old, rows) => {
      expect(combine(old, rows, 'add')).toEqual(Uint32Array.from(new Set([...old, ...rows])).sort());
      expect(combine(old, rows, 'subtract')).toEqual(old.filter((row) => !rows.includes(row)));
    });
    fc.assert(property, SEEDED);
  });

  it('survives being kept as text', () => {
    fc.assert(
      fc.property(rowSet, (rows) => void expect(unpackRows(packRows(rows))).toEqual(rows)),
      SEEDED,
    );
    expect([...unpackRows('AwE=')]).toEqual([0, 1, 8]);
  });
});

describe('axes', () => {
  it('stay different and within what a result has', () => {
    const property = fc.property(
      fc.uniqueArray(fc.nat(12), { maxLength: 3 }),
      fc.integer({ min: 1, max: 12 }),
      (chosen, dims) => {
        const axes = completeAxes(chosen, dims);
        expect(new Set(axes.filter((axis) => axis < dims)).size).toBe(Math.min(3, dims));
        axes.forEach((axis, slot) => chosen[slot] < dims && expect(axis).toBe(chosen[slot]));
      },
    );
    fc.assert(property, { ...SEEDED, numRuns: 300 });
  });

  it('swap when one is chosen twice', () => {
    expect([withAxis([0, 1, 2], 1, 0), withAxis([0, 1, 2], 1, 7)]).toEqual([
      [1, 0, 2],
      [0, 7, 2],
    ]);
  });
});

describe('the column picker', () => {
  const table = (used: string): ColumnSummary[] =>
    [...'abcde'].map((name) => ({ name, kind: 'number', used: used.includes(name) }));

  it('shows ticked exactly what the user ticked', () => {
    const runs = fc.constantFrom({}, { exclude: ['d'] }, { include: ['c'] }, { columns: ['a', 'b', 'c'] });
    const property = fc.property(runs, fc.subarray([...'abcde']), (ran, names) => {
      const wanted = new Set(names);
      expect(chosenColumns(table('abc'), ran, columnOptions(table('abc'), ran, wanted))).toEqual(wanted);
    });
    fc.assert(property, { ...SEEDED, numRuns: 300 });
  });

  it('names the few that are left out or taken in, or else those that are used', () => {
    const none = { columns: null, include: null, exclude: null };
    expect(columnOptions(table('abcd'), {}, new Set('abc'))).toEqual({ ...none, exclude: ['d'] });
    expect(columnOptions(table('abcd'), { exclude: ['e'] }, new Set('abcde'))).toEqual({
      ...none,
      include: ['e'],
    });
    expect(columnOptions(table('abcd'), {}, new Set('ea'))).toEqual({ ...none, columns: ['a', 'e'] });
  });

  it('does not guess what an automatic choice will be', () => {
    expect(chosenColumns(table('a'), { columns: ['a'] }, {})).toBeUndefined();
    expect(chosenColumns(table('a'), { include: ['a'] }, {})).toBeUndefined();
  });
});

describe('a typed option', () => {
  it('is read as people write it', () => {
    expect(parseOption('size', ' 1,000 ')).toEqual({ value: 1000 });
    expect(parseOption('missingValues', '-999, none,')).toEqual({ value: ['-999', 'none'] });
    expect(optionText(['a', 'b'])).toBe('a, b');
  });

  it('is automatic when empty', () => {
    expect([parseOption('dims', ''), parseOption('seed', '')]).toEqual([{ value: null }, { value: 1 }]);
  });

  it.each(['0', '201', '2.5', '1,5', '1e1', 'ten'])('is refused with the allowed range: %s', (text) => {
    expect(parseOption('dims', text)).toEqual({ problem: 'Give a whole number from 1 to 200.' });
  });
});

describe('the options that Adjust shows', () => {
  const table = (numbers: number, width = 0) => ({
    columns: [
      ...Array.from({ length: numbers }, (_, at) => ({ name: `n${at}`, kind: 'number' })),
      ...(width ? [{ name: 'v', kind: 'vector', width }] : []),
    ],
  });
  it.each([
    [table(4), {}, []],
    [table(4), { transform: 'log-normalize' }, ['total']],
    [table(900), {}, ['variable', 'neighborAxes']],
    [table(900), { metric: 'gower' }, ['neighborAxes']],
    [table(900), { metric: 'unifrac' }, ['neighborAxes']],
    [table(2, 768), {}, ['neighborAxes']],
    [table(900), { text: 'title', transform: 'log-normalize' }, ['neighborAxes', 'rareWords']],
  ])('follow the table and the other options (%#)', (shown, next, expected) => {
    const bearing = bearingOptions(shown, next);
    expect(['total', 'variable', 'neighborAxes', 'rareWords'].filter((name) => bearing[name])).toEqual(
      expected,
    );
  });

  it('switch between numbers and words, and back to just what ran', () => {
    const all = [
      ...table(2).columns,
      { name: 'id', kind: 'number', role: 'id' },
      { name: 'title', kind: 'text' },
    ];
    const next = (ran, wanted) =>
      Object.fromEntries(
        Object.entries({ ...ran, ...featureChanges(all, ran, wanted) }).filter(([, value]) => value !== null),
      );
    const numbers = { columns: ['n1'], metric: 'manhattan', variable: 0, seed: 3 };
    expect(next(numbers, { text: 'title' })).toEqual({ text: 'title', seed: 3 });
    expect(next(numbers, 'numbers')).toEqual(numbers);
    expect(next({ text: 'title', metric: 'cosine' }, 'numbers')).toEqual({ columns: ['n0', 'n1'] });
    expect(next({ text: 'title', metric: 'cosine' }, 'auto')).toEqual({});
  });
});
