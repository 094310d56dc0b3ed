// What `auto` does about missing values, so that no more than a tenth of the rows is lost to them.
import { takesCategories } from '../../contract/options';
import type { Remedy } from '../../contract/summary';
import { columnsOf } from '../columns/column';
import { leavingOut, type Candidates, type Decision, type Kind } from '../kinds/kind';

const MOST_LOST = 0.1;

/** A row with no value at all has nothing to be placed by, so filling in would not save it. */
function losesTooMuch({ features, profile }: Candidates): boolean {
  const { length } = features[0].values;
  const gaps = new Uint32Array(length);
  for (const { values, present } of features)
    if (present < length) values.forEach((value, row) => (gaps[row] += Number(!Number.isFinite(value))));
  const lost = gaps.filter((count) => count > 0 && count < features.length).length / length;
  // Three standard errors, where the sample is not the whole table.
  return lost > MOST_LOST - (length < profile.rows ? Math.min(MOST_LOST, 0.9 / Math.sqrt(length)) : 0);
}

const isOpen = ({ given: { missing, metric } }: Candidates): boolean => !missing && !takesCategories(metric);

export function leaveOutEmpty(candidates: Candidates, kind: Kind): Decision[] {
  if (!isOpen(candidates) || kind.hasBlankZeros?.(candidates)) return [];
  const { features, others, given } = candidates;
  const filled = columnsOf(features.filter(({ present, values }) => 2 * present >= values.length));
  const empty = [...columnsOf(features)].filter((column) => !filled.has(column));
  const left = [...filled, ...others].reduce(
    (sum, { kind, width }) => sum + (kind === 'text' ? 0 : width),
    0,
  );
  return left >= 2 ? leavingOut(empty, given, 'is mostly empty', 'are mostly empty') : [];
}

export function fillGaps(candidates: Candidates, kind: Kind): Decision[] {
  if (!isOpen(candidates)) return [];
  const undo: Remedy = { title: 'Skip those rows', options: { missing: 'skip' } };
  if (kind.hasBlankZeros?.(candidates))
    return [
      { message: 'Empty cells as zeros, since no zero is written', options: { missing: 'zero' }, undo },
    ];
  const message = "Gaps filled with their column's mean, since many rows have one";
  return losesTooMuch(candidates) ? [{ message, options: { missing: 'mean' }, undo }] : [];
}
