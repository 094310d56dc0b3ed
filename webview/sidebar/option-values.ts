// Options as they are typed into the panel's fields.
import {
  METRIC_OPTION,
  OPTION_SPECS,
  takesCategories,
  type OptionName,
  type Options,
} from '../../src/contract/options';
import type { ColumnSummary, TableSummary } from '../../src/contract/summary';
import { formatCount } from '../format';
import type { Changes } from '../state/session';

export type Parsed = { value: Options[OptionName] | null } | { problem: string };

export function optionText(value: Options[OptionName] | null): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return Array.isArray(value) ? value.join(', ') : String(value ?? '');
}

/** An empty field leaves the option to be worked out, which null stands for. */
export function parseOption(name: OptionName, typed: string): Parsed {
  const spec = OPTION_SPECS[name];
  const text = typed.trim();
  if (text === '') return { value: spec.default ?? null };
  if (spec.kind === 'names') return { value: text.split(/\s*,\s*/).filter(Boolean) };
  if (spec.kind === 'number') {
    return +text >= spec.min && +text <= spec.max
      ? { value: +text }
      : { problem: `Give a number from ${spec.min} to ${formatCount(spec.max)}.` };
  }
  if (spec.kind !== 'integer') return { value: text };
  const value = /^(\d+|\d{1,3}(,\d{3})+)$/.test(text) ? Number(text.replaceAll(',', '')) : NaN;
  if (value >= spec.min && value <= spec.max) return { value };
  return { problem: `Give a whole number from ${formatCount(spec.min)} to ${formatCount(spec.max)}.` };
}

/** Every column that has one value for a row. Labels are what people look for, so they come before the features. */
export function scalarColumns(all: ColumnSummary[]): { name: string; icon: string }[] {
  return all
    .toSorted((a, b) => Number(a.used) - Number(b.used))
    .flatMap(({ name, kind, width = 0, used }) => {
      const names =
        kind !== 'vector' ? [name] : Array.from({ length: used ? width : 0 }, (_, at) => `${name}[${at}]`);
      const icon = kind === 'text' || kind === 'other' ? 'symbol-string' : 'symbol-numeric';
      return names.map((each) => ({ name: each, icon }));
    });
}

export type ColumnChoice = { [Name in 'columns' | 'include' | 'exclude']?: string[] | null };

/** The columns that `next` would embed, given those that `ran` did. Undefined if only the engine can tell. */
export function chosenColumns(
  all: ColumnSummary[],
  ran: ColumnChoice,
  next: ColumnChoice,
): Set<string> | undefined {
  const [included, excluded] = [next.include ?? [], new Set(next.exclude)];
  const named = new Set([...included, ...excluded]);
  const undone =
    ran.columns || [ran.include ?? [], ran.exclude ?? []].flat().some((name) => !named.has(name));
  if (!next.columns && undone) return undefined;
  const names = next.columns ?? all.filter(({ used }) => used).map(({ name }) => name);
  return new Set([...names, ...included].filter((name) => !excluded.has(name)));
}

/** The options that embed just `wanted`. A few more or fewer are named as such, which keeps reports short. */
export function columnOptions(all: ColumnSummary[], ran: ColumnChoice, wanted: Set<string>): ColumnChoice {
  const changed = all.filter(({ name, used }) => used !== wanted.has(name));
  if (changed.length === 0)
    return { columns: ran.columns ?? null, include: ran.include ?? null, exclude: ran.exclude ?? null };
  const kept = all.filter(({ name, used }) => used && wanted.has(name));
  // A vector stands in place of the other numbers, so changing one would change the rest.
  if (ran.columns || changed.length > kept.length || changed.some(({ kind }) => kind === 'vector')) {
    const columns = all.map(({ name }) => name).filter((name) => wanted.has(name));
    return { columns, include: null, exclude: null };
  }
  const listed = (before: string[] | null | undefined, isWanted: boolean): string[] | null => {
    const names = new Set(before);
    for (const { name, used } of changed) names[used === isWanted ? 'delete' : 'add'](name);
    return names.size > 0 ? [...names] : null;
  };
  return { columns: null, include: listed(ran.include, true), exclude: listed(ran.exclude, false) };
}

/** With fewer features, none are worth dropping and there is little noise to leave out. */
const WIDE = 50;

/** Whether each of these options has a say in the next run, whose options are `next` as far as they are known. */
export function bearingOptions(
  { columns }: Pick<TableSummary, 'columns'>,
  next: Partial<Options>,
): Partial<Record<OptionName, boolean>> {
  const needed = METRIC_OPTION[next.metric ?? 'euclidean'];
  const isWords = next.text !== undefined;
  const numbers = columns.filter(({ kind }) => kind === 'number').length;
  const takesAll = needed === 'tree' || takesCategories(next.metric);
  return {
    pseudocount: needed === 'pseudocount',
    tree: needed === 'tree',
    transform: !isWords,
    total: !isWords && next.transform === 'log-normalize',
    variable: !isWords && !takesAll && numbers > WIDE,
    scale: !isWords,
    missing: !isWords,
    rareWords: isWords,
    neighborAxes: isWords || numbers > WIDE || columns.some(({ width = 0 }) => width > WIDE),
  };
}

/** What suits numbers does not suit words, so a switch between them leaves these open again. */
const OF_FEATURES = [
  'text',
  'rareWords',
  'columns',
  'include',
  'metric',
  'transform',
  'total',
  'variable',
  'scale',
] as const;

/** The changes that embed the words of a column, the table's numbers, or what is chosen unasked. */
export function featureChanges(
  all: ColumnSummary[],
  ran: Partial<Options>,
  wanted: { text: string } | 'numbers' | 'auto',
): Changes {
  const isAsRan =
    typeof wanted === 'object'
      ? wanted.text === ran.text
      : ran.text === undefined && (wanted === 'numbers') === (ran.columns !== undefined);
  const changes: Changes = Object.fromEntries(
    OF_FEATURES.map((name) => [name, (isAsRan ? ran[name] : null) ?? null]),
  );
  if (isAsRan || wanted === 'auto') return changes;
  return { ...changes, ...(wanted === 'numbers' ? { columns: numericColumns(all) } : wanted) };
}

/** A vector stands in place of the other numbers. */
export function numericColumns(all: ColumnSummary[]): string[] {
  const vector = all.find(({ kind }) => kind === 'vector');
  const numbers = all.filter(({ kind, role, fromMetadata }) => kind === 'number' && !role && !fromMetadata);
  return (vector ? [vector] : numbers).map(({ name }) => name);
}
