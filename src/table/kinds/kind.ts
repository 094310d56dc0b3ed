// What a kind of data must say of itself, and what it has to go by. index.ts lists the kinds.
import type { Options } from '../../contract/options';
import type { Choice, Content } from '../../contract/summary';
import { listed } from '../../contract/wording';
import { looseName, type Column, type Feature } from '../columns/column';
import { shareOf } from '../columns/roles';
import type { Profile } from '../profile';
import type { FeatureChoice } from '../types';

/** A feature's sampled values, and what they show at a glance. */
export interface Sampled extends Feature {
  /** NaN is missing. */
  values: Float64Array;
  present: number;
  zeros: number;
  min: number;
  max: number;
  mean: number;
  deviation: number;
  isWhole: boolean;
}

export function sampled(profile: Profile, feature: Feature): Sampled {
  const values = profile.numbers(feature);
  let [present, zeros, min, max, mean, squares, isWhole] = [0, 0, Infinity, -Infinity, 0, 0, true];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    const gap = value - mean;
    mean += gap / ++present;
    squares += gap * (value - mean);
    if (value === 0) zeros++;
    if (value < min) min = value;
    if (value > max) max = value;
    isWhole &&= Number.isInteger(value);
  }
  const deviation = Math.sqrt(squares / present) || 0;
  return { ...feature, values, present, zeros, min, max, mean, deviation, isWhole };
}

/** What a table would be mapped by, under the options so far. */
export interface Candidates {
  profile: Profile;
  given: FeatureChoice;
  features: Sampled[];
  names: string[];
  /** Columns that could be mapped instead. There are none where the features were named. */
  others: Column[];
}

/** A judgement, as the options that it comes to. */
export interface Decision extends Choice {
  options: Partial<Options>;
  /** Why the columns that it leaves out are no features, as in "looks like a year". */
  reason?: string;
}

/** A table that may lie sideways: the names along its margins, and some of the columns that would be samples. */
export interface Sides {
  rowNames: string[];
  names: string[];
  samples: Sampled[];
}

export interface Sideways {
  /** As in "each column sums to 1". */
  why: string;
  /** If not, the table stays as it is, and the other way round is offered. */
  isSure: boolean;
}

export interface Kind {
  name: Content;
  /** Whether the values and names show it. What a format or a tool states needs no asking. */
  recognize?(candidates: Candidates): boolean;
  /** Which columns, if not the candidates. It is asked only where they were not named. */
  columns?(candidates: Candidates): Decision[];
  /** Whether an empty cell means zero. */
  hasBlankZeros?(candidates: Candidates): boolean;
  /** The metric, transform and scaling. An option that is given stays. */
  space?(candidates: Candidates): Decision[];
  /** For a kind whose tables often lie sideways: what stands above the names of its features. */
  key?: RegExp;
  /** One of these names, if they are such as only its features have. `areCounts` tells what stands beside them. */
  featureAmong?(names: string[], areCounts: boolean): string | undefined;
  /** What its values say of the way round, where no name settles that. */
  sideways?(sides: Sides): Sideways | undefined;
}

export const keyOf = (word: RegExp): RegExp =>
  new RegExp(`^#?\\s*${word.source}s?(?:[ _.-]?(?:ids?|names?|symbols?))?$`, 'i');

/** One of the names, if most of them match. */
export const typicalOf = (names: string[], pattern: RegExp): string | undefined =>
  shareOf(names, pattern) > 0.5 ? names.find((name) => pattern.test(name)) : undefined;

export const shareWith = <Item>(items: Item[], test: (item: Item) => boolean): number =>
  items.filter(test).length / items.length;

/** `reason` is said of one column, as in "is mostly empty", and `ofSeveral` of more. The user's own inclusions stay. */
export function leavingOut(
  columns: Column[],
  { include = [] }: FeatureChoice,
  reason: string,
  ofSeveral: string,
): Decision[] {
  const kept = new Set(include.map(looseName));
  const names = columns.map(({ name }) => name).filter((name) => !kept.has(looseName(name)));
  if (names.length === 0) return [];
  const [which, title] = names.length > 1 ? [ofSeveral, 'Embed them'] : [reason, 'Embed it'];
  const undo = { title, options: { include: [...include, ...names] } };
  return [
    { message: `Left out ${listed(names)}, which ${which}`, reason, options: { exclude: names }, undo },
  ];
}

/** The undo of a decision that sets these columns aside, if there are any. */
export const embedInstead = (columns: string[]): Choice['undo'] =>
  columns.length > 0 ? { title: `Embed ${listed(columns, 3)}`, options: { columns } } : undefined;
