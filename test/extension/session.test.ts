import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { resolveOptions } from '../../src/contract/options';
import { describeCrash } from '../../src/extension/session/engine-process';
import { Session } from '../../src/extension/session/session';

const jobOf = (path: string) => ({ kind: 'run' as const, path, options: resolveOptions() });
const search = (session: Session, text = '') => session.query({ name: 'search', ask: { text } });
const pidOf = async (session: Session) => (await search(session)).rows[0];
const until = (session: Session, status: string) =>
  expect.poll(() => session.state.status, { timeout: 60_000 }).toBe(status);

function isAlive(pid: number) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function started(path = 'plain') {
  const session = new Session(join(__dirname, 'scripted-engine.mjs'), jobOf(path));
  onTestFinished(() => session.close());
  session.start(jobOf(path));
  return session;
}

afterEach(() => vi.unstubAllEnvs());

describe('a session', () => {
  it('is working at once, then relays the states and the output of its engine', async () => {
    const session = started();
    expect(session.state.status).toBe('working');
    expect(await once(session, 'log')).toEqual(['began plain\n']);
    await until(session, 'done');
  });

  it('gives a new job to the same engine', async () => {
    const session = started();
    const [pid, id] = [await pidOf(session), session.id];
    session.start(jobOf('other'));
    expect([await pidOf(session), session.id, session.state.job.path]).toEqual([pid, id, 'other']);
  });

  it('matches answers and refusals to their queries', async () => {
    const session = started();
    const [refused, answered] = await Promise.allSettled([search(session, 'refuse'), search(session)]);
    expect(refused).toMatchObject({ reason: { failure: { kind: 'data', message: 'No.' } } });
    expect(answered).toMatchObject({ value: { rows: expect.any(Uint32Array) } });
  });

  it.each(['plain', 'stubborn'])(
    'ends a %s engine on cancel, and refuses its queries',
    { tags: 'slow' },
    async (behavior) => {
      const session = started(behavior);
      const pid = await pidOf(session);
      const pending = search(session, 'never');
      session.cancel();
      await expect(pending).rejects.toThrow('cancelled');
      await expect(search(session)).rejects.toThrow('Run it again');
      await session.close();
      expect(session.state).toMatchObject({ status: 'cancelled', results: [], failure: undefined });
      expect(isAlive(pid)).toBe(false);
    },
  );

  it('ends the engine by disconnecting on Windows, and knows when it is gone', async () => {
    const session = started();
    const pid = await pidOf(session);
    vi.spyOn(process, 'platform', 'get').mockReturnValueOnce('win32');
    await session.close();
    expect(isAlive(pid)).toBe(false);
  });

  it('reports a killed engine, and starts a new one under a new id', async () => {
    const session = started();
    const [pid, id] = [await pidOf(session), session.id];
    const pending = search(session, 'never');
    process.kill(pid, 'SIGKILL');
    await expect(pending).rejects.toThrow('was killed');
    expect(session.state).toMatchObject({ status: 'failed', results: [], failure: { kind: 'fault' } });

    session.start(session.state.job);
    expect(await pidOf(session)).not.toBe(pid);
    expect(session.id).not.toBe(id);
    expect(session.state.status).toBe('done');
  });

  it('reports an engine that runs out of memory', async () => {
    vi.stubEnv('NODE_OPTIONS', '--max-old-space-size=32');
    const session = started('hungry');
    await until(session, 'failed');
    expect(session.state.failure?.message).toMatch(/ran out of memory.*bigMds\.memory/);
  });

  it('reports the status of an engine that exits by itself', async () => {
    const session = started('exit');
    await until(session, 'failed');
    expect(session.state.failure?.message).toContain('exit status 3');
  });

  it('reports an engine that cannot be started', async () => {
    const { execPath } = process;
    process.execPath = join(tmpdir(), 'no-such-program');
    const session = started();
    process.execPath = execPath;
    await until(session, 'failed');
    expect(session.state.failure?.message).toMatch(/could not be started.*ENOENT/);
  });

  it.each(['save', 'saveModel', 'savePage'])(
    'finishes %s before it closes, and starts nothing afterwards',
    async (name) => {
      const folder = mkdtempSync(join(tmpdir(), 'big-mds-test-'));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      const path = join(folder, 'out.csv');
      const session = started();
      const pid = await pidOf(session);
      const saving = session.query({ name, ask: { result: 1, path } });
      await session.close();
      expect([(await saving).rows, readFileSync(path, 'utf8'), isAlive(pid)]).toEqual([1, 'saved', false]);
      session.start(jobOf('plain'));
      expect(session.state.status).toBe('cancelled');
    },
  );
});

it('names the package to install when the DuckDB binary is for another platform', () => {
  const output = "Error: Cannot find module '@duckdb/node-bindings-linux-x64/duckdb.node'";
  expect(describeCrash(1, null, output).message).toContain(`package for ${process.platform}-${process.arch}`);
});
