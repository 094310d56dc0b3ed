// The checks that find rows which need a look. Each only adds columns.
import { UsageError } from './errors';
import { GROUP_ROWS } from './follow-ups';
import type { OptionSpec } from './option-spec';
import { counted } from './wording';

export const CHECK_KINDS = ['labels', 'outliers', 'duplicates'] as const;
export type CheckKind = (typeof CHECK_KINDS)[number];

export type Check = { kind: 'outliers' } | { kind: 'duplicates' } | { kind: 'labels'; column: string };

export const CHECK_COLUMNS = {
  labels: ['label_doubt', 'likely_label'],
  outliers: ['outlier_score'],
  duplicates: ['duplicate_of'],
} as const satisfies Record<CheckKind, string[]>;

export interface CheckOptions {
  checkLabels?: string;
  findOutliers?: boolean;
  findDuplicates?: boolean;
}

export const CHECK_SPECS: Record<keyof CheckOptions, OptionSpec> = {
  checkLabels: {
    title: 'Check labels',
    description: "Compare this column's labels with the neighbors', saved as label_doubt and likely_label.",
    kind: 'text',
  },
  findOutliers: {
    title: 'Find outliers',
    description: 'Score how unusual each row is beside its neighbors, saved as outlier_score.',
    kind: 'switch',
  },
  findDuplicates: {
    title: 'Find duplicates',
    description: 'Find sets of equal or nearly equal rows, saved as duplicate_of.',
    kind: 'switch',
  },
};

export const NO_CHECKS = { checkLabels: undefined, findOutliers: undefined, findDuplicates: undefined };

export function checksOf({ checkLabels, findOutliers, findDuplicates }: CheckOptions): Check[] {
  return [
    ...(checkLabels === undefined ? [] : [{ kind: 'labels' as const, column: checkLabels }]),
    ...(findOutliers ? [{ kind: 'outliers' as const }] : []),
    ...(findDuplicates ? [{ kind: 'duplicates' as const }] : []),
  ];
}

/** Above this, an outlier's score is worth a look. */
export const UNUSUAL_SCORE = 2;

export type CheckSummary =
  /** `column` is null for labels that were given as a list. `doubtful` rows have a doubt above 0. */
  | { kind: 'labels'; column: string | null; labeled: number; doubtful: number }
  | { kind: 'outliers'; unusual: number; highest: number }
  /** `rows` are in those sets, and `exact` of them equal an earlier row. */
  | { kind: 'duplicates'; sets: number; rows: number; exact: number; largest: number };

export function checkCheckedRows(rows: number): void {
  if (rows <= GROUP_ROWS) return;
  throw new UsageError(
    `A check takes at most ${counted(GROUP_ROWS, 'row')}, and there are more. ` +
      'Take a part of them, such as a selection that is embedded alone.',
  );
}
