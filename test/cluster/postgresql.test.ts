import { afterAll, beforeAll, expect, it } from 'vitest';
import { modelToSql } from '../../src/engine/model/sql';
import { scratch } from '../engine/support/data';
import { fitFile } from '../engine/model/support/product';
import { sqlSuite } from '../engine/model/support/sql-suite';
import {
  cloud,
  csvOf,
  expectSamePoints,
  pointsOfRecords,
  quoted,
  tableOf,
  writeTable,
} from '../engine/model/support/tables';
import type { TestTable } from '../engine/model/support/tables';
import { describeWithServers } from './support/debian';
import { PostgreSql } from './support/postgresql';

describeWithServers('SQL executed on PostgreSQL', () => {
  const file = scratch();
  let server: PostgreSql;
  beforeAll(() => (server = new PostgreSql()).start());
  afterAll(() => server.stop());

  async function load(name: string, table: TestTable) {
    const columns = table.columns.map((column) => `${quoted(column.name)} ${column.type}`);
    server.run(
      `DROP TABLE IF EXISTS ${name}; CREATE TABLE ${name} (${columns});\n` +
        `COPY ${name} FROM STDIN (FORMAT csv, HEADER);\n${csvOf(table, (items) => `{${items}}`)}\\.\nANALYZE ${name};`,
    );
  }

  async function query(sql: string) {
    return JSON.parse(server.run(`SELECT json_agg(found_) FROM (${sql}) AS found_`));
  }

  sqlSuite({ dialect: 'postgresql', load, query });

  it('finds columns whose names the server has cut to 63 bytes', async () => {
    const table = tableOf(
      cloud(50, 4),
      ['a', 'b', 'c', 'd'].map((letter) => letter + 'é'.repeat(50)),
    );
    const { model, points } = await fitFile(await writeTable(file('long.parquet'), table));
    await load('data', table);
    expectSamePoints(
      pointsOfRecords(await query(`${modelToSql(model, { dialect: 'postgresql' })} ORDER BY id`)),
      points,
    );
  });

  // Debian 12 has no pgvector. This type has its name, its text and its one cast to an array, which is to real[].
  const VECTOR_TYPE = `
    CREATE TYPE vector;
    CREATE FUNCTION vector_in(cstring) RETURNS vector LANGUAGE internal IMMUTABLE STRICT AS 'textin';
    CREATE FUNCTION vector_out(vector) RETURNS cstring LANGUAGE internal IMMUTABLE STRICT AS 'textout';
    CREATE TYPE vector (INPUT = vector_in, OUTPUT = vector_out, LIKE = text);
    CREATE FUNCTION reals(vector) RETURNS real[] LANGUAGE sql IMMUTABLE STRICT
      AS $$ SELECT translate($1::text, '[]', '{}')::real[] $$;
    CREATE CAST (vector AS real[]) WITH FUNCTION reals(vector) AS IMPLICIT;`;

  it('reads a pgvector column', async () => {
    const isThere = server.run(`SELECT 1 FROM pg_available_extensions WHERE name = 'vector'`).trim();
    server.run(isThere ? 'CREATE EXTENSION vector' : VECTOR_TYPE);
    const table = tableOf([[null], ...cloud(50, 4).map((row) => [row.map(Math.fround)])], ['v'], 'REAL[]');
    const { model, points } = await fitFile(await writeTable(file('reals.parquet'), table), {
      metric: 'cosine',
    });
    await load('data', table);
    server.run(`ALTER TABLE data ALTER v TYPE vector USING translate(v::text, '{}', '[]')::vector`);
    expect(() => server.run('SELECT v::float8[] FROM data')).toThrow('cannot cast type vector');
    expectSamePoints(
      pointsOfRecords(await query(`${modelToSql(model, { dialect: 'postgresql' })} ORDER BY id`)),
      points,
      1e-12,
    );
  });

  it('keeps all digits of a type that is only named like a vector', async () => {
    const table = tableOf(
      cloud(50, 4).map((row) => [row]),
      ['v'],
      'FLOAT8[]',
    );
    const { model, points } = await fitFile(await writeTable(file('domain.parquet'), table));
    await load('data', table);
    server.run('CREATE DOMAIN feature_vector AS float8[]; ALTER TABLE data ALTER v TYPE feature_vector');
    expectSamePoints(
      pointsOfRecords(await query(`${modelToSql(model, { dialect: 'postgresql' })} ORDER BY id`)),
      points,
      1e-12,
    );
  });

  it('reads an array that counts from 0, and can be saved as a table', async () => {
    const table = tableOf(
      cloud(50, 4).map((row) => [row]),
      ['v'],
      'FLOAT8[]',
    );
    const { model, points } = await fitFile(await writeTable(file('vectors.parquet'), table), {
      metric: 'correlation',
      exclude: ['v[1]'],
    });
    await load('data', table);
    server.run(`UPDATE data SET v = CAST('[0:3]=' || v::text AS float8[])`);
    expect(server.run('SELECT DISTINCT array_lower(v, 1) FROM data').trim()).toBe('0');
    server.run(`CREATE TABLE map AS ${modelToSql(model, { dialect: 'postgresql', table: 'public.data' })}`);
    expectSamePoints(pointsOfRecords(await query('SELECT * FROM map ORDER BY id')), points);
  });
});
