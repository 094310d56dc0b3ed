import type { Command } from 'commander';
import { namesIn } from '../../contract/options';
import { counted } from '../../contract/wording';
import type { Control } from '../../engine/jobs/control';
import { withTimeLeft } from '../../engine/time-left';
import { sayDecisions } from '../../terminal/decisions';
import { say, warn } from '../../terminal/messages';
import { addOptionFlags, optionsFromFlags } from '../flags';
import { inTerminal } from '../terminal-job';

interface ProjectFlags {
  out?: string;
  far?: boolean;
}

/** The model fixes the columns, the kind of input and the mathematics. */
const FLAGS = namesIn('read', 'resources', 'save').filter((name) => name !== 'input');

async function project(
  modelPath: string,
  path: string,
  flags: ProjectFlags,
  terminal: Control,
): Promise<void> {
  const { loadModel } = await import('../../engine/model/model-file');
  const { withProjectedFile } = await import('../../engine/model/project-file');
  const { checkOutputs, sourcesOf } = await import('../../engine/jobs/save');
  const { writeEmbedding } = await import('../../table');
  const options = optionsFromFlags(flags);
  const { out, far } = flags;
  await checkOutputs({ out }, [modelPath, ...(await sourcesOf(path, options))]);
  const model = await loadModel(modelPath);
  const { signal } = terminal;
  const onProgress = withTimeLeft(terminal.onProgress);
  await withProjectedFile({ model, path, options, signal, onProgress }, async (projected) => {
    const { table, featureSet, projection } = projected;
    sayDecisions({ ...featureSet.summary, warnings: projected.warnings });
    if (projection.farRows > 0 && !far) say('With --far, a column marks the far rows.');
    const written = await writeEmbedding(table, {
      path: out,
      featureSet,
      axes: projection.axes,
      flag: far ? { name: 'far', values: projection.far } : undefined,
      formulas: options.formulas,
      signal,
      onProgress: (fraction) =>
        out && onProgress({ phase: 'writing', label: 'Saving', rows: table.rows, fraction }),
    });
    written.warnings.forEach(warn);
    if (out) say(`Placed ${counted(table.rows - projection.skippedRows, 'row')} in ${out}.`);
  });
}

export function addProjectCommand(program: Command): void {
  const command = program
    .command('project')
    .description('Place the rows of another file in the map of a saved model.')
    .argument('<model>', 'A model, as run --model writes it.')
    .argument('<file>', "A file or a folder of shards that has the model's columns, in any order.")
    .option('--out <file>', 'A .csv, .tsv or .parquet file. Default: CSV on standard output.')
    .option('--far', 'Add a column far: whether a row lies unusually far from the embedded space.');
  addOptionFlags(command, FLAGS).action((model: string, file: string, flags: ProjectFlags) =>
    inTerminal((terminal) => project(model, file, flags, terminal)),
  );
}
