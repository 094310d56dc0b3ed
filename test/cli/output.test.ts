import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { checkOutputs } from '../../src/engine/jobs/save';
import { bundlePath } from '../../src/system/bundles';
import { cli } from '../engine/support/cli';
import { normalRows, scratch, writeCsv } from '../engine/support/data';

const at = scratch();
const table = writeCsv(at('table.csv'), normalRows(300, Array(12).fill(1)));

describe.runIf(process.platform === 'linux')('standard output into a file', () => {
  const intoFile = (blocks: number | string, ...args: string[]) =>
    spawnSync(
      'sh',
      [
        '-c',
        `ulimit -f ${blocks} && exec "$@" > "$0"`,
        at('out'),
        process.execPath,
        bundlePath('cli'),
        ...args,
      ],
      { encoding: 'utf8' },
    );

  it('is whole', async () => {
    expect(intoFile('unlimited', 'run', table).status).toBe(0);
    expect(readFileSync(at('out'), 'utf8')).toBe((await cli('run', table)).stdout);
  });

  it('fails when only a part goes in', { tags: 'slow' }, async () => {
    await cli('run', table, '--model', at('model.json'));
    for (const args of [
      ['run', table],
      ['sql', at('model.json')],
    ]) {
      const { status, stderr } = intoFile(1, ...args);
      expect([status, stderr]).toEqual([1, expect.stringContaining('Standard output cannot be written')]);
    }
  });
});

it('is refused among the shards that it is made from', async () => {
  mkdirSync(at('shards'));
  writeCsv(at('shards', 'a.csv'), normalRows(20, [1, 1]));
  const { status, stderr } = await cli('run', at('shards'), '--out', at('shards', 'map.csv'));
  expect([status, stderr]).toEqual([2, expect.stringContaining('shards next time')]);
  expect(
    (await cli('run', at('shards'), '--out', at('shards', '_map.csv'), '--model', at('m.json'))).status,
  ).toBe(0);
  const placed = await cli('project', at('m.json'), at('shards'), '--out', at('shards', 'map.csv'));
  expect([placed.status, placed.stderr]).toEqual([2, expect.stringContaining('shards next time')]);
  expect(readdirSync(at('shards')).sort()).toEqual(['_map.csv', 'a.csv']);
});

it('is refused in a partition of its source, and in no other folder within it', async () => {
  const check = (...folders: string[]) => {
    mkdirSync(at('parted', ...folders), { recursive: true });
    return checkOutputs({ out: at('parted', ...folders, 'map.csv') }, [at('parted')]);
  };
  await expect(check('year=2024', 'month=1')).rejects.toThrow('shards next time');
  await expect(check('maps', 'seed=1')).resolves.toBeUndefined();
  await expect(check('_seed=1')).resolves.toBeUndefined();
});

it('saves long texts in batches that fit a small heap', { tags: 'slow' }, () => {
  const text = 'word '.repeat(20_000).trim();
  writeFileSync(
    at('long.csv'),
    `x,y,text\n${normalRows(1200, [1, 1])
      .map((row, i) => `${row},${i} ${text}\n`)
      .join('')}`,
  );
  const args = [
    '--max-old-space-size=160',
    bundlePath('cli'),
    'run',
    at('long.csv'),
    '--out',
    at('long.mds.csv'),
  ];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  expect(readFileSync(at('long.mds.csv'), 'latin1').split('\n')[1200]).toContain(`1199 ${text}`);
});
