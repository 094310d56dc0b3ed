// A report as the recipe for another run.
import { UsageError } from '../../contract/errors';
import { REVISIONS } from '../../contract/follow-ups';
import type { Options, SettledOptions } from '../../contract/options';
import type { TableSummary, Warning } from '../../contract/summary';
import { option } from '../../contract/wording';
import { hasShortcut, withoutDefaults } from '../../mds/methods/parameters';
import type { StoredReport } from './report-file';

const SHAPING = ['method', 'dims', 'size', 'links'] as const;

/** What the report's method filled in for itself is worked out anew if `changes` give it other terms. */
export function optionsToRepeat(
  report: StoredReport,
  recorded: SettledOptions,
  changes: Partial<Options>,
): Options {
  if (changes.auto)
    throw new UsageError(
      `${option('auto')} cannot be used in repeating a report, which leaves nothing to choose.`,
    );
  const layout = changes.layout ?? (changes.layoutFrom ? 'given' : recorded.layout);
  const used = {
    ...recorded,
    layout,
    ...(layout !== 'neighbors' && { layoutFrame: undefined }),
    ...(layout !== 'given' && { layoutFrom: undefined }),
    ...(changes.layoutFrom && { layoutDims: undefined }),
  };
  if (SHAPING.every((name) => (changes[name] ?? used[name]) === used[name])) return used;
  const input = used.input === 'table' ? 'table' : 'distances';
  const features = report.reading?.columns.reduce((sum, { used, width = 1 }) => sum + (used ? width : 0), 0);
  return withoutDefaults(used, {
    size: (report.subset?.length ?? report.rows) - report.skippedRows,
    width: Math.min((input === 'table' && features) || 1, used.variable || Infinity),
    shortcut: hasShortcut(used.metric, input),
  });
}

/** Why the layout or the groups of this run will not be the report's. */
export function repeatWarnings({ layout, groups }: StoredReport, options: Options): Warning[] {
  const isRepeated = layout && layout.kind === options.layout;
  const messages = [
    isRepeated && layout.stopped && "The report's layout was stopped early. This one runs to its end.",
    isRepeated &&
      (layout.revision ?? 1) !== REVISIONS[layout.kind] &&
      `The ${layout.kind} layout is now computed otherwise than for this report, so it will differ. The MDS axes are not affected.`,
    groups &&
      options.findGroups &&
      (groups.revision ?? 1) !== REVISIONS.groups &&
      'Groups are now found otherwise than for this report, so they may differ. The MDS axes are not affected.',
  ];
  return messages.flatMap((message) => (message ? [{ message }] : []));
}

/** Columns that the report embedded, if today's rules would choose others from a file that has them all. */
export function columnsToRepeat(
  { columns: recorded }: StoredReport,
  { input, columns }: TableSummary,
): string[] | undefined {
  const isUsed = new Map(columns.map(({ name, used }) => [name, used]));
  if (input !== 'table' || !recorded?.length || !recorded.every((name) => isUsed.has(name))) return undefined;
  const isSame =
    recorded.every((name) => isUsed.get(name)) &&
    recorded.length === columns.filter(({ used }) => used).length;
  return isSame ? undefined : recorded;
}
