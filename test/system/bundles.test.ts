// A bundle is parsed whole at every start, so what few runs need must stay out of those that all runs start.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { startCli } from '../engine/support/cli';
import { normalRows, scratch, writeCsv } from '../engine/support/data';

const file = scratch();
const EVERY_JOB = ['d3-array', 'pure-rand', 'valibot', 'workerpool'];

// A package that fails this belongs in a library of its own: see src/system/bundles.ts.
it.each(
  Object.entries({
    cli: [],
    program: [...EVERY_JOB, 'commander', 'd3-random'],
    index: EVERY_JOB,
    engine: EVERY_JOB,
    'compute-worker': ['pure-rand', 'workerpool'],
    'read-worker': ['workerpool'],
    extension: ['d3-random', 'valibot'],
  }),
)('%s.js holds no other packages than %j', (name, expected) => {
  const { sources } = JSON.parse(readFileSync(resolve(__dirname, `../../dist/${name}.js.map`), 'utf8'));
  const found = sources.flatMap((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(path)?.[1] ?? []);
  expect(new Set(found)).toEqual(new Set(expected));
});

async function loadedFor(path: string) {
  const probe = file('probe.cjs');
  writeFileSync(probe, "process.on('exit', () => console.log(Object.keys(require.cache).join('\\n')));");
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(probe)}` };
  const { status, stdout, stderr } = await startCli(['run', path, '--out', file('out.csv')], { env }).ended;
  expect(status, stderr).toBe(0);
  return stdout
    .trimEnd()
    .split('\n')
    .map((loaded) => basename(loaded));
}

it('loads neither DuckDB nor a library for a plain CSV file', async () => {
  const path = writeCsv(file('plain.csv'), normalRows(50, [3, 2, 1]));
  expect(await loadedFor(path)).toEqual(['probe.cjs', 'cli.js']);
});

it('loads the library that a file needs, and no other', async () => {
  const path = resolve(__dirname, '../table/fixtures/containers/zstd.feather');
  expect(await loadedFor(path)).toEqual(['probe.cjs', 'cli.js', 'arrow-library.js']);
});

it('starts without its bytecode, and with bytecode that V8 rejects', () => {
  const dist = resolve(__dirname, '../../dist');
  for (const name of ['cli.js', 'program.js']) cpSync(resolve(dist, name), file('dist', name));
  const help = () => execFileSync(process.execPath, [file('dist', 'cli.js'), '--help'], { encoding: 'utf8' });
  expect(help()).toContain('Usage: big-mds');
  const cache = readdirSync(dist).find((name) => name.endsWith('.cache'));
  writeFileSync(file('dist', cache), Buffer.alloc(4096, 7));
  expect(help()).toContain('Usage: big-mds');
});
