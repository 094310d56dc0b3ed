// The column that a map is best colored by.
import { group, mean, range, sum } from 'd3-array';
import { columnKinds } from './columns';
import { someOf, type ShownTable } from './shown-table';
import { timesAt } from './times';
import { placedRows } from './traits';

const ROWS = 2000;
const MOST_NUMBERS = 200;
const BINS = 5;
const LEAST_SEPARATION = 0.05;
/** More colors than this are hard to tell apart. */
const FEW_CLASSES = 12;
const MOST_CLASSES = 100;

type Key = string | number | null;

/** The share of the points' variance between the groups, less what chance gives: adjusted R², or 0 if F is low. */
export function separation(axes: Float64Array[], keys: Key[]): number {
  const groups = group(range(keys.length), (at) => keys[at]);
  groups.delete(null);
  const all = [...groups.values()].flat();
  if (groups.size < 2 || groups.size > Math.min(MOST_CLASSES, all.length / 2)) return 0;
  const scatter = (members: number[]): number =>
    sum(axes, (axis) => {
      const center = mean(members, (at) => axis[at])!;
      return sum(members, (at) => (axis[at] - center) ** 2);
    });
  const total = scatter(all);
  const within = sum(groups.values(), scatter);
  const noise = within / (all.length - groups.size);
  const isReal = (total - within) / (groups.size - 1) > 3 * noise;
  return isReal ? ((1 - noise / (total / (all.length - 1))) * all.length) / keys.length : 0;
}

function binned(values: Float64Array): Key[] {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const edges = Array.from({ length: BINS }, (_, bin) => sorted[Math.floor((bin * sorted.length) / BINS)]);
  return Array.from(values, (value) =>
    Number.isNaN(value) ? null : edges.filter((edge) => value > edge).length,
  );
}

/** A column that is named as a label stays. Embedded numbers do not count, since the map is made of them. */
export function firstColor(shown: ShownTable, axes: Float64Array[]): string | null {
  const { table, featureSet } = shown;
  const { columns, label, content } = featureSet.summary;
  if (columns.some(({ name, role }) => name === label && role === 'label')) return label!;
  const placed = placedRows(axes[0]);
  const rows = someOf(placed, ROWS);
  const points = axes.map((axis) => Float64Array.from(rows, (row) => axis[row]));
  const { categories, numbers, times } = columnKinds(shown);
  const used = new Set(columns.filter((column) => column.used).map(({ name }) => name));
  const beside = numbers.filter((name) => !used.has(name)).slice(0, MOST_NUMBERS);

  let best = { name: label ?? (content === 'map' ? beside.at(0) : undefined) ?? null, worth: 0 };
  const consider = (name: string, keys: Key[], weight: number): void => {
    const share = separation(points, keys);
    const worth = share * weight * (name === label ? 1.25 : 1);
    if (share >= LEAST_SEPARATION && worth > best.worth) best = { name, worth };
  };
  for (const name of categories) {
    const keys = table.textsAt(name, rows);
    consider(name, keys, new Set(keys).size > FEW_CLASSES ? 0.6 : 1);
  }
  // Categories name the groups, which a ramp does not.
  for (const { name, read } of times) consider(name, binned(timesAt(table, name, read, rows)), 0.6);
  table.numbersAt(beside, rows).forEach((values, at) => consider(beside[at], binned(values), 0.4));
  return best.name;
}
