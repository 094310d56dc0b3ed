// Finds the two columns, one of each file, that hold the same ids.
import { DataError } from '../../errors';
import { grouped } from '../../wording';
import { batches, batchRowsOf, cellsOf, sampleCells, scalar } from '../columns/cells-of';
import type { Column } from '../columns/column';
import { isScalar } from '../columns/column';
import { looseName } from '../columns/column-finder';
import type { TableData } from '../columns/table-data';
import { roleOf } from '../infer/roles';

/** The most entries that a Map takes. */
const MOST_IDS = 2 ** 24 - 1;
const MOST_CANDIDATES = 8;
/** Columns that nothing but their values marks as keys must share this much of the smaller file. */
const ENOUGH = { text: 0.5, number: 0.9 };

export type Spelling = (cell: string) => string;

/** pandas writes 7 as 7.0 once a column has had a gap. */
export const exactly: Spelling = (cell) => cell.trim().normalize().replace(/^(-?\d+)\.0+$/, '$1');

/** Undoes what tools do to a sample's name: paths and endings of files, R's X1.a for 1-a, lost zeros, case. */
export const loosely: Spelling = (cell) =>
  exactly(cell)
    .replace(/^.*[/\\](?=.*\.\w+$)/, '')
    .replace(/(?:[._]?Aligned\.sortedByCoord\.out|[._]sorted|[._]markdup)*\.(?:[bs]am|cram|cel(?:\.gz)?)$|_(?:profile|Abundance(?:-\w+)?)$/i, '')
    .replace(/^X(?=\d)/, '')
    .replace(/^0+(?=\d+$)/, '')
    .replace(/[^\p{L}\d]+/gu, '.')
    .toLowerCase();

export interface IdIndex {
  rows: Map<string, number>;
  /** The first row whose id has come before. */
  repeat?: number;
}

export interface KeyMatch extends IdIndex {
  own: Column;
  theirs: Column;
  spelling: Spelling;
  /** Rows of the table that find labels, and how many different ones they find. */
  matched: number;
  distinct: number;
}

export async function indexIds(labels: TableData, column: Column, spelling: Spelling): Promise<IdIndex> {
  if (labels.rows > MOST_IDS) {
    throw new DataError(
      `The metadata ${labels.path} has more rows than the ${grouped(MOST_IDS)} that can be joined by id.`,
    );
  }
  const index: IdIndex = { rows: new Map() };
  for await (const [start, count] of batches(labels.rows, batchRowsOf([column]))) {
    cellsOf(scalar(column), start, count).forEach((cell, i) => {
      const id = cell === null ? undefined : spelling(cell);
      if (id !== undefined && index.rows.has(id)) index.repeat ??= start + i;
      else if (id !== undefined) index.rows.set(id, start + i);
    });
  }
  return index;
}

export async function matchIds(
  data: TableData,
  labels: TableData,
  pair: Pick<KeyMatch, 'own' | 'theirs' | 'spelling'>,
  index: IdIndex,
): Promise<KeyMatch> {
  const isFound = new Uint8Array(labels.rows);
  let matched = 0;
  for await (const [start, count] of batches(data.rows, batchRowsOf([pair.own]))) {
    for (const cell of cellsOf(scalar(pair.own), start, count)) {
      const row = cell === null ? undefined : index.rows.get(pair.spelling(cell));
      if (row === undefined) continue;
      isFound[row] = 1;
      matched++;
    }
  }
  return { ...pair, ...index, matched, distinct: isFound.reduce((sum, found) => sum + found, 0) };
}

/** A column that could hold ids. */
export interface Candidate {
  column: Column;
  sample: string[];
  /** Its name or its place says so. */
  isMarked: boolean;
  isUnique: boolean;
  /** Any two such columns share values, whatever they mean. */
  isCount: boolean;
}

function describe(table: TableData, column: Column): Candidate | undefined {
  const cells = sampleCells(column, table.rows).filter((cell) => cell !== null);
  const sample = cells.map(exactly);
  const isWhole = sample.every((cell) => /^-?\d+$/.test(cell));
  const isFirst = column === table.columns[0];
  const isMarked = roleOf(column) === 'id' || (isFirst && column.kind === 'text');
  if (sample.length === 0 || (column.kind === 'number' && !isWhole && !isMarked && !isFirst)) return undefined;
  const isUnique = new Set(sample).size === sample.length;
  const isCount = isWhole && sample.every((cell) => Number(cell) <= table.seenRows);
  return { column, sample: cells, isMarked, isUnique, isCount: isCount && isUnique };
}

/** Marked columns come first. Of a wide table's numbers, only those at either end or with a namesake are tried. */
export function candidatesIn(table: TableData, other?: TableData): Candidate[] {
  const namesakes = new Set(other?.columns.map(({ name }) => looseName(name)));
  const scalars = table.columns.filter((column) => isScalar(column) && (column.numbers || column.texts));
  const isWorthTrying = (column: Column, i: number): boolean =>
    column.kind === 'text' || !!roleOf(column) || namesakes.has(looseName(column.name)) ||
    (!column.known && Math.min(i, scalars.length - 1 - i) < 10);
  return scalars
    .filter(isWorthTrying)
    .slice(0, 100)
    .flatMap((column) => describe(table, column) ?? [])
    .filter(({ isMarked, isUnique, column }) => isMarked || isUnique || column.kind === 'text' || namesakes.has(looseName(column.name)))
    .sort((a, b) => Number(b.isMarked) - Number(a.isMarked) || Number(b.isUnique) - Number(a.isUnique))
    .slice(0, 2 * MOST_CANDIDATES);
}

export interface KeyPair {
  own: Candidate;
  theirs: Candidate;
  /** Both are meant as ids, so one shared value is enough and a repeated one is a fault. */
  isMeant: boolean;
}

function pairsOf(data: TableData, labels: TableData): KeyPair[] {
  const theirKeys = candidatesIn(labels, data);
  const pairs = candidatesIn(data, labels).flatMap((own) =>
    theirKeys.flatMap((theirs) => {
      const isNamesake = looseName(own.column.name) === looseName(theirs.column.name);
      const isMeant = isNamesake
        ? own.isMarked || theirs.isMarked
        : own.isMarked && theirs.isMarked && !(own.isCount || theirs.isCount);
      const isHopeless = !isMeant && (!theirs.isUnique || (own.column.kind === 'number' && !own.isUnique && !own.isMarked && !isNamesake));
      // Two counts of rows join worst, since each file may have been sorted and numbered anew.
      const rank = 4 * Number(own.isCount && theirs.isCount) + 2 * Number(!isMeant) + Number(!isNamesake);
      return isHopeless ? [] : [{ own, theirs, isMeant, rank }];
    }),
  );
  return pairs.sort((a, b) => a.rank - b.rank);
}

function isConvincing(data: TableData, labels: TableData, { own, theirs, isMeant }: KeyPair, match: KeyMatch): boolean {
  if (isMeant) return match.matched > 0;
  const isFirst = (table: TableData, { column, isMarked }: Candidate): boolean => isMarked || column === table.columns[0];
  const isNamesake = looseName(own.column.name) === looseName(theirs.column.name);
  const isAsLong = labels.rows === data.seenRows;
  if (own.isCount || theirs.isCount) {
    // A rank has the same numbers as an index, and a count from 1 nearly the same as one from 0.
    const areKeys = isNamesake || (isFirst(data, own) && isFirst(labels, theirs));
    const isPart = !isAsLong && (isNamesake || own.isMarked || theirs.isMarked) && Math.abs(labels.rows - data.seenRows) > 1;
    return areKeys && (isAsLong ? match.distinct === data.rows : (isPart || !own.isCount || !theirs.isCount) && match.distinct >= ENOUGH.number * Math.min(data.rows, labels.rows));
  }
  const share = match.distinct / Math.min(data.rows, labels.rows);
  return share >= ENOUGH[own.column.kind === 'number' && !own.isMarked ? 'number' : 'text'] || (!isAsLong && match.matched >= ENOUGH.number * data.rows);
}

export interface KeySearch {
  /** The pair to join by. */
  best?: KeyMatch;
  /** Meant as ids, and sharing some, but with one that the metadata repeats. */
  ambiguous?: KeyMatch;
  /** The likeliest pair that was turned down. */
  plausible?: KeyPair & { matched: number };
}

export async function findKeys(data: TableData, labels: TableData): Promise<KeySearch> {
  const indexes = new Map<Column, IdIndex>();
  const search: KeySearch = {};
  const most = Math.min(data.rows, labels.rows);
  for (const pair of pairsOf(data, labels)) {
    const [own, theirs] = [pair.own.column, pair.theirs.column];
    if (search.best && (search.best.distinct === most || (pair.own.isCount && pair.theirs.isCount && 2 * search.best.distinct >= most))) break;
    if (!indexes.has(theirs)) indexes.set(theirs, await indexIds(labels, theirs, exactly));
    const index = indexes.get(theirs)!;
    // A sample would meet some of them, unless the labels are for few of the rows.
    const isFutile = labels.rows > data.rows / 20 && !pair.isMeant && !pair.own.sample.some((cell) => index.rows.has(exactly(cell)));
    let match: KeyMatch = isFutile
      ? { own, theirs, spelling: exactly, ...index, matched: 0, distinct: 0 }
      : await matchIds(data, labels, { own, theirs, spelling: exactly }, index);
    if (match.distinct < most && pair.own.isMarked && pair.theirs.isUnique && !pair.own.isCount && (pair.theirs.isMarked || theirs === labels.columns[0])) {
      const loose = await matchIds(data, labels, { own, theirs, spelling: loosely }, await indexIds(labels, theirs, loosely));
      const gain = loose.distinct - match.distinct;
      // Rows that differ must not fall together.
      if (gain > 0 && loose.repeat === undefined && loose.matched - match.matched === gain) match = loose;
    }
    const isConvinced = isConvincing(data, labels, pair, match);
    if (isConvinced && match.repeat === undefined) {
      if (match.distinct > (search.best?.distinct ?? 0)) search.best = match;
    } else if (isConvinced && pair.isMeant) {
      // Text that repeats in both files is a label, not an id.
      if (pair.own.isUnique || roleOf(theirs) === 'id' || labels.rows !== data.seenRows) search.ambiguous ??= match;
    } else if (pair.own.isUnique && pair.theirs.isUnique && isPlausible(pair, match)) {
      if (match.matched > (search.plausible?.matched ?? -1)) search.plausible = { ...pair, matched: match.matched };
    }
  }
  return search;
}

function isPlausible({ own, theirs }: KeyPair, { matched }: KeyMatch): boolean {
  const isKeyLike = ({ isMarked, column }: Candidate): boolean => isMarked || column.kind === 'text';
  if (own.isCount && theirs.isCount) return matched > 0 && own.sample.some((cell, i) => Number(cell) - Number(own.sample[0]) !== Number(theirs.sample[i]) - Number(theirs.sample[0]));
  if (own.isCount || theirs.isCount) return false;
  return (own.isMarked && theirs.isMarked) || (matched > 0 && (isKeyLike(own) || isKeyLike(theirs)));
}

/** Whether the metadata's ids are the names of these columns, and not of the table's rows. */
export function namesColumns(labels: TableData, data: TableData, samples: Column[], key?: Column): boolean {
  if (samples.length < 2 || labels.rows > 20 * samples.length + 10_000) return false;
  const names = new Set(samples.map(({ name }) => loosely(name)));
  const rowNames = new Set(key ? sampleCells(key, data.rows).map((cell) => loosely(cell ?? '')) : []);
  return candidatesIn(labels).some(({ column, isUnique, isCount }) => {
    // pandas numbers both its rows and its columns.
    if (!isUnique || (isCount && (labels.rows !== samples.length || labels.rows === data.seenRows))) return false;
    const ids = cellsOf(scalar(column), 0, labels.rows).map((cell) => loosely(cell ?? ''));
    const found = ids.filter((id) => names.has(id)).length;
    const isForRows = ids.filter((id) => rowNames.has(id)).length >= Math.min(found, rowNames.size / 2 || 1);
    return found >= Math.max(2, Math.min(samples.length, labels.rows) / 2) && !isForRows;
  });
}
