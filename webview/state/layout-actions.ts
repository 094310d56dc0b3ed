import { computed, effect, signal, untracked } from '@preact/signals';
import { messageOf } from '../../src/errors';
import { ask } from '../host';
import { attempt, complaint } from './actions';
import { layout, layoutById, layoutChoice, wantedLayout } from './layout';
import { finished, sessionId } from './session';

const started = signal<{ session: string; id: number } | undefined>(undefined);

function giveUp(reason: string | undefined): void {
  started.value = undefined;
  layoutChoice.value = 'none';
  complaint.value = reason;
}

export function startLayout(): void {
  const [session, result, settings] = [sessionId.value, finished.value, wantedLayout.value];
  if (result === undefined || !settings) return;
  started.value = complaint.value = undefined;
  ask('layOut', { result, ...settings }).then(
    ({ result: id }) => (started.value = { session, id }),
    // A map that has been replaced meanwhile is no reason to drop the choice.
    (error) => finished.value === result && giveUp(messageOf(error)),
  );
}

export function stopLayout(): void {
  const id = layout.value?.id;
  if (id !== undefined) void attempt(() => ask('stopLayout', { result: id }));
}

/** Asks for the chosen layout of every map that lacks it, and returns to MDS if none comes of that. */
export function followLayoutChoice(): void {
  const lacking = computed(() => {
    const isLacking = finished.value !== undefined && wantedLayout.value && !layout.value;
    return isLacking ? JSON.stringify([sessionId.value, finished.value, wantedLayout.value]) : undefined;
  });
  const ended = computed(() => {
    const own = started.value?.session === sessionId.value ? layoutById(started.value.id) : undefined;
    return own?.status === 'failed' || own?.status === 'cancelled' ? own : undefined;
  });
  effect(() => {
    if (ended.value) giveUp(ended.value.failure?.message);
  });
  effect(() => {
    if (lacking.value && !ended.peek()) untracked(startLayout);
  });
}
