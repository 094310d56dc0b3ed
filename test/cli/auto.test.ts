import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cli, readJson } from '../engine/support/cli';
import { normalRows, parseEmbedding, scratch, writeCsv } from '../engine/support/data';
import { listsOf, rareCluster, threeOutliers } from '../support/hard-tables';
import { describeWithSharedData, sharedFile } from '../support/shared-data';

const at = scratch();

async function run(path: string, ...flags: string[]) {
  const { status, stdout, stderr } = await cli('run', path, '--report', at('report.json'), ...flags);
  expect(status, stderr).toBe(0);
  writeFileSync(at('last.json'), readFileSync(at('report.json')));
  return { stdout, stderr, report: readJson(at('report.json')) };
}

function writeVectors(name: string, rows: number[][]) {
  writeFileSync(at('vectors.csv'), `id,${name}\n${rows.map((row, i) => `r${i},"[${row}]"\n`).join('')}`);
  return at('vectors.csv');
}

describe('--auto', () => {
  const unlike = writeCsv(at('unlike.csv'), normalRows(300, [800, 14, 5, 2]));

  it(
    'puts a rare cluster on axis 1, exactly, and its report repeats without it',
    { tags: 'slow' },
    async () => {
      const path = writeCsv(at('rare.csv'), listsOf(rareCluster(10_000)));
      const { stdout, stderr, report } = await run(path, '--auto');
      const far = parseEmbedding(stdout).axes[0].flatMap((value, row) => (value > 150 ? row % 1000 : []));
      expect(far).toEqual(Array(10).fill(7));
      expect(stderr).toContain('Exact classical MDS placed 10,000 rows');
      expect(report).toMatchObject({
        options: { method: 'classical', scale: 'none' },
        approximation: { exact: true, error: 0 },
      });
      expect(report.options.auto).toBeUndefined();
      expect((await run(path, '--repeat', at('last.json'))).stdout).toBe(stdout);
      expect((await run(path)).stderr).toMatch(/about \d+% off the exact map, .*--method classical/);
    },
  );

  it('takes the cosine for word vectors, and is refused beside a report', async () => {
    const rows = normalRows(40, [1, 1, 1, 1, 1]);
    writeFileSync(at('words.vec'), `40 5\n${rows.map((row, i) => `word${i} ${row.join(' ')}\n`).join('')}`);
    expect((await run(at('words.vec'), '--auto')).report.options.metric).toBe('cosine');
    const { stderr } = await cli('run', at('words.vec'), '--auto', '--repeat', at('last.json'));
    expect(stderr).toContain('--auto cannot be used in repeating a report');
  });

  it(
    'standardizes unlike columns, says so, and can be undone by the flag that it prints',
    { tags: 'slow' },
    async () => {
      const { stderr, report } = await run(unlike, '--auto');
      expect([report.options.scale, report.choices.length]).toEqual(['standard', 1]);
      const undo = /Chosen: Standardized.*: (--.*)\)/.exec(stderr)![1].split(' ');
      expect((await run(unlike, '--auto', ...undo)).report).toMatchObject({
        options: { scale: 'none' },
        choices: [],
      });
      expect((await run(unlike)).report.options).toMatchObject({ scale: 'none', method: 'interpolation' });
    },
  );

  it(
    'does not standardize for a few outliers, or for like columns that go together',
    { tags: 'slow' },
    async () => {
      const together = normalRows(300, [10, 1, 1]).map(([common, a, b]) => [
        common + a,
        common + b,
        common - a,
      ]);
      for (const rows of [listsOf(threeOutliers(2000)), together]) {
        expect((await run(writeCsv(at('alike.csv'), rows), '--auto')).report.choices).toEqual([]);
      }
    },
  );

  it(
    'takes cosine for embedding vectors, but not for pixels or a few packed measurements',
    { tags: 'slow' },
    async () => {
      const metricOf = async (name, rows) =>
        (await run(writeVectors(name, rows), '--auto')).report.options.metric;
      const long = normalRows(40, Array(64).fill(1));
      expect(await metricOf('v', long)).toBe('cosine');
      expect(
        await metricOf(
          'embedding',
          long.map((row) => row.slice(0, 8)),
        ),
      ).toBe('cosine');
      expect(
        await metricOf(
          'features',
          long.map((row) => row.slice(0, 8)),
        ),
      ).toBe('euclidean');
      expect(
        await metricOf(
          'v',
          long.map((row) => row.map((x) => Math.round(Math.abs(50 * x)))),
        ),
      ).toBe('euclidean');
    },
  );

  it('lets what is given win', { tags: 'slow' }, async () => {
    expect(
      (await run(unlike, '--auto', '--method', 'pivot', '--metric', 'manhattan')).report.options,
    ).toMatchObject({ method: 'pivot', metric: 'manhattan', scale: 'standard' });
    expect((await run(unlike, '--auto', '--size', '50')).report.options).toMatchObject({
      method: 'interpolation',
      size: 50,
    });
  });
});

describeWithSharedData('--auto on public files', () => {
  it.each([
    ['penguins.csv', 'euclidean', 'standard'],
    ['winequality-red.csv', 'euclidean', 'standard'],
    ['iris_noheader.csv', 'euclidean', 'none'],
    ['articles_embeddings_300.parquet', 'cosine', 'none'],
    ['embeddings_string_column.csv', 'cosine', 'none'],
  ])('maps %s exactly, with %s and scaling %s', async (name, metric, scale) => {
    expect((await run(sharedFile('real', name), '--auto')).report).toMatchObject({
      options: { metric, scale },
      approximation: { exact: true },
    });
  });
});

describe('--repeat', () => {
  const path = writeCsv(
    at('wide.csv'),
    normalRows(
      700,
      Array.from({ length: 14 }, (_, j) => 14 - j),
    ),
  );
  const repeated = async (first: string[], changes: string[]) => {
    await run(path, ...first);
    return (await run(path, '--repeat', at('last.json'), ...changes)).stdout;
  };

  it.each([
    [[], ['--method', 'landmark']],
    [
      ['--method', 'divide-conquer', '--dims', '2'],
      ['--dims', '12'],
    ],
    [
      ['--method', 'fast', '--dims', '2'],
      ['--size', '18'],
    ],
    [
      ['--size', '90'],
      ['--method', 'reduced'],
    ],
  ])(
    "of %j with %j gives what both give together, without the first's defaults",
    { tags: 'slow' },
    async (first, changes) => {
      expect(await repeated(first, changes)).toBe((await run(path, ...first, ...changes)).stdout);
    },
  );

  it(
    "embeds the columns that a report recorded, where today's rules would choose others",
    { tags: 'slow' },
    async () => {
      const { stdout, report } = await run(path, '--columns', 'c1,c2,c3');
      writeFileSync(
        at('old.json'),
        JSON.stringify({ ...report, options: { ...report.options, columns: undefined } }),
      );
      expect((await run(path, '--repeat', at('old.json'))).stdout).toBe(stdout);
    },
  );
});

it('suggests flags that work for a name with a comma', async () => {
  const { remedyText } = await import('../../src/terminal/messages');
  const { parseNames } = await import('../../src/cli/flags');
  const names = ['mass, g', 'a "b"', ' c'];
  expect(
    parseNames(/--exclude '(.*)'\)/.exec(remedyText({ title: 'Go', options: { exclude: names } }))![1]),
  ).toEqual(names);
});
