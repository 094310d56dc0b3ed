import { UsageError } from '../../contract/errors';
import {
  MAX_SIZE,
  settled,
  type EmbedOptions,
  type MethodName,
  type MetricName,
  type Options,
} from '../../contract/options';
import { counted, option } from '../../contract/wording';
import type { FeatureInfo } from '../space/features';
import { METRIC_TABLE } from '../space/metrics';
import { METHOD_TABLE } from '.';
import { AFFORDABLE_WORK, type MethodParameters, type Shape } from './method';
import { exactWork } from './steps/all-distances';

const DEFAULT_DIMS = 10;
const LINKS_PER_AXIS = 5;
/** Exact MDS without a shortcut measures every pair, and its eigensolver holds some numbers per row and axis. */
const MOST_EXACT = { rows: 100_000, coordinates: 10_000_000 };
/** Up to this many rows, a comparison always has the exact answer for its reference. */
const REFERENCE_ROWS = 10_000;
/** A sample or partition is one buffer. */
const BLOCK_VALUES = 100_000_000;

function check(name: string, value: number, least: number, most: number, given: string): void {
  if (value >= least && value <= most) return;
  throw new UsageError(`${option(name)} is ${value}, but with ${given} it must be from ${least} to ${most}.`);
}

/** What one map holds for each row of its table. */
export function mapBytesPerRow(dims: number = DEFAULT_DIMS): number {
  return 8 * dims + 32;
}

export function mostSizeFor(width: number): number {
  return Math.min(MAX_SIZE, Math.floor(BLOCK_VALUES / width));
}

/** Fills in the method's defaults for data that has at most `mostDims` axes, and checks the whole. */
function resolveParameters(options: EmbedOptions, mostDims: number, shape?: Shape): MethodParameters {
  const width = shape?.width ?? 1;
  const method = METHOD_TABLE[options.method];
  const dims = Math.max(1, Math.min(options.dims ?? DEFAULT_DIMS, mostDims));
  const selection = options.selection ?? method.selection ?? 'random';
  if (!method.size) return { dims, size: 0, links: 0, selection };

  const given = `the ${options.method} method and ${counted(dims, 'axis', 'axes')}`;
  const mostSize = mostSizeFor(width);
  const forLinks = method.mostLinks ? 4 * (options.links ?? 0) : 0;
  const usual = Math.max(method.size.least, method.size.perAxis * dims, forLinks);
  const suited =
    shape && method.sizeFor?.(usual, { ...shape, links: options.links ?? LINKS_PER_AXIS * dims });
  const size = options.size ?? Math.min(mostSize, suited ?? usual);
  let leastSize = dims + 1;
  while (method.mostLinks && method.mostLinks(leastSize) <= dims) leastSize++;
  check(
    'size',
    size,
    leastSize,
    mostSize,
    mostSize < MAX_SIZE ? `${given} on ${counted(width, 'column')}` : given,
  );
  if (!method.mostLinks) return { dims, size, links: 0, selection };

  const links = options.links ?? Math.max(dims + 1, Math.min(LINKS_PER_AXIS * dims, Math.floor(size / 2)));
  check('links', links, dims + 1, method.mostLinks(size), `${given} at size ${size}`);
  return { dims, size, links, selection };
}

export function parametersFor(options: EmbedOptions, shape: Shape): MethodParameters {
  const { size, width, shortcut } = shape;
  return resolveParameters(options, Math.min(size - 1, shortcut ? width : Infinity), shape);
}

/** What can be checked before the data is known. Without `dims`, the data decides the allowed range. */
export function checkParameters(options: Options): void {
  if (options.dims !== undefined) resolveParameters(settled(options), Infinity);
}

/** The closest to the exact answer that data of this shape affords. */
export function bestMethod(shape: Shape): MethodName {
  return shape.shortcut || exactWork(shape) <= AFFORDABLE_WORK ? 'classical' : 'refined';
}

export function hasShortcut(metric: MetricName, input: FeatureInfo['input']): boolean {
  return input === 'table' && METRIC_TABLE[metric].shortcut;
}

export function isExactReference(metric: MetricName, input: FeatureInfo['input'], rows: number): boolean {
  return rows <= REFERENCE_ROWS || hasShortcut(metric, input);
}

export function mostExactRows(dims: number = DEFAULT_DIMS): number {
  return Math.min(MOST_EXACT.rows, Math.floor(MOST_EXACT.coordinates / dims));
}

export function checkClassicalSize(
  { method, metric = 'euclidean', dims }: Pick<Options, 'method' | 'metric' | 'dims'>,
  input: FeatureInfo['input'],
  rows: number,
): void {
  if (method !== 'classical' || hasShortcut(metric, input) || rows <= mostExactRows(dims)) return;
  const subject = input === 'table' ? `with the ${metric} metric` : 'of precomputed distances';
  throw new UsageError(
    `Classical MDS ${subject} needs the distance between every two rows, so it takes at most ` +
      `${counted(mostExactRows(dims), 'row')}, and there are more. Instead, set ${option('method', 'refined')} or set ${option('method', 'interpolation')}.`,
  );
}

/** A report's options less those that were only its method's defaults, which would not suit other options. */
export function withoutDefaults<Used extends EmbedOptions>(used: Used, shape: Shape): Used {
  const defaultsOf = (options: EmbedOptions, of?: Shape): Partial<MethodParameters> => {
    try {
      return resolveParameters(options, Infinity, of);
    } catch {
      return {};
    }
  };
  // A report may be from before a method's size came to depend on the shape, or on a shortcut.
  const isDefault = (name: 'size' | 'links' | 'selection'): boolean =>
    [shape, { ...shape, shortcut: false }, undefined].some(
      (of) => defaultsOf({ ...used, [name]: undefined }, of)[name] === used[name],
    );
  const defaults = (['size', 'links', 'selection'] as const).filter(isDefault);
  return { ...used, ...Object.fromEntries(defaults.map((name) => [name, undefined])) };
}
