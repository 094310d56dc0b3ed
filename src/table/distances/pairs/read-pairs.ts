// Turns a table that lists pairs into the table of their points.
import { DataError } from '../../../contract/errors';
import { counted, listed, option, quoted } from '../../../contract/wording';
import type { FeatureInfo } from '../../../mds/space/features';
import { numbersOf, scalar } from '../../columns/cells';
import { noted, remarked, warned, whereIs, type Scan } from '../../scan';
import { similarityOf } from '../../tools/genomes';
import type { Meaning } from '../../tools/tool';
import { withScratchSpool } from '../matrix/bands';
import { NOISE } from '../matrix/inspect';
import { Conversion, statedSelves, usualTop, type ShapeOptions } from '../meaning';
import { AS_SIMILARITIES, AS_TABLE, asPoints, passedOver, remarkOnFilling } from '../points';
import { findPairColumns, meaningOfName, type PairColumns } from './columns';
import { eachPair, gatherPairs, indexPairs, namesAt, PART_MARK, type Grid, type PairList } from './list';

/** Unasked, a short list is not blown up into a matrix with more cells than this. */
const MOST_UNLISTED = 10 ** 8;
const AS_PAIRS = { title: 'Read it as pairs', options: { input: 'pairs' as const } };

type Input = ShapeOptions['input'];

/** The user's word, else that of the points' values with themselves, else that of the tool or the column's name. */
function meaningOf({ like }: Scan, { meaning }: PairColumns, list: PairList, input: Input): Meaning {
  const { selves, largest } = list;
  const stated = statedSelves(selves).filter((self) => Math.abs(self) > NOISE * largest);
  let isSimilarity = meaning?.isSimilarity ?? like?.conversion?.top !== undefined;
  if (selves.some(Number.isFinite)) isSimilarity = stated.length > 0;
  if (!like && (input === 'distances' || input === 'similarities')) isSimilarity = input === 'similarities';
  const guess = isSimilarity ? similarityOf(list) : { isSimilarity };
  const own = meaning?.isSimilarity === isSimilarity ? { ...guess, ...meaning } : guess;
  return like?.conversion?.top ? { top: like.conversion.top, ...own } : own;
}

function checkValues(scan: Scan, { value }: PairColumns, list: PairList, conversion: Conversion): void {
  const { smallest, largest, selves, names } = list;
  const { top } = conversion;
  const where = (row: number): string => `${whereIs(scan, row)}, column ${quoted(value.name)}`;
  const remedy = `For similarities, set ${option('input', 'similarities')}.`;
  if (list.pairs.rows === 0)
    throw new DataError(`${scan.path} has no value for any pair of two different names.`);
  if (top === undefined && smallest < -NOISE * largest)
    throw new DataError(`${where(list.smallestRow)}: the distance is negative (${smallest}). ${remedy}`);
  if (top && largest > top * (1 + NOISE)) {
    throw new DataError(
      `${where(list.largestRow)}: the similarity is ${largest}, but can be at most ${top}, that of a row to itself.`,
    );
  }
  const self = selves.findIndex((amount) =>
    top === undefined ? amount > NOISE * largest : top === null && Number.isNaN(amount),
  );
  if (self < 0) return;
  throw new DataError(
    top === null
      ? `${scan.path} lacks the similarity of ${quoted(names[self])} to itself, which sets the scale of its others.`
      : `${scan.path}: the distance of ${quoted(names[self])} to itself is ${selves[self]}, but must be 0. ${remedy}`,
  );
}

/** A name of several parts goes by its last, if that is enough. */
function shownNames({ names }: PairList): string[] {
  const lasts = names.map((name) => name.slice(name.lastIndexOf(PART_MARK) + 1));
  return new Set(lasts).size === names.length ? lasts : names.map((name) => name.replaceAll(PART_MARK, '_'));
}

/** For a model, the rows are the names that are paired with any of its own. */
async function gridFor(scan: Scan, list: PairList, names: string[], like: FeatureInfo): Promise<Grid> {
  const numbers = new Map(names.map((name, number) => [name, number]));
  const columns = like.names.map((name) => numbers.get(name) ?? -1);
  const fitted = new Set(columns);
  const isRow = new Uint8Array(names.length);
  await eachPair(list, (first, second) => {
    if (fitted.has(first)) isRow[second] = 1;
    if (fitted.has(second)) isRow[first] = 1;
  });
  const rows = [...names.keys()].filter((number) => isRow[number]);
  if (rows.length > 0) return { rows, columns };
  throw new DataError(
    `${scan.path} pairs nothing with the rows of the model, which are ${listed(like.names)}.`,
  );
}

function describe({ keys, value, others, tool }: PairColumns, size: number, isSimilarity: boolean): string {
  const [first, second] = keys.map((side) => quoted(side.at(-1)!.name));
  const other = others.find(({ name }) => !tool || meaningOfName(name));
  const rest = other ? ` ${option('pairColumns')} chooses another, such as ${quoted(other.name)}.` : '';
  return (
    `Read as ${tool ? `${tool}'s` : 'a'} list of pairs among ${counted(size, 'row')}: ${first} and ${second}, ` +
    `with their ${isSimilarity ? 'similarity' : 'distance'} in ${quoted(value.name)}.${rest}`
  );
}

async function accept(
  scan: Scan,
  columns: PairColumns,
  list: PairList,
  options: ShapeOptions,
): Promise<Scan> {
  const { like, origin, spool, path } = scan;
  const names = shownNames(list);
  if (!like && names.length > 2 && overlapOf(list) === 0) {
    throw new DataError(
      `${path} pairs ${quoted(columns.keys[0].at(-1)!.name)} with other names in ${quoted(columns.keys[1].at(-1)!.name)}, and no two of either ` +
        'with each other. A map needs all against all. To place new rows on such a map, use project.',
    );
  }
  const meaning = meaningOf(scan, columns, list, options.input);
  const conversion = new Conversion(meaning, list, options.absent ?? like?.conversion?.absent);
  checkValues(scan, columns, list, conversion);
  const grid = like
    ? await gridFor(scan, list, names, like)
    : { rows: [...names.keys()], columns: [...names.keys()] };
  // How far apart the model's absent pairs were is not for a list of a few new rows to say.
  const isUnknown = like && conversion.given === undefined && !meaning.gaps?.isExact;
  const used = isUnknown ? new Conversion(meaning, list, NaN) : conversion;
  const { store, filling } = await gatherPairs(list, grid, used, { ...options, spool });
  if (!like) Object.assign(filling, { pairs: filling.pairs / 2, absent: filling.absent / 2 });
  if (filling.absent > 0 && conversion.top === null)
    throw new DataError(
      `${path} leaves out pairs, which is possible only where every row has the same similarity to itself.`,
    );
  // What was said of the list's columns does not hold for the points.
  let points = noted(
    { ...scan, remarks: undefined },
    describe(columns, grid.rows.length, meaning.isSimilarity),
  );
  const isUnsaid = !columns.meaning && !list.selves.some(Number.isFinite) && origin.dialect.header !== 'no';
  if (isUnsaid && !like && ['auto', 'pairs'].includes(options.input)) {
    const message = `${path}: nothing says what ${quoted(columns.value.name)} holds, so it was read as distances.`;
    points = warned(points, message, AS_SIMILARITIES);
  }
  if (isUnknown && filling.absent > 0) {
    const message = `${path} lacks pairs with some rows of the model. ${option('absent')} gives them a value.`;
    points = warned(points, message);
  }
  points = remarkOnFilling(points, conversion, list, isUnknown ? { ...filling, absent: 0 } : filling);
  return asPoints(points, {
    rows: grid.rows.length,
    store,
    names: like?.names ?? names,
    labels: [{ name: 'id', cells: grid.rows.map((number) => names[number]) }],
    conversion: conversion.record(filling.absent > 0),
    place: (row) => origin.place(list.firstRows[grid.rows[row]]),
  });
}

/** Undefined unless the table is taken for a list of pairs, or remarked on as one. */
export async function recognizePairs(scan: Scan, options: ShapeOptions): Promise<Scan | undefined> {
  const { input, pairColumns, auto, signal } = options;
  const columns = findPairColumns(scan, pairColumns);
  const isAsked = input === 'pairs' || !!pairColumns?.length;
  if (!columns && !isAsked) return undefined;
  if (!columns) {
    throw new DataError(
      `${scan.path} is not a list of pairs, which needs two columns of names and one of numbers. ` +
        `${option('pairColumns')} names them, among ${listed(scan.columns.map(({ name }) => name))}.`,
    );
  }
  const isCertain = isAsked || (input !== 'auto' && !hasNumbersForNames(columns));
  if (!isCertain && !startsLikePairs(scan, columns)) return undefined;
  return withScratchSpool(async (scratch) => {
    const list = await indexPairs(scan, columns, scratch, signal).catch((error: unknown) => {
      if (isCertain || !(error instanceof DataError)) throw error;
    });
    if (!list || (!isCertain && !scan.like && !isLikePairs(scan, columns, list))) return undefined;
    // A matrix that is not square after all may have two columns of labels.
    if (!isAsked && !scan.like && overlapOf(list) === 0 && !columns.tool) return undefined;
    const fitted = new Set(scan.like?.names);
    if (scan.like && !shownNames(list).some((name) => fitted.has(name))) return undefined;
    const isJudged = !isCertain && input === 'auto';
    const { length } = list.names;
    if (isJudged && (!auto || length ** 2 - 2 * list.pairs.rows > MOST_UNLISTED))
      return passedOver(scan, `it looks like a list of pairs among ${counted(length, 'name')}.`, AS_PAIRS);
    return remarked(await accept(scan, columns, list, options), {
      choices: isJudged ? [{ message: 'One point for each name, in a list of pairs', undo: AS_TABLE }] : [],
      chosenOptions: { input: input === 'auto' ? 'pairs' : input },
    });
  });
}

// Tells a list of pairs from a table that merely has two columns of names, such as flights or matches.

const SAMPLED_ROWS = 5000;
/** Of the largest value. Estimates from either side of a pair differ a little. */
const DISAGREEMENT = 0.05;
/** Of all pairs. Below this, only a tool or a name can vouch for the list. */
const LEAST_LISTED = 0.5;

const hasNumbersForNames = ({ keys }: PairColumns): boolean =>
  keys.flat().every(({ kind }) => kind === 'number');

/** From the first rows alone, so that any table may be asked. */
function startsLikePairs(scan: Scan, columns: PairColumns): boolean {
  const { keys, value, others, meaning, tool } = columns;
  if (tool) return true;
  if (scan.rows < 3 || others.length > (meaning && !hasNumbersForNames(columns) ? 4 : 0)) return false;
  const count = Math.min(scan.rows, SAMPLED_ROWS);
  const [firsts, seconds] = keys.map((side) => namesAt(side, 0, count));
  const values = numbersOf(scalar(value), 0, count, scan.origin.notation);
  const tolerance = DISAGREEMENT * values.reduce((most, amount) => Math.max(most, Math.abs(amount) || 0), 0);
  const seen = new Map<string, number>();
  const selves: number[] = [];
  for (let i = 0; i < count; i++) {
    const key = `${firsts[i]}\n${seconds[i]}`;
    if (seen.has(key) || Math.abs(seen.get(`${seconds[i]}\n${firsts[i]}`)! - values[i]) > tolerance)
      return false;
    seen.set(key, values[i]);
    if (firsts[i] === seconds[i] && !Number.isNaN(values[i])) selves.push(values[i]);
  }
  return selves.every((self) => Math.abs(self) <= 1e-3 * tolerance) || !!usualTop(selves);
}

/** The share of the names that are on both sides, among those of the side that has fewer. */
function overlapOf({ sides }: PairList): number {
  const count = (mask: number): number => sides.filter((side) => (side & mask) === mask).length;
  return count(3) / Math.min(count(1), count(2));
}

function isLikePairs(scan: Scan, columns: PairColumns, list: PairList): boolean {
  const size = list.names.length;
  if (size < 3 || list.pairs.rows === 0 || overlapOf(list) < (columns.tool ? 0.1 : 0.4)) return false;
  // mothur's columns, which leave out all beyond a cutoff, have no header.
  const isBare = scan.columns.length === 3 && scan.origin.dialect.header === 'no';
  const isVouchedFor = columns.tool || (!hasNumbersForNames(columns) && (columns.meaning || isBare));
  return !!isVouchedFor || list.pairs.rows >= (LEAST_LISTED * size * (size - 1)) / 2;
}
