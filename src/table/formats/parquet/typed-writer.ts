// Writes Parquet with dates, decimals and other such types. Batches stream into DuckDB through a table
// function, so that no table is ever held.
import type { Connection, DataChunk, Vector } from '@duckdb/node-bindings';
import type { Cells } from '../../store/text-pack';
import { BATCH_ROWS, rowGroupRows, type OutputBatch, type OutputTable } from '../format';
import { Database, identifier, literal } from './duckdb';
import { INLINE_BYTES, type Api } from './duckdb-vectors';

/** Long texts end a row group early. */
const MOST_GROUP_BYTES = 2 ** 24;

function markNulls(api: Api, vector: Vector, rows: number, isNull: (row: number) => boolean): void {
  let validity: Uint8Array<ArrayBuffer> | undefined;
  for (let row = 0; row < rows; row++) {
    if (isNull(row)) (validity ??= new Uint8Array(BATCH_ROWS / 8).fill(255))[row >> 3] &= ~(1 << (row & 7));
  }
  if (!validity) return;
  api.vector_ensure_validity_writable(vector);
  api.copy_data_to_vector_validity(vector, 0, validity.buffer, 0, validity.length);
}

function fillNumbers(api: Api, vector: Vector, values: Float64Array): void {
  // The bindings take no shared buffer.
  const own = values.buffer instanceof ArrayBuffer ? values : values.slice();
  api.copy_data_to_vector(vector, 0, own.buffer as ArrayBuffer, own.byteOffset, own.byteLength);
  if (own.includes(NaN)) markNulls(api, vector, own.length, (row) => Number.isNaN(own[row]));
}

/** Short ASCII strings live inside the vector and go in at once. Only the others take a call each. */
function fillStrings(api: Api, vector: Vector, cells: Cells): void {
  const bytes = new Uint8Array(16 * cells.length);
  const others: number[] = [];
  cells.forEach((cell, row) => {
    if (cell === null) return;
    let bits = cell.length > INLINE_BYTES ? 128 : 0;
    for (let i = 0; bits < 128 && i < cell.length; i++) {
      bits |= cell.charCodeAt(i);
      bytes[16 * row + 4 + i] = cell.charCodeAt(i);
    }
    if (bits < 128) bytes[16 * row] = cell.length;
    else others.push(row);
  });
  api.copy_data_to_vector(vector, 0, bytes.buffer, 0, bytes.length);
  for (const row of others) api.vector_assign_string_element(vector, row, cells[row]!);
  markNulls(api, vector, cells.length, (row) => cells[row] === null);
}

/** Registers `batches()`. What the batches throw is handed to `onError`, since DuckDB keeps only a message. */
function registerBatches(
  api: Api,
  connection: Connection,
  output: OutputTable,
  onError: (error: unknown) => void,
): void {
  const batches = output.batches[Symbol.iterator]();
  const fill = (chunk: DataChunk, batch: OutputBatch = []): void => {
    batch.forEach((values, i) => {
      const vector = api.data_chunk_get_vector(chunk, i);
      if (Array.isArray(values)) fillStrings(api, vector, values);
      else fillNumbers(api, vector, values);
    });
    api.data_chunk_set_size(chunk, batch[0]?.length ?? 0);
  };
  const tableFunction = api.create_table_function();
  api.table_function_set_name(tableFunction, 'batches');
  api.table_function_set_bind(tableFunction, (info) => {
    const types = {
      numbers: api.create_logical_type(api.Type.DOUBLE),
      text: api.create_logical_type(api.Type.VARCHAR),
    };
    output.columns.forEach(({ holds }, i) => api.bind_add_result_column(info, `c${i}`, types[holds]));
  });
  api.table_function_set_init(tableFunction, () => undefined);
  api.table_function_set_function(tableFunction, (info, chunk) => {
    try {
      fill(chunk, batches.next().value);
    } catch (error) {
      onError(error);
      api.function_set_error(info, 'The rows ran into an error.');
    }
  });
  api.register_table_function(connection, tableFunction);
  api.destroy_table_function_sync(tableFunction);
}

export async function writeTypedParquet(path: string, output: OutputTable): Promise<void> {
  const { columns, properties = {} } = output;
  const casts = columns.map(({ name, sqlType }, i) => `CAST(c${i} AS ${sqlType}) AS ${identifier(name)}`);
  const pairs = Object.entries(properties).map(([key, value]) => `${literal(key)}: ${literal(value)}`);
  const settings = [
    'FORMAT parquet',
    'USE_TMP_FILE false',
    `ROW_GROUP_SIZE ${rowGroupRows(columns.length)}`,
    `ROW_GROUP_SIZE_BYTES ${MOST_GROUP_BYTES}`,
    ...(pairs.length > 0 ? [`KV_METADATA {${pairs.join()}}`] : []),
  ];
  const database = new Database();
  const connection = await database.connect(columns.some(({ sqlType }) => sqlType.endsWith('ZONE')));
  let failure: unknown;
  try {
    // A limit in bytes needs this. The rows stay in order all the same, since there is one thread.
    await database.api.query(connection, 'SET preserve_insertion_order = false');
    registerBatches(database.api, connection, output, (error) => (failure = error));
    await database.api.query(
      connection,
      `COPY (SELECT ${casts.join()} FROM batches()) TO ${literal(path)} (${settings.join()})`,
    );
  } catch (error) {
    throw failure ?? error;
  } finally {
    database.api.disconnect_sync(connection);
    await database.close();
  }
}
