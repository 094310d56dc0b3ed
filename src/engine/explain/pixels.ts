// Numbers that are the pixels of a square image.
import { extent, group } from 'd3-array';
import type { Picture } from '../../contract/protocol';
import type { Table } from '../../table/types';
import { columnNames } from '../../mds/space/features';
import { sampleSize, someRows, type ShownTable } from './shown-table';

const SIDES = { least: 8, most: 256 };
const SAMPLE = { numbers: 200_000, least: 4, most: 200 };
/** Neighbors must differ less than this share of what pixels half an image apart do. */
const MOST_UNLIKE = { across: 0.9, down: 0.8 };

/** How far apart in a row lie the next pixel, the next line and the next of red, green and blue. */
export interface Grid {
  side: number;
  across: number;
  down: number;
  channel: number;
}

export interface Pixels extends Grid {
  names: string[];
  black: number;
  white: number;
}

/** Gray, then the colors of each pixel together, then one color after the other. */
function gridsOf(count: number): Grid[] {
  const [gray, color] = [Math.sqrt(count), Math.sqrt(count / 3)];
  return [
    { side: gray, across: 1, down: gray, channel: 0 },
    { side: color, across: 3, down: 3 * color, channel: 1 },
    { side: color, across: 1, down: color, channel: color ** 2 },
  ].filter(({ side }) => Number.isInteger(side) && side >= SIDES.least && side <= SIDES.most);
}

/** With mean 0 and length 1, so that no column of large numbers outweighs the rest. A constant one has none. */
function standardized(values: Float64Array): Float64Array | undefined {
  const known = values.filter(Number.isFinite);
  const mean = known.reduce((sum, value) => sum + value, 0) / known.length;
  const centered = values.map((value) => (Number.isFinite(value) ? value - mean : 0));
  const length = Math.hypot(...centered);
  return known.some((value) => value !== known[0]) ? centered.map((value) => value / length) : undefined;
}

/** One less the mean correlation of the columns that lie `lag` apart. NaN if too few of them vary to tell. */
function unlikeness(columns: (Float64Array | undefined)[], lag: number): number {
  let [sum, pairs] = [0, 0];
  for (let at = lag; at < columns.length; at++) {
    const [a, b] = [columns[at - lag], columns[at]];
    if (!a || !b) continue;
    pairs++;
    for (let row = 0; row < a.length; row++) sum += a[row] * b[row];
  }
  return pairs < columns.length / 8 ? NaN : 1 - sum / pairs;
}

/**
 * In an image, a pixel is like the one beside it and the one below it, and less like one half a line on.
 * No element of an embedding is like another, and along a spectrum the likeness only falls.
 */
export function findGrid(columns: Float64Array[]): Grid | undefined {
  const standard = columns.map(standardized);
  return gridsOf(columns.length)
    .map((grid) => {
      const lags = [grid.across, grid.down, grid.across * (grid.side >> 1)];
      const [across, down, far] = lags.map((lag) => unlikeness(standard, lag));
      const fits = across < MOST_UNLIKE.across * far && down < MOST_UNLIKE.down * far;
      return { grid, fits, misfit: across + down };
    })
    .filter(({ fits }) => fits)
    .sort((a, b) => a.misfit - b.misfit)[0]?.grid;
}

/** Each embedded vector, the numbers that are named alike, and all embedded ones. */
function candidatesIn({ featureSet: { summary, features } }: ShownTable): string[][] {
  const numbers = summary.columns.filter(({ kind }) => kind === 'number').map(({ name }) => name);
  const alike = group(numbers, (name) => name.replace(/\d+/g, ''));
  const vectors = summary.columns
    .filter(({ kind, used }) => kind === 'vector' && used)
    .map(({ name, width = 0 }) => Array.from({ length: width }, (_, at) => `${name}[${at}]`));
  // Without a header, a label comes first or last under a name like all others.
  const scalars = [...alike.values(), columnNames(features)].flatMap((all) => [
    all,
    all.slice(1),
    all.slice(0, -1),
  ]);
  return [...vectors, ...scalars].filter(({ length }) => gridsOf(length).length > 0);
}

export function findPixels(shown: ShownTable): Pixels | undefined {
  if (shown.featureSet.summary.input === 'distances' || shown.table.rows < SAMPLE.least) return undefined;
  for (const names of candidatesIn(shown)) {
    const count = sampleSize(SAMPLE, names.length);
    const columns = shown.table.numbersAt(names, someRows(shown.table.rows, count));
    const grid = findGrid(columns);
    if (!grid) continue;
    const [black, white] = extent(
      columns.flatMap((values) => [...values.filter(Number.isFinite)]),
    ) as number[];
    return { ...grid, names, black, white };
  }
  return undefined;
}

export function pixelsAt(table: Table, pixels: Pixels, rows: Uint32Array): Picture[] {
  const { side, across, channel, black, white } = pixels;
  const columns = table.numbersAt(pixels.names, rows);
  return Array.from(rows, (_, at) => {
    const rgba = new Uint8ClampedArray(4 * side ** 2).fill(255);
    for (let pixel = 0; pixel < side ** 2; pixel++)
      for (let color = 0; color < 3; color++)
        rgba[4 * pixel + color] =
          (255 * (columns[pixel * across + color * channel][at] - black)) / (white - black);
    return { side, bytes: new Uint8Array(rgba.buffer) };
  });
}
