import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeWithSharedData, hasSharedData, sharedFile } from '../support/shared-data';
import { read, sql } from './support';

const real = (name: string, options = {}) => read(sharedFile('real', name), options);
const cellsOf = (path: string, delimiter: string) =>
  readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(delimiter));

describeWithSharedData('files as people saved them', () => {
  test.each([
    ['penguins.csv', 344, ['species', 'island', 'sex'], "nullstr = 'NA'"],
    ['winequality-red.csv', 1599, [], "delim = ';'"],
    ['iris_noheader.csv', 150, ['column5'], 'header = false'],
    ['pandas_unnamed_index.csv', 100, ['id'], 'header = true'],
    ['r_write_table_short_header.csv', 44, ['id'], 'skip = 1, header = false'],
    ['projector_vectors.tsv', 7227, [], 'header = false'],
    ['qiime_unifrac_dm.tsv', 9, ['id'], 'header = true'],
    ['moving_pictures_dm.tsv', 33, ['id'], 'header = true'],
  ])('%s has the numbers that DuckDB reads when told its dialect', async (name, count, carried, dialect) => {
    const { rows, reasons, summary } = await real(name);
    const theirs = await sql(`FROM read_csv('${sharedFile('real', name)}', ${dialect})`);
    expect([rows.length, Object.keys(reasons), summary.warnings]).toEqual([count, carried, []]);
    expect(summary.input).toBe(name.includes('_dm') ? 'distances' : 'table');
    expect(rows).toEqual(
      theirs.map((row) => row.filter((_, i) => summary.columns[i].used).map((value) => Number(value ?? NaN))),
    );
  });

  test('vectors in text and in lists', async () => {
    const text = readFileSync(sharedFile('real', 'embeddings_string_column.csv'), 'utf8');
    const vectors = [...text.matchAll(/,"(\[[^\]]*\])"\r/g)].map((match) => JSON.parse(match[1]));
    expect((await real('embeddings_string_column.csv')).rows).toEqual(vectors);
    const lists = await sql(
      `SELECT embedding FROM '${sharedFile('real', 'articles_embeddings_300.parquet')}'`,
    );
    expect((await real('articles_embeddings_300.parquet')).rows).toEqual(lists.flat());
    expect((await real('hyparquet_brotli_compressed.parquet')).rows.map((row) => row[1])).toEqual([
      42, 7.7, 42.125, 7.7,
    ]);
  });

  test('metadata by position and by id', async () => {
    const words = sharedFile('real', 'projector_metadata.tsv');
    expect(await (await real('projector_vectors.tsv', { metadata: words })).cells('label')).toEqual(
      cellsOf(words, '\t').flat(),
    );
    const metadata = sharedFile('real', 'moving_pictures_metadata.tsv');
    const sites = new Map(cellsOf(metadata, '\t').map((row) => [row[0], row[3]]));
    const { cells, summary } = await real('moving_pictures_dm.tsv', { metadata });
    expect(await cells('BodySite')).toEqual((await cells('id')).map((id) => sites.get(id!)));
    expect(summary.label).toBe('BodySite');
  });

  test('a report that is not a table is refused', async () => {
    await expect(real('qiime_unifrac_pcoa.txt')).rejects.toThrow(/finished ordination/);
  });
});

const REFUSED: Record<string, RegExp> = {
  'byte_stream_split_extended.gzip': /BYTE_STREAM_SPLIT/,
  hadoop_lz4_compressed: /legacy LZ4/,
  non_hadoop_lz4_compressed: /legacy LZ4/,
  map_no_value: /map column without values/,
  column_chunk_key_value_metadata: /no rows/,
  ...Object.fromEntries(
    ['datapage_v2.snappy', 'list_columns', 'nullable.impala', 'repeated_primitive_no_list'].map((name) => [
      name,
      /row \d, column .*: the vector has/,
    ]),
  ),
  ...Object.fromEntries(
    [
      'datapage_v2_empty_datapage.snappy',
      'null_list',
      'nulls.snappy',
      'old_list_structure',
      'page_v2_empty_compressed',
      'repeated_no_annotation',
      'single_nan',
    ].map((name) => [name, /no numeric columns to embed. Left out: /]),
  ),
};

describeWithSharedData("Apache's Parquet test files", () => {
  const names = hasSharedData ? readdirSync(sharedFile('parquet')) : [];

  const structs = 'nested_structs.rust.parquet';
  test("the structs' members are columns", async () => {
    const path = sharedFile('parquet', structs);
    const { names: members, rows } = await read(path);
    const list = members.map((name) => `"${name.replace('.', '"."')}"::DOUBLE`);
    expect(members).toHaveLength(211);
    expect(rows).toEqual(await sql(`SELECT ${list} FROM '${path}'`));
  });

  test.each(names.filter((name) => name.endsWith('.parquet') && name !== structs))('%s', async (name) => {
    const path = sharedFile('parquet', name);
    const cause = REFUSED[name.replace('.parquet', '')];
    if (cause)
      return expect(read(path)).rejects.toMatchObject({
        name: 'DataError',
        message: expect.stringMatching(cause),
      });
    const { rows, summary } = await read(path);
    const list = summary.columns.flatMap(({ used, kind }, i) =>
      used ? `#${i + 1}::DOUBLE${kind === 'vector' ? '[]' : ''}` : [],
    );
    const theirs = (await sql(`SELECT ${list} FROM '${path}'`)).map((row) =>
      row.flat().map((value) => value ?? NaN),
    );
    expect(rows.map(String)).toEqual(theirs.map(String));
  });

  test.each(names.filter((name) => name.endsWith('_expect.csv')))('every cell equals %s', async (name) => {
    const { table, featureSet, summary } = await read(
      sharedFile('parquet', name.replace('_expect.csv', '.parquet')),
    );
    const expected = await sql(
      `FROM read_csv('${sharedFile('parquet', name)}', all_varchar = true, header = true)`,
    );
    const { columns, cells } = await table.rowTexts(featureSet, Uint32Array.from(expected.keys()), 100);
    expect(cells.map((row) => summary.columns.map((column) => row[columns.indexOf(column.name)]))).toEqual(
      expected,
    );
  });
});
