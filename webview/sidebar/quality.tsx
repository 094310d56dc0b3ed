import type { VNode } from 'preact';
import { LAYOUT_ROWS, LAYOUT_TITLES, type LayoutKind } from '../../src/contract/follow-ups';
import type { LayoutState } from '../../src/contract/protocol';
import type { EmbeddingSummary, Quality } from '../../src/contract/summary';
import { counted, roughPercent } from '../../src/contract/wording';
import { Shepard } from '../charts/shepard';
import { Facts, IconButton, Link, Section, Slider, type Fact } from '../controls/toolkit';
import { formatFixed, formatShare } from '../format';
import { useAnswer, useDisplay, usePanel, useSession, useView } from '../state/hooks';

function stressFact(stress: number, pairs: string, isByOrder = false): Fact {
  const meaning = isByOrder
    ? `Kruskal's: how far the lengths of ${pairs} are from the order of their distances`
    : `How far the distances of ${pairs} are off, as a share of the original ones`;
  return [isByOrder ? 'Stress-1' : 'Stress', formatFixed(stress, 4), `${meaning}. 0 is perfect.`];
}

function qualityFacts(quality: Quality, among: string): Fact[] {
  const pairs = counted(quality.pairs, 'sampled pair');
  return [
    stressFact(quality.stress, pairs),
    [
      'Distance correlation',
      formatFixed(quality.distanceCorrelation, 4),
      `Of original and embedded distances, on ${pairs}. 1 is perfect.`,
    ],
    [
      'Neighbors kept',
      formatShare(quality.neighborhoodPreservation),
      `The share of a row's ${counted(quality.neighbors, 'nearest neighbor')} among ${among} that stay nearest, for ${counted(quality.sampledRows, 'row')}.`,
    ],
  ];
}

function wholeFacts({ approximation, negativeShare }: EmbeddingSummary): Fact[] {
  const negative: Fact = [
    'Negative eigenvalues',
    formatShare(negativeShare),
    'Their share of the sum of all eigenvalues’ sizes: how far the distances are from Euclidean.',
  ];
  if (!approximation) return [negative];
  const error = approximation.exact ? 'none' : roughPercent(approximation.error);
  return [
    ['Off the exact map', error, 'The estimated error of axes 1 and 2 against exact classical MDS.'],
    negative,
  ];
}

function ByErrorButton(): VNode | null {
  const { computedResult } = useSession();
  const { activeColor, toggleColor, isMapAlone } = useView();
  if (computedResult.value === undefined || isMapAlone.value) return null;
  const isByError = activeColor.value.kind === 'error';
  return (
    <IconButton
      icon="pulse"
      label="Show each row’s error"
      pressed={isByError}
      onClick={() => toggleColor('error')}
    />
  );
}

export function QualitySection(): VNode | null {
  const { shown, computedResult } = useSession();
  const { quality, summary, provisional } = shown.value ?? {};
  const result = computedResult.value;
  if (!summary || provisional || (!quality && result === undefined)) return null;
  return (
    <Section name="quality" title="Quality" actions={<ByErrorButton />}>
      <Facts facts={wholeFacts(summary)} />
      {result === undefined ? (
        <>
          <h3>On all saved axes</h3>
          <Facts facts={qualityFacts(quality!, 'sampled rows')} />
        </>
      ) : (
        <Measured key={result} result={result} />
      )}
    </Section>
  );
}

/** The figures and the Shepard diagram of a result's axes in view, or of a layout. */
function Measured({ result, layout }: { result: number; layout?: LayoutState }): VNode {
  const { question } = useSession();
  const { axesInView } = useView();
  const answer = useAnswer(question('quality', { result, axes: axesInView.value }));
  const value = answer.fresh ? answer.value : undefined;
  const facts = layout
    ? layoutFacts(layout, value?.quality)
    : value && qualityFacts(value.quality, 'all rows');
  return (
    <div data-testid="view-quality" aria-busy={!answer.fresh}>
      {!layout && <h3>On the axes in view</h3>}
      {facts && <Facts facts={facts} />}
      {!value && <p class="quiet">{answer.error ?? 'Measuring…'}</p>}
      {value && layout?.kind !== 'neighbors' && value.original.length > 0 && <Shepard pairs={value} />}
    </div>
  );
}

const PURPOSES: Record<LayoutKind, string> = {
  neighbors: 'Near rows are drawn together. The sizes of clusters and gaps mean little.',
  stress: 'Lengths on the map are as close to the distances as they can be.',
  nonmetric: 'Lengths on the map follow the order of the distances.',
  given: 'The file’s own coordinates, compared here with the original distances.',
};
const UNJUDGED = 'The file’s own coordinates. It has no other data to compare them with.';
const UNKNOWN = 'Without its report, its kind and quality are not known.';
/** Below this share of the variance in view, a layout is offered. */
const LITTLE = 0.5;
/** Fewer rows are read one by one, and not as clusters. */
const CLUSTER_ROWS = 200;

export function LayoutHint({ explained }: { explained: number }): VNode | null {
  const { shown, computedResult } = useSession();
  const { layoutChoice } = useView();
  const summary = shown.value?.summary;
  if (!summary || computedResult.value === undefined || explained >= LITTLE) return null;
  const { placedRows, negativeShare } = summary;
  if (placedRows > LAYOUT_ROWS.neighbors || summary.variances[0] === 0) return null;
  const kind = placedRows >= CLUSTER_ROWS ? 'neighbors' : negativeShare > 0.01 ? 'nonmetric' : 'stress';
  return (
    <p class="caption" data-testid="layout-hint">
      Much lies out of view.{' '}
      <Link
        text={`Try the ${LAYOUT_TITLES[kind].toLowerCase()} layout`}
        onClick={() => (layoutChoice.value = kind)}
      />
    </p>
  );
}

function layoutFacts({ kind, summary }: LayoutState, quality: Quality | undefined): Fact[] {
  const [, ...rest] = quality ? qualityFacts(quality, 'all rows') : [];
  if (!summary) return rest;
  const stress = stressFact(summary.stress, counted(summary.pairs, 'pair'), kind === 'nonmetric');
  return kind === 'neighbors' || kind === 'given' ? [...rest.toReversed(), stress] : [stress, ...rest];
}

export function LayoutSection(): VNode {
  const { canCompute } = useSession();
  const { frame, frameChoice } = useDisplay();
  const { layout, wantedLayout, isMapAlone } = useView();
  const { startLayout } = usePanel();
  const own = layout.value;
  const kind = own?.kind ?? wantedLayout.value?.kind;
  const isSaved = !canCompute.value;
  const isUnjudged = isMapAlone.value || own?.summary?.isAlone;
  const title = `${kind ? LAYOUT_TITLES[kind] : 'Saved'} layout`;
  return (
    <Section name="layout" title={title} actions={<ByErrorButton />} isDetail>
      <p class="caption">{isUnjudged ? UNJUDGED : kind ? PURPOSES[kind] : UNKNOWN}</p>
      {kind === 'neighbors' && !isSaved && (
        <Slider
          label="MDS frame"
          ends={['Neighborhoods', 'MDS frame']}
          title="How firmly rows are held to their places on the MDS map"
          value={frame.value}
          onChange={(value) => (frameChoice.value = value)}
        />
      )}
      {own?.summary?.stopped && (
        <p class="caption" data-testid="stopped">
          Stopped after {counted(own.summary.steps, 'step')}.{' '}
          {!isSaved && <Link text="Start again" onClick={() => startLayout()} />}
        </p>
      )}
      {isUnjudged ? null : own?.status !== 'done' ? (
        <p class="quiet">Its figures appear when the rows come to rest.</p>
      ) : isSaved ? (
        <Facts facts={layoutFacts(own, own.summary as Quality | undefined)} />
      ) : (
        <Measured key={own.id} result={own.id} layout={own} />
      )}
    </Section>
  );
}
