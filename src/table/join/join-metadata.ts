// Joins labels from a second file: by the values that two columns share, and otherwise by position.
import { DataError, UsageError } from '../../contract/errors';
import { counted, listed, option, quoted } from '../../contract/wording';
import { batchRowsOf, cellsOf, rowsInText, sampleCells, scalar } from '../columns/cells';
import { ColumnFinder, isScalar, type Column } from '../columns/column';
import { labelColumn } from '../columns/first-cells';
import { roleOf } from '../columns/roles';
import type { SourceFile } from '../files/source-file';
import { profileOf } from '../profile';
import { withTextColumns } from '../review';
import { noted, remarked, warned, whereIs, withChanges, type Scan } from '../scan';
import type { Cells } from '../store/text-pack';
import { exactly, loosely, matchIds, type KeyMatch } from './ids';
import { betterSpelled, findKeys, namesColumns, type KeySearch } from './keys';

/** A table of labels, or one label to a line as the Embedding Projector has it. */
export type Metadata = { file: SourceFile } & (
  | {
      table: Scan;
      lines?: undefined;
      /** Reads it again, for a text file whose first row has proved to be labels and no header. */
      withFirstRow?(): Promise<Scan>;
    }
  | { table?: undefined; lines: string[] }
);

const BY_POSITION = 'position';
/** Each batch of shuffled ids takes a pass over the labels, so batches are large. */
const GATHERED_CELLS = 2 ** 18;

const firstCell = (column: Column): string => quoted(cellsOf(scalar(column), 0, 1)[0] ?? '');

async function joinById(scan: Scan, labels: Scan, { own, theirs, rows, spelling }: KeyMatch): Promise<Scan> {
  const columns = labels.columns.filter((column) => column !== theirs);
  let unmatched = 0;
  let example: string | undefined;
  const cellsAt = (start: number, count: number): Cells[] => {
    const matches = new Int32Array(count);
    for (let done = 0, size = batchRowsOf([own]); done < count; done += size) {
      cellsOf(scalar(own), start + done, Math.min(size, count - done)).forEach((cell, i) => {
        const row = cell === null ? undefined : rows.get(spelling(cell));
        if (row === undefined && unmatched++ === 0) example = cell ?? '';
        matches[done + i] = row ?? -1;
      });
    }
    return theirs.texts!.store.gather(
      columns.map(({ texts }) => texts!.index),
      matches,
    );
  };
  const size = Math.min(Math.ceil(GATHERED_CELLS / (columns.length + 1)), rowsInText(columns));
  const known = { role: 'id', reason: 'joins the metadata' } as const;
  const keyed = own.kind === 'number' && !roleOf(own) ? withChanges(scan, new Map([[own, { known }]])) : scan;
  const how = spelling === loosely ? ', although they are spelled differently' : '';
  const joined = noted(
    await withTextColumns(keyed, columns, cellsAt, size),
    `Joined ${labels.path} by id: its ${quoted(theirs.name)} with ${quoted(own.name)}${how}.`,
  );
  if (unmatched === 0) return joined;
  return warned(
    joined,
    `${labels.path} has no labels for ${counted(unmatched, 'row')} of ${scan.path}, such as ${quoted(example!)}.`,
  );
}

function countMismatch(scan: Scan, path: string, count: number, unit: string): DataError {
  const numeric = scan.columns.filter((column) => column.kind === 'number' && !roleOf(column)).length;
  const advice = [numeric, numeric + 1].includes(count)
    ? `If the samples are the columns, set ${option('transpose', true)}.`
    : 'Give both an id column, or the same number of rows.';
  return new DataError(
    `The metadata ${path} has ${counted(count, unit)}, but ${scan.path} has ${counted(scan.seenRows, 'row')}, and they share no ids. ${advice}`,
  );
}

async function joinByPosition(scan: Scan, labels: Scan): Promise<Scan> {
  if (labels.rows !== scan.seenRows) throw countMismatch(scan, labels.path, labels.rows, 'row');
  const cellsAt = (column: Column, start: number, count: number): Cells =>
    scan.keepRows
      ? Array.from(scan.keepRows.subarray(start, start + count), (row) => cellsOf(scalar(column), row, 1)[0])
      : cellsOf(scalar(column), start, count);
  const joined = await withTextColumns(scan, labels.columns, (start, count) =>
    labels.columns.map((column) => cellsAt(column, start, count)),
  );
  return noted(joined, `Joined ${labels.path} by position.`);
}

/** The keys that the option `join` names, as NAME or OURS=THEIRS. */
async function namedKeys(scan: Scan, labels: Scan, join: string): Promise<KeySearch> {
  const [ownFinder, theirFinder] = [scan, labels].map(
    ({ columns }) => new ColumnFinder(columns.filter(isScalar)),
  );
  // A name may itself hold "=".
  const splits = [...join.matchAll(/=/g)].map(({ index }) => [join.slice(0, index), join.slice(index + 1)]);
  const [own, theirs] =
    [[join, join], ...splits]
      .map(([ours, other]) => [ownFinder.column(ours), theirFinder.column(other)])
      .find((pair) => pair.every(Boolean)) ?? [];
  if (!own || !theirs) {
    const [ours, other] = [scan, labels].map(({ columns }) => listed(columns.map(({ name }) => name)));
    throw new UsageError(
      `${option('join')} is ${quoted(join)}, but must be ${BY_POSITION}, a name that both files have, or OURS=THEIRS. ` +
        `${scan.path} has ${ours}, and ${labels.path} has ${other}.`,
    );
  }
  const exact = await matchIds(scan, labels, { own, theirs, spelling: exactly });
  const match = await betterSpelled(scan, labels, exact);
  if (match.matched > 0) return match.repeat === undefined ? { best: match } : { ambiguous: match };
  throw new DataError(matchNone(scan, labels, own, theirs));
}

function matchNone(scan: Scan, labels: Scan, own: Column, theirs: Column): string {
  return `The ids in ${labels.path}, such as ${firstCell(theirs)}, match none in ${scan.path}, such as ${firstCell(own)}.`;
}

/** Refuses a join by position, or warns of it, where both files seem to have ids. */
function doubtPosition(scan: Scan, labels: Scan, plausible: NonNullable<KeySearch['plausible']>): Scan {
  const [own, theirs] = [plausible.own.column, plausible.theirs.column];
  if (plausible.matched > 0) {
    const message = `${labels.path} was joined by position, although its ${quoted(theirs.name)} shares values with ${quoted(own.name)}.`;
    return warned(scan, message, { title: 'Join by these', options: { join: `${own.name}=${theirs.name}` } });
  }
  const message = matchNone(scan, labels, own, theirs);
  const areIds = roleOf(own) === 'id' && roleOf(theirs) === 'id';
  if (areIds && labels.rows !== scan.seenRows) throw new DataError(message);
  if (areIds && own.kind === theirs.kind)
    throw new DataError(`${message} If the rows are in the same order, set ${option('join', BY_POSITION)}.`);
  return warned(scan, `${message} The labels were joined by position.`);
}

/** In a file of text alone, the first row looks like a header. The table's ids, or its length, can show otherwise. */
async function isHeaderARow(
  scan: Scan,
  labels: Scan,
  { best, ambiguous, plausible }: KeySearch,
): Promise<boolean> {
  if (!best) {
    const isOwnValue = (column: Column): boolean => sampleCells(column, labels.rows).includes(column.name);
    return labels.rows === scan.seenRows - 1 && !ambiguous && !plausible && labels.columns.some(isOwnValue);
  }
  const id = best.spelling(best.theirs.name);
  if (best.matched === scan.rows || best.rows.has(id)) return false;
  return (await matchIds(scan, labels, best, { rows: new Map([[id, 0]]) })).matched > 0;
}

async function joinTable(scan: Scan, labels: Scan, withFirstRow?: () => Promise<Scan>): Promise<Scan> {
  const { join } = scan.options;
  const search =
    join === BY_POSITION ? {} : await (join ? namedKeys(scan, labels, join) : findKeys(scan, labels));
  const { best, ambiguous, plausible } = search;
  if (withFirstRow && (await isHeaderARow(scan, labels, search)))
    return joinTable(scan, await withFirstRow());
  scan = remarked(scan, { warnings: labels.remarks?.warnings });
  if (ambiguous && ambiguous.matched > (best?.matched ?? 0)) {
    const id = quoted(cellsOf(scalar(ambiguous.theirs), ambiguous.repeat!, 1)[0]!);
    throw new DataError(
      `${whereIs(labels, ambiguous.repeat!)}: the id ${id} occurs twice, so its labels are ambiguous.`,
    );
  }
  if (best) return joinById(scan, labels, best);
  if (scan.options.transpose === false && !join) {
    const message = `${labels.path} labels the columns of ${scan.path}, but the rows are embedded, so it was not joined.`;
    if (namesColumns(labels, profileOf(scan))) return warned(scan, message);
  }
  return joinByPosition(plausible ? doubtPosition(scan, labels, plausible) : scan, labels);
}

async function joinLines(scan: Scan, path: string, lines: string[]): Promise<Scan> {
  while (lines.length > scan.seenRows && lines.at(-1) === '') lines.pop();
  const { metadataHeader } = scan.options;
  const hasName = metadataHeader ? metadataHeader === 'yes' : lines.length === scan.seenRows + 1;
  const name = hasName ? lines.shift() : undefined;
  if (lines.length !== scan.seenRows)
    throw countMismatch(scan, path, lines.findLastIndex(Boolean) + 1, 'line');
  const column = labelColumn(name || 'label', lines, scan.origin.notation);
  const joined = await withTextColumns(scan, [column], (start, count) => [
    Array.from({ length: count }, (_, i) => lines[scan.keepRows?.[start + i] ?? start + i] || null),
  ]);
  return noted(
    joined,
    `Joined ${path} by position${name ? `, with its first line ${quoted(name)} as the name` : ''}.`,
  );
}

export async function joinMetadata(scan: Scan, metadata: Metadata): Promise<Scan> {
  scan = { ...scan, files: [...scan.files, metadata.file] };
  if (metadata.table) return joinTable(scan, metadata.table, metadata.withFirstRow);
  return joinLines(scan, metadata.file.path, metadata.lines);
}
