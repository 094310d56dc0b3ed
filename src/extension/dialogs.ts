import { homedir } from 'node:os';
import { basename, dirname, extname, join } from 'node:path';
import { env, QuickPickItemKind, Uri, window, workspace } from 'vscode';
import type { QuickPickItem, QuickPickOptions } from 'vscode';
import { UsageError } from '../contract/errors';
import { DATA_ENDINGS, SURE_ENDINGS } from '../contract/formats';
import type { SessionState } from '../contract/protocol';
import { derivedName, exists, isDataFile, isSameFile, isSample } from './files';
import { copyAt } from './copies';
import { plainText } from './wording';

/**
 * Options for every quick pick. When the palette closes, a panel takes the focus back a moment later,
 * which would dismiss a quick pick that has opened meanwhile.
 */
export const STAY_OPEN = { ignoreFocusOut: true };

export function pickOne<Item extends QuickPickItem>(
  items: Item[] | Promise<Item[]>,
  options: Omit<QuickPickOptions, 'canPickMany'>,
): Thenable<Item | undefined> {
  return window.showQuickPick(items, { ...options, ...STAY_OPEN });
}

export const inform = (text: string): void => void window.showInformationMessage(plainText(text));
export const warn = (text: string): void => void window.showWarningMessage(plainText(text));

export async function confirmReplacing(question: string): Promise<boolean> {
  return (await window.showWarningMessage(question, { modal: true }, 'Replace')) !== undefined;
}

const MOST_LISTED = 500;
/** The editor's file dialogs match only the last ending. */
const FILTERS = {
  'Data files': [...DATA_ENDINGS.filter((ending) => !ending.includes('.')), 'gz'],
  'All files': ['*'],
};

interface SourceItem extends QuickPickItem {
  choose?(): Promise<string | undefined>;
}

/** The engine reads from the disk of the extension host, where every other scheme means nothing. */
export function pathOf(uri: Uri): string {
  if (uri.scheme === 'file') return uri.fsPath;
  throw new UsageError(
    `${basename(uri.path)} is not on the workspace's disk (it is a ${uri.scheme}: address).`,
  );
}

/** Goes by the tab, because a Parquet file or a very large one has no text editor. */
export function activeDataFile(): Uri | undefined {
  const input = window.tabGroups.activeTabGroup.activeTab?.input as { uri?: Uri } | undefined;
  return input?.uri?.scheme === 'file' && isDataFile(input.uri.path) ? input.uri : undefined;
}

export async function browse(
  title: string,
  kind: 'file' | 'folder',
  near?: string,
  filters: Record<string, string[]> = FILTERS,
): Promise<string | undefined> {
  // One dialog cannot offer both files and folders on Windows and Linux.
  const [chosen] =
    (await window.showOpenDialog({
      title,
      canSelectFiles: kind === 'file',
      canSelectFolders: kind === 'folder',
      filters: kind === 'file' ? filters : undefined,
      defaultUri: near ? Uri.file(defaultFolder(near)) : workspace.workspaceFolders?.[0]?.uri,
    })) ?? [];
  return chosen && pathOf(chosen);
}

async function listSources(title: string, isLikely: (path: string) => boolean): Promise<SourceItem[]> {
  const pattern = `**/*.{${SURE_ENDINGS.join(',')}}`;
  const found = await workspace.findFiles(pattern, '**/{node_modules,site-packages,.*}/**', MOST_LISTED);
  const paths = found.map(({ fsPath }) => fsPath).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const active = activeDataFile()?.fsPath;
  const ordered = new Set([...(active ? [active] : []), ...paths.filter(isLikely), ...paths]);
  const files = [...ordered].map((path): SourceItem => {
    const folder = dirname(workspace.asRelativePath(path));
    const description = folder === '.' ? undefined : plainText(folder);
    return { label: plainText(basename(path)), description, choose: async () => path };
  });
  return [
    ...files,
    { label: '', kind: QuickPickItemKind.Separator },
    { label: 'Another file…', alwaysShow: true, choose: () => browse(title, 'file') },
    { label: 'A folder of shards…', alwaysShow: true, choose: () => browse(title, 'folder') },
  ];
}

/** Offers the active file, then the workspace's data files with the likely ones first, then the file dialogs. */
export async function chooseSource(
  title: string,
  isLikely: (path: string) => boolean,
): Promise<string | undefined> {
  const options = { title, placeHolder: 'Choose a CSV or Parquet file', matchOnDescription: true };
  return (await pickOne(listSources(title, isLikely), options))?.choose?.();
}

export interface TargetRequest {
  title: string;
  /** Follows the source's name in the proposal. Its ending is added to a name that is typed without one. */
  suffix: string;
  /** Endings that may be written, by the name of their format. */
  formats: Record<string, string[]>;
  /** Other files that will be written along with the chosen one. */
  companions?(path: string): string[];
}

/** The source's, or its notebook's. Nobody would look for a file next to the sample. */
function defaultFolder(source: string): string {
  const origin = copyAt(source)?.notebook ?? Uri.file(source);
  if (origin.scheme === 'file' && !isSample(source)) return dirname(origin.fsPath);
  return workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir();
}

async function isSource(target: string, { job, results }: SessionState): Promise<boolean> {
  const added = results.flatMap(({ overlays }) => overlays.map(({ path }) => path));
  const shard = isDataFile(target) ? join(job.path, basename(target)) : undefined;
  const sources = [job.path, job.options.metadata, job.options.tree, shard, ...added].filter(
    (path) => path !== undefined,
  );
  return (await Promise.all(sources.map((source) => isSameFile(target, source)))).includes(true);
}

async function refuseSources(targets: string[], state: SessionState): Promise<void> {
  for (const target of targets) {
    if (!(await isSource(target, state))) continue;
    throw new UsageError(
      `${basename(target)} is a source of this map, so it is not overwritten. Choose another name.`,
    );
  }
}

async function mayReplace(paths: string[]): Promise<boolean> {
  const found = await Promise.all(paths.map(exists));
  const names = paths.filter((_, index) => found[index]).map((path) => basename(path));
  if (names.length === 0) return true;
  const question = `${names.join(' and ')} already ${names.length === 1 ? 'exists. Replace it' : 'exist. Replace them'}?`;
  return confirmReplacing(question);
}

/** Asks where to write. No file is replaced without the user's consent, and a source not even then. */
export async function chooseTarget(state: SessionState, request: TargetRequest): Promise<string | undefined> {
  const { title, suffix, formats } = request;
  const source = state.job.path;
  const defaultUri = Uri.file(join(defaultFolder(source), derivedName(source, suffix)));
  const chosen = await window.showSaveDialog({ title, defaultUri, filters: formats });
  if (!chosen) return undefined;

  const typed = pathOf(chosen);
  const hasEnding = Object.values(formats).flat().includes(extname(typed).slice(1).toLowerCase());
  const path = hasEnding ? typed : typed + extname(defaultUri.path);
  const written = [path, ...(request.companions?.(path) ?? [])];
  await refuseSources([typed, ...written], state);
  // The dialog has asked about the name that was typed, unless it was a Linux desktop's own: not all do.
  const dialogAsks = env.remoteName !== undefined || process.platform !== 'linux';
  const unconfirmed = written.filter((other) => !(dialogAsks && other === typed));
  return (await mayReplace(unconfirmed)) ? path : undefined;
}
