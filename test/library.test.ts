import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import type * as Library from '../src';
import { cli } from './engine/support/cli';
import {
  expectSameAxes,
  largestGap,
  normalRows,
  parseEmbedding,
  principalAxes,
  scratch,
  writeCsv,
} from './engine/support/data';

const library: typeof Library = createRequire(__filename)('../dist/index.js');
const { compare, DataError, embed, procrustes, project, UsageError } = library;

const at = scratch();
const inManual = scratch();
const rows = normalRows(700, [9, 5, 2, 1]);
const source = writeCsv(at('data.csv'), rows);

it('exports only what is documented', () => {
  expect(Object.keys(library).sort()).toEqual([
    'DataError',
    'UsageError',
    'compare',
    'embed',
    'permanova',
    'procrustes',
    'project',
  ]);
});

it("runs the manual's example, on worker threads that end with it", { tags: 'slow' }, () => {
  const [, example] = /```js\n([^]*?)```/.exec(readFileSync('docs/command-line.md', 'utf8'))!;
  writeFileSync(
    inManual('example.mjs'),
    example.replace('big-mds', pathToFileURL(resolve('dist/index.js')).href),
  );
  writeCsv(inManual('data.csv'), normalRows(5000, [9, 5, 2, 1]));
  const printed = execFileSync(process.execPath, ['example.mjs'], {
    cwd: inManual(),
    stdio: 'pipe',
    timeout: 50_000,
  });
  const [, projected, compared] = printed.toString().trim().split('\n');
  expect(JSON.parse(projected)).toEqual([expect.closeTo(1, 8), expect.closeTo(1, 8)]);
  expect(JSON.parse(compared)).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
});

describe('embed', () => {
  it('takes rows, a matrix or a file', async () => {
    for (const input of [rows, { values: Float64Array.from(rows.flat()), columns: 4 }, source]) {
      const { axes, report } = await embed(input, { method: 'classical', dims: 2 });
      expectSameAxes(axes, principalAxes(rows).axes.slice(0, 2), 1e-9);
      expect(report.source.path).toBe(input === source ? source : null);
    }
  });

  it("gives the command line's numbers, and again from its report", { tags: 'slow' }, async () => {
    const { axes, report } = await embed(source, { method: 'pivot', metric: 'cosine', dims: 2, seed: 4 });
    const { stdout } = await cli(
      'run',
      source,
      ...'--method pivot --metric cosine --dims 2 --seed 4'.split(' '),
    );
    expect(axes.map((axis) => [...axis])).toEqual(parseEmbedding(stdout).axes);
    expect((await embed(source, report.options)).axes).toEqual(axes);
  });

  it("skips a row with null, and leaves the caller's memory alone", async () => {
    const { axes } = await embed([
      [1, null],
      [1, 2],
      [4, 6],
    ]);
    expect([...axes[0].map(Math.abs)]).toEqual([NaN, expect.closeTo(2.5, 12), expect.closeTo(2.5, 12)]);
    const values = new Float64Array(new SharedArrayBuffer(8 * 2800));
    values.set(rows.flat());
    await embed({ values, columns: 4 }, { scale: 'standard' });
    expect([...values]).toEqual(rows.flat());
  });

  it.each(['reading', 'computing', 'measuring'])(
    "rejects with the signal's reason while %s",
    async (phase) => {
      const controller = new AbortController();
      const onProgress = (progress: Library.Progress) =>
        progress.phase === phase && controller.abort('enough');
      await expect(embed(source, { signal: controller.signal, onProgress })).rejects.toBe('enough');
    },
  );

  it.each([
    [[[1, 2], [3]], {}, DataError, /Row 2 .* 1 values, but row 1 has 2/],
    [[[1, '2']], {}, DataError, /Row 1, column 2/],
    [[1, 2], {}, DataError, /not a list/],
    [[], {}, DataError, /no rows/],
    [undefined, {}, UsageError, /must be a path/],
    [{ values: new Float64Array(5), columns: 2 }, {}, UsageError, /whole rows/],
    [
      [
        [1, 2],
        [3, 4],
      ],
      { dimensions: 2 },
      UsageError,
      /"dimensions" is not an option/,
    ],
    [
      [
        [1, 2],
        [3, NaN],
      ],
      { missing: 'error' },
      DataError,
      /row 2/i,
    ],
  ])('names the fault in %j %j', async (input, options, kind, message) => {
    const error = await embed(input as never, options as never).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(kind);
    expect(error.message).toMatch(message);
  });
});

describe('project', () => {
  it('places an array by position and a file by name, from a model or its file', async () => {
    const { axes, model } = await embed(source, { metric: 'manhattan', dims: 2 });
    writeFileSync(at('model.json'), JSON.stringify(model));
    writeFileSync(
      at('turned.csv'),
      ['c4,c3,c2,c1', ...rows.map((row) => row.toReversed().join())].join('\n'),
    );
    for (const found of [await project(model, rows), await project(at('model.json'), at('turned.csv'))]) {
      axes.forEach((axis, index) => expect(largestGap(found.axes[index], axis)).toBeLessThan(1e-8));
    }
    await expect(project(model, [[1, 2]])).rejects.toThrow(/2 columns, but the model needs 4/);
  });
});

describe('compare', () => {
  it('returns the report', async () => {
    const { reference, methods } = await compare(rows, { methods: ['reduced', 'fast'] });
    expect(reference).toMatchObject({ method: 'classical', exact: true });
    expect(methods).toMatchObject(
      ['reduced', 'fast'].map((method) => ({ method, correlation: expect.closeTo(1, 8) })),
    );
  });
});

describe('procrustes', () => {
  it('undoes any rotation, reflection and shift, and passes over missing rows', () => {
    const target = [0, 1].map((column) => rows.slice(0, 20).map((row) => row[column]));
    const number = fc.double({ min: -7, max: 7, noNaN: true });
    const property = fc.property(number, number, fc.constantFrom(1, -1), (angle, shift, mirror) => {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const moved = [
        target[0].map((x, row) => cos * x - sin * target[1][row] + shift),
        target[0].map((x, row) => mirror * (sin * x + cos * target[1][row])),
      ];
      const { axes, correlations } = procrustes(moved, [target[0].with(3, NaN), target[1]]);
      axes.forEach((axis, index) => expect(largestGap(axis, target[index])).toBeLessThan(1e-9));
      expect(largestGap(correlations, [1, 1])).toBeLessThan(1e-9);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
    expect(() => procrustes([[1, 2]], [[1]])).toThrow(/has 1 rows, but 2/);
  });
});
