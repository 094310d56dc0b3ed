import { stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { UsageError } from '../../contract/errors';
import type { Options } from '../../contract/options';
import { realPath } from '../../system/atomic-write';
import { checkOutputPath, foldersThatWouldRead, listShards, writeEmbedding } from '../../table';
import type { Table, WriteRequest } from '../../table/types';
import { withTimeLeft } from '../time-left';
import { secondsSince, type Control } from './control';
import type { FollowUps } from './follow-ups';
import { groupColumns } from './groups';
import { layoutColumns } from './layout';
import type { SavedEmbedding } from './open';
import { saveReport } from './report-file';
import { runReport, type Written } from './reports';
import type { Run } from './run';

export interface Outputs {
  /** The embedding. Without it, CSV goes to standard output. */
  out?: string;
  report?: string;
  model?: string;
  /** A comparison's table. */
  table?: string;
  /** A web page. */
  html?: string;
}

/** Equal for two paths to one file, whether or not it exists yet. */
function identityOf(path: string): string {
  const real = realPath(join(realPath(dirname(path)), basename(path)));
  return process.platform === 'linux' ? real : real.toLowerCase();
}

/** Refuses an output that cannot be written, or that would replace a source or another output. */
export async function checkOutputs(outputs: Outputs, sources: string[]): Promise<void> {
  const taken = new Map<string, string>();
  const sourceIdentities = sources.map(identityOf);
  for (const [name, path, kind] of [
    ['embedding', outputs.out, 'table'],
    ['report', outputs.report, 'json'],
    ['model', outputs.model, 'json'],
    ['table', outputs.table, 'any'],
    ['web page', outputs.html, 'html'],
  ] as const) {
    if (path === undefined) continue;
    await checkOutputPath(path, sources, kind);
    const identity = identityOf(path);
    if (foldersThatWouldRead(identity).some((folder) => sourceIdentities.includes(folder))) {
      throw new UsageError(
        `The output ${path} would be read as one of its folder's shards next time. Save it elsewhere.`,
      );
    }
    const other = taken.get(identity);
    if (other) throw new UsageError(`The ${other} and the ${name} would both be saved as ${path}.`);
    taken.set(identity, name);
  }
}

async function writeRows(
  table: Table,
  request: Omit<WriteRequest, 'onProgress'> & Control,
): Promise<Written> {
  const start = performance.now();
  const total = request.rows?.length ?? table.rows;
  const report = withTimeLeft(request.onProgress);
  const onProgress = (fraction: number): void =>
    report({ phase: 'writing', label: 'Saving', fraction, rows: Math.round(fraction * total) });
  onProgress(0);
  const written = await writeEmbedding(table, { ...request, onProgress });
  return { ...written, formulas: request.formulas, seconds: secondsSince(start) };
}

type SaveRequest = Pick<Outputs, 'out' | 'report'> &
  Partial<Pick<WriteRequest, 'rows' | 'formulas' | 'extra'>> &
  Control;

/** Saves the embedding, or only `rows` of it, and then its report. Quality is measured only for a report. */
export async function saveRun(run: Run, request: SaveRequest & FollowUps): Promise<Written> {
  const { out, report, layout, groups, checks = [], extra = [], rows, signal, onProgress } = request;
  // Before anything is written, so that a failure here leaves no new embedding beside an old report.
  if (report !== undefined) await run.measure(onProgress);
  signal?.throwIfAborted();
  const written = await writeRows(run.table, {
    path: out,
    featureSet: run.featureSet,
    axes: run.embedding.axes,
    extra: [
      ...layoutColumns(layout?.axes),
      ...groupColumns(groups?.codes),
      ...checks.flatMap(({ columns }) => columns),
      ...extra,
    ],
    rows: rows ?? run.subset,
    formulas: request.formulas ?? run.options.formulas,
    signal,
    onProgress,
  });
  if (report !== undefined) await saveReport(report, await runReport(run, written, request));
  return written;
}

/** Saves an embedding that was opened, or only `rows` of it, with the report that it came with. */
export async function saveOpened(
  table: Table,
  { featureSet, axes, layout, groups, report }: SavedEmbedding,
  { out, report: reportPath, extra = [], ...request }: SaveRequest & Pick<WriteRequest, 'formulas'>,
): Promise<Written> {
  const found = groupColumns(groups?.codes).map((column) => ({ ...column, replaces: true }));
  const written = await writeRows(table, {
    ...request,
    path: out,
    featureSet,
    axes,
    extra: [...layoutColumns(layout?.axes), ...found, ...extra],
    keepRowColumn: featureSet.summary.columns.some(({ name, kind }) => name === 'row' && kind === 'number'),
  });
  if (reportPath === undefined) return written;
  if (report) {
    const options = { ...report.options, formulas: request.formulas };
    await saveReport(reportPath, { ...report, options, savedRows: written.rows });
  } else
    written.warnings.push({ message: 'No report was saved, because this embedding was opened without one.' });
  return written;
}

/** The files that a job will read, as far as can be told before it starts. */
export async function sourcesOf(path: string, { metadata, tree }: Options): Promise<string[]> {
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
  return [
    path,
    ...(isFolder ? await listShards(path) : []),
    ...[metadata, tree].filter((other) => other !== undefined),
  ];
}
