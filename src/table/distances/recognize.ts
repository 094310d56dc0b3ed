// Tells a square matrix of distances or similarities, or a list of pairs, from a table of features.
import { DataError } from '../../contract/errors';
import { counted, option, quoted } from '../../contract/wording';
import { assemble } from '../assemble';
import { cellsOf, scalar } from '../columns/cells';
import { isMissing } from '../columns/notation';
import { roleOf } from '../columns/roles';
import { withTextColumns } from '../review';
import { remarked, whereIs, type Scan } from '../scan';
import { similarityOf } from '../tools/genomes';
import { withBands } from './matrix/bands';
import { faultMessage, settleMatrix, type CellNames, type RawMatrix, type Settled } from './matrix/settle';
import { surveyMatrix } from './matrix/survey';
import { Conversion, usualTop, type ShapeOptions } from './meaning';
import { recognizePairs } from './pairs/read-pairs';
import { AS_SIMILARITIES, AS_TABLE, passedOver, remarkOnMatrix } from './points';
import { diagonalOf, findSquare, startsLikeDistances, type Square } from './square';

/** Without labels, a triangle with more zeros than this is as likely a sparse table. */
const LEAST_FILLED = 0.9;
/** Of the diagonal. Similarities that are estimated from either side differ a little. */
const DISAGREEMENT = 0.05;

type Surveyed = Omit<RawMatrix, 'conversion'>;

export function cellNamesOf(scan: Scan, { columns, key }: Square): CellNames {
  return {
    place: (row) => whereIs(scan, row, true),
    row(row) {
      const label = key && cellsOf(scalar(key), row, 1)[0];
      return label ? quoted(label) : String(row + 1);
    },
    column: (column) => quoted(columns[column].name),
    text(row, column) {
      const [cell] = cellsOf(scalar(columns[column]), row, 1);
      return cell && !isMissing(cell, scan.origin.notation) ? cell : null;
    },
  };
}

export async function surveySquare(scan: Scan, square: Square, signal?: AbortSignal): Promise<Surveyed> {
  const { stored } = await assemble(scan, square.columns.map(scalar));
  return { stored, survey: await surveyMatrix(stored, signal), spool: scan.spool, signal };
}

async function accept(
  scan: Scan,
  square: Square,
  { stored, survey, conversion }: RawMatrix,
  { store, filling }: Exclude<Settled, { fault: object }>,
): Promise<Scan> {
  const names = square.columns.map(({ name }) => name);
  const distances = {
    names,
    stored: store?.stored(scan.rows) ?? stored,
    conversion: conversion.record(filling.absent > 0),
  };
  const matrix = remarkOnMatrix({ ...scan, distances }, conversion, survey, filling);
  if (square.key || scan.origin.dialect.header !== 'yes') return matrix;
  // Only the header names the rows.
  return withTextColumns(matrix, [{ name: 'id', kind: 'text', width: 1 }], (start, count) => [
    names.slice(start, start + count),
  ]);
}

function refusal(message: string, isCertain: boolean): DataError {
  const remedy = ` If the file is a table of features, set ${option('input', 'table')}.`;
  return new DataError(isCertain ? message : message + remedy);
}

async function readDistances(scan: Scan, square: Square, options: ShapeOptions): Promise<Scan> {
  const isCertain = options.input === 'distances';
  const surveyed = await surveySquare(scan, square, options.signal);
  const { survey } = surveyed;
  const isGuess = !isCertain && (!square.isLabeled || survey.selves.every(Number.isNaN));
  if (isGuess && (scan.rows < 3 || survey.filledShare < LEAST_FILLED) && !square.isLabeled)
    survey.half = undefined;
  if (isGuess && !(survey.largest > 0)) return scan;
  const matrix = { ...surveyed, conversion: new Conversion({ isSimilarity: false }, survey, options.absent) };
  const settled = await settleMatrix(matrix);
  if (!settled.fault) return accept(scan, square, matrix, settled);
  // Among many zeros, those on the diagonal say nothing.
  if (isGuess && (scan.rows < 3 || (survey.filledShare < LEAST_FILLED && settled.symmetricShare < 0.5)))
    return scan;
  const message = faultMessage(settled.fault, cellNamesOf(scan, square), false);
  if (isGuess && settled.symmetricShare < 0.5)
    return passedOver(scan, `it is square with nothing on its diagonal. ${message}`);
  throw refusal(message, isCertain);
}

async function isLikeSimilarities(
  { stored, survey, signal }: Surveyed,
  isLabeled: boolean,
): Promise<boolean> {
  const { selves, smallest, largest, half, isSymmetric } = survey;
  const top = usualTop(selves);
  if (!top || largest > top * 1.0001 || smallest < -top * 1.0001) return false;
  if (isLabeled) return true;
  // Rows that each mark one column, or a few, are features.
  if (selves.length < 3 || [smallest, largest].every((value) => value === 0 || value === top)) return false;
  if (isSymmetric || (half && survey.filledShare >= LEAST_FILLED)) return true;
  let agrees = true;
  await withBands(stored, { isSymmetric, signal }, (walk) =>
    walk((_, count, rows, mirrors) => {
      for (let at = 0; agrees && at < count * selves.length; at++)
        agrees = !(Math.abs(rows[at] - mirrors[at]) > DISAGREEMENT * top);
    }),
  );
  return agrees;
}

function mayBeSimilarities(scan: Scan, resemblance: string): Scan {
  const remedy = `For similarities, set ${option('input', 'similarities')}.`;
  return passedOver(scan, `${resemblance} ${remedy}`, AS_SIMILARITIES);
}

/** Undefined if the square is not like similarities after all. */
async function readSimilarities(
  scan: Scan,
  square: Square,
  options: ShapeOptions,
): Promise<Scan | undefined> {
  const isCertain = options.input === 'similarities';
  const surveyed = await surveySquare(scan, square, options.signal);
  const { survey } = surveyed;
  if (!isCertain && !(await isLikeSimilarities(surveyed, square.isLabeled))) return undefined;
  const resemblance = `it is square with ${usualTop(survey.selves)} all along its diagonal.`;
  if (!isCertain && !options.auto) return mayBeSimilarities(scan, resemblance);
  const conversion = new Conversion(similarityOf(survey), survey, options.absent);
  const matrix = { ...surveyed, conversion };
  const settled = await settleMatrix(matrix);
  if (settled.fault) throw refusal(faultMessage(settled.fault, cellNamesOf(scan, square), true), isCertain);
  const message = `Similarities, for a square with ${conversion.top} on its diagonal`;
  const choices = isCertain ? [] : [{ message, undo: AS_TABLE }];
  return remarked(await accept(scan, square, matrix, settled), { choices });
}

function shapeOf(scan: Scan): string {
  const numeric = scan.columns.filter((column) => column.kind === 'number' && !roleOf(column)).length;
  return `it has ${counted(scan.rows, 'row')} and ${counted(numeric, 'numeric column')}.`;
}

async function judgeSquare(scan: Scan, options: ShapeOptions): Promise<Scan> {
  const square = findSquare(scan, false);
  if (!square) {
    if (!startsLikeDistances(scan)) return scan;
    return passedOver(scan, `it starts like a matrix of distances. It may be cut off: ${shapeOf(scan)}`);
  }
  const diagonal = diagonalOf(scan, square);
  if (diagonal === 'zeros' || diagonal === 'blanks') return readDistances(scan, square, options);
  const similarities = diagonal === 'ones' && (await readSimilarities(scan, square, options));
  if (similarities) return similarities;
  return square.isLabeled
    ? mayBeSimilarities(scan, 'its rows and columns have the same labels: its diagonal is not zero.')
    : scan;
}

/** The scan as distances, or with a warning that it may be such, or else as it is. */
export async function recognizeDistances(scan: Scan, options: ShapeOptions): Promise<Scan> {
  const { input } = options;
  const asPairs = (): Promise<Scan | undefined> => recognizePairs(scan, options);
  if (input === 'table') return scan;
  if (input === 'pairs' || options.pairColumns?.length) return (await asPairs()) ?? scan;
  if (input === 'auto') {
    if (options.columns || scan.keepRows || scan.rows < 2) return scan;
    const judged = await judgeSquare(scan, options);
    return judged !== scan ? judged : ((await asPairs()) ?? scan);
  }
  const pairs = !findSquare(scan, false) && (await asPairs());
  if (pairs) return pairs;
  const square = findSquare(scan, true);
  if (!square) throw new DataError(`${scan.path} is not a square matrix of ${input}: ${shapeOf(scan)}`);
  return (await (input === 'distances' ? readDistances : readSimilarities)(scan, square, options)) ?? scan;
}
