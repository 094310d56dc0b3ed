import type { VNode } from 'preact';
import { AgreementSection, ErrorByTimeSection, VariancesByMethod } from '../comparison/sections';
import { roveFocus } from '../controls/keys';
import { titleOf } from '../format';
import { finishedPicture, isLaidOut } from '../state/layout';
import { canAsk, comparing, job, table } from '../state/session';
import { tab, type Tab } from '../state/view';
import { AddedRowsSection } from './added-rows';
import { AdjustTab, RunBar } from './adjust';
import { AxesSection } from './axis-ends';
import { ColorSection } from './color-section';
import { DataTab } from './data';
import { EigenvaluesSection } from './eigenvalues';
import { GroupTestSection } from './group-test';
import { LayoutSection } from './layout';
import { PinnedSection } from './pinned';
import { QualitySection } from './quality';
import { warnings } from './warnings';

function ExploreTab(): VNode {
  // Whoever brings distances or abundances mostly wants to know whether groups differ.
  const isForTesting = table.value?.input === 'distances' || table.value?.content === 'abundances';
  return comparing.value ? (
    <>
      <PinnedSection />
      <ErrorByTimeSection />
      <VariancesByMethod />
      <ColorSection />
      <AgreementSection />
    </>
  ) : (
    <>
      <PinnedSection />
      {isLaidOut.value ? <LayoutSection /> : <EigenvaluesSection />}
      <ColorSection />
      {isForTesting && <GroupTestSection />}
      <AddedRowsSection />
      {/* Anew for each map, or the ends of the last would pass for its own meanwhile. */}
      <AxesSection key={`axes:${finishedPicture.value}`} />
      {!isForTesting && <GroupTestSection />}
      {!isLaidOut.value && <QualitySection />}
    </>
  );
}

export function Sidebar(): VNode {
  const tabs: Tab[] = [
    ...(canAsk.value ? (['explore'] as const) : []),
    ...(job.value?.kind === 'open' ? [] : (['adjust'] as const)),
    'data',
  ];
  const active = tabs.includes(tab.value) ? tab.value : tabs[0];
  return (
    <aside class="sidebar" aria-label="Sidebar">
      <div class="tabs" role="tablist" onKeyDown={(event) => roveFocus(event, '[role=tab]')}>
        {tabs.map((name) => (
          <button
            key={name}
            role="tab"
            aria-selected={name === active}
            tabIndex={name === active ? 0 : -1}
            onClick={() => (tab.value = name)}
          >
            {titleOf(name)}
            {name === 'data' && warnings.value.length > 0 && (
              <span class="badge" title="Warnings">
                {warnings.value.length}
              </span>
            )}
          </button>
        ))}
      </div>
      <div class="tab-panel" key={active} role="tabpanel" aria-label={titleOf(active)}>
        <div>{active === 'explore' ? <ExploreTab /> : active === 'adjust' ? <AdjustTab /> : <DataTab />}</div>
      </div>
      {active !== 'explore' && job.value?.kind !== 'open' && <RunBar />}
    </aside>
  );
}
