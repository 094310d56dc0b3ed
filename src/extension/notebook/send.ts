import { basename } from 'node:path';
import { window, type Uri } from 'vscode';
import { counted } from '../../contract/wording';
import { confirmReplacing, inform, STAY_OPEN } from '../dialogs';
import type { Session } from '../session/session';
import { kernelOf, withKernel } from './jupyter';
import { ask } from './kernel';
import { makeVariable, type Copy } from './transfer';

const KEYWORDS =
  /^(False|None|True|and|as|assert|async|await|break|class|continue|def|del|elif|else|except|finally|for|from|global|if|import|in|is|lambda|nonlocal|not|or|pass|raise|return|try|while|with|yield)$/;

async function chooseName(source: string): Promise<string | undefined> {
  // Python reads names in this form.
  const normal = (typed: string): string => typed.trim().normalize('NFKC');
  const isName = (name: string): boolean =>
    /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(name) && !KEYWORDS.test(name);
  const typed = await window.showInputBox({
    title: 'Send to notebook',
    prompt: 'Name the new variable.',
    value: `${source}_map`,
    validateInput: (text) => (isName(normal(text)) ? undefined : 'Python cannot have this as a name.'),
    ...STAY_OPEN,
  });
  return typed && normal(typed);
}

/** Makes one variable, with a row for each of the source's. */
export async function sendToNotebook(
  uri: Uri,
  copy: Copy,
  session: Session,
  result: number,
  rows?: Uint32Array,
): Promise<void> {
  const table = session.state.table!;
  const notebook = basename(uri.path);
  const kernel = await kernelOf(uri);
  const target = await chooseName(copy.name);
  if (!target) return;
  const title = `Sending ${target} to ${notebook}`;
  const found = await withKernel(kernel, title, ({ token }) =>
    ask(kernel, 'check_target', { target, source: copy.name, index: copy.index }, token),
  );
  if (!found) return;
  const question = `${notebook} already has a variable ${target}, of the type ${found.type}. Replace it?`;
  if (found.type !== null && !(await confirmReplacing(question))) return;

  // The points may be the source's columns, or the names in its list of pairs.
  const { input, transpose } = { ...session.state.job.options, ...table.chosenOptions };
  const areRows = table.rows === copy.rows && !(transpose ?? table.dialect.transpose) && input !== 'pairs';
  const names = table.columns.filter(({ role }) => role === 'id').slice(0, 1);
  // If the source has changed since, the copy still has its index.
  const ids = !areRows ? names.map(({ name }) => name) : found.hasIndex ? [] : (copy.index?.columns ?? []);
  const computed = await session.query({ name: 'computedColumns', ask: { result, selected: rows, ids } });
  const source = { ...copy, index: areRows ? copy.index : undefined };
  const type = await withKernel(kernel, title, (transfer) =>
    makeVariable(transfer, { ...computed, target, source }),
  );
  if (type) inform(`${notebook} now has ${target}, a ${type} of ${counted(table.rows, 'row')}.`);
}
