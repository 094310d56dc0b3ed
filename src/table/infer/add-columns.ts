import { batches, batchRowsOf } from '../columns/cells-of';
import type { Column } from '../columns/column';
import { freeName } from '../columns/column';
import type { TableData } from '../columns/table-data';
import type { Cells } from '../store/text-pack';
import { packTexts } from '../store/text-pack';
import { TextStore } from '../store/text-store';
import { reviewColumns } from './review';

/** Adds text columns to a table, from a function that gives all their cells for a range of rows. */
export async function addColumns(
  data: TableData,
  columns: Column[],
  cellsAt: (start: number, count: number) => Cells[],
  size: number = batchRowsOf(columns),
): Promise<void> {
  const store = new TextStore(data.spool, columns.length);
  for await (const [start, count] of batches(data.rows, size))
    store.append(packTexts(cellsAt(start, count)), count);
  const taken = new Set(data.columns.map(({ name }) => name));
  const added = columns.map((column, index) => {
    const name = freeName(column.name, (other) => taken.has(other));
    taken.add(name);
    return { ...column, name, texts: { store, index } };
  });
  await reviewColumns({ ...data, columns: added });
  data.columns.push(...added);
}
