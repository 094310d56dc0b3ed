import type { EmbedOptions } from '../../options';
import type { Warning } from '../../summary';
import { counted, percent } from '../../wording';
import { METHOD_TABLE } from '../methods';

const LARGE_NEGATIVE_SHARE = 0.1;
/** Above this share of the variance, what a sample's axes leave out is not rounding. */
const UNEXPLAINED = 1e-6;

export interface ResultFacts {
  /** As the user gave them. */
  options: EmbedOptions;
  rows: number;
  /** The axes that were looked for, and those found with any variance. */
  sought: number;
  found: number;
  /** The share of the variance that the axes leave out. */
  unexplained: number;
  /** Whether one sample, and not all rows, gave the axes. */
  sampled: boolean;
  negativeShare: number;
}

function fewAxes({ options, rows, sought, found, unexplained, sampled }: ResultFacts): Warning | undefined {
  const axes = counted(found, 'axis', 'axes');
  if (found < sought && sampled && unexplained > UNEXPLAINED) {
    return {
      message: `The sample spans only ${axes}, which misses ${percent(unexplained)} of the variance: rare rows differ in ways that it does not show. Use a larger size, or the classical method.`,
      fix: { title: 'Use classical', options: { method: 'classical' } },
    };
  }
  if (found === 0) {
    const cause = rows === 1 ? 'There is only one row' : 'All rows are at distance 0 from each other';
    return { message: `${cause}, so the map is a single point.` };
  }
  if (found >= (options.dims ?? sought)) return undefined;
  return { message: `The data has only ${axes} with a positive eigenvalue, not ${options.dims ?? sought}.` };
}

function negativeEigenvalues({ negativeShare }: ResultFacts): Warning | undefined {
  if (negativeShare <= LARGE_NEGATIVE_SHARE) return undefined;
  return {
    message: `Negative eigenvalues make up ${percent(negativeShare)} of the spectrum: the distances are far from Euclidean, so no map keeps them all, and explained shares can add up to more than 100%.`,
  };
}

function unusedSelection({ options: { method, selection = 'random' } }: ResultFacts): Warning | undefined {
  if (selection === 'random' || METHOD_TABLE[method].selection || !METHOD_TABLE[method].size)
    return undefined;
  return {
    message: `The ${method} method draws its rows at random, so the option selection does not apply.`,
  };
}

export function resultWarnings(facts: ResultFacts): Warning[] {
  return [fewAxes, negativeEigenvalues, unusedSelection].flatMap((check) => check(facts) ?? []);
}
