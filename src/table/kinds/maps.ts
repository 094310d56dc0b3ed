// Coordinates that another tool has computed, such as a UMAP. They are shown as they are, and are no features.
import { group, sum } from 'd3-array';
import { UsageError } from '../../contract/errors';
import type { GivenMap } from '../../contract/follow-ups';
import type { Warning } from '../../contract/summary';
import { listed, option, quoted } from '../../contract/wording';
import {
  ColumnFinder,
  columnsOf,
  featureName,
  looseName,
  type Column,
  type Feature,
} from '../columns/column';
import type { Profile } from '../profile';
import type { FeatureChoice } from '../types';
import { ABOUT_CELL } from './gene-counts';
import { embedInstead, leavingOut, type Candidates, type Decision, type Kind } from './kind';
import { proseOf, texts } from './texts';

/** Methods that only ever make pictures. Seurat writes a prefix without a break, as in wnnumap. */
const METHOD = /(?:umap|t[ _.-]?sne|(?:^|[^a-z])(?:phate|pacmap|trimap|densmap|localmap|nmds))(?:[^a-z]|$)/;
/** With numbers, these would be the columns of a reduced space. With x and y they are a picture. */
const PICTURE = /(?:^|[^a-z])(?:proj|projection|projected|emb|embedding|layout|pca|mds)(?:[^a-z]|$)/;
const AXIS = /^(.*?)[ _.-]*(?:\[?(\d+)\]?|(?<![a-z])([xyz]|one|two|three))$/;
const AXIS_FIRST = /^([xyz])[ _.-]+(.*\D)$/;
const ORDERS = ['x,y,z', '1,2,3', '0,1,2', 'one,two,three'].map((order) => order.split(','));
/** A map reduces a space of more numbers than these. Fewer are facts about its rows, and most of those are counts. */
const FACTS = { most: 3, fractions: 2 };

/** As AnnData's parts are named among a table's columns. */
export const MAP_PART = 'obsm/';

const inWords = (name: string): string => name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase();

function axisOf(column: Column): { column: Column; stem: string; axis: string }[] {
  // Only an X at the end needs the break before a capital.
  const name = column.name.replace(/(?<=[a-z])[XYZ]$/, ' $&');
  const [[, stem, number, word] = [], [, first, rest] = []] = [AXIS, AXIS_FIRST].map(
    (pattern) => pattern.exec(name.toLowerCase()) ?? undefined,
  );
  if (stem !== undefined) return [{ column, stem: name.slice(0, stem.length), axis: number ?? word }];
  return first ? [{ column, stem: name.slice(-rest.length), axis: first }] : [];
}

function mapsInColumns(profile: Profile, columns: Column[]): GivenMap[] {
  const named = columns
    .filter(({ kind, name }) => kind === 'number' && /map|sne|phate|mds|[xyz]$|^[xyz][ _.-]/i.test(name))
    .flatMap(axisOf);
  return [...group(named, ({ stem }) => stem)].flatMap(([stem, axes]) => {
    const has = (axis: string): Column | undefined => axes.find((own) => own.axis === axis)?.column;
    const order = ORDERS.find((order) => order.slice(0, axes.length).every(has))?.slice(0, axes.length);
    if (order?.length !== axes.length || axes.length < 2) return [];
    const isSpace = (): boolean =>
      columns.some(({ kind, width }) => kind === 'vector' && width > FACTS.most) ||
      !!proseOf({ profile, given: {} });
    const isMap =
      METHOD.test(inWords(stem)) || (order[0] === 'x' && (stem ? PICTURE.test(inWords(stem)) : isSpace()));
    const from = order.map((axis) => has(axis)!.name);
    return isMap ? [{ name: stem || from.join(', '), from, dims: from.length }] : [];
  });
}

const isFlat = ({ kind, width, flaw }: Column): boolean =>
  kind === 'vector' && (width === 2 || width === 3) && !flaw;

function mapInVector({ name, width }: Column): GivenMap {
  return { name: name.startsWith(MAP_PART) ? name.slice(MAP_PART.length) : name, from: [name], dims: width };
}

/** The likeliest first: a UMAP, then any other method's, and the shorter of their names. */
function findMaps(profile: Profile): GivenMap[] {
  const columns = profile.columns.filter(
    (column) =>
      !column.isEmpty &&
      (column.fromMetadata || (!profile.distances && column.known?.role !== 'measurement')),
  );
  const isNamed = ({ name }: Column): boolean =>
    name.startsWith(MAP_PART) ||
    // The part that was read stands among the columns twice.
    (profile.format !== 'h5ad' && (METHOD.test(inWords(name)) || /^proj|^xy$|[_ .][23]d$/i.test(name)));
  const rankOf = ({ name }: GivenMap): number =>
    (/umap/i.test(name) ? 0 : METHOD.test(inWords(name)) ? 1e3 : 2e3) + name.length;
  return [
    ...mapsInColumns(profile, columns),
    ...columns.filter((column) => isFlat(column) && isNamed(column)).map(mapInVector),
  ].sort((a, b) => rankOf(a) - rankOf(b));
}

/** The scalar column or the element of a vector that each axis is. */
export const axisNames = ({ from, dims }: GivenMap): string[] =>
  from.length > 1 ? from.slice(0, dims) : Array.from({ length: dims }, (_, axis) => `${from[0]}[${axis}]`);

type Columns = Pick<Profile, 'path' | 'columns'>;

function namedMap({ path, columns }: Columns, maps: GivenMap[], names: string[]): GivenMap {
  const finder = new ColumnFinder(columns);
  const refusal = (why: string): UsageError =>
    new UsageError(
      `${option('layoutFrom')} ${why}. It takes two or three numeric columns, or one vector or part of that width.` +
        (maps.length > 0 ? ` The maps of ${path} are ${listed(maps.map(({ name }) => name))}.` : ''),
    );
  if (names.length === 1) {
    const bare = (name: string): string => looseName(name).replace(/^\/?(?:obsm\/)?(?:x_)?/, '');
    const column = finder.column(names[0]);
    if (column && isFlat(column)) return mapInVector(column);
    const map =
      maps.find(({ name }) => name === names[0]) ?? maps.find(({ name }) => bare(name) === bare(names[0]));
    if (map) return map;
    throw refusal(`names ${quoted(names[0])}, which is no map of ${path}`);
  }
  if (names.length !== 2 && names.length !== 3) throw refusal(`has ${names.length} names`);
  const from = names.map((name) => {
    const [feature, ...more] = finder.features(name) ?? [];
    if (!feature) throw refusal(`names ${quoted(name)}, which ${path} lacks`);
    if (more.length > 0 || feature.column.kind === 'text' || feature.column.kind === 'other')
      throw refusal(`names ${quoted(name)}, which does not hold one number a row`);
    return featureName(feature);
  });
  const known = maps.find((map) => map.from.join() === from.join());
  return known ?? { name: from.join(', '), from, dims: from.length };
}

/** The map that the names mean, or else the likeliest. Of three axes, two may be asked for. */
export function chooseMap(table: Columns, maps: GivenMap[], names?: string[], dims?: number): GivenMap {
  const map = names ? namedMap(table, maps, names) : maps[0];
  if (!map) {
    throw new UsageError(
      `${table.path} has no columns that are named like a map, such as umap_1 and umap_2. Name two or three in ${option('layoutFrom')}.`,
    );
  }
  if ((dims ?? 2) > map.dims)
    throw new UsageError(`${option('layoutDims')} is ${dims}, but ${quoted(map.name)} has ${map.dims} axes.`);
  return { ...map, dims: dims ?? map.dims };
}

/** A part that is read as the features is named without its folder. Principal components are a space, however few. */
function isAxisOf({ from }: GivenMap, feature: Feature): boolean {
  const { name } = feature.column;
  const isPart = from[0] === MAP_PART + name && !/pca/i.test(name);
  return isPart || from.includes(name) || from.includes(featureName(feature));
}

/** The map that these features are, if they are one and nothing else. */
export const mapOf = (features: Feature[], maps: GivenMap[]): GivenMap | undefined =>
  maps.find((map) => map.dims === features.length && features.every((feature) => isAxisOf(map, feature)));

/** The file's maps, after any that the options name. */
export function mapsOf(profile: Profile, { layoutFrom }: FeatureChoice): GivenMap[] {
  if (profile.like) return [];
  const found = findMaps(profile);
  const named = layoutFrom && namedMap(profile, found, layoutFrom);
  return named ? [named, ...found.filter(({ name }) => name !== named.name)] : found;
}

const belongs = (column: Column, maps: GivenMap[]): boolean =>
  maps.some((map) => isAxisOf(map, { column, element: 0 }));

/** Maps give way to an original space. Without one, the first is all there is, and the other numbers color it. */
export function setMapsApart(candidates: Candidates, maps: GivenMap[]): Decision[] {
  const { features, others, given } = candidates;
  const own = [...columnsOf(features)].filter((column) => belongs(column, maps));
  if (own.length === 0) return [];
  const open = [...columnsOf(features), ...others];
  const rest = open.filter((column) => !belongs(column, maps));
  const measured = new Set(rest.filter(({ name }) => !ABOUT_CELL.test(name)));
  const hasSpace =
    candidates.profile.stated?.content === 'coordinates' ||
    sum(measured, ({ width }) => width) > FACTS.most ||
    features.filter(({ column, isWhole }) => !isWhole && measured.has(column)).length > FACTS.fractions;
  const map = maps.find(({ from }) => from.every((name) => open.some((column) => column.name === name)));
  if (!map || hasSpace || given.include)
    return rest.length > 0 ? leavingOut(own, given, "is the file's own map", "are the file's own map") : [];
  const facts = features.filter(({ column }) => measured.has(column));
  const words = texts.columns!({ ...candidates, features: facts, names: facts.map(featureName) });
  if (words.length > 0) return words;
  return [
    {
      message: `The file's own map in ${listed(map.from)}`,
      reason: "stands beside the file's own map",
      options: { columns: map.from },
      undo: embedInstead(rest.map(({ name }) => name)),
    },
  ];
}

/** Without `auto`, a map that nobody named as a feature is still embedded with the other numbers. */
export function mixedMapWarnings(
  profile: Profile,
  features: Feature[],
  { exclude = [] }: FeatureChoice,
): Warning[] {
  const [columns, maps] = [[...columnsOf(features)], findMaps(profile)];
  const names = columns.filter((column) => belongs(column, maps)).map(({ name }) => name);
  if (names.length === 0 || names.length === columns.length) return [];
  const message = `${profile.path} holds a map in ${listed(names)}, which is embedded together with other columns. The layout "given" shows it as it is.`;
  return [{ message, fix: { title: 'Leave the map out', options: { exclude: [...exclude, ...names] } } }];
}

/** Nothing is scaled or filled in. */
export const givenMaps: Kind = { name: 'map' };
