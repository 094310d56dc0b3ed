export type Arrangement = 'map' | 'matrix' | 'space';

export interface CloudAxis {
  axis: number;
  /** By row of the table; NaN for a row without a point. Coordinates are `values[row] * unit`. */
  values: Float32Array;
  unit: number;
  min: number;
  max: number;
}

/** The points of one result or layout, on the axes that one arrangement shows. */
export interface Cloud {
  session: string;
  result: number;
  revision: number;
  arrangement: Arrangement;
  axes: CloudAxis[];
  count: number;
  provisional: boolean;
  /** One picture of many, from a layout that is under way. */
  moving: boolean;
  /** The result is done and all its points are here. */
  complete: boolean;
}

export function axisNumbers(cloud: Cloud): number[] {
  return cloud.axes.map(({ axis }) => axis);
}

export function cloudName(cloud: Cloud): string {
  return `${cloud.session}:${cloud.result}:${cloud.arrangement}:${axisNumbers(cloud)}`;
}

export function hasPoint(cloud: Cloud, row: number): boolean {
  return Number.isFinite(cloud.axes[0].values[row]);
}
