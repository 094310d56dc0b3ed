// Numeric columns that are codes and no measurements. `auto` leaves out the sure ones. Any other is named if
// it shapes the map.
import { takesCategories } from '../../contract/options';
import type { Warning } from '../../contract/summary';
import { listed } from '../../contract/wording';
import { scalar } from '../columns/cells';
import { looseName, type Column } from '../columns/column';
import { stemOf } from '../columns/first-cells';
import { axesAmong, roleOf } from '../columns/roles';
import { KINDS } from '../kinds';
import { leavingOut, type Candidates, type Decision } from '../kinds/kind';
import type { Profile } from '../profile';
import { besideScores } from '../tools/expression';
import type { FeatureChoice } from '../types';
import { leaveOut } from './doubts';
import { hasCodeName, lookByName, lookByValues, namesAmount, namesCount, Values, type Look } from './looks';

/** In a wider table, only the columns at either end are judged by their values alone. */
const MOST_JUDGED = 100;
/** Among more columns of equal weight, one changes little. */
const FEW_COLUMNS = 30;
/** A column shapes a leading axis from this share of the second widest measurement's spread on. */
const RIVAL = 0.5;
/** More columns than this share one remark. */
const MOST_REMARKS = 4;

const presentIn = (profile: Profile, column: Column): number[] => [
  ...profile.numbers(scalar(column)).filter(Number.isFinite),
];

const ends = (columns: Column[], most: number): Column[] =>
  columns.length > most ? [...columns.slice(0, most / 2), ...columns.slice(-most / 2)] : columns;

function findLooks(profile: Profile, numeric: Column[]): Map<Column, Look> {
  const looks = new Map(
    [...besideScores(numeric)].map(([column, what]): [Column, Look] => [column, { what, isSure: true }]),
  );
  const stems = new Map<string, number>();
  for (const { name } of numeric) stems.set(stemOf(name), (stems.get(stemOf(name)) ?? 0) + 1);
  const open = numeric.filter(({ known, signed }) => !known && !signed);
  const isUnnamed = !profile.hasHeader;
  // One of a series such as pixel1, pixel2 is data, and so is a gene among thousands.
  const single = profile.transposed
    ? []
    : open.filter(({ name }) => stems.get(stemOf(name))! < 3 && !/^[xyz]$/i.test(name) && !namesAmount(name));
  const byValues = new Set(
    isUnnamed ? ends(open, 2) : ends(single, single.length > MOST_JUDGED ? 4 : MOST_JUDGED),
  );
  const judged = open
    .filter(
      (column) => byValues.has(column) || hasCodeName(column.name, stems.get(stemOf(column.name))! >= 3),
    )
    .filter(({ name }) => !KINDS.some((kind) => kind.featureAmong?.([name], false)));
  if (judged.length === 0) return looks;
  const samples = new Map(
    [...judged, ...ends(numeric, 20)].map((column) => [column, presentIn(profile, column)]),
  );
  const whole = new Set(
    [...samples].filter(([, values]) => values.every(Number.isInteger)).map(([column]) => column),
  );
  const standsOut = samples.size - whole.size >= Math.max(2, 2 * whole.size);
  for (const column of judged.filter(
    (candidate) => whole.has(candidate) && samples.get(candidate)!.length > 0,
  )) {
    const values = new Values(samples.get(column)!, profile.rows);
    const look =
      lookByName(column.name, values) ??
      (byValues.has(column) ? lookByValues(values, standsOut && !namesCount(column.name)) : undefined);
    if (!look || looks.has(column)) continue;
    const isAlike = (other: Column): boolean =>
      other !== column && !hasCodeName(other.name, false) && values.spansLike(samples.get(other)!);
    // Among amounts of the same size, its name would be all that sets it apart.
    const blendsIn =
      values.isUnique && !values.fillsRange && !values.countsUp && [...whole].filter(isAlike).length >= 2;
    if (!blendsIn) looks.set(column, look);
  }
  return looks;
}

export function findCodes(profile: Profile): Map<Column, Look> {
  const { columns, like, distances, resemblesDistances, rows } = profile;
  const isSettled =
    columns.some(({ kind }) => kind === 'vector') || axesAmong(columns.map(({ name }) => name)).length > 0;
  if (like || distances || resemblesDistances || rows === 0 || isSettled) return new Map();
  const numeric = columns.filter(
    (column) => column.kind === 'number' && !column.fromMetadata && !column.isEmpty && !roleOf(column),
  );
  const looks = findLooks(profile, numeric);
  return looks.size < numeric.length ? looks : new Map();
}

/** Each column alone, or all in one, with what is to be said of one or of several. */
function remarksOn(columns: Column[], codes: Map<Column, Look>): [Column[], string][] {
  return columns.length > MOST_REMARKS
    ? [[columns, 'looks like a code']]
    : columns.map((column) => [[column], `looks like ${codes.get(column)!.what}`]);
}

export function leaveOutCodes({ features, given }: Candidates, codes: Map<Column, Look>): Decision[] {
  const sure = features.map(({ column }) => column).filter((column) => codes.get(column)?.isSure);
  return remarksOn(sure, codes).flatMap(([columns, reason]) =>
    leavingOut(columns, given, reason, 'look like codes'),
  );
}

/** For the codes among the features that would shape a leading axis. */
export function codeWarnings(
  { features, profile, given }: Candidates,
  codes: Map<Column, Look>,
  asked: FeatureChoice,
): Warning[] {
  const included = new Set(given.include?.map(looseName));
  const measured = features.filter(({ column }) => !codes.has(column)).map(({ deviation }) => deviation);
  const [widest, second = widest] = measured.sort((a, b) => b - a);
  const isEvened = given.scale === 'standard' || takesCategories(given.metric);
  const least = isEvened ? (measured.length <= FEW_COLUMNS ? 0 : Infinity) : RIVAL * second;
  const shaping = features.filter(
    ({ column, deviation }) =>
      codes.has(column) && deviation > least && !included.has(looseName(column.name)),
  );
  return remarksOn(
    shaping.map(({ column }) => column),
    codes,
  ).map(([columns, looks]) => {
    const what =
      columns.length > 1
        ? 'look like codes rather than measurements, and shape'
        : `${looks} rather than a measurement, and shapes`;
    return {
      message: `${profile.path}: ${listed(columns.map(({ name }) => name))} ${what} the map.`,
      fix: leaveOut(columns, asked),
    };
  });
}
