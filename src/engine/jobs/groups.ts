import { GROUP_COLUMN } from '../../contract/follow-ups';
import { findGroupsIn, type FoundGroups } from '../../mds/groups/finding/find-groups';
import type { ExtraColumn } from '../../table/types';
import { secondsSince } from './control';
import { searchOf, type FollowUpRequest } from './neighbor-search';
import type { Run } from './run';

export interface GroupsRun extends FoundGroups {
  seconds: number;
}

/** The first call for a run finds the neighbors, unless a layout has. Another detail takes only the last step. */
export async function findGroups(run: Run, detail: number, request: FollowUpRequest): Promise<GroupsRun> {
  const start = performance.now();
  const { executor, space, ...search } = searchOf(run, request);
  const found = await findGroupsIn(executor, space, { ...search, detail, pause: executor.pause });
  request.signal?.throwIfAborted();
  return { ...found, seconds: secondsSince(start) };
}

/** As they are saved: from 1, with NaN for a row that is not placed. */
export function groupNumbers(codes: Int32Array): Float64Array {
  return new Float64Array(codes).map((code) => (code < 0 ? NaN : code + 1));
}

export function groupColumns(codes?: Int32Array): ExtraColumn[] {
  return codes ? [{ name: GROUP_COLUMN, values: groupNumbers(codes), isWhole: true }] : [];
}
