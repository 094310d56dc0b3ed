import type { VNode } from 'preact';
import type { Trait } from '../../src/contract/protocol';
import { DAY, formatNumber, formatShare, formatTime } from '../format';
import { useView } from '../state/hooks';
import type { ColorChoice } from '../state/view';

function labelOf({ kind, name, column, effect }: Trait): string {
  if (kind === 'word') return `“${name}”`;
  if (kind === 'time') return `${effect > 0 ? 'Late' : 'Early'} ${name}`;
  return kind === 'category' ? `${column}: ${name}` : `${effect > 0 ? 'High' : 'Low'} ${name}`;
}

function figuresOf({ kind, inside, outside, found }: Trait): string {
  if (found)
    return `found in ${formatShare(found[0])} of these rows and ${formatShare(found[1])} of the others, with medians of ${formatNumber(inside)} and ${formatNumber(outside)}`;
  if (kind === 'number')
    return `median ${formatNumber(inside)}, against ${formatNumber(outside)} in the other rows`;
  if (kind === 'time') {
    const [first, last] = [Math.min(inside, outside), Math.max(inside, outside)];
    const range = { first, last, isClock: first >= 0 && last < DAY };
    return `median ${formatTime(inside, range)}, against ${formatTime(outside, range)} in the other rows`;
  }
  return `${formatShare(inside)} of these rows, against ${formatShare(outside)} of the others`;
}

function choiceOf({ kind, name, column }: Trait): ColorChoice {
  if (kind === 'word') return { kind, name, everywhere: true };
  const as = kind === 'category' ? 'categories' : 'numbers';
  return { kind: 'column', name: column ?? name, as, everywhere: true };
}

/** These rows to the right and the others to the left: their shares, or how often each has the higher value. */
export function TraitRow({ trait }: { trait: Trait }): VNode {
  const { colorChoice } = useView();
  const { kind, effect, inside, outside } = trait;
  const [own, others] =
    kind === 'number' || kind === 'time' ? [(1 + effect) / 2, (1 - effect) / 2] : [inside, outside];
  return (
    <button
      class="row"
      title={`${labelOf(trait)}: ${figuresOf(trait)}. Click to color by it.`}
      data-testid="trait"
      onClick={() => (colorChoice.value = choiceOf(trait))}
    >
      <span class="clipped">{labelOf(trait)}</span>
      <span class="two-sided" style={{ '--own': own, '--others': others }} />
    </button>
  );
}
