// The options of what may follow MDS, a layout and finding groups, and what those report.
import { UsageError } from './errors';
import type { OptionSpec } from './option-spec';
import { counted, option } from './wording';

export const LAYOUTS = ['neighbors', 'stress', 'nonmetric'] as const;
export type LayoutName = (typeof LAYOUTS)[number];

/** A given layout is not computed: it is a map that the file holds. */
export const LAYOUT_KINDS = [...LAYOUTS, 'given'] as const;
export type LayoutKind = (typeof LAYOUT_KINDS)[number];

export const LAYOUT_TITLES: Record<LayoutKind, string> = {
  neighbors: 'Neighbors',
  stress: 'Stress',
  nonmetric: 'Non-metric',
  given: 'Given',
};

/** Each keeps a few hundred bytes a row in one buffer, which must stay below 1 GiB. */
export const LAYOUT_ROWS: Record<LayoutName, number> = {
  neighbors: 5_000_000,
  stress: 2_000_000,
  nonmetric: 2_000_000,
};

/** What a layout, or the graph behind groups and checks, holds for each row while it is made. */
export const FOLLOW_UP_ROW_BYTES = 1000;

/** Each rises when the same input and options give another result than before. A report without one has 1. */
export const REVISIONS: Record<LayoutKind | 'groups', number> = {
  neighbors: 2,
  stress: 1,
  nonmetric: 1,
  given: 1,
  groups: 2,
};

/** How a result that follows MDS came about. */
interface Derivation {
  /** The MDS axes on which neighbors were sought. Absent if that was among the rows themselves. */
  neighborAxes?: number;
  revision?: number;
}

export const DEFAULT_FRAME = 50;

export interface LayoutOptions {
  layout?: LayoutKind | 'none';
  layoutFrom?: string[];
  layoutDims?: number;
  layoutFrame?: number;
  neighborAxes?: number;
}

export const LAYOUT_SPECS: Record<keyof LayoutOptions, OptionSpec> = {
  layout: {
    title: 'Layout',
    description:
      "Move the rows from the MDS map or, with given, take the file's own map. It is saved as layout1 and layout2. Default: none.",
    kind: 'choice',
    values: ['none', ...LAYOUT_KINDS],
  },
  layoutFrom: {
    title: 'Layout from',
    description:
      'The given layout: two or three columns, or a part such as obsm/X_umap. Default: the first map that is recognized.',
    kind: 'names',
  },
  layoutDims: {
    title: 'Layout dimensions',
    description: 'Axes of the layout, 2 or 3. Default: 2, or all of a given map.',
    kind: 'integer',
    min: 2,
    max: 3,
  },
  layoutFrame: {
    title: 'MDS frame',
    description: `How firmly the neighbors layout holds rows to the MDS map, from 0 to 100. Default: ${DEFAULT_FRAME}.`,
    kind: 'integer',
    min: 0,
    max: 100,
  },
  neighborAxes: {
    title: 'Neighbor axes',
    description:
      'Layouts, groups and checks seek neighbors on this many MDS axes. Default: 0, among the rows themselves.',
    kind: 'integer',
    min: 0,
    max: 200,
  },
};

export const NO_LAYOUT = {
  layout: undefined,
  layoutFrom: undefined,
  layoutDims: undefined,
  layoutFrame: undefined,
};

/** Coordinates that a file holds. */
export interface GivenMap {
  /** As the file calls it, such as "X_umap". */
  name: string;
  /** A column for each axis, or one vector column for all. */
  from: string[];
  dims: number;
}

/** With the embedding and its seed, these decide a layout. A given one has its map's fields. */
export interface LayoutSettings extends Partial<GivenMap> {
  kind: LayoutKind;
  dims: number;
  /** Only the neighbors layout has it. */
  frame?: number;
}

export interface LayoutSummary extends LayoutSettings, Derivation {
  /** The distances' misfit as a share of them. For a non-metric layout, Kruskal's stress-1. */
  stress: number;
  /** The pairs of rows that it was measured on. */
  pairs: number;
  steps: number;
  /** Whether the user ended it early. */
  stopped: boolean;
  /** Of a given layout: the rows that it has no coordinates for. */
  skippedRows?: number;
  /** Of a given layout: the features are only a map too, so its figures say nothing of how true it is. */
  isAlone?: true;
}

export function layoutSettings(options: LayoutOptions): LayoutSettings | undefined {
  const { layout: kind = 'none', layoutDims: dims = 2, layoutFrame: frame = DEFAULT_FRAME } = options;
  return kind === 'none' ? undefined : { kind, dims, ...(kind === 'neighbors' && { frame }) };
}

/** Options that would be ignored are more likely a slip than a wish. */
export function checkLayoutOptions({ layoutFrom, layoutDims, layoutFrame, ...options }: LayoutOptions): void {
  const layout = options.layout ?? (layoutFrom && 'given');
  if (layoutFrom && layout !== 'given' && layout !== 'none')
    throw new UsageError(
      `${option('layoutFrom')} is for the given layout. The ${layout} layout is computed.`,
    );
  if (layout === undefined && (layoutDims ?? layoutFrame) !== undefined) {
    const name = layoutDims === undefined ? 'layoutFrame' : 'layoutDims';
    throw new UsageError(`${option(name)} needs ${option('layout')}: one of ${LAYOUT_KINDS.join(', ')}.`);
  }
  if (layoutFrame !== undefined && layout !== 'neighbors' && layout !== 'none')
    throw new UsageError(
      `${option('layoutFrame')} is for the neighbors layout. The ${layout} layout has no frame.`,
    );
}

export function checkLayoutRows(kind: LayoutOptions['layout'], rows: number): void {
  if (kind === undefined || kind === 'none' || kind === 'given' || rows <= LAYOUT_ROWS[kind]) return;
  throw new UsageError(
    `The ${kind} layout takes at most ${counted(LAYOUT_ROWS[kind], 'row')}, and there are more. ` +
      'Lay out a part of them, such as a selection that is embedded alone.',
  );
}

export const layoutColumn = (axis: number): string => `layout${axis + 1}`;

export const GROUP_COLUMN = 'found_group';
export const DEFAULT_DETAIL = 50;
/** The graph is that of the neighbors layout. */
export const GROUP_ROWS = LAYOUT_ROWS.neighbors;

export interface GroupOptions {
  findGroups?: boolean;
  groupDetail?: number;
}

export const GROUP_SPECS: Record<keyof GroupOptions, OptionSpec> = {
  findGroups: {
    title: 'Find groups',
    description: `Cluster the rows by their nearest neighbors, saved as ${GROUP_COLUMN}.`,
    kind: 'switch',
  },
  groupDetail: {
    title: 'Detail',
    description: `From 0, for few large groups, to 100, for many small ones. Default: ${DEFAULT_DETAIL}.`,
    kind: 'integer',
    min: 0,
    max: 100,
  },
};

export const NO_GROUPS = { findGroups: undefined, groupDetail: undefined };

export interface GroupsSummary extends Derivation {
  detail: number;
  count: number;
  /** The rows in each group, the largest first. */
  sizes: number[];
  /** The share of the links' weight that lies within groups, less what chance would put there. */
  modularity: number;
}

export function checkGroupOptions({ findGroups, groupDetail }: GroupOptions): void {
  if (findGroups === undefined && groupDetail !== undefined)
    throw new UsageError(`${option('groupDetail')} needs ${option('findGroups')}.`);
}

export function checkGroupRows(rows: number): void {
  if (rows <= GROUP_ROWS) return;
  throw new UsageError(
    `Groups are found among at most ${counted(GROUP_ROWS, 'row')}, and there are more. ` +
      'Take a part of them, such as a selection that is embedded alone.',
  );
}
