// Queries that bring data in or take it out, where the user chose.
import { UsageError } from '../../contract/errors';
import { resolveOptions } from '../../contract/options';
import { NAME_COLUMN, type ComputedColumn } from '../../contract/protocol';
import { marksOf } from '../../contract/row-sets';
import { quoted } from '../../contract/wording';
import { batches, batchRowsOf, cellsOf, scalar } from '../../table/columns/cells';
import type { ExtraColumn, Table } from '../../table/types';
import { groupColumns } from '../jobs/groups';
import { layoutColumns } from '../jobs/layout';
import { checkOutputs, saveOpened, saveRun } from '../jobs/save';
import { saveModel } from '../model/model-file';
import { projectFile } from '../model/project-file';
import { modelToSql } from '../model/sql';
import type { ActiveJob } from '../session/active-job';
import { nextId, type Result } from '../session/result';
import { checkRows, selectedRows, type Handlers } from './handlers';

export function sourcesOf(active: ActiveJob): string[] {
  const added = active.results.flatMap(({ overlays }) => overlays.flatMap(({ table }) => table.sources));
  const { tree } = active.job.options;
  return [...active.shown().table.sources, ...(tree ? [tree] : []), ...added];
}

/** A skipped row may be saved, but not one that an embedded selection never held. */
function rowsToSave({ run }: Result, rows: Uint32Array, tableRows: number): Uint32Array {
  return selectedRows(rows, tableRows, (row) => !run?.subset || !Number.isNaN(run.embedding.axes[0][row]));
}

/** A map's own groups and checks are saved with their report. Those of the map that it was selected in are columns only. */
function addedToSave(active: ActiveJob, result: Result): ExtraColumn[] {
  const names = active.withAdded().added.filter(({ name }) => name === NAME_COLUMN);
  return [
    ...(result.groups ? [] : groupColumns(active.groups?.column.codes)),
    ...active.checks.flatMap(({ check, columns }) => (result.checks.get(check.kind)?.run ? [] : columns)),
    ...names.map((column) => ({ ...column, replaces: true })),
  ];
}

function asComputed(column: ExtraColumn): ComputedColumn {
  const { name } = column;
  // Copied, since the engine's own are in shared memory.
  if ('values' in column)
    return { name, holds: column.isWhole ? 'whole' : 'numbers', values: Float64Array.from(column.values) };
  const values = Float64Array.from(column.codes, (code) => (code < 0 ? NaN : code));
  return { name, holds: 'labels', values, labels: column.labels };
}

async function textsOf(table: Table, name: string): Promise<(string | null)[]> {
  const column = table.scan.columns.find((own) => own.name === name);
  if (!column) throw new UsageError(`There is no column ${quoted(name)}.`);
  const texts: (string | null)[][] = [];
  for await (const [start, count] of batches(table.rows, batchRowsOf([column])))
    texts.push(cellsOf(scalar(column), start, count));
  return texts.flat();
}

export const FILE_QUERIES = {
  async computedColumns(active, { result: id, selected = new Uint32Array(), ids }) {
    const result = active.result(id);
    const { table } = active.shown();
    checkRows(selected, table.rows);
    const columns = [
      ...result.runFor('Sending').embedding.axes.map((values, axis) => ({ name: `mds${axis + 1}`, values })),
      ...layoutColumns(result.layout(id)?.axesFor('Sending')),
      ...groupColumns(result.groups?.run?.codes),
      ...result.finishedChecks.flatMap((check) => check.columns),
      ...addedToSave(active, result),
    ].map(asComputed);
    const values = Float64Array.from(marksOf(selected, table.rows));
    columns.push({ name: 'selected', holds: 'flags', values });
    return { columns, ids: await Promise.all(ids.map((name) => textsOf(table, name))) };
  },

  async save(active, ask, onProgress) {
    const result = active.result(ask.result);
    const { saved } = result;
    const { table } = active.shown();
    const rows = ask.rows && rowsToSave(result, ask.rows, table.rows);
    const outputs = { out: ask.path, report: ask.reportPath };
    const formulas = ask.formulas ?? resolveOptions(active.job.options).formulas;
    const control = { signal: active.outlet.closing, onProgress };
    await checkOutputs(outputs, sourcesOf(active));
    const request = { ...outputs, ...control, rows, formulas, extra: addedToSave(active, result) };
    const layout = result.layout(ask.result);
    layout?.axesFor('Saving');
    const written = saved
      ? await saveOpened(table, saved, request)
      : await saveRun(result.runFor('Saving'), {
          ...request,
          layout: layout?.outcome,
          groups: result.groups?.run,
          checks: result.finishedChecks,
        });
    return { rows: written.rows, warnings: written.warnings };
  },

  async saveModel(active, { result, path }) {
    const { embedding } = active.result(result).runFor('Saving a model');
    const sources = sourcesOf(active);
    await saveModel(path, await embedding.model(), sources);
    return null;
  },

  async addRows(active, ask, onProgress) {
    const result = active.result(ask.result);
    const run = result.runFor('Adding rows');
    const { compute } = active.tools!;
    // The new file has a dialect of its own.
    const { threads, memory, missingValues } = run.options;
    const options = resolveOptions({ threads, memory, missingValues });
    const { signal } = result;
    const model = await run.embedding.model();
    const projected = await projectFile({ model, path: ask.path, options, compute, signal, onProgress });
    if (signal.aborted) await projected.close();
    signal.throwIfAborted();
    const id = nextId();
    result.overlays.push({ ...projected, id, path: ask.path });
    active.changed(true);
    return { overlay: id };
  },

  async sql(active, { result, dialect }) {
    return modelToSql(await active.result(result).runFor('Writing SQL').embedding.model(), { dialect });
  },
} satisfies Partial<Handlers>;
