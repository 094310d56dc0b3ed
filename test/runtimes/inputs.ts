import { copyFile, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ROOT } from '../../scripts/project';
import { writeSample } from '../../src/extension/sample';
import { duck, literal } from '../engine/model/support/tables';
import { csvText, normalRows } from '../engine/support/data';

/** Letters from within Windows' Western code page, from beyond it, and from beyond 16 bits. */
export const ODD_NAME = 'données 数据 𝛑';

/** More than are computed without threads. */
export const ROWS = 4000;

export const CITIES = ['Москва', 'Новосибирск', 'Екатеринбург', 'Казань', 'Нижний Новгород', 'Челябинск'];

/** In Windows-1251, the letters from А to я lie in order from 0xC0 on. */
const inCyrillicPage = (text: string) =>
  Buffer.from(
    text.replace(/[А-я]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) - 0x410 + 0xc0)),
    'latin1',
  );

export async function writeInputs(folder: string) {
  const at = (name: string) => join(folder, name);
  await mkdir(folder);
  await writeSample(at('small.csv'), 300);
  await writeSample(at('cells.csv'), ROWS);
  // Dates and compressed text take DuckDB, both to read and to write. To DuckDB, the brackets would be a pattern.
  await duck(`COPY (SELECT id || ' é数' AS id, DATE '2020-01-01' + (row_number() OVER ())::INT AS day, * EXCLUDE (id)
    FROM read_csv(${literal(at('cells.csv'))})) TO ${literal(at('cells [1].parquet'))} (COMPRESSION zstd)`);
  // Long numbers make it 27 MB, which is read on threads, with little to compute.
  const deviations = Array.from({ length: 180 }, (_, column) => 1 + 8 / (column + 1));
  await writeFile(
    at('large.csv'),
    csvText(normalRows(2 * ROWS, deviations).map((row) => row.map((x) => x / 7))),
  );
  const cities = CITIES.map((name, row) => `${name};${row},5;${row ** 2},25\r\n`);
  await writeFile(at('cities.csv'), inCyrillicPage(`город;ширина;высота\r\n${cities.join('')}`));
  await copyFile(join(ROOT, 'test/table/fixtures/containers/csr-gzip.h5ad'), at('cells.h5ad'));
}
