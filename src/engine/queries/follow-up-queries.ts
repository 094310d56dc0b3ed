// Starting and stopping the work that follows a map: layouts, groups, checks, tests and embedded selections.
import { UsageError } from '../../contract/errors';
import { checkGroupRows, checkLayoutRows } from '../../contract/follow-ups';
import type { CheckState, GroupsState, TestState } from '../../contract/protocol';
import { describeGroups } from '../explain/group-names';
import { runCheck } from '../jobs/checks';
import { findGroups } from '../jobs/groups';
import { wantedLayout } from '../jobs/layout';
import type { FollowUpRequest } from '../jobs/neighbor-search';
import { testRun } from '../jobs/permanova';
import type { ActiveJob } from '../session/active-job';
import { embedSelection } from '../session/perform';
import { LayoutResult, nextId, type Result } from '../session/result';
import { checkFollowUpRoom } from '../session/room';
import { selectedRows, type Handlers } from './handlers';

function layoutOf(active: ActiveJob, id: number): LayoutResult {
  const layout = active.result(id).layout(id);
  if (!layout) throw new UsageError(`The result ${id} is not a layout.`);
  return layout;
}

/** Work on a result that can be stopped by itself. If it fails, its state says so. */
function startTask<State extends CheckState | GroupsState | TestState>(
  active: ActiveJob,
  result: Result,
  state: State,
  work: (request: Required<FollowUpRequest>) => Promise<void>,
): { state: State; stop: AbortController } {
  const { compute } = active.tools!;
  const stop = new AbortController();
  const signal = AbortSignal.any([result.signal, stop.signal]);
  active.changed(true);
  void active.track(async (onProgress) => {
    await work({ compute, signal, onProgress }).catch((error) =>
      Object.assign(state, { status: 'failed', failure: active.explain(error) }),
    );
    active.changed(true);
  });
  return { state, stop };
}

export const FOLLOW_UP_QUERIES = {
  layOut(active, { result: id, kind, from, dims, frame }) {
    const result = active.result(id);
    const run = result.runFor('A layout');
    const rows = run.embedding.summary.placedRows;
    checkLayoutRows(kind, rows);
    if (kind !== 'given') checkFollowUpRoom(active, run);
    const options = { layout: kind, layoutFrom: from, layoutDims: dims, layoutFrame: frame };
    const settings = wantedLayout(run, options)!;
    const layout = new LayoutResult(nextId(), settings, rows);
    result.addLayout(layout);
    active.changed(true);
    void active.track(async (onProgress) => {
      await layout
        .compute(run, settings, { compute: active.tools!.compute, onProgress }, active.changed)
        .catch((error: unknown) => layout.fail(active.explain(error)));
      // Its distances or edges are shared arrays, which would pile up. The last state goes out first.
      setImmediate(() => void active.tools?.compute.freeMemory());
    });
    return { result: layout.id };
  },

  stopLayout(active, { result }) {
    layoutOf(active, result).stop();
    active.changed(true);
    return null;
  },

  frame: (active, { result }) => layoutOf(active, result).frame(),

  findGroups(active, { result: id, detail }) {
    const result = active.result(id);
    const run = result.runFor('Finding groups');
    const rows = run.embedding.summary.placedRows;
    checkGroupRows(rows);
    checkFollowUpRoom(active, run);
    const state: GroupsState = { detail, status: 'running' };
    result.search?.stop.abort();
    result.search = startTask(active, result, state, async (request) => {
      const found = await findGroups(run, detail, request);
      request.onProgress({ phase: 'computing', label: 'Naming groups', rows });
      const column = await describeGroups(active.shown(), found.codes, request.signal);
      request.signal.throwIfAborted();
      [result.groups, result.search] = [{ id: nextId(), detail, column, run: found }, undefined];
    });
    return null;
  },

  dropGroups(active, ask) {
    const result = active.result(ask.result);
    if (result.search) result.search.stop.abort();
    else result.groups = undefined;
    result.search = undefined;
    active.changed(true);
    return null;
  },

  startCheck(active, { result: id, check }) {
    const result = active.result(id);
    const run = result.runFor('A check');
    checkFollowUpRoom(active, run);
    const state: CheckState = { check, status: 'running' };
    result.checks.get(check.kind)?.stop.abort();
    const task = startTask(active, result, state, async (request) => {
      const done = await runCheck(run, check, request);
      Object.assign(task, { run: done });
      Object.assign(state, { status: 'done', summary: done.summary });
    });
    result.checks.set(check.kind, task);
    return null;
  },

  dropCheck(active, { result, kind }) {
    const { checks } = active.result(result);
    checks.get(kind)?.stop.abort();
    checks.delete(kind);
    active.changed(true);
    return null;
  },

  testGroups(active, { result: id, by, byType, strata }) {
    const result = active.result(id);
    const run = result.runFor('Testing groups');
    const state: TestState = { by, byType, strata, status: 'running' };
    result.test?.stop.abort();
    const { table, added } = active.withAdded();
    const task = startTask(active, result, state, async (request) => {
      state.outcome = await testRun({ ...run, table }, { by, byType, strata }, request);
      state.status = 'done';
    });
    result.test = { ...task, added: added.filter(({ name }) => name === by || name === strata) };
    return null;
  },

  cancelTest(active, ask) {
    const result = active.result(ask.result);
    result.test?.stop.abort();
    result.test = undefined;
    active.changed(true);
    return null;
  },

  embedSelection(active, { result, rows }) {
    const parent = active.result(result);
    const { embedding, table, options } = parent.runFor('Embedding a selection');
    const subset = selectedRows(rows, table.rows, (row) => !Number.isNaN(embedding.axes[0][row]));
    return { result: embedSelection(active, parent, options, subset).id };
  },

  discard(active, ask) {
    const result = active.result(ask.result);
    if (!result.lineage.parent) throw new UsageError('Only an embedded selection can be discarded.');
    active.drop(result);
    // Later, when this query no longer holds the result.
    setImmediate(() => void active.tools?.compute.freeMemory());
    active.changed(true);
    return null;
  },
} satisfies Partial<Handlers>;
