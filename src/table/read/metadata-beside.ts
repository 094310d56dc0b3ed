// Looks among a source's neighbors for a file of labels that would join it.
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { DataError, UsageError } from '../../contract/errors';
import { formatByEnding } from '../../contract/formats';
import { axesAmong } from '../columns/roles';
import { marginsOf } from '../decide/orientation';
import { findKeys, namesColumns } from '../join/keys';
import { profileOf } from '../profile';
import type { Scan } from '../scan';
import { Spool } from '../store/spool';
import type { Table } from '../types';
import { readMetadata } from './metadata';

const MOST_TRIED = 4;
const MOST_BYTES = 16 * 2 ** 20;
const MEGABYTES = 64;
/** A file of such a name needs no ids: the right number of rows is enough. */
const SURELY_LABELS = /meta|label/i;
const MAYBE_LABELS =
  /sample|mapping|annot|pheno|coldata|design|clinical|cluster|group|(?:^|[_.-])(?:map|mf|obs|info)[_.-]/i;

export interface MetadataOffer {
  path: string;
  /** How many of the points it labels. */
  rows: number;
}

async function labeledRows(scan: Scan, path: string, spool: Spool): Promise<number> {
  const { table, lines } = await readMetadata(path, { spool, options: { threads: 1 } });
  const mayGoByPosition = SURELY_LABELS.test(basename(path));
  if (!table) return mayGoByPosition && [0, 1].includes(lines.length - scan.seenRows) ? scan.rows : 0;
  if (table.columns.length < 2 || axesAmong(table.columns.map(({ name }) => name)).length > 0) return 0;
  const { best, ambiguous, plausible } = await findKeys(scan, table);
  if (best) return 2 * best.distinct >= Math.min(scan.rows, table.rows) ? best.matched : 0;
  const profile = profileOf(scan);
  if (!scan.distances && scan.options.transpose === undefined && namesColumns(table, profile))
    return Math.min(marginsOf(profile).samples.length, table.rows);
  return mayGoByPosition && !ambiguous && !plausible && table.rows === scan.seenRows ? scan.rows : 0;
}

/** The likeliest file of labels beside `source`. It reads at most a few small files, and never fails on one. */
export async function findMetadataBeside(table: Table, source: string): Promise<MetadataOffer | undefined> {
  if (table.scan.options.metadata !== undefined) return undefined;
  const folder = dirname(resolve(source));
  const stem = basename(source).split('.')[0].toLowerCase();
  const rank = (name: string): number =>
    4 * Number(name.toLowerCase().startsWith(stem)) +
    2 * Number(SURELY_LABELS.test(name)) +
    Number(MAYBE_LABELS.test(name));
  const read = new Set(table.sources.map((path) => resolve(path)));
  const names = (await readdir(folder).catch(() => []))
    .filter(
      (name) =>
        formatByEnding(name) && rank(name) % 4 > 0 && !name.startsWith('.') && !read.has(join(folder, name)),
    )
    .sort((a, b) => rank(b) - rank(a) || (a < b ? -1 : 1));
  for (const name of names.slice(0, MOST_TRIED)) {
    const path = join(folder, name);
    const stats = await stat(path).catch(() => undefined);
    if (!stats?.isFile() || stats.size > MOST_BYTES / (name.endsWith('.gz') ? 4 : 1)) continue;
    const spool = new Spool(MEGABYTES);
    try {
      const rows = await labeledRows(table.scan, path, spool);
      if (rows > 0) return { path, rows };
    } catch (error) {
      if (!(error instanceof DataError || error instanceof UsageError)) throw error;
    } finally {
      spool.close();
    }
  }
  return undefined;
}
