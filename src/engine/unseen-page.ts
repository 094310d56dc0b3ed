// The command line's page. Its maps become a job like a panel's, which nobody has looked at yet.
import { UsageError } from '../contract/errors';
import { GROUP_COLUMN } from '../contract/follow-ups';
import type { PagePart } from '../contract/page';
import type { Job } from '../contract/protocol';
import type { Answer, Query } from '../contract/queries';
import { listed, quoted } from '../contract/wording';
import { describeGroups } from './explain/group-names';
import type { Control } from './jobs/control';
import type { FollowUps } from './jobs/follow-ups';
import { layoutReport } from './jobs/layout';
import type { Run } from './jobs/run';
import { answerQuery } from './queries/answer';
import { ActiveJob } from './session/active-job';
import { AddedColumns, stampTable } from './session/added-columns';
import { nextId, Result } from './session/result';
import { PageSource } from './page/parts';
import type { AnswerQuery } from './page/view';
import { planPage, writePage } from './page/write-page';

export { showComparison } from './session/perform';

export function unseenJob(job: Job, closing: AbortSignal): ActiveJob {
  return new ActiveJob(job, { changed() {}, log() {}, closing }, new AddedColumns());
}

export async function showRun(
  active: ActiveJob,
  run: Run,
  { layout, groups, checks = [] }: FollowUps,
): Promise<void> {
  const result = new Result(run.options.method);
  result.finish(run);
  result.quality = (await run.measure()).quality;
  active.shownTable = { table: run.table, featureSet: run.featureSet };
  active.results = [result];
  if (layout) result.openLayout({ ...layout, report: await layoutReport(run, layout) });
  for (const done of checks) {
    const state = { check: done.check, status: 'done' as const, summary: done.summary };
    result.checks.set(done.check.kind, { state, stop: new AbortController(), run: done });
  }
  if (!groups) return;
  const column = await describeGroups(active.shownTable, groups.codes, active.outlet.closing);
  result.groups = { id: nextId(), detail: groups.summary.detail, column, run: groups };
}

/** `columns` take the place of those that would be picked. It also gives the parts that went in, and those that did not. */
export async function saveUnseenPage(
  active: ActiveJob,
  { path, columns, ...control }: Control & { path: string; columns?: string[] },
): Promise<Answer<'savePage'> & { parts: PagePart[]; leftOut: PagePart[] }> {
  active.status = 'done';
  stampTable(active.shown().table, active.job.options.metadata);
  const answer: AnswerQuery = (query) => answerQuery(active, query);
  const { id, layouts } = active.results.find(({ status }) => status === 'done')!.state();
  const color = active.groups
    ? GROUP_COLUMN
    : ((await answer({ name: 'firstColor', ask: { result: id } })) as string | null);
  const onShow: Query[] = [
    ...layouts.map(({ id: result }): Query => ({
      name: 'points',
      ask: { result, axes: [], from: 0, limit: 0 },
    })),
    ...(color === null ? [] : [{ name: 'column' as const, ask: { name: color } }]),
  ];
  const source = new PageSource(active, onShow, [process.cwd()]);
  const plan = await planPage(source, answer, columns);
  const offered = plan.parts.flatMap(({ kind, name }) => (kind === 'column' ? name : []));
  const absent = columns?.find((name) => !offered.includes(name));
  if (absent !== undefined) {
    throw new UsageError(
      `${active.job.path} has no column ${quoted(absent)} for the page. It has ${listed(offered, 20) || 'none'}.`,
    );
  }
  const parts = plan.parts.filter(({ isPicked }) => isPicked);
  const view = active.groups ? { color: { kind: 'column', name: GROUP_COLUMN } } : {};
  const written = await writePage(source, { ...control, path, session: 'page', view, plan, parts, answer });
  return { ...written, parts, leftOut: plan.parts.filter(({ isPicked }) => !isPicked) };
}
