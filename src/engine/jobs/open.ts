import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DataError, messageOf } from '../../contract/errors';
import { GROUP_COLUMN, GROUP_ROWS, layoutColumn, type GroupsSummary } from '../../contract/follow-ups';
import type { SettledOptions } from '../../contract/options';
import type { LayoutReport } from '../../contract/report';
import type { EmbeddingSummary, Spectrum, TableSummary } from '../../contract/summary';
import { keepComplete } from '../../mds/layout/given';
import { embeddingAxes } from '../../table';
import type { FeatureSet, Table } from '../../table/types';
import type { Dataset } from './dataset';
import { loadReport, type StoredReport } from './report-file';

export interface SavedLayout {
  axes: Float64Array[];
  /** A given map may have other rows than the MDS axes. */
  rows?: Uint32Array;
  report?: LayoutReport;
}

/** An embedding that was read back from a file or a folder. */
export interface SavedEmbedding {
  featureSet: FeatureSet;
  axes: Float64Array[];
  /** The rows that have coordinates. Absent when that is every row. */
  rows?: Uint32Array;
  spectrum: Spectrum;
  report?: StoredReport;
  /** Only a report can tell this. */
  summary?: EmbeddingSummary;
  layout?: SavedLayout;
  /** The table has their column too. */
  groups?: { codes: Int32Array; summary?: GroupsSummary };
}

/** Variances and their shares. Working in units of the largest value keeps the squares finite. */
function measureSpectrum(axes: Float64Array[], rows: Uint32Array): Spectrum {
  let unit = Number.MIN_VALUE;
  for (const axis of axes)
    for (let i = 0; i < rows.length; i++) unit = Math.max(unit, Math.abs(axis[rows[i]]));
  const scaled = axes.map((axis) => {
    let sum = 0;
    let squares = 0;
    for (let i = 0; i < rows.length; i++) sum += axis[rows[i]] / unit;
    for (let i = 0; i < rows.length; i++) squares += (axis[rows[i]] / unit - sum / rows.length) ** 2;
    return squares / rows.length;
  });
  const total = scaled.reduce((sum, variance) => sum + variance) || 1;
  return {
    eigenvalues: scaled.map((variance) => variance * unit * unit),
    explained: scaled.map((variance) => variance / total),
  };
}

/** The report that belongs to this embedding. One left over from another run would label the axes wrongly. */
async function findReport(
  path: string,
  rows: number,
  variances: number[],
): Promise<{ report: StoredReport; options: SettledOptions } | undefined> {
  const isFolder = statSync(path).isDirectory();
  const reportPath = isFolder
    ? join(path, 'report.json')
    : `${path.replace(/\.\w+(\.gz)?$/i, '')}.report.json`;
  if (!existsSync(reportPath)) return undefined;
  const found = await loadReport(reportPath);
  const { savedRows = found.report.rows, subset, ...report } = found.report;
  // The variances of a folder are its sample's, and those of a saved selection are the whole map's.
  const comparable = !isFolder && savedRows === (subset?.length ?? report.rows);
  const differs = (variance: number, axis: number): boolean =>
    Math.abs(variance - variances[axis]) > 1e-3 * variances[0];
  const lengths = [report.variances, report.eigenvalues, report.explained].map(({ length }) => length);
  if (
    savedRows !== rows ||
    lengths.some((length) => length !== variances.length) ||
    (comparable && report.variances.some(differs))
  ) {
    throw new DataError(`${reportPath} describes another embedding.`);
  }
  return found;
}

/** The columns of a layout follow the last axis. Columns of those names elsewhere were carried along. */
function layoutNames({ columns }: TableSummary, axisNames: string[]): string[] {
  const after = columns.slice(columns.findIndex(({ name }) => name === axisNames.at(-1)) + 1).slice(0, 3);
  const end = after.findIndex(({ name, kind }, axis) => name !== layoutColumn(axis) || kind !== 'number');
  const names = (end < 0 ? after : after.slice(0, end)).map(({ name }) => name);
  return names.length < 2 ? [] : names;
}

/** The groups' column follows the last of the coordinates, and holds numbers from 1. Any other is an ordinary column. */
async function readGroups(
  table: Table,
  { columns }: TableSummary,
  last: string,
): Promise<SavedEmbedding['groups']> {
  const next = columns[columns.findIndex(({ name }) => name === last) + 1];
  if (next?.name !== GROUP_COLUMN || next.kind !== 'number') return undefined;
  const numbers = await table.numbers(GROUP_COLUMN);
  const isGroup = (number: number): boolean =>
    Number.isNaN(number) || (Number.isInteger(number) && number >= 1 && number <= GROUP_ROWS);
  return numbers.every(isGroup) ? { codes: new Int32Array(numbers).map((number) => number - 1) } : undefined;
}

export async function openEmbedding(path: string, dataset: Dataset): Promise<SavedEmbedding> {
  const { table } = dataset;
  const { summary: whole } = await dataset.chooseFeatures({ metric: 'euclidean' });
  const names = embeddingAxes(whole);
  if (names.length === 0) {
    throw new DataError(
      `${path} is not a saved embedding: it has no column mds1. Run big MDS on it instead.`,
    );
  }
  const laidOut = layoutNames(whole, names);
  const columns = [...names, ...laidOut];
  const { features, summary: read } = await dataset.chooseFeatures({ metric: 'euclidean', columns });
  const summary = { ...read, notes: [...read.notes], warnings: [...read.warnings] };
  const axes: Float64Array[] = [];
  for (const name of names) axes.push(await table.numbers(name));
  const layoutAxes: Float64Array[] = [];
  for (const name of laidOut) layoutAxes.push(await table.numbers(name));
  const placed = keepComplete(axes);
  if (placed.length === 0) throw new DataError(`${path} has no row with coordinates.`);
  const measured = measureSpectrum(axes, placed);
  const unlessAll = (rows: Uint32Array): Uint32Array | undefined =>
    rows.length < table.rows ? rows : undefined;
  const saved = {
    featureSet: { features, summary },
    axes,
    rows: unlessAll(placed),
    layout: laidOut.length > 0 ? { axes: layoutAxes, rows: unlessAll(keepComplete(layoutAxes)) } : undefined,
    groups: await readGroups(table, whole, columns.at(-1)!),
  };

  const found = await findReport(path, table.rows, measured.eigenvalues).catch((error: unknown) => {
    summary.warnings.push({ message: `${messageOf(error)} It was left aside.` });
  });
  if (!found) {
    summary.notes.push("Without a report, an axis's share is that of the saved axes' variance.");
    return { ...saved, spectrum: measured };
  }
  const { report, options } = found;
  const { method, size, links, selection, metric, pseudocount, tree, seed } = options;
  const { transform, total, variable, scale, missing } = options;
  const ofMethod = { method, dims: axes.length, size, links, selection, seed };
  const ofSpace = { metric, pseudocount, tree, transform, total, variable, scale, missing };
  const { eigenvalues, spread, explained } = report;
  const spectrum = { eigenvalues, spread: spread ?? undefined, explained };
  return {
    ...saved,
    spectrum,
    report,
    layout: saved.layout && { ...saved.layout, report: report.layout ?? undefined },
    groups: saved.groups && { ...saved.groups, summary: report.groups },
    summary: {
      ...spectrum,
      options: { ...ofMethod, ...ofSpace },
      placedRows: placed.length,
      skippedRows: table.rows - placed.length,
      taxaNotInTree: report.taxaNotInTree,
      variances: report.variances,
      negativeShare: report.negativeShare,
      partitions: report.partitions,
      approximation: report.approximation,
      warnings: report.warnings.map((message) => ({ message })),
    },
  };
}
