import type { Options } from '../../contract/options';
import type { Warning } from '../../contract/summary';
import { counted, grouped } from '../../contract/wording';
import type { Model, Projection } from '../../mds/result/model/model';
import { readTable } from '../../table';
import { Spool } from '../../table/store/spool';
import type { FeatureSet, Table } from '../../table/types';
import { withCompute, type Compute } from '../compute/compute';
import type { Control } from '../jobs/control';
import { warmUpFor } from '../jobs/dataset';
import { withTimeLeft } from '../time-left';

export interface ProjectRequest extends Control {
  model: Model;
  path: string;
  /** Only those of reading and resources count: the model fixes the columns and the mathematics. */
  options: Options;
  compute: Compute;
}

export interface ProjectedFile {
  table: Table;
  featureSet: FeatureSet;
  projection: Projection;
  warnings: Warning[];
  close(): Promise<void>;
}

/** Above this recorded error, the gap between placed and embedded rows can be seen in a plot. */
const VISIBLE_ERROR = 0.01;

/** What to tell about the rows of one file, or of all shards together. */
export function projectionWarnings(
  model: Model,
  { rows, farRows, skippedRows }: { rows: number; farRows: number; skippedRows: number },
): Warning[] {
  const share = (count: number): string => `${grouped(count)} of ${counted(rows, 'row')}`;
  const cause = model.features.words
    ? 'such a text has no word that the map knows'
    : 'a value is missing, or the metric is undefined there';
  const messages = [
    skippedRows > 0 && `${share(skippedRows)} got no coordinates: ${cause}.`,
    farRows > 0 &&
      `${share(farRows)} ${farRows === 1 ? 'lies' : 'lie'} unusually far from the space that the model ` +
        'was fitted to. The map says little about such rows.',
    model.error > VISIBLE_ERROR &&
      `The model approximates its ${model.method} embedding: it places the original rows with an error of ` +
        `${(model.error * 100).toPrecision(2)}% of the map's size.`,
  ];
  return messages.flatMap((message) => (message ? [{ message }] : []));
}

/** The options under which a file is read for a model. */
export function optionsFor({ metric, scale, missing, features }: Model, given: Options): Options {
  const markers = [...new Set([...(features.missingValues ?? []), ...(given.missingValues ?? [])])];
  return {
    ...given,
    metric,
    scale,
    missing,
    input: features.input,
    columns: undefined,
    include: undefined,
    exclude: undefined,
    text: undefined,
    missingValues: markers.length > 0 ? markers : undefined,
  };
}

/** Reads the model's columns from a file or a folder of shards, and places every row. */
export async function projectFile(request: ProjectRequest): Promise<ProjectedFile> {
  const { model, path, compute, signal } = request;
  const report = withTimeLeft(request.onProgress);
  const options = optionsFor(model, request.options);
  const spool = new Spool(options.memory, 8 * model.variances.length + 24);
  let table: Table | undefined;
  let featureSet: FeatureSet | undefined;
  const close = async (): Promise<void> => {
    await table?.close();
    spool.close();
  };
  try {
    table = await readTable({
      path,
      options,
      spool,
      like: model.features,
      signal,
      onProgress: ({ rows, fraction }) => report({ phase: 'reading', label: 'Reading', rows, fraction }),
    });
    const { rows } = table;
    featureSet = await table.chooseFeatures(options);
    const projection = await compute.project(model, featureSet.features, request);
    const warnings = [...featureSet.summary.warnings, ...projectionWarnings(model, { rows, ...projection })];
    return { table, featureSet, projection, warnings, close };
  } catch (error) {
    const explained = table && featureSet ? await table.explain(error, featureSet) : error;
    await close();
    throw explained;
  }
}

/** Projects a file for one job, and frees its rows and the workers afterwards. */
export async function withProjectedFile<Value>(
  request: Omit<ProjectRequest, 'compute'>,
  use: (projected: ProjectedFile) => Promise<Value> | Value,
): Promise<Value> {
  let projected: ProjectedFile | undefined;
  try {
    return await withCompute(request.options, async (compute) => {
      await warmUpFor(request.path, compute);
      return use((projected = await projectFile({ ...request, compute })));
    });
  } finally {
    await projected?.close();
  }
}
