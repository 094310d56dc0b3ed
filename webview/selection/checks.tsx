// The checks in the panel: their menu, a notice while one runs, and the line above the table that explains its score.
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { CHECK_COLUMNS, UNUSUAL_SCORE, type CheckKind, type CheckSummary } from '../../src/contract/checks';
import { rowsWhere } from '../../src/contract/row-sets';
import { counted } from '../../src/contract/wording';
import { Menu, type MenuItem } from '../controls/menu';
import { Link, Notice } from '../controls/toolkit';
import { formatCount } from '../format';
import { scalarColumns } from '../sidebar/option-values';
import { spanningSets } from '../state/checks';
import { usePanel } from '../state/hooks';

const TITLES: Record<CheckKind, string> = {
  labels: 'Doubtful labels',
  outliers: 'Outliers',
  duplicates: 'Duplicates',
};

/** The table of all rows, and the checks. Without an engine, it offers the checks that were done. */
export function RowsMenu(): VNode {
  const { session, view, checks, listing } = usePanel();
  const done = checks.states.value.filter(({ summary }) => summary).map(({ check }) => check);
  const isDone = (kind: CheckKind): boolean => done.some((check) => check.kind === kind);
  const disabled = session.canCompute.value && session.computedResult.value === undefined;
  const labels = (): MenuItem[] => {
    const isShown = ({ name }: { name: string }): number => Number(name === view.groupColumn.value);
    return scalarColumns(session.table.value!.columns.filter(({ kind }) => kind !== 'vector'))
      .sort((a, b) => isShown(b) - isShown(a))
      .map(({ name: column, icon }) => ({
        title: column,
        icon,
        checked: done.some((check) => check.kind === 'labels' && check.column === column),
        run: () => checks.start({ kind: 'labels', column }),
      }));
  };
  const item = (kind: CheckKind): MenuItem => ({
    checked: isDone(kind),
    disabled,
    ...(kind === 'labels'
      ? { title: `${TITLES.labels}…`, page: { label: 'columns of labels', items: labels } }
      : { title: TITLES[kind], run: () => checks.start({ kind }) }),
  });
  const items = session.canCompute.value
    ? (Object.keys(TITLES) as CheckKind[]).map(item)
    : done.map((check) => ({ title: TITLES[check.kind], run: () => checks.start(check) }));
  const isListed = listing.isWanted.value;
  const table = {
    title: 'Table of rows',
    checked: isListed,
    disabled: !session.canAsk.value,
    run: isListed ? listing.close : listing.open,
  };
  const groups = items.length === 0 || view.isMapAlone.value ? [[table]] : [[table], items];
  return <Menu icon="checklist" label="List and check rows" testId="rows" groups={groups} />;
}

export function CheckNotices(): VNode[] {
  const { session, checks } = usePanel();
  const open =
    session.computedResult.value === undefined ? [] : checks.states.value.filter(({ summary }) => !summary);
  return open.map(({ check: { kind }, failure }) => (
    <Notice key={kind} icon={failure ? 'error' : 'checklist'} testId="check-notice">
      {failure?.message ?? `Looking for ${TITLES[kind].toLowerCase()}…`}{' '}
      <Link text={failure ? 'Dismiss' : 'Cancel'} onClick={() => checks.drop(kind)} />
    </Notice>
  ));
}

/** With `has`, it is a link that selects the rows whose scores pass. */
type Finding = [text: string, has?: false | ((score: number, row: number) => boolean)];

/** What the score means, and what was found. */
function describe(summary: CheckSummary, ofWords: boolean): [string, ...Finding[]] {
  if (summary.kind === 'labels') {
    return [
      'is above 0 where the neighbors vote for another label, and 1 where all do',
      [`${counted(summary.doubtful, 'row')} in doubt`, summary.doubtful > 0 && ((doubt) => doubt > 0)],
    ];
  }
  if (summary.kind === 'outliers') {
    const { unusual } = summary;
    return [
      'is how many times farther a row is from its neighbors than they are from theirs',
      [
        `${counted(unusual, 'row')} above ${UNUSUAL_SCORE}`,
        unusual > 0 && ((score) => score > UNUSUAL_SCORE),
      ],
    ];
  }
  const { rows, sets, exact } = summary;
  const meaning = `is the first row of a set of ${ofWords ? 'texts that agree in the words that are mapped' : 'equal or very near rows'}`;
  if (sets === 0) return [meaning, ['No duplicates']];
  const copies = counted(rows - sets, 'later copy', 'later copies');
  return [
    meaning,
    [`${counted(rows, 'row')} in ${counted(sets, 'set')}`, (first) => first > 0],
    // Sets are named by row numbers that count from 1, so a set's first row does not pass.
    [ofWords ? copies : `${copies} (${formatCount(exact)} exact)`, (first, row) => first <= row],
  ];
}

/** While the table is in the order of a check. */
export function CheckNote(): VNode | null {
  const { session, selection, view, checks } = usePanel();
  const summary = checks.listed.value?.summary;
  const answer = checks.scores.value.value;
  const scores = answer?.kind === summary?.kind ? answer?.values : undefined;
  const coloring = view.groupColumn.value === undefined ? undefined : view.coloring.value;
  const spanning = useMemo(
    () => (summary?.kind === 'duplicates' && scores && coloring ? spanningSets(scores, coloring) : undefined),
    [summary?.kind, scores, coloring],
  );
  if (!summary) return null;
  const [score] = CHECK_COLUMNS[summary.kind];
  const [meaning, ...findings] = describe(summary, session.table.value?.content === 'texts');
  const link = (text: string, rows: () => Uint32Array): VNode => {
    const select = (): void => {
      selection.select(rows());
      selection.title.value = text;
    };
    return <Link text={text} title="Select these rows" onClick={select} />;
  };
  return (
    <p class="drawer-note check-note" data-testid="check-note">
      <span class="quiet">
        {score} {meaning}. It is only a hint.
      </span>
      {findings.map(([text, has]) =>
        has && scores ? (
          link(text, () => rowsWhere(scores.length, (row) => has(scores[row], row)))
        ) : (
          <span>{text}</span>
        ),
      )}
      {spanning?.sets
        ? link(
            `${counted(spanning.sets, 'set')} with several values of ${coloring!.title}`,
            () => spanning.rows,
          )
        : undefined}
      {summary.kind !== 'duplicates' && view.coloring.value?.title !== score && (
        <Link text="Color by it" onClick={() => view.colorBy(score)} />
      )}
      {session.canCompute.value && (
        <Link
          text="Remove"
          title="Take the columns of this check away"
          onClick={() => checks.drop(summary.kind)}
        />
      )}
    </p>
  );
}
