// Looks up one file's ids among another's.
import { DataError } from '../../contract/errors';
import { grouped } from '../../contract/wording';
import { batches, batchRowsOf, cellsOf, scalar } from '../columns/cells';
import type { Column } from '../columns/column';
import type { Scan } from '../scan';

/** The most entries that a Map takes. */
const MOST_IDS = 2 ** 24 - 1;

export type Spelling = (cell: string) => string;

/** pandas writes 7 as 7.0 once a column has had a gap. */
export const exactly: Spelling = (cell) =>
  cell
    .trim()
    .normalize()
    .replace(/^(-?\d+)\.0+$/, '$1');

/** Undoes what tools do to a sample's name: paths and endings of files, R's X1.a for 1-a, lost zeros, case. */
export const loosely: Spelling = (cell) =>
  exactly(cell)
    .replace(/^.*[/\\](?=[^/\\]*\.\w+$)/, '')
    .replace(
      /(?:[._]?Aligned\.sortedByCoord\.out|[._]sorted|[._]markdup)*\.(?:[bs]am|cram|cel(?:\.gz)?)$|_(?:profile|Abundance(?:-\w+)?)$/i,
      '',
    )
    .replace(/^X(?=\d)/, '')
    .replace(/^0+(?=\d+$)/, '')
    .replace(/[^\p{L}\d]+/gu, '.')
    .toLowerCase();

export interface IdIndex {
  rows: Map<string, number>;
  /** The first row whose id has come before. */
  repeat?: number;
}

export interface KeyMatch extends IdIndex {
  own: Column;
  theirs: Column;
  spelling: Spelling;
  /** Rows of the table that find labels, and how many different ones they find. */
  matched: number;
  distinct: number;
}

export async function indexIds(labels: Scan, column: Column, spelling: Spelling): Promise<IdIndex> {
  if (labels.rows > MOST_IDS) {
    throw new DataError(
      `The metadata ${labels.path} has more rows than the ${grouped(MOST_IDS)} that can be joined by id.`,
    );
  }
  const index: IdIndex = { rows: new Map() };
  for await (const [start, count] of batches(labels.rows, batchRowsOf([column]))) {
    cellsOf(scalar(column), start, count).forEach((cell, i) => {
      const id = cell === null ? undefined : spelling(cell);
      if (id !== undefined && index.rows.has(id)) index.repeat ??= start + i;
      else if (id !== undefined) index.rows.set(id, start + i);
    });
  }
  return index;
}

/** `known` spares indexing the labels again. */
export async function matchIds(
  scan: Scan,
  labels: Scan,
  pair: Pick<KeyMatch, 'own' | 'theirs' | 'spelling'>,
  known?: IdIndex,
): Promise<KeyMatch> {
  const index = known ?? (await indexIds(labels, pair.theirs, pair.spelling));
  const isFound = new Uint8Array(labels.rows);
  let matched = 0;
  for await (const [start, count] of batches(scan.rows, batchRowsOf([pair.own]))) {
    for (const cell of cellsOf(scalar(pair.own), start, count)) {
      const row = cell === null ? undefined : index.rows.get(pair.spelling(cell));
      if (row === undefined) continue;
      isFound[row] = 1;
      matched++;
    }
  }
  return { ...pair, ...index, matched, distinct: isFound.reduce((sum, found) => sum + found, 0) };
}
