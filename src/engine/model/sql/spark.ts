import { UsageError } from '../../../contract/errors';
import { doubleLiteral, PLAIN_ARITHMETIC, selectList, STEP_PREFIX } from './dialect';
import type { Dialect, ElementBody } from './dialect';

/** Spark before 4.0 cannot drop columns from `*`, so the table's own travel in one struct. */
const SOURCE_ROW = 'big_mds_source';

const constants = (values: number[]): string => `array(${values.map(doubleLiteral).join(', ')})`;
const sum = (array: string): string =>
  `aggregate(${array}, CAST(0 AS DOUBLE), (total_, term_) -> total_ + term_)`;

const STEP_NAME = new RegExp(`\\b${STEP_PREFIX}(\\w+)`, 'g');

/**
 * Spark copies a step's expression into the place that uses it, and inside a lambda it would then run for each
 * element. So a value of the row, such as its mean, is first bound to a variable, by a lambda over an array of one.
 */
function map(array: string, body: ElementBody): string {
  const names = new Set<string>();
  const element = body('element_', (values) => `${constants(values)}[index_]`).replace(
    STEP_NAME,
    (_, name: string) => {
      names.add(name);
      return `${name}_`;
    },
  );
  return [...names].reduce(
    (inner, name) => `transform(array(${STEP_PREFIX}${name}), ${name}_ -> ${inner})[0]`,
    `transform(${array}, (element_, index_) -> ${element})`,
  );
}

export const spark: Dialect = {
  title: 'Spark SQL',
  quote(name) {
    // Spark substitutes variables before it parses, also between backticks.
    if (name.includes('${')) {
      throw new UsageError(`Spark SQL would read \${ in the name ${JSON.stringify(name)} as a variable.`);
    }
    return `\`${name.replaceAll('`', '``')}\``;
  },
  nameKey: (name) => name.toLowerCase(),
  number: doubleLiteral,
  double: (column) => `CAST(${column} AS DOUBLE)`,
  array: (doubles) => `array(${doubles.join(', ')})`,
  vector: (column, width) =>
    `coalesce(CAST(${column} AS ARRAY<DOUBLE>), array_repeat(CAST(NULL AS DOUBLE), ${width}))`,
  length: (array) => `size(${array})`,
  element: (array, index) => `${array}[${index}]`,
  concat: (arrays) => `concat(${arrays.join(', ')})`,
  map,
  reduce: (aggregate, array, body) =>
    aggregate === 'sum' ? sum(map(array, body)) : `array_max(${map(array, body)})`,
  dotProducts: (array, lists) => ({
    values: lists.map(([name, values]) => [name, sum(map(array, (value, at) => `${value} * ${at(values)}`))]),
  }),
  ...PLAIN_ARITHMETIC,
  fail: (message) => `raise_error('${message}')`,
  statement({ table, steps, kept, outputs }) {
    let from = `${table} AS source`;
    for (const [index, { values }] of steps.entries()) {
      const carried = index === 0 ? `struct(source.*) AS ${SOURCE_ROW}` : '*';
      from = `(SELECT${selectList([carried, ...values])}\nFROM ${from}) AS step${index}`;
    }
    const columns = kept?.map((column) => `${SOURCE_ROW}.${column} AS ${column}`) ?? [`${SOURCE_ROW}.*`];
    return `SELECT${selectList([...columns, ...outputs])}\nFROM ${from}`;
  },
};
