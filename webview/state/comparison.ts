import { computed, type ReadonlySignal } from '@preact/signals';
import { max } from 'd3-array';
import { interpolatePlasma } from 'd3-scale-chromatic';
import { BIG_METHODS, METHOD_TITLES, METHODS } from '../../src/contract/methods';
import type { ResultState } from '../../src/contract/protocol';
import { axisNumbers, type Cloud } from '../cloud';
import { makeColoring, type Coloring } from '../coloring';
import { clamp } from '../numbers';
import type { Session } from './session';
import type { PlotSpec, View } from './view';

export interface Entry {
  result: ResultState;
  name: string;
  isReference: boolean;
  correlation: number | null;
  /** Of the axes in view, against the reference's. */
  misfit?: number;
}

/** The maps of a comparison, each turned to lie on the reference. They take their axes and colors from one view. */
export class ComparedMaps {
  private readonly comparison = computed(() => this.session.state.value?.comparison);
  private readonly axes = computed(() => this.view.axes.value.slice(0, 2));
  /** How the table of scores is sorted. */
  readonly order = this.session.remembered<{ by: string; down: boolean } | null>('order', null);

  private readonly misfits = this.session.followed(() => {
    const done =
      this.comparison.value &&
      this.session.state.value!.results.filter(({ status }) => status === 'done').length;
    if (!done) return undefined;
    const { key, load } = this.session.question('misfits', { axes: this.axes.value });
    return { key: `${key}:${this.comparison.value!.reference}:${done}`, load };
  });

  /** The reference, then the compared methods. */
  readonly entries = computed((): Entry[] => {
    if (!this.comparison.value) return [];
    const { reference, results, correlation } = this.comparison.value;
    return [...new Set([reference, ...results])].flatMap((id) => {
      const result = this.session.resultById(id);
      if (!result?.method) return [];
      const misfit = this.misfits.value.value?.find((other) => other.result === id)?.misfit;
      const scores = { misfit, correlation: correlation[results.indexOf(id)] ?? null };
      return { result, name: METHOD_TITLES[result.method], isReference: id === reference, ...scores };
    });
  });

  private readonly clouds = METHODS.map((method) =>
    this.session.followedCloud(() => {
      const of =
        this.session.comparing.value &&
        this.entries.value.find(({ result }) => result.method === method)?.result;
      return of ? { of, arrangement: 'map', axes: this.axes.value, aligned: true } : undefined;
    }),
  ).map((whole) => computed(() => this.view.selection.filter.applyTo(whole.value)));

  /** The ramp's end for all maps, as a share of the reference's radius: twice the largest misfit, in steps of 1%. */
  readonly largestGap = computed(() =>
    clamp(Math.ceil(200 * (max(this.entries.value, ({ misfit }) => misfit) ?? 0)) / 100, 0.01, 1),
  );

  constructor(
    private readonly session: Session,
    private readonly active: ReadonlySignal<View>,
  ) {}

  private get view(): View {
    return this.active.value;
  }

  cloudOf({ id, method }: ResultState): Cloud | undefined {
    const cloud = this.clouds[METHODS.indexOf(method!)].value;
    return cloud?.result === id ? cloud : undefined;
  }

  /** Every small plot takes its range from the first that has points, and they share one camera. */
  plotOf(cloud: Cloud): PlotSpec {
    const axes = `${axisNumbers(cloud)}`;
    const lead = this.entries.value
      .map(({ result }) => this.cloudOf(result))
      .find((other) => other && `${axisNumbers(other)}` === axes);
    const ranges = (lead ?? cloud).axes.map(({ min, max }) => ({ min, max }));
    const cameraKey = `${cloud.session}:${this.comparison.value?.reference}:all:${axes}`;
    return { view: this.view, cloud, ranges, cameraKey, titles: [] };
  }

  /** The points of the reference, if this finished map is to be colored by its gaps to them. */
  referenceFor(cloud: Cloud | undefined): Cloud | undefined {
    if (this.view.activeColor.value.kind !== 'error' || !cloud?.complete) return undefined;
    const reference = this.cloudOf(this.entries.value[0].result);
    return reference?.complete && `${axisNumbers(reference)}` === `${axisNumbers(cloud)}`
      ? reference
      : undefined;
  }

  /** By how far each row lies from its place on the reference. */
  gapColoring(cloud: Cloud, reference: Cloud, dark: boolean): Coloring {
    const variances = this.session.resultById(reference.result)?.summary?.variances ?? [];
    const radius =
      Math.sqrt(axisNumbers(reference).reduce((sum, axis) => sum + (variances[axis] ?? 0), 0)) || 1;
    const values = new Float32Array(reference.axes[0].values.length);
    cloud.axes.forEach((own, at) => {
      const other = reference.axes[at];
      for (let row = 0; row < values.length; row++)
        values[row] += ((own.values[row] * own.unit - other.values[row] * other.unit) / radius) ** 2;
    });
    const high = this.largestGap.value;
    const gaps = { kind: 'numbers', values: values.map(Math.sqrt), min: 0, max: high } as const;
    return makeColoring('Error', gaps, dark, { low: 0, high });
  }

  /** Measured on the final axes, since a sample of far rows has larger eigenvalues than the data. */
  readonly varianceSeries = (dark: boolean): Series[] =>
    this.entries.value.map((entry) => ({
      name: entry.name,
      color: methodColor(entry, dark),
      values: entry.result.summary?.variances ?? entry.result.spectrum?.eigenvalues ?? [],
    }));
}

export interface Series {
  name: string;
  color: string;
  values: number[];
}

export function methodColor({ result }: Entry, dark: boolean): string {
  if (result.method === 'classical') return dark ? '#c8c8c8' : '#555555';
  if (result.method === 'refined') return dark ? '#5fd0b4' : '#12806a';
  // A ramp in the methods' order, so that these are not taken for the colors of the points.
  return interpolatePlasma(
    (dark ? 0.25 : 0.1) + (0.75 * BIG_METHODS.indexOf(result.method!)) / (BIG_METHODS.length - 1),
  );
}
