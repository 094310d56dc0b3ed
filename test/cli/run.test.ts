import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { version } from '../../package.json';
import { flagOf, OPTION_NAMES } from '../../src/contract/options';
import { bundlePath } from '../../src/system/bundles';
import { cli, readJson, startCli } from '../engine/support/cli';
import {
  csvText,
  expectSameAxes,
  largestGap,
  normalRows,
  parseEmbedding,
  principalAxes,
  scratch,
  writeCsv,
  writeLargeCsv,
} from '../engine/support/data';
import { Engine, runJob } from '../engine/support/engine';

const at = scratch();
const rows = normalRows(1200, [9, 5, 2, 1]);
const source = writeCsv(at('data.csv'), rows);

describe('big-mds run', () => {
  it('prints the embedding, and its decisions apart', async () => {
    const { status, stdout, stderr } = await cli('run', source, '--method', 'classical', '--dims', '2');
    expect(status).toBe(0);
    const { header, column, axes } = parseEmbedding(stdout);
    expect(header).toEqual(['row', 'id', 'label', 'mds1', 'mds2']);
    expect(column('row')).toEqual(rows.map((_, row) => String(row + 1)));
    expectSameAxes(axes, principalAxes(rows).axes.slice(0, 2), 1e-9);
    expect(stderr).toMatch(/1,200 rows.*comma-separated[^]*"c1", "c2", "c3", "c4"[^]*Not embedded.*: "id"/);
    expect(stderr).not.toContain('\r');
  });

  it('reports the sample whose eigenvalues it gives, in row numbers from 1', async () => {
    const path = writeCsv(at('gap.csv'), [[1, 1, NaN, 1], ...rows]);
    const { stdout } = await cli('run', path, '--size', '40', '--report', at('gap.json'));
    expect(stdout.split('\n')[1]).toBe('1,s0,red,,,,');
    const report = readJson(at('gap.json'));
    expect(report).toMatchObject({
      version: 1,
      rows: 1201,
      skippedRows: 1,
      columns: ['c1', 'c2', 'c3', 'c4'],
    });
    const sampled = report.sample.map((number: number) => rows[number - 2]);
    expect(largestGap(report.eigenvalues, principalAxes(sampled).variances)).toBeLessThan(1e-9);
    expect(largestGap(report.variances, principalAxes(rows).variances)).toBeLessThan(1e-9);
    const { read, compute, quality, write, total } = report.seconds;
    expect(Math.min(read, compute, quality, write)).toBeGreaterThan(0);
    expect(total).toBeCloseTo(read + compute + quality + write);
  });

  it.each([
    ['--method divide-conquer --dims 2 --seed 9 --scale standard --exclude c2'],
    ['--method fast --metric manhattan'],
    ['--method landmark --metric gower --dims 3'],
  ])('repeats %s from the report', { tags: 'slow' }, async (flags) => {
    writeFileSync(at('european.csv'), `A title\n${csvText(rows).replaceAll(',', ';').replaceAll('.', ',')}`);
    const first = await cli('run', at('european.csv'), ...flags.split(' '), '--report', at('first.json'));
    expect(first.status).toBe(0);
    const { source, options } = readJson(at('first.json'));
    expect(options).toMatchObject({ delimiter: 'semicolon', decimal: 'comma', skipLines: 1 });
    const spelledOut = Object.entries(options).flatMap(([name, value]) => [flagOf(name), String(value)]);
    const repeats = [
      cli('run', source.path, ...spelledOut),
      cli('run', source.path, '--repeat', at('first.json')),
    ];
    for (const { stdout } of await Promise.all(repeats)) expect(stdout).toBe(first.stdout);
  });

  it('repeats a selection that was embedded in the editor', { tags: 'slow' }, async () => {
    const engine = Engine.forTest();
    const { results } = await engine.finish(runJob(source, { dims: 2 }));
    const chosen = Uint32Array.from({ length: 400 }, (_, index) => 3 * index);
    const { result } = await engine.ask('embedSelection', { result: results[0].id, rows: chosen });
    await engine.until((state) => state.results[1]?.status === 'done');
    await engine.ask('save', { result, path: at('part.csv'), reportPath: at('part.json') });
    const { stdout } = await cli('run', source, '--repeat', at('part.json'));
    expect(parseEmbedding(stdout).column('row')).toEqual(Array.from(chosen, (row) => String(row + 1)));
    expect(stdout).toBe(readFileSync(at('part.csv'), 'utf8'));
  });

  it('gives a warning with the flag that deals with it', async () => {
    const { stderr } = await cli('run', writeCsv(at('swamped.csv'), normalRows(50, [1, 5000, 1])));
    expect(stderr).toMatch(/Warning: .*c2.*--scale standard/);
  });

  it('has a version, and help for every option', async () => {
    expect(await cli('--version')).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
    const { stdout } = await cli('run', '--help');
    const page = readFileSync('docs/command-line.md', 'utf8');
    for (const flag of OPTION_NAMES.map(flagOf)) {
      expect(stdout).toContain(`  ${flag} `);
      expect(page).toContain(`\`${flag}\``);
    }
  });
});

describe('what goes wrong', () => {
  writeFileSync(at('words.csv'), 'a,b\nx,y\nz,w\n');
  symlinkSync(at(), at('link'));

  it.each([
    [1, /absent\.csv/, 'run absent.csv'],
    [1, /words\.csv.*num/, 'run words.csv'],
    [1, /words\.csv cannot be read as the report/, 'run data.csv --repeat words.csv'],
    [2, /Usage: big-mds/, ''],
    [2, /unknown option '--metrics'[^]*--metric/, 'run data.csv --metrics cosine'],
    [2, /"umap".*interpolation, landmark/, 'run data.csv --method umap'],
    [2, /--dims is "0".*from 1 to/, 'run data.csv --dims 0'],
    [2, /c9/, 'run data.csv --columns c1,c9'],
    // The source is absent, so these show that the check comes before the work.
    [2, /links/, 'run absent.csv --method fast --dims 5 --links 3'],
    [2, /out\.xlsx/, 'run absent.csv --out out.xlsx'],
    [2, /nowhere/, 'run absent.csv --report nowhere/report.json'],
    [2, /report and the model/, 'run absent.csv --report same.json --model link/same.json'],
    [2, /data\.csv/, 'run data.csv --out link/data.csv'],
    [2, /words\.csv/, 'run data.csv --metadata words.csv --out words.csv'],
    [2, /data\.csv/, 'compare data.csv --out data.csv'],
    [2, /no method "pca"/, 'compare data.csv --methods pivot,pca'],
    [2, /from 0 to 3/, 'simulate --cols 3 --dominant 4 --out made.csv'],
  ])('exits with %d and says %s for "%s"', async (status, message, line) => {
    const found = await startCli(line.split(' ').filter(Boolean), { cwd: at() }).ended;
    expect(found).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
    expect(found.stderr).not.toMatch(/^\s+at |unexpected/m);
    expect(readFileSync(source, 'utf8')).toBe(csvText(rows));
  });
});

describe('in a terminal', () => {
  const large = writeLargeCsv(at('large.csv'), 200, 12);

  it('leaves nothing behind at Ctrl-C', { tags: 'slow' }, async () => {
    mkdirSync(at('stopped'));
    const args = ['run', large, '--memory', '4', '--out', at('stopped', 'map.csv')];
    const { child, ended } = startCli(args, { env: { TMPDIR: at('stopped') } });
    while (!readdirSync(at('stopped')).some((name) => name.endsWith('.part')) && child.exitCode === null)
      await sleep(2);
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ status: 130, stderr: expect.stringMatching(/Cancelled\.\n$/) });
    expect(readdirSync(at('stopped'))).toEqual([]);
  });

  it('is quiet when the pipe closes, and still writes the report', { tags: 'slow' }, async () => {
    const { child, ended } = startCli(['run', large, '--report', at('piped.json')]);
    child.stdout.once('data', () => child.stdout.destroy());
    const { status, stderr } = await ended;
    expect(stderr).not.toMatch(/error|EPIPE/i);
    expect(status).toBe(0);
    expect(readJson(at('piped.json')).rows).toBe(200_000);
  });

  it.runIf(process.platform === 'linux' && existsSync('/usr/bin/script'))(
    'draws a bar and erases it',
    { tags: 'slow' },
    () => {
      const env = { ...process.env, TERM: 'xterm', NODE: process.execPath, CLI: bundlePath('cli') };
      const command = '"$NODE" "$CLI" run large.csv --out shown.parquet';
      const { stdout } = spawnSync('script', ['-qec', command, '/dev/null'], {
        cwd: at(),
        env,
        encoding: 'utf8',
      });
      expect(stdout).toMatch(/[█░]{20} +\d+% /);
      const screen = stdout.split('\r\n').map((line) => line.split('\r\x1b[K').at(-1));
      expect(screen.join('\n')).toMatch(/^Read [^█░]*Saved 200,000 rows as shown.parquet.\n$/);
    },
  );
});
