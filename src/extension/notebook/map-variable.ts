import { basename } from 'node:path';
import { Uri, window, workspace, type QuickPickItem } from 'vscode';
import { UsageError } from '../../contract/errors';
import { grouped } from '../../contract/wording';
import { keepCopy } from '../copies';
import { pickOne, warn } from '../dialogs';
import type { Panels } from '../panel/panels';
import { defaultOptions } from '../settings';
import { plainText } from '../wording';
import { jupyterExtension, kernelOf, withKernel } from './jupyter';
import { ask, type Variable } from './kernel';
import { sendToNotebook } from './send';
import { copyVariable, removeFolder } from './transfer';

/** What the Variables view, or else the notebook's toolbar, passes to the command. */
interface Clicked {
  name?: unknown;
  fileName?: unknown;
  notebookEditor?: { notebookUri?: unknown };
}

async function chooseNotebook({ fileName, notebookEditor }: Clicked): Promise<Uri | undefined> {
  const given = [fileName, notebookEditor?.notebookUri].find((uri) => uri instanceof Uri);
  const meant = given ?? window.activeNotebookEditor?.notebook.uri;
  if (meant) return meant;
  const items = workspace.notebookDocuments.map(({ uri }) => ({
    label: plainText(workspace.asRelativePath(uri)),
    uri,
  }));
  if (items.length === 0) throw new UsageError('No notebook is open. Open one and run a cell first.');
  if (items.length === 1) return items[0].uri;
  return (await pickOne(items, { placeHolder: 'Choose a notebook' }))?.uri;
}

const itemOf = (variable: Variable): QuickPickItem & { variable?: Variable } => ({
  label: plainText(variable.name),
  description: plainText(`${variable.type}, ${variable.shape.map(grouped).join(' × ')}`),
  variable,
});

async function chooseTable(all: Variable[], notebook: Uri, name: unknown): Promise<Variable | undefined> {
  const tables = all.filter(({ isTable }) => isTable);
  if (typeof name === 'string') {
    const clicked = tables.find((variable) => variable.name === name);
    if (clicked) return clicked;
    throw new UsageError(
      `${name} has no rows and columns to map. One value for each row can be the labels of another variable.`,
    );
  }
  if (tables.length === 0) {
    throw new UsageError(
      `The kernel of ${basename(notebook.path)} holds no array, tensor, sparse matrix, data frame or AnnData object with rows and columns.`,
    );
  }
  const options = { title: 'Map a notebook variable', placeHolder: 'Choose a variable' };
  return (await pickOne(tables.map(itemOf), options))?.variable;
}

/** Undefined if the user gives up. It asks only if some variable would fit. */
async function chooseLabels(all: Variable[], table: Variable): Promise<{ variable?: Variable } | undefined> {
  const fitting = all
    .filter((other) => other !== table && other.isLabels && other.shape[0] === table.shape[0])
    .sort((a, b) => Number(a.isTable) - Number(b.isTable));
  if (fitting.length === 0) return {};
  return pickOne([{ label: 'No labels', variable: undefined }, ...fitting.map(itemOf)], {
    title: plainText(`Labels for ${table.name}`),
    placeHolder: 'Choose a variable that names or colors the rows',
  });
}

export async function mapVariable(panels: Panels, argument: unknown): Promise<void> {
  const clicked: Clicked = argument instanceof Uri ? { fileName: argument } : (argument ?? {});
  await jupyterExtension();
  const notebook = await chooseNotebook(clicked);
  if (!notebook) return;
  const settings = defaultOptions(notebook.fsPath);
  const kernel = await kernelOf(notebook);
  const all = await withKernel(kernel, 'Listing the variables', ({ token }) =>
    ask(kernel, 'list_variables', {}, token),
  );
  const table = all && (await chooseTable(all, notebook, clicked.name));
  const labels = table && (await chooseLabels(all, table));
  if (!labels) return;

  const copy = await withKernel(kernel, `Copying ${table.name}`, (transfer) =>
    copyVariable(transfer, table.name, labels.variable?.name),
  );
  if (!copy) return;
  keepCopy(copy.path, {
    notebook,
    name: copy.name,
    send: (...map) => sendToNotebook(notebook, copy, ...map),
    remove: () => removeFolder(copy.folder),
  });
  panels.start({ kind: 'run', path: copy.path, options: { ...settings, ...copy.options } });
  if (copy.indexesDiffer)
    warn(
      `${table.name} and ${labels.variable!.name} have different indexes. Their rows were paired by position.`,
    );
}
