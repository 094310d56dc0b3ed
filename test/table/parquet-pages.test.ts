import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { writeEmbedding } from '../../src/table';
import { patternFor } from '../../src/table/formats/parquet/duckdb';
import { QueryScan } from '../../src/table/formats/parquet/query-scan';
import { describeWithSharedData, sharedFile } from '../support/shared-data';
import { file, parquet, read, scratch, sql } from './support';

/** Changes a bit in the last byte of a column's dictionary or else of its data, in one row group. */
async function damaged(path: string, column: string, group = 0) {
  const [[end]] = await sql(
    `SELECT data_page_offset + if(dictionary_page_offset > 0, 0, total_compressed_size)
     FROM parquet_metadata('${path}') WHERE starts_with(path_in_schema, '${column}') AND row_group_id = ${group}`,
  );
  const bytes = readFileSync(path);
  bytes[Number(end) - 1] ^= 1;
  return file(bytes, 'damaged.parquet');
}

describe('page checksums', () => {
  // See checksums.py. It has two row groups of 20 rows.
  const sound = `${__dirname}/fixtures/checksums.parquet`;

  test('that hold leave the numbers to our own decoder', async () => {
    const throughDuckDB = vi.spyOn(QueryScan.prototype, 'lists');
    const { rows } = await read(sound);
    expect([rows.length, rows[39]]).toEqual([40, [39.5, 78]]);
    expect(throughDuckDB).not.toHaveBeenCalled();
  });

  test.each([
    ['x', ['x']],
    ['vector', ['vector']],
    ['price', ['price']],
    ['note', ['x']],
    ['meta', ['x']],
  ])('find a changed bit in %s', async (column, columns) => {
    for (const [group, rows] of ['1 to 20', '21 to 40'].entries()) {
      await expect(read(await damaged(sound, column, group), { columns })).rejects.toThrow(
        `damaged.parquet is damaged: a page of the column "${column}", within rows ${rows}, fails its checksum`,
      );
    }
  });
});

describeWithSharedData("Apache's files with checksums", () => {
  test.each([
    ['datapage_v1-uncompressed-checksum', 'b'],
    ['datapage_v1-snappy-compressed-checksum', 'a'],
    ['plain-dict-uncompressed-checksum', 'long_field'],
    ['rle-dict-snappy-checksum', 'binary_field'],
  ])('%s is refused with a changed bit in %s', async (name, column) => {
    await expect(read(await damaged(sharedFile('parquet', `${name}.parquet`), column))).rejects.toThrow(
      /fails its checksum/,
    );
  });
});

test('our writer gives text and small integers the logical types of the Parquet format', async () => {
  const small = ['TINYINT', 'UTINYINT', 'SMALLINT', 'USMALLINT'].map((type) => `i::${type} AS ${type}_`);
  const source = await parquet(`SELECT sin(i) AS x, 'w' || i AS word, ${small} FROM range(3) t(i)`);
  const { table, featureSet } = await read(source, { columns: ['x'] });
  const path = scratch('out.parquet');
  await writeEmbedding(table, { path, featureSet, axes: [new Float64Array(3)], formulas: 'keep' });
  expect(await sql(`SELECT created_by FROM parquet_file_metadata('${path}')`)).toEqual([['big-mds']]);
  // DuckDB prints the width as a character.
  const integer = (bits: number, sign: number) =>
    `IntType(bitWidth=${String.fromCharCode(bits)}, isSigned=${sign})`;
  expect(
    await sql(`SELECT logical_type FROM parquet_schema('${path}') WHERE converted_type IS NOT NULL`),
  ).toEqual(
    ['StringType()', integer(8, 1), integer(8, 0), integer(16, 1), integer(16, 0)].map((type) => [type]),
  );
});

test.each([
  [String.raw`\\?\C:\data\a[1].parquet`, String.raw`C:\data\a[[]1].parquet`],
  [String.raw`\\?\UNC\server\share\a.parquet`, String.raw`\\server\share\a.parquet`],
  [String.raw`\\?\Volume{1}\a.parquet`, String.raw`\\?\Volume{1}\a.parquet`],
  [`C:\\${'long\\'.repeat(60)}a[1]`, `\\\\?\\C:\\${'long\\'.repeat(60)}a[[]1]`],
])("Windows' path %# is never escaped in its prefix", (path, pattern) => {
  expect(patternFor(path, true)).toBe(pattern);
});
