import { DataError, UsageError } from '../contract/errors';
import type { Aligned, Embedded, Input, Matrix, Projected } from '../contract/library';
import type { Options } from '../contract/options';
import { rowsWhere } from '../contract/row-sets';
import type { Warning } from '../contract/summary';
import { addScaled } from '../linalg/matrix';
import { align } from '../mds/result/alignment';
import type { Model, Projection } from '../mds/result/model/model';
import type { CheckRun } from './jobs/checks';
import type { Control } from './jobs/control';
import { withDataset, type DataInput } from './jobs/dataset';
import { projectionWarnings, withProjectedFile } from './model/project-file';

function matrixOfRows(rows: readonly ArrayLike<number | null>[]): Matrix {
  const isRow = (row: unknown): boolean => Array.isArray(row) || ArrayBuffer.isView(row);
  if (rows.length === 0) throw new DataError('The array has no rows.');
  const columns = isRow(rows[0]) ? rows[0].length : 0;
  const values = new Float64Array(rows.length * columns);
  for (let row = 0; row < rows.length; row++) {
    const cells = rows[row];
    if (!isRow(cells)) throw new DataError(`Row ${row + 1} of the array is not a list of numbers.`);
    if (cells.length !== columns) {
      throw new DataError(
        `Row ${row + 1} of the array has ${cells.length} values, but row 1 has ${columns}.`,
      );
    }
    for (let column = 0; column < columns; column++) {
      const cell = cells[column] ?? NaN;
      if (typeof cell !== 'number') {
        throw new DataError(
          `Row ${row + 1}, column ${column + 1} of the array is of type ${typeof cell}, not a number.`,
        );
      }
      values[row * columns + column] = cell;
    }
  }
  return { values, columns };
}

/** Checks what a caller passed, since plain JavaScript can pass anything. */
export function checkedInput(input: Input): DataInput {
  if (typeof input === 'string') return input;
  const { values, columns } = Array.isArray(input) ? matrixOfRows(input) : ((input ?? {}) as Matrix);
  // By name, because `instanceof` fails for an array from another realm, as under Jest.
  if (!['Float64Array', 'Float32Array'].includes(values?.[Symbol.toStringTag])) {
    throw new UsageError(
      'The input must be a path, a list of rows, or { values, columns } with a Float64Array or Float32Array.',
    );
  }
  if (values.length === 0) throw new DataError('The array has no values.');
  if (!Number.isInteger(columns) || columns < 1 || values.length % columns !== 0) {
    throw new UsageError(`${values.length} values do not make whole rows of ${columns} columns.`);
  }
  const Values = values.BYTES_PER_ELEMENT === 8 ? Float64Array : Float32Array;
  return { values: new Values(values.buffer as ArrayBuffer, values.byteOffset, values.length), columns };
}

/** Each check's columns, under their names in camel case. */
export function checkFields(checks: CheckRun[] = []): Partial<Embedded> {
  const fields = checks
    .flatMap(({ columns }) => columns)
    .map((column) => [
      column.name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()),
      'codes' in column ? Array.from(column.codes, (code) => column.labels[code] ?? null) : column.values,
    ]);
  return Object.fromEntries(fields) as Partial<Embedded>;
}

function projected({ axes, far }: Projection, warnings: Warning[]): Projected {
  return { axes, far, warnings: warnings.map(({ message }) => message) };
}

/** A file's columns are matched by name. An array has no names, so its columns are matched by position. */
export async function projectSource(
  model: Model,
  source: DataInput,
  options: Options,
  { signal, onProgress }: Control,
): Promise<Projected> {
  if (typeof source === 'string') {
    const request = { model, path: source, options, signal, onProgress };
    return withProjectedFile(request, (file) => projected(file.projection, file.warnings));
  }
  const { names, categories } = model.features;
  if (source.columns !== names.length) {
    throw new DataError(`The array has ${source.columns} columns, but the model needs ${names.length}.`);
  }
  if (categories?.some(Boolean))
    throw new DataError('The model has text columns, so it can only place a file.');
  const request = { source, options: { ...options, input: 'table' as const }, results: 1, signal };
  return withDataset(request, async (dataset, compute) => {
    const { rows } = dataset.table;
    const featureSet = await dataset.chooseFeatures({ metric: model.metric });
    try {
      const features = { ...model.features, stored: featureSet.features.stored };
      const projection = await compute.project(model, features, { signal, onProgress });
      return projected(projection, projectionWarnings(model, { rows, ...projection }));
    } catch (error) {
      throw await dataset.table.explain(error, featureSet);
    }
  });
}

type Axes = readonly ArrayLike<number>[];

function checkedAxes(name: string, axes: Axes, rows: number): Float64Array[] {
  if (!Array.isArray(axes) || axes.length === 0 || axes.some((axis) => typeof axis?.length !== 'number')) {
    throw new UsageError(`The ${name} must be a list of axes, each a list of numbers.`);
  }
  return axes.map((axis: ArrayLike<number>, index) => {
    if (axis.length !== rows) {
      throw new UsageError(
        `Axis ${index + 1} of the ${name} has ${axis.length} rows, but ${rows} were expected.`,
      );
    }
    return axis instanceof Float64Array ? axis : Float64Array.from(axis, (value) => value ?? NaN);
  });
}

export function alignAxes(source: Axes, target: Axes): Aligned {
  const rows = source?.[0]?.length;
  const [from, to] = [checkedAxes('source', source, rows), checkedAxes('target', target, rows)];
  const both = [...from, ...to];
  const shared = rowsWhere(rows, (row) => both.every((axis) => Number.isFinite(axis[row])));
  if (shared.length === 0) throw new DataError('No row has coordinates in both the source and the target.');
  const { rotation, translation, correlations } = align(from, to, shared);
  const axes = translation.map((shift, axis) => {
    const moved = new Float64Array(rows).fill(shift);
    from.forEach((values, index) => addScaled(moved, rotation[index][axis], values));
    return moved;
  });
  return { axes, rotation, translation, correlations };
}
