// The fixtures are files as version 1 wrote them. They never change: a new version gets a folder of its own.
import { DuckDBInstance } from '@duckdb/node-api';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { comparisonTable } from '../../src/engine/comparison/table';
import { cli, readJson } from './support/cli';
import { largestGap, parseEmbedding, scratch } from './support/data';
import { Engine, openJob } from './support/engine';

const at = scratch();
const fixture = (name: string) => join(__dirname, 'fixtures', 'v1', name);
const report = readJson(fixture('points.mds.report.json'));
const embedding = parseEmbedding(readFileSync(fixture('points.mds.csv'), 'utf8'));
const placed = (values: number[]) => values.filter((value) => !Number.isNaN(value));

/** Every field with its type, such as "seconds.read: number". */
function fieldsOf(value: unknown, path = ''): string[] {
  if (typeof value !== 'object' || value === null)
    return [`${path}: ${value === null ? 'null' : typeof value}`];
  return Object.entries(value).flatMap(([key, field]) =>
    fieldsOf(field, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
  );
}

function expectFieldsOf(frozen: object, today: object, page: string) {
  expect(fieldsOf(today)).toEqual(expect.arrayContaining(fieldsOf(frozen)));
  for (const field of Object.keys(today)) expect(page).toContain(`\`${field}\``);
}

async function parquetLayout(path: string) {
  const connection = await (await DuckDBInstance.create()).connect();
  const rowsOf = async (sql: string) => (await connection.runAndReadAll(sql, [path])).getRows();
  return {
    columns: await rowsOf('SELECT column_name, column_type FROM (DESCRIBE FROM read_parquet($1))'),
    metadata: await rowsOf('SELECT decode(key), decode(value) FROM parquet_kv_metadata($1)'),
  };
}

describe('files of version 1', () => {
  it.each(['points.mds.csv', 'points.mds.parquet'])('%s opens whole, with its report', async (name) => {
    const engine = Engine.forTest();
    const { results, table } = await engine.finish(openJob(fixture(name)));
    const { eigenvalues, variances, explained, quality } = report;
    expect(table!.warnings).toEqual([]);
    expect(results[0]).toMatchObject({
      quality,
      summary: { eigenvalues, variances, explained, skippedRows: 1 },
    });
    const { axes } = await engine.points(results[0].id, [0, 1]);
    axes.forEach((axis, index) => expect(largestGap(axis, placed(embedding.axes[index]))).toBeLessThan(1e-6));
    const { cells } = await engine.ask('rows', { rows: Uint32Array.of(0, 6, 11), maxColumns: 3 });
    expect(cells).toEqual([
      ['1', '001', 'north'],
      ['7', '007', 'south'],
      ['12', '012', 'east'],
    ]);
  });

  it('the comparison report gives its table', () => {
    expect(comparisonTable(readJson(fixture('points.comparison.json')), 'text')).toMatch(
      /\nClassical .* reference\nPivot +\d.*\nDivide-and-conquer +\d.*\nFast +failed: /,
    );
  });
});

it('a test of groups gives its frozen report again', async () => {
  const { source, generator, ...frozen } = readJson(fixture('../permanova-1/counts.permanova.json'));
  const flags = '--by site --strata batch --exclude ph --metric bray-curtis --permutations 199'.split(' ');
  await cli('permanova', 'test/mds/groups/fixtures/counts.csv', ...flags, '--report', at('test.json'));
  const today = readJson(at('test.json'));
  expect(fieldsOf(today)).toEqual(expect.arrayContaining(fieldsOf({ source, generator, ...frozen })));
  expect(today.permanova).toEqual({
    ...frozen.permanova,
    f: expect.closeTo(frozen.permanova.f, 9),
    r2: expect.closeTo(frozen.permanova.r2, 9),
  });
  expect([today.dispersion.p, today.conclusion]).toEqual([frozen.dispersion.p, frozen.conclusion]);
});

describe("today's output", () => {
  const page = readFileSync('docs/formats.md', 'utf8');
  const repeat = ['run', fixture('points.csv'), '--repeat', fixture('points.mds.report.json')];

  it('repeats the frozen run, and keeps the fields of its embedding and report', async () => {
    const today = parseEmbedding((await cli(...repeat, '--report', at('run.json'))).stdout);
    expect(today.header).toEqual(embedding.header);
    for (const name of ['row', 'id', 'label']) expect(today.column(name)).toEqual(embedding.column(name));
    today.axes.forEach((axis, index) => {
      expect(largestGap(placed(axis), placed(embedding.axes[index]))).toBeLessThan(1e-9);
    });
    expectFieldsOf(report, readJson(at('run.json')), page);
  });

  it("keeps the Parquet file's columns, types and version", async () => {
    await cli(...repeat, '--out', at('run.parquet'));
    const frozen = await parquetLayout(fixture('points.mds.parquet'));
    expect(frozen.metadata).toContainEqual(['big-mds.embedding.version', '1']);
    expect(await parquetLayout(at('run.parquet'))).toEqual(frozen);
  });

  it('keeps the fields of the comparison report', async () => {
    const flags = '--dims 2 --size 8 --links 5 --methods pivot,divide-conquer,fast'.split(' ');
    await cli('compare', fixture('points.csv'), ...flags, '--report', at('comparison.json'));
    expectFieldsOf(readJson(fixture('points.comparison.json')), readJson(at('comparison.json')), page);
  });
});
