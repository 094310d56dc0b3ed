// Measures the two costs of big-mds cluster for one shard, and scales them to a billion rows.
// It needs no Slurm: a task does what `project --threads 1` does.
import { execFileSync } from 'node:child_process';
import { linkSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';

const ROWS = 1e6;
const SHARDS = 1000;
const TASKS_AT_ONCE = 100;
const REPEATS = 3;

const root = resolve(import.meta.dirname, '../..');
const folder = mkdtempSync(join(tmpdir(), 'big-mds-rate-'));
const bigMds = (...args) =>
  execFileSync(process.execPath, [join(root, 'dist/cli.js'), ...args], { cwd: folder, stdio: 'pipe' });

async function medianSeconds(work) {
  const seconds = [];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const start = performance.now();
    await work();
    seconds.push((performance.now() - start) / 1000);
  }
  return seconds.sort((a, b) => a - b)[REPEATS >> 1];
}

/** One level below the root, where the sources look for their workers. */
async function loadSources() {
  const outfile = join(root, '.scratch/shard-rate.cjs');
  const modules = ['cluster/counting', 'cluster/shard-model', 'cluster/shards', 'options'];
  const contents = modules.map((name) => `export * from './src/${name}';`).join('');
  await build({
    stdin: { contents, resolveDir: root },
    outfile,
    bundle: true,
    platform: 'node',
    external: ['@duckdb/*'],
  });
  return createRequire(import.meta.url)(outfile);
}

try {
  const shard = join(folder, 'shard.parquet');
  bigMds('simulate', '--rows', `${ROWS}`, '--cols', '100', '--dominant', '10', '--seed', '1', '--out', shard);
  bigMds('run', shard, '--out', 'map.parquet', '--model', 'model.json');
  const { countShards, findShards, fitOnSample, resolveOptions } = await loadSources();
  const options = resolveOptions();
  // Several names for the one file spread the cost of the fit, and show that memory does not add up.
  const copies = ['a', 'b', 'c', 'd'].map((name) => join(folder, `${name}.parquet`));
  for (const copy of copies) linkSync(shard, copy);
  const samplingAll = await medianSeconds(async () => {
    const { shards } = await countShards(await findShards(copies), { options }, {});
    await fitOnSample(shards, options, (copies.length * 100_000) / SHARDS, {});
  });
  const sampling = samplingAll / copies.length;
  const placing = await medianSeconds(() =>
    bigMds('project', 'model.json', shard, '--out', 'map.parquet', '--threads', '1'),
  );
  const minutes = (seconds) => `${(seconds / 60).toFixed(1)} min`;
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
  console.log(`One shard: ${ROWS} x 100 doubles, ${Math.round(statSync(shard).size / 1e6)} MB of Parquet`);
  console.log(
    `Sampling: ${sampling.toFixed(2)} s; estimate for ${SHARDS} shards: ${minutes(sampling * SHARDS)}`,
  );
  console.log(`Peak memory while sampling: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);
  console.log(
    `Placing: ${placing.toFixed(2)} s; estimate for ${SHARDS} shards: ${minutes(placing * SHARDS)} of one CPU, ` +
      `${minutes((placing * SHARDS) / TASKS_AT_ONCE)} with ${TASKS_AT_ONCE} tasks at once`,
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
