// Columns that belong together, as their names or their values show. Such columns share a unit.
import { greatest, group, max, mean, pairs, sort, sum } from 'd3-array';
import { stemOf } from '../columns/first-cells';
import { shareWith, type Sampled } from './kind';

/** Stems that a program makes up where it has no names. */
const MADE_UP = /^(?:[^t]?|col(?:umn)?|var(?:iable)?|feat(?:ure)?|att(?:r|ribute)?|field)[ _.-]?#$/i;
const TIME_OR_BAND =
  /(?:^|[^a-z])(?:t|time|sec|min|hour|day|week|month|year|frame|step|lag|wave(?:length)?|nm|hz|mz|band|bin|channel|freq(?:uency)?)(?:$|[^a-z])|#.#.#/i;
const CALENDAR =
  /^(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?(?![a-z])/i;
const LEAST_SHARE = 2 / 3;
/** Sorted by size, counts of like things never leap by this factor. Columns in different units do. */
const LONGEST_STEP = 50;

export interface Series {
  /** Time points and spectra are ordered. Names that are made up say nothing of their columns. */
  kind: 'ordered' | 'made up' | 'named';
  has(name: string): boolean;
}

const patternOf = (name: string): string =>
  stemOf(name.replace(CALENDAR, 'month 0')).replace(/-?#(?:[.,]#)?$/, '#');

/** The numbered series, such as day1 to day30, to which most of these names belong. */
export function seriesOf(names: string[]): Series | undefined {
  const [stem, members] = greatest(group(names, patternOf), ([, { length }]) => length) ?? ['', []];
  if (!stem.includes('#') || members.length < Math.max(2, LEAST_SHARE * names.length)) return undefined;
  const has = (name: string): boolean => patternOf(name) === stem;
  if (TIME_OR_BAND.test(stem)) return { kind: 'ordered', has };
  if (!MADE_UP.test(stem)) return { kind: 'named', has };
  // Wavelengths and years do not start near one.
  const numbers = members.map((name) => Number(/\d+/.exec(name)![0]));
  const rises = numbers.every((number, i) => i === 0 || number >= numbers[i - 1]);
  return { kind: rises && numbers[0] > 20 ? 'ordered' : 'made up', has };
}

/** A count is never negative. Unlike a height, it also has zeros, varies widely, or is 1 in every row. */
export const isCount = (
  { min, mean, deviation, zeros, present, values }: Sampled,
  hasBlankZeros = false,
): boolean =>
  min >= 0 &&
  (zeros > 0 ||
    (hasBlankZeros && present < values.length) ||
    deviation >= 0.35 * mean ||
    (min === 1 && deviation === 0 && present === values.length));

/** Many columns of counts with many zeros, none of which outweighs all the others. */
export function areSparseCounts(features: Sampled[], hasBlankZeros = false): boolean {
  const amountOf = ({ mean, present }: Sampled): number => mean * present;
  const absentOf = ({ zeros, present, values }: Sampled): number =>
    hasBlankZeros ? 1 - present / values.length : zeros / present || 0;
  // What is found often is sometimes found twice. A column that says yes or no is not.
  const isFlag = ({ max, mean, isWhole }: Sampled): boolean =>
    !hasBlankZeros && isWhole && max === 1 && mean >= 0.3;
  const sizes = features.filter(({ max }) => max > 0).map((one) => amountOf(one) / (one.present - one.zeros));
  return (
    features.length >= 10 &&
    // In a long list, a species may well be everywhere.
    shareWith(features, (feature) => isCount(feature, hasBlankZeros)) >= 0.98 &&
    features.every(({ min }) => min >= 0) &&
    mean(features, absentOf)! >= 0.3 &&
    max(features, amountOf)! <= sum(features, amountOf) / 2 &&
    pairs(sort(sizes)).every(([lower, higher]) => higher < LONGEST_STEP * lower) &&
    (shareWith(features, isFlag) <= 0.05 || shareOneScale(features))
  );
}

/** Pixels, ratings and genotypes have a highest value that most columns reach. Two may do so by chance. */
export function shareOneScale(features: Sampled[]): boolean {
  const filled = features.filter((feature) => feature.max > 0);
  const top = max(filled, (feature) => feature.max)!;
  const high = filled.filter((feature) => feature.max >= 0.8 * top).length;
  return features.every(({ min }) => min >= 0) && high >= Math.max(3, 0.4 * filled.length);
}
