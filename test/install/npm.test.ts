// The command line and the library, installed outside the checkout as a user would install them.
import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { npm, readJson, ROOT, run } from '../../scripts/project';

const SOURCES = {
  async 'npm pack'(folder: string) {
    await npm(['pack', '--pack-destination', folder]);
    return `./big-mds-${readJson('package.json').version}.tgz`;
  },
  // This one installs the latest commit, without the changes in the work tree.
  'a git URL': async () => `git+${pathToFileURL(ROOT)}`,
};

/** The corners of a 6 by 8 rectangle, whose axes have the variances 16 and 9. */
const RECTANGLE = '[[0, 0], [6, 0], [0, 8], [6, 8]]';
const PRINT_FIRST_CORNER = `embed(${RECTANGLE}).then(({ axes }) => console.log(axes.map((axis) => Math.abs(axis[0]).toFixed(9)).join()))`;

describe.each(Object.entries(SOURCES))('installed from %s', (_, source) => {
  let folder: string;
  const bigMds = (...args: string[]) => npm(['exec', '--no', '--', 'big-mds', ...args], folder);

  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'big-mds-test-'));
    await writeFile(join(folder, 'package.json'), '{ "private": true }');
    await npm(['install', await source(folder)], folder);
  });
  afterAll(() => rm(folder, { recursive: true, force: true }));

  it('holds only the command line, the library and their notices', async () => {
    const installed = join(folder, 'node_modules/big-mds');
    expect(await readdir(installed)).toEqual(['LICENSE', 'README.md', 'dist', 'package.json']);
    const built = [
      'THIRD-PARTY-NOTICES.txt',
      'arrow-library.js',
      'cli.js',
      'compute-worker.js',
      'encoding-library.js',
      'hdf5-library.js',
      'index.js',
      'page.html',
      'program.js',
      expect.stringMatching(/^program\.js\..+\.cache$/),
      'read-worker.js',
      'types',
      'xml-library.js',
      'zip-library.js',
    ];
    expect(await readdir(join(installed, 'dist'))).toEqual(built);
  });

  it.each(['csv', 'parquet'])(
    'finds the simulated variances in a %s file, on two threads',
    async (format) => {
      await bigMds(
        'simulate',
        '--rows',
        '100000',
        '--cols',
        '30',
        '--dominant',
        '2',
        '--seed',
        '1',
        '--out',
        `in.${format}`,
      );
      await bigMds('run', `in.${format}`, '--dims', '2', '--threads', '2', '--out', 'out.csv');
      const [header, ...lines] = (await readFile(join(folder, 'out.csv'), 'utf8')).trimEnd().split('\n');
      expect([header, lines.length]).toEqual(['row,mds1,mds2', 100_000]);
      for (const axis of [1, 2]) {
        const variance =
          lines.reduce((sum, line) => sum + Number(line.split(',')[axis]) ** 2, 0) / lines.length;
        expect(variance).toBeCloseTo(15, 0);
      }
    },
  );

  it.each([
    ['module', "import { embed } from 'big-mds'"],
    ['commonjs', "const { embed } = require('big-mds')"],
  ])('embeds an array from a %s script', async (type, header) => {
    const output = await run(
      process.execPath,
      [`--input-type=${type}`, '--eval', `${header}; ${PRINT_FIRST_CORNER}`],
      folder,
    );
    expect(output).toBe('4.000000000,3.000000000\n');
  });

  it.each(['csc-lzf.h5ad', 'table.xlsx', 'zstd.feather'])('has the library for %s', async (name) => {
    const path = join(ROOT, 'test/table/fixtures/containers', name);
    expect(await bigMds('run', path, '--dims', '2')).toMatch(/^row,id,group,mds1,mds2\n1,s1,gut,/);
  });

  it('has types that need nothing else installed', async () => {
    const program = `import { embed } from 'big-mds';
      export const axis: Float64Array = (await embed(${RECTANGLE}, { dims: 2 })).axes[0];
      // @ts-expect-error
      await embed('a.csv', { method: 'unknown' });`;
    await writeFile(join(folder, 'use.mts'), program);
    const tsc = [
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--noEmit',
      '--module',
      'nodenext',
      'use.mts',
    ];
    expect(await run(process.execPath, tsc, folder).catch(({ stdout, message }) => stdout || message)).toBe(
      '',
    );
  });
});

describe('installed globally', { timeout: 600_000 }, () => {
  const url = `git+${pathToFileURL(ROOT)}`;

  async function install(...source: string[]) {
    const folder = await mkdtemp(join(tmpdir(), 'big-mds-test-'));
    onTestFinished(() => rm(folder, { recursive: true, force: true }));
    await run('git', ['clone', '--quiet', ROOT, 'clone'], folder);
    await npm(['install', '-g', ...source, '--prefix', join(folder, 'prefix')], join(folder, 'clone'));
    return folder;
  }

  it.each([
    ['a fresh clone, as the README says', ['.']],
    ['a git URL', ['--install-links', url]],
  ])('from %s, it runs with DuckDB', async (_, source) => {
    const folder = await install(...source);
    const bigMds = (...args: string[]) => run(join(folder, 'prefix/bin/big-mds'), args, folder);
    await writeFile(join(folder, 'two.csv'), 'name,a,b\nA,0,0\nB,6,8\n');
    await bigMds('run', 'two.csv', '--out', 'two.parquet');
    // Reading a text column of a Parquet file is DuckDB's job.
    expect(await bigMds('run', 'two.parquet', '--columns', 'mds1')).toMatch(/,A,(5|5\.0{9}\d*|4\.9{9}\d*)\n/);
  });

  it('from a git URL without --install-links, it names that flag', async () => {
    await expect(install(url)).rejects.toThrow('npm needs --install-links');
  });
});
