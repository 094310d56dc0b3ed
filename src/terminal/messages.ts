import { flagText, wordedFor } from '../option-wording';
import { printable } from '../standard-output';
import type { Remedy, Warning } from '../summary';

/** Everything that is not the result goes to standard error. */
export function say(text: string): void {
  process.stderr.write(`${printable(wordedFor('terminal', text))}\n`);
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
