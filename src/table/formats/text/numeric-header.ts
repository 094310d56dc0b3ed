import { cellNumber, cellVector, type Notation } from '../../columns/notation';
import { axesAmong } from '../../columns/roles';

interface HeaderVerdict {
  isHeader: boolean;
  /** Whether the user should be told that it could be the other way. */
  isDoubtful: boolean;
}

const KEY_NAME =
  /^#?\s*(?:id|name|index|(?:sample|subject|patient|cell|gene|otu|asv|feature|taxon|probe|species|site|plot|country|user|item)s?(?:[ _.-]?(?:id|name))?)$/i;

const shapeOf = (cell: string): string => cell.replace(/\d+/g, '#');

/** Names such as taxon ids or sample numbers: all different, and unlike the values below them. */
function judgeCodes(
  first: string[],
  rest: string[][],
  fields: number[],
  valueOf: (cell?: string) => number | undefined,
): HeaderVerdict | undefined {
  if (fields.length < 2 || new Set(fields.map((field) => first[field])).size < fields.length)
    return undefined;
  const rows = rest.slice(0, 200);
  const isApart = (field: number): boolean => {
    const below = rows.map((cells) => valueOf(cells[field]) ?? NaN).filter(Number.isFinite);
    const [low, high] = [Math.min(...below), Math.max(...below)];
    const gap = Math.max(low - valueOf(first[field])!, valueOf(first[field])! - high);
    return gap > 5 * (high - low || Math.abs(high) || 1);
  };
  const sampled = fields.slice(0, 200);
  const apart = rows.length < 3 ? 0 : sampled.filter(isApart).length / sampled.length;
  const isWhole = (cells: string[]): boolean => sampled.every((field) => /^\d+$/.test(cells[field]));
  const hasKeys = !fields.includes(0) && valueOf(first[0]) === undefined;
  if (KEY_NAME.test(first[0]) && !rows.some((cells) => KEY_NAME.test(cells[0]))) {
    // Among the words of a vocabulary, "name" is one like any other.
    if (isWhole(first) || apart > 0.5) return { isHeader: true, isDoubtful: false };
  }
  const isOddKey =
    hasKeys &&
    rows.length >= 3 &&
    rows.every((cells) => shapeOf(cells[0]) === shapeOf(rows[0][0])) &&
    shapeOf(first[0]) !== shapeOf(rows[0][0]);
  if (isOddKey && (apart >= 0.5 || (isWhole(first) && !rows.some(isWhole))))
    return { isHeader: true, isDoubtful: apart < 0.5 };
  if (apart >= 0.75 && fields.length >= 3)
    return { isHeader: isWhole(first) && rows.length >= 5, isDoubtful: true };
  return isOddKey && isWhole(first) ? { isHeader: false, isDoubtful: true } : undefined;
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
  const asCodes = judgeCodes(first, rest, fields, valueOf);
  if (asCodes?.isHeader && !asCodes.isDoubtful) return asCodes;
  if (words.length > 0) {
    const isHeader = counts || isOrdered || namesRows || words.length >= values.length || !!asCodes?.isHeader;
    return { isHeader, isDoubtful: !counts && !namesRows && !(isOrdered && values.length > 5) };
  }

  // Distances from the first of some evenly spaced points count up too.
  const mirrorsColumn = rest.every((cells, row) => cells[0] === first[row + 1]);
  if (mirrorsColumn) return { isHeader: false, isDoubtful: hasCorner };
  if (!(counts || isOrdered)) return asCodes ?? { isHeader: false, isDoubtful: hasCorner };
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
  return (!isHeader && asCodes) || { isHeader, isDoubtful: isHeader || (standsOut && isOrdered) };
}
