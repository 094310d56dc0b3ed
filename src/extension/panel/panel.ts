import { randomBytes } from 'node:crypto';
import { basename } from 'node:path';
import { Uri, workspace, type Webview, type WebviewPanel } from 'vscode';
import { messageOf, UsageError } from '../../contract/errors';
import type { Job, RowsStamp, SessionState } from '../../contract/protocol';
import type { HostToPanel } from '../../contract/queries';
import * as actions from '../actions';
import { exportPage } from '../export-page';
import { log, showError, showLog } from '../log';
import type { NameBook } from '../names/name-book';
import { copyAt } from '../copies';
import { Refusal } from '../session/engine-process';
import type { Session } from '../session/session';
import { currentResources } from '../settings';
import { checkMessage, checkQuery, jobToRerun, withOwnBuffers } from './messages';

const TITLES: Record<Job['kind'], string> = { run: 'MDS', compare: 'Compare', open: 'Embedding' };

/**
 * Relays between one tab and its session, from the tab's opening or restoring until it is closed. Within that
 * time the editor destroys the page whenever the tab is hidden, and each new page says `ready` to get the state.
 */
export class Panel {
  /** The result on show, which the palette's commands act on. */
  showing: number | null = null;
  /** A hidden webview is destroyed. Each new page numbers its queries afresh, so old answers must not reach it. */
  private page = 0;
  /** Its session goes on while the user is asked about unsaved names. */
  disposed = false;
  private readonly chosenFiles = new Set<string | undefined>();

  constructor(
    readonly view: WebviewPanel,
    readonly session: Session,
    private readonly names: NameBook,
    extension: Uri,
  ) {
    const bundles = Uri.joinPath(extension, 'dist');
    const icon = (theme: string): Uri => Uri.joinPath(extension, 'media', 'icons', `map-${theme}.svg`);
    const { webview } = view;
    view.iconPath = { light: icon('light'), dark: icon('dark') };
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [bundles] };
    webview.onDidReceiveMessage((message) => this.receive(message).catch(showError));
    webview.html = panelHtml(webview, bundles);
    view.onDidDispose(() => (this.disposed = true));
    session.on('state', (state) => this.show(state));
    this.show(session.state);
  }

  /** Takes the memory and thread settings anew, since changing them is the remedy for a crash. */
  retry(): void {
    this.session.restart(currentResources(this.session.state.job.path));
  }

  /** Only a page that is drawn knows how the user has left it. */
  exportPage(): void {
    if (!this.view.visible) throw new UsageError('Show the map first: it is exported as it is on show.');
    this.post({ type: 'exportPage' });
  }

  private get stamp(): RowsStamp {
    const { added } = this.session.state;
    if (!added) throw new UsageError('Rows can be named once the file has been read.');
    return added.stamp;
  }

  private show(state: SessionState): void {
    if (this.disposed) return;
    const offered = state.offers?.map(({ fix }) => fix.options) ?? [];
    for (const { metadata, tree } of [state.job.options, ...offered])
      this.chosenFiles.add(metadata).add(tree);
    const copy = copyAt(state.job.path);
    const title = `${TITLES[state.job.kind]}: ${copy?.name ?? basename(state.job.path)}`;
    if (this.view.title !== title) this.view.title = title;
    const can = {
      compute: state.job.kind !== 'open',
      explain: true,
      edit: true,
      notebook: copy !== undefined,
    };
    this.post({ type: 'state', session: this.session.id, state, can });
  }

  private post(message: HostToPanel): void {
    if (this.page > 0 && !this.disposed) void this.view.webview.postMessage(message);
  }

  private async receive(unchecked: unknown): Promise<void> {
    const message = checkMessage(unchecked);
    const { session } = this;
    switch (message.type) {
      case 'ready':
        this.page++;
        return this.show(session.state);
      case 'query':
        return this.answer(message.id, message.query);
      case 'rerun':
        return session.start(jobToRerun(session.state.job, message, this.chosenFiles));
      case 'cancel':
        return session.cancel();
      case 'retry':
        return this.retry();
      case 'showing':
        this.showing = message.result;
        return;
      case 'save':
        return actions.saveEmbedding(session, message.result, message.rows);
      case 'sendToNotebook':
        return copyAt(session.state.job.path)?.send(session, message.result, message.rows);
      case 'name':
        return this.names.add(message.name, message.rows, this.stamp);
      case 'undoName':
        return this.names.undo(this.stamp);
      case 'useOldNames':
        return this.names.adopt(this.stamp);
      case 'discardOldNames':
        return this.names.discard(this.stamp);
      case 'saveModel':
        return actions.saveModel(session, message.result);
      case 'addRows':
        return actions.addRows(session, message.result);
      case 'sql':
        return actions.showSql(session, message.result);
      case 'chooseFile':
        return message.option === 'tree'
          ? actions.chooseTree(session, message.metric)
          : actions.chooseMetadata(session);
      case 'copyMethods':
        return actions.copyMethods(session, message.result);
      case 'reveal':
        return actions.revealRow(session, message.row);
      case 'export':
        return actions.saveExport(session, message.name, message.bytes);
      case 'exportPage':
        return exportPage(session, message, workspaceFolders());
      case 'showLog':
        return showLog();
      case 'log':
        return log(`Panel: ${message.text}`);
    }
  }

  private async answer(id: number, query: unknown): Promise<void> {
    const { page } = this;
    let reply: HostToPanel;
    try {
      const answer = await this.session.query(checkQuery(query, workspaceFolders()));
      reply = { type: 'answer', id, answer: withOwnBuffers(answer) };
    } catch (error) {
      if (!(error instanceof Refusal)) log(`A query of the panel was refused: ${messageOf(error)}`);
      const failure =
        error instanceof Refusal ? error.failure : { kind: 'usage' as const, message: messageOf(error) };
      reply = { type: 'refusal', id, failure };
    }
    if (page === this.page) this.post(reply);
  }
}

function workspaceFolders(): string[] {
  return (workspace.workspaceFolders ?? [])
    .filter(({ uri }) => uri.scheme === 'file')
    .map(({ uri }) => uri.fsPath);
}

/** The page holds nothing of the user's: all of that arrives in messages. */
function panelHtml(webview: Webview, bundles: Uri): string {
  const nonce = randomBytes(18).toString('base64');
  const address = (name: string): string => webview.asWebviewUri(Uri.joinPath(bundles, name)).toString();
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src ${webview.cspSource} 'nonce-${nonce}'`,
    `font-src ${webview.cspSource}`,
    `img-src ${webview.cspSource} blob: data:`,
  ];
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}" />
    <meta property="csp-nonce" content="${nonce}" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <link rel="stylesheet" href="${address('webview.css')}" />
    <title>Big MDS</title>
  </head>
  <body>
    <div id="root"></div>
    <script nonce="${nonce}" src="${address('webview.js')}"></script>
  </body>
</html>`;
}
