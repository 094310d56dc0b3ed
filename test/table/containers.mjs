// Writes the Arrow files of fixtures/containers from its table.csv, with two independent writers.
// Run it in a folder where nodejs-polars and apache-arrow are installed.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const load = createRequire(join(process.cwd(), 'index.js'));
const [pl, arrow] = [load('nodejs-polars'), load('apache-arrow')];
const at = (name) => join(import.meta.dirname, 'fixtures/containers', name);

const table = pl.readCSV(readFileSync(at('table.csv')));
const genes = table.columns.slice(2);
for (const compression of ['uncompressed', 'lz4', 'zstd'])
  table
    .withColumns(pl.col('group').cast(pl.Categorical))
    .writeIPC(at(`${compression}.feather`), { compression });
table
  .select('id', pl.struct([pl.col('group')]).alias('meta'), pl.concatList(genes).alias('embedding'))
  .writeIPC(at('nested.arrow'), { compression: 'lz4' });
// Several blocks of LZ4, and texts too long to lie within their views.
const rows = Array.from({ length: 20_000 }, (_, row) => row);
const long = pl.DataFrame({
  x: rows.map((row) => row % 97),
  y: rows.map((row) => row % 13),
  note: rows.map((row) => (row % 5000 ? null : `a note about row ${row}`)),
});
for (const compression of ['lz4', 'zstd']) long.writeIPC(at(`long-${compression}.arrow`), { compression });

const { vectorFromArray: vector, Field, Float32, Float64 } = arrow;
const numbers = table.select(...genes).rows();
const fixed = new arrow.Table({
  id: vector(table.getColumn('id').toArray(), new arrow.Utf8()),
  group: vector(table.getColumn('group').toArray()),
  embedding: vector(numbers, new arrow.FixedSizeList(6, new Field('item', new Float32()))),
});
writeFileSync(at('stream.arrows'), arrow.tableToIPC(fixed.slice(0, 4).concat(fixed.slice(4)), 'stream'));

const list = (type) => new arrow.List(new Field('item', type, true));
const spark = Object.entries({
  type: new arrow.Int8(),
  size: new arrow.Int32(),
  indices: list(new arrow.Int32()),
  values: list(new Float64()),
});
const types = new arrow.Table({
  picture: vector([Uint8Array.of(1), null, Uint8Array.of(2)], new arrow.Binary()),
  key: vector([2n ** 63n - 1n, null, 7n], new arrow.Int64()),
  day: vector([new Date('2024-02-29'), null, new Date('1969-12-31')], new arrow.DateDay()),
  moment: vector([1709208000500, null, 0], new arrow.TimestampMillisecond('UTC')),
  ok: vector([true, null, false], new arrow.Bool()),
  price: vector(
    [Uint32Array.of(1250, 0, 0, 0), null, Uint32Array.of(-5, -1, -1, -1)],
    new arrow.Decimal(2, 9, 128),
  ),
  half: vector([0.5, null, -2], new arrow.Float16()),
  boxed: vector([[[1, 2]], null, [[3, null]]], list(list(new Float64()))),
  ragged: vector([[1, 2], [3, 4], [5]], list(new Float64())),
  features: vector(
    [
      { type: 1, size: null, indices: null, values: [1, 2, 3] },
      { type: 0, size: 3, indices: [2], values: [9] },
      null,
    ],
    new arrow.Struct(spark.map(([name, type]) => new Field(name, type, true))),
  ),
});
writeFileSync(at('types.arrow'), arrow.tableToIPC(types, 'file'));
