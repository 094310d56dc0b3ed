// What the numbers of a matrix or a list mean, and how they become distances.
import { UsageError } from '../../contract/errors';
import type { Options } from '../../contract/options';
import { option, quoted } from '../../contract/wording';
import type { FeatureInfo } from '../../mds/space/features';
import { plainNumber } from '../columns/notation';
import type { Meaning } from '../tools/tool';

export interface ShapeOptions extends Pick<Options, 'input' | 'auto' | 'columns' | 'pairColumns' | 'absent'> {
  signal?: AbortSignal;
}

/** Of the values that are present. `selves` has each point's value with itself, or NaN. */
export interface Extent {
  selves: Float64Array;
  smallest: number;
  largest: number;
}

export interface Filling {
  /** Pairs in all, and those of them that had no value. */
  pairs: number;
  absent: number;
  /** The most by which two values of one pair differed. */
  largestGap: number;
}

/** An estimate of a point's similarity to itself may fall this far short. */
const SELF_SHORTFALL = 0.02;

export const short = (value: number): number => Number(value.toPrecision(4));

/** 1 or 100, if these similarities of points to themselves are all about that. */
export function usualTop(selves: ArrayLike<number>): number | undefined {
  const values = Array.from(selves);
  const isNear = (top: number): boolean =>
    values.every((value) => value >= top * (1 - SELF_SHORTFALL) && value <= top * 1.0001);
  return values.length > 0 ? [1, 100].find(isNear) : undefined;
}

/** The values of points with themselves that say something. */
export const statedSelves = (selves: Float64Array): Float64Array =>
  selves.filter((value) => value !== 0 && Number.isFinite(value));

function topOf({ selves, largest }: Extent): number | null {
  const stated = statedSelves(selves);
  const usual = usualTop(stated);
  if (usual) return usual;
  if (stated.length === selves.length)
    return stated[0] > 0 && stated.every((value) => value === stated[0]) ? stated[0] : null;
  return [1, 100].find((top) => largest <= top * 1.0001) ?? largest;
}

export class Conversion {
  /** Undefined for distances. */
  readonly top: number | null | undefined;
  /** The distance of a pair that the file leaves out. */
  readonly absent: number;
  private readonly selves: Float64Array;

  /** `given` is the option absent, or the distance that a model has for it. */
  constructor(
    readonly meaning: Meaning,
    extent: Extent,
    readonly given?: string | number,
  ) {
    this.selves = extent.selves;
    if (meaning.isSimilarity) this.top = meaning.top === undefined ? topOf(extent) : meaning.top;
    this.absent = typeof given === 'string' ? this.parseAbsent(given) : (given ?? this.farthest(extent));
  }

  /** Negative for a similarity that is too large. */
  distance(value: number, row: number, column: number): number {
    const { top, selves } = this;
    if (top === undefined) return value;
    if (top !== null) return 1 - value / top;
    const square = selves[row] + selves[column] - 2 * value;
    return Math.sign(square) * Math.sqrt(Math.abs(square));
  }

  /** The largest similarity that two points can have. */
  limit(row: number, column: number): number {
    return this.top ?? (this.selves[row] + this.selves[column]) / 2;
  }

  get formula(): string {
    if (this.top === null) return '√(s(a, a) + s(b, b) − 2 s(a, b))';
    return this.top === 1 ? '1 − s' : `1 − s/${short(this.top!)}`;
  }

  /** What a model must know to read later files in the same way. */
  record(hasGaps: boolean): FeatureInfo['conversion'] {
    const keepsAbsent = (hasGaps || this.given !== undefined) && Number.isFinite(this.absent);
    if (this.top === undefined && !keepsAbsent) return undefined;
    return { ...(this.top !== undefined && { top: this.top }), ...(keepsAbsent && { absent: this.absent }) };
  }

  private farthest({ smallest, largest }: Extent): number {
    const { top, meaning } = this;
    if (top === null) return NaN;
    const listed = top === undefined ? largest : 1 - smallest / top;
    return Math.max(listed, meaning.gaps?.distance ?? (top === undefined ? 0 : 1));
  }

  private parseAbsent(text: string): number {
    if (this.top === null) return NaN;
    const distance = this.distance(plainNumber(text, 'point') ?? NaN, 0, 0);
    if (distance >= 0 && distance < Infinity) return distance;
    const expected = this.top ? `a similarity of at most ${short(this.top)}` : 'a distance of 0 or more';
    throw new UsageError(`${option('absent')} is ${quoted(text)}, but must be ${expected}.`);
  }
}
