// Turns stored rows into columns in bounded memory. Bands of rows are turned one at a time and put aside, and
// each block of the result then takes one stretch from every band, so both files are read in long runs.
import { tilesOf } from '../../mds/passes/chunks';
import {
  batchRows,
  BLOCK_TYPES,
  ReusedBuffer,
  widerType,
  type Block,
  type BlockType,
  type BlockValues,
  type Kept,
  type StoredRows,
} from './blocks';
import { RowReader } from './row-reader';
import { rowsWithin } from './sorted-rows';
import type { Spool } from './spool';

const BAND_BYTES = 2 ** 25;
const BLOCK_BYTES = 2 ** 23;
/** Rows that are read side by side, few enough to stay in the cache. */
const TILE_ROWS = 32;

/** Some of the source's rows, column-major. */
export interface Band extends Kept {
  rows: number;
}

const sizeOf = (type: BlockType): number => BLOCK_TYPES[type].BYTES_PER_ELEMENT;

function turn(
  from: BlockValues,
  starts: Int32Array,
  columns: Int32Array,
  to: BlockValues,
  first: number,
  stride: number,
): void {
  for (let tile = 0; tile < starts.length; tile += TILE_ROWS) {
    const end = Math.min(starts.length, tile + TILE_ROWS);
    for (let j = 0, at = first; j < columns.length; j++, at += stride) {
      const column = columns[j];
      for (let i = tile; i < end; i++) to[at + i] = from[starts[i] + column];
    }
  }
}

/** With its zeros, a whole sparse block may not fit in memory. */
const piecesOf = (block: Block, size: number): Block[] =>
  Array.from(tilesOf({ start: block.firstRow, count: block.rows }, size), ({ start, count }) => ({
    ...block,
    firstRow: start,
    rows: count,
  }));

/** Puts the chosen rows (ascending) and columns aside in `spool`. */
export function* makeBands(
  source: StoredRows,
  rows: Uint32Array,
  columns: Int32Array,
  spool: Spool,
  bandBytes = BAND_BYTES,
): Generator<Band> {
  const [input, output] = [new ReusedBuffer(), new ReusedBuffer()];
  const { sparse } = new RowReader(source);
  const filledOut = ({ firstRow, rows }: Block): BlockValues => {
    const values = input.view('float64', rows * source.columns) as Float64Array;
    sparse!.fill({ start: firstRow, count: rows }, values);
    return values;
  };
  const parts = source.blocks
    .flatMap((block) => (sparse ? piecesOf(block, batchRows(source.columns)) : [block]))
    .map((block) => ({ block, kept: rowsWithin(rows, block.firstRow, block.rows) }))
    .filter(({ kept }) => kept.length > 0);
  for (let next = 0; next < parts.length;) {
    const first = next;
    let [type, height] = [parts[first].block.type, 0];
    do {
      type = widerType(type, parts[next].block.type);
      height += parts[next++].kept.length;
    } while (
      next < parts.length &&
      height * columns.length * sizeOf(widerType(type, parts[next].block.type)) < bandBytes
    );
    const band = output.view(type, height * columns.length);
    let done = 0;
    for (const { block, kept } of parts.slice(first, next)) {
      const values = sparse
        ? filledOut(block)
        : input.load(block, source.file, 0, block.rows * source.columns);
      const starts = Int32Array.from(kept, (row) => (row - block.firstRow) * source.columns);
      turn(values, starts, columns, band, done, height);
      done += kept.length;
    }
    yield { rows: height, ...spool.keep(band) };
  }
}

/** Row-major blocks with a row for each of the bands' columns. Each is valid until the next is asked for. */
export function* joinBands(
  bands: Band[],
  columns: number,
  spool: Spool,
  blockBytes = BLOCK_BYTES,
): Generator<BlockValues> {
  const [input, output] = [new ReusedBuffer(), new ReusedBuffer()];
  const type = bands.map((band) => band.type).reduce(widerType);
  const width = bands.reduce((sum, { rows }) => sum + rows, 0);
  const step = Math.ceil(blockBytes / sizeOf(type) / width);
  for (let first = 0; first < columns; first += step) {
    const count = Math.min(step, columns - first);
    const block = output.view(type, count * width);
    let offset = 0;
    for (const band of bands) {
      const { rows } = band;
      const values = input.load(band, spool.file, first * rows, count * rows);
      for (let i = 0; i < count; i++)
        block.set(values.subarray(i * rows, (i + 1) * rows), i * width + offset);
      offset += rows;
    }
    yield block;
  }
}
