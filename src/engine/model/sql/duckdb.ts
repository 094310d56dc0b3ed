import { doubleLiteral, doubleQuote, PLAIN_ARITHMETIC, selectList } from './dialect';
import type { Dialect, ElementBody } from './dialect';

/** As text, a long list is one constant for the planner. */
const constants = (values: number[]): string => `CAST('[${values.join(', ')}]' AS DOUBLE[])`;

/** Constants are zipped to the array: looking them up inside the lambda is three times slower. */
function map(array: string, body: ElementBody): string {
  const lists = [array];
  const zipped = body('element_[1]', (values) => `element_[${lists.push(constants(values))}]`);
  if (lists.length > 1) return `list_transform(list_zip(${lists.join(', ')}), lambda element_: ${zipped})`;
  return `list_transform(${array}, lambda element_: ${body('element_', constants)})`;
}

export const duckdb: Dialect = {
  title: 'DuckDB',
  quote: doubleQuote,
  nameKey: (name) => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
  number: doubleLiteral,
  double: (column) => `CAST(${column} AS DOUBLE)`,
  array: (doubles) => `[${doubles.join(', ')}]`,
  vector: (column, width) =>
    `coalesce(CAST(${column} AS DOUBLE[]), list_resize(CAST([] AS DOUBLE[]), ${width}))`,
  length: (array) => `len(${array})`,
  element: (array, index) => `${array}[${index + 1}]`,
  concat: (arrays) => `flatten([${arrays.join(', ')}])`,
  map,
  reduce: (aggregate, array, body) => `list_${aggregate}(${map(array, body)})`,
  dotProducts: (array, lists) => ({
    values: lists.map(([name, values]) => [name, `list_dot_product(${array}, ${constants(values)})`]),
  }),
  ...PLAIN_ARITHMETIC,
  fail: (message) => `error('${message}')`,
  statement({ table, steps, kept, outputs }) {
    let from = `${table} AS source`;
    for (const { values } of steps) from = `(SELECT${selectList(['*', ...values])}\nFROM ${from})`;
    const temporary = steps.flatMap(({ values }) => values.map(([name]) => name));
    return `SELECT${selectList([...(kept ?? [`* EXCLUDE (${temporary.join(', ')})`]), ...outputs])}\nFROM ${from}`;
  },
};
