// The options of finding groups, and what it reports.
import { UsageError } from './errors';
import { LAYOUT_ROWS } from './layout-options';
import type { OptionSpec } from './option-spec';
import { counted, option } from './wording';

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
    stage: 'groups',
    title: 'Find groups',
    description: `Cluster the rows by their nearest neighbors, saved as ${GROUP_COLUMN}.`,
    kind: 'switch',
  },
  groupDetail: {
    stage: 'groups',
    title: 'Detail',
    description: `From 0, for few large groups, to 100, for many small ones. Default: ${DEFAULT_DETAIL}.`,
    kind: 'integer',
    min: 0,
    max: 100,
  },
};

export const NO_GROUPS = { findGroups: undefined, groupDetail: undefined };

export interface GroupsSummary {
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
