// One pass that finds the rows to leave out and describes the columns of the others.
import { RowError } from '../../contract/errors';
import type { EmbedOptions } from '../../contract/options';
import { option } from '../../contract/wording';
import { addScaled, rowOf, rowsOf, type Matrix } from '../../linalg/matrix';
import { rowSums } from '../../linalg/rows';
import { withScratch } from '../../linalg/scratch';
import { sparseRowSums } from '../../linalg/sparse';
import { chunkAt, chunksOf, type Chunks, type RowRange } from '../passes/chunks';
import type { Executor, RowSource, Task } from '../passes/executor';
import { sharedIndices } from '../passes/shared-arrays';
import { rowAt, type Membership } from '../space/members';
import { METRIC_TABLE } from '../space/metrics';
import { openSpace } from '../space/open-space';
import { forEachSparseTile, forEachTile, rawSpec, type SpaceSpec, type SparseView } from '../space/space';
import { skipsZeroRows, transformOf } from '../space/transforms';
import {
  addCompleteBlock,
  addPresentValues,
  emptyStats,
  mergeStats,
  SparseMoments,
  type ColumnStats,
} from './column-stats';
import { ProductSums } from './early-scatter';

export interface InspectionRules {
  /** Which rows to leave out: those with any value missing, with all missing, or none. */
  drop: 'incomplete' | 'empty' | 'none';
  /** Whether to look for negative values and rows of zeros. */
  signs?: boolean;
  /** Whether to leave out the rows of zeros that `signs` finds. */
  dropsZeroRows?: boolean;
  /** Sums the complete rows' products around this point too. */
  center?: Float64Array;
}

export interface Cell {
  /** A row of the table. */
  row: number;
  column: number;
  value: number;
}

interface Findings {
  stats: ColumnStats;
  /** Per column, in the rows kept and in those left out. */
  missing: Float64Array;
  firstMissing?: Cell;
  firstNegative?: Cell;
  zeroRows: number;
  /** As `ProductSums` has them. */
  products?: Float64Array;
}

export interface Inspection extends Findings {
  kept: Membership;
}

interface Context extends InspectionRules {
  spec: SpaceSpec;
  chunks: Chunks;
}

function noFindings(columns: number): Findings {
  return { stats: emptyStats(columns), missing: new Float64Array(columns), zeroRows: 0 };
}

type ChunkFindings = Findings & { dropped: Uint32Array };

export const inspectTask: Task<Context, ChunkFindings> = {
  name: 'inspect',
  run: (source, context, index) => withScratch(() => inspectChunk(source, context, index)),
};

function inspectChunk(source: RowSource, { spec, chunks, ...rules }: Context, index: number): ChunkFindings {
  const { signs, dropsZeroRows, center } = rules;
  const space = openSpace(source, spec);
  const found = noFindings(widthOf(source, spec));
  const dropped: number[] = [];
  const products = center && new ProductSums(center);
  const addComplete = (block: Matrix): boolean => {
    const gaps = addCompleteBlock(found.stats, block);
    if (gaps) products?.add(block, gaps);
    return gaps !== undefined;
  };
  const addBlock = (block: Matrix, { start }: RowRange): void => {
    const firstCell = (test: (value: number) => boolean): Cell | undefined => {
      const at = block.data.findIndex(test);
      if (at < 0) return undefined;
      const position = start + Math.floor(at / block.columns);
      return { row: rowAt(spec, position), column: at % block.columns, value: block.data[at] };
    };
    const zeroRows = signs ? rowSums(block).filter((sum) => sum === 0).length : 0;
    found.zeroRows += zeroRows;
    const complete = !(dropsZeroRows && zeroRows > 0) && addComplete(block);
    if (signs && (!complete || found.stats.min.some((min) => min < 0))) {
      found.firstNegative ??= firstCell((value) => value < 0 && value > -Infinity);
    }
    if (complete) return;
    found.firstMissing ??= firstCell((value) => !Number.isFinite(value));
    for (const row of addIncompleteBlock(found, block, rules, addComplete)) dropped.push(start + row);
  };
  const range = chunkAt(chunks, index);
  const addSparse = (sparse: SparseView): void => {
    const moments = new SparseMoments(space.width);
    const needsValues = spec.kind === 'features' && !!METRIC_TABLE[spec.metric.name].undefinedRows;
    forEachSparseTile(sparse, range, (block, { start }) => {
      const { sums, lows } = sparseRowSums(block);
      sums.forEach((sum, row) => {
        // The few rows that have something to report go the dense way.
        if (!Number.isFinite(sum) || (signs && lows[row] < 0 && !found.firstNegative))
          return forEachTile(space, { start: start + row, count: 1 }, addBlock);
        if (signs && sum === 0) found.zeroRows++;
        const isEmpty = block.starts[row] === block.starts[row + 1];
        if ((dropsZeroRows && sum === 0) || (needsValues && isEmpty)) dropped.push(start + row);
        else moments.add(block, row);
      });
    });
    moments.addTo(found.stats);
  };
  if (space.sparse) addSparse(space.sparse);
  else forEachTile(space, range, addBlock);
  return { ...found, products: products?.sums.data.slice(), dropped: Uint32Array.from(dropped) };
}

const widthOf = (source: RowSource, spec: SpaceSpec): number =>
  (spec.kind === 'features' && spec.columns?.length) || source.columns;

/** Returns the rows to leave out. The complete rows are moved together and still take the fast path. */
function addIncompleteBlock(
  { stats, missing }: Findings,
  block: Matrix,
  { drop, dropsZeroRows }: InspectionRules,
  addComplete: (block: Matrix) => boolean,
): number[] {
  const dropped: number[] = [];
  let complete = 0;
  rowSums(block).forEach((sum, i) => {
    const row = rowOf(block, i);
    if (dropsZeroRows && sum === 0) return dropped.push(i);
    if (Number.isFinite(sum)) return block.data.set(row, complete++ * block.columns);
    let absent = 0;
    for (let j = 0; j < row.length; j++) {
      if (Number.isFinite(row[j])) continue;
      missing[j]++;
      absent++;
    }
    if (drop === 'incomplete' ? absent > 0 : drop === 'empty' && absent === row.length) dropped.push(i);
    else addPresentValues(stats, row);
  });
  if (complete > 0 && !addComplete(rowsOf(block, 0, complete))) {
    // The sums overflowed. The extremes are still needed, to say so.
    for (let i = 0; i < complete; i++) addPresentValues(stats, rowOf(block, i));
  }
  return dropped;
}

export async function inspectValues(
  executor: Executor,
  spec: SpaceSpec,
  rules: InspectionRules,
  onProgress?: (done: number, total: number) => void,
): Promise<Inspection> {
  const { columns } = executor.source;
  const chunks = chunksOf(spec.size, columns, 32);
  const all = noFindings(widthOf(executor.source, spec));
  const dropped: Uint32Array[] = [];
  await executor.run({
    task: inspectTask,
    context: { ...rules, spec, chunks },
    count: chunks.count,
    onResult(found, index) {
      mergeStats(all.stats, found.stats);
      found.missing.forEach((count, j) => (all.missing[j] += count));
      all.firstMissing ??= found.firstMissing;
      all.firstNegative ??= found.firstNegative;
      all.zeroRows += found.zeroRows;
      if (all.products) addScaled(all.products, 1, found.products!);
      else all.products = found.products;
      dropped.push(found.dropped);
      onProgress?.(index + 1, chunks.count);
    },
  });
  return { ...all, kept: without(spec, dropped) };
}

function without({ size, rows }: Membership, dropped: Uint32Array[]): Membership {
  const count = dropped.reduce((sum, positions) => sum + positions.length, 0);
  if (count === 0) return { size, rows };
  const kept = sharedIndices(size - count);
  let position = 0;
  let filled = 0;
  const keepUpTo = (end: number): void => {
    for (; position < end; position++) kept[filled++] = rows ? rows[position] : position;
    position++;
  };
  for (const positions of dropped) positions.forEach(keepUpTo);
  keepUpTo(size);
  return { size: kept.length, rows: kept };
}

/** Inspects the values as they are, under the rule for missing ones, and refuses what the metric cannot take. */
export async function inspectForMetric(
  executor: Executor,
  members: Membership,
  options: Pick<EmbedOptions, 'metric' | 'transform' | 'missing'>,
  {
    signs,
    center,
    onProgress,
  }: Pick<InspectionRules, 'signs' | 'center'> & { onProgress?: (done: number, total: number) => void },
): Promise<Inspection> {
  const { mixed, nonNegative: metricNeedsIt } = METRIC_TABLE[options.metric];
  const transform = transformOf(options);
  const nonNegative = metricNeedsIt || transform !== undefined;
  const drop = mixed ? 'empty' : ['mean', 'zero'].includes(options.missing) ? 'none' : 'incomplete';
  const found = await inspectValues(
    executor,
    rawSpec(members),
    { drop, center, signs: signs || nonNegative, dropsZeroRows: skipsZeroRows(options) },
    onProgress,
  );
  if (found.firstMissing && options.missing === 'error') {
    const { row, column } = found.firstMissing;
    const cause = `The value is missing or infinite. To go on, set ${option('missing', 'skip')} or set ${option('missing', 'mean')}.`;
    throw new RowError(cause, row, column);
  }
  if (found.firstNegative && nonNegative) {
    const { row, column, value } = found.firstNegative;
    throw new RowError(
      `The value is ${value}, but the ${metricNeedsIt ? `${options.metric} metric` : `${transform} transform`} needs 0 or more.`,
      row,
      column,
    );
  }
  return found;
}
