// NIST's Matrix Market: a banner, comments, a line of sizes, and then one entry or one value on each line.
import { DataError } from '../../contract/errors';
import { counted, grouped, quoted } from '../../contract/wording';
import type { SourceFile } from '../files/source-file';
import { ReusedBuffer, type BlockValues } from '../store/blocks';
import { damagedMatrix, type MatrixShape } from './arrays/matrix';
import type { Entries } from './arrays/sparse';
import type { ScanPlan } from './text/scan-plan';
import { RANGE_BYTES, scanStream } from './text/scan-range';
import { LineCutter, TextFile, type Line } from './text/text-file';
import { releaseTokenizer } from './text/tokenizer';

const BANNER = /^%%MatrixMarket\s+matrix\s+(coordinate|array)\s+(\w+)\s+([\w-]+)/i;
/** What an entry is multiplied by on the other side of the diagonal. */
const MIRRORS: Record<string, number | undefined> = {
  general: 0,
  symmetric: 1,
  hermitian: 1,
  'skew-symmetric': -1,
};
const MOST_HEAD_BYTES = 2 ** 18;

export interface MatrixMarket extends MatrixShape {
  comments: string;
  /** Each stretch is valid until the next. The file must be open. */
  entries(): AsyncGenerator<Entries>;
}

/** The numbers on some lines, field by field. */
async function* numberLines(
  text: TextFile,
  fields: number,
  after: Line,
): AsyncGenerator<{ numbers: BlockValues[]; lineOf(row: number): number }> {
  const { path } = text.file;
  const plan: ScanPlan = {
    delimiter: 'space',
    decimal: 'point',
    missingValues: [],
    hasQuotes: false,
    doubtsQuotes: false,
    totalsRow: false,
    commentMark: '%',
    fields: Int32Array.from(Array.from({ length: fields }, (_, field) => [field, 0, 0, -1]).flat()),
    storeWidths: new Array<number>(fields).fill(1),
    textColumns: 0,
  };
  let line = after.line + 1;
  const spare = new SharedArrayBuffer(8 * RANGE_BYTES);
  try {
    for await (const { batches, status } of scanStream(text, plan, after.end, spare)) {
      for (const { numbers, rowLines, findings, lines } of batches) {
        const lineOf = (row: number): number => line + (rowLines?.[row] ?? row);
        const word = findings.find(({ kind }) => kind === 'stray' || kind === 'styled');
        if (word)
          throw new DataError(`${path}, line ${lineOf(word.row)}: ${quoted(word.text)} is not a number.`);
        yield { numbers, lineOf };
        line += lines;
      }
      if (status !== 'done')
        throw new DataError(
          `${path}, line ${line} should hold ${counted(fields, 'number')}. The file may be cut off.`,
        );
    }
  } finally {
    releaseTokenizer();
  }
}

export async function openMatrixMarket(file: SourceFile): Promise<MatrixMarket> {
  const { path } = file;
  const text = await TextFile.open(file, 'utf-8');
  const { bytes, isWhole } = await text.head(MOST_HEAD_BYTES);
  const head = new LineCutter().cut(bytes, isWhole);
  const [, format, field, symmetry] = (BANNER.exec(head[0]?.text.toString() ?? '') ?? []).map((word) =>
    word.toLowerCase(),
  );
  const mirror = MIRRORS[symmetry];
  if (typeof mirror !== 'number')
    throw new DataError(
      `${path} is not Matrix Market: it does not start like "%%MatrixMarket matrix coordinate real general".`,
    );
  if (field === 'complex')
    throw new DataError(`${path} holds complex numbers. Save their real and imaginary parts as columns.`);
  const sizeLine = head.find(({ text }) => /^\s*[^%\s]/.test(text.toString()));
  if (!sizeLine) throw new DataError(`${path} is cut off within its header.`);
  const sizes = sizeLine.text.toString().trim().split(/\s+/).map(Number);
  const isArray = format === 'array';
  const [rows, columns] = sizes;
  if (
    sizes.length !== (isArray ? 2 : 3) ||
    !sizes.every((size) => Number.isSafeInteger(size) && size >= 0) ||
    (mirror && rows !== columns)
  )
    throw damagedMatrix(path, `line ${sizeLine.line} does not give the sizes of its matrix`);
  // An array lists each column from the top or, if it is mirrored, from the diagonal or just below it.
  const topOf = (column: number): number => (mirror ? column + Number(mirror < 0) : 0);
  const stated = sizes[2] ?? (mirror ? (rows * (rows + mirror)) / 2 : rows * columns);
  const statedEntries = counted(stated, 'entry', 'entries');
  const fields = isArray ? 1 : field === 'pattern' ? 2 : 3;

  async function* entries(): AsyncGenerator<Entries> {
    const buffers = [new ReusedBuffer(), new ReusedBuffer()];
    let [count, row, column] = [0, topOf(0), 0];
    for await (const { numbers, lineOf } of numberLines(text, fields, sizeLine!)) {
      const { length } = numbers[0];
      if (count + length > stated)
        throw damagedMatrix(
          path,
          `line ${lineOf(stated - count)} is beyond the ${statedEntries} that it states`,
        );
      count += length;
      const [down, across] = buffers.map((buffer) => buffer.view('int32', length));
      for (let i = 0; isArray && i < length; i++) {
        [down[i], across[i]] = [row, column];
        if (++row === rows) row = topOf(++column);
      }
      if (!isArray)
        [down, across].forEach((places, axis) => {
          const bad = fromZero(numbers[axis], sizes[axis], places);
          if (bad < 0) return;
          const place = `${axis ? 'column' : 'row'} ${numbers[axis][bad]}`;
          throw new DataError(
            `${path}, line ${lineOf(bad)}: ${place} lies outside the matrix of ${grouped(rows)} × ${grouped(columns)}.`,
          );
        });
      const values = numbers[isArray ? 0 : 2] ?? new Uint8Array(length).fill(1);
      yield { rows: down, columns: across, values };
      if (mirror) {
        const mirrored = new Float64Array(values).map((value, i) =>
          down[i] === across[i] ? 0 : mirror * value,
        );
        yield { rows: across, columns: down, values: mirrored };
      }
    }
    if (count < stated)
      throw new DataError(`${path} is cut off: it ends after ${grouped(count)} of its ${statedEntries}.`);
  }
  const comments = bytes.toString('utf8', 0, sizeLine.end);
  return { rows, columns, sqlType: 'DOUBLE', comments, entries };
}

/** Writes positions that count from 1 as indices. Gives the first that is out of range, or -1. */
function fromZero(positions: BlockValues, most: number, indices: BlockValues): number {
  for (let i = 0; i < positions.length; i++) {
    const index = positions[i] - 1;
    if (index >>> 0 !== index || index >= most) return i;
    indices[i] = index;
  }
  return -1;
}
