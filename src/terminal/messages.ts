import { flagText, wordedFor } from '../contract/option-wording';
import type { Remedy, Warning } from '../contract/summary';
import { printable } from '../system/standard-output';
import { clearProgress } from './progress-bar';

/** Everything that is not the result goes to standard error. */
export function say(text: string): void {
  sayWithRemedy(text, undefined);
}

/** The remedy's flags are there to be pasted, so they are never reworded. */
export function sayWithRemedy(text: string, remedy: Remedy | undefined): void {
  clearProgress();
  process.stderr.write(`${printable(wordedFor('terminal', text) + remedyText(remedy))}\n`);
}

export function remedyText(remedy: Remedy | undefined): string {
  const flags = Object.entries(remedy?.options ?? {}).flatMap(([name, value]) =>
    value == null ? [] : flagText(name, value),
  );
  return flags.length > 0 ? ` (${remedy!.title}: ${flags.join(' ')})` : '';
}

export function warn({ message, fix }: Warning): void {
  sayWithRemedy(`Warning: ${message}`, fix);
}
