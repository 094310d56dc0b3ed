import { flagOf } from '../options';
import { printable } from '../standard-output';
import type { Remedy, Warning } from '../summary';

/** Everything that is not the result goes to standard error. */
export function say(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** As in CSV, a name that would be split or trimmed goes in double quotes. */
function listText(names: string[]): string {
  return names
    .map((name) => (/[,"]|^\s|\s$|^$/.test(name) ? `"${name.replaceAll('"', '""')}"` : name))
    .join(',');
}

/** The flag that gives an option this value, as it is typed in a shell. */
function flagText(name: string, value: unknown): string {
  const flag = flagOf(name);
  if (typeof value === 'boolean') return value ? flag : flag.replace('--', '--no-');
  const text = Array.isArray(value) ? listText(value) : String(value);
  return `${flag} ${/^[\w.,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`}`;
}

export function remedyText(remedy: Remedy | undefined): string {
  const flags = Object.entries(remedy?.options ?? {}).flatMap(([name, value]) =>
    value == null ? [] : flagText(name, value),
  );
  return flags.length > 0 ? ` (${remedy!.title}: ${flags.join(' ')})` : '';
}

export function warn({ message, fix }: Warning): void {
  say(`Warning: ${message}${remedyText(fix)}`);
}
