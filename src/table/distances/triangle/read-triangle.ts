// Matrices that are no tables, because their lines differ in length.
import { DataError } from '../../../contract/errors';
import type { Remedy } from '../../../contract/summary';
import { counted, grouped, option, quoted } from '../../../contract/wording';
import type { Notation } from '../../columns/notation';
import type { SourceFile } from '../../files/source-file';
import { TextFile } from '../../formats/text/text-file';
import { describePlace, noted, remarked, warned, type Scan, type TableOrigin } from '../../scan';
import { NumberStore } from '../../store/number-store';
import { ANI, isAni, similarityOf } from '../../tools/genomes';
import { plinkMatrix, type PlinkMatrix } from '../../tools/plink';
import type { Meaning } from '../../tools/tool';
import type { ReadRequest } from '../../types';
import { withScratchSpool } from '../matrix/bands';
import { faultMessage, settleMatrix } from '../matrix/settle';
import { surveyMatrix, type Half, type Survey } from '../matrix/survey';
import { Conversion, statedSelves, usualTop } from '../meaning';
import { AS_SIMILARITIES, asPoints, remarkOnMatrix, type PointMatrix } from '../points';
import { countPoints, fillSquare, type FilledSquare } from './fill';
import { isPadded, mayBeTriangle, readFirstLines, spellingOf, type FirstLines } from './head';
import { parsePrinted, startsPrinted } from './r-printed';
import { findShape, type FoundShape } from './shapes';

/** R prints at most 99,999 values unless it is told otherwise. */
const LARGEST_PRINT = 2 ** 23;

interface ReadSquare extends FilledSquare {
  half?: Half;
  labels: PointMatrix['labels'];
  /** As its tool says. */
  meaning?: Meaning;
  /** Whether its values could be what FastANI and skani write. */
  resemblesAni?: boolean;
}

function emptyTable(text: TextFile, notation: Notation, request: ReadRequest): Scan {
  const { path, options, spool, like } = request;
  const { decimal, missingValues } = notation;
  const dialect = { decimal, encoding: text.encoding, ...(missingValues.length > 0 && { missingValues }) };
  const files = [text.file];
  const origin: TableOrigin = {
    format: 'text',
    isTyped: false,
    files,
    dialect,
    notation,
    notes: [],
    warnings: [],
    place: () => ({ path, line: 1 }),
  };
  return { path, options, spool, like, files, columns: [], rows: 0, seenRows: 0, origin };
}

/** Undefined where only the values speak, and they look like nucleotide identities. */
function statedMeaning({ options, like }: Scan, matrix: ReadSquare, survey: Survey): Meaning | undefined {
  const similarity = matrix.resemblesAni ? ANI : similarityOf(survey);
  const selves = statedSelves(survey.selves);
  if (like?.conversion?.top !== undefined) return { ...similarity, ...matrix.meaning, isSimilarity: true };
  if (options.input === 'similarities') return matrix.meaning?.isSimilarity ? matrix.meaning : similarity;
  if (options.input === 'distances' && !like) return { isSimilarity: false };
  if (matrix.meaning?.isSimilarity) return matrix.meaning;
  if (selves.length === survey.selves.length && usualTop(selves)) return similarity;
  return !matrix.resemblesAni || like ? { isSimilarity: false } : undefined;
}

function remarkOnIdentities(scan: Scan): Scan {
  const undo: Remedy = { title: 'Read them as distances', options: { input: 'distances' } };
  if (scan.options.auto)
    return remarked(scan, {
      choices: [{ message: 'Similarities, for values like nucleotide identities', undo }],
    });
  const message = `${scan.path} was read as distances, although its values look like nucleotide identities in percent.`;
  return warned(scan, message, AS_SIMILARITIES);
}

async function finishMatrix(scan: Scan, request: ReadRequest, matrix: ReadSquare): Promise<Scan> {
  const { path, options, like, spool, signal } = request;
  const { labels, lines } = matrix;
  const rows = lines.length;
  const stored = matrix.store.stored(rows);
  const survey = await surveyMatrix(stored, signal, matrix.half);
  const stated = statedMeaning(scan, matrix, survey);
  const meaning = stated ?? (options.auto ? ANI : { isSimilarity: false });
  const conversion = new Conversion(meaning, survey, options.absent ?? like?.conversion?.absent);
  const settled = await settleMatrix({ stored, survey, conversion, spool, signal });
  const place: PointMatrix['place'] = (row) => ({ path, line: lines[row] });
  const names = labels[0]?.cells;
  if (settled.fault) {
    const name = (row: number): string => (names ? quoted(names[row]) : String(row + 1));
    const cells = { place: (row: number) => describePlace(place(row)), row: name, column: name };
    const hint =
      !stated && !options.auto
        ? ` The values look like nucleotide identities: if so, set ${option('input', 'similarities')}.`
        : '';
    throw new DataError(faultMessage(settled.fault, cells, meaning.isSimilarity) + hint);
  }
  const told = remarkOnMatrix(stated ? scan : remarkOnIdentities(scan), conversion, survey, settled.filling);
  return asPoints(told, {
    rows,
    labels,
    place,
    store: settled.store ?? matrix.store,
    names: names ?? new Array<undefined>(rows).fill(undefined),
    conversion: conversion.record(settled.filling.absent > 0),
  });
}

async function readPrinted(text: TextFile, request: ReadRequest): Promise<Scan | undefined> {
  const { bytes, isWhole } = await text.head(LARGEST_PRINT);
  const skipped = request.options.skipLines ?? 0;
  const lines = bytes.toString().split(/\r?\n/).fill('', 0, skipped);
  const printed = isWhole && startsPrinted(lines) && parsePrinted(request.path, lines);
  if (!printed) return undefined;
  const store = new NumberStore(request.spool, printed.names.length);
  store.append(printed.values);
  const scan = emptyTable(text, { decimal: 'point', missingValues: [] }, request);
  return finishMatrix(scan, request, {
    store,
    lines: Int32Array.from(printed.lines),
    labels: [{ name: 'id', cells: printed.names }],
  });
}

/** The size that the lines give must be the one that a header or PLINK's ids give. */
function checkSize(path: string, size: number, { header, shape }: FoundShape, { ids }: PlinkMatrix): void {
  const stated = header?.length ?? (shape.hasNames ? undefined : ids?.labels[0].cells.length);
  // A triangle without its diagonal needs no column for one of its points.
  const mayLackOne = header && shape.hasNames && !shape.hasDiagonal;
  if (stated === undefined || stated === size || (mayLackOne && stated === size - 1)) return;
  throw new DataError(
    `${path} holds the distances between ${counted(size, 'row')}, but ${header ? 'its header' : ids!.file.path} ` +
      `names ${grouped(stated)}. The file may be cut off.`,
  );
}

async function readShaped(
  text: TextFile,
  found: FoundShape,
  notation: Notation,
  plink: PlinkMatrix,
  request: ReadRequest,
): Promise<Scan> {
  const { meaning, ids } = plink;
  if (request.keepRows)
    throw new DataError(`${request.path} is a matrix of distances, which cannot be read in parts.`);
  const { shape, sample } = found;
  if (shape.size === Infinity) shape.size = await countPoints(text, found, request.signal);
  checkSize(request.path, shape.size, found, plink);
  const empty = emptyTable(text, notation, request);
  const scan =
    ids && !shape.hasNames && !found.header
      ? noted({ ...empty, files: [text.file, ids.file] }, `The rows are named by ${ids.file.path}.`)
      : empty;
  const estimates = sample.filter((value) => value > 0);
  const resemblesAni = shape.wraps && estimates.every(isAni) && !estimates.every(Number.isInteger);
  return withScratchSpool(async (scratch) => {
    const square = await fillSquare(text, found, notation, shape.half ? scratch : request.spool, request);
    // A square can be read as a table too, where this column has that name.
    const named = square.names && [{ name: shape.half ? 'id' : 'column1', cells: square.names }];
    const labels = named ?? ids?.labels ?? [];
    return finishMatrix(scan, request, { ...square, half: shape.half, labels, meaning, resemblesAni });
  });
}

async function readRagged(
  text: TextFile,
  first: FirstLines,
  request: ReadRequest,
): Promise<Scan | undefined> {
  const { options } = request;
  const plink = await plinkMatrix(text.file.path);
  const { meaning, ids } = plink;
  const size = meaning && ids?.labels[0].cells.length;
  if (first.lines.length === 0 || (!size && !mayBeTriangle(first))) return undefined;
  const spelling = spellingOf(first, options);
  const unevenDiagonal =
    meaning?.top === null ? 'known' : options.input === 'similarities' ? 'allowed' : undefined;
  const found = findShape({ ...first, ...spelling, size, unevenDiagonal });
  if (!found) return undefined;
  const reading = readShaped(text, found, spelling.notation, plink, request);
  const { shape, header } = found;
  if (shape.wraps || size || (header && shape.hasNames) || !isPadded(first, shape.separator)) return reading;
  // Nothing but its empty cells speaks for a triangle, and a table of lagged values starts in the same way.
  return reading.catch((error: unknown) => {
    if (error instanceof DataError) return undefined;
    throw error;
  });
}

/** Undefined for any other text. */
export function readTriangle(file: SourceFile, request: ReadRequest): Promise<Scan | undefined> {
  return file.whileOpen(async () => {
    const text = await TextFile.open(file, request.options.encoding);
    const first = await readFirstLines(text, request.options.skipLines);
    const starts = first.lines.slice(0, 4).map((line) => line.text.toString('utf8', 0, 1000));
    const mayBePrinted = !request.keepRows && startsPrinted(starts);
    return (mayBePrinted && (await readPrinted(text, request))) || readRagged(text, first, request);
  });
}
