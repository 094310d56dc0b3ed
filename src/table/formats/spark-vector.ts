// Spark ML stores a vector as a record: dense (type 1) with its values, or sparse (type 0) with size and indices too.
import { MAX_COLUMNS } from '../limits';

const SPARK_FIELDS = ['type', 'size', 'indices', 'values'];

/** Spark's JSON leaves out the fields that are null. */
export const isSparkVector = (fields: string[]): boolean =>
  fields.includes('type') &&
  fields.includes('values') &&
  fields.every((field) => SPARK_FIELDS.includes(field));

/** Undefined if the record is not such a vector after all. */
export function sparkVector(record: {
  type?: unknown;
  size?: unknown;
  indices?: unknown;
  values?: unknown;
}): number[] | undefined {
  const { type, size, indices, values } = record;
  if (!Array.isArray(values)) return undefined;
  if (type === 1) return values;
  const isSound =
    type === 0 &&
    typeof size === 'number' &&
    Number.isInteger(size) &&
    size >= 0 &&
    Array.isArray(indices) &&
    indices.length === values.length &&
    indices.every((index) => index >= 0 && index < size);
  if (!isSound) return undefined;
  // One more than the limit is enough for the table to be refused.
  const vector = new Array<number>(Math.min(size, MAX_COLUMNS + 1)).fill(0);
  indices.forEach((index, i) => index < vector.length && (vector[index] = values[i]));
  return vector;
}
