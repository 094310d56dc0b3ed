import type { VNode } from 'preact';
import { TraitRow } from '../charts/trait-row';
import { Section } from '../controls/section';
import { axisName, formatCount, titleOf } from '../format';
import { PictureButton } from '../plot/picture-tile';
import { finishedPicture, isLaidOut } from '../state/layout';
import { pictureKind } from '../state/pictures';
import { question, useAnswer } from '../state/query';
import { job, table } from '../state/session';
import { arrangement, axesInView } from '../state/view';
import { LoadingsSection } from './loadings';

const TRAITS = 3;
const ON_MAP = [
  { low: 'left', high: 'right' },
  { low: 'bottom', high: 'top' },
];

/** Whether the embedded numbers have names that could explain an axis. */
function hasNamedFeatures(): boolean {
  if (job.value?.kind === 'open' || table.value?.input === 'distances' || pictureKind.value === 'features')
    return false;
  return table.value?.columns.some(({ used, kind }) => used && kind !== 'vector') ?? false;
}

/** A layout's axes mean nothing by themselves, so its ends go by the sides of the map alone. */
function endTitle(axis: number, slot: number, end: 'low' | 'high'): string {
  const side = arrangement.value === 'map' ? ON_MAP[slot]?.[end] : undefined;
  if (!isLaidOut.value) return `${axisName(axis)}, ${side ?? `${end} end`}`;
  return side ? titleOf(side) : `Axis ${axis + 1}, ${end} end`;
}

/** Explains the axes by the embedded columns, or else by what the rows at either end have in common. */
export function AxesSection(): VNode | null {
  const result = hasNamedFeatures() && !isLaidOut.value ? undefined : finishedPicture.value;
  const { value } = useAnswer(
    result === undefined
      ? undefined
      : question('axisEnds', { result, axes: axesInView.value, count: pictureKind.value ? 1 : TRAITS }),
  );
  if (result !== undefined && !value) return null;
  const ends = (value ?? [])
    .flatMap((found, slot) =>
      (['low', 'high'] as const).map((end) => ({ title: endTitle(found.axis, slot, end), ...found[end] })),
    )
    .filter(({ traits }) => traits.length > 0 || pictureKind.value);
  if (ends.length === 0) return isLaidOut.value ? null : <LoadingsSection />;
  const sampled = ends.find((end) => end.sampled)?.sampled;
  return (
    <Section name="axis-ends" title="Ends of the axes">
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
