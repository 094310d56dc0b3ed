import type { Model } from '../../../mds/result/model/model';
import { METRIC_TABLE } from '../../../mds/space/metrics';
import type { Metric } from '../../../mds/space/metrics/metric';
import { missingNumbers } from '../../../table/columns/notation';
import { elementNames, type SourceColumn } from '../source-columns';
import { quoteName, STEP_PREFIX, type Dialect, type ElementBody, type SqlStep } from './dialect';
import type { FoldedModel } from './folding';

type At = Parameters<ElementBody>[1];

function scaled(
  sql: Dialect,
  value: string,
  at: At,
  { origin, factor }: Pick<FoldedModel, 'origin' | 'factor'>,
): string {
  const moved = origin ? `(${value} - ${at(origin)})` : value;
  return factor ? sql.product(moved, at(factor)) : moved;
}

/** The arithmetic of docs/model.md, as steps of a query. */
export class PlacementSteps {
  readonly steps: SqlStep[] = [];
  /** A row has coordinates when all of these hold. */
  private readonly conditions: string[] = [];

  constructor(
    private readonly sql: Dialect,
    private readonly model: Model,
  ) {}

  /** Adds the steps, and gives one expression for each axis. */
  place(columns: SourceColumn[], folded: FoldedModel): string[] {
    const { sql, model, conditions } = this;
    let row = this.pick(this.gather(columns), columns);
    const { unitRows, firstStep, nonNegative } = METRIC_TABLE[model.metric];
    if (model.transform || nonNegative) {
      row = this.prepare(row, { filled: model.preparation.fill?.map(Number) });
      this.refuseNegatives(row);
      if (model.transform) row = this.transform(row, model.transform);
      if (folded.origin || folded.factor)
        row = this.defineMap('scaled', row, (value, at) => scaled(sql, value, at, folded));
    } else row = this.prepare(row, folded);
    let norm: string | undefined;
    if (firstStep) row = this.takeFirstStep(row, firstStep);
    if (unitRows === 'centered') row = this.subtractOwnMean(row);
    if (unitRows) [row, norm] = this.measure(row);
    const names = folded.axes.map((_, axis) => `${STEP_PREFIX}axis${axis + 1}`);
    const lists = folded.axes.map(({ weights }, axis): [string, number[]] => [names[axis], weights]);
    this.steps.push(sql.dotProducts(row, lists));
    const { unit } = model.finishing;
    return folded.axes.map(({ shift }, axis) => {
      const placed = `${names[axis]}${norm ? ` / ${norm}` : ''} + ${sql.number(shift)}`;
      const value = unit === 1 ? placed : sql.product(`(${placed})`, sql.number(unit));
      return conditions.length > 0 ? `CASE WHEN ${conditions.join(' AND ')} THEN ${value} END` : value;
    });
  }

  private define(name: string, expression: string): string {
    this.steps.push({ values: [[STEP_PREFIX + name, expression]] });
    return STEP_PREFIX + name;
  }

  private defineMap(name: string, row: string, body: ElementBody): string {
    return this.define(name, this.sql.map(row, body));
  }

  private defineReduced(name: string, aggregate: 'sum' | 'max', row: string, body: ElementBody): string {
    return this.define(name, this.sql.reduce(aggregate, row, body));
  }

  /** Adds a step that stops the query at a row for which the condition fails. */
  private insist(name: string, condition: string, message: string): string {
    const failure = this.sql.fail(`Big MDS: ${message}`, condition);
    return this.define(name, `CASE WHEN ${condition} THEN true ELSE ${failure} END`);
  }

  /** Each column is converted once, in the first step. */
  private gather(columns: SourceColumn[]): string {
    const { sql } = this;
    const parts: (string | string[])[] = [];
    const lengths: string[] = [];
    const booleans = new Set(this.model.features.booleans);
    const partName = (index: number): string => `${STEP_PREFIX}part${index + 1}`;
    for (const { name, width } of columns) {
      const column = `source.${quoteName(sql, name)}`;
      const last = parts.at(-1);
      if (width !== undefined) {
        lengths.push(`${sql.length(partName(parts.length))} = ${width}`);
        parts.push(sql.vector(column, width));
      } else if (Array.isArray(last)) last.push(sql.double(column, booleans.has(name)));
      else parts.push([sql.double(column, booleans.has(name))]);
    }
    this.steps.push({
      values: parts.map((part, index) => [partName(index), Array.isArray(part) ? sql.array(part) : part]),
    });
    if (lengths.length > 0)
      this.conditions.push(
        this.insist('sized', lengths.join(' AND '), 'a vector does not have the length in the model'),
      );
    const names = parts.map((_, index) => partName(index));
    return names.length > 1 ? this.define('values', sql.concat(names)) : names[0];
  }

  /** A model may use only some elements of a vector, or use them in another order. */
  private pick(row: string, columns: SourceColumn[]): string {
    const { sql, model } = this;
    const positions = new Map(columns.flatMap(elementNames).map((name, position) => [name, position]));
    const picked = model.features.names.map((name) => positions.get(name)!);
    if (picked.length === positions.size && picked.every((position, index) => position === index)) return row;
    return this.define('features', sql.array(picked.map((position) => sql.element(row, position))));
  }

  /** Every element of the result is finite, also in a row that will get no coordinates. */
  private prepare(row: string, folded: Omit<FoldedModel, 'axes'>): string {
    const { sql, model } = this;
    const { filled } = folded;
    const markers = missingNumbers({ decimal: 'point', missingValues: model.features.missingValues ?? [] });
    // All three engines order NaN above infinity, and NULL is never less than anything.
    const isPresent = (value: string): string =>
      [
        `abs(${value}) < ${sql.number(Infinity)}`,
        ...markers.map((marker) => `${value} <> ${sql.number(marker)}`),
      ].join(' AND ');
    if (!filled) {
      const gaps = sql.reduce('sum', row, (value) => `CASE WHEN ${isPresent(value)} THEN 0 ELSE 1 END`);
      let complete = this.define('complete', `${gaps} = 0`);
      if (model.missing === 'error') complete = this.insist('checked', complete, 'a value is missing');
      this.conditions.push(complete);
    }
    return this.defineMap(
      'prepared',
      row,
      (value, at) =>
        `CASE WHEN ${isPresent(value)} THEN ${scaled(sql, value, at, folded)} ELSE ${filled ? at(filled) : 0} END`,
    );
  }

  private refuseNegatives(row: string): void {
    const { sql } = this;
    const negatives = sql.reduce('sum', row, (value) => `CASE WHEN ${value} < 0 THEN 1 ELSE 0 END`);
    this.conditions.push(this.insist('signs', `${negatives} = 0`, 'a value is negative'));
  }

  private takeFirstStep(row: string, step: NonNullable<Metric['firstStep']>): string {
    const { sql } = this;
    if (step === 'roots') return this.defineMap('roots', row, (value) => `sqrt(abs(${value}))`);
    const shifted = (value: string): string => `${value} + ${sql.number(this.model.side as number)}`;
    const zeros = sql.reduce('sum', row, (value) => `CASE WHEN ${shifted(value)} > 0 THEN 0 ELSE 1 END`);
    this.conditions.push(this.define('positive', `${zeros} = 0`));
    const logarithm = (value: string): string =>
      `ln(CASE WHEN ${shifted(value)} > 0 THEN ${shifted(value)} ELSE 1 END)`;
    return this.subtractOwnMean(this.defineMap('logarithms', row, logarithm));
  }

  private transform(row: string, name: NonNullable<Model['transform']>): string {
    const { sql } = this;
    if (name === 'log') return this.defineMap('logs', row, (value) => `ln(1 + abs(${value}))`);
    const total = this.defineReduced('total', 'sum', row, (value) => value);
    return this.defineMap(
      'proportions',
      row,
      (value) => `CASE WHEN ${total} > 0 THEN ${sql.quotient(value, total)} ELSE 0 END`,
    );
  }

  /** Measured from the first element, a constant row comes out as exactly zero. */
  private subtractOwnMean(row: string): string {
    const { sql } = this;
    const first = this.define('first', sql.element(row, 0));
    const total = this.defineReduced('excess', 'sum', row, (value) => `${value} - ${first}`);
    const mean = this.define('mean', sql.quotient(total, sql.number(this.model.features.names.length)));
    return this.defineMap('deviations', row, (value) => `${value} - ${first} - ${mean}`);
  }

  /** Gives the row as shares of its largest element, so that no square overflows, and their length. */
  private measure(row: string): [shares: string, norm: string] {
    const { sql } = this;
    const largest = this.defineReduced('largest', 'max', row, (value) => `abs(${value})`);
    const shares = this.defineMap(
      'shares',
      row,
      (value) => `CASE WHEN ${largest} > 0 THEN ${sql.share(value, largest)} ELSE 0 END`,
    );
    const norm = this.define('norm', `sqrt(${sql.reduce('sum', shares, (value) => `${value} * ${value}`)})`);
    this.conditions.push(`${norm} > 0`);
    return [shares, norm];
  }
}
