// Reads the rows of a triangle into a square, whose other half is left zero.
import { DataError } from '../../../contract/errors';
import { counted, grouped, quoted } from '../../../contract/wording';
import { batchRows } from '../../columns/cells';
import { checkColumnCount } from '../../columns/column';
import { blankOut, missingNumbers, type Notation } from '../../columns/notation';
import type { TextFile } from '../../formats/text/text-file';
import { NumberStore } from '../../store/number-store';
import type { Spool } from '../../store/spool';
import type { ReadRequest } from '../../types';
import { filledLines } from './head';
import { LineParser, RowGatherer } from './rows';
import { plainName, type FoundShape } from './shapes';

export interface FilledSquare {
  store: NumberStore;
  names?: string[];
  /** Of each row. One that is left out has that of its neighbor. */
  lines: Int32Array;
}

/** A lower triangle that does not state its size has a line for each row. */
export async function countPoints(file: TextFile, found: FoundShape, signal?: AbortSignal): Promise<number> {
  let size = found.shape.firstRow;
  for await (const { lines } of file.lines()) {
    signal?.throwIfAborted();
    size += filledLines(lines, found.afterLine).length;
  }
  return size;
}

const noPreview = (): Promise<never> => Promise.reject(new Error('A triangle has no map until it is whole.'));

export async function fillSquare(
  file: TextFile,
  { shape, afterLine, header }: FoundShape,
  notation: Notation,
  spool: Spool,
  { signal, onProgress }: ReadRequest,
): Promise<FilledSquare> {
  const { path } = file.file;
  const { size, firstRow, hasNames, half, hasDiagonal } = shape;
  checkColumnCount(path, size, 'rows of distances');
  const store = new NumberStore(spool, size);
  const names = header?.slice(0, firstRow) ?? [];
  const lines = new Int32Array(size);
  const band = new Float64Array(Math.min(size, batchRows(size) + 1) * size);
  let held = firstRow;
  const flush = (): void => {
    store.append(band.subarray(0, held * size));
    band.fill(0);
    held = 0;
  };
  const gatherer = new RowGatherer(shape, new LineParser(shape.separator, notation), (row) => {
    const { index, name = '', values, from, line } = row;
    if (header && hasNames && index < header.length && plainName(header[index]) !== plainName(name))
      return `the row is ${quoted(name)}, but its column is ${quoted(header[index])}`;
    blankOut(values, missingNumbers(notation));
    band.set(values, held * size + from);
    names[index] = name;
    lines[index] = line;
    if (++held * size === band.length) flush();
    return undefined;
  });
  for await (const piece of file.lines()) {
    for (const { text, line } of filledLines(piece.lines, afterLine)) gatherer.take(text, line);
    if (gatherer.misfit) break;
    signal?.throwIfAborted();
    onProgress?.({ rows: gatherer.index, fraction: file.bytesRead / file.file.size, snapshot: noPreview });
  }
  gatherer.finish();
  if (gatherer.misfit) {
    const { line, cause } = gatherer.misfit;
    const what = half ? `the ${half} triangle of a matrix` : 'a square matrix';
    throw new DataError(
      `${path}, line ${line}: ${cause}. The file starts as ${what} of distances, and may be cut off.`,
    );
  }
  // The last row of an upper triangle has no values.
  if (half === 'upper' && !hasDiagonal && gatherer.index === size - 1 && (header || !hasNames)) {
    names.push(header?.[size - 1] ?? '');
    lines[size - 1] = lines[size - 2];
    held++;
  }
  flush();
  if (store.rows < size)
    throw new DataError(
      `${path} is cut off: it has ${grouped(store.rows)} of its ${counted(size, 'row')} of distances.`,
    );
  lines[0] = lines[firstRow];
  return { store, lines, names: hasNames ? names : header };
}
