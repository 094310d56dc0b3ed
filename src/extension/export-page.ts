// Export as web page: the choice of what goes in, with the size that it comes to.
import { basename } from 'node:path';
import { QuickPickItemKind, window, type QuickPickItem } from 'vscode';
import { UsageError } from '../contract/errors';
import { PAGE_BYTES, pageExcess, plannedBytes, sizeText } from '../contract/page';
import type { PagePart, PagePlan } from '../contract/page';
import type { PanelToHost } from '../contract/queries';
import { announce, askWithProgress } from './actions';
import { chooseTarget, STAY_OPEN, warn } from './dialogs';
import type { Session } from './session/session';
import { plainText } from './wording';

type PartItem = QuickPickItem & { part?: PagePart };

function itemsOf(parts: PagePart[]): PartItem[] {
  const item = (part: PagePart): PartItem => ({
    part,
    label: plainText(part.name),
    description: [
      sizeText(part.bytes),
      part.remark,
      part.kind === 'pictures' && `without any of more than ${sizeText(PAGE_BYTES.picture)}`,
    ]
      .filter(Boolean)
      .join(' · '),
  });
  const columns = parts.filter(({ kind }) => kind === 'column');
  // A wide table's columns would bury the others.
  return [
    ...parts.filter(({ kind }) => kind !== 'column').map(item),
    { label: 'Columns', kind: QuickPickItemKind.Separator },
    ...columns.map(item),
  ];
}

/** A choice that is too large cannot be accepted, and its title says what to leave out. */
function chooseParts(plan: PagePlan): Promise<PagePart[] | undefined> {
  const pick = Object.assign(window.createQuickPick<PartItem>(), STAY_OPEN);
  const chosen = (): PagePart[] => pick.selectedItems.flatMap(({ part }) => part ?? []);
  const excess = (): string | undefined => pageExcess(plannedBytes(plan, chosen()), chosen());
  const showSize = (): void => {
    pick.title = plainText(excess() ?? `Export as web page: about ${sizeText(plannedBytes(plan, chosen()))}`);
  };
  pick.placeholder = 'Choose what goes in. Filtered rows go in too.';
  pick.canSelectMany = true;
  pick.items = itemsOf(plan.parts);
  pick.selectedItems = pick.items.filter(({ part }) => part?.isPicked);
  showSize();
  return new Promise<PagePart[] | undefined>((resolve) => {
    pick.onDidChangeSelection(showSize);
    pick.onDidAccept(() => excess() ?? resolve(chosen()));
    pick.onDidHide(() => resolve(undefined));
    pick.show();
  }).finally(() => pick.dispose());
}

export async function exportPage(
  session: Session,
  { view, onShow }: Extract<PanelToHost, { type: 'exportPage' }>,
  folders: string[],
): Promise<void> {
  const { id } = session;
  const ask = { onShow, folders };
  const plan = await askWithProgress(session, 'Measuring the web page', { name: 'pagePlan', ask });
  const hopeless = pageExcess(plan.baseBytes, []);
  if (hopeless) throw new UsageError(hopeless);
  const parts = await chooseParts(plan);
  const target = {
    title: 'Export as web page',
    suffix: 'map.html',
    formats: { 'Web page': ['html', 'htm'] },
  };
  const path = parts && (await chooseTarget(session.state, target));
  if (!path) return;
  const { bytes, warnings } = await askWithProgress(session, `Saving ${basename(path)}`, {
    name: 'savePage',
    ask: { ...ask, path, session: id, view, parts },
  });
  announce(`Exported ${basename(path)}, of ${sizeText(bytes)}.`, path);
  for (const { message } of warnings) warn(message);
}
