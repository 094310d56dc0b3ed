import type { VNode } from 'preact';
import { useLayoutEffect, useMemo } from 'preact/hooks';
import { IconButton, Spinner } from '../controls/toolkit';
import { useSize } from '../controls/use-size';
import { formatShare, titleOf } from '../format';
import { Plot } from '../plot/plot';
import { openResult, session } from '../state/session';
import { theme } from '../state/theme';
import { useCloud } from '../state/use-cloud';
import { axes } from '../state/view';
import { alignedClouds, entries, smallPlot, type Entry } from './entries';
import { gapColoring, largestGap, referenceFor } from './gaps';
import { bestColumns } from './grid';
import { ComparisonTable } from './table';

export function ComparisonView(): VNode {
  const [ref, size] = useSize();
  return (
    <div class="comparison">
      <div class="multiples-room" ref={ref}>
        <div class="multiples" style={{ '--cells': bestColumns(entries.value.length, size) }}>
          {entries.value.map((entry) => (
            <Cell key={entry.result.id} entry={entry} />
          ))}
        </div>
      </div>
      <div class="scores">
        <p class="caption" data-testid="reference-note">
          {session.value?.comparison?.note}
        </p>
        <ComparisonTable />
      </div>
    </div>
  );
}

function Cell({ entry: { result, name, isReference, misfit } }: { entry: Entry }): VNode {
  const cloud = useCloud(result, 'map', axes.value.slice(0, 2), true);
  useLayoutEffect(() => {
    if (cloud) alignedClouds.value = new Map(alignedClouds.value).set(result.id, cloud);
  }, [cloud]);
  useLayoutEffect(
    () => () =>
      void (alignedClouds.value = new Map([...alignedClouds.value].filter(([id]) => id !== result.id))),
    [],
  );
  const reference = referenceFor(cloud);
  const { dark } = theme.value;
  const coloring = useMemo(
    () => reference && gapColoring(cloud!, reference, dark),
    [cloud, reference, dark, largestGap.value],
  );
  const { status, failure } = result;
  return (
    <figure
      class="cell"
      data-testid="comparison-cell"
      data-method={result.method}
      data-status={status}
      aria-label={name}
    >
      <figcaption>
        <strong class="clipped">{name}</strong>
        <span class="count">
          {isReference ? 'reference' : misfit !== undefined && `${formatShare(misfit)} off`}
        </span>
        <IconButton
          icon="screen-full"
          label={`Open ${name} in the full view`}
          testId="open-result"
          disabled={status !== 'done'}
          onClick={() => openResult(result.id)}
        />
      </figcaption>
      {cloud && !failure && status !== 'cancelled' ? (
        <Plot spec={{ ...smallPlot(cloud), coloring }} />
      ) : (
        <div class="vacant">
          {failure ? (
            <p class="alarm">{failure.message}</p>
          ) : status === 'waiting' || status === 'cancelled' ? (
            <p class="quiet">{titleOf(status)}</p>
          ) : (
            <Spinner />
          )}
        </div>
      )}
    </figure>
  );
}
