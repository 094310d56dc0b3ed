import { hcl } from 'd3-color';
import { interpolateViridis } from 'd3-scale-chromatic';
import { NAME_COLUMN, type ColumnValues } from '../src/contract/protocol';
import { formatNumber, formatTime } from './format';
import { clamp, scatteredSample } from './numbers';
import { CATEGORY_SHAPES, pack, type Shape } from './raster/scene';

// Okabe and Ito's hues and a few more, adjusted so that all ten stay apart for red-, green- and blue-blind eyes.
const ON_DARK = '#64c2f7 #eaa400 #0fb07c #d880b0 #d9531e #4d6ff0 #f0e442 #e4cdee #96f0c8 #a5546d'.split(' ');
const ON_LIGHT = '#0c67ad #f0a900 #009e65 #bf77a8 #ce5900 #4dc2f7 #561fab #b2c360 #6b3d12 #1e4548'.split(' ');

export const MISSING_COLOR = '#8c8c8c';
/** Near enough to the background that the lowest step of a ramp still stands out. */
const absentColor = (dark: boolean): string => (dark ? '#505050' : '#c6c6c6');

export function categoryColor(rank: number, dark: boolean): string {
  const safe = dark ? ON_DARK : ON_LIGHT;
  if (rank < safe.length) return safe[rank];
  // No palette keeps more apart for everyone. Golden-angle hues at three lightnesses part near ranks best.
  return hcl((rank * 137.508) % 360, 45 + 15 * (rank % 2), (dark ? 56 : 42) + 13 * (rank % 3)).formatHex();
}

/** Viridis without the end that would vanish into the background. */
export function rampColor(position: number, dark: boolean): string {
  return interpolateViridis(dark ? 0.18 + 0.82 * position : 0.93 * position);
}

export type Numbers = Extract<ColumnValues, { kind: 'numbers' }>;
export type Categories = Extract<ColumnValues, { kind: 'categories' }>;

/** A line of the legend: a category, a range of numbers, or the missing values. */
export interface Group {
  code: number;
  name: string;
  color: string;
  missing?: boolean;
}

export interface Coloring {
  title: string;
  /** In the legend's order. The last one holds the missing values. */
  groups: Group[];
  /** Each row's group. */
  codes: ArrayLike<number>;
  colors: Int32Array;
  /** For numbers: the labels of the ramp's two ends. */
  ends?: [string, string];
  /** Rows to draw over the others, in this order. */
  raised?: Uint32Array;
}

const BINS = 24;
/** Up to here categories are sorted by name, so that their colors do not depend on their counts. */
const MOST_SORTED = 100;
const byName = new Intl.Collator('en', { numeric: true });

/** What the user has set for one column. */
export interface ColorEdits {
  /** By a category's name. */
  colors?: [name: string, color: string][];
  /** The values at the ends of the ramp, as in the column: times count from 1970. */
  low?: number;
  high?: number;
}

export function makeColoring(
  title: string,
  values: ColumnValues,
  dark: boolean,
  edits: ColorEdits = {},
): Coloring {
  return values.kind === 'categories'
    ? ofCategories(title, values, dark, edits)
    : ofNumbers(title, values, dark, edits);
}

function missingGroup(code: number, name: string = 'Missing'): Group {
  return { code, name, color: MISSING_COLOR, missing: true };
}

/** The codes of these categories, in the order of a legend. */
export function categoryOrder(names: string[]): number[] {
  const order = names.map((_, code) => code);
  if (names.length > MOST_SORTED) return order;
  return order.sort((a, b) => Number(names[a]) - Number(names[b]) || byName.compare(names[a], names[b]));
}

function ofCategories(title: string, column: Categories, dark: boolean, edits: ColorEdits): Coloring {
  const { names, codes } = column;
  const chosen = new Map(edits.colors);
  const groups: Group[] = categoryOrder(names).map((code, rank) => ({
    code,
    name: names[code],
    color: chosen.get(names[code]) ?? categoryColor(rank, dark),
  }));
  groups.push(missingGroup(names.length, title === NAME_COLUMN ? 'Unnamed' : undefined));
  const palette = new Int32Array(groups.length);
  for (const { code, color } of groups) palette[code] = pack(color);
  const colors = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) colors[row] = palette[codes[row]];
  return { title, groups, codes, colors };
}

function ofNumbers(title: string, column: Numbers, dark: boolean, edits: ColorEdits): Coloring {
  const { values, min, max, time, isAbundance } = column;
  const [low, high] = chosenRange(column, edits);
  const text = (value: number): string =>
    time ? formatTime(value === max ? time.last : time.first + value, time) : formatNumber(value);
  const span = high - low || 1;
  // High abundances must stand out, so on a light ground they take the ramp's dark end.
  const colorAt = (position: number): string =>
    rampColor(isAbundance && !dark ? 1 - position : position, dark);
  const ramp = Int32Array.from({ length: 256 }, (_, step) => pack(colorAt(step / 255)));
  const codes = new Uint8Array(values.length).fill(BINS);
  const colors = new Int32Array(values.length).fill(pack(MISSING_COLOR));
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    const position = clamp((values[row] - low) / span, 0, 1);
    codes[row] = Math.min(BINS - 1, position * BINS);
    colors[row] = ramp[Math.round(position * 255)];
  }
  const edge = (bin: number): string =>
    text(bin === 0 ? Math.min(low, min) : bin === BINS ? Math.max(high, max) : low + (span * bin) / BINS);
  const groups: Group[] = Array.from({ length: BINS }, (_, code) => ({
    code,
    name: `${edge(code)} to ${edge(code + 1)}`,
    color: colorAt((code + 0.5) / BINS),
  }));
  const ends: [string, string] = [
    `${low > min ? '≤ ' : ''}${text(low)}`,
    `${high < max ? '≥ ' : ''}${text(high)}`,
  ];
  if (!isAbundance) return { title, groups: [...groups, missingGroup(BINS)], codes, colors, ends };
  const absent: Group = { code: BINS + 1, name: 'Not detected', color: absentColor(dark), missing: true };
  const gray = pack(absent.color);
  for (let row = 0; row < values.length; row++) {
    if (values[row] !== 0) continue;
    codes[row] = absent.code;
    colors[row] = gray;
  }
  groups.push(absent, missingGroup(BINS));
  return { title, groups, codes, colors, ends, raised: rowsByStep(codes) };
}

/** The rows on the ramp, from its lowest step to its highest. */
function rowsByStep(codes: Uint8Array): Uint32Array {
  const next = new Uint32Array(BINS + 1);
  for (const code of codes) if (code < BINS) next[code + 1]++;
  for (let code = 0; code < BINS; code++) next[code + 1] += next[code];
  const rows = new Uint32Array(next[BINS]);
  for (let row = 0; row < codes.length; row++) if (codes[row] < BINS) rows[next[codes[row]]++] = row;
  return rows;
}

/** The user's ends of the ramp, or the usual ones if those are equal or crossed. */
export function chosenRange(column: Numbers, edits: ColorEdits): [number, number] {
  const usual = rampRange(column);
  const [low, high] = [edits.low, edits.high].map((end, at) =>
    end === undefined ? usual[at] : end - (column.time?.first ?? 0),
  );
  return low < high ? [low, high] : usual;
}

/** The whole range, unless a few outliers would leave nearly all rows one color. */
function rampRange({ values, min, max, isAbundance }: Numbers): [number, number] {
  const sample = Float32Array.from(scatteredSample(values.length, 10_000), (row) => values[row])
    .filter((value) => (isAbundance ? value > 0 : !Number.isNaN(value)))
    .sort();
  const cut = Math.floor(sample.length / 100);
  const [low, high] = [sample[cut], sample[sample.length - 1 - cut]];
  // Rows that have none are off the ramp, which need not start at 0 for them.
  if (isAbundance && cut > 0 && high > low) return [low, high];
  return high > low && high - low < (max - min) / 2 ? [low, high] : [min, max];
}

/** Rows per code, among the given rows or all. */
export function countGroups({ codes, groups }: Coloring, rows?: Uint32Array): Uint32Array {
  const counts = new Uint32Array(groups.length);
  if (rows) for (let i = 0; i < rows.length; i++) counts[codes[rows[i]]]++;
  else for (let row = 0; row < codes.length; row++) counts[codes[row]]++;
  return counts;
}

export interface Shaping {
  /** Per row, a place in CATEGORY_SHAPES. */
  shapes: Uint8Array;
  key: { name: string; shape: Shape }[];
}

const REST = CATEGORY_SHAPES.length - 1;

/** The most frequent categories get a shape each. All others share one with the missing values. */
export function makeShaping(title: string, { names, codes }: Categories): Shaping {
  const own = Math.min(REST, names.length);
  const shapes = Uint8Array.from(codes, (code) => (code < own ? code : REST));
  const key = names
    .slice(0, own)
    .map((name, at) => ({ name: `${title}: ${name}`, shape: CATEGORY_SHAPES[at] }));
  const hasMissing = codes.includes(names.length);
  const rest =
    names.length === own ? 'missing' : names.length === own + 1 && !hasMissing ? names[own] : 'other';
  if (shapes.includes(REST)) key.push({ name: `${title}: ${rest}`, shape: CATEGORY_SHAPES[REST] });
  return { shapes, key };
}
