// What can differ between platforms, done on each runtime and compared with this Node's result, byte for byte.
import { createHash } from 'node:crypto';
import { copyFile, mkdir, mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { duck, literal } from '../engine/model/support/tables';
import { describeUnless } from '../support/obstacle';
import { CITIES, ODD_NAME, ROWS } from './inputs';
import { type Machine, prepareMachines, startMachine } from './machine';
import { obstacleTo, REFERENCE, RUNTIMES, WINDOWS_SHARE } from './runtimes';

const digest = (bytes: string | Buffer) => createHash('sha256').update(bytes).digest('hex');
const linesOf = (text: string | Buffer) => text.toString().trimEnd().split('\n');

const SPILLING = [
  'run',
  'in/large.csv',
  '--method',
  'divide-conquer',
  '--dims',
  '3',
  '--threads',
  '2',
  '--memory',
  '2',
];
const PARQUET = 'cells [1].parquet';

/** Each checks that it has a real result, and gives what must be the same everywhere. */
const JOBS: Record<string, (machine: Machine) => Promise<unknown>> = {
  async 'maps a CSV file to standard output, with a report'({ bigMds, read }) {
    const lines = linesOf(await bigMds(['run', 'in/small.csv', '--report', `${ODD_NAME}.json`]));
    const { eigenvalues, quality, sample } = JSON.parse(String(await read(`${ODD_NAME}.json`)));
    expect([lines.length, eigenvalues.length]).toEqual([301, 10]);
    return { lines, eigenvalues, quality, sample };
  },

  async 'reads and writes Parquet through DuckDB, over an earlier file'({ bigMds, home, native, read }) {
    const out = join(home, 'typed.parquet');
    await writeFile(out, 'earlier');
    await bigMds([
      'run',
      native(join(home, 'in', PARQUET)),
      '--metric',
      'manhattan',
      '--size',
      '100',
      '--threads',
      '2',
      '--out',
      native(out),
    ]);
    const rows = await duck(`FROM read_parquet(${literal(out)})`);
    expect(rows).toHaveLength(ROWS);
    expect(rows[0]).toMatchObject({
      id: 'cell-1 é数',
      day: new Date('2020-01-02'),
      mds1: expect.any(Number),
    });
    return digest(await read('typed.parquet'));
  },

  async 'reads and computes on two threads, with the rows on disk'({ bigMds, home, read }) {
    await bigMds([...SPILLING, '--out', 'large.parquet']);
    const rows = await duck(
      `SELECT count(mds3)::INT AS placed FROM read_parquet(${literal(join(home, 'large.parquet'))})`,
    );
    expect(rows).toEqual([{ placed: 2 * ROWS }]);
    return digest(await read('large.parquet'));
  },

  async 'lays out by neighbors'({ bigMds }) {
    const lines = linesOf(await bigMds(['run', 'in/small.csv', '--dims', '2', '--layout', 'neighbors']));
    expect([lines[0], lines.length]).toEqual(['row,id,label,mds1,mds2,layout1,layout2', 301]);
    return lines;
  },

  async 'reads AnnData through HDF5'({ bigMds }) {
    const text = await bigMds(['run', 'in/cells.h5ad', '--dims', '2']);
    expect(text).toMatch(/^row,id,group,.*mds2\n1,s1,gut,/);
    return text;
  },

  async 'detects a legacy encoding'({ bigMds }) {
    const lines = linesOf(await bigMds(['run', 'in/cities.csv']));
    expect(lines.slice(1).map((line) => line.split(',')[1])).toEqual(CITIES);
    return lines;
  },

  async 'forks the engine, which answers, saves and ends'({ inEngine, read }) {
    const answers = await inEngine(`in/${PARQUET}`, `${ODD_NAME}.csv`);
    const saved = await read(`${ODD_NAME}.csv`);
    expect([answers.count, answers.texts.cells[0][0], linesOf(saved).length]).toEqual([
      ROWS,
      'cell-1 é数',
      ROWS + 1,
    ]);
    return { answers, saved: digest(saved) };
  },
};

function describeWindowsPaths(machine: () => Machine) {
  const SPELLINGS = [
    ['another drive', 'C:\\', 'a'],
    ['a small drive letter and slashes', 'c:/', 'b'],
    ['the prefix of long paths', '\\\\?\\C:\\', 'c'],
    ['a share', `${WINDOWS_SHARE}\\`, 'd'],
    ['a share after that prefix', `\\\\?\\UNC${WINDOWS_SHARE.slice(1)}\\`, 'e'],
    ['over 260 characters', 'C:\\', 'f'.repeat(240)],
    ['over 260 characters after that prefix', '\\\\?\\C:\\', 'g'.repeat(240)],
  ];

  describe('paths', () => {
    let top: string;
    beforeAll(async () => {
      top = await mkdtemp(join(machine().env!.WINEPREFIX, 'drive_c', `${ODD_NAME} `));
      await reference.bigMds(['run', `in/${PARQUET}`, '--dims', '2', '--out', 'paths.parquet']);
      return () => rm(top, { recursive: true, force: true });
    });

    it.concurrent.each(SPELLINGS)('reads and saves with %s', async (_, root, name) => {
      const here = (file = '') => join(top, name, file);
      const there = (file: string) => root + [basename(top), name, file].join(root.at(-1));
      await mkdir(here());
      await copyFile(join(base, 'in', PARQUET), here(PARQUET));
      await writeFile(here('cells 1.parquet'), 'what the name would match as a pattern');
      await writeFile(here('out.parquet'), 'earlier');
      await machine().bigMds(['run', there(PARQUET), '--dims', '2', '--out', there('out.parquet')]);
      expect(digest(await readFile(here('out.parquet')))).toBe(digest(await reference.read('paths.parquet')));
    });
  });
}

let base: string;
let reference: Machine;
const expected = new Map<string, unknown>();

beforeAll(async () => {
  base = await mkdtemp(join(tmpdir(), 'big-mds-test-'));
  await prepareMachines(base);
  reference = await startMachine(base, REFERENCE);
  for (const [name, job] of Object.entries(JOBS)) expected.set(name, await job(reference));
});
afterAll(() => rm(base, { recursive: true, force: true }));

it('has an input that needs the disk', async () => {
  await expect(reference.bigMds(SPILLING, join(base, 'missing'))).rejects.toThrow(/beyond the memory budget/);
});

for (const runtime of RUNTIMES) {
  describeUnless(obstacleTo(runtime), runtime.name, () => {
    let machine: Machine;
    beforeAll(async () => {
      machine = await startMachine(base, runtime);
      return machine.end;
    });

    it('is what it is called', async () => {
      const facts = '[`${process.platform}-${process.arch}`, process.versions.node, os.tmpdir()].join("\\n")';
      expect(linesOf(await machine.node(['--print', facts]))).toEqual([
        runtime.target,
        runtime.version,
        machine.native(machine.temporary),
      ]);
    });

    it.concurrent.each(Object.keys(JOBS))('%s', async (name) => {
      expect(await JOBS[name](machine)).toEqual(expected.get(name));
    });

    if (runtime.target.startsWith('win32')) describeWindowsPaths(() => machine);

    it('leaves no temporary or half-written file', async () => {
      const names = [...(await readdir(machine.temporary)), ...(await readdir(machine.home))];
      expect(names.filter((name) => name.includes('big-mds'))).toEqual([]);
    });
  });
}
