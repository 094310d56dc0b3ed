// Turns a square matrix, as the file has it, into symmetric distances.
import { option, quoted } from '../../../contract/wording';
import type { StoredRows } from '../../store/blocks';
import { NumberStore } from '../../store/number-store';
import type { Spool } from '../../store/spool';
import type { Conversion, Filling } from '../meaning';
import { withBands, type BandWalk } from './bands';
import { inspectMatrix, NOISE, type CellFault } from './inspect';
import type { Survey } from './survey';

export interface RawMatrix {
  stored: StoredRows;
  survey: Survey;
  conversion: Conversion;
  /** Takes the distances. */
  spool: Spool;
  signal?: AbortSignal;
}

/** Without a store, the matrix can be used as it is. */
export type Settled =
  { fault?: undefined; store?: NumberStore; filling: Filling } | { fault: CellFault; symmetricShare: number };

/** How a message names the cells of a matrix. */
export interface CellNames {
  place(row: number): string;
  row(row: number): string;
  column(column: number): string;
  /** The text of a cell that is no number. */
  text?(row: number, column: number): string | null;
}

export function faultMessage(fault: CellFault, names: CellNames, isSimilarity: boolean): string {
  const { kind, row, column, value, other } = fault;
  const cell = (row: number, column: number): string =>
    `row ${names.row(row)}, column ${names.column(column)}`;
  const text = names.text?.(row, column);
  const causes = {
    missing: text
      ? `is ${quoted(text)}, but must be a number.`
      : `is missing. ${option('absent')} gives such pairs a value.`,
    negative: `is negative (${value}). For similarities, set ${option('input', 'similarities')}.`,
    diagonal: `is ${value}, but a row's distance to itself must be 0. For similarities, set ${option('input', 'similarities')}.`,
    asymmetric: `is ${value}, but at ${cell(column, row)} it is ${other}, so the matrix is not symmetric.`,
    excessive: `is ${value}, but can be at most ${other}, the similarity of a row to itself.`,
  };
  return `${names.place(row)}: the ${isSimilarity ? 'similarity' : 'distance'} at ${cell(row, column)} ${causes[kind]}`;
}

const fillsGaps = ({ given, meaning, absent }: Conversion): boolean =>
  (given !== undefined || !!meaning.gaps) && Number.isFinite(absent);

/** A pair's value is that of the filled triangle, or else the mean of those that it has. */
async function rewrite(matrix: RawMatrix, walk: BandWalk, noise: number): Promise<Settled> {
  const { stored, survey, conversion, spool } = matrix;
  const size = stored.rows;
  const { half } = survey;
  const isLower = half === 'lower';
  const absent = fillsGaps(conversion) ? conversion.absent : NaN;
  const store = new NumberStore(spool, size);
  const filling = { pairs: (size * (size - 1)) / 2, absent: 0, largestGap: 0 };
  let fault: CellFault | undefined;
  const faultAt = (row: number, column: number, value: number): CellFault => ({
    kind: !Number.isFinite(value) ? 'missing' : conversion.top === undefined ? 'negative' : 'excessive',
    ...(half && row > column !== isLower ? { row: column, column: row } : { row, column }),
    value,
    other: conversion.limit(row, column),
  });
  await walk((start, count, rows, mirrors) => {
    if (fault) return;
    let { largestGap } = filling;
    for (let row = start, at = 0; row < start + count; row++) {
      for (let column = 0; column < size; column++, at++) {
        if (column === row) {
          rows[at] = 0;
          continue;
        }
        let value = rows[at];
        const other = mirrors[at];
        if (half) {
          if (row > column !== isLower) value = other;
        } else if (value !== other) {
          const gap = Math.abs(value - other);
          if (gap < Infinity) {
            if (gap > largestGap) largestGap = gap;
            value = (value + other) / 2;
          } else if (!Number.isFinite(value)) value = other;
        }
        let distance = absent;
        if (Number.isFinite(value)) distance = conversion.distance(value, row, column);
        else if (row > column) filling.absent++;
        if (!(distance >= -noise)) return void (fault = faultAt(row, column, value));
        rows[at] = distance > 0 ? distance : 0;
      }
    }
    filling.largestGap = largestGap;
    store.append(rows.subarray(0, count * size));
  });
  return fault ? { fault, symmetricShare: 1 } : { store, filling };
}

export async function settleMatrix(matrix: RawMatrix): Promise<Settled> {
  const { stored, survey, conversion, signal } = matrix;
  const { selves: diagonal, isSymmetric, half, smallest, largest, missing } = survey;
  const { top } = conversion;
  const untouched = { filling: { pairs: 0, absent: 0, largestGap: 0 } };
  if (top === undefined) {
    if (isSymmetric && smallest >= 0 && diagonal.every((value) => value === 0)) return untouched;
    const row = diagonal.findIndex((value) => Math.abs(value) > NOISE * largest);
    if (row >= 0 && (half || fillsGaps(conversion))) {
      const fault = { kind: 'diagonal', row, column: row, value: diagonal[row], other: 0 } as const;
      return { fault, symmetricShare: 1 };
    }
  }
  return withBands(stored, { isSymmetric, signal }, async (walk) => {
    if (top === null) return rewrite(matrix, walk, Math.sqrt(NOISE * Math.abs(largest)));
    if (top !== undefined) return rewrite(matrix, walk, NOISE);
    if (half || (missing > 0 && fillsGaps(conversion))) return rewrite(matrix, walk, NOISE * largest);
    const { fault, largestGap, symmetricShare } = await inspectMatrix(stored, survey, walk);
    if (fault) return { fault, symmetricShare };
    if (largestGap === 0 && !diagonal.some(Number.isNaN)) return untouched;
    const settled = await rewrite(matrix, walk, Infinity);
    return settled.fault ? settled : { ...settled, filling: { ...settled.filling, largestGap } };
  });
}
