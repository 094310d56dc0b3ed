import { ascending, descending } from 'd3-array';
import type { VNode } from 'preact';
import { Icon } from '../controls/icon';
import { formatFixed, formatSeconds, formatShare } from '../format';
import { remembered } from '../state/memento';
import { openResult } from '../state/session';
import { theme } from '../state/theme';
import { entries, methodColor, type Entry } from './entries';

interface Measure {
  title: string;
  about: string;
  of(entry: Entry): number | null | undefined;
  format(value: number): string;
}

const MEASURES: Measure[] = [
  {
    title: 'Error',
    about: "How far the axes in view are from the reference's, as a share of their size",
    of: ({ misfit }) => misfit,
    format: formatShare,
  },
  {
    title: 'Time',
    about: 'Time to compute, without reading',
    of: ({ result }) => result.seconds?.compute,
    format: formatSeconds,
  },
  {
    title: 'Stress',
    about: 'How far sampled distances on all axes are off; 0 is perfect',
    of: ({ result }) => result.quality?.stress,
    format: (value) => formatFixed(value, 4),
  },
  {
    title: 'Correlation',
    about: "Mean correlation of all axes, weak ones too, with the reference's, after alignment",
    of: ({ correlation, isReference, result }) => (isReference && result.status === 'done' ? 1 : correlation),
    format: (value) => formatFixed(value, 5),
  },
  {
    title: 'Neighbors',
    about: 'Share of nearest neighbors among sampled rows that stay nearest, on all axes',
    of: ({ result }) => result.quality?.neighborhoodPreservation,
    format: formatShare,
  },
];

const order = remembered<{ by: string; down: boolean } | null>('order', null);

/** Methods without a value stay at the bottom either way. */
function sorted(all: Entry[]): Entry[] {
  if (!order.value) return all;
  const { by, down } = order.value;
  const measure = MEASURES.find(({ title }) => title === by);
  const key = (entry: Entry): number | string | undefined =>
    measure ? (measure.of(entry) ?? undefined) : entry.name;
  const lacking = (entry: Entry): number => Number(key(entry) === undefined);
  return all.toSorted(
    (a, b) => lacking(a) - lacking(b) || (down ? descending : ascending)(key(a), key(b)) || 0,
  );
}

function Heading({ title, about }: { title: string; about?: string }): VNode {
  const down = order.value?.by === title ? order.value.down : undefined;
  return (
    <th scope="col" aria-sort={down === undefined ? undefined : down ? 'descending' : 'ascending'}>
      <button title={about} onClick={() => (order.value = { by: title, down: down === false })}>
        {title}
        {down !== undefined && <Icon name={down ? 'arrow-small-down' : 'arrow-small-up'} />}
      </button>
    </th>
  );
}

export function ComparisonTable(): VNode {
  return (
    <table class="scores-table" data-testid="comparison-table" aria-label="Methods compared">
      <thead>
        <tr>
          <Heading title="Method" />
          {MEASURES.map(({ title, about }) => (
            <Heading title={title} about={about} />
          ))}
        </tr>
      </thead>
      <tbody>
        {sorted(entries.value).map((entry) => (
          <tr key={entry.result.id} data-method={entry.result.method}>
            <th scope="row">
              <button disabled={entry.result.status !== 'done'} onClick={() => openResult(entry.result.id)}>
                <span class="swatch square" style={{ background: methodColor(entry, theme.value.dark) }} />
                {entry.name}
                {entry.isReference && <span class="quiet">reference</span>}
                {entry.result.failure && <span class="alarm">failed</span>}
              </button>
            </th>
            {MEASURES.map(({ of, format }) => (
              <td data-value={of(entry) ?? undefined}>{of(entry) == null ? '–' : format(of(entry)!)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
