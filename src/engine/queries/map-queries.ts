// Questions about a map.
import { sort } from 'd3-array';
import { UsageError } from '../../contract/errors';
import { allWordedFor } from '../../contract/option-wording';
import type { ColumnValues } from '../../contract/protocol';
import type { Answer } from '../../contract/queries';
import { marksOf, rowsWhere } from '../../contract/row-sets';
import { fitVector } from '../../mds/groups/fit-vector';
import { moor, placeAdded } from '../../mds/layout/added-rows';
import { fitMonotone } from '../../mds/layout/isotonic';
import type { Embedding } from '../../mds/result/embedding';
import { asNumbers } from '../../table/column-values';
import { comparisonTable } from '../comparison/table';
import { firstColor } from '../explain/first-color';
import { medoid, placedRows, traitsOf, traitsOfEnds } from '../explain/traits';
import { unlessAborted, type Control } from '../jobs/control';
import { methodsText } from '../jobs/methods-text';
import type { ActiveJob } from '../session/active-job';
import { toFloat32, unitOf } from '../session/live-points';
import type { Overlay, Result } from '../session/result';
import { axesOf, checkRows, type Handlers } from './handlers';

/** Fitting every column of a wide table would take long, and those are seldom metadata. */
const MOST_FITTED = 200;

function partitionColumn(embedding: Embedding): ColumnValues {
  const partitionOfRows = embedding.partitionOfRows();
  const sizes = new Uint32Array(embedding.summary.partitions);
  for (let row = 0; row < partitionOfRows.length; row++)
    if (partitionOfRows[row] >= 0) sizes[partitionOfRows[row]]++;
  const order = [...sizes.keys()].filter((part) => sizes[part] > 0).sort((a, b) => sizes[b] - sizes[a]);
  const codeOf = new Uint32Array(sizes.length);
  order.forEach((part, code) => (codeOf[part] = code));
  const Codes = order.length < 2 ** 8 ? Uint8Array : order.length < 2 ** 16 ? Uint16Array : Uint32Array;
  const codes = new Codes(partitionOfRows.length);
  for (let row = 0; row < codes.length; row++) {
    codes[row] = partitionOfRows[row] < 0 ? order.length : codeOf[partitionOfRows[row]];
  }
  const names = order.map((part) => `Partition ${part + 1}`);
  return { kind: 'categories', names, counts: order.map((part) => sizes[part]), codes };
}

/** A report counts the source's rows, which a saved embedding keeps in its column `row`. */
async function savedSample(active: ActiveJob, rowNumbers: number[]): Promise<Uint32Array> {
  if (rowNumbers.length === 0) return new Uint32Array();
  const sample = new Set(rowNumbers);
  const numbers = await active.shown().table.numbers('row');
  return rowsWhere(numbers.length, (row) => sample.has(numbers[row]));
}

/** Where an added file's rows lie on a layout. Their neighbors are found once. */
async function addedOnLayout(
  active: ActiveJob,
  result: Result,
  overlay: Overlay,
  axes: Float64Array[],
  onProgress: Control['onProgress'],
): Promise<Float64Array[]> {
  const { embedding, featureSet } = result.runFor('Placing added rows');
  const { compute } = active.tools!;
  if (!overlay.moorings) {
    onProgress?.({ phase: 'computing', label: 'Placing added rows', rows: overlay.table.rows });
    const executor = compute.executorFor(featureSet.features, embedding.space.size, result.signal);
    const { source } = compute.executorFor(overlay.featureSet.features, 0);
    overlay.moorings = moor(executor, embedding, source, overlay.projection);
  }
  return placeAdded(await overlay.moorings, axes);
}

/** The corners of the monotone line through a Shepard diagram's pairs. */
function monotoneLine(original: Float32Array, embedded: Float32Array): Answer<'quality'>['monotone'] {
  const { distances, fitted } = fitMonotone(original, embedded);
  const isCorner = (_: number, i: number): boolean =>
    fitted[i] !== fitted[i - 1] || fitted[i] !== fitted[i + 1];
  return { original: distances.filter(isCorner), embedded: fitted.filter(isCorner) };
}

/** An axis on which the other rows have no place. */
function onlyAmong(axis: Float64Array, rows: Uint32Array | undefined): Float64Array {
  if (!rows) return axis;
  const kept = new Float64Array(axis.length).fill(NaN);
  for (const row of rows) kept[row] = axis[row];
  return kept;
}

/** The judge of a picture, and these axes of it as they are to be judged. */
function judgedOf(
  active: ActiveJob,
  id: number,
  axes: number[],
  what: string,
): Pick<Embedding, 'axes' | 'views'> {
  const { views } = active.result(id).runFor(what).embedding;
  const shown = axesOf(active, id, axes);
  const judged = active.result(id).layout(id)?.outcome?.judged;
  return judged ? { ...judged, axes: axes.map((axis) => judged.axes[axis]) } : { views, axes: shown };
}

export const MAP_QUERIES = {
  points: (active, { result, ...page }) => active.result(result).pointsOf(result).page(page),

  async overlayPoints(active, { result: id, overlay, axes }, onProgress) {
    const result = active.result(id);
    const layout = result.layout(id)?.axesFor('Placing added rows');
    result.pointsOf(id).checkAxes(axes);
    const added = result.overlay(overlay);
    const { projection, table } = added;
    const places = layout ? await addedOnLayout(active, result, added, layout, onProgress) : projection.axes;
    const unit = unitOf(places[0]) ?? 1;
    const values = axes.map((axis) => toFloat32(places[axis] ?? new Float64Array(table.rows), unit));
    return { axes: values, unit, far: new Uint8Array(projection.far) };
  },

  neighbors(active, { result, row, count }) {
    const { embedding, table } = active.result(result).runFor('Finding neighbors');
    checkRows([row], table.rows);
    if (Number.isNaN(embedding.axes[0][row])) throw new UsageError(`Row ${row + 1} is not on this map.`);
    return embedding.neighbors(row, count);
  },

  async loadings(active, { result, axes, count }) {
    const { embedding, featureSet } = active.result(result).runFor('Relating columns to axes');
    active.result(result).points.checkAxes(axes);
    const features = (await embedding.loadings()).map((ofFeature, feature) => ({
      name: featureSet.features.names[feature],
      correlations: axes.map((axis) => ofFeature[axis] || 0),
    }));
    return sort(features, ({ correlations }) => -Math.hypot(...correlations)).slice(0, count);
  },

  async sample(active, ask) {
    const result = active.result(ask.result);
    if (result.saved?.report) return { rows: await savedSample(active, result.saved.report.sample) };
    return { rows: new Uint32Array(result.runFor('Marking the sample').embedding.sample) };
  },

  partitions: (active, { result }) =>
    partitionColumn(active.result(result).runFor('Showing partitions').embedding),

  async quality(active, { result, axes }) {
    const judged = judgedOf(active, result, axes, 'Measuring quality');
    const { quality, original, embedded } = await judged.views.quality(judged.axes);
    const unit = unitOf(original) ?? 1;
    const pairs = { original: toFloat32(original, unit), embedded: toFloat32(embedded, unit) };
    if (active.result(result).layout(result)?.settings.kind !== 'nonmetric')
      return { quality, ...pairs, unit };
    return { quality, ...pairs, unit, monotone: monotoneLine(pairs.original, pairs.embedded) };
  },

  async rowErrors(active, { result, axes }) {
    const judged = judgedOf(active, result, axes, "Measuring the rows' errors");
    return { ...asNumbers(await judged.views.rowErrors(judged.axes)), min: 0 };
  },

  traits(active, { result, rows, among, count }) {
    const shown = active.withAdded();
    const axis = onlyAmong(axesOf(active, result, [0])[0], among);
    checkRows(rows, shown.table.rows);
    const marks = marksOf(rows, shown.table.rows);
    const [inside, outside] = [1, 0].map((mark) => placedRows(axis, (row) => marks[row] === mark));
    return unlessAborted(traitsOf(shown, inside, outside, count), active.signal);
  },

  async axisEnds(active, { result, axes, among, count }) {
    const { table, featureSet } = active.shown();
    // The panel asks this by itself, which is no reason to read many gigabytes.
    const shown = {
      table,
      featureSet: featureSet.genes?.areAtHand === false ? { ...featureSet, genes: undefined } : featureSet,
    };
    const ends: Answer<'axisEnds'> = [];
    for (const [at, values] of axesOf(active, result, axes).entries())
      ends.push({ axis: axes[at], ...(await traitsOfEnds(shown, onlyAmong(values, among), count)) });
    return ends;
  },

  firstColor(active, { result }) {
    const { dims } = active.result(result).pointsOf(result);
    return firstColor(active.shown(), axesOf(active, result, dims > 1 ? [0, 1] : [0]));
  },

  typicalRows(active, { result, sets }) {
    checkRows(sets.flat(), active.shown().table.rows);
    return sets.map((rows) => medoid(active.result(result).points.axes, rows));
  },

  async fittedColumns(active, { result, axes, count }) {
    const { table, featureSet } = active.shown();
    const shown = axesOf(active, result, axes);
    const candidates = featureSet.summary.columns.filter(
      ({ name, kind, used, role }) => kind === 'number' && !used && !role && !/^(row|layout\d)$/.test(name),
    );
    const arrows: Answer<'fittedColumns'> = [];
    for (const { name } of candidates.slice(0, MOST_FITTED)) {
      const fit = fitVector(shown, await table.numbers(name));
      if (fit) arrows.push({ name, arrow: fit.direction.map((part) => part * Math.sqrt(fit.r2)) });
    }
    return arrows.sort((a, b) => Math.hypot(...b.arrow) - Math.hypot(...a.arrow)).slice(0, count);
  },

  methodsText(active, { result: id }) {
    const result = active.result(id);
    const { summary, test } = result.state();
    if (!summary) throw new UsageError('A methods text needs a finished run, or the report of one.');
    const input =
      result.run?.featureSet.summary.input ??
      (result.saved?.report?.options.input === 'table' ? 'table' : 'distances');
    const groups = result.groups?.run?.summary ?? result.saved?.groups?.summary;
    return methodsText({
      summary,
      input,
      areTexts: !!(result.run?.featureSet.features.words ?? result.saved?.report?.options.text),
      groups,
      layout: result.layout(id)?.state().summary,
      test: test?.outcome,
    });
  },

  misfits({ comparison }, { axes }) {
    if (!comparison) throw new UsageError('There is no comparison to measure.');
    return comparison.misfits(axes);
  },

  comparisonTable({ comparison }, { format }) {
    if (!comparison) throw new UsageError('There is no comparison to tabulate.');
    return comparisonTable(allWordedFor('panel', comparison.report), format);
  },
} satisfies Partial<Handlers>;
