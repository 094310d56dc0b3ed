import type { VNode } from 'preact';
import { LAYOUT_TITLES } from '../../src/contract/follow-ups';
import { titleOf } from '../../src/contract/option-wording';
import { METHOD_TITLES, type TransformName } from '../../src/contract/options';
import type { Progress, ResultState } from '../../src/contract/protocol';
import type { Warning } from '../../src/contract/summary';
import { counted, listed, roughPercent } from '../../src/contract/wording';
import { ComparisonView } from '../comparison';
import { Link, Notice } from '../controls/toolkit';
import { formatCount, formatSeconds, formatShare } from '../format';
import { CheckNotices } from '../selection/checks';
import { FilterChips, SelectionDrawer } from '../selection/drawer';
import { WarningText } from '../sidebar/data';
import { Sidebar } from '../sidebar/sidebar';
import { useDisplay, usePanel, useSelection, useSession } from '../state/hooks';
import type { Panel } from '../state/panel';
import { Cancelled, Explorer, Failed } from './explorer';
import { Toolbar } from './toolbar';

export function App(): VNode {
  const { status, comparing, job } = useSession();
  const { showSidebar } = useDisplay();
  const { pinned, clearSelection } = useSelection();
  const letGo = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape' || (event.target as Element).closest('vscode-dropdown')) return;
    if (pinned.value === null) clearSelection();
    else pinned.value = null;
  };
  const ended =
    status.value === 'failed' ? <Failed /> : status.value === 'cancelled' ? <Cancelled /> : undefined;
  return (
    <div
      class="panel"
      data-testid="panel"
      data-status={status.value}
      data-view={comparing.value ? 'comparison' : 'explorer'}
      onKeyDown={letGo}
    >
      <Toolbar />
      <Notices />
      {!ended && <FilterChips />}
      <div class="body">
        <main>
          {ended ?? (comparing.value ? <ComparisonView /> : <Explorer />)}
          {!ended && <SelectionDrawer />}
        </main>
        {showSidebar.value && job.value && <Sidebar />}
      </div>
      <StatusBar />
    </div>
  );
}

function describeProgress({ label, rows, partitions, secondsLeft }: Progress): string {
  return [
    label,
    rows > 0 && counted(rows, 'row'),
    partitions && `${formatCount(partitions.done)} of ${counted(partitions.total, 'partition')}`,
    secondsLeft !== undefined &&
      `${formatSeconds(Math.max(1, Math.round(secondsLeft))).replace('.0', '')} left`,
  ]
    .filter(Boolean)
    .join(' · ');
}

const TRANSFORM_TITLES: Record<TransformName, string> = {
  none: '',
  relative: 'Proportions',
  log: 'Logarithms',
  'log-normalize': 'Log-normalized',
};

/** What was really computed: with few rows, every method is exact. */
function describeMethod({ method, summary }: ResultState): string | undefined {
  return summary?.approximation?.exact ? 'Exact' : method && METHOD_TITLES[method];
}

/** It changes only between stages, since a screen reader speaks every change. */
function describeRun(panel: Panel): string {
  const { shown, status, job, table, state, canCompute, resultById } = panel.session;
  const result = shown.value;
  if (status.value === 'failed' || status.value === 'cancelled') return titleOf(status.value);
  if (!job.value || !table.value || (status.value === 'working' && !result?.summary)) return 'Working';
  const { metric, transform, scale } =
    (result ?? state.value?.results[0])?.summary?.options ?? job.value.options;
  const { kind, seconds, name, summary: own } = panel.view.layout.value ?? {};
  const given =
    name && `${name}, as given${own?.skippedRows ? `, without ${counted(own.skippedRows, 'row')}` : ''}`;
  if (given && panel.view.isMapAlone.value) return `${counted(table.value.rows, 'row')} · ${given}`;
  const approximation = result?.summary?.approximation;
  const known = canCompute.value || (result ?? state.value?.results[0])?.summary !== undefined;
  const compared = state.value?.comparison?.results.filter(
    (id) => resultById(id)?.status !== 'cancelled',
  ).length;
  return [
    counted(result?.summary?.placedRows ?? result?.placed ?? table.value.rows, 'row'),
    result?.summary?.skippedRows && `${formatCount(result.summary.skippedRows)} skipped`,
    result ? describeMethod(result) : compared && counted(compared, 'method'),
    known && (table.value.input === 'distances' ? 'Given distances' : metric && titleOf(metric)),
    known && transform && TRANSFORM_TITLES[transform],
    known && scale === 'standard' && 'Standardized',
    approximation && !approximation.exact && `${roughPercent(approximation.error)} off exact`,
    !canCompute.value
      ? job.value.kind === 'open' && 'Saved embedding'
      : result?.seconds &&
        `read in ${formatSeconds(result.seconds.read)}, computed in ${formatSeconds(result.seconds.compute)}`,
    given ?? (kind && seconds && `${LAYOUT_TITLES[kind]} layout in ${formatSeconds(seconds)}`),
  ]
    .filter(Boolean)
    .join(' · ');
}

function StatusBar(): VNode {
  const { state, status } = useSession();
  const run = describeRun(usePanel());
  const progress = state.value?.progress;
  const label = progress?.label ?? 'Starting';
  const busy = status.value === 'working' || (status.value === 'done' && progress !== undefined);
  const percent = progress?.fraction === undefined ? undefined : Math.round(100 * progress.fraction);
  return (
    <footer class="status-bar">
      <span role="status" data-testid="status" class={busy ? 'unseen' : 'clipped'} title={run}>
        {run}
      </span>
      {busy && (
        <>
          <div class="progress" role="progressbar" aria-label={label} aria-valuenow={percent}>
            <div key={progress?.phase} style={{ width: percent === undefined ? '' : `${percent}%` }} />
          </div>
          <span class="clipped" data-testid="progress">
            {progress ? describeProgress(progress) : label}
          </span>
        </>
      )}
    </footer>
  );
}

const MOST_BANNERS = 2;

/** What `auto` chose, and the files beside the source that fit it, in one line. */
function Choices(): VNode | null {
  const { table, state, canCompute, rerun } = useSession();
  const blurred = usePanel().views.open.value.find(({ blurredShare }) => blurredShare.value !== undefined);
  const lines = [
    ...(table.value?.choices ?? []).map(({ message, undo }) => ({ message, link: undo, testId: 'undo' })),
    ...(state.value?.offers ?? []).map(({ message, fix }) => ({ message, link: fix, testId: 'offer' })),
  ];
  const share = blurred?.blurredShare.value;
  if ((lines.length === 0 && share === undefined) || !canCompute.value) return null;
  return (
    <Notice icon="wand" testId="choices">
      {lines.map(({ message, link, testId }) => (
        <span key={message} class="choice">
          {message}.{' '}
          {link && <Link text={link.title} testId={testId} onClick={() => rerun(link.options)} />}{' '}
        </span>
      ))}
      {share !== undefined && (
        <span class="choice">
          Neighbors layout, since two axes explain only {formatShare(share)}.{' '}
          <Link text="Show the MDS map" onClick={() => (blurred!.layoutChoice.value = 'none')} />
        </span>
      )}
    </Notice>
  );
}

/** Names go by row number, so those of another sheet, or from before a change, might land on other rows. */
function OldNames(): VNode | null {
  const { added, tell, hasNotebook } = useSession();
  const aside = added.value?.setAside;
  if (!aside) return null;
  return (
    <Notice icon="warning" testId="old-names">
      Your names ({listed(aside.names, 3)}) are set aside, because{' '}
      {aside.couldFit
        ? `${hasNotebook.value ? 'the variable may have' : 'the file has'} changed, or is read in another way. `
        : 'they were given in a table of another length. '}
      {aside.couldFit && (
        <Link text="The rows are in the same order: use them" onClick={() => tell({ type: 'useOldNames' })} />
      )}
      <Link text="Discard them" onClick={() => tell({ type: 'discardOldNames' })} />
    </Notice>
  );
}

function Notices(): VNode {
  const { canAsk, complaint, brief } = useSession();
  const { dismissed, openTab } = useDisplay();
  const { warnings } = usePanel();
  const open = canAsk.value ? warnings.value.filter(({ message }) => !dismissed.value.includes(message)) : [];
  const dismiss = ({ message }: Warning): void => void (dismissed.value = [...dismissed.value, message]);
  // Those that can be fixed in one click come first.
  const banners = open.toSorted((a, b) => Number(!a.fix) - Number(!b.fix)).slice(0, MOST_BANNERS);
  return (
    <div class="notices" aria-live="polite">
      <Choices />
      <OldNames />
      <CheckNotices />
      {complaint.value && (
        <Notice icon="error" testId="complaint" onDismiss={() => (complaint.value = undefined)}>
          {brief(complaint.value)}
        </Notice>
      )}
      {banners.map((warning, at) => (
        <Notice key={warning.message} icon="warning" testId="warning" onDismiss={() => dismiss(warning)}>
          <WarningText warning={warning} />
          {at === MOST_BANNERS - 1 && open.length > MOST_BANNERS && (
            <Link text={`${open.length - MOST_BANNERS} more`} onClick={() => openTab('data')} />
          )}
        </Notice>
      ))}
    </div>
  );
}
