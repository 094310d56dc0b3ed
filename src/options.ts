import { UsageError } from './errors';

export const METHODS = [
  'interpolation',
  'landmark',
  'reduced',
  'pivot',
  'divide-conquer',
  'fast',
  'classical',
] as const;
export const METRICS = [
  'euclidean',
  'cosine',
  'correlation',
  'manhattan',
  'bray-curtis',
  'jaccard',
  'gower',
] as const;
export const SELECTIONS = ['random', 'maxmin', 'alternating'] as const;

export type MethodName = (typeof METHODS)[number];
export type MetricName = (typeof METRICS)[number];
export type SelectionName = (typeof SELECTIONS)[number];

/** The paper's six methods, which a comparison runs by default. */
export const BIG_METHODS: readonly MethodName[] = METHODS.filter((method) => method !== 'classical');

const CATEGORY_METRICS: readonly MetricName[] = ['gower'];

/** Whether the metric takes text columns too, as categories. */
export function takesCategories(metric: MetricName | undefined): boolean {
  return CATEGORY_METRICS.some((name) => name === metric);
}

export const METHOD_TITLES: Record<MethodName, string> = {
  interpolation: 'Interpolation',
  landmark: 'Landmark',
  reduced: 'Reduced',
  pivot: 'Pivot',
  'divide-conquer': 'Divide-and-conquer',
  fast: 'Fast',
  classical: 'Classical',
};

export const MAX_DIMS = 200;
export const MAX_SIZE = 10_000;

/** Changing one of these means reading the file again. */
export interface ReadOptions {
  input: 'auto' | 'table' | 'distances';
  metadata?: string;
  delimiter?: 'comma' | 'semicolon' | 'tab' | 'pipe' | 'space';
  decimal?: 'point' | 'comma';
  encoding?: string;
  header?: 'yes' | 'no';
  skipLines?: number;
  missingValues?: string[];
}

export interface ColumnOptions {
  columns?: string[];
  exclude?: string[];
}

export interface EmbedOptions {
  method: MethodName;
  dims?: number;
  size?: number;
  links?: number;
  selection?: SelectionName;
  metric: MetricName;
  scale: 'none' | 'standard';
  missing: 'skip' | 'mean' | 'error';
  seed: number;
}

/** These change how fast a result comes, never the result. */
export interface ResourceOptions {
  threads?: number;
  memory?: number;
}

export interface SaveOptions {
  formulas: 'neutralize' | 'keep';
}

/** An option that is left out is worked out from the file, the method or the machine. */
export interface Options extends ReadOptions, ColumnOptions, EmbedOptions, ResourceOptions, SaveOptions {}

export type OptionName = keyof Options;

export type OptionSpec = {
  stage: 'read' | 'columns' | 'embed' | 'resources' | 'save';
  title: string;
  description: string;
} & (
  | { kind: 'choice'; values: readonly string[]; default?: string }
  | { kind: 'integer'; min: number; max: number; default?: number }
  | { kind: 'text' | 'path' | 'names'; default?: undefined }
);

/** The one definition behind the command line's flags, the editor's settings and the panel's controls. */
export const OPTION_SPECS: Record<OptionName, OptionSpec> = {
  method: {
    stage: 'embed',
    title: 'Method',
    description: 'The scaling algorithm.',
    kind: 'choice',
    values: METHODS,
    default: 'interpolation',
  },
  dims: {
    stage: 'embed',
    title: 'Dimensions',
    description: 'Axes to compute. Default: 10, or as many as the data has.',
    kind: 'integer',
    min: 1,
    max: MAX_DIMS,
  },
  size: {
    stage: 'embed',
    title: 'Size',
    description: "Rows in the sample or in one partition. Default: the method's own, growing with the axes.",
    kind: 'integer',
    min: 2,
    max: MAX_SIZE,
  },
  links: {
    stage: 'embed',
    title: 'Links',
    description: 'Rows that tie partitions together in divide-conquer and fast. Default: 5 per axis.',
    kind: 'integer',
    min: 2,
    max: MAX_SIZE,
  },
  selection: {
    stage: 'embed',
    title: 'Selection',
    description: "How the sample, pivots or connecting rows are chosen. Default: the method's own.",
    kind: 'choice',
    values: SELECTIONS,
  },
  metric: {
    stage: 'embed',
    title: 'Metric',
    description: 'The distance between two rows.',
    kind: 'choice',
    values: METRICS,
    default: 'euclidean',
  },
  scale: {
    stage: 'embed',
    title: 'Scaling',
    description: 'With standard, every column gets a standard deviation of 1.',
    kind: 'choice',
    values: ['none', 'standard'],
    default: 'none',
  },
  missing: {
    stage: 'embed',
    title: 'Missing values',
    description: "For a row with a missing value: skip it, fill in the column's mean, or stop.",
    kind: 'choice',
    values: ['skip', 'mean', 'error'],
    default: 'skip',
  },
  seed: {
    stage: 'embed',
    title: 'Seed',
    description: 'Fixes every random draw.',
    kind: 'integer',
    min: 0,
    max: 2 ** 32 - 1,
    default: 1,
  },
  columns: {
    stage: 'columns',
    title: 'Columns',
    description: 'Columns to embed. Default: numeric columns that are not ids or labels.',
    kind: 'names',
  },
  exclude: {
    stage: 'columns',
    title: 'Exclude',
    description: 'Columns to carry along without embedding them.',
    kind: 'names',
  },
  input: {
    stage: 'read',
    title: 'Input',
    description: 'Whether the file holds a table of features or a square matrix of distances.',
    kind: 'choice',
    values: ['auto', 'table', 'distances'],
    default: 'auto',
  },
  metadata: {
    stage: 'read',
    title: 'Metadata',
    description: 'A file of labels, joined by id or, without ids, by position.',
    kind: 'path',
  },
  delimiter: {
    stage: 'read',
    title: 'Delimiter',
    description: 'What separates the fields of a text file. Default: detected.',
    kind: 'choice',
    values: ['comma', 'semicolon', 'tab', 'pipe', 'space'],
  },
  decimal: {
    stage: 'read',
    title: 'Decimal mark',
    description: 'The decimal mark of a text file; the other mark groups thousands. Default: detected.',
    kind: 'choice',
    values: ['point', 'comma'],
  },
  encoding: {
    stage: 'read',
    title: 'Encoding',
    description: 'The encoding of a text file, such as utf-8, utf-16le or windows-1252. Default: detected.',
    kind: 'text',
  },
  header: {
    stage: 'read',
    title: 'Header',
    description: 'Whether the first line of a text file holds column names. Default: detected.',
    kind: 'choice',
    values: ['yes', 'no'],
  },
  skipLines: {
    stage: 'read',
    title: 'Lines to skip',
    description: 'Lines of title or comment above the table. Default: detected.',
    kind: 'integer',
    min: 0,
    max: 1_000_000,
  },
  missingValues: {
    stage: 'read',
    title: 'Missing markers',
    description: 'Cell texts that mean a missing value, beside the usual ones such as NA.',
    kind: 'names',
  },
  threads: {
    stage: 'resources',
    title: 'Threads',
    description: 'Threads to use. Default: all cores.',
    kind: 'integer',
    min: 1,
    max: 256,
  },
  memory: {
    stage: 'resources',
    title: 'Memory (MB)',
    description: "Memory budget in MB; further rows go to disk. Default: a quarter of the machine's.",
    kind: 'integer',
    min: 1,
    max: 2 ** 24,
  },
  formulas: {
    stage: 'save',
    title: 'Formulas',
    description: 'In saved CSV and TSV, whether to disarm text that a spreadsheet would run as a formula.',
    kind: 'choice',
    values: ['neutralize', 'keep'],
    default: 'neutralize',
  },
};

export const OPTION_NAMES = Object.keys(OPTION_SPECS) as OptionName[];

/** What `value` should have been, or undefined when it is allowed. */
function expectation(spec: OptionSpec, value: unknown): string | undefined {
  switch (spec.kind) {
    case 'choice':
      return spec.values.includes(value as string) ? undefined : `one of ${spec.values.join(', ')}`;
    case 'integer':
      return Number.isInteger(value) && (value as number) >= spec.min && (value as number) <= spec.max
        ? undefined
        : `a whole number from ${spec.min} to ${spec.max}`;
    case 'names':
      return Array.isArray(value) && value.every((item) => typeof item === 'string')
        ? undefined
        : 'a list of names';
    default:
      return typeof value === 'string' && value !== '' ? undefined : 'some text';
  }
}

/** Checks options from any source and fills in the fixed defaults. Null counts as left out. */
export function resolveOptions(given: Partial<Record<OptionName, unknown>> = {}): Options {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(OPTION_SPECS, name));
  if (unknown) throw new UsageError(`There is no option ${unknown}. Options: ${OPTION_NAMES.join(', ')}.`);
  const options: Partial<Record<OptionName, unknown>> = {};
  for (const name of OPTION_NAMES) {
    const value = given[name] ?? OPTION_SPECS[name].default;
    if (value === undefined) continue;
    const expected = expectation(OPTION_SPECS[name], value);
    if (expected) {
      const found = typeof value === 'string' ? JSON.stringify(value) : String(value);
      throw new UsageError(`The option ${name} is ${found}, but must be ${expected}.`);
    }
    options[name] = value;
  }
  return options as Options;
}

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
