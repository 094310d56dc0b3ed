// The simulation study of Delicado and Pachón-García: npm run study -- [--replications N] [--out FOLDER]
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { cross } from 'd3-array';
import { BIG_METHODS } from '../../src/contract/options';
import { Compute } from '../../src/engine/compute/compute';
import { correlationTable, eigenvalueTable, sweepTable } from './tables';
import { timePlot } from './time-plot';
import { simulate, trial } from './trial';

const SCENARIOS = cross([5e3, 1e4, 2e4, 1e5, 2.5e5, 5e5, 7.5e5, 1e6], [10, 100], [2, 10]);
const SIZES = [100, 200, 300, 400, 500, 600, 700];
/** The paper's sizes, where the default would follow the number of rows. */
const PAPER_SIZES = { 'divide-conquer': 400, fast: 600 };
/** The paper draws every sample at random. The last two are this product's defaults. */
const VARIANTS = [
  ...BIG_METHODS.map((method) => ({
    name: method,
    options: { method, selection: 'random', size: PAPER_SIZES[method] },
  })),
  { name: 'landmark, maxmin', options: { method: 'landmark' } },
  { name: 'reduced, alternating', options: { method: 'reduced' } },
];
/** With random samples, landmark and reduced are interpolation. */
const SWEPT = ['interpolation', 'pivot', 'divide-conquer', 'fast'];

async function main() {
  const { values } = parseArgs({
    options: {
      replications: { type: 'string', default: '3' },
      out: { type: 'string', default: '.scratch/study' },
    },
  });
  const replications = Number(values.replications);
  if (!(Number.isInteger(replications) && replications > 0))
    throw new Error('--replications must be 1 or more.');

  const compute = new Compute({});
  const trials = [];
  const sweep = [];
  let seed = 0;
  for (let replication = 1; replication <= replications; replication++) {
    for (const [rows, cols, dominant] of SCENARIOS) {
      console.error(`Replication ${replication} of ${replications}: ${rows} x ${cols}, ${dominant} dominant`);
      const data = simulate(rows, cols, dominant, ++seed);
      for (const { name, options } of VARIANTS) {
        trials.push({
          name,
          replication,
          rows,
          cols,
          dominant,
          ...(await trial(compute, data, { ...options, seed: ++seed })),
        });
      }
      if (rows < 1e6 || cols < 100 || dominant < 10) continue;
      for (const [size, method] of cross(SIZES, SWEPT)) {
        sweep.push({ name: method, size, ...(await trial(compute, data, { method, size, seed: ++seed })) });
      }
    }
  }
  await compute.close();

  const tables = [
    `## Correlation (${replications} replications)`,
    correlationTable(trials),
    '## Eigenvalues',
    eigenvalueTable(trials),
    '## Size: correlation / eigenvalue RMSE / seconds',
    sweepTable(sweep),
  ].join('\n\n');
  mkdirSync(values.out, { recursive: true });
  writeFileSync(join(values.out, 'tables.md'), `${tables}\n`);
  writeFileSync(join(values.out, 'trials.json'), JSON.stringify({ trials, sweep }));
  writeFileSync(
    join(values.out, 'time.svg'),
    timePlot(trials.filter(({ cols, dominant }) => cols === 100 && dominant === 10)),
  );
  console.log(`${tables}\n\nWritten to ${values.out}.`);
}

void main();
