// What a command or the panel asks of a session, with the dialogs that it takes.
import { stat, writeFile } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import { commands, env, ProgressLocation, Range, Uri, ViewColumn, window, workspace } from 'vscode';
import { FILE_FORMATS, TREE_ENDINGS } from '../contract/formats';
import { METRIC_OPTION, type MetricName } from '../contract/options';
import type { SessionState } from '../contract/protocol';
import type { Answer, Asked, Query, QueryName } from '../contract/queries';
import { counted } from '../contract/wording';
import { browse, chooseTarget, inform, pickOne, warn } from './dialogs';
import { reportPathOf, writeWhole } from './files';
import { log } from './log';
import { resultOf, type Session } from './session/session';
import { defaultOptions } from './settings';
import { plainText } from './wording';

/** Asks the engine to work on a file, and shows how far it is until it has answered. */
export async function askWithProgress<Name extends QueryName>(
  session: Session,
  title: string,
  query: Query<Name>,
): Promise<Answer<Name>> {
  return window.withProgress({ location: ProgressLocation.Notification, title: plainText(title) }, (bar) => {
    const report = ({ progress }: SessionState): void => {
      if (progress?.fraction !== undefined)
        bar.report({ message: `${Math.floor(100 * progress.fraction)}%` });
    };
    session.on('state', report);
    return session.query(query).finally(() => session.off('state', report));
  });
}

const TEXT_FORMATS = FILE_FORMATS.text.outputs;
const PARQUET_FORMAT = FILE_FORMATS.parquet.outputs;

export function announce(message: string, path: string): void {
  log(`${message} (${path})`);
  const uri = Uri.file(path);
  const actions = workspace.getWorkspaceFolder(uri) ? ['Show in Explorer'] : [];
  void window
    .showInformationMessage(plainText(message), ...actions)
    .then((choice) => choice && commands.executeCommand('revealInExplorer', uri));
}

/** With `rows`, saves only that selection. */
export async function saveEmbedding(session: Session, result: number, rows?: Uint32Array): Promise<void> {
  const parquet = session.state.table?.format === 'parquet';
  const path = await chooseTarget(session.state, {
    title: rows ? 'Save selection' : 'Save embedding',
    suffix: `${rows ? 'selection.' : qualifier(session, result)}mds.${parquet ? 'parquet' : 'csv'}`,
    // Native dialogs start with the first format.
    formats: parquet ? { ...PARQUET_FORMAT, ...TEXT_FORMATS } : { ...TEXT_FORMATS, ...PARQUET_FORMAT },
    companions: (embedding) => [reportPathOf(embedding)],
  });
  if (!path) return;

  const reportPath = reportPathOf(path);
  // Read now, so that whoever changes the setting after a warning need only save again.
  const { formulas } = defaultOptions(session.state.job.path);
  const ask = { result, path, reportPath, rows, formulas };
  const saved = await askWithProgress(session, `Saving ${basename(path)}`, { name: 'save', ask });
  // An embedding that was opened without a report has no summary, and gets no report.
  const beside = resultOf(session.state, result)?.summary ? `, with ${basename(reportPath)}` : '';
  announce(`Saved ${counted(saved.rows, 'row')} to ${basename(path)}${beside}.`, path);
  for (const { message } of saved.warnings) warn(message);
  await commands.executeCommand('setContext', 'bigMds.hasSaved', true);
}

/** Keeps the files of a comparison's methods, and of a selection's own map, from taking each other's names. */
function qualifier({ state }: Session, result: number): string {
  const { method, parent } = resultOf(state, result) ?? {};
  return `${state.job.kind === 'compare' ? `${method}.` : ''}${parent === undefined ? '' : 'selection.'}`;
}

export async function saveModel(session: Session, result: number): Promise<void> {
  const suffix = `${qualifier(session, result)}model.json`;
  const formats = { JSON: ['json'] };
  const path = await chooseTarget(session.state, { title: 'Save model', suffix, formats });
  if (!path) return;
  await askWithProgress(session, `Saving ${basename(path)}`, { name: 'saveModel', ask: { result, path } });
  const isLayout = resultOf(session.state, result)?.layouts.some(({ id }) => id === result);
  const caveat = isLayout ? ' It places rows on the MDS axes, not on the layout.' : '';
  announce(`Saved the model to ${basename(path)}.${caveat}`, path);
}

/** Writes a figure or a table that the panel has made. */
export async function saveExport(session: Session, suffix: string, bytes: Uint8Array): Promise<void> {
  const ending = extname(suffix).slice(1);
  const formats = { [ending.toUpperCase()]: [ending] };
  const path = await chooseTarget(session.state, { title: 'Export', suffix, formats });
  if (!path) return;
  await writeWhole(path, (temporary) => writeFile(temporary, bytes));
  announce(`Exported ${basename(path)}.`, path);
}

// Bringing a second file into a map.

export async function addRows(session: Session, result: number): Promise<void> {
  const path = await browse('Add rows from file', 'file', session.state.job.path);
  if (!path) return;
  const ask = { result, path };
  await askWithProgress(session, `Placing the rows of ${basename(path)}`, { name: 'addRows', ask });
}

/** Runs the job again with the chosen file of labels. */
export async function chooseMetadata(session: Session): Promise<void> {
  const metadata = await browse('Choose a file of labels', 'file', session.state.job.path);
  // How an earlier file was joined says nothing of this one.
  if (metadata) session.restart({ metadata, join: undefined });
}

/** Runs the job again under UniFrac on the chosen tree. */
export async function chooseTree(session: Session, wanted: MetricName = 'unifrac'): Promise<void> {
  const filters = { Trees: TREE_ENDINGS, 'All files': ['*'] };
  const tree = await browse('Choose a tree', 'file', session.state.job.path, filters);
  if (tree) session.restart({ tree, metric: METRIC_OPTION[wanted] === 'tree' ? wanted : 'unifrac' });
}

// Opening a text editor beside the panel.

const DIALECTS: Record<Asked<'sql'>['dialect'], string> = {
  duckdb: 'DuckDB',
  postgresql: 'PostgreSQL',
  spark: 'Spark SQL',
};
/** The editor holds a whole file in memory, and may refuse or stall on a larger one. */
const LARGEST_REVEALED_BYTES = 512 * 2 ** 20;

export async function showSql(session: Session, result: number): Promise<void> {
  const dialects = Object.keys(DIALECTS) as (keyof typeof DIALECTS)[];
  const items = dialects.map((dialect) => ({ label: DIALECTS[dialect], dialect }));
  const picked = await pickOne(items, { title: 'SQL for the model', placeHolder: 'Choose a dialect' });
  if (!picked) return;
  const content = await session.query({ name: 'sql', ask: { result, dialect: picked.dialect } });
  const document = await workspace.openTextDocument({ language: 'sql', content });
  await window.showTextDocument(document, ViewColumn.Beside);
}

export async function revealRow(session: Session, row: number): Promise<void> {
  const place = await session.query({ name: 'locate', ask: { row } });
  if (!place)
    return inform(
      `This is row ${row + 1} of ${basename(session.state.job.path)}, which has no lines to show.`,
    );

  const { path, line } = place;
  const where = `The row is on line ${line} of ${basename(path)}`;
  if (/\.gz$/i.test(path)) return inform(`${where}, which is compressed.`);
  if ((await stat(path)).size > LARGEST_REVEALED_BYTES)
    return inform(`${where}, which is too large to open.`);
  // Unlike showTextDocument, this command also opens files over the 50 MB that extensions may see.
  const selection = new Range(line - 1, 0, line - 1, 0);
  await commands.executeCommand('vscode.open', Uri.file(path), { selection, viewColumn: ViewColumn.Beside });
}

export async function copyMethods(session: Session, result: number): Promise<void> {
  await env.clipboard.writeText(await session.query({ name: 'methodsText', ask: { result } }));
  inform('Copied the methods text, with its references.');
}
