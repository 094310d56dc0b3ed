import { group } from 'd3-array';
import { UNUSUAL_SCORE, type CheckSummary } from '../contract/checks';
import { LAYOUT_TITLES, type GroupsSummary, type LayoutSummary } from '../contract/follow-ups';
import { METHOD_TITLES } from '../contract/options';
import type { LayoutReport } from '../contract/report';
import type { EmbeddingSummary, TableSummary, Warning } from '../contract/summary';
import { counted, grouped, listed, percent, quoted, roughPercent } from '../contract/wording';
import { say, sayWithRemedy, warn } from './messages';

/** Tells how a file was read, so that a wrong guess can be seen and overridden. */
export function sayDecisions(table: TableSummary): void {
  const { path, rows, input, content, dialect, columns, notes, choices = [], warnings } = table;
  const { delimiter, decimal, encoding, header, skipLines } = dialect;
  const how = [
    delimiter && `${delimiter}-separated`,
    decimal && `decimal ${decimal}`,
    encoding,
    header && (header === 'yes' ? 'with a header' : 'no header'),
    skipLines && `${counted(skipLines, 'line')} skipped`,
  ].filter(Boolean);
  const what = input === 'distances' ? `distances between ${counted(rows, 'row')}` : counted(rows, 'row');
  say(`Read ${what} from ${path}${how.length > 0 ? ` (${how.join(', ')})` : ''}.`);
  const used = columns.filter((column) => column.used);
  if (input === 'table') {
    const numbers = used.reduce((sum, { width = 1 }) => sum + width, 0);
    const size =
      counted(used.length, 'column') + (numbers > used.length ? ` of ${counted(numbers, 'number')}` : '');
    say(
      `Using ${content === 'texts' ? 'the words of ' : ''}${size}: ${listed(used.map(({ name }) => name))}.`,
    );
  }
  const leftOut = columns.filter((column) => !column.used);
  for (const [reason, alike] of group(leftOut, ({ reason = 'not chosen' }) => reason))
    say(`Not embedded (${reason}): ${listed(alike.map(({ name }) => name))}.`);
  notes.forEach(say);
  for (const { message, undo } of choices) sayWithRemedy(`Chosen: ${message}.`, undo);
  warnings.forEach(warn);
}

export function sayEmbedding(summary: EmbeddingSummary, seconds: number): void {
  const { options, placedRows, skippedRows, explained, approximation, warnings } = summary;
  // The margin keeps a sum that is 1 but for rounding from showing as 99.9%.
  const share = percent(explained.reduce((sum, part) => sum + part, 1e-9));
  say(
    `${approximation?.exact ? 'Exact classical' : METHOD_TITLES[options.method]} MDS placed ${counted(placedRows, 'row')}` +
      `${skippedRows > 0 ? ` (${grouped(skippedRows)} skipped)` : ''} ` +
      `on ${counted(explained.length, 'axis', 'axes')} in ${seconds.toFixed(2)} s, explaining ${share}.`,
  );
  if (approximation && !approximation.exact)
    say(`This is an approximation, ${roughPercent(approximation.error)} off the exact map.`);
  warnings.forEach(warn);
}

export function sayLayout(layout: { summary: LayoutSummary; warnings: Warning[]; seconds: number }): void {
  const { kind, dims, stress } = layout.summary;
  const fit =
    kind === 'neighbors'
      ? ''
      : `, with a ${kind === 'stress' ? 'stress' : 'stress-1'} of ${stress.toFixed(4)}`;
  say(`${LAYOUT_TITLES[kind]} layout on ${dims} axes in ${layout.seconds.toFixed(2)} s${fit}.`);
  layout.warnings.forEach(warn);
}

/** Without `figures`, the map is all that the file has. */
export function sayGivenLayout(
  { summary: { name, stress }, warnings }: { summary: LayoutSummary; warnings: Warning[] },
  figures: LayoutReport | undefined,
): void {
  const judgment = figures
    ? `It keeps ${percent(figures.neighborhoodPreservation)} of a row's ${counted(figures.neighbors, 'nearest neighbor')}, with a stress of ${stress.toFixed(4)} at its best scale`
    : 'There is no original space to judge it by';
  say(`The layout is the file's own ${quoted(name!)}. ${judgment}.`);
  warnings.forEach(warn);
}

export function sayGroups({ summary, seconds }: { summary: GroupsSummary; seconds: number }): void {
  const { count, sizes } = summary;
  const [largest, smallest] = [sizes[0], sizes[count - 1]];
  const range = `${smallest < largest ? `${grouped(smallest)} to ` : ''}${counted(largest, 'row')}`;
  say(`Found ${counted(count, 'group')} of ${range} in ${seconds.toFixed(2)} s.`);
}

function findingsOf(summary: CheckSummary): string {
  if (summary.kind === 'labels') {
    const { column, doubtful, labeled } = summary;
    return `The neighbors of ${grouped(doubtful)} of ${counted(labeled, 'row')} suggest another ${quoted(column ?? 'label')}. The higher label_doubt, the more they agree on it`;
  }
  if (summary.kind === 'outliers')
    return `Found ${counted(summary.unusual, 'row')} with an outlier_score above ${UNUSUAL_SCORE}; the highest is ${summary.highest.toFixed(1)}. A usual row has about 1`;
  const { sets, rows, exact } = summary;
  if (sets === 0) return 'Found no duplicates among the features';
  return `Found ${counted(sets, 'set')} of duplicates with ${counted(rows, 'row')}, of which ${grouped(exact)} ${exact === 1 ? 'is' : 'are'} equal to an earlier row. duplicate_of has the first row of each set`;
}

export function sayCheck({ summary }: { summary: CheckSummary }): void {
  say(`${findingsOf(summary)}. This is a hint, and no verdict.`);
}
