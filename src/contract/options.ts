import { CHECK_SPECS, type CheckOptions } from './checks';
import { UsageError } from './errors';
import { GROUP_SPECS, LAYOUT_SPECS, type GroupOptions, type LayoutOptions } from './follow-ups';
import { METHODS, type MethodName } from './methods';
import type { OptionSpec } from './option-spec';
import { READ_SPECS, type ReadOptions } from './read-options';
import { option, quoted } from './wording';

export { BIG_METHODS, METHOD_FACTS, METHOD_TITLES, METHODS, type MethodName } from './methods';
export type { OptionSpec, ReadOptions };

export const METRICS = [
  'euclidean',
  'cosine',
  'correlation',
  'manhattan',
  'bray-curtis',
  'jaccard',
  'gower',
  'hellinger',
  'aitchison',
  'unifrac',
  'weighted-unifrac',
] as const;
const TRANSFORMS = ['none', 'relative', 'log', 'log-normalize'] as const;
const SELECTIONS = ['random', 'maxmin', 'alternating'] as const;

export type MetricName = (typeof METRICS)[number];
export type TransformName = (typeof TRANSFORMS)[number];
export type SelectionName = (typeof SELECTIONS)[number];

/** Whether the metric takes text columns too, as categories. */
export const takesCategories = (metric: MetricName | undefined): boolean => metric === 'gower';

export const METRIC_TITLES: Record<MetricName, string> = {
  euclidean: 'Euclidean',
  cosine: 'Cosine',
  correlation: 'Correlation',
  manhattan: 'Manhattan',
  'bray-curtis': 'Bray-Curtis',
  jaccard: 'Jaccard',
  gower: 'Gower',
  hellinger: 'Hellinger',
  aitchison: 'Aitchison',
  unifrac: 'UniFrac',
  'weighted-unifrac': 'Weighted UniFrac',
};

/** The option that a metric needs beside the rows. */
export const METRIC_OPTION: Partial<Record<MetricName, 'pseudocount' | 'tree'>> = {
  aitchison: 'pseudocount',
  unifrac: 'tree',
  'weighted-unifrac': 'tree',
};

export const MAX_DIMS = 200;
export const MAX_SIZE = 10_000;

export interface ColumnOptions {
  columns?: string[];
  include?: string[];
  exclude?: string[];
  /** The column whose words are the features. */
  text?: string;
  rareWords?: boolean;
}

/** What decides the distances between rows. */
export interface SpaceOptions {
  metric: MetricName;
  pseudocount?: number;
  /** The path of a tree over the columns. */
  tree?: string;
  transform?: TransformName;
  total?: number;
  /** 0 keeps every column. */
  variable?: number;
  scale: 'none' | 'standard';
  missing: 'skip' | 'mean' | 'zero' | 'error';
}

export interface EmbedOptions extends SpaceOptions {
  method: MethodName;
  dims?: number;
  size?: number;
  links?: number;
  selection?: SelectionName;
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

/** Options with a fixed default that `auto` chooses instead. */
const AUTO_NAMES = ['method', 'metric', 'scale', 'missing'] as const;
type AutoName = (typeof AUTO_NAMES)[number];

/** As asked for. An option that is left out is worked out from the file, the method or the machine. */
export interface Options
  extends
    ReadOptions,
    ColumnOptions,
    Omit<EmbedOptions, AutoName>,
    Partial<Pick<EmbedOptions, AutoName>>,
    LayoutOptions,
    GroupOptions,
    CheckOptions,
    ResourceOptions,
    SaveOptions {
  auto?: boolean;
}

/** With nothing left for `auto` to choose. */
export type SettledOptions = Options & EmbedOptions;

export type OptionName = keyof Options;

const EMBED_SPECS: Record<Exclude<keyof EmbedOptions, 'tree'> | 'auto', OptionSpec> = {
  auto: {
    title: 'Automatic',
    description: 'Choose the method, metric, scaling, gaps and reading, where they are not given.',
    kind: 'switch',
  },
  method: {
    title: 'Method',
    description: 'The scaling algorithm.',
    kind: 'choice',
    values: METHODS,
    default: 'interpolation',
  },
  dims: {
    title: 'Dimensions',
    description: 'Axes to compute. Default: 10, or as many as the data has.',
    kind: 'integer',
    min: 1,
    max: MAX_DIMS,
  },
  size: {
    title: 'Size',
    description:
      "Rows in the sample or in one partition. Default: the method's own, growing with the axes and the rows.",
    kind: 'integer',
    min: 2,
    max: MAX_SIZE,
  },
  links: {
    title: 'Links',
    description: 'Rows that tie partitions together, in methods that join them. Default: 5 per axis.',
    kind: 'integer',
    min: 2,
    max: MAX_SIZE,
  },
  selection: {
    title: 'Selection',
    description: "How the sample, pivots or connecting rows are chosen. Default: the method's own.",
    kind: 'choice',
    values: SELECTIONS,
  },
  metric: {
    title: 'Metric',
    description: 'The distance between two rows.',
    kind: 'choice',
    values: METRICS,
    default: 'euclidean',
  },
  pseudocount: {
    title: 'Pseudocount',
    description: "What Aitchison's metric adds to every value before taking logarithms. Default: 1.",
    kind: 'number',
    min: 0,
    max: 1e9,
  },
  transform: {
    title: 'Transform',
    description:
      "A first step: none, relative for row proportions, log for ln(1 + x), or log-normalize for ln(1 + x × total / the row's sum). Default: none.",
    kind: 'choice',
    values: TRANSFORMS,
  },
  total: {
    title: 'Total',
    description: 'The sum to which log-normalize brings each row before the logarithm. Default: 10000.',
    kind: 'number',
    min: 1e-9,
    max: 1e15,
  },
  variable: {
    title: 'Most variable columns',
    description:
      'Keep only this many columns, those that vary most after the transform. Default: 0, which keeps all.',
    kind: 'integer',
    min: 0,
    max: 1e6,
  },
  scale: {
    title: 'Scaling',
    description: "With standard, every column's deviation becomes 1; with none, it stays.",
    kind: 'choice',
    values: ['none', 'standard'],
    default: 'none',
  },
  missing: {
    title: 'Missing values',
    description:
      "For a row with a missing value: skip it, fill in the column's mean or zero, or stop with an error.",
    kind: 'choice',
    values: ['skip', 'mean', 'zero', 'error'],
    default: 'skip',
  },
  seed: {
    title: 'Seed',
    description: 'Fixes every random draw.',
    kind: 'integer',
    min: 0,
    max: 2 ** 32 - 1,
    default: 1,
  },
};

const COLUMN_SPECS: Record<keyof ColumnOptions | 'tree', OptionSpec> = {
  columns: {
    title: 'Columns',
    description: 'Columns to embed. Default: numeric columns that are not ids or labels.',
    kind: 'names',
  },
  include: {
    title: 'Include',
    description: 'Columns to embed beside the default ones, although they look like ids, labels or codes.',
    kind: 'names',
  },
  exclude: {
    title: 'Exclude',
    description: 'Columns to carry along without embedding them.',
    kind: 'names',
  },
  text: {
    title: 'Text',
    description:
      'A column of texts, whose words are embedded instead of any numbers. The metric is then cosine.',
    kind: 'text',
  },
  rareWords: {
    title: 'Rare words',
    description: 'Keep the words that only one text has.',
    kind: 'switch',
  },
  tree: {
    title: 'Tree',
    description: 'For UniFrac: a Newick file or a .qza whose tips are the columns.',
    kind: 'path',
  },
};

const RESOURCE_SPECS: Record<keyof ResourceOptions, OptionSpec> = {
  threads: {
    title: 'Threads',
    description: 'Threads to use. Default: all cores.',
    kind: 'integer',
    min: 1,
    max: 256,
  },
  memory: {
    title: 'Memory (MB)',
    description:
      "Memory budget in MB; further rows and distances go to disk. Default: a quarter of the machine's.",
    kind: 'integer',
    min: 1,
    max: 2 ** 24,
  },
};

const SAVE_SPECS: Record<keyof SaveOptions, OptionSpec> = {
  formulas: {
    title: 'Formulas',
    description: 'In saved CSV and TSV, neutralize or keep text that a spreadsheet would run as a formula.',
    kind: 'choice',
    values: ['neutralize', 'keep'],
    default: 'neutralize',
  },
};

export type Stage = 'embed' | 'layout' | 'groups' | 'checks' | 'columns' | 'read' | 'resources' | 'save';
type Staged<Name extends string> = Record<Name, OptionSpec & { stage: Stage }>;

function inStage<Name extends string>(stage: Stage, specs: Record<Name, OptionSpec>): Staged<Name> {
  const staged = Object.entries<OptionSpec>(specs).map(([name, spec]) => [name, { ...spec, stage }]);
  return Object.fromEntries(staged);
}

/** The one definition behind the command line's flags, the editor's settings and the panel's controls. */
export const OPTION_SPECS: Staged<OptionName> = {
  ...inStage('embed', EMBED_SPECS),
  ...inStage('layout', LAYOUT_SPECS),
  ...inStage('groups', GROUP_SPECS),
  ...inStage('checks', CHECK_SPECS),
  ...inStage('columns', COLUMN_SPECS),
  ...inStage('read', READ_SPECS),
  ...inStage('resources', RESOURCE_SPECS),
  ...inStage('save', SAVE_SPECS),
};

export const OPTION_NAMES = Object.keys(OPTION_SPECS) as OptionName[];

export const namesIn = (...stages: Stage[]): OptionName[] =>
  OPTION_NAMES.filter((name) => stages.includes(OPTION_SPECS[name].stage));

/** Options of what follows one embedding. */
export const FOLLOW_UP_NAMES = namesIn('layout', 'groups', 'checks');

/** Options that a test of the distances has no use for. */
export const EMBEDDING_ONLY: OptionName[] = [
  'method',
  'dims',
  'size',
  'links',
  'selection',
  'formulas',
  ...FOLLOW_UP_NAMES,
];

/** What `value` should have been, or undefined when it is allowed. */
function expectation(spec: OptionSpec, value: unknown): string | undefined {
  switch (spec.kind) {
    case 'choice':
      return spec.values.includes(value as string) ? undefined : `one of ${spec.values.join(', ')}`;
    case 'integer':
    case 'number': {
      const isWhole = spec.kind === 'integer';
      const isWithin = typeof value === 'number' && value >= spec.min && value <= spec.max;
      if (isWithin && (!isWhole || Number.isInteger(value))) return undefined;
      return `a ${isWhole ? 'whole ' : ''}number from ${spec.min} to ${spec.max}`;
    }
    case 'switch':
      return typeof value === 'boolean' ? undefined : 'true or false';
    case 'names':
      return Array.isArray(value) && value.every((item) => typeof item === 'string')
        ? undefined
        : 'a list of names';
    default:
      return typeof value === 'string' && value !== '' ? undefined : 'some text';
  }
}

export function isLeftToAuto(name: OptionName, auto: unknown): boolean {
  return auto === true && AUTO_NAMES.some((chosen) => chosen === name);
}

/** Fills in the fixed defaults of what `auto` has not chosen. */
export function settled(options: Options): SettledOptions {
  return resolveOptions({ ...options, auto: undefined }) as SettledOptions;
}

/** Checks options from any source and fills in the fixed defaults. Null counts as left out. */
export function resolveOptions(given: Partial<Record<OptionName, unknown>> = {}): Options {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(OPTION_SPECS, name));
  if (unknown)
    throw new UsageError(`${quoted(unknown)} is not an option. Options: ${OPTION_NAMES.join(', ')}.`);
  const options: Partial<Record<OptionName, unknown>> = {};
  for (const name of OPTION_NAMES) {
    const fixed = name === 'metric' && given.text ? 'cosine' : OPTION_SPECS[name].default;
    const value = given[name] ?? (isLeftToAuto(name, given.auto) ? undefined : fixed);
    if (value === undefined) continue;
    const expected = expectation(OPTION_SPECS[name], value);
    if (expected) {
      const found = typeof value === 'string' ? JSON.stringify(value) : String(value);
      throw new UsageError(`${option(name)} is ${found}, but must be ${expected}.`);
    }
    options[name] = value;
  }
  return options as Options;
}

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
