// The manual's tables of flags, settings and formats, from the definitions that the product itself uses.
import { join } from 'node:path';
import type { Command, Option } from 'commander';
import { format, resolveConfig } from 'prettier';
import { STAGE_TITLES } from '../src/cli/flags';
import { createProgram } from '../src/cli/program';
import { FILE_FORMATS, type FileFormat } from '../src/contract/formats';
import {
  flagOf,
  namesIn,
  OPTION_SPECS,
  type OptionName,
  type OptionSpec,
  type Stage,
} from '../src/contract/options';
import { grouped } from '../src/contract/wording';
import { SETTING_NAMES } from '../src/extension/setting-names';
import { ROOT } from './project';

export const REFERENCE_PAGE = join(ROOT, 'docs', 'command-line.md');

/** What lies between two such comments is generated. */
const BLOCK = /(?<=<!-- generated: (\w+) -->\n).*?(?=<!-- end -->)/gs;

const code = (text: string): string => `\`${text}\``;

function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => '-'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}

/** A description's last sentence may give the default. */
function flagRow(flag: string, description: string, fixed?: unknown): string[] {
  const [meaning, described = ''] = description.replace(/\.$/, '').split('. Default: ');
  return [
    flag,
    meaning,
    typeof fixed === 'number' ? grouped(fixed) : fixed ? code(String(fixed)) : described,
  ];
}

/** The description, with the values that it does not name itself. */
function withValues(spec: OptionSpec): string {
  const add = (values: string): string => spec.description.replace(/\.(?= Default:|$)/, `: ${values}.`);
  if (spec.kind === 'choice') {
    const named = new RegExp(`\\b(${spec.values.join('|')})\\b`, 'g');
    const namesAll = new Set(spec.description.match(named)).size === spec.values.length;
    return namesAll ? spec.description.replace(named, '`$1`') : add(spec.values.map(code).join(', '));
  }
  if (spec.kind !== 'integer' && spec.kind !== 'number') return spec.description;
  return spec.description.includes(` ${spec.max}`)
    ? spec.description
    : add(`${spec.min}–${grouped(spec.max)}`);
}

function optionRow(name: OptionName): string[] {
  const spec = OPTION_SPECS[name];
  return flagRow(
    code(flagOf(name)) + (SETTING_NAMES.includes(name) ? '†' : ''),
    withValues(spec),
    spec.default,
  );
}

function optionsTable(): string {
  const rows = Object.entries(STAGE_TITLES).flatMap(([stage, title]) =>
    namesIn(stage as Stage).map((name, i) => [i === 0 ? `**${title}**` : '', ...optionRow(name)]),
  );
  return table(['', 'Flag', 'Meaning', 'Default'], rows);
}

/** Those that are not among the shared options. */
function ownFlagsTable(command: Command): string {
  const isOwn = ({ hidden, helpGroupHeading = '' }: Option): boolean =>
    !hidden && !Object.values(STAGE_TITLES).includes(helpGroupHeading.replace(/:$/, ''));
  const rows = command.options.filter(isOwn).map(({ long, description, defaultValue, mandatory }) => {
    const [flag, meaning, fallback] = flagRow(code(long!), description, defaultValue);
    return [flag, meaning + (mandatory ? '. Required' : fallback && `. Default: ${fallback}`)];
  });
  return table(['Flag', 'Meaning'], rows);
}

function formatRow({ title, endings, vagueEndings = [], mayBeGzipped }: FileFormat): string[] {
  const listed = [...endings, ...vagueEndings].map((ending) => code(`.${ending}`)).join(', ');
  const name = title.replace(/^an? /, '').replace(/^./, (letter) => letter.toUpperCase());
  return [name, listed + (mayBeGzipped ? ', each also with `.gz`' : '')];
}

function tableNamed(name: string): string {
  if (name === 'options') return optionsTable();
  if (name === 'formats') return table(['Format', 'Endings'], Object.values(FILE_FORMATS).map(formatRow));
  const command = createProgram().commands.find((candidate) => candidate.name() === name);
  if (!command) throw new Error(`${REFERENCE_PAGE} asks for a table named ${name}, which is no command.`);
  return ownFlagsTable(command);
}

/** The page with its generated tables written anew. */
export async function withFreshTables(page: string): Promise<string> {
  const filled = page.replace(BLOCK, (_, name: string) => `\n${tableNamed(name)}\n`);
  return format(filled, { ...(await resolveConfig(REFERENCE_PAGE)), filepath: REFERENCE_PAGE });
}
