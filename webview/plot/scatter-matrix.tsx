import { batch } from '@preact/signals';
import type { VNode } from 'preact';
import { IconButton } from '../controls/toolkit';
import { axisName } from '../format';
import type { Cloud } from '../state/cloud';
import { chooseAxis } from '../state/view';
import { Plot } from './plot';
import { matrixPlots, titlesOf } from './specs';

export function ScatterMatrix({ cloud }: { cloud: Cloud }): VNode {
  const titles = titlesOf(cloud);
  const enlarge = (pair: number[]): void => batch(() => pair.forEach((axis, slot) => chooseAxis(slot, axis)));
  return (
    <div class="matrix" style={{ '--cells': titles.length }} data-testid="matrix">
      {matrixPlots(cloud).flatMap((cells, line) =>
        cells.map((spec, column) =>
          spec ? (
            <div class="matrix-cell">
              <Plot spec={spec} />
              <IconButton
                icon="screen-full"
                label={`Enlarge ${axisName(column)} and ${axisName(line)}`}
                onClick={() => enlarge([column, line])}
              />
            </div>
          ) : (
            <div class="matrix-title">{titles[line]}</div>
          ),
        ),
      )}
    </div>
  );
}
