import { doubleLiteral, doubleQuote, selectList } from './dialect';
import type { Dialect, ElementBody } from './dialect';

const NAME_BYTES = 63;

const at = (values: number[]): string => `(CAST('{${values.join(', ')}}' AS float8[]))[element.index]`;
const elements = (array: string): string => `unnest(${array}) WITH ORDINALITY AS element(value, index)`;
const each = (body: ElementBody): string => body('element.value', at);

const cast = (expression: string, ...types: string[]): string => [expression, ...types].join('::');

/** A boolean can be cast only to an integer or to text. The database may also have it as a number, or as text. */
function double(column: string, isBoolean: boolean): string {
  if (!isBoolean) return `CAST(${column} AS float8)`;
  const text = cast(column, 'text');
  return `CASE lower(${text}) WHEN 'true' THEN 1 WHEN 'false' THEN 0 ELSE ${cast(text, 'float8')} END`;
}

/**
 * pgvector's types can be cast only to real[], or to text. Both branches must be valid for any type, so doubles
 * go through their text, which is exact. An array may count from any number, but a slice counts from 1.
 */
function vector(column: string, width: number): string {
  const isReal = `${cast(`pg_typeof(${column})`, 'text')} ~ '^(real..|(.*[.])?(vector|halfvec))$'`;
  const items = `translate(regexp_replace(${cast(column, 'text')}, '^[^,]*=', ''), '[]', '{}')`;
  const doubles = `CASE WHEN ${isReal} THEN (${cast(column, 'real[]', 'float8[]')})[:] ELSE ${cast(items, 'float8[]')} END`;
  return `coalesce(${doubles}, array_fill(CAST(NULL AS float8), ARRAY[${width}]))`;
}

// Here a result that underflows is an error, not zero. Square roots compare sizes without one.
/** The root of the least number that is not rounded to zero. */
const LEAST_ROOT = 1.6e-162;
/** Beside the largest weight of its feature, a smaller one adds nothing. */
const NEGLIGIBLE_WEIGHT = 1e-100;
const LEAST_TERM = 1e-300;

/** Leaves out each element that is so small that one of its terms could underflow. */
const dotProducts: Dialect['dotProducts'] = (array, lists) => {
  const sizes = lists[0][1].map((_, index) => lists.map(([, weights]) => Math.abs(weights[index])));
  const negligible = sizes.map((own) => NEGLIGIBLE_WEIGHT * Math.max(...own));
  const floors = sizes.map(
    (own, index) => LEAST_TERM / Math.min(...own.filter((size) => size > negligible[index])),
  );
  const kept = (weights: number[]): number[] =>
    weights.map((weight, index) => (Math.abs(weight) > negligible[index] ? weight : 0));
  return {
    values: lists.map(([name, weights]) => [name, `coalesce(sum(element.value * ${at(kept(weights))}), 0)`]),
    from: `${elements(array)}\n  WHERE abs(element.value) > ${at(floors.map((floor) => Number(floor.toPrecision(1))))}`,
  };
};

export const postgresql: Dialect = {
  title: 'PostgreSQL',
  limits: { table: 1600, result: 1664 },
  quote: doubleQuote,
  // A long name is cut in the same way in a table and in a query, so only a shared beginning does harm.
  nameKey: (name) => name.slice(0, new TextEncoder().encodeInto(name, new Uint8Array(NAME_BYTES)).read),
  number: (value) => `CAST(${Number.isFinite(value) ? doubleLiteral(value) : `'${value}'`} AS float8)`,
  double,
  array: (doubles) => `ARRAY[${doubles.join(', ')}]`,
  vector,
  length: (array) => `cardinality(${array})`,
  element: (array, index) => `${array}[${index + 1}]`,
  concat: (arrays) => arrays.join(' || '),
  map: (array, body) => `ARRAY(SELECT ${each(body)} FROM ${elements(array)} ORDER BY element.index)`,
  reduce: (aggregate, array, body) => `(SELECT ${aggregate}(${each(body)}) FROM ${elements(array)})`,
  dotProducts,
  product: (a, b) =>
    `CASE WHEN sqrt(abs(${a})) * sqrt(abs(${b})) > ${LEAST_ROOT} THEN ${a} * ${b} ELSE 0 END`,
  quotient: (a, b) => `CASE WHEN sqrt(abs(${a})) > sqrt(${b}) * ${LEAST_ROOT} THEN ${a} / ${b} ELSE 0 END`,
  share: (value, largest) =>
    `CASE WHEN sqrt(abs(${value})) > sqrt(${largest}) * 1e-50 THEN ${value} / ${largest} ELSE 0 END`,
  // Plain SQL has no way to raise an error. A constant that fails would be folded, and fail for every row.
  fail: (message, witness) => `CAST('${message}' || left(CAST(${witness} AS text), 0) AS boolean)`,
  statement({ table, steps, kept, outputs }) {
    // OFFSET 0 keeps the planner from copying a step's expression into every place that uses it.
    const joins = steps.map(({ values, from }, index) => {
      const rest = `${from ? `\n  FROM ${from}` : ''}\n  OFFSET 0`;
      return `\nCROSS JOIN LATERAL (SELECT${selectList(values)}${rest}) AS step${index}`;
    });
    const columns = kept?.map((column) => `source.${column}`) ?? ['source.*'];
    return `SELECT${selectList([...columns, ...outputs])}\nFROM ${table} AS source${joins.join('')}`;
  },
};
