// What a panel keeps over hiding, a reload and a rerun. The fixture never changes.
import { expect, it, vi } from 'vitest';
import { rememberedJob } from '../../src/extension/panel/messages';
import released from './fixtures/reload-state.v1.json';

async function openPanel(savedMemento?) {
  vi.resetModules();
  const ask = vi.fn(async () => null);
  vi.doMock('../../webview/host', () => ({ savedMemento, ask }));
  vi.doMock('../../webview/state/theme', () => ({ theme: { value: { dark: false } } }));
  const { session, sessionId } = await import('../../webview/state/session');
  const groups = await import('../../webview/state/found-groups');
  groups.followGroupChoice();
  sessionId.value = 'one';
  return {
    ...groups,
    ...(await import('../../webview/state/selection')),
    ...(await import('../../webview/state/view')),
    ...(await import('../../webview/state/color')),
    searches: () => ask.mock.calls.filter(([name]) => name === 'findGroups').map(([, what]) => what),
    receive(result = {}, files = 'a') {
      session.value = {
        status: 'done',
        job: released.job,
        table: { rows: 12, columns: [{ name: 'label', kind: 'text' }] },
        added: { columns: [], revision: 0, stamp: { tableRows: 12, files } },
        results: [{ id: 1, status: 'done', placed: 12, dims: 3, layouts: [], overlays: [], ...result }],
      };
    },
  };
}

it('opens the first version of the reload state', async () => {
  expect(rememberedJob(released)).toMatchObject(released.job);
  const panel = await openPanel(released);
  panel.receive();
  expect([[...panel.selection.value], panel.pinned.value]).toEqual([[0, 2, 9], 4]);
  expect([panel.arrangement.value, panel.axesInView.value]).toEqual(['space', [2, 0, 1]]);
  expect(panel.activeColor.value).toEqual({ kind: 'column', name: 'label' });
  expect([panel.tool.value, panel.categoryNamesChoice.value]).toEqual(['lasso', false]);
});

it('keeps a selection over a rerun, but not over as many other rows', async () => {
  const panel = await openPanel(released);
  panel.receive();
  panel.receive({ id: 2 });
  expect(panel.selection.value).toHaveLength(3);
  panel.receive({ id: 3 }, 'another sheet');
  expect([panel.selection.value, panel.pinned.value]).toEqual([undefined, null]);
});

it('finds groups again after a rerun, also if a finer search was cancelled, until they are removed', async () => {
  const panel = await openPanel();
  const found = { groups: { status: 'done', detail: 20 } };
  panel.receive();
  panel.findGroups(20);
  panel.receive(found);
  panel.findGroups(90);
  panel.receive({ groups: { status: 'running', detail: 90 } });
  panel.dropGroups();
  panel.receive(found);
  panel.receive({ id: 2 });
  expect(panel.searches().slice(2)).toEqual([{ result: 2, detail: 20 }]);
  panel.receive({ id: 2, ...found });
  panel.dropGroups();
  panel.receive({ id: 2, ...found });
  panel.receive({ id: 3 });
  expect(panel.searches()).toHaveLength(3);
});
