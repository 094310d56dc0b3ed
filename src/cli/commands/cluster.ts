import type { Command } from 'commander';
import { OUTPUT_FORMATS, type Allocation, type ClusterRequest } from '../../cluster/request';
import { UsageError } from '../../contract/errors';
import { flagOf, FOLLOW_UP_NAMES, namesIn, OPTION_NAMES } from '../../contract/options';
import { grouped } from '../../contract/wording';
import { addOptionFlags, oneOf, optionsFromFlags, wholeNumber, wrongValue } from '../flags';
import { interruptSignal } from '../terminal-job';

type ClusterFlags = Omit<ClusterRequest, 'inputs' | 'options' | 'allocation' | 'sampleRows' | 'far'> &
  Omit<Allocation, 'cpus'> & { threads: number; sampleRows?: number; far?: boolean };

const DEFAULT_SAMPLE_ROWS = 100_000;
/** Slurm's own default for MaxArraySize. Every task counts against MaxJobCount, which all users share. */
const DEFAULT_ARRAY_SIZE = 1001;

/** Threads and memory are Slurm's here. A distance matrix has no shards, and metadata is joined to one file. */
const LEFT_OUT = [
  ...['threads', 'memory'],
  ...['input', 'transpose', 'pairColumns', 'absent'],
  ...['metadata', 'metadataHeader', 'join'],
  ...FOLLOW_UP_NAMES,
];
const SHARED_FLAGS = OPTION_NAMES.filter((name) => !LEFT_OUT.includes(name));
const FIT_FLAGS = [...namesIn('embed', 'columns'), 'sampleRows'];

/** These values become directives in a script, so only Slurm's own forms pass. */
function matching(flag: string, pattern: RegExp, expected: string): (text: string) => string {
  return (text) => (pattern.test(text) ? text : wrongValue(flag, text, expected));
}

const slurmName = (flag: string): ((text: string) => string) =>
  matching(flag, /^[\p{L}\p{N}_.,:@+/=-]+$/u, 'a name without spaces or quotes');

async function cluster(inputs: string[], flags: ClusterFlags): Promise<void> {
  const {
    model,
    partition,
    account,
    time,
    memory,
    threads,
    sampleRows = DEFAULT_SAMPLE_ROWS,
    far = false,
  } = flags;
  const needless = model !== undefined && FIT_FLAGS.find((name) => name in flags);
  if (needless)
    throw new UsageError(`${flagOf(needless)} cannot go with --model, because nothing is fitted.`);
  const { runCluster } = await import('../../cluster/run-cluster');
  const options = optionsFromFlags({ ...flags, threads: undefined, memory: undefined, input: 'table' });
  const allocation = { partition, account, time, memory, cpus: threads };
  await runCluster({ ...flags, inputs, options, allocation, sampleRows, far }, interruptSignal());
}

export function addClusterCommand(program: Command): void {
  const command = program
    .command('cluster')
    .description('Fit on a sample of many shards, and place each shard in a Slurm job.')
    .argument('<shards...>', 'Folders of shards, or files, on a file system that the nodes share.')
    .requiredOption('--out <folder>', 'Gets one file for each shard, the model and a report.')
    .option(
      '--format <name>',
      `One of ${OUTPUT_FORMATS.join(', ')}.`,
      oneOf('--format', OUTPUT_FORMATS),
      'parquet',
    )
    .option('--model <file>', 'Use this model instead of fitting one.')
    .option(
      '--sample-rows <n>',
      `Rows to fit on. Default: ${grouped(DEFAULT_SAMPLE_ROWS)}.`,
      wholeNumber('--sample-rows', 2, 1e7),
    )
    .option('--far', 'Add a column far, as project does.')
    .option('--overwrite', 'Replace the outputs of an earlier run instead of resuming it.')
    .option('--dry-run', 'Print the job script, and neither read rows nor write or submit anything.')
    .optionsGroup('Slurm:')
    .option('--partition <name>', 'The partition to submit to.', slurmName('--partition'))
    .option('--account <name>', 'The account to charge.', slurmName('--account'))
    .option(
      '--time <limit>',
      'Time limit for one shard, such as 30 (minutes) or 2:00:00.',
      matching('--time', /^(\d+-)?\d+(:\d+){0,2}$/, 'minutes, hours:minutes:seconds or days-hours'),
    )
    .option(
      '--memory <size>',
      'Memory for one shard, such as 4096 (MB) or 4G.',
      matching('--memory', /^\d+[KMGT]?$/i, 'a whole number of MB, or one that ends in K, M, G or T'),
    )
    .option(
      '--array-size <n>',
      'The most shards in one job array.',
      wholeNumber('--array-size', 1, 10_000),
      DEFAULT_ARRAY_SIZE,
    )
    .option('--threads <n>', 'CPUs for one shard.', wholeNumber('--threads', 1, 256), 1)
    .option(
      '--retries <n>',
      'How often to resubmit shards that failed.',
      wholeNumber('--retries', 0, 100),
      2,
    );
  addOptionFlags(command, SHARED_FLAGS).action(cluster);

  program
    .command('cluster-task', { hidden: true })
    .argument('<folder>')
    .argument('<plan>')
    .argument('<shard>', 'From 1.', wholeNumber('The shard', 1, 2 ** 32))
    .action(async (out: string, planId: string, shard: number) => {
      const { placeShard } = await import('../../cluster/place-shard');
      await placeShard(out, planId, shard - 1, interruptSignal());
    });
}
