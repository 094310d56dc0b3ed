import { describe, expect, it, vi } from 'vitest';

const tick = () => new Promise((resolve) => setTimeout(resolve));

/** A fresh panel, as when its tab is shown. The engine gives any layout that it asks for the id 9. */
async function openPanel(memento?) {
  vi.resetModules();
  const host = { savedMemento: memento, saveMemento: vi.fn(), ask: vi.fn(async () => ({ result: 9 })) };
  vi.doMock('../../webview/host', () => host);
  vi.doMock('../../webview/state/actions', () => ({ complaint: {} }));
  const { job, session, sessionId } = await import('../../webview/state/session');
  const { layoutChoice } = await import('../../webview/state/layout');
  (await import('../../webview/state/layout-actions')).followLayoutChoice();
  const { keepMemento } = await import('../../webview/state/memento');
  sessionId.value = 'one';
  return {
    ask: host.ask,
    layoutChoice,
    async receive(...layouts) {
      const results = [{ id: 1, status: 'done', placed: 50, layouts }];
      session.value = { status: 'done', job: { kind: 'run', options: {} }, results };
      await tick();
    },
    async choose(kind) {
      layoutChoice.value = kind;
      await tick();
    },
    hide() {
      keepMemento(job);
      return JSON.parse(JSON.stringify(host.saveMemento.mock.lastCall[0]));
    },
  };
}

const nonmetric = (status: string) => ({ id: 9, kind: 'nonmetric', dims: 2, status });
const stress = { id: 5, kind: 'stress', dims: 2, status: 'done' };

describe.each(['cancelled', 'failed'])('a layout that ends as %s', (status) => {
  async function underWay() {
    const panel = await openPanel();
    await panel.receive(stress);
    await panel.choose('nonmetric');
    await panel.receive(stress, nonmetric('running'));
    expect(panel.ask).toHaveBeenCalledTimes(1);
    return panel;
  }

  it('returns to MDS, and can be chosen again', async () => {
    const panel = await underWay();
    await panel.receive(stress, nonmetric(status));
    expect(panel.layoutChoice.value).toBe('none');
    expect(panel.ask).toHaveBeenCalledTimes(1);
    await panel.choose('nonmetric');
    expect(panel.ask).toHaveBeenCalledTimes(2);
  });

  it('is not started again by a panel that was hidden meanwhile', async () => {
    const panel = await openPanel((await underWay()).hide());
    await panel.receive(stress, nonmetric('running'));
    await panel.receive(stress, nonmetric(status));
    expect(panel.ask).not.toHaveBeenCalled();
    expect(panel.layoutChoice.value).toBe('none');
  });

  it('leaves another layout in view', async () => {
    const panel = await underWay();
    await panel.choose('stress');
    await panel.receive(stress, nonmetric(status));
    expect(panel.layoutChoice.value).toBe('stress');
  });
});
