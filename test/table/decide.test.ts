// Deciding needs no file: these tables are profiles and nothing else.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decide } from '../../src/table/decide';
import { whySideways } from '../../src/table/decide/orientation';
import { profileOf } from './profiles';

const wave = (size: number, step: number) => (row: number) => size * Math.sin(step * row + 1);

test('the same profile gives other decisions under other options, and stays as it was', () => {
  const profile = profileOf(50, {
    mass: wave(900, 1),
    bill: wave(4, 2),
    wing: wave(3, 3),
    kmeans: (row) => row % 4,
  });
  for (const column of profile.columns) Object.freeze(column);
  const [automatic, plain] = [{ auto: true }, {}].map((given) => decide(Object.freeze(profile), given));
  expect([automatic.features.length, automatic.space, automatic.label?.name]).toEqual([
    3,
    { scale: 'standard' },
    'kmeans',
  ]);
  expect([plain.features.length, plain.space, plain.remarks.choices]).toEqual([4, {}, []]);
});

test('what a tool states outranks what the values show', () => {
  const columns = { v: (row: number) => Array.from({ length: 40 }, (_, i) => Math.sin(row * i)) };
  expect(decide(profileOf(30, columns), { auto: true }).space).toEqual({ metric: 'cosine' });
  expect(
    decide(profileOf(30, columns, { stated: { content: 'coordinates' } }), { auto: true }).space,
  ).toEqual({});
});

test('columns that each sum to 1 are samples', () => {
  const share = (shift: number) => (row: number) => (((row + shift) % 10) + 0.5) / 50;
  const profile = profileOf(10, { part: (row) => `p${row}`, a: share(0), b: share(3), c: share(7) });
  expect(whySideways(profile)?.why).toBe('each column sums to 1');
});

test('the undo of a column that was left out names that column alone, and holds', () => {
  const bands = Array.from({ length: 50 }, (_, j) => [`band${j}`, wave(1, j + 1)]);
  const profile = profileOf(20, { year: (row) => 2000 + ((row * 7) % 11), ...Object.fromEntries(bands) });
  const [{ undo }] = decide(profile, { auto: true }).remarks.choices;
  expect(undo.options).toEqual({ include: ['year'] });
  const { features, remarks } = decide(profile, { auto: true, ...undo.options });
  expect([features.length, features[0].column.name, remarks.warnings]).toEqual([51, 'year', []]);
});

test('shuffling the rows changes no decision', { tags: 'slow' }, () => {
  const shapes = [
    (row: number) => 150_000 + 977 * (row >> 3),
    (row: number) => 1 + (row >> 1),
    (row: number) => 1990 + (row >> 2),
    (row: number) => row % 3,
    (row: number) => (row % 4 ? row / 7 : NaN),
    wave(40, 2),
  ];
  const names = ['population', 'order no', 'year', 'cluster', 'plot', 'store', 'height', 'ref'];
  const order = fc.shuffledSubarray([...Array(48).keys()], { minLength: 48 });
  const columns = fc.dictionary(fc.constantFrom(...names), fc.constantFrom(...shapes), { minKeys: 2 });
  fc.assert(
    fc.property(order, columns, (rows, given) => {
      const [sorted, shuffled] = [(row: number) => row, (row: number) => rows[row]].map((at) => {
        const moved = Object.entries({ ...given, mass: wave(3, 1) }).map(([name, value]) => [
          name,
          (row: number) => value(at(row)),
        ]);
        const { space, remarks } = decide(profileOf(48, Object.fromEntries(moved)), { auto: true });
        return { space, remarks };
      });
      expect(shuffled).toEqual(sorted);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('no more than a tenth of the rows is lost to gaps', () => {
  const gaps = fc.array(fc.integer({ min: 0, max: 95 }), { minLength: 2, maxLength: 8 });
  fc.assert(
    fc.property(gaps, (percents) => {
      const gappy = percents.map((percent, j) => [
        `${'abcdefgh'[j]}x`,
        (row: number) => ((row * 37 + 29 * j) % 100 < percent ? NaN : Math.sin(row + j)),
      ]);
      const profile = profileOf(100, { full: wave(1, 1), ...Object.fromEntries(gappy) });
      const { features, space } = decide(profile, { auto: true });
      const columns = features.map((feature) => profile.numbers(feature));
      const incomplete = columns[0].filter((_, row) =>
        columns.some((values) => Number.isNaN(values[row])),
      ).length;
      expect(space.missing).toBe(incomplete > 10 ? 'mean' : undefined);
      expect(decide(profile, {}).features).toHaveLength(percents.length + 1);
    }),
    { seed: 1 },
  );
});
