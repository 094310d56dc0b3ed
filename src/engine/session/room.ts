// Under Electron, all of a process's buffers together may take 8 GiB, and one too many ends it without a word.
// Rows can go to disk, but coordinates cannot, so maps that would not fit are refused while the others are safe.
import { UsageError } from '../../contract/errors';
import { counted, option } from '../../contract/wording';
import { mapBytesPerRow } from '../../mds/methods/parameters';
import { heldBytes } from '../../table/store/blocks';
import type { FeatureSet } from '../../table/types';
import { followUpRowBytes } from '../jobs/follow-up-checks';
import type { Run } from '../jobs/run';
import type { ActiveJob } from './active-job';

const GIGABYTE = 2 ** 30;
/** The rest is for texts, answers and the work in progress. */
const ELECTRON_ROOM = 7 * GIGABYTE;

/**
 * `maps` counts those that are held and those to come. Even a selection's map has a place for every row.
 * `followUpBytes` are those of a layout, or of the graph behind groups and checks.
 */
export function checkRoom(
  { features: { stored } }: FeatureSet,
  maps: number,
  dims?: number,
  followUpBytes: number = 0,
  room: number = process.versions.electron ? ELECTRON_ROOM : Infinity,
): void {
  const needed = heldBytes(stored) + maps * stored.rows * mapBytesPerRow(dims) + followUpBytes;
  if (needed <= room) return;
  throw new UsageError(
    `Holding ${counted(maps, 'map')} of ${counted(stored.rows, 'row')}${followUpBytes > 0 ? ' and their neighbors' : ''} takes ${(needed / GIGABYTE).toFixed(1)} GB, ` +
      `but desktop VS Code leaves ${room / GIGABYTE} GB. Ask for fewer axes or maps, lower ${option('memory')}, or use the command line.`,
  );
}

export function checkFollowUpRoom(active: ActiveJob, { featureSet, options, planned, embedding }: Run): void {
  const rowBytes = followUpRowBytes({ ...options, findGroups: true, neighborAxes: planned.neighborAxes });
  checkRoom(featureSet, active.results.length, options.dims, rowBytes * embedding.space.size);
}
