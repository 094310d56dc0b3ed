import type { VNode } from 'preact';
import { Section } from '../controls/section';
import { IconButton } from '../controls/toolkit';
import { axisName, formatFixed } from '../format';
import { computedResult } from '../state/annotations';
import { colorChoice } from '../state/color';
import { question, useAnswer } from '../state/query';
import { table } from '../state/session';
import { axesInView, showArrows } from '../state/view';

const FEATURES = 5;

export function LoadingsSection(): VNode | null {
  const result = computedResult.value;
  if (result === undefined || table.value?.input === 'distances') return null;
  const arrows = (
    <IconButton
      icon="arrow-right"
      label="Biplot arrows"
      pressed={showArrows.value}
      onClick={() => (showArrows.value = !showArrows.value)}
    />
  );
  return (
    <Section name="loadings" title="Correlated columns" actions={arrows}>
      {axesInView.value.map((axis) => (
        <AxisLoadings key={`${result}:${axis}`} result={result} axis={axis} />
      ))}
    </Section>
  );
}

function AxisLoadings({ result, axis }: { result: number; axis: number }): VNode {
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
          onClick={() => (colorChoice.value = { kind: 'column', name })}
        >
          <span class="clipped">{name}</span>
          <span
            class="diverging"
            style={{ '--from': Math.min(0, correlation), '--size': Math.abs(correlation) }}
            data-negative={correlation < 0}
          />
          <span class="count correlation">{formatFixed(correlation, 2)}</span>
        </button>
      ))}
    </div>
  );
}
