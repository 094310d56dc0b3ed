import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { beforeEach, expect, it } from 'vitest';
import { writeSample } from '../../src/extension/sample';
import { euclidean, expectGowersFormula } from './gower';
import { clearTheDesk, readCsv, readText, runToTheEnd, shows } from './steps';
import { describeInEditor, eventually } from './suite';

const ROWS = 2000;

async function sql(text: string) {
  const connection = await (await DuckDBInstance.create()).connect();
  return (await connection.runAndReadAll(text)).getRowsJS();
}

async function files(folder: string) {
  await writeSample(join(folder, 'cells.csv'), ROWS);
  await writeSample(join(folder, 'more.csv'), 150);
  await sql(`copy (from '${folder}/cells.csv') to '${folder}/table.parquet'`);
}

describeInEditor('saving and using a result', { files, settings: { 'bigMds.auto': false } }, (editor) => {
  const at = (name: string) => join(editor().folder, name);
  const saveAs = async (name: string) => {
    await editor().command('Big MDS: Save embedding');
    await editor().answerDialog(at(name));
  };
  const question = () => editor().page.locator('.monaco-dialog-box');
  const confirmInDialog = async () => {
    await editor()
      .quickInput.getByText(/already exists/)
      .first()
      .waitFor();
    await editor().quickInput.getByRole('button', { name: 'OK' }).click();
  };
  const axesOf = async (name: string) =>
    (await readCsv(editor(), name)).rows.map((row) => row.slice(3).map(Number));

  beforeEach(() => editor().command('Notifications: Clear All Notifications'));

  it("saves from the palette what Gower's formula gives with auto off", async () => {
    await runToTheEnd(editor(), 'cells.csv', ROWS);
    await saveAs('first.csv');
    await editor().notification('Saved 2,000 rows to first.csv, with first.report.json').waitFor();
    await expectGowersFormula(editor(), 'first', euclidean);
  });

  it('asks before replacing a report, and writes nothing on Cancel', async () => {
    await writeFile(at('second.report.json'), 'mine');
    await saveAs('second.csv');
    expect(await question().innerText()).toContain('second.report.json already exists');
    await question().getByRole('button', { name: 'Cancel' }).click();
    // The engine takes saves in turn, so a later one shows that the cancelled one never came.
    await saveAs('third.csv');
    await editor().notification('to third.csv').waitFor();
    expect([await readText(editor(), 'second.report.json'), existsSync(at('second.csv'))]).toEqual([
      'mine',
      false,
    ]);
  });

  it('replaces an embedding and its report once the user agrees', async () => {
    await Promise.all(['old.csv', 'old.report.json'].map((name) => writeFile(at(name), 'old')));
    await saveAs('old.csv');
    await confirmInDialog();
    await question().getByRole('button', { name: 'Replace' }).click();
    await editor().notification('to old.csv').waitFor();
    expect(await readText(editor(), 'old.csv')).toBe(await readText(editor(), 'first.csv'));
    expect(JSON.parse(await readText(editor(), 'old.report.json')).rows).toBe(ROWS);
  });

  it('never overwrites the source', async () => {
    const before = await readText(editor(), 'cells.csv');
    await saveAs('cells.csv');
    await confirmInDialog();
    await editor().notification('cells.csv is a source of this map').waitFor();
    expect(await readText(editor(), 'cells.csv')).toBe(before);
  });

  it('saves the model', async () => {
    await editor().command('Big MDS: Save model');
    expect(await editor().answerDialog()).toBe(at('cells.model.json'));
    await editor().notification('Saved the model').waitFor();
    expect(await readText(editor(), 'cells.model.json')).toMatch(
      /"interpolation".*"CD34"|"CD34".*"interpolation"/s,
    );
  });

  it('adds rows from another file to the map', async () => {
    await editor().command('Big MDS: Add rows from file…');
    await editor().answerDialog(at('more.csv'));
    await editor().panel().locator('[data-testid=scatter][data-overlay-points="150"]').waitFor();
  });

  it('shows SQL that gives the saved coordinates', async () => {
    await editor().command('Big MDS: Show SQL for the model');
    await editor().pick('DuckDB');
    await editor().page.locator('.view-lines').getByText('SELECT').first().waitFor();
    await editor().command('File: Save As...');
    await editor().answerDialog(at('place.sql'));
    await eventually(() => readText(editor(), 'place.sql').catch(() => '')).toContain('mds10');

    const query = await readText(editor(), 'place.sql');
    const table = /FROM ("\w+"|\w+)/.exec(query)![1];
    const placed = await sql(`create view ${table} as from '${at('cells.csv')}'; ${query}`);
    const expected = (await axesOf('first.csv')).map((row) => row.map((value) => expect.closeTo(value, 8)));
    expect(placed.map((row) => row.slice(-10))).toEqual(expected);
  });

  it('takes Parquet from the editor title to Parquet with the same numbers', async () => {
    await clearTheDesk(editor());
    await editor().explorerItem('table.parquet').click();
    await editor().page.locator('.editor-actions').getByRole('button', { name: 'Run big MDS' }).click();
    await shows(editor().panel(), ROWS);
    await editor().panel().getByTestId('save').click();
    expect(await editor().answerDialog()).toBe(at('table.mds.parquet'));
    await editor().notification('to table.mds.parquet').waitFor();
    expect(await sql(`select columns('^mds') from '${at('table.mds.parquet')}'`)).toEqual(
      await axesOf('first.csv'),
    );
  });

  it('reopens a saved embedding, and again by itself after a window reload', async () => {
    await clearTheDesk(editor());
    await editor().contextMenu('table.mds.parquet', 'Open saved embedding');
    await shows(editor().panel(), ROWS);
    const { eigenvalues } = JSON.parse(await readText(editor(), 'table.mds.report.json'));
    expect(Number(await editor().panel().getByTestId('bar').first().getAttribute('data-value'))).toBe(
      eigenvalues[0],
    );
    await editor().reload();
    await shows(editor().panel(), ROWS);
  });
});
