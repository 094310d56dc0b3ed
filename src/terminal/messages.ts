import { flagOf } from '../options';
import type { Warning } from '../summary';

/** Names and cells come from files, so their control characters must not reach the terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, (control) => {
    return `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`;
  });
}

/** Everything that is not the result goes to standard error. */
export function say(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function warn({ message, fix }: Warning): void {
  const flags = Object.entries(fix?.options ?? {}).map(([name, value]) => {
    const text = String(value);
    return `${flagOf(name)} ${/^[\w.,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`}`;
  });
  say(`Warning: ${message}${flags.length > 0 ? ` (${fix!.title}: ${flags.join(' ')})` : ''}`);
}
