// Lines beside the header that describe the columns. They become labels when the columns are the samples.
import type { Annotation } from '../../columns/table-origin';
import { filled } from './named-header';
import type { HeadRecord } from './records';

export function annotationOf({ cells, line }: HeadRecord, width: number): Annotation {
  // R leaves out the first cell here too.
  const whole = cells.length === width - 1 ? ['', ...cells] : cells;
  return { name: whole[0].replace(/^#\s*/, '') || `line${line + 1}`, cells: whole };
}

/** Those above the header that are as wide as the table, and not titles padded to its width. */
export function annotationsAbove(records: HeadRecord[], headerLine: number, width: number): Annotation[] {
  return records
    .filter(({ line, cells }) => line < headerLine && cells.length >= width && width > 2)
    .filter(
      ({ cells }) => filled(cells.slice(width)).length === 0 && filled(cells.slice(1)).length >= width / 2,
    )
    .map((record) => annotationOf(record, width));
}
