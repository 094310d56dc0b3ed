import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { cloud, tableOf, writeTable } from '../../engine/model/support/tables';
import { startCli } from '../../engine/support/cli';
import { scratch } from '../../engine/support/data';

const file = scratch();

/** With nothing on the PATH, no test can reach a cluster that the machine belongs to. */
const cluster = (...args: string[]) =>
  startCli(['cluster', ...args], { cwd: file(), env: { PATH: file('none') } }).ended;

describe('big-mds cluster without Slurm', () => {
  beforeAll(async () => {
    for (const name of ['shards', 'taken', 'run']) mkdirSync(file(name));
    for (const name of ['1.csv', '2.csv', '3.csv'])
      await writeTable(file('shards', name), tableOf(cloud(20, 3)));
    writeFileSync(file('taken', 'part-00001.csv'), 'a,b\n1,2\n');
    writeFileSync(file('run', 'model.json'), '{}');
  });

  it('works on a drive where no path can be resolved', async () => {
    const refuse = `() => { throw Object.assign(new Error('EISDIR: illegal operation'), { code: 'EISDIR' }); }`;
    const patch = `const fs = require('fs'), before = fs.realpathSync;
      fs.realpathSync = (path, ...rest) => (/\\.c?js$/.test(path) ? before : ${refuse})(path, ...rest);
      fs.promises.realpath = async () => (${refuse})();`;
    writeFileSync(file('drive.cjs'), patch);
    mkdirSync(file('drive'));
    const env = { PATH: file('none'), NODE_OPTIONS: `--require ${JSON.stringify(file('drive.cjs'))}` };
    const { stderr } = await startCli(['cluster', 'shards', '--out', 'drive'], { cwd: file(), env }).ended;
    expect(stderr).toContain('is not on the PATH');
    expect(await startCli(['run', 'shards', '--out', 'drive.csv'], { cwd: file(), env }).ended).toMatchObject(
      { status: 0 },
    );
  });

  it('prints the script in a dry run, and writes nothing', async () => {
    const allocation = [
      '--partition',
      'short',
      '--account',
      'lab',
      '--time',
      '1-12',
      '--memory',
      '4G',
      '--threads',
      '8',
    ];
    const { status, stdout } = await cluster('shards', '--out', 'map', '--dry-run', ...allocation);
    expect(status).toBe(0);
    const asked = ['array=0-2', 'partition=short', 'account=lab', 'time=1-12', 'mem=4G', 'cpus-per-task=8'];
    expect(stdout.split('\n')).toEqual(expect.arrayContaining(asked.map((flag) => `#SBATCH --${flag}`)));
    expect(existsSync(file('map'))).toBe(false);
  });

  it('prints one script for each array', async () => {
    const { stdout } = await cluster('shards', '--out', 'map', '--dry-run', '--array-size', '2');
    expect(stdout.match(/--array=.*|shard=\S+/g)).toEqual([
      '--array=0-1',
      'shard=$((1',
      '--array=0',
      'shard=$((3',
    ]);
  });

  it.each([
    [['shards', '--out', 'map'], 1, 'squeue is not on the PATH'],
    [['absent', '--out', 'map'], 1, 'absent cannot be read: there is no such file or folder'],
    [['shards', 'shards/2.csv', '--out', 'map'], 2, 'shards/2.csv is given twice'],
    [['shards', '--out', 'shards', '--overwrite'], 2, '--out holds the shard'],
    [['shards', '--out', 'shards/1.csv'], 2, 'not a folder'],
    [['shards', '--out', 'run'], 2, 'holds another model.json'],
    [['shards', '--out', 'map', '--model', 'm.json', '--dims', '2'], 2, '--dims cannot go with --model'],
    [['shards', '--out', 'map', '--account', 'a\necho x'], 2, 'a name without spaces or quotes'],
    [['shards', '--out', 'map', '--time', 'soon'], 2, 'hours:minutes:seconds'],
  ])('refuses %j before it reads a row', async (args, status, message) => {
    expect(await cluster(...args)).toMatchObject({ status, stderr: expect.stringContaining(message) });
    expect(existsSync(file('map'))).toBe(false);
  });

  it("never replaces another program's files, even with --overwrite", async () => {
    const { status, stderr } = await cluster('shards', '--out', 'taken', '--overwrite');
    expect([status, stderr]).toEqual([2, expect.stringContaining('which big-mds cluster did not write')]);
    expect(readFileSync(file('taken', 'part-00001.csv'), 'utf8')).toBe('a,b\n1,2\n');
  });
});
