// Joins labels from a second file: by id where both have one, and otherwise by position.
import { DataError } from '../../errors';
import { counted, grouped, quoted } from '../../wording';
import { batches, cellsOf, sampleCells, scalar } from '../columns/cells-of';
import type { Column } from '../columns/column';
import { isScalar } from '../columns/column';
import { looseName } from '../columns/column-finder';
import type { TableData } from '../columns/table-data';
import { whereIs } from '../columns/table-data';
import { addColumns } from '../infer/add-columns';
import { COUNTS_ROWS, profileColumns } from '../infer/profile';
import { roleOf } from '../infer/roles';
import type { Cells } from '../store/text-pack';
import type { Metadata } from './read-metadata';

const BATCH = 8192;
/** The most entries that a Map takes. */
const MOST_IDS = 2 ** 24 - 1;

const keyOf = (cell: string): string => cell.trim().normalize();

/** Pairs of columns that could hold the same ids, likeliest first. A mere count of rows must share its name. */
function keyPairs(data: TableData, labels: TableData): [own: Column, theirs: Column][] {
  const keysOf = ({ columns }: TableData): Column[] =>
    columns.filter(
      (column, i) => isScalar(column) && (roleOf(column) === 'id' || (i === 0 && column.kind === 'text')),
    );
  const pairs = keysOf(data).flatMap((own) =>
    keysOf(labels).map((theirs): [Column, Column] => [own, theirs]),
  );
  const sameName = ([own, theirs]: Column[]): boolean => looseName(own.name) === looseName(theirs.name);
  const namesakes = keysOf(data).flatMap((own) =>
    labels.columns.map((theirs): [Column, Column] => [own, theirs]).filter(sameName),
  );
  const others = pairs.filter(
    (pair) => !sameName(pair) && pair.every((column) => column.idReason !== COUNTS_ROWS),
  );
  return [...namesakes, ...others].slice(0, 12);
}

async function indexIds(
  labels: TableData,
  column: Column,
): Promise<{ rows: Map<string, number>; repeat?: number }> {
  if (labels.rows > MOST_IDS) {
    throw new DataError(
      `The metadata ${labels.path} has more rows than the ${grouped(MOST_IDS)} that can be joined by id.`,
    );
  }
  const rows = new Map<string, number>();
  let repeat: number | undefined;
  for await (const [start, count] of batches(labels.rows, BATCH)) {
    cellsOf(scalar(column), start, count).forEach((cell, i) => {
      if (cell !== null && rows.has(keyOf(cell))) repeat ??= start + i;
      else if (cell !== null) rows.set(keyOf(cell), start + i);
    });
  }
  return { rows, repeat };
}

async function joinById(
  data: TableData,
  labels: TableData,
  own: Column,
  theirs: Column,
  rows: Map<string, number>,
): Promise<void> {
  const columns = labels.columns.filter((column) => column !== theirs);
  let unmatched = 0;
  let example: string | undefined;
  await addColumns(data, columns, (start, count) => {
    const matches = cellsOf(scalar(own), start, count).map((cell) => {
      const row = cell === null ? undefined : rows.get(keyOf(cell));
      if (row === undefined && unmatched++ === 0) example = cell ?? '';
      return row;
    });
    return columns.map((column) =>
      matches.map((row) => (row === undefined ? null : cellsOf(scalar(column), row, 1)[0])),
    );
  });
  data.notes.push(`Joined ${labels.path} by id: its ${quoted(theirs.name)} with ${quoted(own.name)}.`);
  if (unmatched === 0) return;
  const message = `${labels.path} has no labels for ${counted(unmatched, 'row')} of ${data.path}, such as ${quoted(example!)}.`;
  data.warnings.push({ message });
}

function countMismatch(data: TableData, path: string, count: string): DataError {
  return new DataError(
    `The metadata ${path} has ${count}, but ${data.path} has ${counted(data.seenRows, 'row')}, and they share no ids. ` +
      'Give both an id column, or the same number of rows.',
  );
}

async function joinTable(data: TableData, labels: TableData): Promise<void> {
  const pairs = keyPairs(data, labels);
  for (const [own, theirs] of pairs) {
    const { rows, repeat } = await indexIds(labels, theirs);
    if (!sampleCells(own, data.rows).some((cell) => cell !== null && rows.has(keyOf(cell)))) continue;
    if (repeat === undefined) return joinById(data, labels, own, theirs, rows);
    // Text that repeats in both files is a label, not an id.
    const repeats = !!own.variety && own.variety.distinct < own.variety.filled;
    if (repeats && roleOf(theirs) !== 'id' && labels.rows === data.seenRows) continue;
    const id = quoted(cellsOf(scalar(theirs), repeat, 1)[0]!);
    throw new DataError(
      `${whereIs(labels, repeat)}: the id ${id} occurs twice, so its labels are ambiguous.`,
    );
  }
  const [own, theirs] = pairs.find((pair) => pair.every((column) => roleOf(column) === 'id')) ?? [];
  if (own && theirs) {
    const [ownId, theirId] = [own, theirs].map((column) => quoted(cellsOf(scalar(column), 0, 1)[0] ?? ''));
    const message = `The ids in ${labels.path}, such as ${theirId}, match none in ${data.path}, such as ${ownId}.`;
    if (own.kind === theirs.kind || labels.rows !== data.seenRows) throw new DataError(message);
    data.warnings.push({ message: `${message} The labels were joined by position.` });
  }
  if (labels.rows !== data.seenRows) throw countMismatch(data, labels.path, counted(labels.rows, 'row'));
  const cellsAt = (column: Column, start: number, count: number): Cells =>
    data.keepRows
      ? Array.from(data.keepRows.subarray(start, start + count), (row) => cellsOf(scalar(column), row, 1)[0])
      : cellsOf(scalar(column), start, count);
  await addColumns(data, labels.columns, (start, count) =>
    labels.columns.map((column) => cellsAt(column, start, count)),
  );
  data.notes.push(`Joined ${labels.path} by position.`);
}

async function joinLines(data: TableData, path: string, lines: string[]): Promise<void> {
  while (lines.length > data.seenRows && lines.at(-1) === '') lines.pop();
  const name = lines.length === data.seenRows + 1 ? lines.shift() : undefined;
  if (lines.length !== data.seenRows)
    throw countMismatch(data, path, counted(lines.findLastIndex(Boolean) + 1, 'line'));
  const rows = lines.slice(0, 1000).map((line) => [line]);
  const [{ kind }] = profileColumns(path, ['label'], rows, data.origin.notation);
  const column: Column = {
    name: name || 'label',
    kind: kind === 'number' ? kind : 'text',
    width: 1,
    fromMetadata: true,
  };
  await addColumns(data, [column], (start, count) => [
    Array.from({ length: count }, (_, i) => lines[data.keepRows?.[start + i] ?? start + i] || null),
  ]);
  data.notes.push(
    `Joined ${path} by position${name ? `, with its first line ${quoted(name)} as the name` : ''}.`,
  );
}

export async function joinMetadata(data: TableData, { file, table, lines }: Metadata): Promise<void> {
  data.files.push(file);
  if (!table) return joinLines(data, file.path, lines);
  data.warnings.push(...table.origin.warnings);
  return joinTable(data, table);
}
