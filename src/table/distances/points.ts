// What every shape of distances ends in: one row and one column for each point, and remarks on how they came.
import type { Remedy } from '../../contract/summary';
import { counted, grouped, option } from '../../contract/wording';
import type { FeatureInfo } from '../../mds/space/features';
import { uniqueNames, type Column } from '../columns/column';
import { withTextColumns } from '../review';
import { noted, remarked, warned, type Place, type Scan } from '../scan';
import type { NumberStore } from '../store/number-store';
import { COARSEST_STEP } from './matrix/inspect';
import type { Survey } from './matrix/survey';
import { short, type Conversion, type Extent, type Filling } from './meaning';

export interface PointMatrix {
  rows: number;
  /** Columns of text, of which the first names the rows. */
  labels: { name: string; cells: string[] }[];
  /** Undefined for a column that has no name. */
  names: (string | undefined)[];
  store: NumberStore;
  conversion: FeatureInfo['conversion'];
  place(row: number): Place;
}

/** Replaces the rows and columns of `scan`. A model gets only its own columns, so that no others are carried. */
export async function asPoints(scan: Scan, points: PointMatrix): Promise<Scan> {
  const { rows, labels, store, conversion, place } = points;
  const { format, isTyped, files, dialect, notation, notes, warnings } = scan.origin;
  const wanted = scan.like && new Set(scan.like.names);
  const renamings: string[] = [];
  const names = uniqueNames(points.names, renamings);
  const matrix: Scan = {
    ...remarked(scan, { notes: renamings }),
    origin: { format, isTyped, files, dialect, notation, notes, warnings, place },
    columns: names
      .map((name, offset): Column => ({ name, kind: 'number', width: 1, numbers: { store, offset } }))
      .filter(({ name }) => !wanted || wanted.has(name)),
    rows,
    seenRows: rows,
    distances: wanted ? undefined : { names, stored: store.stored(rows), conversion },
  };
  const texts = labels.map(({ name }): Column => ({ name, kind: 'text', width: 1 }));
  if (texts.length > 0) texts[0].idReason = 'names the rows';
  return withTextColumns(matrix, texts, (start, count) =>
    labels.map(({ cells }) => cells.slice(start, start + count)),
  );
}

export const AS_TABLE: Remedy = { title: 'Read it as a table', options: { input: 'table' } };
export const AS_SIMILARITIES: Remedy = {
  title: 'Read them as similarities',
  options: { input: 'similarities' },
};

function remarkOnAbsent(scan: Scan, conversion: Conversion, { pairs, absent }: Filling): Scan {
  const { top, meaning, given } = conversion;
  const distance = `a distance of ${short(conversion.absent)}`;
  const value = top
    ? `a similarity of ${short(top * (1 - conversion.absent))}, which is ${distance}`
    : distance;
  const lack = `${grouped(absent)} of ${counted(pairs, 'pair')} ${absent === 1 ? 'is' : 'are'} absent`;
  const reason = meaning.gaps ? ` (${meaning.gaps.reason})` : '';
  const text = `${lack}${reason}. An absent pair counts as ${value}.`;
  if (given !== undefined || meaning.gaps?.isExact) return noted(scan, text);
  const remedy = `${option('absent')} sets another value.`;
  return warned(scan, `${scan.path}: ${text} No listed pair is farther apart. ${remedy}`);
}

/** Tells of the numbers that were changed or filled in on their way to distances. */
export function remarkOnFilling(scan: Scan, conversion: Conversion, extent: Extent, filling: Filling): Scan {
  if (conversion.top !== undefined)
    scan = noted(scan, `A similarity s became the distance ${conversion.formula}.`);
  if (filling.absent > 0) scan = remarkOnAbsent(scan, conversion, filling);
  if (filling.largestGap === 0) return scan;
  const gap = Number(filling.largestGap.toPrecision(2));
  return filling.largestGap <= COARSEST_STEP * Math.max(extent.largest, -extent.smallest)
    ? noted(scan, `Averaged away asymmetry of at most ${gap}.`)
    : warned(scan, `${scan.path}: the values given for one pair differ by up to ${gap}. Their mean is used.`);
}

export function remarkOnMatrix(scan: Scan, conversion: Conversion, survey: Survey, filling: Filling): Scan {
  const { isSimilarity } = conversion.meaning;
  const what = `a matrix of ${isSimilarity ? 'similarities' : 'distances'} between ${counted(survey.selves.length, 'row')}`;
  const notes = [`Read as ${survey.half ? `the ${survey.half} triangle of ` : ''}${what}.`];
  // The report says `distances` unless it is told otherwise.
  const chosenOptions = isSimilarity ? AS_SIMILARITIES.options : {};
  return remarkOnFilling(remarked(scan, { notes, chosenOptions }), conversion, survey, filling);
}

/** A table that only resembles distances stays a table. Unless it is plainly none, the user is told. */
export function passedOver(scan: Scan, resemblance: string, fix?: Remedy): Scan {
  const message = `${scan.path} was read as a table of features, although ${resemblance}`;
  return { ...warned(scan, message, fix), resemblesDistances: true };
}
