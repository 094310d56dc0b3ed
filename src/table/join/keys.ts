// Finds the two columns, one of each file, that hold the same ids.
import { holdsDocuments } from '../columns/cells-of';
import type { Column } from '../columns/column';
import { looseName } from '../columns/column-finder';
import type { TableData } from '../columns/table-data';
import { roleOf } from '../infer/roles';
import type { Candidate } from './candidates';
import { candidatesIn, couldHold } from './candidates';
import type { IdIndex, KeyMatch } from './ids';
import { exactly, indexIds, loosely, matchIds } from './ids';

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
function pairsOf(data: TableData, labels: TableData): KeyPair[] {
  const theirKeys = candidatesIn(labels, data);
  const isWorthTrying = ({ own, theirs, isNamesake, isMeant }: KeyPair): boolean =>
    isMeant ||
    (theirs.isUnique && (own.column.kind === 'text' || own.isUnique || own.isMarked || isNamesake));
  const rank = (pair: KeyPair): number =>
    8 * Number(areCounts(pair)) +
    4 * Number(holdsDocuments(pair.theirs.column)) +
    2 * Number(!pair.isMeant) +
    Number(!pair.isNamesake);
  return candidatesIn(data, labels)
    .flatMap((own) => theirKeys.map((theirs) => pairOf(own, theirs)))
    .filter(isWorthTrying)
    .filter(({ own, theirs }) => couldHold(own.column, theirs.sample) && couldHold(theirs.column, own.sample))
    .sort((a, b) => rank(a) - rank(b));
}

/** A rank has the same numbers as an index, and a count from 1 nearly the same as one from 0. */
function isConvincingCount(
  data: TableData,
  labels: TableData,
  pair: KeyPair,
  { distinct }: KeyMatch,
): boolean {
  const { own, theirs, isNamesake } = pair;
  if (!isNamesake && !(own.isLeading && theirs.isLeading)) return false;
  if (labels.rows === data.seenRows) return distinct === data.rows;
  const isPart = (isNamesake || own.isMarked || theirs.isMarked) && Math.abs(labels.rows - data.seenRows) > 1;
  return (isPart || !areCounts(pair)) && distinct >= ENOUGH.number * Math.min(data.rows, labels.rows);
}

function isConvincing(data: TableData, labels: TableData, pair: KeyPair, match: KeyMatch): boolean {
  if (pair.isMeant) return match.matched > 0;
  if (hasCount(pair)) return isConvincingCount(data, labels, pair, match);
  const { column, isMarked } = pair.own;
  const enough = column.kind === 'number' && !isMarked ? ENOUGH.number : ENOUGH.text;
  // Many rows may share each row of labels.
  const isLookup = labels.rows !== data.seenRows && match.matched >= ENOUGH.number * data.rows;
  return isLookup || match.distinct >= enough * Math.min(data.rows, labels.rows);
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
async function matchPair(
  data: TableData,
  labels: TableData,
  pair: KeyPair,
  index: IdIndex,
): Promise<KeyMatch> {
  const columns = { own: pair.own.column, theirs: pair.theirs.column };
  // A sample would meet some of them, unless the labels are for few of the rows.
  const isFutile =
    !pair.isMeant &&
    labels.rows > data.rows / 20 &&
    !pair.own.sample.some((cell) => index.rows.has(exactly(cell)));
  const exact = isFutile
    ? { ...columns, spelling: exactly, ...index, matched: 0, distinct: 0 }
    : await matchIds(data, labels, { ...columns, spelling: exactly }, index);
  const areNames = pair.own.isMarked && !pair.own.isCount && pair.theirs.isLeading && pair.theirs.isUnique;
  if (!areNames || exact.distinct === Math.min(data.rows, labels.rows)) return exact;
  const looseIndex = await indexIds(labels, columns.theirs, loosely);
  const loose = await matchIds(data, labels, { ...columns, spelling: loosely }, looseIndex);
  const gain = loose.distinct - exact.distinct;
  // Rows that differ must not fall together.
  return gain > 0 && loose.repeat === undefined && loose.matched - exact.matched === gain ? loose : exact;
}

export async function findKeys(data: TableData, labels: TableData): Promise<KeySearch> {
  const indexes = new Map<Column, IdIndex>();
  const search: KeySearch = {};
  const most = Math.min(data.rows, labels.rows);
  for (const pair of pairsOf(data, labels)) {
    const found = search.best?.distinct ?? 0;
    if (search.best && found >= (areCounts(pair) ? most / 2 : most)) break;
    const theirs = pair.theirs.column;
    if (!indexes.has(theirs)) indexes.set(theirs, await indexIds(labels, theirs, exactly));
    const match = await matchPair(data, labels, pair, indexes.get(theirs)!);
    const isConvinced = isConvincing(data, labels, pair, match);
    if (isConvinced && match.repeat === undefined) {
      if (match.distinct > found) search.best = match;
    } else if (isConvinced && pair.isMeant) {
      // Text that repeats in both files is a label, not an id.
      const isLabel = !pair.own.isUnique && roleOf(theirs) !== 'id' && labels.rows === data.seenRows;
      if (!isLabel) search.ambiguous ??= match;
    } else if (isPlausible(pair, match) && match.matched > (search.plausible?.matched ?? -1)) {
      search.plausible = { ...pair, matched: match.matched };
    }
  }
  return search;
}
