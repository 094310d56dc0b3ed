import type { Notation } from '../../columns/notation';
import { cellNumber, cellVector } from '../../columns/notation';
import { axesAmong } from '../roles';

export interface HeaderVerdict {
  isHeader: boolean;
  /** Whether the user should be told that it could be the other way. */
  isDoubtful: boolean;
}

/** Whether a first row that mostly holds numbers is a header all the same: 0,1,2…, years, wavelengths or ids. */
export function judgeFirstRow(
  first: string[],
  rest: string[][],
  numericFields: number[],
  notation: Notation,
): HeaderVerdict {
  const valueOf = (cell = ''): number | undefined => cellNumber(cell, notation);
  const fields = numericFields.filter((field) => Number.isFinite(valueOf(first[field])));
  const words = numericFields.filter(
    (field) => valueOf(first[field]) === undefined && !cellVector(first[field]),
  );
  const values = fields.map((field) => valueOf(first[field])!);
  if (axesAmong(first).length > 0) return { isHeader: true, isDoubtful: false };
  if (rest.length === 0) return { isHeader: false, isDoubtful: false };

  const steps = values.slice(1).map((value, i) => value - values[i]);
  const counts =
    values.length >= 2 &&
    steps.every((step) => step === 1) &&
    fields.every((field) => /^\d+$/.test(first[field]));
  const isOrdered =
    values.length >= 3 && (steps.every((step) => step > 0) || steps.every((step) => step < 0));
  const keys = new Set(rest.map((cells) => cells[0]));
  const hasCorner = first[0] === '' && !keys.has('') && first.slice(1, -1).every((cell) => cell !== '');
  const namesRows = rest.length > 1 && [...keys].every((key) => first.includes(key, 1));
  if (hasCorner && (counts || namesRows || !numericFields.includes(0)))
    return { isHeader: true, isDoubtful: false };
  const indexCounts = rest.every((cells, row) => cells[0] === String(row + Number(rest[0][0] === '1')));
  if (hasCorner && indexCounts && rest[0][0] === '0') return { isHeader: true, isDoubtful: false };
  if (words.length > 0) {
    const isHeader = counts || isOrdered || namesRows || words.length >= values.length;
    return { isHeader, isDoubtful: !counts && !namesRows && !(isOrdered && values.length > 5) };
  }

  // Distances from the first of some evenly spaced points count up too.
  const mirrorsColumn = rest.every((cells, row) => cells[0] === first[row + 1]);
  if (mirrorsColumn || !(counts || isOrdered)) return { isHeader: false, isDoubtful: hasCorner };
  const isWhole = (cells: string[]): boolean => fields.every((field) => !/[.,]/.test(cells[field]));
  const standsOut = isWhole(first) && !rest.some(isWhole);
  const rises = (cells: string[]): boolean =>
    fields.every(
      (field, i) => i === 0 || (valueOf(cells[field])! - valueOf(cells[fields[i - 1]])!) * steps[0] > 0,
    );
  const isAlone = !rest.slice(0, 50).some(rises);
  if (counts && values[0] === 0 && (standsOut || values.length >= 3)) {
    const isHeader = standsOut || isAlone || values.length >= 6;
    return { isHeader, isDoubtful: !standsOut && values.length < 6 };
  }
  const isHeader =
    isOrdered && ((standsOut && (counts || values.length >= 4)) || (isAlone && values.length >= 10));
  return { isHeader, isDoubtful: isHeader || (standsOut && isOrdered) };
}
