// The saved embedding: `row`, the carried columns as they came, the axes, then any extra columns.
import type { Warning } from '../../contract/summary';
import { quoted } from '../../contract/wording';
import { batches, batchRowsOf, cellsOf, scalar } from '../columns/cells';
import { freeName, type Column } from '../columns/column';
import { plainNumber } from '../columns/notation';
import { roleOf } from '../columns/roles';
import { BATCH_ROWS, EMBEDDING_VERSION, EMBEDDING_VERSION_KEY } from '../formats/format';
import type { OutputBatch, OutputColumn } from '../formats/format';
import { writerFor } from '../formats/registry';
import type { Cells } from '../store/text-pack';
import type { ExtraColumn, Table, WriteRequest } from '../types';
import { checkOutputPath } from './output-path';
import { save } from './save';

const INTEGER = /^(?:0|-?[1-9]\d{0,17})$/;

/** A text file's column is saved in Parquet as numbers only if that loses nothing. */
async function inferType(column: Column, rows: number): Promise<string> {
  if (column.kind !== 'number') return 'VARCHAR';
  const isDouble = (cell: string): boolean =>
    plainNumber(cell, 'point') !== undefined && !/^-?0\d|^-?\d{16,}$/.test(cell);
  let [areIntegers, areDoubles] = [true, roleOf(column) !== 'id'];
  for await (const [start, count] of batches(rows, batchRowsOf([column]))) {
    for (const cell of cellsOf(scalar(column), start, count)) {
      if (cell === null) continue;
      const isInteger = INTEGER.test(cell);
      areIntegers &&= isInteger;
      areDoubles &&= (isInteger && cell.length < 16) || isDouble(cell);
    }
    if (!areIntegers && !areDoubles) return 'VARCHAR';
  }
  return areIntegers ? 'BIGINT' : 'DOUBLE';
}

const OWN_NAME = /^(?:row|mds\d+)$/i;

function renamed(name: string, saved: string): Warning {
  return { message: `The column ${quoted(name)} was saved as ${quoted(saved)}, since its name is taken.` };
}

/** An extra column keeps its name, unless the embedding or an earlier extra column has it. */
function extraNames(extra: ExtraColumn[], warnings: Warning[]): string[] {
  const given = new Set<string>();
  return extra.map(({ name }) => {
    const saved = freeName(name, (other) => OWN_NAME.test(other) || given.has(other.toLowerCase()));
    given.add(saved.toLowerCase());
    if (saved !== name) warnings.push(renamed(name, saved));
    return saved;
  });
}

function extraColumn(column: ExtraColumn, name: string): OutputColumn {
  if ('codes' in column) return { name, holds: 'text', sqlType: 'VARCHAR' };
  return { name, holds: 'numbers', sqlType: column.isWhole ? 'BIGINT' : 'DOUBLE' };
}

/** The embedding's own names are reserved in any case, since many readers of Parquet ignore case. */
function carriedNames(carried: Column[], added: string[], isTyped: boolean, warnings: Warning[]): string[] {
  const keyOf = (name: string): string => (isTyped ? name.toLowerCase() : name);
  const isReserved = (name: string): boolean => OWN_NAME.test(name) || added.includes(name.toLowerCase());
  const present = new Set(carried.map(({ name }) => keyOf(name)));
  const given = new Set<string>();
  return carried.map(({ name }) => {
    const mustChange = isReserved(name) || given.has(keyOf(name));
    const saved = mustChange
      ? freeName(
          isReserved(name) ? `input_${name}` : name,
          (other) => present.has(keyOf(other)) || isReserved(other),
        )
      : name;
    given.add(keyOf(saved));
    present.add(keyOf(saved));
    if (mustChange) warnings.push(renamed(name, saved));
    return saved;
  });
}

function* embeddingBatches(
  table: Table,
  request: WriteRequest,
  carried: Column[],
  ownRows?: Float64Array,
): Generator<OutputBatch> {
  const { axes, extra = [], rows: chosen, flag, rowOffset = 0, signal, onProgress } = request;
  const size = Math.min(batchRowsOf(carried), BATCH_ROWS);
  for (let start = 0, next = 0; start < table.rows; start += size) {
    signal?.throwIfAborted();
    onProgress?.(start / table.rows);
    const count = Math.min(size, table.rows - start);
    const first = next;
    while (chosen && chosen[next] < start + count) next++;
    const rows = chosen?.subarray(first, next);
    if (rows?.length === 0) continue;
    const rowAt = (i: number): number => (rows ? rows[i] : start + i);
    const numbers = new Float64Array(rows?.length ?? count);
    for (let i = 0; i < numbers.length; i++)
      numbers[i] = ownRows ? ownRows[rowAt(i)] : rowAt(i) + 1 + rowOffset;
    const pick = (cells: Cells): Cells => (rows ? Array.from(rows, (row) => cells[row - start]) : cells);
    const pickNumbers = (values: Float64Array): Float64Array =>
      rows ? Float64Array.from(rows, (row) => values[row]) : values.subarray(start, start + count);
    yield [
      numbers,
      ...carried.map((column) => pick(cellsOf(scalar(column), start, count))),
      ...axes.map(pickNumbers),
      ...extra.map((column) =>
        'codes' in column
          ? Array.from(numbers, (_, i) => column.labels[column.codes[rowAt(i)]] ?? null)
          : pickNumbers(column.values),
      ),
      ...(flag ? [Array.from(numbers, (_, i) => String(flag.values[rowAt(i)] === 1))] : []),
    ];
  }
  onProgress?.(1);
}

export async function writeEmbedding(
  table: Table,
  request: WriteRequest,
): Promise<{ rows: number; warnings: Warning[] }> {
  const { path, featureSet, axes, extra = [], flag, keepRowColumn, inferTypes = true, formulas } = request;
  if (path !== undefined) await checkOutputPath(path, table.sources, 'table');
  const isTyped = path !== undefined && writerFor(path).writer.isTyped;
  const warnings: Warning[] = [];
  const replaced = extra.filter(({ replaces }) => replaces).map(({ name }) => name);
  if (keepRowColumn) replaced.push('row');
  const carried = table.carried(featureSet).filter(({ name }) => !replaced.includes(name));
  const addedNames = extraNames(extra, warnings);
  const added = [...addedNames, ...(flag ? [flag.name] : [])].map((name) => name.toLowerCase());
  const names = carriedNames(carried, added, isTyped, warnings);
  const columns: OutputColumn[] = [{ name: 'row', holds: 'numbers', sqlType: 'BIGINT' }];
  for (const [i, column] of carried.entries()) {
    const sqlType =
      column.sqlType ?? (isTyped && inferTypes ? await inferType(column, table.rows) : 'VARCHAR');
    columns.push({ name: names[i], holds: 'text', sqlType });
  }
  columns.push(
    ...axes.map((_, i): OutputColumn => ({ name: `mds${i + 1}`, holds: 'numbers', sqlType: 'DOUBLE' })),
    ...extra.map((column, i) => extraColumn(column, addedNames[i])),
  );
  if (flag) columns.push({ name: flag.name, holds: 'text', sqlType: 'BOOLEAN' });
  const ownRows = keepRowColumn ? await table.numbers('row') : undefined;
  const properties = { [EMBEDDING_VERSION_KEY]: EMBEDDING_VERSION };
  const output = { columns, batches: embeddingBatches(table, request, carried, ownRows), properties };
  warnings.push(...(await save(path, output, formulas === 'neutralize')));
  return { rows: request.rows?.length ?? table.rows, warnings };
}
