import type { VNode } from 'preact';
import { TraitRow } from '../charts/trait-row';
import { Section } from '../controls/section';
import { axisName, formatCount } from '../format';
import { question, useAnswer } from '../state/query';
import { finished, job, table } from '../state/session';
import { arrangement, axesInView } from '../state/view';
import { LoadingsSection } from './loadings';

const TRAITS = 3;
const ON_MAP = [
  { low: 'left', high: 'right' },
  { low: 'bottom', high: 'top' },
];

/** Whether the embedded numbers have names that could explain an axis. */
function hasNamedFeatures(): boolean {
  if (job.value?.kind === 'open' || table.value?.input === 'distances') return false;
  return table.value?.columns.some(({ used, kind }) => used && kind !== 'vector') ?? false;
}

/** Explains the axes by the embedded columns, or else by what the rows at either end have in common. */
export function AxesSection(): VNode | null {
  const result = hasNamedFeatures() ? undefined : finished.value;
  const { value } = useAnswer(
    result === undefined
      ? undefined
      : question('axisEnds', { result, axes: axesInView.value, count: TRAITS }),
  );
  if (result !== undefined && !value) return null;
  const ends = (value ?? [])
    .flatMap((found, slot) =>
      (['low', 'high'] as const).map((end) => ({
        title: `${axisName(found.axis)}, ${(arrangement.value === 'map' && ON_MAP[slot]?.[end]) || `${end} end`}`,
        ...found[end],
      })),
    )
    .filter(({ traits }) => traits.length > 0);
  if (ends.length === 0) return <LoadingsSection />;
  const sampled = ends.find((end) => end.sampled)?.sampled;
  return (
    <Section name="axis-ends" title="Ends of the axes">
      {ends.map(({ title, traits }) => (
        <div role="group" aria-label={title}>
          <h3>{title}</h3>
          {traits.map((trait) => (
            <TraitRow trait={trait} />
          ))}
        </div>
      ))}
      <p class="caption">
        The outer fifth of the rows in blue, against the others in gray.
        {sampled && ` From up to ${formatCount(sampled)} random rows of each.`}
      </p>
    </Section>
  );
}
