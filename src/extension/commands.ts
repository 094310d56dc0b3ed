// The commands that open a panel, and the result that the others act on.
import { mkdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { Uri, window, workspace } from 'vscode';
import { UsageError } from '../contract/errors';
import { BIG_METHODS, METHOD_FACTS, METHOD_TITLES, METHODS, resolveOptions } from '../contract/options';
import { activeDataFile, chooseSource, pathOf, pickOne, STAY_OPEN, warn } from './dialogs';
import { exists, SAMPLE_FILE, writeWhole } from './files';
import type { Panel } from './panel/panel';
import type { Panels } from './panel/panels';
import { writeSample } from './sample';
import { resultOf } from './session/session';
import { currentResources, defaultOptions } from './settings';
import { plainText } from './wording';

const isSaved = (path: string): boolean => /\.mds\.\w+$/.test(path);
const isSource = (path: string): boolean => !isSaved(path);

/** Menus pass the file that was clicked. The palette and key bindings pass none. */
const clicked = (argument: unknown): string | undefined =>
  argument instanceof Uri ? pathOf(argument) : undefined;

function warnIfUnsaved(path: string): void {
  if (!workspace.textDocuments.some(({ isDirty, uri }) => isDirty && uri.fsPath === path)) return;
  warn(`${basename(path)} has unsaved changes, which are not in the map.`);
}

export async function run(panels: Panels, argument: unknown): Promise<void> {
  const path = clicked(argument) ?? activeDataFile()?.fsPath ?? (await chooseSource('Run big MDS', isSource));
  if (!path) return;
  panels.start({ kind: 'run', path, options: defaultOptions(path) });
  warnIfUnsaved(path);
}

export async function compare(panels: Panels, argument: unknown): Promise<void> {
  const path = clicked(argument) ?? (await chooseSource('Compare methods', isSource));
  if (!path) return;
  const items = METHODS.map((method) => ({
    method,
    label: METHOD_TITLES[method],
    description: METHOD_FACTS[method].hint,
    picked: BIG_METHODS.includes(method),
  }));
  const title = plainText(`Compare methods on ${basename(path)}`);
  const picked = await window.showQuickPick(items, {
    title,
    placeHolder: 'Methods to compare',
    canPickMany: true,
    ...STAY_OPEN,
  });
  if (!picked?.length) return;
  const methods = METHODS.filter((method) => picked.some((item) => item.method === method));
  panels.start({ kind: 'compare', path, options: defaultOptions(path), methods });
  warnIfUnsaved(path);
}

export async function openSaved(panels: Panels, argument: unknown): Promise<void> {
  const path = clicked(argument) ?? (await chooseSource('Open saved embedding', isSaved));
  if (path) panels.start({ kind: 'open', path, options: defaultOptions(path) });
}

/** The sample lives in the extension's own storage, and runs with the built-in defaults. */
export async function trySample(panels: Panels, storage: string): Promise<void> {
  const path = join(storage, SAMPLE_FILE);
  await mkdir(dirname(path), { recursive: true });
  // Writing it again would make the file of an open panel stale.
  if (!(await exists(path))) await writeWhole(path, writeSample);
  panels.start({ kind: 'run', path, options: resolveOptions({ auto: true, ...currentResources(path) }) });
}

/** The finished result that a palette command means: the one on show, the only one, or the user's choice. */
export async function chooseResult({ session, showing }: Panel): Promise<number | undefined> {
  const { results, status } = session.state;
  const shown = resultOf(session.state, showing);
  const finished = (shown ? [shown] : results).filter((one) => one.status === 'done' && !one.provisional);
  if (finished.length === 0) {
    throw new UsageError(
      status === 'working' ? 'The embedding is not finished yet.' : 'This panel has no embedding.',
    );
  }
  if (finished.length === 1) return shown ? showing! : finished[0].id;
  const items = finished.map(({ id, method, parent }) => ({
    id,
    label: method ? METHOD_TITLES[method] : 'Saved embedding',
    description: parent === undefined ? undefined : 'of a selection',
  }));
  return (await pickOne(items, { placeHolder: 'Choose a result' }))?.id;
}
