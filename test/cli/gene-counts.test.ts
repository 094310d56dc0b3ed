import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { embed, project } from '../../src';
import { cli } from '../engine/support/cli';
import { scratch } from '../engine/support/data';
import { upTo } from '../mds/formulas';
import { expectClose, grid, pointsOf, uniforms } from '../mds/support';
import { describeWithSharedData, sharedFile } from '../support/shared-data';

const at = scratch();
const GENES = upTo(2100).map((j) => `ENSG${String(j).padStart(11, '0')}`);

/** Depth varies tenfold, and says nothing of a row's type. */
function counts(rows: number, depth: number) {
  const uniform = uniforms(4);
  return grid(rows, GENES.length, (i, j) =>
    Math.floor(
      -Math.log(1 - uniform()) * depth * (1 + (i % 10)) * (j % 30 === i % 3 ? 3 : 1) * (j % 7 ? 1 : 20),
    ),
  );
}

function saved(name: string, rows: number[][], genes = GENES) {
  writeFileSync(at(name), [genes, ...rows].map((row) => `${row.join(',')}\n`).join(''));
  return at(name);
}

const CELLS = counts(90, 0.03);
const logs = CELLS.map((row) => row.map((count) => +Math.log1p(count / 3).toFixed(3)));

it.each([
  ['cells', CELLS, { transform: 'log-normalize', total: 1e4, variable: 2000, neighborAxes: 50 }],
  ['libraries', counts(12, 300), { transform: 'log-normalize', total: 1e6 }],
  ['normalized cells', logs, { transform: 'none', variable: 2000, neighborAxes: 50 }],
])('auto takes the standard steps for %s', { tags: 'slow' }, async (name, rows, steps) => {
  const { options } = (await embed(saved(`${name}.csv`, rows), { auto: true, findGroups: true })).report;
  const { transform, total, variable, neighborAxes } = options;
  expect({ transform, total, variable, neighborAxes }).toEqual(steps);
});

it(
  'an axis that follows the depth gets a warning, and one that does not gets none',
  { tags: 'slow' },
  async () => {
    const run = async (...flags) =>
      (await cli('run', saved('raw.csv', CELLS), '--out', at('out.csv'), ...flags)).stderr;
    expect(await run()).toMatch(/Axis 1 .*total.*--transform log-normalize/);
    expect(await run('--metric', 'bray-curtis')).toMatch(/Axis 1 .*total/);
    expect(await run('--transform', 'relative', '--dims', '1')).not.toContain('Axis 1');
  },
);

it(
  'a model places another batch by gene name, with zeros for the genes that it lacks',
  { tags: 'slow' },
  async () => {
    const { model } = await embed(saved('fitted.csv', CELLS), { auto: true });
    const batch = CELLS.slice(0, 9);
    const lacking = await project(
      model,
      saved(
        'lacking.csv',
        batch.map((row) => row.slice(40).reverse()),
        GENES.slice(40).reverse(),
      ),
    );
    const whole = await project(
      model,
      saved(
        'whole.csv',
        batch.map((row) => row.map((count, j) => (j < 40 ? 0 : count))),
      ),
    );
    expectClose(pointsOf(lacking), pointsOf(whole));
    expect(lacking.warnings.join()).toContain("lacks 40 of the model's columns");
  },
);

// The percentages explained are from SciPy, after the same steps.
describeWithSharedData('public single cells', () => {
  it.each([
    ['pbmc_raw.txt', [18.93, 12.46]],
    ['filtered_feature_bc_matrix', [6.83, 3.01]],
    ['filtered_feature_bc_matrix.h5', [6.83, 3.01]],
  ])('%s', async (name, percentages) => {
    const { report } = await embed(sharedFile('real', name), { auto: true, dims: 2 });
    expect(report.explained).toEqual(percentages.map((share) => expect.closeTo(share / 100, 3)));
  });
});
