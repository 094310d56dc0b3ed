import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { OutputFolder } from '../../../src/cluster/output-folder';
import { parseArrayLimit, splitIntoArrays, submissionFor } from '../../../src/cluster/slurm';
import { scratch } from '../../engine/support/data';

const file = scratch();

describe('job arrays', () => {
  it('cover exactly the shards asked for, with task numbers below the limit', () => {
    const shards = fc.uniqueArray(fc.nat(5000), { maxLength: 200 }).map((list) => list.sort((a, b) => a - b));
    const property = fc.property(shards, fc.integer({ min: 1, max: 1001 }), (wanted, limit) => {
      const arrays = splitIntoArrays(wanted, limit);
      expect(arrays.flatMap(({ first, tasks }) => tasks.map((task) => first + task))).toEqual(wanted);
      expect(Math.max(...arrays.flatMap(({ tasks }) => tasks))).toBeLessThan(limit);
    });
    fc.assert(property, { seed: 1 });
  });

  it('are written as ranges', () => {
    const [array] = splitIntoArrays([10, 11, 12, 15, 17, 18], 1001);
    expect(submissionFor(array, new OutputFolder(file('out')), 'id', { cpus: 1 }).flags).toContain(
      '--array=0-2,5,7-8',
    );
  });

  it.each([
    ['MaxArraySize            = 500\n', 500],
    ['MaxArraySize = 100001\nSchedulerParameters = bf_continue,max_array_tasks=200\n', 200],
    ['', Infinity],
  ])('follow the configuration %j', (config, limit) => {
    expect(parseArrayLimit(config)).toBe(limit);
  });

  it('are refused where they are turned off', () => {
    expect(() => parseArrayLimit('MaxArraySize = 0')).toThrow('job arrays turned off');
  });
});

describe.skipIf(process.platform === 'win32')('the job script', () => {
  it('hands any path to the program as it is, and none to Slurm', { tags: 'slow' }, () => {
    const pieces = [
      "'",
      '"',
      '\\',
      '$(echo x)',
      '`echo x`',
      '%j',
      '\n#SBATCH --hold',
      '\r\n',
      ' ',
      '*',
      ';',
      'é',
    ];
    const names = fc
      .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 8 })
      .map((list) => list.join(''));
    const property = fc.property(names, (name) => {
      const folder = new OutputFolder(file(name));
      mkdirSync(folder.logs, { recursive: true });
      const { flags, script } = submissionFor({ first: 4, tasks: [0, 2] }, folder, 'abc', { cpus: 1 });
      const directives = script.slice(0, script.indexOf('\nset -eu')).split('\n').slice(1);
      expect(directives).toEqual(flags.map((flag) => `#SBATCH ${flag}`));
      expect(flags.join('')).toMatch(/^[\w=,/-]+$/);
      expect(script).not.toContain('\r\n');
      const input = script.replace(`exec '${process.execPath}'`, "exec printf '%s\\0'");
      execFileSync('sh', { input, cwd: file(), env: { ...process.env, SLURM_ARRAY_TASK_ID: '2' } });
      expect(readFileSync(folder.log(6), 'utf8').split('\0').slice(1, -1)).toEqual([
        'cluster-task',
        folder.path,
        'abc',
        '7',
      ]);
      rmSync(folder.path, { recursive: true });
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});
