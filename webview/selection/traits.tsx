import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { TraitRow } from '../charts/trait-row';
import { formatCount } from '../format';
import { ask } from '../host';
import { useAnswer } from '../state/query';
import { addedRevision, finished } from '../state/session';

const TRAITS = 12;
let selections = 0;

export function SelectionTraits({ rows }: { rows: Uint32Array }): VNode | null {
  const result = finished.value;
  // A million rows are too many to spell out in a question's key.
  const key = useMemo(() => String(++selections), [rows, result, addedRevision.value]);
  const { value, error, fresh } = useAnswer(
    result === undefined ? undefined : { key, load: () => ask('traits', { result, rows, count: TRAITS }) },
  );
  if (!error && !value?.traits.length) return null;
  return (
    <div
      class="traits"
      role="group"
      aria-label="What sets these rows apart"
      aria-busy={!fresh}
      data-faded={!fresh}
      data-testid="traits"
    >
      <h3>
        <span class="clipped">What sets them apart</span>
        <span class="sides quiet">
          <span>others</span>
          <span>these</span>
        </span>
      </h3>
      {error && <p class="quiet">{error}</p>}
      {value?.sampled && (
        <p class="caption">From up to {formatCount(value.sampled)} random rows of each side</p>
      )}
      {value?.traits.map((trait) => (
        <TraitRow trait={trait} />
      ))}
    </div>
  );
}
