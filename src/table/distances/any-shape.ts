// Where reading forks: a triangle needs a reader of its own, and any other shape starts as a table.
import { DataError } from '../../contract/errors';
import { quoted } from '../../contract/wording';
import type { FeatureInfo } from '../../mds/space/features';
import { assemble } from '../assemble';
import { batches, batchRows, scalar } from '../columns/cells';
import type { Column } from '../columns/column';
import { chooseLike, lacksColumns } from '../decide/features';
import type { SourceFile } from '../files/source-file';
import { formatOf } from '../formats/registry';
import { textFormat } from '../formats/text';
import { whereIs, withChanges, type Scan } from '../scan';
import { NumberStore } from '../store/number-store';
import { RowReader } from '../store/row-reader';
import type { ReadRequest } from '../types';
import { NOISE } from './matrix/inspect';
import { faultMessage, settleMatrix } from './matrix/settle';
import { Conversion, type ShapeOptions } from './meaning';
import { recognizePairs } from './pairs/read-pairs';
import { remarkOnFilling } from './points';
import { cellNamesOf, recognizeDistances, surveySquare } from './recognize';
import { diagonalOf, findSquare, mayBeHalf } from './square';
import { readTriangle } from './triangle/read-triangle';

/** Reads the files as a plain table. */
type ScanAs = (request: ReadRequest) => Promise<Scan>;

async function triangleIn(files: SourceFile[], request: ReadRequest): Promise<Scan | undefined> {
  const { options, like } = request;
  const { input, header, columns } = options;
  // A word on the header or the columns says that the file is a table.
  if (input === 'table' || input === 'pairs' || header || (columns && input === 'auto')) return undefined;
  if (files.length > 1 || (await formatOf(files[0])) !== textFormat) return undefined;
  const scan = await readTriangle(files[0], request);
  // A model of a square that was read as a table knows its columns by their position.
  const isByPosition =
    scan?.columns.every(({ kind }) => kind === 'text') && /^column\d+$/.test(like?.names[0] ?? '');
  return isByPosition ? undefined : scan;
}

export async function readAnyShape(files: SourceFile[], request: ReadRequest, scanAs: ScanAs): Promise<Scan> {
  const { path, options, like, keepRows, signal } = request;
  if (keepRows && options.input === 'pairs')
    throw new DataError(`${path} is a list of pairs, which cannot be read in parts.`);
  const triangle = await triangleIn(files, request);
  if (triangle) return triangle;
  if (like) return like.input === 'distances' ? scanForModel(request, like, scanAs) : scanAs(request);
  const scan = await scanAs(request);
  return scan.isPartial ? scan : recognizeDistances(scan, { ...options, signal });
}

// New rows for a model of distances, in any shape that the fitted ones could have had.

function pointedAt(scan: Scan, columns: readonly Column[], store: NumberStore): Scan {
  const stored = { kind: 'number', texts: undefined, sqlType: undefined } as const;
  const changes = columns.map(
    (column, offset) => [column, { ...stored, numbers: { store, offset } }] as const,
  );
  return withChanges(scan, new Map(changes));
}

/** The rows of a square are the columns too, so that it may leave out a triangle and has its own diagonal. */
async function settleSquare(scan: Scan, like: FeatureInfo, options: ShapeOptions): Promise<Scan | undefined> {
  const square = scan.rows > 2 ? findSquare(scan, false) : undefined;
  if (!square) return undefined;
  const top = like.conversion?.top;
  if (!(square.isLabeled && top !== undefined) && !mayBeHalf(scan, square)) return undefined;
  const surveyed = await surveySquare(scan, square, options.signal);
  const { survey } = surveyed;
  if (!survey.half && !square.isLabeled) return undefined;
  const isSimilarity = top !== undefined && (!!survey.half || diagonalOf(scan, square) !== 'zeros');
  const conversion = new Conversion({ isSimilarity }, survey, options.absent ?? like.conversion?.absent);
  const settled = await settleMatrix({ ...surveyed, conversion });
  if (settled.fault)
    throw new DataError(faultMessage(settled.fault, cellNamesOf(scan, square), isSimilarity));
  const whole = settled.store ? pointedAt(scan, square.columns, settled.store) : scan;
  return remarkOnFilling(whole, conversion, survey, settled.filling);
}

async function convertRows(scan: Scan, like: FeatureInfo, options: ShapeOptions): Promise<Scan> {
  const { top, absent } = like.conversion ?? {};
  if (top === null) {
    throw new DataError(
      `${scan.path}: in the model's similarities, each row has its own with itself. New rows must therefore come in a labeled square or a list of pairs that has those too.`,
    );
  }
  const extent = { selves: new Float64Array(0), smallest: 0, largest: 0 };
  const meaning = { isSimilarity: top !== undefined, top };
  const conversion = new Conversion(meaning, extent, options.absent ?? absent ?? NaN);
  const columns = chooseLike(scan.path, scan.columns, like).features.map(({ column }) => column);
  const width = columns.length;
  const reader = new RowReader((await assemble(scan, columns.map(scalar))).stored);
  const store = new NumberStore(scan.spool, width);
  const filling = { pairs: scan.rows * width, absent: 0, largestGap: 0 };
  for await (const [start, count] of batches(scan.rows, batchRows(width))) {
    const values = new Float64Array(count * width);
    reader.readRows(start, count, values);
    store.append(
      values.map((value, at) => {
        if (Number.isNaN(value) && !Number.isNaN(conversion.absent)) filling.absent++;
        if (Number.isNaN(value)) return conversion.absent;
        if (!top) return value;
        if (value <= top * (1 + NOISE)) return Math.max(0, conversion.distance(value, 0, 0));
        const where = `${whereIs(scan, start + Math.floor(at / width), true)}, column ${quoted(columns[at % width].name)}`;
        throw new DataError(
          `${where}: the similarity is ${value}, but those of the model are at most ${top}.`,
        );
      }),
    );
  }
  return remarkOnFilling(pointedAt(scan, columns, store), conversion, extent, filling);
}

async function scanForModel(request: ReadRequest, like: FeatureInfo, scanAs: ScanAs): Promise<Scan> {
  const { path, keepRows, signal } = request;
  const options = { ...request.options, signal };
  const scan = await scanAs(request);
  const { lacking } = chooseLike(path, scan.columns, like);
  if (lacking.length > 0) {
    // A list of pairs has none of the model's columns.
    const list = !keepRows && (await scanAs({ ...request, like: undefined }));
    const pairs = list && (await recognizePairs({ ...list, like }, options));
    if (pairs) return pairs;
    throw lacksColumns(path, lacking);
  }
  const changes = like.conversion !== undefined || options.absent !== undefined;
  return (await settleSquare(scan, like, options)) ?? (changes ? convertRows(scan, like, options) : scan);
}
