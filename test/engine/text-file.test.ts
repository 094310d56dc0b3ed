import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadReport } from '../../src/engine/jobs/report-file';
import { loadTree } from '../../src/engine/jobs/tree-file';
import { loadModel } from '../../src/engine/model/model-file';
import { scratch } from './support/data';

const at = scratch();

it.each(['utf8', 'utf16le'] as const)('reads a report in %s with a byte-order mark', async (encoding) => {
  const text = readFileSync(join(__dirname, 'fixtures/v1/points.mds.report.json'), 'utf8');
  writeFileSync(at('report.json'), `\uFEFF${text}`, encoding);
  expect((await loadReport(at('report.json'))).report.eigenvalues).toEqual(JSON.parse(text).eigenvalues);
});

it.each([loadReport, loadTree, loadModel])('%o says in plain words why there is no text', async (load) => {
  mkdirSync(at('folder'), { recursive: true });
  await expect(load(at('folder'))).rejects.toThrow(/folder cannot be read.*: it is a folder\.$/);
  await expect(load(at('absent'))).rejects.toThrow(/absent cannot be read.*: there is no such file\.$/);
});
