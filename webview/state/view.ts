import { computed } from '@preact/signals';
import { DEFAULT_ROTATION, type Camera } from '../camera';
import { chosenArrangement } from './arrangement';
import { completeAxes, withAxis } from './axis-choice';
import type { Arrangement } from './cloud';
import { drawnLayout } from './layout';
import { remembered } from './memento';
import { dims } from './session';

export type Tool = 'pan' | 'box' | 'lasso';
export type Tab = 'explore' | 'adjust' | 'data';

const MATRIX_AXES = 4;
const KEPT_CAMERAS = 24;

export const rotation = remembered('rotation', DEFAULT_ROTATION);
export const tool = remembered<Tool>('tool', 'pan');
export const pointScale = remembered('pointScale', 1);
export const showSample = remembered('showSample', false);
/** Null leaves it to the number of categories. */
export const categoryNamesChoice = remembered<boolean | null>('names', null);
export const showArrows = remembered('showArrows', false);
export const showFitted = remembered('showFitted', false);
export const showEllipses = remembered('showEllipses', false);
export const showHulls = remembered('showHulls', false);
export const showCentroids = remembered('showCentroids', false);
export const showTestResult = remembered('showTestResult', false);
export const showSidebar = remembered('showSidebar', true);
export const showTable = remembered('showTable', true);
export const tab = remembered<Tab>('tab', 'explore');
export const collapsed = remembered<string[]>('collapsed', []);
export const dismissed = remembered<string[]>('dismissed', []);
const chosenAxes = remembered('axes', [0, 1, 2]);
const cameras = remembered<[key: string, camera: Camera][]>('cameras', []);

export const arrangement = computed((): Arrangement => {
  if (drawnLayout.value)
    return drawnLayout.value.dims > 2 && chosenArrangement.value === 'space' ? 'space' : 'map';
  return dims.value < 3 ? 'map' : chosenArrangement.value;
});

/** The X, Y and Z axes, as far as the result has that many. */
export const axes = computed(() => completeAxes(chosenAxes.value, dims.value));

export const axesInView = computed(() =>
  arrangement.value === 'matrix'
    ? Array.from({ length: Math.min(MATRIX_AXES, dims.value) }, (_, axis) => axis)
    : (drawnLayout.value ? [0, 1, 2] : axes.value).slice(0, arrangement.value === 'space' ? 3 : 2),
);

export function chooseAxis(slot: number, axis: number): void {
  chosenAxes.value = withAxis(axes.value, slot, axis);
  if (chosenArrangement.value === 'matrix') chosenArrangement.value = 'map';
}

export function openTab(name: Tab): void {
  tab.value = name;
  showSidebar.value = true;
}

/** Plots that share a key move together. Without a camera, a plot fits all its points. */
export function cameraOf(key: string): Camera | undefined {
  return cameras.value.find(([own]) => own === key)?.[1];
}

export function setCamera(key: string, camera: Camera | undefined): void {
  const others = cameras.value.filter(([own]) => own !== key).slice(1 - KEPT_CAMERAS);
  cameras.value = camera ? [...others, [key, camera]] : others;
}

export function toggled<Item>(list: Item[], item: Item): Item[] {
  return list.includes(item) ? list.filter((other) => other !== item) : [...list, item];
}
