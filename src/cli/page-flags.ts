// The web page that run and compare can write.
import type { Command } from 'commander';
import { UsageError } from '../contract/errors';
import { PAGE_BYTES, partTitle, sizeText, type PagePart } from '../contract/page';
import { listed } from '../contract/wording';
import type { Control } from '../engine/jobs/control';
import type { ActiveJob } from '../engine/session/active-job';
import { say, warn } from '../terminal/messages';
import { addNames } from './flags';

export interface PageFlags {
  html?: string;
  htmlColumns?: string[];
}

export function addPageFlags(command: Command): Command {
  return command
    .option('--html <file>', 'Also write one web page, which opens in a browser without a server.')
    .option(
      '--html-columns <a,b>',
      `The columns that go into that page. Default: those that are not embedded, up to ${PAGE_BYTES.mailable / 1e6} MB.`,
      addNames,
    );
}

export function checkPageFlags({ html, htmlColumns }: PageFlags): void {
  if (htmlColumns && html === undefined) throw new UsageError('--html-columns needs --html.');
}

function titlesOf(parts: PagePart[]): string {
  const columns = parts.flatMap(({ kind, name }) => (kind === 'column' ? name : []));
  const others = parts.filter(({ kind }) => kind !== 'column').map(partTitle);
  return [
    ...(columns.length > 0 ? [`the column${columns.length > 1 ? 's' : ''} ${listed(columns)}`] : []),
    ...others,
  ].join(', and ');
}

/** Says what went in, since the page will be passed on. */
export async function savePage(active: ActiveJob, flags: PageFlags, control: Control): Promise<void> {
  const { saveUnseenPage } = await import('../engine/unseen-page');
  const request = { path: flags.html!, columns: flags.htmlColumns, ...control };
  const { bytes, warnings, parts, leftOut } = await saveUnseenPage(active, request);
  warnings.forEach(warn);
  const held = titlesOf(parts.filter(({ kind }) => kind !== 'axes')) || 'no column';
  say(`Saved a web page of ${sizeText(bytes)} as ${flags.html}, with ${held}.`);
  const tell = (why: PagePart['remark'], reason: string): void => {
    const titles = titlesOf(leftOut.filter(({ remark }) => remark === why));
    if (titles) say(`It lacks ${titles}, ${reason}.`);
  };
  tell('too large to mail', `which would take it past ${PAGE_BYTES.mailable / 1e6} MB`);
  if (!flags.htmlColumns) tell('holds paths', 'for holding paths of files');
}
