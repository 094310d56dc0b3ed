// Finds the two columns, one of each file, that hold the same ids.
import { cellsOf, holdsDocuments, sampleCells, scalar } from '../columns/cells';
import { isScalar, looseName, type Column } from '../columns/column';
import { roleOf } from '../columns/roles';
import { marginsOf } from '../decide/orientation';
import type { Profile } from '../profile';
import type { Scan } from '../scan';
import { exactly, indexIds, loosely, matchIds, type IdIndex, type KeyMatch } from './ids';

/** Columns that nothing but their values marks as keys must share this much of the smaller file. */
const ENOUGH = { text: 0.5, number: 0.9 };

export interface KeyPair {
  own: Candidate;
  theirs: Candidate;
  isNamesake: boolean;
  /** Both are meant as ids, so one shared value is enough and a repeated one is a fault. */
  isMeant: boolean;
}

export interface KeySearch {
  /** The pair to join by. */
  best?: KeyMatch;
  /** Meant as ids, and sharing some, but with one that the metadata repeats. */
  ambiguous?: KeyMatch;
  /** The likeliest pair that was turned down. */
  plausible?: KeyPair & { matched: number };
}

const areCounts = ({ own, theirs }: KeyPair): boolean => own.isCount && theirs.isCount;
const hasCount = ({ own, theirs }: KeyPair): boolean => own.isCount || theirs.isCount;

function pairOf(own: Candidate, theirs: Candidate): KeyPair {
  const isNamesake = looseName(own.column.name) === looseName(theirs.column.name);
  const isMeant = isNamesake
    ? own.isMarked || theirs.isMarked
    : own.isMarked && theirs.isMarked && !own.isCount && !theirs.isCount;
  return { own, theirs, isNamesake, isMeant };
}

/**
 * Likeliest first. Documents come late, since they are held whole, and two counts of rows last, since each file may
 * have been sorted and numbered anew.
 */
function pairsOf(scan: Scan, labels: Scan): KeyPair[] {
  const theirKeys = candidatesIn(labels, scan);
  const isWorthTrying = ({ own, theirs, isNamesake, isMeant }: KeyPair): boolean =>
    isMeant ||
    (theirs.isUnique && (own.column.kind === 'text' || own.isUnique || own.isMarked || isNamesake));
  const rank = (pair: KeyPair): number =>
    8 * Number(areCounts(pair)) +
    4 * Number(holdsDocuments(pair.theirs.column)) +
    2 * Number(!pair.isMeant) +
    Number(!pair.isNamesake);
  return candidatesIn(scan, labels)
    .flatMap((own) => theirKeys.map((theirs) => pairOf(own, theirs)))
    .filter(isWorthTrying)
    .filter(({ own, theirs }) => couldHold(own.column, theirs.sample) && couldHold(theirs.column, own.sample))
    .sort((a, b) => rank(a) - rank(b));
}

/** A rank has the same numbers as an index, and a count from 1 nearly the same as one from 0. */
function isConvincingCount(scan: Scan, labels: Scan, pair: KeyPair, { distinct }: KeyMatch): boolean {
  const { own, theirs, isNamesake } = pair;
  if (!isNamesake && !(own.isLeading && theirs.isLeading)) return false;
  if (labels.rows === scan.seenRows) return distinct === scan.rows;
  const isPart = (isNamesake || own.isMarked || theirs.isMarked) && Math.abs(labels.rows - scan.seenRows) > 1;
  return (isPart || !areCounts(pair)) && distinct >= ENOUGH.number * Math.min(scan.rows, labels.rows);
}

function isConvincing(scan: Scan, labels: Scan, pair: KeyPair, match: KeyMatch): boolean {
  if (pair.isMeant) return match.matched > 0;
  if (hasCount(pair)) return isConvincingCount(scan, labels, pair, match);
  const { column, isMarked } = pair.own;
  const enough = column.kind === 'number' && !isMarked ? ENOUGH.number : ENOUGH.text;
  // Many rows may share each row of labels.
  const isLookup = labels.rows !== scan.seenRows && match.matched >= ENOUGH.number * scan.rows;
  return isLookup || match.distinct >= enough * Math.min(scan.rows, labels.rows);
}

/** Whether a join by position should be doubted because of this pair. */
function isPlausible(pair: KeyPair, { matched }: KeyMatch): boolean {
  const { own, theirs } = pair;
  if (!own.isUnique || !theirs.isUnique) return false;
  const stepOf = ({ sample }: Candidate, i: number): number => Number(sample[i]) - Number(sample[0]);
  if (areCounts(pair)) return matched > 0 && own.sample.some((_, i) => stepOf(own, i) !== stepOf(theirs, i));
  if (hasCount(pair)) return false;
  const isKeyLike = ({ isMarked, column }: Candidate): boolean => isMarked || column.kind === 'text';
  return (own.isMarked && theirs.isMarked) || (matched > 0 && (isKeyLike(own) || isKeyLike(theirs)));
}

/** Matches the ids as they are written and, where that leaves some over, as tools rewrite them. */
async function matchPair(scan: Scan, labels: Scan, pair: KeyPair, index: IdIndex): Promise<KeyMatch> {
  const columns = { own: pair.own.column, theirs: pair.theirs.column };
  // A sample would meet some of them, unless the labels are for few of the rows.
  const isFutile =
    !pair.isMeant &&
    labels.rows > scan.rows / 20 &&
    !pair.own.sample.some((cell) => index.rows.has(exactly(cell)));
  const exact = isFutile
    ? { ...columns, spelling: exactly, ...index, matched: 0, distinct: 0 }
    : await matchIds(scan, labels, { ...columns, spelling: exactly }, index);
  const areNames = pair.own.isMarked && !pair.own.isCount && pair.theirs.isLeading && pair.theirs.isUnique;
  return areNames ? betterSpelled(scan, labels, exact) : exact;
}

/** The match under the loose spelling, if that finds more. */
export async function betterSpelled(scan: Scan, labels: Scan, exact: KeyMatch): Promise<KeyMatch> {
  if (exact.distinct === Math.min(scan.rows, labels.rows)) return exact;
  const loose = await matchIds(scan, labels, { own: exact.own, theirs: exact.theirs, spelling: loosely });
  const gain = loose.distinct - exact.distinct;
  // Rows that differ must not fall together.
  return gain > 0 && loose.repeat === undefined && loose.matched - exact.matched === gain ? loose : exact;
}

export async function findKeys(scan: Scan, labels: Scan): Promise<KeySearch> {
  const indexes = new Map<Column, IdIndex>();
  const search: KeySearch = {};
  const most = Math.min(scan.rows, labels.rows);
  for (const pair of pairsOf(scan, labels)) {
    const found = search.best?.distinct ?? 0;
    if (search.best && found >= (areCounts(pair) ? most / 2 : most)) break;
    const theirs = pair.theirs.column;
    if (!indexes.has(theirs)) indexes.set(theirs, await indexIds(labels, theirs, exactly));
    const match = await matchPair(scan, labels, pair, indexes.get(theirs)!);
    const isConvinced = isConvincing(scan, labels, pair, match);
    if (isConvinced && match.repeat === undefined) {
      if (match.distinct > found) search.best = match;
    } else if (isConvinced && pair.isMeant) {
      // Text that repeats in both files is a label, not an id.
      const isLabel = !pair.own.isUnique && roleOf(theirs) !== 'id' && labels.rows === scan.seenRows;
      if (!isLabel) search.ambiguous ??= match;
    } else if (isPlausible(pair, match) && match.matched > (search.plausible?.matched ?? -1)) {
      search.plausible = { ...pair, matched: match.matched };
    }
  }
  return search;
}

// The columns of a table that could hold ids.

const MOST_CANDIDATES = 16;
const LONG_ID = 100;

interface Candidate {
  column: Column;
  sample: string[];
  /** Its name or its place says so. */
  isMarked: boolean;
  /** Marked, or a first column of numbers. */
  isLeading: boolean;
  isUnique: boolean;
  /** Any two such columns share values, whatever they mean. */
  isCount: boolean;
}

/** Going through documents is dear, so they are tried only against ids that are long too, such as genes' sequences. */
const couldHold = (column: Column, ids: string[]): boolean =>
  !holdsDocuments(column) || ids.some((id) => id.length > LONG_ID);

function describe(table: Scan, column: Column): Candidate | undefined {
  const cells = sampleCells(column, table.rows).filter((cell) => cell !== null);
  const sample = cells.map(exactly);
  const isWhole = sample.every((cell) => /^-?\d+$/.test(cell));
  const isFirst = column === table.columns[0];
  const isMarked = roleOf(column) === 'id' || (isFirst && column.kind === 'text');
  if (sample.length === 0 || (column.kind === 'number' && !isWhole && !isMarked && !isFirst))
    return undefined;
  const isUnique = new Set(sample).size === sample.length;
  const isCount = isUnique && isWhole && sample.every((cell) => Number(cell) <= table.seenRows);
  return { column, sample: cells, isMarked, isLeading: isMarked || isFirst, isUnique, isCount };
}

/** Marked columns come first. Of a wide table's numbers, only those at either end or with a namesake are tried. */
function candidatesIn(table: Scan, other?: Scan): Candidate[] {
  const namesakes = new Set(other?.columns.map(({ name }) => looseName(name)));
  const scalars = table.columns.filter((column) => isScalar(column) && (column.numbers || column.texts));
  const isWorthTrying = (column: Column, i: number): boolean =>
    column.kind === 'text' ||
    !!roleOf(column) ||
    namesakes.has(looseName(column.name)) ||
    (!column.known && Math.min(i, scalars.length - 1 - i) < 10);
  return scalars
    .filter(isWorthTrying)
    .slice(0, 100)
    .flatMap((column) => describe(table, column) ?? [])
    .filter(
      ({ isMarked, isUnique, column }) =>
        isMarked || isUnique || column.kind === 'text' || namesakes.has(looseName(column.name)),
    )
    .sort((a, b) => Number(b.isMarked) - Number(a.isMarked) || Number(b.isUnique) - Number(a.isUnique))
    .slice(0, MOST_CANDIDATES);
}

/** Whether the metadata's ids are the names of these columns, and not of the table's rows. */
export function namesColumns(labels: Scan, profile: Profile): boolean {
  const { samples, key } = marginsOf(profile);
  if (samples.length < 2 || labels.rows > 20 * samples.length + 10_000) return false;
  const names = new Set(samples.map(({ name }) => loosely(name)));
  const rowNames = new Set(key ? profile.texts(key).map((cell) => loosely(cell ?? '')) : []);
  return candidatesIn(labels).some(({ column, isUnique, isCount }) => {
    if (!couldHold(column, [...names])) return false;
    // pandas numbers both its rows and its columns.
    if (!isUnique || (isCount && (labels.rows !== samples.length || labels.rows === profile.rows)))
      return false;
    const ids = cellsOf(scalar(column), 0, labels.rows).map((cell) => loosely(cell ?? ''));
    const found = ids.filter((id) => names.has(id)).length;
    const isForRows = ids.filter((id) => rowNames.has(id)).length >= Math.min(found, rowNames.size / 2 || 1);
    return found >= Math.max(2, Math.min(samples.length, labels.rows) / 2) && !isForRows;
  });
}
