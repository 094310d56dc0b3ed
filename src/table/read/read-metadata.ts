import { DataError } from '../../errors';
import { isScalar } from '../columns/column';
import type { TableData } from '../columns/table-data';
import { SourceFile } from '../files/source-file';
import { formatOf } from '../formats/registry';
import { reviewColumns } from '../infer/review';
import type { ReadRequest } from '../types';
import { scanFiles } from './scan-files';

/** A table of labels, or one label to a line as the Embedding Projector has it. */
export type Metadata = { file: SourceFile } & (
  { table: TableData; lines?: undefined } | { table?: undefined; lines: string[] }
);

export async function readMetadata(path: string, { spool, options, signal }: ReadRequest): Promise<Metadata> {
  const file = new SourceFile(path);
  const format = await formatOf(file);
  const lines = await file.whileOpen(() => format.readLabelLines?.(file));
  if (lines) return { file, lines };
  // The options of reading describe the main file, so this one's dialect is always detected.
  const { method, metric, scale, missing, seed, formulas, threads, missingValues } = options;
  const own = {
    method,
    metric,
    scale,
    missing,
    seed,
    formulas,
    threads,
    missingValues,
    input: 'table',
  } as const;
  const table = await scanFiles([file], { path, options: own, spool, signal }, { keeps: 'texts' });
  table.columns = table.columns.filter(isScalar);
  if (table.rows === 0 || table.columns.length === 0)
    throw new DataError(`The metadata ${path} holds no labels.`);
  for (const column of table.columns)
    Object.assign(column, { fromMetadata: true, notation: table.origin.notation });
  await reviewColumns(table);
  return { file, table };
}
