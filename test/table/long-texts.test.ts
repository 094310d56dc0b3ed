import { describe, expect, test, vi } from 'vitest';
import { writeEmbedding } from '../../src/table';
import * as ids from '../../src/table/join/ids';
import { SpooledBytes } from '../../src/table/store/spool';
import { TextStore } from '../../src/table/store/text-store';
import { file, lines, newSpool, parquet, read, scratch, sql } from './support';

const MEGABYTE = 2 ** 20;
const ROWS = 400;
/** 40 MB in all. */
const TEXT = `nullif(i, 7) || repeat('é word', 14000)`;
const source = (more = '') =>
  parquet(`SELECT sin(i) AS x, ${TEXT} AS body, 'n' || i AS name ${more} FROM range(${ROWS}) t(i)`);

describe('long texts', () => {
  test.each([
    ['our own writer', ''],
    ['DuckDB', `, DATE '2020-01-01' + i::INTEGER AS day`],
  ])('are read, looked at and saved by %s a few megabytes at a time', { tags: 'slow' }, async (_, more) => {
    const path = await source(more);
    const [appended, cells] = [
      vi.spyOn(TextStore.prototype, 'append'),
      vi.spyOn(TextStore.prototype, 'cells'),
    ];
    const { table, featureSet } = await read(path, { memory: 1 });
    const out = scratch('out.parquet');
    await writeEmbedding(table, { path: out, featureSet, axes: [new Float64Array(ROWS)], formulas: 'keep' });
    const sizes = [
      ...appended.mock.calls.map(([pack]) => pack.length),
      ...cells.mock.results.map(({ value }) => value.join('').length),
    ];
    vi.restoreAllMocks();
    expect(Math.max(...sizes)).toBeLessThan(5 * MEGABYTE);
    const [[groupBytes]] = await sql(`SELECT max(total_uncompressed_size) FROM parquet_metadata('${out}')`);
    expect(groupBytes).toBeLessThan(24 * MEGABYTE);
    const digests = (of: string) => sql(`SELECT name, hash(body) FROM '${of}'`);
    expect(await digests(out)).toEqual(await digests(path));
  });

  test('are cut when many are asked for, and whole when few are', { tags: 'slow' }, async () => {
    const { table } = await read(await source());
    const texts = table.textsAt(
      'body',
      Uint32Array.from({ length: ROWS }, (_, row) => row),
    );
    expect([texts[7], texts[399]!.slice(0, 9)]).toEqual([null, '399é word']);
    expect(texts.join('').length).toBeLessThanOrEqual(16 * MEGABYTE);
    expect(table.textsAt('body', Uint32Array.of(399))).toEqual([`399${'é word'.repeat(14000)}`]);
    expect(await table.columnValues('body')).toMatchObject({ names: expect.arrayContaining(['(other)']) });
  });

  test('that are raw bytes stay on disk, and out of searches', async () => {
    const spool = newSpool();
    const path = await parquet(
      `SELECT sin(i) AS x, 'needle'::BLOB AS picture, if(i = 2, 'needle', 'hay') AS t FROM range(9) t(i)`,
    );
    const { table, featureSet, cells } = await read(path, {}, { spool });
    expect([spool.file, (await cells('picture'))[8]]).toEqual([expect.any(Number), 'needle']);
    expect([...(await table.search(featureSet, 'needle'))]).toEqual([2]);
  });
});

test('shuffled labels on disk are joined in a few long reads', { tags: 'slow' }, async () => {
  const count = 60_000;
  const idAt = (line: number) => (line * 7919) % count;
  const labelOf = (id: number) => (id % 11 === 0 ? '' : `é${id}`.padEnd(20 + (id % 5), 'x'));
  const metadata = file(`id,label\n${lines(count - 1, (line) => `s${idAt(line)},${labelOf(idAt(line))}`)}`);
  const reads = vi.spyOn(SpooledBytes.prototype, 'bytes');
  const { table } = await read(file(`id,a\n${lines(count, (row) => `s${row},${row % 9}.5`)}`), {
    metadata,
    memory: 1,
  });
  expect(reads.mock.calls.length).toBeLessThan(1000);
  reads.mockRestore();
  const rows = Uint32Array.from({ length: count }, (_, row) => row);
  expect(table.textsAt('label', rows)).toEqual(
    Array.from(rows, (id) => (id === idAt(count - 1) ? null : labelOf(id) || null)),
  );
});

describe('ids as long as a gene', () => {
  const gene = (row: number) => `${'ACGT'.repeat(360)}${'G'.repeat(row)}T`;
  const shuffled = (row: number) => (row * 5 + 3) % 12;
  const metadata = () => file(`asv,kind\n${lines(12, (row) => `${gene(shuffled(row))},k${shuffled(row)}`)}`);
  const kinds = Array.from({ length: 12 }, (_, row) => `k${row}`);

  test('join the metadata, as rows or as columns', async () => {
    const byRow = `sequence,a,b\n${lines(12, (row) => `${gene(row)},${row / 7},0.5`)}`;
    const byColumn = `site,${kinds.map((_, i) => gene(i))}\n${lines(3, (row) => `s${row},${kinds.map((_, i) => i + row / 7)}`)}`;
    for (const text of [byRow, byColumn])
      expect(await (await read(file(text), { metadata: metadata() })).cells('kind')).toEqual(kinds);
  });

  test('are not gone through for a table whose names are all short', async () => {
    const source = file(`name,a,b\n${lines(12, (row) => `s${row},${row / 7},0.5`)}`);
    const indexed = vi.spyOn(ids, 'indexIds');
    const { notes } = await read(source, { metadata: metadata() });
    const names = indexed.mock.calls.map(([, column]) => column.name);
    indexed.mockRestore();
    expect([names, notes]).toEqual([['kind'], expect.stringContaining('by position')]);
  });

  test('name the points of a list that is said to be of pairs', async () => {
    const text = `a,b,distance\n${gene(0)},${gene(1)},3\n${gene(0)},${gene(2)},4\n${gene(1)},${gene(2)},5\n`;
    expect((await read(file(text), { input: 'pairs' })).rows[2]).toEqual([4, 5, 0]);
  });
});
