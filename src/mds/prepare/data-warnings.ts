import type { EmbedOptions } from '../../options';
import type { Warning } from '../../summary';
import { counted, listed, percent, quoted } from '../../wording';
import { METRIC_TABLE } from '../space/metrics';
import type { Inspection } from './inspect-values';
import { indexOfLargest } from './scaling';

/** The columns with missing values, worst first. */
export function incompleteColumns({ missing }: Inspection, names: string[]): string {
  const columns = names.map((_, j) => j).filter((j) => missing[j] > 0);
  return listed(columns.sort((a, b) => missing[b] - missing[a]).map((j) => names[j]));
}

function missingValues(
  found: Inspection,
  rows: number,
  names: string[],
  options: EmbedOptions,
): Warning | undefined {
  const skipped = rows - found.kept.size;
  const where = incompleteColumns(found, names);
  if (skipped > 0 && METRIC_TABLE[options.metric].mixed) {
    return { message: `Skipped ${counted(skipped, 'row')} with no value at all.` };
  }
  if (skipped > 0) {
    return {
      message: `Skipped ${counted(skipped, 'row')} with missing or infinite values, in ${where}.`,
      fix: { title: 'Fill in the mean', options: { missing: 'mean' } },
    };
  }
  if (!found.firstMissing || options.missing !== 'mean') return undefined;
  const cells = found.missing.reduce((sum, count) => sum + count, 0);
  return { message: `Filled in the column's mean for ${counted(cells, 'missing value')}, in ${where}.` };
}

function scales({ stats }: Inspection, names: string[], options: EmbedOptions): Warning | undefined {
  const { mixed, fixedZero } = METRIC_TABLE[options.metric];
  if (mixed || fixedZero) return undefined;
  const constant = names.filter((_, j) => !(stats.max[j] > stats.min[j]));
  if (options.scale === 'standard') {
    if (constant.length === 0) return undefined;
    return {
      message: `Constant columns cannot be standardized, and count for nothing: ${listed(constant)}.`,
    };
  }
  const varying = names.length - constant.length;
  const top = indexOfLargest(stats.squares);
  const share = stats.squares[top] / stats.squares.reduce((sum, squares) => sum + squares, 0);
  if (varying < 2 || !(share >= (varying === 2 ? 0.99 : 0.9))) return undefined;
  return {
    message:
      `Column ${quoted(names[top])} holds ${percent(share)} of the variance, so the map shows little else. ` +
      'If the columns have different units, set the option scale to standard.',
    fix: { title: 'Standardize', options: { scale: 'standard' } },
  };
}

function zeroRows({ zeroRows }: Inspection): Warning | undefined {
  if (zeroRows === 0) return undefined;
  const subject = counted(zeroRows, 'row is', 'rows are');
  return { message: `${subject} all zero. Such rows are 0 from each other and 1 from every other row.` };
}

/** What the user should know about the values, given how many rows were inspected. */
export function dataWarnings(
  found: Inspection,
  rows: number,
  names: string[],
  options: EmbedOptions,
): Warning[] {
  return [missingValues(found, rows, names, options), scales(found, names, options), zeroRows(found)].filter(
    (warning) => warning !== undefined,
  );
}
