import { cross, mean } from 'd3-array';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { nameColumn } from '../../../src/engine/explain/columns';
import { separation } from '../../../src/engine/explain/first-color';
import { timeReader } from '../../../src/engine/explain/times';
import { contrastNumbers, contrastShares } from '../../../src/engine/explain/contrast';
import { wordsOf } from '../../../src/table/words/split';

const numbers = (a, b) => contrastNumbers(Float64Array.from(a), Float64Array.from(b));

describe('a contrast', () => {
  it('is the mean sign over all pairs', () => {
    const side = fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 1, maxLength: 30 });
    fc.assert(
      fc.property(side, side, (a, b) => {
        expect(numbers(a, b).effect).toBeCloseTo(mean(cross(a, b, (x, y) => Math.sign(x - y))), 12);
      }),
      { seed: 7 },
    );
  });

  it("has SciPy's Mann-Whitney statistic with ties, and skips missing values", () => {
    // chi2.isf(mannwhitneyu(a, b, use_continuity=False, method='asymptotic').pvalue, 1)
    expect(numbers([5, NaN, 3, 3, 8, 9], [1, 3, 2, 2, 5, 0, NaN])).toMatchObject({
      evidence: expect.closeTo(4.531931464174452, 8),
      inside: 5,
      outside: 2,
    });
    expect(numbers([1, 1], [1, 1])).toMatchObject({ effect: 0, evidence: 0 });
    expect(numbers([NaN], [1])).toBeUndefined();
  });

  it("has SciPy's G statistic", () => {
    // chi2_contingency([[12, 8], [5, 75]], correction=False, lambda_='log-likelihood')
    expect(contrastShares(12, 20, 5, 80)).toMatchObject({
      evidence: expect.closeTo(26.8501105320679, 8),
      inside: 0.6,
      outside: 0.0625,
    });
    expect(contrastShares(4, 4, 0, 4).evidence).toBeCloseTo(16 * Math.LN2, 10);
  });
});

it('measures separation as adjusted R²', () => {
  const axis = Float64Array.of(0, 1, 2, 10, 11, 12);
  // Sums of squares: 4 within on 4 degrees of freedom, and 154 in all on 5.
  expect(separation([axis], [...'aaabbb'])).toBeCloseTo(1 - 5 / 154, 12);
  expect(separation([axis], [...'ababab'])).toBe(0);
  expect(separation([axis], [...'abcdef'])).toBe(0);
});

it('finds each word once, without fillers', () => {
  expect(wordsOf('["the café", "nis2 and the café"] 2026 x')).toEqual(['café', 'nis2', 'café']);
});

describe('dates', () => {
  it.each([
    ['2024-02-29', '2024-02-29T00:00:00Z'],
    ['2024-03', '2024-03-01T00:00:00Z'],
    ['2024-03-31 14:05:09.25+02', '2024-03-31T12:05:09.250Z'],
    ['2024-03-31T23:30-05:30', '2024-04-01T05:00:00Z'],
    ['01.03.2024', '2024-03-01T00:00:00Z'],
    ['31/3/2024', '2024-03-31T00:00:00Z'],
    ['3/31/2024 12:10 AM', '2024-03-31T00:10:00Z'],
    ['0001-01-01', '0001-01-01T00:00:00Z'],
    ['31/12/0099', '0099-12-31T00:00:00Z'],
    ['2:05 pm', '1970-01-01T14:05:00Z'],
  ])('reads %s', (text, iso) => expect(timeReader([text])(text)).toBe(Date.parse(iso)));

  it.each(['2023-02-29', '3/4/2024', '2024-13', '1.2.3', '25:00', 'May'])('does not guess at %s', (text) =>
    expect(timeReader([text])).toBeUndefined(),
  );
});

describe('the name column', () => {
  const column = (name, cell, more = {}) => ({
    name,
    kind: 'text',
    used: false,
    cells: [cell],
    filled: 1,
    variety: 1,
    ...more,
  });
  const id = column('id', 'S017', { role: 'id' });
  const summary = column('summary', 'Some words about it');
  it.each([
    [[id, summary, column('jobTitle', 'Baker')], { name: 'jobTitle', isCode: false }],
    [[id, summary], { name: 'summary', isCode: false }],
    [[id, { ...summary, fromMetadata: true }], { name: 'id', isCode: true }],
    [[column('url', 'https://example.org/a'), column('country', 'Peru')], { name: 'country', isCode: false }],
    [[column('day', '2024-01-02'), column('class_name', 'cat', { variety: 0.02 })], null],
  ])('is chosen well, case %#', (columns, expected) => expect(nameColumn(columns)).toEqual(expected));
});
