// Dates and times, which tables hold as text.
import type { ColumnValues } from '../../contract/protocol';
import { asNumbers } from '../../table/column-values';
import { batches } from '../../table/columns/cells';
import type { Table } from '../../table/types';
import { rowsFrom } from './shown-table';

/** Milliseconds since 1970 in UTC, or since midnight. NaN for other text. */
export type TimeReader = (text: string) => number;

const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d(?:\.\d+)?))? ?(?<half>[AP]M)?`;
const ZONE = String.raw`(?:Z|UTC|(?<sign>[+-])(?<hours>\d\d):?(?<minutes>\d\d)?)?`;
const DATES = [
  String.raw`(?<year>[12]\d{3})[-/](?<month>\d\d)`,
  String.raw`(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)`,
  String.raw`(?<day>\d\d?)[-/.](?<month>\d\d?)[-/.](?<year>\d{4})`,
  String.raw`(?<month>\d\d?)[-/](?<day>\d\d?)[-/](?<year>\d{4})`,
];

function readerOf(source: string): TimeReader {
  const pattern = new RegExp(`^${source}$`, 'i');
  return (text) => {
    const parts = pattern.exec(text.trim())?.groups;
    if (!parts) return NaN;
    const part = (name: string, absent: number = 0): number => Number(parts[name] ?? absent);
    const month = part('month', 1) - 1;
    // Date.UTC would take a year below 100 to be in the 1900s.
    const day = new Date(0);
    day.setUTCFullYear(part('year', 1970), month, part('day', 1));
    if (day.getUTCMonth() !== month || part('hour') > 23) return NaN;
    const hour = parts.half ? (part('hour') % 12) + (/p/i.test(parts.half) ? 12 : 0) : part('hour');
    const ahead = (parts.sign === '-' ? -1 : 1) * (60 * part('hours') + part('minutes'));
    return day.getTime() + 60_000 * (60 * hour + part('minute') - ahead) + 1000 * part('second');
  };
}

const readClock = readerOf(CLOCK);
const READERS = [readClock, ...DATES.map((date) => readerOf(`${date}(?:[T ]${CLOCK}${ZONE})?`))];

/** The one way to read nearly all these cells. Dates that fit both day first and month first have none. */
export function timeReader(cells: string[]): TimeReader | undefined {
  const misses = READERS.map((read) => cells.filter((cell) => Number.isNaN(read(cell))).length);
  const fewest = Math.min(...misses);
  const isClear = misses.indexOf(fewest) === misses.lastIndexOf(fewest);
  return isClear && fewest <= 0.02 * cells.length ? READERS[misses.indexOf(fewest)] : undefined;
}

export function timesAt(table: Table, name: string, read: TimeReader, rows: Uint32Array): Float64Array {
  // Dates repeat, and looking one up is much quicker than reading it.
  const known = new Map<string | null, number>([[null, NaN]]);
  const timeOf = (cell: string | null): number => known.get(cell) ?? known.set(cell, read(cell!)).get(cell)!;
  return new Float64Array(table.textsAt(name, rows).map(timeOf));
}

export async function allTimes(table: Table, name: string, read: TimeReader): Promise<Float64Array> {
  const times = new Float64Array(table.rows);
  for await (const [start, count] of batches(table.rows, 8192)) {
    times.set(timesAt(table, name, read, rowsFrom(start, count)), start);
  }
  return times;
}

export async function timeColumn(table: Table, name: string, read: TimeReader): Promise<ColumnValues> {
  const times = await allTimes(table, name, read);
  const first = times.reduce((least, time) => (time < least ? time : least), Infinity);
  const last = times.reduce((most, time) => (time > most ? time : most), first);
  // Single precision would round a time since 1970 to two minutes.
  return {
    ...asNumbers(times.map((time) => time - first)),
    time: { first, last, isClock: read === readClock },
  };
}
