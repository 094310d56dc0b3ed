import { UsageError } from '../../contract/errors';
import type { Options } from '../../contract/options';
import { batches, batchRows } from '../columns/cells';
import { checkColumnCount, type Column } from '../columns/column';
import { PLAIN_NOTATION } from '../columns/notation';
import { recognizeDistances } from '../distances/recognize';
import type { Scan, TableOrigin } from '../scan';
import { NumberStore } from '../store/number-store';
import type { Spool } from '../store/spool';
import { StoredTable } from '../table';
import type { Table } from '../types';

const PATH = 'The array';

/** Row-major numbers as a table. They are copied, so the caller may change them afterwards. */
export async function tableOfArray(
  values: Float64Array | Float32Array,
  width: number,
  spool: Spool,
  input: Options['input'],
): Promise<Table> {
  const rows = values.length / width;
  if (!Number.isInteger(width) || !Number.isInteger(rows) || rows < 1) {
    throw new UsageError(
      `${PATH} has ${values.length} numbers, which do not make whole rows of ${width} columns.`,
    );
  }
  checkColumnCount(PATH, width);
  const store = new NumberStore(spool, width);
  const columns = Array.from({ length: width }, (_, i): Column => ({
    name: `column${i + 1}`,
    kind: 'number',
    width: 1,
    numbers: { store, offset: i },
  }));
  spool.expectRows(rows);
  for await (const [start, count] of batches(rows, batchRows(width))) {
    const block = values.subarray(start * width, (start + count) * width);
    // The spool would take a shared buffer for its own.
    store.append(values.buffer instanceof SharedArrayBuffer ? block.slice() : block);
  }
  const origin: TableOrigin = {
    format: 'array',
    isTyped: true,
    files: [],
    dialect: {},
    notes: [],
    warnings: [],
    notation: PLAIN_NOTATION,
    place: (row) => ({ path: PATH, row: row + 1 }),
  };
  const scan: Scan = {
    path: PATH,
    origin,
    files: [],
    columns,
    spool,
    rows,
    seenRows: rows,
    options: { input },
  };
  return new StoredTable(await recognizeDistances(scan, { input }));
}
