import { Option, type Command } from 'commander';
import { UsageError } from '../contract/errors';
import {
  flagOf,
  OPTION_NAMES,
  OPTION_SPECS,
  resolveOptions,
  type OptionName,
  type Options,
  type OptionSpec,
  type Stage,
} from '../contract/options';

export const STAGE_TITLES: Record<Stage, string> = {
  embed: 'Embedding',
  layout: 'Layout',
  groups: 'Groups',
  checks: 'Checks',
  columns: 'Columns',
  read: 'Reading',
  resources: 'Resources',
  save: 'Saving',
};

const PLACEHOLDERS: Record<Exclude<OptionSpec['kind'], 'switch'>, string> = {
  choice: 'name',
  integer: 'n',
  number: 'x',
  text: 'text',
  path: 'file',
  names: 'a,b',
};

/** Splits at commas. As in CSV, a name that holds a comma goes in double quotes. */
export function parseNames(text: string): string[] {
  const fields = text.matchAll(/(?:^|,)(?:\s*"((?:[^"]|"")*)"\s*(?=,|$)|([^,]*))/g);
  return [...fields].flatMap(([, quoted, plain]) => quoted?.replaceAll('""', '"') ?? (plain.trim() || []));
}

/** A parser for a flag that may be repeated. */
export const addNames = (text: string, earlier: string[] = []): string[] => [...earlier, ...parseNames(text)];

export function wrongValue(flag: string, text: string, expected: string): never {
  throw new UsageError(`${flag} is ${JSON.stringify(text)}, but must be ${expected}.`);
}

/** A parser for a flag that takes a whole number. 1e6 and 1_000_000 count. */
export function wholeNumber(flag: string, min: number, max: number): (text: string) => number {
  return (text) => {
    const value = /^\d[\d_]*(\.\d+)?(e\d+)?$/i.test(text) ? Number(text.replaceAll('_', '')) : NaN;
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    return wrongValue(flag, text, `a whole number from ${min} to ${max}`);
  };
}

export function oneOf<Value extends string>(flag: string, values: readonly Value[]): (text: string) => Value {
  return (text) =>
    values.find((value) => value === text) ?? wrongValue(flag, text, `one of ${values.join(', ')}`);
}

function optionOf(name: OptionName): Option {
  const spec = OPTION_SPECS[name];
  const flag = flagOf(name);
  const heading = `${STAGE_TITLES[spec.stage]}:`;
  if (spec.kind === 'switch') return new Option(flag, spec.description).helpGroup(heading);
  const values = spec.kind === 'choice' ? ` One of ${spec.values.join(', ')}.` : '';
  // The default is only described, so that a flag that was left out can be told from one that was given.
  const fixed = spec.default === undefined ? '' : ` Default: ${spec.default}.`;
  const description = `${spec.description}${fixed}`.replace(/(?= Default:)|$/, values);
  const option = new Option(`${flag} <${PLACEHOLDERS[spec.kind]}>`, description);
  if (spec.kind === 'choice') option.argParser(oneOf(flag, spec.values));
  if (spec.kind === 'integer') option.argParser(wholeNumber(flag, spec.min, spec.max));
  // What is no number stays text, for the check of all options to refuse.
  if (spec.kind === 'number')
    option.argParser((text) => (text.trim() && Number.isFinite(+text) ? +text : text));
  if (spec.kind === 'names') option.argParser(addNames);
  return option.helpGroup(heading);
}

export function addOptionFlags(command: Command, names: OptionName[] = OPTION_NAMES): Command {
  for (const name of names) {
    command.addOption(optionOf(name));
    // To undo what `auto` or a repeated report switched on.
    if (OPTION_SPECS[name].kind === 'switch')
      command.addOption(new Option(flagOf(name).replace('--', '--no-')).hideHelp());
  }
  return command;
}

/** Takes the shared options out of a command's parsed flags. They win over those in `base`. */
export function optionsFromFlags(flags: object, base: Partial<Options> = {}): Options {
  const given = flags as Partial<Options>;
  return resolveOptions(Object.fromEntries(OPTION_NAMES.map((name) => [name, given[name] ?? base[name]])));
}
