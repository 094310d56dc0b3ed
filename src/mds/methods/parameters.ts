import { METHOD_TABLE } from '.';
import { UsageError } from '../../errors';
import { MAX_SIZE, type EmbedOptions, type MetricName } from '../../options';
import { counted } from '../../wording';
import type { FeatureInfo } from '../space/features';
import { METRIC_TABLE } from '../space/metrics';
import type { Space } from '../space/space';
import type { MethodParameters } from './steps/method';

const DEFAULT_DIMS = 10;
const LINKS_PER_AXIS = 5;
/** The most rows whose squared distances, at 8 bytes each, are all held in one buffer. */
export const DENSE_LIMIT = 10_000;
/** A sample or partition is one buffer too. */
const BLOCK_VALUES = 100_000_000;

function check(name: string, value: number, least: number, most: number, given: string): void {
  if (value >= least && value <= most) return;
  throw new UsageError(
    `The option ${name} is ${value}, but with ${given} it must be from ${least} to ${most}.`,
  );
}

/** Fills in the method's defaults for data that has at most `mostDims` axes, and checks the whole. */
export function resolveParameters(options: EmbedOptions, mostDims: number, width = 1): MethodParameters {
  const method = METHOD_TABLE[options.method];
  const dims = Math.max(1, Math.min(options.dims ?? DEFAULT_DIMS, mostDims));
  const selection = options.selection ?? method.selection ?? 'random';
  if (!method.size) return { dims, size: 0, links: 0, selection };

  const given = `the ${options.method} method and ${counted(dims, 'axis', 'axes')}`;
  const mostSize = Math.min(MAX_SIZE, Math.floor(BLOCK_VALUES / width));
  const forLinks = method.mostLinks ? 4 * (options.links ?? 0) : 0;
  const size =
    options.size ?? Math.min(mostSize, Math.max(method.size.least, method.size.perAxis * dims, forLinks));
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

export function parametersFor(options: EmbedOptions, { size, width, shortcut }: Space): MethodParameters {
  return resolveParameters(options, Math.min(size - 1, shortcut ? width : Infinity), width);
}

/** What can be checked before the data is known. Without `dims`, the data decides the allowed range. */
export function checkParameters(options: EmbedOptions): void {
  if (options.dims !== undefined) resolveParameters(options, Infinity);
}

export function exactIsAffordable(metric: MetricName, input: FeatureInfo['input'], rows: number): boolean {
  return rows <= DENSE_LIMIT || (input === 'table' && METRIC_TABLE[metric].shortcut);
}

export function checkClassicalSize(options: EmbedOptions, input: FeatureInfo['input'], rows: number): void {
  if (options.method !== 'classical' || exactIsAffordable(options.metric, input, rows)) return;
  const subject = input === 'table' ? `with the ${options.metric} metric` : 'of precomputed distances';
  throw new UsageError(
    `Classical MDS ${subject} holds the distance between every two rows, so it takes at most ` +
      `${counted(DENSE_LIMIT, 'row')}, and there are more. Use the interpolation method instead.`,
  );
}
