import { sum } from 'd3-array';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { titleOf } from '../../src/contract/option-wording';
import type { Spectrum } from '../../src/contract/summary';
import { Chart, describeBar, EigenvalueBars } from '../charts/bars';
import { TraitRow } from '../charts/trait-row';
import { extendsChoice } from '../controls/scrolling';
import { IconButton, Section } from '../controls/toolkit';
import { axisName, formatCount, formatFixed, formatShare } from '../format';
import { PictureButton } from '../plot/tooltip';
import { useAnswer, useDisplay, useSelection, useSession, useView } from '../state/hooks';
import type { View } from '../state/view';
import { LayoutHint } from './quality';

export function EigenvaluesSection(): VNode {
  const { shown } = useSession();
  const spectrum = shown.value?.summary ?? shown.value?.spectrum;
  const title = shown.value?.provisional ? 'Eigenvalues (provisional)' : 'Eigenvalues';
  return (
    <Section name="eigenvalues" title={title} isDetail>
      {spectrum ? (
        <Bars spectrum={spectrum} />
      ) : (
        <p class="quiet placeholder">They appear with the first points.</p>
      )}
    </Section>
  );
}

function Bars({ spectrum }: { spectrum: Spectrum }): VNode {
  const { axesInView, chooseAxis, axes, isLaidOut } = useView();
  const counting = isLaidOut.value ? [0, 1] : axesInView.value;
  const [pointed, setPointed] = useState<number | undefined>(undefined);
  const colors = useDisplay().theme.value;
  const { explained, spread } = spectrum;
  const inView = formatShare(sum(counting, (axis) => explained[axis]));
  const rest = `, and all ${explained.length} explain ${formatShare(sum(explained))} (line)`;
  const overview = `${isLaidOut.value ? 'Two MDS axes' : 'Axes in view'} explain ${inView}${explained.length > counting.length ? rest : ''}.`;
  return (
    <>
      <Chart
        role="group"
        title="Click a bar to make it the Y axis, or Shift+click for the X axis"
        label="Eigenvalues. A bar makes its axis the Y axis, or with Shift the X axis."
      >
        {(size) => (
          <EigenvalueBars
            spectrum={spectrum}
            size={size}
            theme={colors}
            shown={isLaidOut.value ? [] : counting}
            onChoose={(axis, event) =>
              chooseAxis(extendsChoice(event) || axes.value.length < 2 ? 0 : 1, axis)
            }
            onPoint={setPointed}
          />
        )}
      </Chart>
      <p class="caption readout" data-testid="bar-readout">
        {pointed !== undefined && pointed < explained.length ? describeBar(spectrum, pointed) : overview}
      </p>
      {spread && <p class="caption">Mean and standard deviation across partitions.</p>}
      {!isLaidOut.value && <LayoutHint explained={sum(explained.slice(0, Math.max(2, counting.length)))} />}
    </>
  );
}

const TRAITS = 3;
const ON_MAP = [
  { low: 'left', high: 'right' },
  { low: 'bottom', high: 'top' },
];

/** A layout's axes mean nothing by themselves, so its ends go by the sides of the map alone. */
function endTitle(axis: number, slot: number, end: 'low' | 'high', { arrangement, isLaidOut }: View): string {
  const side = arrangement.value === 'map' ? ON_MAP[slot]?.[end] : undefined;
  if (!isLaidOut.value) return `${axisName(axis)}, ${side ?? `${end} end`}`;
  return side ? titleOf(side) : `Axis ${axis + 1}, ${end} end`;
}

/** Explains the axes by the embedded columns, or else by what the rows at either end have in common. */
export function AxesSection(): VNode | null {
  const { canCompute, table, canExplain, question } = useSession();
  const { pictureKind } = useDisplay();
  const among = useSelection().filteredRows.value;
  const view = useView();
  const { finishedPicture, isLaidOut, axesInView } = view;
  // Whether the embedded numbers have names that could explain an axis.
  const hasNamedFeatures =
    canCompute.value &&
    table.value?.input !== 'distances' &&
    pictureKind.value !== 'features' &&
    table.value?.columns.some(({ used, kind }) => used && kind !== 'vector');
  const result =
    !canExplain.value || (hasNamedFeatures && !isLaidOut.value) ? undefined : finishedPicture.value;
  const wanted = { axes: axesInView.value, among, count: pictureKind.value ? 1 : TRAITS };
  const { value } = useAnswer(result === undefined ? undefined : question('axisEnds', { result, ...wanted }));
  if (result !== undefined && !value) return null;
  const ends = (value ?? [])
    .flatMap((found, slot) =>
      (['low', 'high'] as const).map((end) => ({
        title: endTitle(found.axis, slot, end, view),
        ...found[end],
      })),
    )
    .filter(({ traits }) => traits.length > 0 || pictureKind.value);
  if (ends.length === 0) return isLaidOut.value ? null : <LoadingsSection />;
  const sampled = ends.find((end) => end.sampled)?.sampled;
  return (
    <Section name="axis-ends" title="Ends of the axes" isDetail>
      {ends.map(({ title, traits, examples }) => (
        <div role="group" aria-label={title}>
          <h3>{title}</h3>
          {pictureKind.value && (
            <div class="tiles">
              {examples.map((row) => (
                <PictureButton row={row} size={36} />
              ))}
            </div>
          )}
          {traits.map((trait) => (
            <TraitRow trait={trait} />
          ))}
        </div>
      ))}
      {ends.some(({ traits }) => traits.length > 0) && (
        <p class="caption">
          The outer fifth of the rows in blue, against the others in gray.
          {sampled && ` From up to ${formatCount(sampled)} random rows of each.`}
        </p>
      )}
    </Section>
  );
}

const FEATURES = 5;

function LoadingsSection(): VNode | null {
  const { computedResult, table } = useSession();
  const { showArrows } = useDisplay();
  const { axesInView } = useView();
  const result = computedResult.value;
  if (result === undefined || table.value?.input === 'distances') return null;
  const kind = table.value?.content === 'texts' ? 'word' : 'column';
  const arrows = (
    <IconButton
      icon="arrow-right"
      label="Biplot arrows"
      pressed={showArrows.value}
      onClick={() => (showArrows.value = !showArrows.value)}
    />
  );
  return (
    <Section name="loadings" title={`Correlated ${kind}s`} actions={arrows}>
      {axesInView.value.map((axis) => (
        <AxisLoadings key={`${result}:${axis}`} result={result} axis={axis} kind={kind} />
      ))}
    </Section>
  );
}

function AxisLoadings({
  result,
  axis,
  kind,
}: {
  result: number;
  axis: number;
  kind: 'word' | 'column';
}): VNode {
  const { question } = useSession();
  const { colorChoice } = useView();
  const { value, error } = useAnswer(question('loadings', { result, axes: [axis], count: FEATURES }));
  return (
    <div role="group" aria-label={`Correlations with ${axisName(axis)}`}>
      <h3>{axisName(axis)}</h3>
      {!value && <p class="quiet">{error ?? 'Measuring…'}</p>}
      {value?.map(({ name, correlations: [correlation] }) => (
        <button
          class="row"
          title={`Color by ${name}`}
          data-testid="loading-row"
          onClick={() => (colorChoice.value = { kind, name })}
        >
          <span class="clipped">{name}</span>
          <span
            class="two-sided signed"
            style={{ '--own': Math.max(0, correlation), '--others': Math.max(0, -correlation) }}
          />
          <span class="count correlation">{formatFixed(correlation, 2)}</span>
        </button>
      ))}
    </div>
  );
}
