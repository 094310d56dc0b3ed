import type { VNode } from 'preact';
import { titleOf } from '../../src/contract/option-wording';
import { counted } from '../../src/contract/wording';
import { AgreementSection, ErrorByTimeSection, VariancesByMethod } from '../comparison';
import { roveFocus } from '../controls/scrolling';
import { Checkbox, Section } from '../controls/toolkit';
import { fileName, formatCount } from '../format';
import type { Tab } from '../state/display';
import { useDisplay, usePanel, useSession, useView } from '../state/hooks';
import { AdjustTab, RunBar } from './adjust';
import { AxesSection, EigenvaluesSection } from './axes';
import { ColorSection } from './color-section';
import { DataTab } from './data';
import { GroupTestSection } from './group-test';
import { PinnedSection } from './pinned';
import { LayoutSection, QualitySection } from './quality';

function ExploreTab(): VNode {
  const { table, comparing, shown } = useSession();
  const { isLaidOut, finishedPicture, isMapAlone } = useView();
  if (comparing.value && !isMapAlone.value) {
    return (
      <>
        <ErrorByTimeSection />
        <VariancesByMethod />
        <ColorSection />
        <AgreementSection />
      </>
    );
  }
  const [isLayout, hasSpace] = [isLaidOut.value || isMapAlone.value, !isMapAlone.value];
  // Whoever brings distances or abundances mostly wants to know whether groups differ.
  const isForTesting = table.value?.input === 'distances' || table.value?.content === 'abundances';
  return (
    <>
      {isLayout ? <LayoutSection /> : <EigenvaluesSection />}
      <ColorSection />
      <AddedRowsSection />
      {hasSpace && isForTesting && <GroupTestSection />}
      {hasSpace && isLayout && shown.value?.spectrum && <EigenvaluesSection />}
      {/* Anew for each map, or the ends of the last would pass for its own meanwhile. */}
      <AxesSection key={`axes:${finishedPicture.value}`} />
      {hasSpace && !isForTesting && <GroupTestSection />}
      {!isLayout && <QualitySection />}
    </>
  );
}

export function Sidebar(): VNode {
  const { canAsk, canCompute } = useSession();
  const { tab } = useDisplay();
  const { warnings, selection } = usePanel();
  const tabs: Tab[] = [
    ...(canAsk.value ? (['explore'] as const) : []),
    ...(canCompute.value ? (['adjust'] as const) : []),
    'data',
  ];
  const active = tabs.includes(tab.value) ? tab.value : tabs[0];
  return (
    <aside class="sidebar" aria-label="Sidebar">
      <div class="tabs" role="tablist" onKeyDown={(event) => roveFocus(event, '[role=tab]')}>
        {tabs.map((name) => (
          <button
            key={name}
            class="line"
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
        <div>
          {active === 'explore' && selection.pinned.value !== null && (
            <PinnedSection row={selection.pinned.value} />
          )}
          {active === 'explore' ? <ExploreTab /> : active === 'adjust' ? <AdjustTab /> : <DataTab />}
        </div>
      </div>
      {active !== 'explore' && canCompute.value && <RunBar />}
    </aside>
  );
}

function AddedRowsSection(): VNode | null {
  const { shown } = useSession();
  const { isOverlayShown, toggleOverlay } = useDisplay();
  const files = shown.value?.overlays ?? [];
  if (files.length === 0) return null;
  return (
    <Section name="added" title="Added rows">
      {files.map(({ id, path, rows, far }) => (
        <div key={id} data-testid="overlay" data-rows={rows} data-far={far}>
          <Checkbox checked={isOverlayShown(id)} onChange={() => toggleOverlay(id)}>
            {fileName(path)}
          </Checkbox>
          <p class="caption">
            {counted(rows, 'row')},{' '}
            <span class={far > 0 ? 'alarm' : undefined}>
              {far > 0 ? formatCount(far) : 'none'} unusually far
            </span>
          </p>
        </div>
      ))}
    </Section>
  );
}
